namespace Seismic.Core.Numerics

/// Running means, whose cost does not depend on their length.
[<RequireQualifiedAccess>]
module internal Smoothing =
    /// The mean of the samples within `radius` of each one. Windows are cut short at the ends.
    let box (radius: int) (values: float[]) : float[] =
        let sums = Array.zeroCreate<float>(values.Length + 1)
        for i in 0 .. values.Length - 1 do
            sums[i + 1] <- sums[i] + values[i]
        let means = Array.zeroCreate<float> values.Length
        for i in 0 .. values.Length - 1 do
            let first, next = max 0 (i - radius), min values.Length (i + radius + 1)
            means[i] <- (sums[next] - sums[first]) / float (next - first)
        means

    /// A triangular mean that reaches about `radius` samples to each side.
    let triangle (radius: int) (values: float[]) : float[] = values |> box ((radius + 1) / 2) |> box ((radius + 1) / 2)
