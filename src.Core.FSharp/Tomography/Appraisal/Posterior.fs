namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The standard errors of the times that all of a line's picks share, s.
type internal Timing = {
    /// That of time zero.
    Zero: float
    /// That of the statics of one station, at wavelengths too long for residual statics to see.
    Statics: float
} with

    static member Exact: Timing = { Zero = 0.0; Statics = 0.0 }

/// The change of a pick's data, given the delay of a station at each x and the slope of that.
type internal Delayed = (float -> float) -> (float -> float) -> Observation -> Vector3D

/// Random models that fit the picks as well as the one that was found, in the linearised problem. Each solves
///
///     (Jᵀ J + Rᵀ R) δw = Jᵀ (η − C τ) + Rᵀ ε
///
/// for the picks' rows J, the rows R of every penalty and of `ignorance`, and unit noise η and ε (Bardsley et al., 2014). So without τ they have the
/// covariance (JᵀJ + RᵀR)⁻¹. τ is a random error of time zero and of the statics, and C τ is what it does to the picks. Only
/// products with J and R are needed, though the preconditioner factorises the narrow band of the smoothing.
[<RequireQualifiedAccess>]
module internal Posterior =
    /// So many give a standard deviation to a seventh.
    let private draws = 24

    /// Picks are thinned to so many for each unknown, and those that are left count for the rest.
    let private picksPerUnknown = 1

    /// The equations are solved this well, or for so many steps.
    let private precision, private mostSteps = 1e-2, 100

    /// Statics err alike over this share of the depth that the picks reach, which is about a spread.
    let private staticsReach = 0.5

    /// The deviation of ln v where nothing else is known: two of them span the sediments.
    let ignorance = 0.3

    /// The regularisers' rows, each with its value. A penalty that is not made of sparse rows is left out.
    let wishes (regularisers: IRegulariser list) (context: RegularisationContext) : (SparseRow * float)[] = [|
        for regulariser in regularisers do
            let penalty = regulariser.Linearise context
            match penalty.Operator with
            | :? SparseMatrix as matrix -> yield! Array.zip matrix.Rows penalty.Residual
            | _ -> ()
    |]

    /// The inverse of the stencils among the penalties, with the diagonal of all the rest. It only speeds the solution up.
    let private preconditioner (model: Spline) (penalties: ILinearOperator list) (energies: float[]) : ILinearOperator =
        let isStencil (row: SparseRow) =
            row.Columns.Length > 0
            && Array.max row.Columns - Array.min row.Columns <= (model.Degree + 1) * model.Shape[0]
        let stencils = [|
            for penalty in penalties do
                match penalty with
                | :? SparseMatrix as matrix -> yield! Array.filter isStencil matrix.Rows
                | _ -> ()
        |]
        let band = NormalOperator.banded 0.0 energies.Length stencils
        for column in 0 .. energies.Length - 1 do
            band.Lower[column * (band.Width + 1)] <- max band.Lower[column * (band.Width + 1)] energies[column]
        LinearOperator.symmetric energies.Length (Banded.solve (Banded.factorise band))

    /// The models, which are computed when they are asked for. A pick counts for `worth`. Collective.
    let changes (timing: Timing) (delayed: Delayed) (worth: float) (fit: Fit) : Lazy<Perturbation[]> =
        let model, picks, size = fit.Model, fit.Problem.Picks, fit.Model.Size
        let used =
            [| 0 .. picks.Length - 1 |]
            |> Array.filter (fun i -> fit.Loss.Weight fit.Placed[i].Residual >= Loss.LeastWeight)
        let counts = Thinning.keeps (picksPerUnknown * size) (Array.map (Array.get picks) used)
        let kept = used |> Array.filter (fun i -> counts picks[i])
        let loss = { fit.Loss with Worth = worth * float used.Length / float kept.Length }
        let precisions = kept |> Array.map (fun i -> loss.Precision fit.Placed[i].Residual)
        let rows, placed =
            fit.Rows.Rows kept |> Array.map (Placing.ofField model), Array.map (Array.get fit.Placed) kept
        let context, regularisers = Placing.context fit, fit.Problem.Regularisers
        let nodes = Axis.Around(Quantity.Distance, model.X.First, model.X.Last, staticsReach * fit.Problem.Length)
        lazy
            (let penalties = [ for own in regularisers -> (own.Linearise context).Operator ]
             let parts = rows |> Array.chunkBySize DividedRows.PartSize |> Array.map PackedRows
             let jacobian = DividedRows(Job 1, rows.Length, size, parts)
             let normal =
                 NormalOperator.create size penalties
                 |> NormalOperator.add {
                     Apply = fun change -> Vectors.add (jacobian.Normal(precisions, change)) (ignorance ** -2.0) change
                     Energies = jacobian.Energies precisions |> Array.map ((+) (ignorance ** -2.0))
                 }
             let scaling = preconditioner model.Spline penalties normal.Energies
             let dealer = NoiseDealer(model.Spline.Shape, rows)
             let ofPicks = SparseMatrix(Job 1, size, rows)
             let draw (index: int) =
                 let random = NoiseDealer.Source index
                 let zero = 0.5 * timing.Zero * (random 1)[0]
                 let statics = Vectors.scale timing.Statics (dealer.AlongLine(random, nodes.Count))
                 let delay = Interpolation.linear (nodes.Coordinates()) (Array.map ((+) zero) statics)
                 let slope (x: float) = (delay (x + model.X.Step) - delay (x - model.X.Step)) / (2.0 * model.X.Step)
                 let pulls =
                     dealer.ToRows(random, ofPicks)
                     |> Array.mapi (fun k own ->
                         let late =
                             placed[k].Condition.ByData.Dot(delayed delay slope picks[kept[k]]) / placed[k].Error
                         sqrt precisions[k] * own - precisions[k] * late)
                 let state, _ =
                     (Vectors.add (jacobian.Adjoint pulls) (1.0 / ignorance) (dealer.ToModel random), penalties)
                     ||> List.fold (fun sum own -> Vectors.add sum 1.0 (own.Adjoint(dealer.ToRows(random, own))))
                     |> Solvers.conjugateGradients (LinearOperator.symmetric size normal.Apply) scaling
                     |> Solvers.run precision mostSteps
                 {
                     Change = (model.WithCoefficients state.Solution).Spline
                     Delays = Array.map delay (model.X.Coordinates())
                 }
             Array.init draws draw)
