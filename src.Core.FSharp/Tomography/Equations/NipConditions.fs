namespace Seismic.Core.Tomography

open Seismic.Core

/// The velocity at a node of a ray, and the derivatives of w = ln v across the ray (q) and along it (t).
[<Struct; NoComparison; NoEquality>]
type private RayFrame = {
    V: float
    Wq: float
    Wt: float
    Wqq: float
    Wqt: float
    Wqqq: float
    Wqqt: float
} with

    static member At(model: LogModel, node: RayNode) : RayFrame =
        let w = model.At(node.X, node.Z)
        let third = model.Third(node.X, node.Z)
        let s, c = node.Sine, node.Cosine
        let qqx = c * c * third.XXX - 2.0 * s * c * third.XXZ + s * s * third.XZZ
        let qqz = c * c * third.XXZ - 2.0 * s * c * third.XZZ + s * s * third.ZZZ
        {
            V = exp w.F
            Wq = node.Across w
            Wt = node.Along w
            Wqq = node.AcrossTwice w
            Wqt = s * c * (w.XX - w.ZZ) + (c * c - s * s) * w.XZ
            Wqqq = c * qqx - s * qqz
            Wqqt = s * qqx + c * qqz
        }

/// How the curvature responds when a ray is replaced by a neighbour, at one node or summed over those after it.
[<Struct; NoComparison; NoEquality>]
type private Response = {
    /// To the neighbour that starts a unit aside.
    Plane: float
    /// To the one that starts with a unit of slowness across the ray.
    Point: float
    /// To a unit of delay.
    Advance: float
} with

    member sum.Plus(step: float, rate: Response) : Response = {
        Plane = sum.Plane + step * rate.Plane
        Point = sum.Point + step * rate.Point
        Advance = sum.Advance + step * rate.Advance
    }

/// NIP-wave tomography. The ray that the slope p sends down for the pick's time ends at the normal-incidence point. A
/// point source there has the curvature M = Q₁/Q₂ across the ray at the surface. The surface is not across the ray, so
/// with the ray at θ from the vertical, the gradient of w = ln v adds to what is seen along it:
///
///     g = M cos²θ − 2 p (w_x − ½ w_t sin θ) − the pick's curvature.
[<Sealed>]
type internal NipConditions(model: LogModel) =
    let ray = PickRay(model, Propagation.Isotropic, None)

    /// ∂g/∂w at each node, from the last to the first.
    let weights = ResizeArray<PlaneSample>()

    /// What the first node adds to that, because it lies on the surface.
    let mutable surface = Unchecked.defaultof<PlaneSample>

    /// Fills `weights`, and returns ∂M/∂p_q at the start.
    ///
    /// Let (Q, P) be the wave that focuses at the end and starts with Q = 1. Then δM = −∫(Q² δC + P² δ(v²)) dτ, with
    /// C = w_qq + w_q². Both change with δw itself, and because the ray moves across (δq), turns (δp) and advances
    /// (∫δw dτ). Sums from the end backward, by the trapezoidal rule, turn those three into weights at earlier nodes.
    let sweep (curvature: float) =
        let projection = pown ray[0].Cosine 2
        let mutable later = Unchecked.defaultof<Response>
        weights.Clear()
        for i in ray.Count - 1 .. -1 .. 0 do
            let node = ray[i]
            let w = RayFrame.At(model, node)
            let byFocusing = -pown (node.Q1 - curvature * node.Q2) 2
            let byLog = -2.0 * pown (w.V * (node.P1 - curvature * node.P2)) 2
            let byTurn = -2.0 * byFocusing * (w.Wqt + w.Wq * w.Wt)
            let byAcross = byFocusing * (w.Wqqq + 2.0 * w.Wq * w.Wqq) + byLog * w.Wq
            let byAlong = byFocusing * (w.Wqqt + 2.0 * w.Wq * w.Wqt) + byLog * w.Wt - byTurn * w.Wq
            let rate = {
                Plane = byAcross * node.Q1 + byTurn * w.V * node.P1
                Point = byAcross * node.Q2 + byTurn * w.V * node.P2
                Advance = byAlong * w.V
            }
            if i < ray.Count - 1 then later <- later.Plus(0.5 * ray.Step, rate)
            let byGradient = 2.0 * w.Wq * byFocusing + node.Q2 * later.Plane - node.Q1 * later.Point
            let scale = ray.Weight i * projection
            weights.Add(node.Weights(scale * (byLog + later.Advance), scale * byGradient, scale * byFocusing))
            if i > 0 then later <- later.Plus(0.5 * ray.Step, rate)
        later.Point

    /// For a ray that has arrived.
    let condition (slope: float) (picked: float) : Condition =
        let first, last = ray[0], ray.Last
        let s, c = first.Sine, first.Cosine
        let w = model.At(first.X, first.Z)
        let v = exp w.F
        let curvature = last.Q1 / last.Q2
        let gradient = w.X - 0.5 * s * first.Along w
        let byAngle =
            c * c * sweep curvature / v - 2.0 * s * c * curvature + slope * (c * first.Along w + s * first.Across w)
        let byTime = -pown (c * model.Velocity last.Z last.X / last.Q2) 2
        surface <- {
            surface with
                F = byAngle * s / c
                X = -slope * (2.0 - s * s)
                Z = slope * s * c
        }
        {
            Gap = c * c * curvature - 2.0 * slope * gradient - picked
            ByData = Vector3D(byTime, -byAngle * v / c - 2.0 * gradient, -1.0)
            ByPlace = 0.0
            X = last.X
            Z = last.Z
            Dip = atan2 -last.Sine last.Cosine
            BestSplit = 0.5
        }

    interface IConditions with
        member _.Rays = [ ray ]

        member _.Evaluate(pick, { Adjusted = data }, steps) =
            // Beyond a caustic, the wave is no longer the one that was picked.
            if ray.Launch(pick.First, data.Y, data.X, steps, 0) && ray.Arrive() && ray.Last.Q2 > 0.0 then
                ValueSome(condition data.Y data.Z)
            else
                ValueNone

        member _.Differentiate row =
            for i in 0 .. ray.Count - 1 do
                row.Add(ray[i].X, ray[i].Z, weights[ray.Count - 1 - i])
            row.Add(ray[0].X, 0.0, surface)
