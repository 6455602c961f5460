namespace Seismic.Core.Numerics

open System.Numerics

/// Running means, whose cost does not depend on their length.
[<RequireQualifiedAccess>]
module internal Smoothing =
    /// `box` in place. `sums` is room for one number more than there are values.
    let private boxWithin (sums: float[]) (radius: int) (values: float[]) : unit =
        let count, lanes = values.Length, Vector<float>.Count
        let mutable sum = 0.0
        for i in 0 .. count - 1 do
            sum <- sum + values[i]
            sums[i + 1] <- sum
        let inline cutShort (i: int) =
            let first, next = max 0 (i - radius), min count (i + radius + 1)
            values[i] <- (sums[next] - sums[first]) / float (next - first)
        let start, length = min radius count, Vector<float>(float (2 * radius + 1))
        let blocks = max 0 (count - 2 * start) / lanes
        for i in 0 .. start - 1 do
            cutShort i
        for block in 0 .. blocks - 1 do
            let i = start + block * lanes
            ((Vector<float>(sums, i + radius + 1) - Vector<float>(sums, i - radius)) / length).CopyTo(values, i)
        for i in start + blocks * lanes .. count - 1 do
            cutShort i

    /// The mean of the samples within `radius` of each one. Windows are cut short at the ends.
    let box (radius: int) (values: float[]) : float[] =
        let means = Array.copy values
        boxWithin (Array.zeroCreate (values.Length + 1)) radius means
        means

    /// `triangle` in place. `sums` is room for one number more than there are values, and starts with 0.
    let triangleWithin (sums: float[]) (radius: int) (values: float[]) : unit =
        boxWithin sums ((radius + 1) / 2) values
        boxWithin sums ((radius + 1) / 2) values

    /// A triangular mean that reaches about `radius` samples to each side.
    let triangle (radius: int) (values: float[]) : float[] =
        let means = Array.copy values
        triangleWithin (Array.zeroCreate (values.Length + 1)) radius means
        means
