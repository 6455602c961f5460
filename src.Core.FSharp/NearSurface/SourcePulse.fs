namespace Seismic.Core.NearSurface

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// The pulse of an explosive or a blow, as the first arrivals show it far above the noise. It is taken to be the
/// minimum-phase one of their spectrum. Without that phase each arrival is a peak, which must lie at its first break;
/// whatever delay is left is taken out too.
///
/// A buried charge is followed downward by its ghost, after twice the time up its hole. The first arrivals leave sideways and
/// do not show that, so its phase comes from the charge's depth.
[<Sealed>]
type internal SourcePulse private (inverse: Complex[], ghosts: Map<float<m>, float>, delay: float, rotation: float) =
    /// The quantiles of distance that are measured. Nearer, the shear waves have not yet parted from the first arrivals;
    /// farther, head waves have lost their high frequencies.
    static let nearest, farthest = 0.08, 0.35

    static let mostTraces = 400

    /// The window is whole from a period before the break to the first of these after it, and ends at the second.
    static let whole, ended = 0.3, 1.8

    /// The spectrum is believed down to this share of its peak power.
    static let whitening = 1e-7

    /// The ghost's size. The surface returns all of a wave, but the soil above the charge absorbs some.
    static let ghostSize = 0.8

    /// The time by which the dominant frequency is moved earlier, as a group, s.
    member _.Delay: float<s> = delay * 1.0<s>

    /// The phase by which that frequency is turned besides, from −90° to 90°.
    member _.Rotation: float<deg> = Units.degrees rotation

    /// One of the shots that were measured, with the pulse made zero-phase.
    member _.ToZeroPhase(shot: Gather) : Gather =
        let step = TraceSpectrum(shot.Time.Count, shot.Time.Step).Step
        let lag = shot.Positions |> Seq.tryPick (fun at -> ghosts.TryFind at.SourceX) |> Option.defaultValue 0.0
        let unghosted (k: int) (response: Complex) =
            let ghost = 1.0 - Complex.FromPolarCoordinates(ghostSize, -Math.Tau * float k * step * lag)
            response * ghost.Magnitude / ghost
        Filters.through (Array.mapi unghosted inverse) shot

    /// Measures traces as they were recorded, with any reversed ones mended. `depthOf` gives the depth of a trace's source.
    /// There is no pulse if the arrivals' peaks run closer to time zero, at the shot, than their breaks do: no causal source
    /// starts before its shot. Their shape does not tell, since a causal pulse of a narrow band can be all but symmetric.
    static member Measure(picks: BreakPicks, depthOf: int -> float<m>, source: ITraceSource) : SourcePulse option =
        let breaks, time = Seq.toArray picks.Breaks, source.Time
        let chosen =
            Statistics.between (nearest, farthest) (breaks |> Array.map (fun pick -> float pick.Distance))
            |> Array.map (Array.get breaks)
        let onsets = chosen |> Array.map (fun pick -> source.Positions[pick.Trace - 1], float pick.Time) |> dict
        let sample = Traces.select (chosen |> Array.map (fun pick -> pick.Trace - 1)) source |> Traces.sample mostTraces
        let windowed (period: float) =
            sample.MapTraces(fun k trace ->
                for i in 0 .. trace.Length - 1 do
                    let after = (time[i] - onsets[sample.Positions[k]]) / period
                    trace[i] <- trace[i] * float32 (Taper.between -2.0 -1.0 after * Taper.between ended whole after))
        // The first arrivals may have a period of their own, which a window made for another shows only in part.
        let period =
            Seq.fold (fun own _ -> Spectrum.period (Spectrum.measure (windowed own))) (float picks.Period) [ 1..3 ]
        let arrivals = windowed period
        let spectrum = Spectrum.measure arrivals
        let floor = whitening * Array.max spectrum.Power + Double.Epsilon
        let phases =
            MinimumPhase.logSpectrum (spectrum.Power |> Array.map (fun power -> 0.5 * log (power + floor)))
            |> Array.map _.Imaginary
        let undoing (lag: float) =
            phases
            |> Array.mapi (fun k phase ->
                Complex.FromPolarCoordinates(1.0, Math.Tau * float k * spectrum.Step * lag - phase))
        let stacked (lags: Axis) (gather: Gather) =
            let stack = Array.zeroCreate<float> lags.Count
            for k in 0 .. gather.Count - 1 do
                let own, first = Array.zeroCreate<float> lags.Count, onsets[sample.Positions[k]] + lags.First
                Interpolation.addCubics (gather.Trace k) (time.IndexOf first) (lags.Step / time.Step) own
                Vectors.addInto stack stack (1.0 / (Vectors.norm own + 1e-100)) own
            stack
        let within (periods: float) = Axis.Around(Quantity.Time, -periods * period, periods * period, period / 40.0)
        let peaks, lags = Filters.through (undoing 0.0) arrivals, within 0.5
        let left = lags.First + lags.Step * Interpolation.summit (Array.map abs (stacked lags peaks))
        let rise =
            let wide = within 1.0
            wide.First + wide.Step * Interpolation.summit (Array.map abs (stacked wide sample))
        let start, _ = Statistics.line [| for pick in chosen -> float pick.Distance, float pick.Time |]
        let dominant = Math.Clamp(int (1.0 / (period * spectrum.Step)), 2, phases.Length / 2)
        let intercept, slope =
            Statistics.line [|
                for k in dominant / 2 .. 3 * dominant / 2 -> Math.Tau * float k * spectrum.Step, phases[k]
            |]
        let buried = breaks |> Array.map (fun pick -> { pick with SourceDepth = depthOf (pick.Trace - 1) })
        let soil = RefractionStatics.weathering buried
        let ghosts = [
            for trace, at in Seq.indexed source.Positions do
                if depthOf trace > 0.0<m> && soil > 0.0<m / s> then
                    at.SourceX, float (2.0 * depthOf trace / soil)
        ]
        Some(SourcePulse(undoing left, Map ghosts, left - slope, Math.IEEERemainder(intercept, Math.PI)))
        |> Option.filter (fun _ -> start + 0.5 * rise > 0.0)
