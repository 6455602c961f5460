namespace Seismic.Core.Migration

open Seismic.Core

/// How flat common-image gathers are, which is how well the velocity explains the data.
[<RequireQualifiedAccess>]
module Flatness =
    /// The mean correlation between different offsets at the same image point: 1 for gathers that are flat and free of
    /// noise, 0 for unrelated traces. Amplitudes are levelled in depth first, so that weak reflectors count too,
    /// but not so far that the depths without any count as much.
    let measure (gathers: Grid) : float =
        Require.that (gathers.Axes.Length = 3) "Gathers need three axes: time or depth, offset and x."
        let rows, offsets = gathers.Vertical.Count, gathers.Axes[1].Count
        let shared, total = Array.zeroCreate<float> rows, Array.zeroCreate<float> rows
        for column in 0 .. gathers.X.Count - 1 do
            for i in 0 .. rows - 1 do
                let mutable sum, energy, live = 0.0, 0.0, 0.0
                for offset in 0 .. offsets - 1 do
                    let value = float gathers.Data[(column * offsets + offset) * rows + i]
                    sum <- sum + value
                    energy <- energy + value * value
                    if value <> 0.0 then live <- live + 1.0
                if live > 1.0 then
                    shared[i] <- shared[i] + (sum * sum - energy) / (live - 1.0)
                    total[i] <- total[i] + energy
        let floor = 0.3 * Array.average total + 1e-300
        let level = Numerics.Smoothing.triangle (rows / 8) total |> Array.map (fun energy -> 1.0 / (energy + floor))
        let whole = Numerics.Vectors.dot total level
        if whole > 0.0 then Numerics.Vectors.dot shared level / whole else 0.0

    /// How much flatter the second gathers are than the first, in standard errors of that gain over a dozen stretches of
    /// the line. Stretches are needed because neighbouring gathers share their traces.
    let internal gain (before: Grid) (after: Grid) : float =
        let size = before.Data.Length / before.X.Count
        let part (gathers: Grid) (columns: int[]) =
            let x = Axis(Quantity.Distance, 0.0, 1.0, columns.Length)
            let samples = Array.sub gathers.Data (columns[0] * size) (columns.Length * size)
            measure (Grid.Own(gathers.Quantity, [ gathers.Axes[0]; gathers.Axes[1]; x ], samples))
        let gains =
            Array.splitInto 12 [| 0 .. before.X.Count - 1 |] |> Array.map (fun c -> part after c - part before c)
        Statistics.significance gains
