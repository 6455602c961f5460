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

    /// A penalty on ∂ ln v/∂z less that of the line v₀ + g b through the `known` (b, v) above a depth, where b is the depth below
    /// the top of the rock. `top` gives that for a column of coefficients. The penalty comes in below those points, and has its
    /// whole weight where b exceeds the longest offset.
    let through
        (known: RegularisationContext -> float -> (float * float)[])
        (top: Spline -> int -> float)
        (farOffset: float<m>)
        (weight: float)
        : IRegulariser = {
        new IRegulariser with
            member _.Linearise context =
                let model, resolved = context.Model, resolvedInOffsets * float farOffset
                let z, height, lead = model.Knots[0], model.Shape[0], Regularisers.Lead model
                // With nothing known the trend is level, at whatever velocity.
                let surface, gradient =
                    match known context resolved with
                    | [||] -> 1.0, 0.0
                    | points -> Statistics.line points
                let line (buried: float) = surface + max 0.0 gradient * max resolved buried
                let trend (buried: float) = log (min (mostGain * line resolved) (line buried))
                let rows, residual =
                    Array.unzip [|
                        for i in 0 .. model.Data.Length / height - 1 do
                            for j in 0 .. height - 2 do
                                let upper = z[j] - lead * z.Step - top model i
                                let lower = upper + z.Step
                                let size =
                                    weight
                                    * Taper.between resolved (float farOffset) lower
                                    * Regularisers.OfSteps context
                                let at = i * height + j
                                { Columns = [| at; at + 1 |]; Values = [| -size; size |] },
                                size * (model.Data[at + 1] - model.Data[at] - trend lower + trend upper)
                    |]
                { Operator = SparseMatrix(Job 1, model.Data.Length, rows); Residual = residual }
    }

    /// The same on a line, through its points and the rock halfway up to its top, since they may all lie on one reflector.
    let below (earth: Earth) (farOffset: float<m>) (weight: float) : IRegulariser =
        let known (context: RegularisationContext) (resolved: float) =
            let field = LogModel context.Model
            [|
                for point in context.Points do
                    let depth, at = float point.Z, float point.X
                    let buried = if point.Status = PickStatus.Used then depth - Earth.top earth at else nan
                    if buried < resolved then
                        for above in [ 0.0; 0.5 * buried ] do
                            buried - above, field.Velocity (depth - above) at
            |]
        let top (model: Spline) (column: int) =
            Earth.top earth (model.Knots[1][column] - Regularisers.Lead model * model.Knots[1].Step)
        through known top farOffset weight
