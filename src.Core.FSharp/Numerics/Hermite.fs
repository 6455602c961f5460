namespace Seismic.Core.Numerics

open System

/// The cubics that join values with given slopes, at two or more increasing knots.
[<RequireQualifiedAccess>]
module internal Hermite =
    /// The span that holds a point, or is nearest to it, and the share of the way through it.
    let private locate (knots: float[]) (at: float) : struct (int * float) =
        let found = Array.BinarySearch(knots, at)
        let k = Math.Clamp((if found >= 0 then found else ~~~found - 1), 0, knots.Length - 2)
        struct (k, Math.Clamp((at - knots[k]) / (knots[k + 1] - knots[k]), 0.0, 1.0))

    /// The value. It is level beyond both ends.
    let value (knots: float[]) (values: float[]) (slopes: float[]) (at: float) : float =
        let struct (k, f) = locate knots at
        let bulge = (knots[k + 1] - knots[k]) * f * (1.0 - f) * ((1.0 - f) * slopes[k] - f * slopes[k + 1])
        Double.Lerp(values[k], values[k + 1], f * f * (3.0 - 2.0 * f)) + bulge

    /// The slope. Beyond an end it is that of the end.
    let slope (knots: float[]) (values: float[]) (slopes: float[]) (at: float) : float =
        let struct (k, f) = locate knots at
        let mean = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])
        6.0 * f * (1.0 - f) * mean + (1.0 - f) * (1.0 - 3.0 * f) * slopes[k] + f * (3.0 * f - 2.0) * slopes[k + 1]

    /// Slopes with which no cubic overshoots its values: the harmonic mean of the chords on both sides, or 0 if they differ in sign.
    let monotone (knots: float[]) (values: float[]) : float[] =
        let chord (span: int) =
            let k = Math.Clamp(span, 0, knots.Length - 2)
            (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])
        Array.init knots.Length (fun k ->
            let before, after = chord (k - 1), chord k
            if before * after > 0.0 then 2.0 * before * after / (before + after) else 0.0)
