namespace Seismic.Core.Migration

open Seismic.Core
open Seismic.Core.Signal

/// How flat common-image gathers are, which is how well the velocity explains the data.
[<RequireQualifiedAccess>]
module Flatness =
    /// A depth with this share of the mean energy counts half as much as a strong one.
    let private faintest = 0.3

    /// The mean correlation between different offsets at the same image point: 1 for gathers that are flat and free of
    /// noise, 0 for unrelated traces. Amplitudes are levelled in depth first, so that weak reflectors count too,
    /// but not so far that the depths without any count as much.
    let measure (gathers: Grid) : float =
        Require.that (gathers.Axes.Length = 3) "Gathers need three axes: time or depth, offset and x."
        let rows, offsets = gathers.Vertical.Count, gathers.Axes[1].Count
        let shared, total = Array.zeroCreate<float> rows, Array.zeroCreate<float> rows
        for column in 0 .. gathers.X.Count - 1 do
            for i in 0 .. rows - 1 do
                let sums = PairSums.Across(gathers.Data, column * offsets * rows + i, rows, offsets)
                // Each point counts by its energy, whatever its fold.
                if sums.Unmuted > 1.0 then
                    shared[i] <- shared[i] + sums.Shared / (sums.Unmuted - 1.0)
                    total[i] <- total[i] + sums.Squares
        let floor = faintest * Array.average total
        let level = Numerics.Smoothing.triangle (rows / 8) total |> Array.map (fun energy -> 1.0 / (energy + floor))
        PairSums.Correlation(Numerics.Vectors.dot shared level, Numerics.Vectors.dot total level)

    /// Stretches share their layers, whose tuning changes the flatness of equally good models by about this share.
    let private sharedError = 0.01

    /// How much flatter the second gathers are than the first, in standard errors of that gain over a dozen stretches of
    /// the line. Stretches are needed because neighbouring gathers share their traces. A model may be better under only part of the line, so the
    /// error is judged from the differences between neighbours (von Neumann, 1941), which leave that out.
    let internal gain (before: Grid) (after: Grid) : float =
        let size = before.Data.Length / before.X.Count
        let part (gathers: Grid) (columns: int[]) =
            let x = Axis(Quantity.Distance, 0.0, 1.0, columns.Length)
            let samples = Array.sub gathers.Data (columns[0] * size) (columns.Length * size)
            measure (Grid.Own(gathers.Quantity, [ gathers.Axes[0]; gathers.Axes[1]; x ], samples))
        let gains = Sweep.parts 12 [| 0 .. before.X.Count - 1 |] |> Array.map (fun c -> part after c - part before c)
        let gain = Array.average gains
        let error = Statistics.rms [| for a, b in Array.pairwise gains -> b - a |] / sqrt (2.0 * float gains.Length)
        if gain = 0.0 || gains.Length < 3 then
            0.0
        else
            gain / System.Double.Hypot(error, sharedError * measure before)
