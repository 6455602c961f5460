namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Rays

/// A 2-D ray of the engine, down from the surface for a given time, in equal steps, with every node kept for
/// quadrature. If it has a lane of a bundle, the bundle traces it, and if it may pass surfaces, a `RefractedRay` does. Each thread needs its own.
[<Sealed>]
type internal PickRay(model: LogModel, propagation: Propagation, lane: (RayBundle * int) option) =
    /// The sine of the widest angle from the normal at which a ray may enter. Nearer to grazing, a slope fixes no angle.
    static let widest = 0.995

    let hamiltonian = propagation.Hamiltonian |> Option.map (fun make -> make.Invoke model)
    let widening = propagation.Across
    let nodes = ResizeArray<RayNode>()
    let refracted = lazy (RefractedRay model)
    let mutable count, step, surfaces = 0, 0.0, 0
    let mutable start = Unchecked.defaultof<RayTube>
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
        let plane = RayEngine.planeNeighbour ray first across
        let leverage = point.Slowness.Dot tangent
        shiftBySlope <- entry.XBySlope * leverage
        // A slope also moves the entry along the sea floor, into rock of another velocity, which turns the ray.
        let drift = (leverage * plane.Slowness + entry.Tangential * first.Slowness).Dot tangent
        turnBySlope <- (entry.TangentialBySlope - entry.XBySlope * drift) / leverage
        turnByModel <- entry.Tangential / leverage
        { Ray = ray; First = plane; Second = point }

    member _.Count: int = count
    member _.Step: float = step
    member this.Last: RayNode = this[count - 1]

    /// The slowness at the last node.
    member _.Slowness: Vector3D = ending

    /// The group velocity at the last node.
    member _.Heading: Vector3D = heading

    /// How far the end moves across the ray for a unit change of the pick's slope.
    member this.AcrossBySlope: float = this.Last.Q1 * shiftBySlope + this.Last.Q2 * turnBySlope

    /// How far it moves for a unit δw at the entry, which turns the ray because the slope is fixed.
    member this.AcrossByEntry: float = this.Last.Q2 * turnByModel

    member _.Item
        with get (index: int): RayNode =
            match lane with
            | _ when surfaces > 0 -> refracted.Value.Nodes[index].Node
            | Some(bundle, own) -> bundle.Node(own, index)
            | None -> nodes[index]

    member _.Refractions: Refraction list = if surfaces > 0 then List.ofSeq refracted.Value.Refractions else []

    /// The weight of a node in an integral over time. It is Simpson's, unless surfaces cut the steps.
    member _.Weight(index: int) : float =
        if surfaces > 0 then
            refracted.Value.Nodes[index].Weight
        else
            step * (1.0 / 3.0) * (if index = 0 || index = count - 1 then 1.0 else float (2 + 2 * (index &&& 1)))

    /// Adds the change of `delay` times the end's advance in time, plus `shift` times its move across the ray. A change δw
    /// advances the end by ∫δw dτ, and pushes it aside by −∫Q₂(end, τ) δw_q dτ. At the entry it also turns the ray, because the
    /// slope is fixed.
    member this.Differentiate(row: RowBuilder, delay: float, shift: float) : unit =
        let first, last = this[0], this.Last
        if surfaces > 0 then
            refracted.Value.Differentiate(row, delay, shift)
        else
            for i in 0 .. count - 1 do
                let node = this[i]
                let weight = this.Weight i
                let spreading = last.Q2 * node.Q1 - last.Q1 * node.Q2
                row.Add(node.X, node.Z, node.Weights(weight * delay, -weight * shift * spreading, 0.0))
        row.Add(first.X, first.Z, first.Weights(shift * this.AcrossByEntry, 0.0, 0.0))

    /// Starts against a slope ∂T/∂x, to pass at most so many surfaces. It fails if the slope is too steep for the velocity at the entry.
    member _.Launch(x: float, slope: float, time: float, steps: int, passing: int) : bool =
        let entry = propagation.Enter(x, slope)
        let position = Vector3D(entry.X, 0.0, entry.Z)
        let slowness = if time > entry.Time then refract entry position else Vector3D(nan, nan, nan)
        if slowness.IsFinite then
            count <- steps + 1
            surfaces <- passing
            step <- (time - entry.Time) / float steps
            start <- launch entry { Position = position; Slowness = slowness }
            match lane with
            | Some(bundle, index) -> bundle.Launch(index, position, slowness.Unit, step, steps)
            | None -> ()
        slowness.IsFinite

    member private _.March() : bool =
        let mutable tube, alive = start, true
        nodes.Clear()
        while alive && nodes.Count < count do
            let first = rateOf tube
            nodes.Add(RayNode.Of(&tube, &first.Ray))
            if nodes.Count < count then
                let struct (next, _) = RayEngine.step rateOf (fun _ _ _ _ -> 0) step tube first 0
                tube <- next
                alive <- next.Ray.Position.Z > 0.0 && (next.Ray.Position + next.Second.Position).IsFinite
            else
                ending <- tube.Ray.Slowness
                heading <- first.Ray.Position
        alive

    member private this.EndAt(velocity: float) : unit =
        let normal = Vector3D(this.Last.Sine, 0.0, this.Last.Cosine)
        ending <- (1.0 / velocity) * normal
        heading <- velocity * normal

    member private this.Refract() : bool =
        let ray, steps = refracted.Value, count - 1
        let isUp (node: RayNode) = node.Z < 0.0
        let arrives = ray.Trace(start.Ray.Position, start.Ray.Slowness.Unit, step * float steps, steps, surfaces, isUp)
        count <- ray.Nodes.Count
        this.EndAt ray.Velocity
        arrives && not (isUp this.Last)

    /// Follows a launched ray to its end, or in a lane takes what its bundle has traced. It fails if the ray comes back
    /// up.
    member this.Arrive() : bool =
        match lane with
        | _ when surfaces > 0 -> this.Refract()
        | None -> this.March()
        | Some(bundle, index) when bundle.IsAlive(index, count - 1) ->
            this.EndAt(model.Velocity this.Last.Z this.Last.X)
            true
        | Some _ -> false
