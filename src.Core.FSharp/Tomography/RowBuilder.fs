namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Builds a row of derivatives with respect to a model's coefficients. Each thread needs its own.
[<Sealed>]
type internal RowBuilder(spline: Spline) =
    let dense = Array.zeroCreate<float> spline.Data.Length
    let touched = Array.zeroCreate<bool> spline.Data.Length
    let columns = ResizeArray<int>()
    let z, x, degree, rows = spline.Knots[0], spline.Knots[1], spline.Degree, spline.Shape[0]

    /// Adds a combination of δw and its derivatives at a point, whose weights are the fields of `weights`.
    member _.Add(atX: float, atZ: float, weights: PlaneSample) : unit =
        let inX, inZ = Math.Clamp(atX, x.First, x.Last), Math.Clamp(atZ, z.First - z.Step, z.Last)
        let across, below = (if inX = atX then 1.0 else 0.0), (if inZ = atZ then 1.0 else 0.0)
        let down, along = SplineBasis(z, degree, inZ), SplineBasis(x, degree, inX)
        for k in 0..degree do
            let value = weights.F * along.Value[k] + across * (weights.X * along.Slope[k] + weights.XX * along.Bend[k])
            let slope = below * (weights.Z * along.Value[k] + across * weights.XZ * along.Slope[k])
            let bend = below * weights.ZZ * along.Value[k]
            let first = (along.First + k) * rows + down.First
            let inline add (j: int) (a: float) (b: float) (c: float) =
                dense[first + j] <- dense[first + j] + value * a + slope * b + bend * c
                if not touched[first + j] then
                    touched[first + j] <- true
                    columns.Add(first + j)
            add 0 down.Value.A down.Slope.A down.Bend.A
            add 1 down.Value.B down.Slope.B down.Bend.B
            add 2 down.Value.C down.Slope.C down.Bend.C
            add 3 down.Value.D down.Slope.D down.Bend.D
            if degree = 4 then add 4 down.Value.E down.Slope.E down.Bend.E

    /// The row so far, which starts a new one.
    member _.Take() : SparseRow =
        let row = { Columns = columns.ToArray(); Values = Array.zeroCreate columns.Count }
        for k in 0 .. row.Columns.Length - 1 do
            row.Values[k] <- dense[row.Columns[k]]
            dense[row.Columns[k]] <- 0.0
            touched[row.Columns[k]] <- false
        columns.Clear()
        row
