namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// A set of picks and what is fixed while they are inverted.
type internal Problem = {
    Picks: Observation[]
    Conditions: LogModel -> IConditions
    /// That of the conditions' rays, if they have an η.
    Anisotropy: Anisotropy option
    Regularisers: IRegulariser list
    /// The depth that the picks reach.
    Length: float
    /// Cauchy's weight halves at this many standard deviations.
    Tolerance: float
    /// As in `Loss`.
    Worth: float
    /// The picks' errors are taken to be at least so many times those stated, however well they are fitted.
    LeastScale: float
}

/// One pick in one model.
[<Struct>]
type internal Placed = {
    /// Its own unknowns, for the next time that it is traced.
    Guess: Guess
    Condition: Condition
    /// The gap that the observed data would leave, over its standard error; NaN if the rays cannot be traced.
    Residual: float
    /// That standard error.
    Error: float
    /// ∂Residual/∂w for the same change everywhere, if rows were asked for.
    ByLevel: float
}

/// A model with every pick of a problem placed in it.
type internal Fit = {
    Problem: Problem
    Model: LogModel
    Placed: Placed[]
    /// ∂Residual/∂coefficients of each pick.
    Rows: DividedRows
    Loss: Loss
} with

    member fit.Residuals: float[] = fit.Placed |> Array.map _.Residual

/// A penalty that holds only in isotropic rock.
type internal IIsotropic =
    inherit IRegulariser

/// A regulariser whose weights are learnt from the picks.
type internal ILearning =
    inherit IRegulariser

    /// A fit's problem, with this regulariser replaced by what the fit calls for. Collective.
    abstract Learn: job: Job * fit: Fit -> Problem

/// Picks as the data of `GaussNewton`, for a model of ln v.
///
/// Each pick has one more datum than it has unknowns of its own. Eliminating those unknowns from the joint system
/// leaves one residual per pick, weighted by the error that its data propagate to it. The unknowns are then updated
/// with the model, so the iterations converge to the solution of the joint problem.
[<RequireQualifiedAccess>]
module internal Placing =
    /// A ray has about two steps to a cell, in pairs for Simpson's rule. With fewer pairs than this its bending is lost.
    let private fewestPairs = 4

    /// Only a wild time asks for more.
    let private mostPairs = 200

    let private times (a: Vector3D) (b: Vector3D) = Vector3D(a.X * b.X, a.Y * b.Y, a.Z * b.Z)

    /// A row without the unknowns of the bodies.
    let ofField (model: LogModel) (row: SparseRow) : SparseRow =
        match row.Columns |> Array.tryFindIndexBack (fun column -> column < model.Size) with
        | _ when model.Bodies.Length = 0 -> row
        | Some last -> { Columns = row.Columns[..last]; Values = row.Values[..last] }
        | None -> { Columns = [||]; Values = [||] }

    /// The steps of each of a pick's rays.
    let stepsOf (problem: Problem) (model: LogModel) : Observation -> int =
        let cell = min model.Z.Step model.X.Step
        let usual = model.Velocity (0.5 * problem.Length) (0.5 * (model.X.First + model.X.Last))
        fun pick -> 2 * Math.Clamp(int (0.5 * pick.Time * usual / cell), fewestPairs, mostPairs)

    /// Places some picks, each from its attempt's guess or else from its own data. With a builder, it also writes each
    /// one's row.
    let private placeSome
        (model: LogModel)
        (evaluator: Evaluator)
        (builder: RowBuilder option)
        (rows: SparseRow[])
        (attempts: Attempt[])
        : Placed[] =
        let lost (attempt: Attempt) = {
            Unchecked.defaultof<Placed> with
                Guess = Guess.Of attempt.Pick
                Residual = nan
                Error = nan
        }
        let placed = Array.map lost attempts
        let keep ({ Index = i; Pick = pick; Guess = guess }: Attempt) (condition: Condition) (traced: IConditions) =
            let ofData = (times pick.Errors condition.ByData).Length
            if ofData > 0.0 then
                let error = Double.Hypot(ofData, sqrt 2.0 * pick.PlaceError * condition.ByPlace)
                for own in Option.toList builder do
                    traced.Differentiate own
                    let row = own.Take()
                    rows[i] <- { row with Values = Vectors.scale (1.0 / error) row.Values }
                placed[i] <- {
                    Guess = { guess with Split = condition.BestSplit }
                    Condition = condition
                    Residual = (condition.Gap + condition.ByData.Dot(pick.Data - guess.Adjusted)) / error
                    Error = error
                    ByLevel = Array.sum (ofField model rows[i]).Values
                }
        evaluator.Each(attempts, keep)
        let again = attempts |> Array.filter (fun attempt -> Double.IsNaN placed[attempt.Index].Residual)
        evaluator.Each(again |> Array.map (fun attempt -> { attempt with Guess = Guess.Of attempt.Pick }), keep)
        placed

    /// Places every pick, starting from its guess. The rows are empty unless they are asked for. Collective.
    let place (job: Job) (problem: Problem) (model: LogModel) (withRows: bool) (guesses: Guess[]) : Fit =
        let steps = stepsOf problem model
        let attempt (first: int) (i: int) =
            let pick = problem.Picks[first + i]
            { Index = i; Pick = pick; Guess = guesses[first + i]; Steps = steps pick }
        let parts = DividedRows.PartsOf(job, guesses.Length)
        let own = Array.zeroCreate parts.Length
        let packed = Array.zeroCreate parts.Length
        job.Silent.ForWith(
            parts.Length,
            (fun () ->
                Evaluator(problem.Conditions model),
                (if withRows then Some(RowBuilder(model.Spline, model.Unknowns)) else None)),
            fun (evaluator, builder) k ->
                let first = parts[k] * DividedRows.PartSize
                let rows =
                    Array.create (min DividedRows.PartSize (guesses.Length - first)) { Columns = [||]; Values = [||] }
                own[k] <- Array.init rows.Length (attempt first) |> placeSome model evaluator builder rows
                packed[k] <- PackedRows rows
        )
        let placed = Array.concat (job.Joined own)
        {
            Problem = problem
            Model = model
            Placed = placed
            Rows = DividedRows(job, placed.Length, model.Unknowns, packed)
            Loss = {
                Loss.Of(problem.Tolerance, placed |> Array.map _.Residual).AtLeast problem.LeastScale with
                    Worth = problem.Worth
            }
        }

    /// Each pick's own unknowns after a change of the model, which adds these to the residuals. Its data take the
    /// smallest change, in standard errors, that cancels its residual. A wrong pick moves only as far as it has weight.
    let private adjust (fit: Fit) (changes: float[]) : Guess[] =
        (fit.Problem.Picks, fit.Placed, changes)
        |||> Array.map3 (fun pick placed change ->
            let residual = placed.Residual + change
            let share = min 1.0 (2.0 * fit.Loss.Weight residual)
            let correction = (-residual / placed.Error) * times (times pick.Errors pick.Errors) placed.Condition.ByData
            {
                placed.Guess with
                    Adjusted = if share > 0.0 then pick.Data + share * correction else pick.Data
            })

    /// Localisation: finds each pick's scattering point and rays in a model that stays fixed.
    let localiseWith (rows: bool) (job: Job) (problem: Problem) (model: LogModel) : Fit =
        let first = place job problem model false (Array.map Guess.Of problem.Picks)
        place job problem model rows (adjust first (Array.zeroCreate problem.Picks.Length))

    /// The same, with the rows that a step needs.
    let localise (job: Job) (problem: Problem) (model: LogModel) : Fit = localiseWith true job problem model

    let points (fit: Fit) : ScatteringPoint[] =
        fit.Placed
        |> Array.map (fun placed ->
            let weight = fit.Loss.Weight placed.Residual
            let known = if Double.IsNaN placed.Residual then nan else 1.0
            {
                X = known * placed.Condition.X * 1.0<m>
                Z = known * placed.Condition.Z * 1.0<m>
                Dip = known * Units.degrees placed.Condition.Dip
                Residual = placed.Residual / fit.Loss.Scale
                Weight = weight
                Status =
                    if Double.IsNaN known then PickStatus.Lost
                    elif weight < Loss.LeastWeight then PickStatus.Outlier
                    else PickStatus.Used
            })

    /// The row and the residual of each pick that has any weight, over its standard deviation. The bodies count as known. Collective.
    let weighted (fit: Fit) : (SparseRow * float)[] =
        let used =
            [| 0 .. fit.Placed.Length - 1 |] |> Array.filter (fun i -> fit.Loss.Weight fit.Placed[i].Residual > 0.0)
        (used, fit.Rows.Rows used |> Array.map (ofField fit.Model))
        ||> Array.map2 (fun i row ->
            let residual = fit.Placed[i].Residual
            let root = sqrt (fit.Loss.Precision residual)
            { row with Values = Vectors.scale root row.Values }, root * residual)

    /// What the regularisers are told of a fit.
    let context (fit: Fit) : RegularisationContext = {
        Model = fit.Model.Spline
        Points = ImmutableArray.CreateRange(points fit)
        Length = fit.Problem.Length * 1.0<m>
    }

    /// An operator of the spline's coefficients, as one of all the unknowns.
    let private widened (unknowns: int) (operator: ILinearOperator) : ILinearOperator =
        match operator with
        | _ when operator.ModelSize = unknowns -> operator
        | :? SparseMatrix as matrix -> SparseMatrix(Job 1, unknowns, matrix.Rows)
        | _ ->
            LinearOperator.create
                unknowns
                operator.DataSize
                (Array.take operator.ModelSize >> operator.Forward)
                (fun data -> Array.append (operator.Adjoint data) (Array.zeroCreate (unknowns - operator.ModelSize)))

    let private penalties (fit: Fit) : Penalty list =
        let present = context fit
        fit.Problem.Regularisers
        |> List.mapi (fun index regulariser ->
            let penalty = regulariser.Linearise present
            let name = $"The operator of regulariser {index + 1}"
            Require.that
                (penalty.Operator.ModelSize = fit.Model.Size)
                ($"{name} takes {penalty.Operator.ModelSize} coefficients, but the model has {fit.Model.Size}. "
                 + "Size it from the context's model, which changes with each grid.")
            Require.that
                (penalty.Operator.DataSize = penalty.Residual.Length)
                $"{name} has {penalty.Operator.DataSize} rows, but its residual has {penalty.Residual.Length}."
            { penalty with Operator = widened fit.Model.Unknowns penalty.Operator })

    let equations (job: Job) : Equations<Fit> = {
        Linearise = fun fit -> { Residuals = fit.Residuals; Jacobian = fit.Rows; Loss = fit.Loss }
        Penalties = fun fit -> penalties fit @ Anchors.penalties fit.Model
        Move =
            fun fit change -> place job fit.Problem (fit.Model.Moved change) true (adjust fit (fit.Rows.Times change))
    }
