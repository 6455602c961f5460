namespace Seismic.Core.Tomography

open System
open System.Runtime.Intrinsics
open Seismic.Core
open Seismic.Core.Numerics

/// Builds the row of a sum of w over some points of a volume, one row after another. Each thread needs its own.
[<Sealed>]
type internal VolumeRows(model: LogVolume) =
    let z, y, x = model.Z, model.Y, model.X
    let height, across = model.Spline.Shape[0], model.Spline.Shape[1]
    let sums = Array.zeroCreate<float> model.Size

    /// The columns of coefficients that have been touched, and whether each has.
    let touched, isTouched = ResizeArray<int>(), Array.zeroCreate<bool>(model.Size / height)

    /// Adds `weight` times w at a point.
    member _.Add(point: Vector3D, weight: float) : unit =
        let down = CubicBasis(z, Math.Clamp(point.Z, z.First, z.Last))
        let sideways = CubicBasis(y, Math.Clamp(point.Y, y.First, y.Last))
        let along = CubicBasis(x, Math.Clamp(point.X, x.First, x.Last))
        for i in 0..3 do
            let taps = down.Value * (weight * along.Value.GetElement i)
            for j in 0..3 do
                let column = (along.First + i) * across + sideways.First + j
                let at = column * height + down.First
                (Vector256.Create(sums, at) + taps * sideways.Value.GetElement j).CopyTo(sums, at)
                if not isTouched[column] then
                    isTouched[column] <- true
                    touched.Add column

    /// The row so far, by increasing column. The next starts empty.
    member _.Take() : SparseRow =
        let columns, values = ResizeArray<int>(), ResizeArray<float>()
        touched.Sort()
        for column in touched do
            isTouched[column] <- false
            for at in column * height .. (column + 1) * height - 1 do
                if sums[at] <> 0.0 then
                    columns.Add at
                    values.Add sums[at]
                    sums[at] <- 0.0
        touched.Clear()
        { Columns = columns.ToArray(); Values = values.ToArray() }
