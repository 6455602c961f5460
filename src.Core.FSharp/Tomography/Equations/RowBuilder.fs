namespace Seismic.Core.Tomography

open System
open System.Runtime.Intrinsics
open Seismic.Core
open Seismic.Core.Numerics

/// Builds a row of derivatives with respect to a model's coefficients, and to the further unknowns of its bodies. Each thread
/// needs its own.
[<Sealed>]
type internal RowBuilder(spline: Spline, unknowns: int) =
    let z, x, degree, rows = spline.Knots[0], spline.Knots[1], spline.Degree, spline.Shape[0]
    let dense = Array.zeroCreate<float> unknowns

    /// The highest and the lowest cell that has been met in each column of cells, and the first and last such column.
    let tops, bottoms = Array.create x.Count Int32.MaxValue, Array.create x.Count -1
    let mutable left, right = Int32.MaxValue, -1
    let columns, values = ResizeArray<int>(), ResizeArray<float>()

    let meet (down: int) (along: int) =
        tops[along] <- Math.Min(tops[along], down)
        bottoms[along] <- Math.Max(bottoms[along], down)
        left <- Math.Min(left, along)
        right <- Math.Max(right, along)

    let take (at: int) =
        if dense[at] <> 0.0 then
            columns.Add at
            values.Add dense[at]
            dense[at] <- 0.0

    new(spline: Spline) = RowBuilder(spline, spline.Data.Length)

    member private _.AddQuartic(atX: float, atZ: float, weights: inref<PlaneSample>) : unit =
        let down, along = SplineBasis(z, degree, atZ), SplineBasis(x, degree, atX)
        meet down.First along.First
        for k in 0..degree do
            let value = weights.F * along.Value[k] + weights.X * along.Slope[k] + weights.XX * along.Bend[k]
            let slope, bend = weights.Z * along.Value[k] + weights.XZ * along.Slope[k], weights.ZZ * along.Value[k]
            let first = (along.First + k) * rows + down.First
            let inline add (j: int) (a: float) (b: float) (c: float) =
                dense[first + j] <- dense[first + j] + value * a + slope * b + bend * c
            add 0 down.Value.A down.Slope.A down.Bend.A
            add 1 down.Value.B down.Slope.B down.Bend.B
            add 2 down.Value.C down.Slope.C down.Bend.C
            add 3 down.Value.D down.Slope.D down.Bend.D
            add 4 down.Value.E down.Slope.E down.Bend.E

    member private _.AddCubic(atX: float, atZ: float, weights: inref<PlaneSample>) : unit =
        let down, along = CubicBasis(z, atZ), CubicBasis(x, atX)
        meet down.First along.First
        let value = along.Value * weights.F + along.Slope * weights.X + along.Bend * weights.XX
        let slope, bend = along.Value * weights.Z + along.Slope * weights.XZ, along.Value * weights.ZZ
        let inline add (k: int) =
            let first = (along.First + k) * rows + down.First
            let change =
                down.Value * value.GetElement k + down.Slope * slope.GetElement k + down.Bend * bend.GetElement k
            (Vector256.Create(dense, first) + change).CopyTo(dense, first)
        add 0
        add 1
        add 2
        add 3

    /// Adds a combination of δw and its derivatives at a point, whose weights are the fields of `weights`.
    member this.Add(atX: float, atZ: float, weights: PlaneSample) : unit =
        let inX = Double.MinNative(Double.MaxNative(atX, x.First), x.Last)
        let inZ = Double.MinNative(Double.MaxNative(atZ, z.First - z.Step), z.Last)
        // Beyond the knots the edges continue, so nothing changes across them.
        let across, below = (if inX = atX then 1.0 else 0.0), (if inZ = atZ then 1.0 else 0.0)
        let held = {
            F = weights.F
            X = across * weights.X
            Z = below * weights.Z
            XX = across * weights.XX
            XZ = across * below * weights.XZ
            ZZ = below * weights.ZZ
        }
        if degree = 3 then this.AddCubic(inX, inZ, &held) else this.AddQuartic(inX, inZ, &held)

    /// Adds to the column of a further unknown, unless that is −1.
    member _.AddFurther(column: int, value: float) : unit = if column >= 0 then dense[column] <- dense[column] + value

    /// Adds a combination of the changes of a surface's depth and of its tilt, at an x.
    member this.AddSurface(model: LogModel, surface: int, atX: float, byDepth: float, byTilt: float) : unit =
        let contour = model.Surface surface
        let struct (first, value, slope) = contour.Basis atX
        let weights = (value * byDepth + slope * byTilt) * contour.Knots.Step
        for k in 0..3 do
            this.AddFurther(model.SurfaceColumn surface + first + k, weights.GetElement k)

    /// The row so far, by increasing column, which starts a new one.
    member _.Take() : SparseRow =
        columns.Clear()
        values.Clear()
        for along in left .. right + degree do
            let mutable top, bottom = rows, -1
            for cell in max left (along - degree) .. min right along do
                top <- Math.Min(top, tops[cell])
                bottom <- Math.Max(bottom, bottoms[cell])
            for at in along * rows + top .. along * rows + bottom + degree do
                take at
        for at in spline.Data.Length .. unknowns - 1 do
            take at
        for cell in left..right do
            tops[cell] <- Int32.MaxValue
            bottoms[cell] <- -1
        left <- Int32.MaxValue
        right <- -1
        { Columns = columns.ToArray(); Values = values.ToArray() }
