namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// How two rays lie when they have arrived.
[<Struct; RequireQualifiedAccess>]
type internal Meeting =
    | Met of condition: Condition
    /// They come closer with this split of the time.
    | Apart of split: float

/// Stereotomography. The two rays that the slopes send down must meet when their times add up to the pick's. With their
/// ends at a and b and their group velocities U and V there, moving the time d from one to the other leaves the gap
/// a − b + (U + V) d. The split takes away its part along U + V. What remains lies along the unit vector e across that:
///
///     g = e·(a − b).
[<Sealed>]
type internal SlopeConditions private (model: LogModel, propagation: Propagation, down: PickRay, up: PickRay) =
    /// A d below this share of the time is taken along straight rays, which errs by its square.
    static let settled = 5e-4

    /// e.
    let mutable along = Vector3D()

    /// How far a ray's end moves along e for a unit shift across the ray.
    let byShift (ray: PickRay) = along.X * ray.Last.Cosine - along.Z * ray.Last.Sine

    /// The same for a unit delay.
    let byDelay (ray: PickRay) = along.Dot ray.Heading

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

    member _.Launch(pick: Observation, guess: Guess, steps: int) : bool =
        let data = guess.Adjusted
        down.Launch(pick.First, data.Y, guess.Split * data.X, steps, pick.Surfaces)
        && up.Launch(pick.Second, data.Z, (1.0 - guess.Split) * data.X, steps, pick.Surfaces)

    member _.Arrive() : bool = down.Arrive() && up.Arrive()

    member _.Meet(guess: Guess) : Meeting =
        let time = guess.Adjusted.X
        let a = Vector3D(down.Last.X, 0.0, down.Last.Z)
        let b = Vector3D(up.Last.X, 0.0, up.Last.Z)
        let closing = down.Heading + up.Heading
        let delay = -(a - b).Dot closing / closing.Dot closing
        // Neither ray loses over half of its time at once.
        let split = Math.Clamp(guess.Split + delay / time, 0.5 * guess.Split, 0.5 + 0.5 * guess.Split)
        if abs delay < settled * time then
            along <- Vector3D(closing.Z, 0.0, -closing.X).Unit
            let middle = 0.5 * (a + b + delay * (down.Heading - up.Heading))
            let normal = down.Slowness + up.Slowness
            Meeting.Met {
                Gap = along.Dot(a - b)
                ByData = Vector3D(byDelay down, byShift down * down.AcrossBySlope, -byShift up * up.AcrossBySlope)
                ByPlace = along.X
                X = middle.X
                Z = middle.Z
                Dip = atan2 -normal.X normal.Z
                BestSplit = split
            }
        else
            Meeting.Apart split

    member private this.Settle(pick: Observation, guess: Guess, steps: int, tries: int) : Condition voption =
        if tries > 0 && this.Launch(pick, guess, steps) && this.Arrive() then
            match this.Meet guess with
            | Meeting.Met condition -> ValueSome condition
            | Meeting.Apart split -> this.Settle(pick, { guess with Split = split }, steps, tries - 1)
        else
            ValueNone

    interface IConditions with
        member _.Rays = [ down; up ]
        member this.Evaluate(pick, guess, steps) = this.Settle(pick, guess, steps, SlopeConditions.MostTries)

        member _.Differentiate row =
            down.Differentiate(row, byDelay down, byShift down)
            up.Differentiate(row, -(byDelay up), -(byShift up))
