namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core

/// Takes whole gathers to and from a band of frequencies, a vector of traces at a time. A trace is the real part of
/// the sum of its coefficients times exp(+iωt), with t counted from 0. Each thread needs its own.
[<Sealed>]
type internal TraceSpectra(width: int, period: int, interval: float, first: int, count: int) =
    let fourier = PackFourier period
    let values, spare = Pack.allocate width (2 * period), Pack.allocate width (2 * period)
    let frequency (k: int) = float (first + k) / (float period * interval)

    /// The room that the real, and then the imaginary, parts of one trace take: whole vectors.
    member val Stride: int = Numerics.Wide.padded count

    /// The k-th frequency of the band, Hz.
    member _.Frequency(k: int) : float = frequency k

    /// The factors for `Forward` that apply a response to traces that start at this time.
    member _.Analysis(start: float, response: float -> Complex) : Complex[] =
        Array.init count (fun k ->
            response (frequency k)
            * Complex.FromPolarCoordinates(2.0 / float period, -2.0 * Math.PI * frequency k * start))

    /// The coefficients of every trace, times `factors`.
    member this.Forward(gather: Gather, factors: Complex[]) : float32[] =
        let stride, samples, data = this.Stride, gather.Time.Count, gather.Data
        let result = Array.zeroCreate<float32>(2 * stride * gather.Count)
        for start in 0..width .. gather.Count - 1 do
            let lanes = min width (gather.Count - start)
            values.Clear(2 * period)
            for lane in 0 .. lanes - 1 do
                for i in 0 .. min samples period - 1 do
                    values.Data[values.Start + 2 * i * width + lane] <- data[(start + lane) * samples + i]
            let struct (found, _) = fourier.Transform(values, spare, 1, false)
            for k in 0 .. count - 1 do
                let c, s, at =
                    float32 factors[k].Real, float32 factors[k].Imaginary, found.Start + 2 * (first + k) * width
                for lane in 0 .. lanes - 1 do
                    let re, im = found.Data[at + lane], found.Data[at + width + lane]
                    result[2 * (start + lane) * stride + k] <- re * c - im * s
                    result[(2 * (start + lane) + 1) * stride + k] <- re * s + im * c
        result
