namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Smoothing along the layers, as far as the picks agree on their dip. Diffractions and noise have every dip, and
/// smoothing along each of those would level the model in depth too.
[<RequireQualifiedAccess>]
module internal StructureSmoothing =
    /// The derivative of ln v along the mean dip, at four places in each cell. Where all picks have one dip, it costs what
    /// `Regularisers.AlongDip` does. Dips are averaged as doubled angles, over the cell's worth of points around a place,
    /// and the length of that mean is their agreement.
    let along (weight: float) : IRegulariser =
        let rows (context: RegularisationContext) =
            let halved (knots: Axis) =
                Axis(knots.Quantity, knots.First + 0.25 * knots.Step, 0.5 * knots.Step, 2 * (knots.Count - 1))
            let z, x = halved context.Model.Knots[0], halved context.Model.Knots[1]
            let used = context.Points |> Seq.filter (fun point -> point.Status = PickStatus.Used) |> Seq.toArray
            let sums = Array2D.create z.Count x.Count (Vector3D())
            for point in used do
                let j, i, turn = z.Nearest(float point.Z), x.Nearest(float point.X), 2.0 * Units.radians point.Dip
                sums[j, i] <- sums[j, i] + point.Weight * Vector3D(cos turn, sin turn, 1.0)
            let share, builder = z.Step * x.Step * float sums.Length / float used.Length, RowBuilder context.Model
            let around (j: int) (i: int) =
                let mutable sum = Vector3D()
                for down in max 0 (j - 1) .. min (z.Count - 1) (j + 1) do
                    for along in max 0 (i - 1) .. min (x.Count - 1) (i + 1) do
                        sum <- sum + sums[down, along]
                sum
            seq {
                for i in 0 .. x.Count - 1 do
                    for j in 0 .. z.Count - 1 do
                        if sums[j, i].Z > 0.0 then
                            let near = around j i
                            let dip, agreement = 0.5 * atan2 near.Y near.X, Double.Hypot(near.X, near.Y) / near.Z
                            let size = sqrt (share * sums[j, i].Z) * pown agreement 4
                            builder.Add(
                                x[i],
                                z[j],
                                { Unchecked.defaultof<PlaneSample> with X = size * cos dip; Z = size * sin dip }
                            )
                            builder.Take()
            }
        Regularisers.OfRows(weight, rows)
