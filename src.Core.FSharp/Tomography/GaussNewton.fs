namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// A set of picks and what is fixed while they are inverted.
type internal Problem = {
    Picks: Observation[]
    Conditions: LogModel -> IConditions
    Regularisers: IRegulariser list
    /// The depth that the picks reach.
    Length: float
}

/// One pick in one model. Its own unknowns are held as adjusted data: those of the nearest pick that the model
/// explains.
[<Struct>]
type internal Placed = {
    Adjusted: Vector3D
    Condition: Condition
    /// The gap that the observed data would leave, over its standard error; NaN if the rays cannot be traced.
    Residual: float
    /// That standard error.
    Error: float
    /// ∂Residual/∂coefficients, if it was asked for.
    Row: SparseRow
}

/// A model with every pick placed in it.
type internal Fit = {
    Model: LogModel
    Placed: Placed[]
    /// The robust standard deviation of the residuals.
    Scale: float
}

/// The Gauss–Newton engine of both tomographies.
///
/// Each pick has one more datum than it has unknowns of its own. Eliminating those unknowns from the joint system
/// leaves one residual per pick, weighted by the error that its data propagate to it. The unknowns are then updated
/// with the model, so the iterations converge to the solution of the joint problem.
[<RequireQualifiedAccess>]
module internal GaussNewton =
    /// Cauchy's weight halves at this many standard deviations, which keeps 95% of the efficiency for normal errors.
    let private cauchy = 2.385

    /// Errors are never taken to be below this share of those stated, or exact picks would switch the regularisers off.
    let private leastScale = 0.2

    let private times (a: Vector3D) (b: Vector3D) = Vector3D(a.X * b.X, a.Y * b.Y, a.Z * b.Z)

    let weight (scale: float) (residual: float) : float =
        if Double.IsNaN residual then 0.0 else 1.0 / (1.0 + pown (residual / (cauchy * scale)) 2)

    /// What the weights minimise. A pick that is lost costs as much as one that is far off, so losing picks does not
    /// pay.
    let cost (scale: float) (placed: Placed[]) : float =
        placed |> Array.sumBy (fun pick -> -cauchy * cauchy * log (max 1e-3 (weight scale pick.Residual)))

    /// The smallest change of a pick's data, in standard errors, that cancels a residual.
    let correction (pick: Observation) (placed: Placed) (residual: float) : Vector3D =
        (-residual / placed.Error) * times (times pick.Errors pick.Errors) placed.Condition.ByData

    /// Places every pick, starting from its (adjusted data, split). If those cannot be traced, its own data are tried.
    let place
        (job: Job)
        (problem: Problem)
        (model: LogModel)
        (withRows: bool)
        (starts: (Vector3D * float)[])
        : Placed[] =
        let placed, cell = Array.zeroCreate problem.Picks.Length, min model.Z.Step model.X.Step
        let fastest = exp (model.At(0.5 * (model.X.First + model.X.Last), 0.5 * problem.Length)).F
        let batch = 64
        job.Silent.ForWith(
            (placed.Length + batch - 1) / batch,
            (fun () -> problem.Conditions model, RowBuilder model.Spline),
            fun (conditions, builder) part ->
                for i in part * batch .. min placed.Length (part * batch + batch) - 1 do
                    let pick, (adjusted, split) = problem.Picks[i], starts[i]
                    // About two steps to a cell, and an even number for Simpson's rule.
                    let steps = 2 * Math.Clamp(int (0.5 * pick.Time * fastest / cell), 4, 200)
                    let attempt (data: Vector3D) (guess: float) =
                        conditions.Evaluate(pick, data, guess, steps) |> ValueOption.map (fun found -> data, found)
                    placed[i] <-
                        match attempt adjusted split |> ValueOption.orElseWith (fun () -> attempt pick.Data 0.5) with
                        | ValueSome(data, condition) when (times pick.Errors condition.ByData).Length > 0.0 ->
                            let ofPlaces = sqrt 2.0 * pick.PlaceError * condition.ByPlace
                            let error = Double.Hypot((times pick.Errors condition.ByData).Length, ofPlaces)
                            if withRows then conditions.Differentiate builder
                            let row = builder.Take()
                            {
                                Adjusted = data
                                Condition = condition
                                Residual = (condition.Gap + condition.ByData.Dot(pick.Data - data)) / error
                                Error = error
                                Row = { row with Values = Vectors.scale (1.0 / error) row.Values }
                            }
                        | _ -> {
                            Adjusted = pick.Data
                            Condition = { Unchecked.defaultof<Condition> with Split = 0.5 }
                            Residual = nan
                            Error = nan
                            Row = builder.Take()
                          }
        )
        placed

    let private fitOf (model: LogModel) (placed: Placed[]) : Fit =
        let sizes = placed |> Array.map (fun pick -> abs pick.Residual) |> Array.filter Double.IsFinite
        {
            Model = model
            Placed = placed
            Scale = if sizes.Length = 0 then nan else max leastScale (1.4826 * Statistics.median sizes)
        }

    /// Each pick's own unknowns after a change of the model. A wrong pick is adjusted only as far as it has weight.
    let private adjust (problem: Problem) (fit: Fit) (change: float[] option) : (Vector3D * float)[] =
        (problem.Picks, fit.Placed)
        ||> Array.map2 (fun pick placed ->
            let residual =
                placed.Residual + (change |> Option.fold (fun _ delta -> SparseMatrix.Dot(placed.Row, delta)) 0.0)
            let share = min 1.0 (2.0 * weight fit.Scale residual)
            (if share > 0.0 then pick.Data + share * correction pick placed residual else pick.Data),
            placed.Condition.Split)

    /// Localisation: finds each pick's scattering point and rays in a model that stays fixed.
    let localiseWith (rows: bool) (job: Job) (problem: Problem) (model: LogModel) : Fit =
        let first =
            fitOf model (place job problem model false (problem.Picks |> Array.map (fun pick -> pick.Data, 0.5)))
        fitOf model (place job problem model rows (adjust problem first None))

    /// The same, with the rows that a step needs.
    let localise (job: Job) (problem: Problem) (model: LogModel) : Fit = localiseWith true job problem model

    let points (fit: Fit) : ScatteringPoint[] =
        fit.Placed
        |> Array.map (fun placed ->
            let share, known = weight fit.Scale placed.Residual, (if Double.IsNaN placed.Residual then nan else 1.0)
            {
                X = known * placed.Condition.X * 1.0<m>
                Z = known * placed.Condition.Z * 1.0<m>
                Dip = known * Units.degrees placed.Condition.Dip
                Residual = placed.Residual / fit.Scale
                Weight = share
                Status =
                    if Double.IsNaN known then PickStatus.Lost
                    elif share < 0.1 then PickStatus.Outlier
                    else PickStatus.Used
            })

    /// The least-squares update, by LSQR with the columns scaled to one size.
    let private update (job: Job) (fit: Fit) (penalties: Penalty list) : float[] =
        let live = fit.Placed |> Array.filter (fun placed -> Double.IsFinite placed.Residual)
        let roots = live |> Array.map (fun placed -> sqrt (weight fit.Scale placed.Residual) / fit.Scale)
        let data =
            SparseMatrix(
                job,
                fit.Model.Size,
                (live, roots)
                ||> Array.map2 (fun placed root -> { placed.Row with Values = Vectors.scale root placed.Row.Values })
            )
        let energies =
            penalties
            |> List.fold
                (fun sum penalty -> Vectors.add sum 1.0 (LinearOperator.columnEnergies penalty.Operator))
                data.ColumnEnergies
        let floor = 1e-6 * Array.average energies
        let scales = energies |> Array.map (fun energy -> 1.0 / sqrt (energy + floor))
        let system =
            LinearOperator.stack ((data :> ILinearOperator) :: List.map _.Operator penalties)
            |> LinearOperator.after (LinearOperator.diagonal scales)
        let rightSide =
            Array.concat (
                Array.map2 (fun placed root -> root * placed.Residual) live roots
                :: [ for penalty in penalties -> penalty.Residual ]
            )
        let state, _ = Solvers.lsqr system (Vectors.scale -1.0 rightSide) |> Solvers.run 1e-3 150
        Array.map2 (*) scales state.Solution

    /// What the regularisers are told of a fit.
    let context (problem: Problem) (fit: Fit) : RegularisationContext = {
        Model = fit.Model.Spline
        Points = ImmutableArray.CreateRange(points fit)
        Length = problem.Length * 1.0<m>
    }

    /// The regularisers' penalties around a fit.
    let private penaltiesAt (problem: Problem) (fit: Fit) : Penalty list =
        let present = context problem fit
        problem.Regularisers
        |> List.mapi (fun index regulariser ->
            let penalty = regulariser.Linearise present
            let columns, rows = penalty.Operator.ModelSize, penalty.Operator.DataSize
            Require.that
                (columns = fit.Model.Size)
                $"The operator of regulariser {index + 1} takes {columns} coefficients, but the model has {fit.Model.Size}. Size it from the context's model, which changes with each grid."
            Require.that
                (rows = penalty.Residual.Length)
                $"The operator of regulariser {index + 1} has {rows} rows, but its residual has {penalty.Residual.Length}."
            penalty)

    /// One step, shortened until the objective falls. Gives the new fit and the relative fall, or nothing if no step
    /// helps.
    let step (job: Job) (problem: Problem) (fit: Fit) : (Fit * float) option =
        let penalties = penaltiesAt problem fit
        let full = update job fit penalties
        let objective (placed: Placed[]) (change: float[]) =
            cost fit.Scale placed
            + (penalties
               |> List.sumBy (fun penalty ->
                   Vectors.norm (Vectors.add penalty.Residual 1.0 (penalty.Operator.Forward change)) ** 2.0))
        let before = objective fit.Placed (Vectors.scale 0.0 full)
        let longest = min 1.0 (0.4 / (full |> Array.map abs |> Statistics.quantile 0.98))
        seq { for halving in 0..3 -> Vectors.scale (longest * pown 0.4 halving) full }
        |> Seq.filter (Array.forall Double.IsFinite)
        |> Seq.tryPick (fun change ->
            let model = fit.Model.WithCoefficients(Vectors.add fit.Model.Spline.Data 1.0 change)
            let placed = place job problem model true (adjust problem fit (Some change))
            let after = objective placed change
            if after < before then Some(fitOf model placed, 1.0 - after / before) else None)
