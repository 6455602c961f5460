namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// Where the offsets are shorter than the depth, moveout says little, and many of the picks are multiples. There the
/// velocity is drawn to go on rising as it does in the rock above.
[<RequireQualifiedAccess>]
module internal CompactionTrend =
    /// Compaction ends at about this velocity, m/s.
    let private solid = 5000.0

    /// A penalty on ∂ ln v/∂z less that of the line v₀ + g z through the points above 0.6 of the longest offset. It
    /// comes in from there, and has its whole weight below that offset.
    let below (farOffset: float<m>) (weight: float) : IRegulariser = {
        new IRegulariser with
            member _.Linearise context =
                let model, resolved = context.Model, 0.6 * float farOffset
                let z, height, field = model.Knots[0], model.Shape[0], LogModel model
                let known = [|
                    for point in context.Points do
                        if point.Status = PickStatus.Used && float point.Z < resolved then
                            float point.Z, exp (field.At(float point.X, float point.Z)).F
                |]
                let surface, gradient = if known.Length = 0 then solid, 0.0 else Statistics.line known
                let depth (j: int) = z[j] - Regularisers.Lead model * z.Step
                let trend (j: int) = log (min solid (surface + max 0.0 gradient * max resolved (depth j)))
                let rows, residual =
                    Array.unzip [|
                        for j in 0 .. height - 2 do
                            let size =
                                weight
                                * Taper.between resolved (float farOffset) (depth (j + 1))
                                * sqrt (model.Knots[1].Step / z.Step)
                            for at in j..height .. model.Data.Length - 1 do
                                { Columns = [| at; at + 1 |]; Values = [| -size; size |] },
                                size * (model.Data[at + 1] - model.Data[at] - trend (j + 1) + trend j)
                    |]
                { Operator = SparseMatrix(Job 1, model.Data.Length, rows); Residual = residual }
    }
