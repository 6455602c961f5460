namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The interval velocity of the rock under one place, through the RMS velocities that are picked there.
///
/// W = t v²ᵣₘₛ is a cubic between each two picks, and its slope is the squared interval velocity (Dix, 1955). At a pick that slope
/// lies between the means above and below it. So every pick is honoured, the velocity is continuous, and a pick moves only the two
/// layers on each side of it. Below the last pick the velocity stays. At sea, times and W count from the floor.
[<Sealed>]
type internal VelocityFunction(sea: WaterLayer option, period: float, picks: VelocityPick[]) =
    /// No layer is slower than this share of the RMS velocity.
    static let slowest = 0.4

    /// Slopes within this factor of a layer's mean keep the squared velocity above half of that mean.
    static let steepest = 2.0

    let floor, water = sea |> Option.fold (fun _ own -> own.TimeAt(float picks[0].X), float own.Velocity) (0.0, 0.0)

    /// A pick within half a period of the top is of the top itself.
    let above, inRock = picks |> Array.sortBy _.Time |> Array.partition (fun p -> float p.Time - floor < 0.5 * period)

    /// The squared velocity at the top, if a pick gives it.
    let top =
        above
        |> Array.tryLast
        |> Option.filter (fun _ -> sea.IsNone)
        |> Option.map (fun p -> pown (float p.Velocity) 2)

    let times = Array.append [| 0.0 |] (inRock |> Array.map (fun pick -> float pick.Time - floor))
    let asked = inRock |> Array.map (fun p -> float p.Time * pown (float p.Velocity) 2 - floor * water * water)

    let integrals =
        (0.0, Array.indexed inRock)
        ||> Array.scan (fun before (k, pick) ->
            let through (velocity: float) = before + velocity * velocity * (times[k + 1] - times[k])
            let least = max VelocityLimits.slowest (slowest * float pick.Velocity)
            Math.Clamp(asked[k], through least, through VelocityLimits.fastest))

    let means = Array.init inRock.Length (fun k -> (integrals[k + 1] - integrals[k]) / (times[k + 1] - times[k]))

    let slopeAt (k: int) =
        if inRock.Length = 0 then
            pown (float (Array.last above).Velocity) 2
        elif k = 0 then
            min (defaultArg top means[0]) (steepest * means[0])
        elif k = inRock.Length then
            means[k - 1]
        else
            let share = (times[k] - times[k - 1]) / (times[k + 1] - times[k - 1])
            min (means[k - 1] * (means[k] / means[k - 1]) ** share) (steepest * min means[k - 1] means[k])

    let slopes = Array.init times.Length slopeAt

    /// Whether a pick counts. Those of the water and of its floor do not, since the sea is known.
    static member IsUsed(sea: WaterLayer option, period: float) : VelocityPick -> bool =
        fun pick -> sea |> Option.forall (fun own -> float pick.Time - own.TimeAt(float pick.X) >= 0.5 * period)

    /// The two-way time of the top of the rock.
    member _.Top: float = floor

    /// The picks that no possible layer leads to. Each is missed by as little as can be.
    member _.Impossible: VelocityPick[] = [|
        for k, pick in Array.indexed inRock do
            if integrals[k + 1] <> asked[k] then pick
    |]

    /// The interval velocity at a time below the top of the rock.
    member _.At(time: float) : float =
        let square = if inRock.Length = 0 then slopes[0] else Hermite.slope times integrals slopes time
        Math.Clamp(sqrt square, VelocityLimits.slowest, VelocityLimits.fastest)
