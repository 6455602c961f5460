namespace Seismic.Core.NearSurface

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Subtracts mains hum as steady sinusoids (Butler and Russell, 1993), which leaves the signal at their frequencies.
[<RequireQualifiedAccess>]
module Hum =
    /// The mains, and a recorder's clock, keep within this share of the nominal frequency.
    let private drift = 0.006

    /// A line stands this far above the median power around it, which noise does once in ten million.
    let private prominence = 25.0

    /// The frequencies to each side that it is compared with.
    let private neighbours = 24

    /// A shorter record cannot tell a line from the signal.
    let private fewestCycles = 15.0

    let private harmonics = 9

    /// The inverse of the local power, so that the quiet parts of a trace decide.
    let private quietness (radius: int) (trace: float32[]) : float[] =
        let power = trace |> Array.map (fun value -> float value * float value) |> Smoothing.triangle radius
        let floor = Statistics.quantile 0.25 power + 1e-8 * Array.average power + 1e-60
        Array.map2 (fun value p -> if value = 0.0f then 0.0 else floor / (max p 0.0 + floor)) trace power

    /// The frequencies of the harmonics that stand out in a weighted trace, each to within half a step of the spectrum.
    let private lines (spectrum: TraceSpectrum) (mains: float) (weighted: float32[]) : float list =
        let coefficients = spectrum.Forward(ReadOnlySpan weighted).ToArray()
        let power = coefficients |> Array.map (fun c -> c.Real * c.Real + c.Imaginary * c.Imaginary)
        [
            for harmonic in 1..harmonics do
                let centre = float harmonic * mains / spectrum.Step
                let first, last = int (round (centre * (1.0 - drift))), int (round (centre * (1.0 + drift)))
                if last < power.Length - 2 then
                    let peak = seq { first..last } |> Seq.maxBy (fun k -> power[k])
                    // On the slope of a spectrum, the higher side is the one to beat.
                    let around =
                        max
                            (Statistics.median power[max 0 (peak - neighbours) .. peak - 1])
                            (Statistics.median power[peak + 1 .. peak + neighbours])
                    if power[peak] > prominence * around then float peak * spectrum.Step
        ]

    /// The complex amplitude of a sinusoid, given in cycles to a sample, by weighted least squares.
    let private amplitude (weights: float[]) (trace: float32[]) (cycles: float) : Complex =
        let turn = Complex.FromPolarCoordinates(1.0, -Math.Tau * cycles)
        let mutable phase, sum, image = Complex.One, Complex.Zero, Complex.Zero
        for i in 0 .. trace.Length - 1 do
            sum <- sum + weights[i] * float trace[i] * phase
            image <- image + weights[i] * phase * phase
            phase <- phase * turn
        let total = Array.sum weights
        2.0 * (total * sum - image * Complex.Conjugate sum) / (total * total - pown image.Magnitude 2)

    /// Subtracts the sinusoid that fits best within `reach` of a frequency. Both are in cycles to a sample.
    let private cancel (weights: float[]) (trace: float32[]) (reach: float) (guess: float) : unit =
        let size (cycles: float) = (amplitude weights trace cycles).Magnitude
        let closer (cycles: float) (step: float) =
            cycles + step * Interpolation.peak (size (cycles - step)) (size cycles) (size (cycles + step))
        let cycles = List.fold closer guess [ 0.5 * reach; 0.1 * reach ]
        let turn = Complex.FromPolarCoordinates(1.0, Math.Tau * cycles)
        let mutable wave = amplitude weights trace cycles
        for i in 0 .. trace.Length - 1 do
            if trace[i] <> 0.0f then trace[i] <- trace[i] - float32 wave.Real
            wave <- wave * turn

    /// Calls `visit` with each trace, its weights and its lines.
    let private examine (mains: float) (gather: Gather) (visit: float32[] -> float[] -> float list -> unit) : Gather =
        Require.within "frequency of the mains, in Hz," 10.0 1000.0 mains
        let time = gather.Time
        let spectrum, radius = TraceSpectrum(time.Count, time.Step), int (3.0 / (mains * time.Step))
        gather.MapTraces(fun _ trace ->
            if mains * time.Step * float time.Count >= fewestCycles then
                let weights = quietness radius trace
                visit
                    trace
                    weights
                    (lines spectrum mains (Array.map2 (fun w value -> float32 w * value) weights trace)))

    /// The evidence: the share of a sample of traces that hum at this frequency or its harmonics.
    let internal share (mains: float<Hz>) (source: ITraceSource) : float =
        let sample, count = Traces.sample 800 source, ref 0
        examine (float mains) sample (fun _ _ found -> if not found.IsEmpty then count.Value <- count.Value + 1)
        |> ignore<Gather>
        float count.Value / float sample.Count

    /// The traces without their hum. One that has none is unchanged.
    let subtract (mains: float<Hz>) (gather: Gather) : Gather =
        let step = gather.Time.Step
        let reach = TraceSpectrum(gather.Time.Count, step).Step * step
        examine (float mains) gather (fun trace weights ->
            List.iter (fun frequency -> cancel weights trace reach (frequency * step)))
