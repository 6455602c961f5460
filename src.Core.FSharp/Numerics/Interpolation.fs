namespace Seismic.Core.Numerics

open System

/// Interpolation in one dimension.
[<RequireQualifiedAccess>]
module internal Interpolation =
    /// The line through points with increasing `knots`, level beyond both ends.
    let linear (knots: float[]) (values: float[]) (at: float) : float =
        let found = Array.BinarySearch(knots, at)
        let above = if found >= 0 then found else ~~~found
        if above = 0 then
            values[0]
        elif above = knots.Length then
            values[above - 1]
        else
            Double.Lerp(values[above - 1], values[above], (at - knots[above - 1]) / (knots[above] - knots[above - 1]))

    /// The cubic through four evenly spaced values, at the fraction f of the way from b to c.
    let inline cubicBetween (a: float) (b: float) (c: float) (d: float) (f: float) : float =
        let bend = (a - 2.0 * b + c) * (2.0 - f) + (b - 2.0 * c + d) * (1.0 + f)
        b + f * (c - b) - f * (1.0 - f) * bend * (1.0 / 6.0)

    /// The cubic through the four samples around a fractional index. The trace is zero beyond its ends.
    let cubic (trace: ReadOnlySpan<float32>) (position: float) : float =
        if not (position > -2.0 && position < float trace.Length + 1.0) then
            0.0
        else
            let i = int (floor position)
            let f = position - float i
            let a = if uint32 (i - 1) < uint32 trace.Length then float trace[i - 1] else 0.0
            let b = if uint32 i < uint32 trace.Length then float trace[i] else 0.0
            let c = if uint32 (i + 1) < uint32 trace.Length then float trace[i + 1] else 0.0
            let d = if uint32 (i + 2) < uint32 trace.Length then float trace[i + 2] else 0.0
            cubicBetween a b c d f

    /// Where the parabola through three neighbouring values peaks, relative to the middle one; 0 if it has no peak.
    let peak (before: float) (middle: float) (after: float) : float =
        let bend = before - 2.0 * middle + after
        if bend < 0.0 then Math.Clamp(0.5 * (before - after) / bend, -1.0, 1.0) else 0.0
