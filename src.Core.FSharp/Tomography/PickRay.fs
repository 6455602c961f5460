namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Rays

/// A point of a pick's ray: its position, its wave normal t = (Sine, Cosine), and the 2×2 propagator from the
/// start, in the wavefront's coordinates. The direction across the ray is q = (Cosine, −Sine).
[<Struct; NoComparison; NoEquality>]
type internal RayNode = {
    X: float
    Z: float
    Sine: float
    Cosine: float
    Q1: float
    P1: float
    Q2: float
    P2: float
} with

    /// The derivative of w across the ray.
    member node.Across(w: PlaneSample) : float = node.Cosine * w.X - node.Sine * w.Z

    /// The derivative of w along it.
    member node.Along(w: PlaneSample) : float = node.Sine * w.X + node.Cosine * w.Z

    member node.AcrossTwice(w: PlaneSample) : float =
        node.Cosine * node.Cosine * w.XX - 2.0 * node.Sine * node.Cosine * w.XZ + node.Sine * node.Sine * w.ZZ

    /// The weights, for a `RowBuilder`, of value·δw + across·δw_q + twice·δw_qq.
    member node.Weights(value: float, across: float, twice: float) : PlaneSample = {
        F = value
        X = across * node.Cosine
        Z = -across * node.Sine
        XX = twice * node.Cosine * node.Cosine
        XZ = -2.0 * twice * node.Sine * node.Cosine
        ZZ = twice * node.Sine * node.Sine
    }

    /// The node of a tube whose neighbours start as a plane wave and a point source. Each is first slid along its ray to
    /// the wavefront.
    static member Of(tube: inref<RayTube>, rate: inref<Phase>) : RayNode =
        let slowness = tube.Ray.Slowness
        let normal = slowness.Unit
        let across = Vector3D(normal.Z, 0.0, -normal.X)
        let drift, turn = across.Dot rate.Position, across.Dot rate.Slowness
        let lead1, lead2 = slowness.Dot tube.First.Position, slowness.Dot tube.Second.Position
        {
            X = tube.Ray.Position.X
            Z = tube.Ray.Position.Z
            Sine = normal.X
            Cosine = normal.Z
            Q1 = across.Dot tube.First.Position - lead1 * drift
            P1 = across.Dot tube.First.Slowness - lead1 * turn
            Q2 = across.Dot tube.Second.Position - lead2 * drift
            P2 = across.Dot tube.Second.Slowness - lead2 * turn
        }

/// A 2-D ray of the engine, down from the surface for a given time, in equal steps, with every node kept for
/// quadrature. Each thread needs its own.
[<Sealed>]
type internal PickRay(model: LogModel, propagation: Propagation) =
    /// The sine of the widest angle from the normal at which a ray may enter. Nearer to grazing, a slope fixes no angle.
    static let widest = 0.995

    let hamiltonian = propagation.Hamiltonian |> Option.map (fun make -> make.Invoke model)
    let widening = propagation.Across
    let nodes = ResizeArray<RayNode>()
    let mutable step = 0.0
    let mutable ending = Vector3D()
    let mutable heading = Vector3D()
    let mutable shiftBySlope, turnBySlope, turnByModel = 0.0, 0.0, 0.0

    let rateOf (tube: RayTube) : RayTube =
        let at = tube.Ray.Position
        match hamiltonian, widening with
        | None, _ -> RayEngine.rate (IsotropicExpansion(model.Sample at, tube.Ray.Slowness)) &tube
        | _, Some ratio -> RayEngine.rate (EtaExpansion(model.Sample at, ratio.Sample at, tube.Ray.Slowness)) &tube
        | Some own, None -> RayEngine.rate (GeneralExpansion.InTime(own, tube.Ray)) &tube

    /// Snell's law at the entry. Where the velocity depends on the direction, the two are found in turn.
    let refract (entry: Entry) (position: Vector3D) : Vector3D =
        let length = Double.Hypot(1.0, entry.Tilt)
        let direction (velocity: float) =
            let sine = entry.Tangential * velocity / length
            let cosine = if abs sine < widest then sqrt (1.0 - sine * sine) else nan
            (1.0 / length) * Vector3D(sine - entry.Tilt * cosine, 0.0, cosine + entry.Tilt * sine)
        let velocity = exp (model.At(entry.X, entry.Z)).F
        let mutable slowness = (1.0 / velocity) * direction velocity
        for own in Option.toList hamiltonian do
            for _ in 1..20 do
                if slowness.IsFinite then
                    slowness <- own.SlownessAlong(position, direction (1.0 / slowness.Length))
        slowness

    /// The tube at the entry. It also finds how its start responds to the pick's slope and to the model.
    let launch (entry: Entry) (ray: Phase) : RayTube =
        let first = (rateOf { Ray = ray; First = ray; Second = ray }).Ray
        let across, tangent = Vector3D(ray.Slowness.Z, 0.0, -ray.Slowness.X).Unit, Vector3D(1.0, 0.0, entry.Tilt)
        let point = RayEngine.pointNeighbour ray first across
        let leverage = point.Slowness.Dot tangent
        shiftBySlope <- entry.XBySlope * leverage
        turnBySlope <- entry.TangentialBySlope / leverage
        turnByModel <- entry.Tangential / leverage
        { Ray = ray; First = RayEngine.planeNeighbour ray first across; Second = point }

    member _.Count: int = nodes.Count
    member _.Step: float = step
    member _.Last: RayNode = nodes[nodes.Count - 1]

    /// The slowness at the last node.
    member _.Slowness: Vector3D = ending

    /// The group velocity at the last node.
    member _.Heading: Vector3D = heading

    /// How far the end moves across the ray for a unit change of the pick's slope.
    member this.AcrossBySlope: float = this.Last.Q1 * shiftBySlope + this.Last.Q2 * turnBySlope

    /// How far it moves for a unit δw at the entry, which turns the ray because the slope is fixed.
    member this.AcrossByEntry: float = this.Last.Q2 * turnByModel

    member _.Item
        with get (index: int): RayNode = nodes[index]

    /// The weight of a node in Simpson's rule over time.
    member _.Weight(index: int) : float =
        step / 3.0 * (if index = 0 || index = nodes.Count - 1 then 1.0 else float (2 + 2 * (index % 2)))

    /// Traces against a slope ∂T/∂x. It fails if the slope is too steep for the velocity at the entry, or the ray comes
    /// back up.
    member _.Trace(x: float, slope: float, time: float, steps: int) : bool =
        let entry = propagation.Enter(x, slope)
        let position = Vector3D(entry.X, 0.0, entry.Z)
        let slowness = if time > entry.Time then refract entry position else Vector3D(nan, nan, nan)
        let mutable alive = slowness.IsFinite
        nodes.Clear()
        if alive then
            step <- (time - entry.Time) / float steps
            let mutable tube = launch entry { Position = position; Slowness = slowness }
            while alive && nodes.Count <= steps do
                let first = rateOf tube
                nodes.Add(RayNode.Of(&tube, &first.Ray))
                if nodes.Count <= steps then
                    let struct (next, _) = RayEngine.step rateOf (fun _ _ _ _ -> 0) step tube first 0
                    tube <- next
                    alive <- next.Ray.Position.Z > 0.0 && (next.Ray.Position + next.Second.Position).IsFinite
                else
                    ending <- tube.Ray.Slowness
                    heading <- first.Ray.Position
        alive
