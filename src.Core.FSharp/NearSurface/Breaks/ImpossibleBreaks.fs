namespace Seismic.Core.NearSurface

open Seismic.Core
open Seismic.Core.Signal

/// Finds first breaks that no earth could give.
[<RequireQualifiedAccess>]
module internal ImpossibleBreaks =
    /// By Fermat's principle a first arrival takes no longer than the legs of its way would, so its mean slowness falls with
    /// distance. Changes along a line can raise it, but hardly by this factor; a pick that has slipped onto ground roll does.
    let private mostSlowing = 2.0

    /// The legs that a pick is compared with are at least this share of its distance. An error of time zero spoils shorter ones.
    let private shortestLeg = 0.25

    /// The picks that are neither faster than any rock, nor far slower than those nearer their shots allow.
    let without (breaks: FirstBreak[]) : FirstBreak[] =
        let timely =
            breaks |> Array.filter (fun pick -> float pick.Distance <= VelocityLimits.fastest * float pick.Time)
        let curve =
            FirstArrivals.curveThrough [| for pick in timely -> float pick.Distance, float pick.Time |]
            |> Option.defaultValue [||]
        let hasSlipped (pick: FirstBreak) =
            let distance = float pick.Distance
            curve
            |> Array.exists (fun (leg, time) ->
                leg >= shortestLeg * distance
                && leg < distance
                && float pick.Time * leg > mostSlowing * time * distance)
        timely |> Array.filter (hasSlipped >> not)
