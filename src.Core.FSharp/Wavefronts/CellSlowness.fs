namespace Seismic.Core.Wavefronts

open Seismic.Core

/// The slowness at each depth of an axis below an x, averaged over the cell's height. That keeps vertical times right
/// across contrasts that the grid cannot resolve.
[<RequireQualifiedAccess>]
module internal CellSlowness =
    /// Four depths in each cell. The first cell has no height.
    let private depths (z: Axis) : float[] =
        Array.init (4 * z.Count) (fun k -> z[k / 4] + (if k < 4 then 0.0 else z.Step * (0.25 * float (k % 4) - 0.375)))

    /// Of a velocity that is given at any (z, x).
    let ofFunction (velocity: float -> float -> float) (z: Axis) : float -> float[] =
        let samples = depths z
        fun x ->
            Array.init z.Count (fun iz ->
                let inline at (k: int) = 0.25 / velocity samples[4 * iz + k] x
                at 0 + at 1 + at 2 + at 3)

    /// Of a velocity on a grid of (z, x).
    let ofGrid (grid: Grid) (z: Axis) : float -> float[] =
        let rows, speeds, height = Array.map grid.Vertical.Bracket (depths z), grid.Data, grid.Vertical.Count
        fun x ->
            let sums = Array.zeroCreate<float> z.Count
            let struct (left, right, across) = grid.X.Bracket x
            for k in 0 .. rows.Length - 1 do
                let struct (top, bottom, down) = rows[k]
                let inline along (column: int) =
                    (1.0 - down) * float speeds[column * height + top] + down * float speeds[column * height + bottom]
                sums[k >>> 2] <- sums[k >>> 2] + 0.25 / ((1.0 - across) * along left + across * along right)
            sums
