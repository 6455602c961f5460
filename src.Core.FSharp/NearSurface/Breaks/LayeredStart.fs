namespace Seismic.Core.NearSurface

open System
open Seismic.Core

/// The velocity as a function of depth alone that explains the typical first break at each distance.
[<RequireQualifiedAccess>]
module internal LayeredStart =
    /// A stretch of the curve of time against distance.
    type private Leg = { Length: float; Duration: float }

    /// Each class of distances reaches this much farther than the last.
    let private growth = 1.3

    let private slowness (leg: Leg) : float = leg.Duration / leg.Length

    /// Joins legs until each is faster than the one before, as first arrivals must be, and none is faster than rock.
    [<TailCall>]
    let rec private pooled (legs: Leg list) (next: Leg) : Leg list =
        match legs with
        | last :: rest when slowness next >= slowness last || slowness next < 1.0 / 7000.0 ->
            pooled rest { Length = last.Length + next.Length; Duration = last.Duration + next.Duration }
        | _ -> next :: legs

    /// Increasing depths and their velocities, from (distance, time) pairs, by the Herglotz–Wiechert formula: the ray of
    /// slowness p turns at z = ∫ arcosh(p(x)/p) dx / π, taken over the shorter distances.
    let profile (picks: (float * float)[]) : float[] * float[] =
        let legs =
            picks
            |> Array.groupBy (fun (distance, _) -> floor (Math.Log(distance, growth)))
            |> Array.sortBy fst
            |> Array.map (fun (_, group) ->
                Statistics.median (Array.map fst group), Statistics.median (Array.map snd group))
            |> Array.append [| 0.0, 0.0 |]
            |> Array.pairwise
            |> Array.map (fun ((near, early), (far, late)) -> { Length = far - near; Duration = late - early })
            |> Array.fold pooled []
            |> List.rev
            |> Array.ofList
        let turning (k: int) =
            legs[.. k - 1]
            |> Array.sumBy (fun leg -> leg.Length * Math.Acosh(slowness leg / slowness legs[k]) / Math.PI)
        Array.init legs.Length turning, legs |> Array.map (fun leg -> 1.0 / slowness leg)
