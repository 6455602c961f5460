namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The Fourier transform of traces. They are padded with zeros, by a quarter or more, to a power of two.
[<RequireQualifiedAccess>]
module Fourier =
    let private transform (time: Axis) : TraceSpectrum =
        time.Expect(Quantity.Time, "axis of a trace")
        TraceSpectrum(time.Count, time.Step)

    /// The frequencies of the coefficients, Hz, from zero to Nyquist.
    let frequencies (time: Axis) : Axis =
        let own = transform time
        Axis(Quantity.Frequency, 0.0, own.Step, own.Count)

    /// The coefficients Σ u(t) exp(−iωt), with t counted from the first sample.
    let forward (time: Axis) (trace: float32[]) : Complex[] =
        Require.that (trace.Length = time.Count) $"The trace needs {time.Count} samples, not {trace.Length}."
        Require.that (Array.forall Single.IsFinite trace) "The trace's samples must be finite."
        (transform time).Forward(ReadOnlySpan trace).ToArray()

    /// The trace that has these coefficients, without its padding.
    let inverse (time: Axis) (coefficients: Complex[]) : float32[] =
        let own = transform time
        Require.that
            (coefficients.Length = own.Count)
            $"The trace needs {own.Count} coefficients, not {coefficients.Length}."
        // They are the response that makes the trace of a spike at its start.
        let trace = Array.init time.Count (fun i -> if i = 0 then 1.0f else 0.0f)
        own.Filter(own.Response(fun f -> coefficients[Rounding.nearest (f / own.Step)]), Span trace)
        trace

    /// A filter of so many traces, which lie end to end, with a response at each frequency in Hz. The adjoint has the conjugate
    /// response. The traces are padded to over twice their length, so only a response that lasts longer than they do wraps round.
    let filter (time: Axis) (traces: int) (response: float<Hz> -> Complex) : ILinearOperator =
        Require.that (traces > 0) "A filter needs at least one trace."
        let padded = Axis(time.Quantity, time.First, time.Step, 2 * time.Count)
        let values = (transform padded).Response(fun f -> response (f * 1.0<Hz>))
        Require.that
            (Array.forall Complex.IsFinite values)
            "A filter's response must be finite at every frequency, 0 included."
        let through (own: Complex[]) (samples: float[]) =
            let spectrum = transform padded
            Array.chunkBySize time.Count samples
            |> Array.collect (fun trace ->
                let long = Array.append (Array.map float32 trace) (Array.zeroCreate time.Count)
                spectrum.Filter(own, Span long)
                Array.init time.Count (fun i -> float long[i]))
        let size = time.Count * traces
        LinearOperator.create size size (through values) (through (Array.map Complex.Conjugate values))
