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
    /// Cauchy's weight halves at this many standard deviations.
    Tolerance: float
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
    /// ∂Residual/∂w for the same change everywhere, if rows were asked for.
    ByLevel: float
}

/// A model with every pick placed in it.
type internal Fit = {
    Model: LogModel
    Placed: Placed[]
    /// ∂Residual/∂coefficients of each pick.
    Rows: DividedRows
    /// The robust standard deviation of the residuals.
    Scale: float
    /// The residual at which a pick's weight halves.
    Halving: float
}

/// The Gauss–Newton engine of both tomographies.
///
/// Each pick has one more datum than it has unknowns of its own. Eliminating those unknowns from the joint system
/// leaves one residual per pick, weighted by the error that its data propagate to it. The unknowns are then updated
/// with the model, so the iterations converge to the solution of the joint problem.
[<RequireQualifiedAccess>]
module internal GaussNewton =
    /// The tolerance that keeps 95% of the efficiency for normal errors.
    let usualTolerance: float = 2.385

    /// Errors are never taken to be below this share of those stated, or exact picks would switch the regularisers off.
    let private leastScale = 0.2

    let private times (a: Vector3D) (b: Vector3D) = Vector3D(a.X * b.X, a.Y * b.Y, a.Z * b.Z)

    let weight (halving: float) (residual: float) : float =
        if Double.IsNaN residual then 0.0 else 1.0 / (1.0 + pown (residual / halving) 2)

    /// What the weights of a fit minimise. A pick that is lost costs as much as one that is far off, so losing picks does not
    /// pay.
    let cost (fit: Fit) (placed: Placed[]) : float =
        let tolerance = fit.Halving / fit.Scale
        placed |> Array.sumBy (fun pick -> -tolerance * tolerance * log (max 1e-3 (weight fit.Halving pick.Residual)))

    /// The smallest change of a pick's data, in standard errors, that cancels a residual.
    let correction (pick: Observation) (placed: Placed) (residual: float) : Vector3D =
        (-residual / placed.Error) * times (times pick.Errors pick.Errors) placed.Condition.ByData

    let private lost (pick: Observation) : Placed = {
        Adjusted = pick.Data
        Condition = { Unchecked.defaultof<Condition> with Split = 0.5 }
        Residual = nan
        Error = nan
        ByLevel = 0.0
    }

    /// Places some picks, each from the data and the split of its attempt or else from its own. With a builder, it also
    /// gives each one's row.
    let private placeSome
        (evaluator: Evaluator)
        (builder: RowBuilder option)
        (attempts: Attempt[])
        : Placed[] * SparseRow[] =
        let placed = attempts |> Array.map (fun attempt -> lost attempt.Pick)
        let rows = Array.create attempts.Length { Columns = [||]; Values = [||] }
        let keep ({ Index = i; Pick = pick; Data = data }: Attempt) (condition: Condition) (traced: IConditions) =
            let ofData = (times pick.Errors condition.ByData).Length
            if ofData > 0.0 then
                let error = Double.Hypot(ofData, sqrt 2.0 * pick.PlaceError * condition.ByPlace)
                for own in Option.toList builder do
                    traced.Differentiate own
                    let row = own.Take()
                    rows[i] <- { row with Values = Vectors.scale (1.0 / error) row.Values }
                placed[i] <- {
                    Adjusted = data
                    Condition = condition
                    Residual = (condition.Gap + condition.ByData.Dot(pick.Data - data)) / error
                    Error = error
                    ByLevel = Array.sum rows[i].Values
                }
        evaluator.Each(attempts, keep)
        let again = attempts |> Array.filter (fun attempt -> Double.IsNaN placed[attempt.Index].Residual)
        evaluator.Each(again |> Array.map (fun attempt -> { attempt with Data = attempt.Pick.Data; Split = 0.5 }), keep)
        placed, rows

    /// Places every pick, starting from its (adjusted data, split). The rows are empty unless they are asked for.
    /// Collective.
    let place (job: Job) (problem: Problem) (model: LogModel) (withRows: bool) (starts: (Vector3D * float)[]) : Fit =
        let cell, size = min model.Z.Step model.X.Step, DividedRows.PartSize
        let fastest = exp (model.At(0.5 * (model.X.First + model.X.Last), 0.5 * problem.Length)).F
        let attempt (first: int) (i: int) =
            let pick, (adjusted, split) = problem.Picks[first + i], starts[first + i]
            // About two steps to a cell, and an even number for Simpson's rule.
            let steps = 2 * Math.Clamp(int (0.5 * pick.Time * fastest / cell), 4, 200)
            { Index = i; Pick = pick; Data = adjusted; Split = split; Steps = steps }
        let parts = DividedRows.PartsOf(job, starts.Length)
        let own, packed = Array.zeroCreate parts.Length, Array.zeroCreate parts.Length
        job.Silent.ForWith(
            parts.Length,
            (fun () -> Evaluator(problem.Conditions model), (if withRows then Some(RowBuilder model.Spline) else None)),
            fun (evaluator, builder) k ->
                let first = parts[k] * size
                let placed, rows =
                    Array.init (min size (starts.Length - first)) (attempt first) |> placeSome evaluator builder
                own[k] <- placed
                packed[k] <- PackedRows rows
        )
        let placed = Array.concat (job.Joined own)
        let sizes = placed |> Array.map (fun pick -> abs pick.Residual) |> Array.filter Double.IsFinite
        let scale = if sizes.Length = 0 then nan else max leastScale (1.4826 * Statistics.median sizes)
        {
            Model = model
            Placed = placed
            Rows = DividedRows(job, placed.Length, model.Size, packed)
            Scale = scale
            Halving = problem.Tolerance * scale
        }

    /// Each pick's own unknowns after a change of the model, which adds these to the residuals. A wrong pick is adjusted
    /// only as far as it has weight.
    let private adjust (problem: Problem) (fit: Fit) (changes: float[]) : (Vector3D * float)[] =
        (problem.Picks, fit.Placed, changes)
        |||> Array.map3 (fun pick placed change ->
            let residual = placed.Residual + change
            let share = min 1.0 (2.0 * weight fit.Halving residual)
            (if share > 0.0 then pick.Data + share * correction pick placed residual else pick.Data),
            placed.Condition.Split)

    /// Localisation: finds each pick's scattering point and rays in a model that stays fixed.
    let localiseWith (rows: bool) (job: Job) (problem: Problem) (model: LogModel) : Fit =
        let first = place job problem model false (problem.Picks |> Array.map (fun pick -> pick.Data, 0.5))
        place job problem model rows (adjust problem first (Array.zeroCreate problem.Picks.Length))

    /// The same, with the rows that a step needs.
    let localise (job: Job) (problem: Problem) (model: LogModel) : Fit = localiseWith true job problem model

    let points (fit: Fit) : ScatteringPoint[] =
        fit.Placed
        |> Array.map (fun placed ->
            let share, known = weight fit.Halving placed.Residual, (if Double.IsNaN placed.Residual then nan else 1.0)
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

    /// The least-squares update, by conjugate gradients on the normal equations with their diagonal as the preconditioner.
    let private update (fit: Fit) (penalties: Penalty list) : float[] =
        let size = fit.Model.Size
        let weights =
            fit.Placed |> Array.map (fun placed -> weight fit.Halving placed.Residual / (fit.Scale * fit.Scale))
        let normal =
            NormalOperator.create size (List.map _.Operator penalties)
            |> NormalOperator.add {
                Apply = fun change -> fit.Rows.Normal(weights, change)
                Energies = fit.Rows.Energies weights
            }
        let floor = 1e-6 * Array.average normal.Energies
        let pulls =
            (fit.Placed, weights) ||> Array.map2 (fun placed own -> if own > 0.0 then -own * placed.Residual else 0.0)
        let descent =
            (fit.Rows.Adjoint pulls, penalties)
            ||> List.fold (fun sum penalty -> Vectors.add sum -1.0 (penalty.Operator.Adjoint penalty.Residual))
        let scaling = LinearOperator.diagonal (normal.Energies |> Array.map (fun energy -> 1.0 / (energy + floor)))
        let state, _ =
            Solvers.conjugateGradients (LinearOperator.symmetric size normal.Apply) scaling descent
            |> Solvers.run 1e-3 150
        state.Solution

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
        let full = update fit penalties
        let objective (placed: Placed[]) (change: float[]) =
            cost fit placed
            + (penalties
               |> List.sumBy (fun penalty ->
                   Vectors.norm (Vectors.add penalty.Residual 1.0 (penalty.Operator.Forward change)) ** 2.0))
        let before = objective fit.Placed (Vectors.scale 0.0 full)
        let longest = min 1.0 (0.4 / (full |> Array.map abs |> Statistics.quantile 0.98))
        seq { for halving in 0..3 -> Vectors.scale (longest * pown 0.4 halving) full }
        |> Seq.filter (Array.forall Double.IsFinite)
        |> Seq.tryPick (fun change ->
            let model = fit.Model.WithCoefficients(Vectors.add fit.Model.Spline.Data 1.0 change)
            let next = place job problem model true (adjust problem fit (fit.Rows.Times change))
            let after = objective next.Placed change
            if after < before then Some(next, 1.0 - after / before) else None)
