namespace Seismic.Core.Tomography

open Seismic.Core

/// Some steps of an inversion, on one grid and one set of picks.
type internal Stage = {
    /// The grid, from 1 for the coarsest.
    Level: int
    /// Its knot spacing over that of the finest.
    Coarseness: float
    /// The share of the picks that is fitted, from the shallowest.
    Share: float
    /// Whether smoothing that is learnt is learnt anew at its start.
    Learns: bool
}

/// The order in which an inversion takes its grids and its picks.
type internal Schedule = {
    Stages: Stage[]
    /// The finest spacing over the one that the number of picks suggests.
    Fineness: float
    /// The lateral spacing over the vertical one.
    Aspect: float
    /// As in `Problem`.
    Tolerance: float
}

[<RequireQualifiedAccess>]
module internal Schedule =
    /// All picks, on four grids.
    let coarseToFine: Schedule = {
        Stages = [|
            for level in 1..4 ->
                {
                    Level = level
                    Coarseness = pown 2.0 (4 - level)
                    Share = 1.0
                    Learns = (level = 2 || level = 3)
                }
        |]
        Fineness = 1.0
        Aspect = 1.5
        Tolerance = Loss.UsualTolerance
    }

    /// The same, with knots close enough in depth to hold a step at a reflector.
    let layered: Schedule = { coarseToFine with Fineness = 0.4; Aspect = 3.75 }

    /// Layer stripping (Billette et al., 2003). Under complex rock, deep picks pull a model whose top is still wrong into
    /// a false minimum. So the top is resolved first, and the picks below join a ninth at a time. Many events
    /// there have scattered more than once, so outliers lose their weight sooner. The smoothing is learnt only at the
    /// end: until then, what the model has yet to find would pass for noise.
    let downward: Schedule = {
        Stages = [|
            { Level = 1; Coarseness = 4.0; Share = 1.0 / 9.0; Learns = false }
            { Level = 2; Coarseness = 2.0; Share = 1.0 / 9.0; Learns = false }
            for ninths in 1..9 do
                {
                    Level = 3
                    Coarseness = 1.0
                    Share = float ninths / 9.0
                    Learns = (ninths = 9)
                }
        |]
        Fineness = 2.0 / 3.0
        Aspect = 1.25
        Tolerance = 1.5
    }

    /// A stage fits at least so many picks, if there are as many.
    let private fewest = 200

    /// The picks of a stage, in their order. Their depth is judged by their time without its moveout.
    let picksOf (stage: Stage) (picks: Observation[]) : Observation[] =
        let share = max stage.Share (float fewest / float picks.Length)
        if share >= 1.0 then
            picks
        else
            let usual = Statistics.median (picks |> Array.map _.Effective |> Array.filter System.Double.IsFinite)
            let squaredTime (pick: Observation) = pick.Time * pick.Time - pown ((pick.First - pick.Second) / usual) 2
            let latest = Statistics.quantile share (Array.map squaredTime picks)
            picks |> Array.filter (fun pick -> squaredTime pick <= latest)
