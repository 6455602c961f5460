namespace Seismic.Core.Wavefronts

open System.Numerics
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
        let rows, lanes = Array.map grid.Vertical.Bracket (depths z), Vector<float>.Count
        let length, known = (z.Count + lanes - 1) / lanes * lanes, Array.zeroCreate<float[]> grid.X.Count
        // A column of the grid at the first depth of every cell, then at the second, and so on. Two threads that
        // both find it missing write the same values.
        let resampled (column: int) =
            if isNull known[column] then
                let speeds = Array.create (4 * length) 1.0
                for k in 0 .. rows.Length - 1 do
                    let struct (top, bottom, down) = rows[k]
                    speeds[(k &&& 3) * length + (k >>> 2)] <-
                        (1.0 - down) * float grid[top, column] + down * float grid[bottom, column]
                known[column] <- speeds
            known[column]
        fun x ->
            let struct (left, right, across) = grid.X.Bracket x
            let onLeft, onRight, sums = resampled left, resampled right, Array.zeroCreate<float> length
            for run in 0 .. length / lanes - 1 do
                let inline at (k: int) =
                    let i = k * length + run * lanes
                    Vector<float> 0.25
                    / ((1.0 - across) * Vector<float>(onLeft, i) + across * Vector<float>(onRight, i))
                (at 0 + at 1 + at 2 + at 3).CopyTo(sums, run * lanes)
            sums[.. z.Count - 1]
