namespace Seismic.Core.NearSurface

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// Refraction statics of a 3-D survey, by the time-term method (Scheidegger and Willmore, 1957). A head wave's time is a delay at its
/// source, one at its receiver, and a function of the distance alone. Weathering of velocity v₀ and thickness h over rock of v₁ gives the
/// delay h √(1/v₀² − 1/v₁²), and costs a vertical ray h (1/v₀ − 1/v₁). A lateral change of v₁ is taken for one of the delays.
[<RequireQualifiedAccess>]
module internal DelayTimes =
    /// The nearest picks are of the direct wave, which has no such delays. This share of them is left out.
    let private direct = 0.1

    /// The share of the picks, from the nearest on, that shows the velocity of the weathering.
    let private nearest = 0.005

    /// Terms that miss their picks by this share of the median time explain little of them.
    let private poorFit = 0.1

    /// The statics that replace the weathering with rock of a velocity, from each trace's first break on the flat datum, which is NaN if
    /// it has none. There are none unless delays explain the breaks.
    let statics
        (job: Job)
        (replacement: float<m / s>)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        (times: float[])
        : StationStatics option =
        let distance (trace: int) = abs (float positions[trace].Offset)
        let picked =
            Array.init times.Length id |> Array.filter (fun trace -> times[trace] > 0.0 && distance trace > 0.0)
        let within (shares: float * float) =
            Statistics.between shares (Array.map distance picked) |> Array.map (Array.get picked)
        let refracted, usual = within (direct, 1.0), Statistics.median (Array.map (Array.get times) picked)
        let measured = Array.zeroCreate<Measurement> times.Length
        let intercept, slowness = Statistics.line (within (direct, 0.5) |> Array.map (fun k -> distance k, times[k]))
        for trace in refracted do
            measured[trace] <- { Value = times[trace] - intercept - slowness * distance trace; Weight = 1.0 }
        let stations = StationIndex(geometry, positions)
        let points =
            StationTerms.byOffsetAndMidpoint geometry (float geometry.FarOffset) positions
            |> Array.map (fun point -> Vector3D(0.0, 0.0, point.Z))
        let found = StationTerms.fit job stations points (1e-3 * usual) measured
        let soil = Statistics.median (within (0.0, nearest) |> Array.map (fun k -> distance k / times[k]))
        let ratio = min 1.0 (soil * slowness)
        // The thickness for each second of delay, times what replacing a metre saves.
        let share = (1.0 - soil / float replacement) / sqrt (1.0 - ratio * ratio)
        let vertical = if Double.IsFinite share then Math.Clamp(share, 0.0, 1.0) else 0.0
        let shifts = found.Terms |> Array.map (fun term -> -vertical * (max 0.0 (0.5 * intercept) + term))
        Some(StationStatics(stations, shifts)) |> Option.filter (fun _ -> found.Scatter < poorFit * usual)
