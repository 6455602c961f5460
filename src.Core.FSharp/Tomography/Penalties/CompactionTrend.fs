namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// Where the offsets are shorter than the depth, moveout says little, and many of the picks are multiples. There the
/// velocity is drawn to go on rising as it does in the rock above.
[<RequireQualifiedAccess>]
module internal CompactionTrend =
    /// Down to this share of the longest offset, rays open to 40° from the vertical, and moveout resolves the rock.
    let private resolvedInOffsets = 0.6

    /// Closing the pores of buried sediment about doubles its velocity, and there compaction ends.
    let private mostGain = 2.0

    /// A penalty on ∂ ln v/∂z less that of the line v₀ + g b through the points that are resolved, and the rock
    /// halfway up to its top, since they may all lie on one reflector. b is the depth below that top. The penalty comes in below
    /// those points, and has its whole weight where b exceeds the longest offset.
    let below (earth: Earth) (farOffset: float<m>) (weight: float) : IRegulariser = {
        new IRegulariser with
            member _.Linearise context =
                let model = context.Model
                let z, x = model.Knots[0], model.Knots[1]
                let field = LogModel model
                let resolved = resolvedInOffsets * float farOffset
                let burial (depth: float) (at: float) = depth - Earth.top earth at
                let known = [|
                    for point in context.Points do
                        let buried =
                            if point.Status = PickStatus.Used then burial (float point.Z) (float point.X) else nan
                        if buried < resolved then
                            for above in [ 0.0; 0.5 * buried ] do
                                buried - above, field.Velocity (float point.Z - above) (float point.X)
                |]
                // With nothing known the trend is level, at whatever velocity.
                let surface, gradient = if known.Length = 0 then 1.0, 0.0 else Statistics.line known
                let line (buried: float) = surface + max 0.0 gradient * max resolved buried
                let trend (buried: float) = log (min (mostGain * line resolved) (line buried))
                let lead = Regularisers.Lead model
                let rows, residual =
                    Array.unzip [|
                        for i in 0 .. model.Shape[1] - 1 do
                            for j in 0 .. model.Shape[0] - 2 do
                                let upper = burial (z[j] - lead * z.Step) (x[i] - lead * x.Step)
                                let lower = upper + z.Step
                                let size =
                                    weight * Taper.between resolved (float farOffset) lower * sqrt (x.Step / z.Step)
                                let at = i * model.Shape[0] + j
                                { Columns = [| at; at + 1 |]; Values = [| -size; size |] },
                                size * (model.Data[at + 1] - model.Data[at] - trend lower + trend upper)
                    |]
                { Operator = SparseMatrix(Job 1, model.Data.Length, rows); Residual = residual }
    }
