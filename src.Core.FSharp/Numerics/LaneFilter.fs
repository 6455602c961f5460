namespace Seismic.Core.Numerics

open System
open System.Numerics
open Seismic.Core.Numerics.Pack

/// `TraceSpectrum.Filter` with one response for many traces, a trace in each lane. Each thread needs its own.
[<Sealed>]
type internal LaneFilter(samples: int, response: Complex[]) =
    let length, lanes = 2 * (response.Length - 1), Vector<float32>.Count
    let transform, values, spare = PackFourier length, allocate lanes (2 * length), allocate lanes (2 * length)

    let gains =
        Array.init length (fun k ->
            let gain = (if 2 * k <= length then response[k] else Complex.Conjugate response[length - k]) / float length
            struct (float32 gain.Real, float32 gain.Imaginary))

    /// Filters, in place, `count` traces that start at `first` and lie `apart`.
    member _.Apply(traces: float32[], first: int, apart: int, count: int) : unit =
        for batch in 0 .. (count + lanes - 1) / lanes - 1 do
            let start, held = first + batch * lanes * apart, min lanes (count - batch * lanes)
            values.Clear(2 * length)
            for lane in 0 .. held - 1 do
                let trace = traces.AsSpan(start + lane * apart, samples)
                let into, at = values.Data, values.Start + lane
                for i in 0 .. trace.Length - 1 do
                    into[at + 2 * Vector<float32>.Count * i] <- trace[i]
            let struct (spectrum, other) = transform.Transform(values, spare, 1, false)
            for k in 0 .. length - 1 do
                let a: Vector<float32> = get spectrum (2 * k) 0
                let b: Vector<float32> = get spectrum (2 * k) 1
                let struct (c, d) = gains[k]
                put spectrum (2 * k) 0 (a * c - b * d)
                put spectrum (2 * k) 1 (a * d + b * c)
            let struct (filtered, _) = transform.Transform(spectrum, other, 1, true)
            for lane in 0 .. held - 1 do
                let trace = traces.AsSpan(start + lane * apart, samples)
                let from, at = filtered.Data, filtered.Start + lane
                for i in 0 .. trace.Length - 1 do
                    trace[i] <- from[at + 2 * Vector<float32>.Count * i]
