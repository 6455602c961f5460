namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Takes many traces to and from a band of frequencies, a vector of traces at a time. A trace is the real part of the
/// sum of its coefficients times exp(+iωt). The band is `count` frequencies from the `first` of a transform of length
/// `period`. Each thread needs its own.
[<Sealed>]
type internal TraceSpectra(width: int, period: int, interval: float, first: int, count: int) =
    let fourier, stride = PackFourier period, Lanes.padded count
    let values, spare = Lanes.allocate width (2 * period), Lanes.allocate width (2 * period)
    let frequency (k: int) = float (first + k) / (float period * interval)

    /// The room that the real, and then the imaginary, parts of one trace take: whole vectors.
    member _.Stride: int = stride

    /// The number of frequencies.
    member _.Count: int = count

    /// The k-th frequency of the band, Hz.
    member _.Frequency(k: int) : float = frequency k

    /// Every frequency, padded to whole vectors.
    member val Frequencies: float32[] = Array.init stride (frequency >> float32)

    /// The factors for `Forward` that apply a response to traces that start at this time.
    member _.Analysis(start: float, response: float -> Complex) : Complex[] =
        Array.init count (fun k ->
            response (frequency k)
            * Complex.FromPolarCoordinates(2.0 / float period, -2.0 * Math.PI * frequency k * start))

    /// The factors for `Inverse` that give traces that start at this time.
    member _.Synthesis(start: float) : Complex[] =
        Array.init count (fun k -> Complex.FromPolarCoordinates(1.0, 2.0 * Math.PI * frequency k * start))

    /// Writes the coefficients, times `factors`, of traces of so many samples. The padding is left as it is.
    member _.Forward(data: float32[], samples: int, factors: Complex[], result: float32[]) : unit =
        let traces = data.Length / samples
        for start in 0..width .. traces - 1 do
            let lanes = min width (traces - start)
            values.Clear(2 * period)
            for i in 0 .. min samples period - 1 do
                let row = values.Lanes(2 * i)
                for lane in 0 .. lanes - 1 do
                    row[lane] <- data[(start + lane) * samples + i]
            let struct (found, _) = fourier.Transform(values, spare, 1, false)
            for k in 0 .. count - 1 do
                let c, s = float32 factors[k].Real, float32 factors[k].Imaginary
                let at = found.Start + 2 * (first + k) * width
                for lane in 0 .. lanes - 1 do
                    let re, im = found.Data[at + lane], found.Data[at + width + lane]
                    result[2 * (start + lane) * stride + k] <- re * c - im * s
                    result[(2 * (start + lane) + 1) * stride + k] <- re * s + im * c

    /// The coefficients in a new array.
    member this.Forward(data: float32[], samples: int, factors: Complex[]) : float32[] =
        let result = Array.zeroCreate<float32>(2 * stride * (data.Length / samples))
        this.Forward(data, samples, factors, result)
        result

    /// Writes so many samples of each trace, times `factors`, into `target`: from `start` on, and `apart` from one
    /// trace to the next.
    member _.Inverse
        (coefficients: float32[], factors: Complex[], samples: int, target: float32[], start: int, apart: int)
        : unit =
        let traces = coefficients.Length / (2 * stride)
        for from in 0..width .. traces - 1 do
            let lanes = min width (traces - from)
            values.Clear(2 * period)
            for k in 0 .. count - 1 do
                let c, s = float32 factors[k].Real, float32 factors[k].Imaginary
                let at = values.Start + 2 * (first + k) * width
                for lane in 0 .. lanes - 1 do
                    let re = coefficients[2 * (from + lane) * stride + k]
                    let im = coefficients[(2 * (from + lane) + 1) * stride + k]
                    values.Data[at + lane] <- re * c - im * s
                    values.Data[at + width + lane] <- re * s + im * c
            let struct (found, _) = fourier.Transform(values, spare, 1, true)
            // Runs of sixteen samples keep both sides of the transposition in the cache.
            for run in 0..16 .. samples - 1 do
                for lane in 0 .. lanes - 1 do
                    let trace = target.AsSpan(start + (from + lane) * apart + run, min 16 (samples - run))
                    for i in 0 .. trace.Length - 1 do
                        trace[i] <- found.Data[found.Start + 2 * (run + i) * width + lane]

    /// The traces, times `factors`, end to end.
    member this.Inverse(coefficients: float32[], factors: Complex[], samples: int) : float32[] =
        let result = Array.zeroCreate (coefficients.Length / (2 * stride) * samples)
        this.Inverse(coefficients, factors, samples, result, 0, samples)
        result

[<RequireQualifiedAccess>]
module internal SurveyBand =
    /// The chosen band or else the one that holds nearly all of the survey's power, and its median frequency.
    let choose (source: ITraceSource) (chosen: Band option) : Band * float<Hz> =
        chosen |> Option.iter (fun band -> band.RequireBelowNyquist source.Time)
        let spectrum = Spectrum.ofSurvey source
        let low = min (Spectrum.quantile 0.005 spectrum) (0.25 / source.Time.Step)
        let band = defaultArg chosen (Band(low * 1.0<Hz>, max (Spectrum.top spectrum) (2.0 * low) * 1.0<Hz>))
        band, max band.Low (min band.High (Spectrum.quantile 0.5 spectrum * 1.0<Hz>))

    /// Transforms of at least so many samples, for the frequencies from the lowest up to `top` Hz. With a `ratio`,
    /// the same frequencies for traces that are sampled so many times more finely.
    let spectra (job: Job) (samples: int) (interval: float) (top: float) (ratio: int) : TraceSpectra =
        let period = PackFourier.Fitting samples
        let count = Math.Clamp(int (min 1e9 (top * float period * interval)), 1, period / 2 - 1)
        TraceSpectra(Lanes.width job.UsesAvx512, period * ratio, interval / float ratio, 1, count)
