namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Short spectra of traces, in windows that overlap by half. The sine window, applied twice, adds up to 1.
[<Sealed>]
type internal ShortSpectra(time: Axis, period: float, top: float) =
    /// Twelve periods resolve the octaves below the reflections, where swell lies.
    let hop = max 4 (int (6.0 * period / time.Step))
    let step = 1.0 / (2.0 * float hop * time.Step)
    let bins = Math.Clamp(int (top / step) + 1, 1, hop)

    let basis =
        Array.init (2 * bins) (fun k ->
            Array.init (2 * hop) (fun i ->
                let turns = float (k / 2 * i) / float hop
                let wave = if k % 2 = 0 then Double.CosPi turns else Double.SinPi turns
                let scale = sqrt ((if k < 2 then 0.5 else 1.0) / float hop)
                float32 (scale * wave * Double.SinPi((float i + 0.5) / float (2 * hop)))))

    /// The first sample of a window that lies in the trace, its place in the window, and how many do.
    let span (window: int) =
        let start = (window - 1) * hop
        struct (max 0 start, max 0 -start, min time.Count (start + 2 * hop) - max 0 start)

    member _.Windows: int = (time.Count - 1) / hop + 2
    member _.Bins: int = bins

    /// The time at the middle of a window.
    member _.Centre(window: int) : float = time[window * hop]

    /// Hz between bins.
    member _.Step: float = step

    /// The cosine (part 0) or sine (part 1) coefficient of one cell of a trace.
    member _.Coefficient(gather: Gather, trace: int, window: int, bin: int, part: int) : float =
        let struct (first, within, count) = span window
        Vectors.inner gather.Data (trace * time.Count + first) basis[2 * bin + part] within count

    /// Adds the wave of such a coefficient to a trace.
    member _.Add(samples: float32[], trace: int, window: int, bin: int, part: int, value: float) : unit =
        let struct (first, within, count) = span window
        Vectors.accumulate samples (trace * time.Count + first) (float32 value) basis[2 * bin + part] within count
