namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A node of a ray among bodies, with its weights in the integrals along the ray.
[<Struct; NoComparison; NoEquality>]
type internal RefractedNode = {
    Node: RayNode
    /// The body that it lies in, or −1.
    Body: int
    /// In ∫δw dτ and ∫δw_q dτ.
    Weight: float
    /// That of δw in ∫δw_q dτ. A change of one region ends at its edge, which the neighbouring rays reach sooner or later.
    Edge: float
}

/// What a surface does to one of a ray's paraxial neighbours.
[<Struct; NoComparison; NoEquality>]
type internal NeighbourCrossing = {
    Q: float
    P: float
    /// How much further along the line it meets the surface.
    Slide: float
    /// How much more vertical slowness it loses there.
    Loss: float
}

/// Where a ray passes a surface. Lowering that by δz delays the ray by `Loss` δz.
[<Struct; NoComparison; NoEquality>]
type internal Refraction = {
    /// Twice the body's index, and one more for its base.
    Surface: int
    X: float
    /// That of the angle from the normal, in the faster rock.
    Sine: float
    /// The vertical slowness before, less that after.
    Loss: float
    Plane: NeighbourCrossing
    Point: NeighbourCrossing
}

/// An isotropic 2-D ray through a smooth field and its bodies, with its propagator. Between surfaces it obeys the equations of
/// `RayBundle`. At a surface z(x), it and its neighbours keep p·(1, z′), which is Snell's law (Červený, 2001, section 4.4).
/// Each thread needs its own.
[<Sealed>]
type internal RefractedRay(model: LogModel) =
    /// The cosine of the widest angle from the normal at which a ray may pass. Nearer to grazing, it is no longer linear in the model.
    static let leastCosine = 0.1

    /// A surface is met to this share of a step's length.
    static let precision = 1e-9

    /// More crossings in one step are those of a ray that runs along a surface.
    static let mostInStep = 4

    let nodes, refractions = ResizeArray<RefractedNode>(), ResizeArray<Refraction>()

    /// Whether the ray is below each surface.
    let below = Array.zeroCreate<bool>(2 * model.Bodies.Length)
    let mutable body = -1

    let region () =
        let mutable found = -1
        for k in model.Bodies.Length - 1 .. -1 .. 0 do
            if below[2 * k] && not below[2 * k + 1] then found <- k
        found

    let depthBelow (surface: int) (node: RayNode) = node.Z - (model.Surface surface).Depth node.X

    let plus (node: RayNode) (step: float) (rate: RayNode) : RayNode = {
        X = node.X + step * rate.X
        Z = node.Z + step * rate.Z
        Sine = node.Sine + step * rate.Sine
        Cosine = node.Cosine + step * rate.Cosine
        Q1 = node.Q1 + step * rate.Q1
        P1 = node.P1 + step * rate.P1
        Q2 = node.Q2 + step * rate.Q2
        P2 = node.P2 + step * rate.P2
    }

    let rateOf (node: RayNode) : RayNode =
        let w = model.In(body, node.X, node.Z)
        let velocity, across = exp w.F, node.Across w
        let focusing = -(node.AcrossTwice w + across * across)
        {
            X = velocity * node.Sine
            Z = velocity * node.Cosine
            Sine = -velocity * across * node.Cosine
            Cosine = velocity * across * node.Sine
            Q1 = velocity * velocity * node.P1
            P1 = focusing * node.Q1
            Q2 = velocity * velocity * node.P2
            P2 = focusing * node.Q2
        }

    /// A fourth-order Runge–Kutta step in the present region.
    let advance (from: RayNode) (step: float) : RayNode =
        let first = rateOf from
        let second = rateOf (plus from (0.5 * step) first)
        let third = rateOf (plus from (0.5 * step) second)
        let fourth = rateOf (plus from step third)
        let next = plus from (step / 6.0) (plus (plus first 1.0 fourth) 2.0 (plus second 1.0 third))
        let length = Double.Hypot(next.Sine, next.Cosine)
        { next with Sine = next.Sine / length; Cosine = next.Cosine / length }

    /// Adds the node that ends a step, by the trapezoidal rule.
    let append (node: RayNode) (step: float) =
        let last = nodes[nodes.Count - 1]
        nodes[nodes.Count - 1] <- { last with Weight = last.Weight + 0.5 * step }
        nodes.Add { Node = node; Body = body; Weight = 0.5 * step; Edge = 0.0 }

    /// The time by which a neighbour one unit across the ray meets a surface later.
    let lateness (node: RayNode) (tilt: float) (w: PlaneSample) =
        (node.Sine + tilt * node.Cosine) / (exp w.F * (node.Cosine - tilt * node.Sine))

    /// Takes the last node across a surface, into the present region. It fails beyond the critical angle.
    let refract (surface: int) : bool =
        let last = nodes[nodes.Count - 1]
        let node = last.Node
        let at = (model.Surface surface).At node.X
        let before, after = model.In(last.Body, node.X, node.Z), model.In(body, node.X, node.Z)
        let slowness, next, length = exp -before.F, exp -after.F, Double.Hypot(1.0, at.Tilt)
        let sine = (node.Sine + at.Tilt * node.Cosine) / length * slowness / next
        let incident = (node.Cosine - at.Tilt * node.Sine) / length
        let cosine = Math.CopySign(sqrt (1.0 - sine * sine), incident)
        let passes = abs cosine > leastCosine && abs incident > leastCosine
        if passes then
            let s, c = (sine - at.Tilt * cosine) / length, (cosine + at.Tilt * sine) / length
            let loss = slowness * node.Cosine - next * c
            // A neighbour is slid along its ray to the surface, refracted, and slid back to the new wavefront.
            let neighbour (q: float) (p: float) =
                let late = q * lateness node at.Tilt before
                let slide = q * node.Cosine + late * node.Sine / slowness
                let along = -slowness * node.Across before * q
                let px = p * node.Cosine + along * node.Sine - late * before.X
                let pz = along * node.Cosine - p * node.Sine - late * before.Z
                let kept = px + at.Tilt * pz + loss * at.Bend * slide
                let onShell = -next * slide * (after.X + at.Tilt * after.Z)
                let vertical = (onShell - s * kept) / (c - s * at.Tilt)
                {
                    Q = slide * (c - at.Tilt * s)
                    P = c * (kept - at.Tilt * vertical + late * after.X) - s * (vertical + late * after.Z)
                    Slide = slide
                    Loss = pz - vertical
                }
            let plane, point = neighbour node.Q1 node.P1, neighbour node.Q2 node.P2
            let leaving = {
                node with
                    Sine = s
                    Cosine = c
                    Q1 = plane.Q
                    P1 = plane.P
                    Q2 = point.Q
                    P2 = point.P
            }
            nodes[nodes.Count - 1] <- { last with Edge = last.Edge + lateness node at.Tilt before }
            nodes.Add {
                Node = leaving
                Body = body
                Weight = 0.0
                Edge = -(lateness leaving at.Tilt after)
            }
            refractions.Add {
                Surface = surface
                X = node.X
                Sine = abs sine * max 1.0 (next / slowness)
                Loss = loss
                Plane = plane
                Point = point
            }
        passes

    /// The first of so many surfaces that a step passes, with the time to it.
    let firstMet (surfaces: int) (from: RayNode) (next: RayNode) (step: float) : struct (int * float) =
        let mutable met, time = -1, step
        for surface in 0 .. surfaces - 1 do
            let start, finish = depthBelow surface from, depthBelow surface next
            if (finish > 0.0) <> below[surface] then
                let own =
                    if start * finish < 0.0 then
                        let tolerance = precision * Double.Hypot(next.X - from.X, next.Z - from.Z)
                        Roots.bracketed tolerance (advance from >> depthBelow surface) 0.0 start step finish
                    else
                        0.0
                if met < 0 || own < time then
                    met <- surface
                    time <- own
        struct (met, time)

    /// One step, in as many parts as it meets surfaces.
    let stepOn (surfaces: int) (step: float) : bool =
        let mutable left, parts, alive = step, 0, true
        while alive && left > 0.0 do
            let from = nodes[nodes.Count - 1].Node
            let next = advance from left
            let struct (met, time) = firstMet surfaces from next left
            append (if met < 0 then next else advance from time) time
            left <- left - time
            parts <- parts + 1
            alive <- Double.IsFinite(next.X + next.Q2) && parts <= mostInStep
            if alive && met >= 0 then
                below[met] <- not below[met]
                // A base that is left out still says where the body is absent.
                if met = surfaces - 1 && met % 2 = 0 then
                    below[met + 1] <- model.Bodies[met / 2].Thickness nodes[nodes.Count - 1].Node.X = 0.0
                let before = body
                body <- region ()
                if body <> before then alive <- refract met
        alive

    member _.Nodes: ResizeArray<RefractedNode> = nodes
    member _.Refractions: ResizeArray<Refraction> = refractions

    /// The velocity at the last node.
    member _.Velocity: float =
        let last = nodes[nodes.Count - 1]
        exp (model.In(last.Body, last.Node.X, last.Node.Z)).F

    /// Traces a ray with a wave normal for a time, through the first so many of the model's surfaces. The others are left out, so
    /// that a body without its base goes on downward. The ray ends sooner at a node for which `ends` holds. It fails beyond a
    /// critical angle.
    member _.Trace
        (position: Vector3D, normal: Vector3D, time: float, steps: int, surfaces: int, ends: RayNode -> bool)
        : bool =
        let start = {
            X = position.X
            Z = position.Z
            Sine = normal.X
            Cosine = normal.Z
            Q1 = 1.0
            P1 = 0.0
            Q2 = 0.0
            P2 = 1.0
        }
        for surface in 0 .. below.Length - 1 do
            below[surface] <- surface < surfaces && depthBelow surface start > 0.0
        body <- region ()
        nodes.Clear()
        refractions.Clear()
        nodes.Add { Node = start; Body = body; Weight = 0.0; Edge = 0.0 }
        let mutable alive, taken = true, 0
        while alive && taken < steps && not (ends nodes[nodes.Count - 1].Node) do
            alive <- stepOn surfaces (time / float steps)
            taken <- taken + 1
        alive

    /// Adds the change of `delay` times the end's advance in time, plus `shift` times its move across the ray. The first slowness
    /// is held along the wavefront.
    member _.Differentiate(row: RowBuilder, delay: float, shift: float) : unit =
        let last = nodes[nodes.Count - 1].Node
        for own in nodes do
            let node = own.Node
            let aside = -shift * (last.Q2 * node.Q1 - last.Q1 * node.Q2)
            let value = own.Weight * delay + own.Edge * aside
            if own.Body >= 0 then
                row.AddFurther(model.LevelColumn own.Body, value)
            if own.Body < 0 || model.Bodies[own.Body].Share > 0.0 then
                row.Add(node.X, node.Z, node.Weights(value, own.Weight * aside, 0.0))
        for own in refractions do
            let slide = last.Q2 * own.Plane.Slide - last.Q1 * own.Point.Slide
            let loss = last.Q2 * own.Plane.Loss - last.Q1 * own.Point.Loss
            row.AddSurface(model, own.Surface, own.X, shift * loss - delay * own.Loss, shift * own.Loss * slide)
