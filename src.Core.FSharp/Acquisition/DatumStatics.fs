namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Signal

/// Where the velocity of elevation statics comes from, the best source first.
type internal Replacement =
    | Given = 0
    | Water = 1
    | Stated = 2
    | FirstArrivals = 3
    | Assumed = 4

/// What is known of the datum beforehand.
type internal DatumHints = {
    /// Its elevation, as the user gives it.
    Elevation: float<m> option
    /// The velocity between it and the stations, as the user gives it.
    Velocity: float<m / s> option
    /// The velocity below the weathering, as the crew states it.
    Stated: float<m / s> option
}

/// Elevation statics: each source and receiver is moved vertically to one flat datum, through rock of one velocity. A
/// trace is made later by (2 datum − source's height − receiver's height) / velocity.
[<NoEquality; NoComparison>]
type internal DatumStatics = {
    /// The datum's elevation.
    Datum: float<m>
    Velocity: float<m / s>
    Origin: Replacement
    /// One for each trace.
    Shifts: float<s>[]
}

[<RequireQualifiedAccess>]
module internal DatumStatics =
    /// Taken only where neither the user, the headers nor the first arrivals give a velocity.
    let private usualRock = 2000.0<m / s>

    /// A shift of under this share of a sample is not worth the interpolation.
    let negligible = 0.125

    let noHints: DatumHints = { Elevation = None; Velocity = None; Stated = None }

    /// A towed gun's wave and its ghost centre on the sea surface, and so do a hydrophone's. A velocity that is given
    /// says that the ghosts have been removed.
    let isGhosted (hints: DatumHints) (stations: Stations) : bool =
        stations.Receivers = Footing.Water && hints.Velocity.IsNone

    let private replacement (hints: DatumHints) (stations: Stations) (traces: ITraceSource) =
        match hints.Velocity, hints.Stated with
        | Some given, _ -> given, Replacement.Given
        | None, _ when stations.Receivers = Footing.Water -> WaterLayer.Usual * 1.0<m / s>, Replacement.Water
        | None, Some stated -> stated, Replacement.Stated
        | None, None ->
            match Statics.refractorVelocity traces with
            | Some measured -> measured, Replacement.FirstArrivals
            | None -> usualRock, Replacement.Assumed

    /// The statics that the traces need, if any. By default the datum is sea level, or the median of the receivers.
    let find (hints: DatumHints) (stations: Stations) (traces: ITraceSource) : DatumStatics option =
        let receivers = stations.ReceiverElevations()
        let datum =
            match hints.Elevation with
            | Some given -> given
            | None when stations.Receivers = Footing.Water -> 0.0<m>
            | None -> Statistics.median (Array.map float receivers) * 1.0<m>
        let paths =
            if isGhosted hints stations then
                Array.create receivers.Length (2.0 * datum)
            else
                (stations.SourceElevations(), receivers) ||> Array.map2 (fun one other -> 2.0 * datum - one - other)
        let longest = paths |> Array.map abs |> Array.max
        if longest < 2.0 * Towing.level then
            None
        else
            let velocity, origin = replacement hints stations traces
            let shifts = paths |> Array.map (fun path -> path / velocity)
            Some { Datum = datum; Velocity = velocity; Origin = origin; Shifts = shifts }
            |> Option.filter (fun _ -> float (longest / velocity) > negligible * traces.Time.Step)
