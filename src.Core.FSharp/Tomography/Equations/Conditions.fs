namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// A pick as the inversion sees it. Either kind has three data: a time, then two slopes or a slope and a curvature.
[<Struct>]
type internal Observation = {
    /// The source and the receiver; both are the emergence point for a NIP pick.
    First: float
    Second: float
    Data: Vector3D
    Errors: Vector3D
    /// The standard error of each station's x.
    PlaceError: float
    /// The constant velocity that explains the pick, or NaN.
    Effective: float
    /// Its two-way time.
    Time: float
}

/// The one condition g = 0 that is left of a pick when its scattering point and ray angles are eliminated.
[<Struct>]
type internal Condition = {
    Gap: float
    /// ∂g/∂data.
    ByData: Vector3D
    /// ∂g/∂x of the first station, and minus that of the second. It leaves out the lateral gradient of velocity.
    ByPlace: float
    X: float
    Z: float
    /// Radians.
    Dip: float
    /// The share of the time that is spent on the source's ray.
    Split: float
}

/// Evaluates conditions in one model. Each thread needs its own.
type internal IConditions =
    /// The condition for these data, starting from a guess of the split; nothing if the rays cannot be traced.
    abstract Evaluate: pick: Observation * data: Vector3D * split: float * steps: int -> Condition voption

    /// Adds ∂g/∂w of the last condition to a row.
    abstract Differentiate: row: RowBuilder -> unit

    /// The rays of the last condition.
    abstract Rays: PickRay list

/// Stereotomography. The two rays that the slopes send down must meet when their times add up to the pick's. The time
/// is split so that their ends are as close as they can be, and g is the gap that remains, which lies along the
/// reflector.
[<Sealed>]
type internal SlopeConditions private (model: LogModel, propagation: Propagation, down: PickRay, up: PickRay) =
    let mutable along = Vector3D()

    /// How g responds to a shift of a ray's end across it, and to a delay along it.
    let levers (ray: PickRay) (sign: float) =
        struct (sign * (along.X * ray.Last.Cosine - along.Z * ray.Last.Sine), sign * along.Dot ray.Heading)

    let bySlope (ray: PickRay) (sign: float) =
        let struct (across, _) = levers ray sign
        across * ray.AcrossBySlope

    /// A change δw advances the end by ∫δw dτ, and pushes it aside by −∫Q₂(end, τ) δw_q dτ. At the surface it also
    /// turns the ray, because the slope is fixed.
    let differentiate (row: RowBuilder) (ray: PickRay) (sign: float) =
        let struct (across, delay), last, first = levers ray sign, ray.Last, ray[0]
        for i in 0 .. ray.Count - 1 do
            let node, weight = ray[i], ray.Weight i
            row.Add(
                node.X,
                node.Z,
                node.Weights(weight * delay, -weight * across * (last.Q2 * node.Q1 - last.Q1 * node.Q2), 0.0)
            )
        row.Add(first.X, first.Z, first.Weights(across * ray.AcrossByEntry, 0.0, 0.0))

    new(model: LogModel, propagation: Propagation) =
        SlopeConditions(model, propagation, PickRay(model, propagation, None), PickRay(model, propagation, None))

    /// A split that has not settled in so many tries never will.
    static member MostTries: int = 8

    member _.Model: LogModel = model
    member _.Propagation: Propagation = propagation

    /// The same conditions, with their rays in a lane of a bundle and the next.
    member _.InLanes(bundle: RayBundle, lane: int) : SlopeConditions =
        let ray (own: int) = PickRay(model, propagation, Some(bundle, own))
        SlopeConditions(model, propagation, ray lane, ray (lane + 1))

    member _.Launch(pick: Observation, data: Vector3D, split: float, steps: int) : bool =
        down.Launch(pick.First, data.Y, split * data.X, steps)
        && up.Launch(pick.Second, data.Z, (1.0 - split) * data.X, steps)

    member _.Arrive() : bool = down.Arrive() && up.Arrive()

    /// For rays that have arrived: a better split, and the condition if the one that they had was close enough.
    member _.Meet(data: Vector3D, split: float) : struct (float * Condition voption) =
        let a, b = down.Last, up.Last
        let gap, closing = Vector3D(a.X - b.X, 0.0, a.Z - b.Z), down.Heading + up.Heading
        let delay = -gap.Dot closing / closing.Dot closing
        let better = Math.Clamp(split + delay / data.X, 0.5 * split, 0.5 + 0.5 * split)
        if abs delay < 5e-4 * data.X then
            along <- Vector3D(closing.Z, 0.0, -closing.X).Unit
            let middle = 0.5 * (Vector3D(a.X + b.X, 0.0, a.Z + b.Z) + delay * (down.Heading - up.Heading))
            let normal = down.Slowness + up.Slowness
            let struct (_, byTime) = levers down 1.0
            let condition = {
                Gap = along.Dot gap
                ByData = Vector3D(byTime, bySlope down 1.0, bySlope up -1.0)
                ByPlace = along.X
                X = middle.X
                Z = middle.Z
                Dip = atan2 -normal.X normal.Z
                Split = better
            }
            struct (better, ValueSome condition)
        else
            struct (better, ValueNone)

    interface IConditions with
        member _.Rays = [ down; up ]

        member this.Evaluate(pick, data, guess, steps) =
            let mutable split, tries, result = guess, 0, ValueNone
            while tries < SlopeConditions.MostTries
                  && result.IsNone
                  && this.Launch(pick, data, split, steps)
                  && this.Arrive() do
                let struct (better, found) = this.Meet(data, split)
                split <- better
                result <- found
                tries <- tries + 1
            result

        member _.Differentiate row =
            differentiate row down 1.0
            differentiate row up -1.0

/// NIP-wave tomography. The ray that the slope sends down for the pick's time ends at the normal-incidence point, and g
/// is the curvature that a point source there gives at the surface, less the pick's.
[<Sealed>]
type internal NipConditions(model: LogModel) =
    let ray = PickRay(model, Propagation.Isotropic, None)
    let weights = ResizeArray<PlaneSample>()
    let mutable surface = Unchecked.defaultof<PlaneSample>

    /// Fills `weights` with δM_q = Σ weights·δw for M_q = Q₁/Q₂, and returns ∂M_q/∂p_q at the start.
    ///
    /// Let (Q, P) be the wave that focuses at the end and starts with Q = 1. Then δM_q = −∫(Q² δC + P² δ(v²)) dτ, with
    /// C = w_qq + w_q². Both change with δw itself, and because the ray moves across (δq), turns (δp) and advances
    /// (∫δw dτ). Sums from the end backward turn those three into weights of δw at earlier nodes.
    let sweep () =
        let focus = ray.Last.Q1 / ray.Last.Q2
        let mutable plane, point, advance = 0.0, 0.0, 0.0
        let mutable previous = Vector3D()
        weights.Clear()
        for i in ray.Count - 1 .. -1 .. 0 do
            let node = ray[i]
            let w, struct (xxx, xxz, xzz, zzz) = model.At(node.X, node.Z), model.Third(node.X, node.Z)
            let s, c, v, wq, wt = node.Sine, node.Cosine, exp w.F, node.Across w, node.Along w
            let byFocusing, byLog = -pown (node.Q1 - focus * node.Q2) 2, -2.0 * pown (v * (node.P1 - focus * node.P2)) 2
            let wqqx, wqqz =
                c * c * xxx - 2.0 * s * c * xxz + s * s * xzz, c * c * xxz - 2.0 * s * c * xzz + s * s * zzz
            let wqt = s * c * (w.XX - w.ZZ) + (c * c - s * s) * w.XZ
            let byTurn = byFocusing * -2.0 * (wqt + wq * wt)
            let byAcross = byFocusing * (c * wqqx - s * wqqz + 2.0 * wq * node.AcrossTwice w) + byLog * wq
            let byAlong = byFocusing * (s * wqqx + c * wqqz + 2.0 * wq * wqt) + byLog * wt - byTurn * wq
            let here =
                Vector3D(
                    byAcross * node.Q1 + byTurn * v * node.P1,
                    byAcross * node.Q2 + byTurn * v * node.P2,
                    byAlong * v
                )
            if i < ray.Count - 1 then
                plane <- plane + 0.5 * ray.Step * (here.X + previous.X)
                point <- point + 0.5 * ray.Step * (here.Y + previous.Y)
                advance <- advance + 0.5 * ray.Step * (here.Z + previous.Z)
            previous <- here
            let scale = ray.Weight i * ray[0].Cosine * ray[0].Cosine
            weights.Add(
                node.Weights(
                    scale * (byLog + advance),
                    scale * (2.0 * wq * byFocusing + node.Q2 * plane - node.Q1 * point),
                    scale * byFocusing
                )
            )
        point

    interface IConditions with
        member _.Rays = [ ray ]

        member _.Evaluate(pick, data, _, steps) =
            if not (ray.Launch(pick.First, data.Y, data.X, steps) && ray.Arrive()) || ray.Last.Q2 <= 0.0 then
                ValueNone
            else
                let first, last, slope, w = ray[0], ray.Last, data.Y, model.At(pick.First, 0.0)
                let s, c, v, focus = first.Sine, first.Cosine, exp w.F, last.Q1 / last.Q2
                // The surface is not across the ray, so the velocity's gradient adds to the curvature seen along it.
                let gradient = w.X - 0.5 * s * first.Along w
                let byAngle =
                    c * c * sweep () / v - 2.0 * s * c * focus + slope * (c * first.Along w + s * first.Across w)
                surface <- {
                    F = byAngle * s / c
                    X = -slope * (2.0 - s * s)
                    Z = slope * s * c
                    XX = 0.0
                    XZ = 0.0
                    ZZ = 0.0
                }
                ValueSome {
                    Gap = c * c * focus - 2.0 * slope * gradient - data.Z
                    ByData =
                        Vector3D(
                            -pown (c * exp (model.At(last.X, last.Z)).F / last.Q2) 2,
                            -byAngle * v / c - 2.0 * gradient,
                            -1.0
                        )
                    ByPlace = 0.0
                    X = last.X
                    Z = last.Z
                    Dip = atan2 -last.Sine last.Cosine
                    Split = 0.5
                }

        member _.Differentiate row =
            for i in 0 .. ray.Count - 1 do
                row.Add(ray[i].X, ray[i].Z, weights[ray.Count - 1 - i])
            row.Add(ray[0].X, 0.0, surface)
