namespace Seismic.Core.Signal

open System
open Seismic.Core

/// Static corrections: one shift in time for each trace.
[<RequireQualifiedAccess>]
module Statics =
    [<Literal>]
    let private Radius = 6

    /// A Lanczos-windowed sinc that reads a trace `fraction` of a sample after a sample.
    let private taps (fraction: float) : float32[] =
        let sinc x = if x = 0.0 then 1.0 else Double.SinPi x / (Math.PI * x)
        let weight k = float (k - Radius + 1) - fraction |> fun x -> sinc x * sinc (x / float Radius)
        let weights = Array.init (2 * Radius) weight
        let total = Array.sum weights
        weights |> Array.map (fun value -> float32 (value / total))

    let private delay (samples: float) (original: float32[]) (trace: float32[]) : unit =
        let whole = floor -samples
        let weights = taps (-samples - whole)
        Array.Clear trace
        for k in 0 .. weights.Length - 1 do
            let lag, weight = int whole + k - Radius + 1, weights[k]
            for i in max 0 -lag .. trace.Length - 1 - max 0 lag do
                trace[i] <- trace[i] + weight * original[i + lag]

    /// The traces, each made later by its own shift. The time axis stays, so what is moved off it is lost.
    let apply (shifts: float<s>[]) (source: ITraceSource) : ITraceSource =
        Require.that (shifts.Length = source.Positions.Length) "Every trace needs one static shift."
        let samples = shifts |> Array.map (fun shift -> float shift / source.Time.Step)
        Require.that
            (samples |> Array.forall (fun shift -> abs shift < float source.Time.Count))
            "A static shift must be shorter than the traces."
        {
            new ITraceSource with
                member _.Time = source.Time
                member _.Positions = source.Positions

                member _.Read indices =
                    let gather = source.Read indices
                    gather.MapTraces(fun k trace -> delay samples[indices[k]] (gather.Samples k) trace)
        }

    /// The apparent velocity of the first arrivals between two quantiles of the offsets. `None` if the traces show none.
    let private firstArrivalVelocity (nearer: float, farther: float) (source: ITraceSource) : float<m / s> option =
        let sample = Traces.sample 800 source
        let balanced = Filters.agc (float sample.Time.Count * sample.Time.Step / 3.0 * 1.0<s>) sample
        let offsets = Array.init sample.Count (fun i -> abs (float sample.Positions[i].Offset))
        let near, far = Statistics.quantile nearer offsets * 1.0<m>, Statistics.quantile farther offsets * 1.0<m>
        FirstArrivals.findMute (Spectrum.period (Spectrum.measure balanced)) sample
        |> Option.map (fun mute -> (far - near) / (mute.TimeAt far - mute.TimeAt near))
        |> Option.filter (float >> VelocityLimits.possible)

    /// That over the middle half of the offsets, which is the velocity of the rock below the weathering.
    let internal refractorVelocity (source: ITraceSource) : float<m / s> option =
        firstArrivalVelocity (0.25, 0.75) source

    /// That over the nearest quarter, which is the slowest that the spread resolves.
    let internal shallowVelocity (source: ITraceSource) : float<m / s> option = firstArrivalVelocity (0.0, 0.25) source
