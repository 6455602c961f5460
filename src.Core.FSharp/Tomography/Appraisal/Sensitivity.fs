namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// A tomography's last step as linear operators. They act on changes of the spline coefficients of ln v, which
/// `Result.Model.Spline` holds. Each pick's own unknowns have been eliminated.
[<Sealed>]
type Sensitivity internal (result: TomographyResult, fit: Fit, given: int[]) =
    /// The posterior is applied to this relative precision, in at most so many steps.
    static let precision, mostSteps = 1e-8, 2000

    let model, context = fit.Model.Spline, Placing.context fit
    let size, floor = fit.Model.Size, Posterior.ignorance ** -2.0

    let rows =
        let all = Array.create result.Points.Length { Columns = [||]; Values = [||] }
        fit.Rows.Rows(Array.init given.Length id)
        |> Array.iteri (fun k row ->
            let weight = fit.Loss.Weight fit.Placed[k].Residual
            if weight > 0.0 then
                all[given[k]] <- { row with Values = Vectors.scale (sqrt weight / fit.Loss.Scale) row.Values })
        all

    let jacobian: ILinearOperator = SparseMatrix(Job 1, size, rows)

    let penalties =
        LinearOperator.stack [
            for regulariser in fit.Problem.Regularisers do
                (regulariser.Linearise context).Operator
            LinearOperator.diagonal (Array.create size (sqrt floor))
        ]

    let normal (operator: ILinearOperator) = LinearOperator.symmetric size (operator.Forward >> operator.Adjoint)

    /// The exact inverse, unless some penalty is not made of sparse rows.
    let factor =
        lazy
            (Array.append rows (Array.map fst (Posterior.wishes fit.Problem.Regularisers context))
             |> NormalOperator.banded floor size
             |> Banded.factorise)

    let posterior =
        let whole = normal (LinearOperator.stack [ jacobian; penalties ])
        LinearOperator.symmetric size (fun vector ->
            let states =
                Solvers.conjugateGradients whole (LinearOperator.symmetric size (Banded.solve factor.Value)) vector
            match Solvers.run precision mostSteps states with
            | last, SolverStop.Converged -> last.Solution
            | _, stop ->
                Require.fail $"The posterior could not be applied ({stop}). Check each regulariser with the dot test.")

    /// The inversion.
    member _.Result: TomographyResult = result

    /// J: the change of each pick's residual, in the order of the picks, over its robust standard deviation. An outlier's row is
    /// weighted down, and that of a pick which was not fitted is zero.
    member _.Jacobian: ILinearOperator = jacobian

    /// R: the rows of every regulariser, and last a prior of 0.3 on each coefficient.
    member _.Penalties: ILinearOperator = penalties

    /// The covariance (JᵀJ + RᵀR)⁻¹. It takes the picks' errors for independent, so real errors are larger.
    member _.Posterior: ILinearOperator = posterior

    /// (JᵀJ + RᵀR)⁻¹ JᵀJ: what the inversion would recover of a small change of the earth.
    member _.Resolution: ILinearOperator = LinearOperator.after (normal jacobian) posterior

    /// From coefficients to ln v on a grid, with depth varying fastest. Beyond the knots, the edges continue.
    member _.Sampling(z: Axis, x: Axis) : ILinearOperator =
        z.Expect(Quantity.Depth, "vertical axis of the model")
        x.Expect(Quantity.Distance, "horizontal axis of the model")
        let along (axis: int) (samples: Axis) =
            let knots = model.Knots[axis]
            let taps (at: float) =
                let basis = SplineBasis(knots, model.Degree, System.Math.Clamp(at, knots.First, knots.Last))
                Seq.init (model.Degree + 1) (fun k -> basis.First + k, basis.Value[k])
            Regridding.ofTaps model.Shape[axis] (Seq.map taps (samples.Coordinates()))
        Regridding.section (along 0 z) (along 1 x)
