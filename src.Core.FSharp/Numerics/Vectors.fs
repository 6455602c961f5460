namespace Seismic.Core.Numerics

open System.Numerics

/// Arithmetic on plain arrays of float64, as the solvers need it.
[<RequireQualifiedAccess>]
module internal Vectors =
    let dot (a: float[]) (b: float[]) : float =
        let lanes = Vector<float>.Count
        let whole = a.Length - a.Length % lanes
        let mutable partial = Vector<float>.Zero
        for i in 0..lanes .. whole - 1 do
            partial <- partial + Vector<float>(a, i) * Vector<float>(b, i)
        let mutable sum = Vector.Sum partial
        for i in whole .. a.Length - 1 do
            sum <- sum + a[i] * b[i]
        sum

    let norm (a: float[]) : float = sqrt (dot a a)

    /// `a + scale b`.
    let add (a: float[]) (scale: float) (b: float[]) : float[] =
        let sum = Array.zeroCreate a.Length
        for i in 0 .. a.Length - 1 do
            sum[i] <- a[i] + scale * b[i]
        sum

    let scale (factor: float) (a: float[]) : float[] =
        let scaled = Array.zeroCreate a.Length
        for i in 0 .. a.Length - 1 do
            scaled[i] <- factor * a[i]
        scaled
