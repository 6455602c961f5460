namespace Seismic.Core.NearSurface

open System
open System.Collections.Immutable
open Seismic.Core

/// Statics that replace the weathering with rock of one velocity. They come on top of elevation statics.
[<RequireQualifiedAccess>]
module RefractionStatics =
    /// The weathering ends where the velocity reaches this share of the replacement's.
    let private rock = 0.9

    /// The share of the line on which it must have ended.
    let private most = 0.9

    let private steps = 100

    let private distance (pick: FirstBreak) : float = float (max pick.Distance (abs (pick.ReceiverX - pick.SourceX)))

    /// The stations of the picks, and their terms in some times.
    let private decompose (job: Job) (breaks: FirstBreak[]) (times: float[]) : StationIndex * float[] =
        Require.that (breaks.Length > 0) "Refraction statics need first breaks."
        let positions =
            ImmutableArray.CreateRange(
                breaks |> Array.map (fun pick -> TracePosition.Between(pick.SourceX, pick.ReceiverX))
            )
        let geometry = Geometry positions
        let stations = StationIndex(geometry, positions)
        let points =
            StationTerms.byOffsetAndMidpoint
                geometry
                (max (0.5 * float geometry.FarOffset) geometry.Bins.Step)
                positions
        let measured =
            times
            |> Array.map (fun time ->
                if Double.IsFinite time then
                    { Value = time; Weight = 1.0 }
                else
                    { Value = 0.0; Weight = 0.0 })
        let least = 1e-3 * Statistics.median (breaks |> Array.map (fun pick -> float pick.Time))
        stations, (StationTerms.fit job stations points least measured).Terms

    /// The apparent velocity of the first breaks over the middle half of their distances, which is that of the rock
    /// below the weathering.
    let internal refractor (breaks: FirstBreak[]) : float<m / s> =
        Require.that (breaks.Length > 0) "Refraction statics need first breaks."
        let distances = Array.map distance breaks
        let middle =
            Statistics.between (0.25, 0.75) distances |> Array.map (fun k -> distances[k], float breaks[k].Time)
        1.0<m / s> / snd (Statistics.line middle)

    /// The velocity of the weathering: that of the direct wave, on the fiftieth of the picks that are nearest their shots.
    let internal weathering (breaks: FirstBreak[]) : float<m / s> =
        let apart (pick: FirstBreak) = Double.Hypot(distance pick, float pick.SourceDepth)
        let travelled = breaks |> Array.filter (fun pick -> apart pick > 0.0 && pick.Time > 0.0<s>)
        let nearest = Statistics.between (0.0, 0.02) (Array.map apart travelled)
        Statistics.median (nearest |> Array.map (fun k -> apart travelled[k] / float travelled[k].Time)) * 1.0<m / s>

    /// The depth below the ground down to which the weathering is replaced.
    let internal thickness (replacement: float<m / s>) (model: BreakModel) : float =
        let frame = model.Frame
        // Rays reach about half way down the model.
        let depths =
            Array.init steps (fun k -> frame.Depth(frame.Stretched(0.5 * frame.Bottom) * float k / float (steps - 1)))
        let below (x: float) =
            depths
            |> Array.tryFind (fun depth -> frame.Velocity(model.Model, depth, x) >= rock * float replacement)
            |> Option.defaultValue (Array.last depths)
        Axis.Around(Quantity.Distance, frame.First, frame.Last, frame.Spacing).Coordinates()
        |> Array.map below
        |> Statistics.quantile most

    /// −∫(1/v − 1/replacement) dz from each station down to one depth below the ground, less the part of the model's
    /// residuals that is the station's own. `breaks` are the picks that the model was made from.
    let find (job: Job) (replacement: float<m / s>) (breaks: FirstBreak[]) (model: BreakModel) : StationStatics =
        VelocityLimits.check replacement
        Require.that (breaks.Length = model.Residuals.Length) "The model was made from other picks."
        let frame = model.Frame
        let stations, terms = decompose job breaks [| for fit in model.Residuals -> float fit.Residual |]
        let velocity (depth: float) (x: float) = frame.Velocity(model.Model, depth, x)
        let bottom = thickness replacement model
        let shift (station: int) (x: float) =
            let first, isSource = breaks[stations.Traces[station][0]], station < stations.ShotCount
            let top = if isSource then min bottom (float first.SourceDepth) else 0.0
            let step = (bottom - top) / float steps
            let delay =
                Seq.init steps (fun k -> step / velocity (top + step * (float k + 0.5)) x - step / float replacement)
                |> Seq.sum
            let trigger =
                model.Mistimed
                |> Seq.sumBy (fun shot -> if isSource && shot.X = first.SourceX then float shot.Excess else 0.0)
            -(delay + terms[station] + trigger)
        StationStatics(stations, Array.mapi shift stations.X)
