namespace Seismic.Core.Numerics

open System.Numerics

/// Arithmetic on plain arrays, as the solvers and the filters need it.
[<RequireQualifiedAccess>]
module internal Vectors =
    /// The dot product of `count` entries, from a place in each array.
    let dotFrom (a: float[]) (fromA: int) (b: float[]) (fromB: int) (count: int) : float =
        let lanes = Vector<float>.Count
        let mutable partial, i = Vector<float>.Zero, 0
        while i + lanes <= count do
            partial <- partial + Vector<float>(a, fromA + i) * Vector<float>(b, fromB + i)
            i <- i + lanes
        let mutable sum = Vector.Sum partial
        for j in i .. count - 1 do
            sum <- sum + a[fromA + j] * b[fromB + j]
        sum

    let dot (a: float[]) (b: float[]) : float = dotFrom a 0 b 0 a.Length

    /// The dot product of `count` samples of two traces, from a place in each.
    let inner (a: float32[]) (fromA: int) (b: float32[]) (fromB: int) (count: int) : float =
        let lanes = Vector<float32>.Count
        let mutable partial, i = Vector<float32>.Zero, 0
        while i + lanes <= count do
            partial <- partial + Vector<float32>(a, fromA + i) * Vector<float32>(b, fromB + i)
            i <- i + lanes
        let mutable sum = Vector.Sum partial
        for j in i .. count - 1 do
            sum <- sum + a[fromA + j] * b[fromB + j]
        float sum

    /// Adds `scale` times `count` samples of `source` to those of `target`, from a place in each.
    let accumulate (target: float32[]) (at: int) (scale: float32) (source: float32[]) (from: int) (count: int) : unit =
        let lanes = Vector<float32>.Count
        let mutable i = 0
        while i + lanes <= count do
            (Vector<float32>(target, at + i) + scale * Vector<float32>(source, from + i)).CopyTo(target, at + i)
            i <- i + lanes
        for j in i .. count - 1 do
            target[at + j] <- target[at + j] + scale * source[from + j]

    let norm (a: float[]) : float = sqrt (dot a a)

    /// `a + scale b`.
    let add (a: float[]) (scale: float) (b: float[]) : float[] =
        let sum, lanes = Array.zeroCreate a.Length, Vector<float>.Count
        for block in 0 .. a.Length / lanes - 1 do
            let i = block * lanes
            (Vector<float>(a, i) + scale * Vector<float>(b, i)).CopyTo(sum, i)
        for i in a.Length / lanes * lanes .. a.Length - 1 do
            sum[i] <- a[i] + scale * b[i]
        sum

    let scale (factor: float) (a: float[]) : float[] =
        let scaled = Array.zeroCreate a.Length
        for i in 0 .. a.Length - 1 do
            scaled[i] <- factor * a[i]
        scaled
