namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Cauchy's loss, c² ln(1 + (r/(c s))²), under which a datum that is far off loses its weight.
[<Struct>]
type internal Loss = {
    /// s, the robust standard deviation of the residuals; NaN if there are none.
    Scale: float
    /// c s, the residual at which a weight halves.
    Halving: float
    /// What a datum counts for: 1 if the errors are independent, and less as far as neighbours share them.
    Worth: float
} with

    /// The c that keeps 95% of the efficiency for normal errors.
    static member UsualTolerance: float = 2.385

    /// A datum with less weight than this is an outlier: it lies three times as far out as one with half.
    static member LeastWeight: float = 0.1

    /// The loss of residuals that are measured in their stated errors, for a given c.
    static member Of(tolerance: float, residuals: float[]) : Loss =
        // Errors are never taken to be below this share of those stated, or exact data would switch the penalties off.
        let leastScale = 0.2
        let scale = Math.Max(leastScale, Statistics.spreadAboutZero residuals)
        { Scale = scale; Halving = tolerance * scale; Worth = 1.0 }

    /// The same, with a scale of at least this.
    member loss.AtLeast(least: float) : Loss =
        let scale = Math.Max(loss.Scale, least)
        {
            Scale = scale
            Halving = loss.Halving * (scale / loss.Scale)
            Worth = loss.Worth
        }

    member loss.Weight(residual: float) : float =
        if Double.IsNaN residual then 0.0 else 1.0 / (1.0 + pown (residual / loss.Halving) 2)

    /// The inverse of the variance with which a datum enters the equations.
    member loss.Precision(residual: float) : float = loss.Worth * loss.Weight residual / pown loss.Scale 2

    member loss.Cost(residuals: float[]) : float =
        // A datum that is lost costs as much as one with this weight, so that losing data does not pay.
        let lost = 1e-3
        let own = loss
        -loss.Worth * pown (loss.Halving / loss.Scale) 2 * (residuals |> Array.sumBy (own.Weight >> max lost >> log))

/// The data's residuals r + J δ after a small change δ of the unknowns.
type internal Linearised = {
    /// r, in stated errors; NaN for a datum that cannot be modelled.
    Residuals: float[]
    /// J.
    Jacobian: DividedRows
    Loss: Loss
}

/// An inverse problem, whose `'Fit` holds a model and whatever has been computed in it. The unknowns are any vector of
/// numbers without a dimension, such as ln v on knots in two or three dimensions, followed by the depths of a surface
/// over the model's depth.
type internal Equations<'Fit> = {
    Linearise: 'Fit -> Linearised
    Penalties: 'Fit -> Penalty list
    /// The fit after a change of the unknowns.
    Move: 'Fit -> float[] -> 'Fit
}

/// How long a descent goes on.
type internal Effort = {
    /// The number of stages, each of which may have other unknowns and other data.
    StageCount: int
    /// The most steps in each.
    MostSteps: int
    /// A stage is done when a step lowers the objective by less than this share.
    LeastFall: float
}

/// The state of a descent.
type internal Iterate<'Fit> = {
    /// From 0.
    Stage: int
    /// The steps that have been tried in this stage.
    Tried: int
    Fit: 'Fit
    /// For the last state of a stage, why that stage ended.
    Ending: TomographyStop option
}

/// The driver of every tomography. It minimises the data's loss plus the penalties Σ|p + R δ|² by Gauss–Newton steps
///
///     (Jᵀ W J + Σ Rᵀ R + D) δ = −Jᵀ W r − Σ Rᵀ p,
///
/// where W holds the loss's weights over s², and D damps. It does not know what the unknowns or the data are.
[<RequireQualifiedAccess>]
module internal GaussNewton =
    /// The equations hold only to first order, so their residual need fall no further than this.
    let private precision = 1e-3

    /// What so many conjugate gradients leave is too weakly constrained to matter before the next step.
    let private mostGradients = 150

    /// Of the mean diagonal. It keeps the preconditioner finite for an unknown that nothing constrains.
    let private leastEnergy = 1e-6

    /// Marquardt's (1963) share of the diagonal. It keeps a step out of directions that the equations fix less well than
    /// their precision, and does not change where the steps lead.
    let private damping = precision

    /// Rays are not linear in a larger change of ln v than this.
    let private longestStep = 0.4

    /// The share of the unknowns that is held to it. The rest lie at the edges, where few rays go.
    let private held = 0.98

    /// The lengths of step that are tried, in turn. A direction that fails at the last is no descent.
    let private shortenings = [ for tries in 0..3 -> pown 0.4 tries ]

    /// Up to so many unknowns, factorising the equations costs no more than the conjugate gradients do.
    let private mostFactorised = 1000

    /// The inverse of the equations' matrix, less any penalty that is not made of sparse rows. Conjugate gradients that
    /// stop early leave an error which depends on their rounding, and where the data are few the next steps make it grow.
    let private inverse
        (weights: float[])
        (data: Linearised)
        (penalties: Penalty list)
        (dampers: float[])
        : ILinearOperator =
        let fitted = Array.init weights.Length id |> Array.filter (fun row -> weights[row] > 0.0)
        let rows = [|
            for index, row in Array.zip fitted (data.Jacobian.Rows fitted) do
                { row with Values = Vectors.scale (sqrt weights[index]) row.Values }
            for penalty in penalties do
                match penalty.Operator with
                | :? SparseMatrix as matrix -> yield! matrix.Rows
                | _ -> ()
            for column, damper in Array.indexed dampers do
                { Columns = [| column |]; Values = [| sqrt damper |] }
        |]
        let factor = Banded.factorise (NormalOperator.banded 0.0 dampers.Length rows)
        LinearOperator.symmetric dampers.Length (Banded.solve factor)

    /// δ, by conjugate gradients. The preconditioner is the inverse of a small system, and the diagonal of a large one.
    let private update (data: Linearised) (penalties: Penalty list) : float[] =
        let weights = data.Residuals |> Array.map data.Loss.Precision
        let energies = data.Jacobian.Energies weights
        let normal =
            NormalOperator.create energies.Length (List.map _.Operator penalties)
            |> NormalOperator.add {
                Apply = (fun change -> data.Jacobian.Normal(weights, change))
                Energies = energies
            }
        let diagonal = normal.Energies |> Array.map ((+) (leastEnergy * Array.average normal.Energies))
        let dampers = Vectors.scale damping diagonal
        let damped (change: float[]) = Vectors.add (normal.Apply change) 1.0 (Array.map2 (*) dampers change)
        let pulls = (data.Residuals, weights) ||> Array.map2 (fun r weight -> if weight > 0.0 then -weight * r else 0.0)
        let descent =
            (data.Jacobian.Adjoint pulls, penalties)
            ||> List.fold (fun sum penalty -> Vectors.add sum -1.0 (penalty.Operator.Adjoint penalty.Residual))
        let scaling =
            if energies.Length <= mostFactorised then
                inverse weights data penalties dampers
            else
                LinearOperator.diagonal (diagonal |> Array.map (fun energy -> 1.0 / energy))
        let state, _ =
            Solvers.conjugateGradients (LinearOperator.symmetric energies.Length damped) scaling descent
            |> Solvers.run precision mostGradients
        state.Solution

    /// One step, shortened until the objective falls.
    let step (equations: Equations<'Fit>) (effort: Effort) (from: Iterate<'Fit>) : Iterate<'Fit> =
        let data = equations.Linearise from.Fit
        let penalties = equations.Penalties from.Fit
        let full = update data penalties
        let objective (fit: 'Fit) (change: float[]) =
            let cost (penalty: Penalty) =
                Vectors.norm (Vectors.add penalty.Residual 1.0 (penalty.Operator.Forward change)) ** 2.0
            data.Loss.Cost (equations.Linearise fit).Residuals + List.sumBy cost penalties
        let before = objective from.Fit (Array.zeroCreate full.Length)
        let longest = min 1.0 (longestStep / Statistics.quantile held (Array.map abs full))
        let tried = { from with Tried = from.Tried + 1 }
        let attempt (change: float[]) =
            let next = equations.Move from.Fit change
            let fall = 1.0 - objective next change / before
            let ending =
                if fall < effort.LeastFall then Some TomographyStop.Converged
                elif tried.Tried >= effort.MostSteps then Some TomographyStop.IterationLimit
                else None
            if fall > 0.0 then Some { tried with Fit = next; Ending = ending } else None
        shortenings
        |> Seq.map (fun share -> Vectors.scale (share * longest) full)
        |> Seq.filter (Array.forall Double.IsFinite)
        |> Seq.tryPick attempt
        |> Option.defaultValue { tried with Ending = Some TomographyStop.NoDescent }

    /// The start, and the state after each step, as they are asked for. `enter` makes a stage's first fit, from the
    /// last of the stage before. An obstacle ends the sequence.
    let descend
        (job: Job)
        (equations: Equations<'Fit>)
        (effort: Effort)
        (enter: int -> 'Fit option -> Result<'Fit, Obstacle>)
        : seq<Result<Iterate<'Fit>, Obstacle>> =
        let start (stage: int) (before: 'Fit option) =
            enter stage before |> Result.map (fun fit -> { Stage = stage; Tried = 0; Fit = fit; Ending = None })
        let advance (from: Iterate<'Fit>) =
            let next = step equations effort from
            let part = if next.Ending.IsSome then 1.0 else float next.Tried / float effort.MostSteps
            job.Report((float next.Stage + part) / float effort.StageCount)
            next
        seq {
            let mutable state = Some(start 0 None)
            while state.IsSome do
                yield state.Value
                state <-
                    match state.Value with
                    | Ok last when last.Ending.IsNone -> Some(Ok(advance last))
                    | Ok last when last.Stage + 1 < effort.StageCount ->
                        Some(start (last.Stage + 1) (Some last.Fit) |> Result.map advance)
                    | _ -> None
        }

    /// The end of a descent, after each state has been shown to `watch`.
    let finish
        (watch: Iterate<'Fit> -> unit)
        (states: seq<Result<Iterate<'Fit>, Obstacle>>)
        : Result<Iterate<'Fit>, Obstacle> =
        states
        |> Seq.map (fun state ->
            Result.iter watch state
            state)
        |> Seq.last
