namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The data of a linearised problem, each over its standard deviation, and the means to solve with them.
[<NoEquality; NoComparison>]
type internal Lesson = {
    Jacobian: ILinearOperator
    Residuals: float[]
    Dealer: NoiseDealer
    /// For the rows R of some smoothing, what solves with RᵀR and what with JᵀJ + RᵀR. Both add the prior of `Posterior.ignorance`.
    Inverses: SparseRow[] -> (float[] -> float[]) * (float[] -> float[])
    /// The number of random earths. The same numbers serve every round, so a few are enough.
    Draws: int
}

/// Smoothing whose weights make the picks most likely, in the linearised problem (MacKay, 1992; Wood and Fasiolo, 2017).
///
/// The terms are a prior: a family of earths. Draw some, give their picks noise, and invert those. At the most likely weights, the
/// models u that come back are as rough as the model m of the real picks, in the rows R of every term and at every place:
///
///     |R m|² = mean |R u|².
///
/// So each squared weight is multiplied by the ratio of the two sides, until they agree. `factor` multiplies the weights that
/// were learnt.
[<Sealed>]
type internal LearntSmoothing(terms: SmoothingTerm list, factor: float) =
    /// The random earths of a line.
    static let draws = 12

    /// The rounds on each grid. They go on from the weights of the grid before.
    static let rounds = 4

    static let weighted (scale: float) (term: SmoothingTerm) (rows: PlacedRow[]) : (SparseRow * float)[] =
        rows
        |> Array.map (fun own ->
            let weight = scale * sqrt (term.SquaredWeight own)
            { own.Row with Values = Vectors.scale weight own.Row.Values }, weight * own.Value)

    /// One round, given each term's rows.
    static let improved
        (job: Job)
        (context: RegularisationContext)
        (rows: PlacedRow[] list)
        (lesson: Lesson)
        (present: SmoothingTerm list)
        : SmoothingTerm list =
        let size, jacobian, dealer = context.Model.Data.Length, lesson.Jacobian, lesson.Dealer
        let wishes, wished = List.map2 (weighted 1.0) present rows |> Array.concat |> Array.unzip
        let prior, posterior = lesson.Inverses wishes
        let smoothing: ILinearOperator = SparseMatrix(Job 1, size, wishes)
        let fall = posterior (Vectors.add (jacobian.Adjoint lesson.Residuals) 1.0 (smoothing.Adjoint wished))
        let recovered =
            job.Init(
                lesson.Draws,
                fun draw ->
                    let random = NoiseDealer.Source draw
                    let rough = smoothing.Adjoint(dealer.ToRows(random, smoothing))
                    let earth = prior (Vectors.add rough (1.0 / Posterior.ignorance) (dealer.ToModel random))
                    let picks = Vectors.add (jacobian.Forward earth) 1.0 (dealer.ToRows(random, jacobian))
                    posterior (jacobian.Adjoint picks)
            )
        (present, rows)
        ||> List.map2 (fun term own ->
            let shown (row: PlacedRow) = {
                Freedom =
                    term.SquaredWeight row
                    * (recovered |> Array.averageBy (fun u -> pown (SparseMatrix.Dot(row.Row, u)) 2))
                Roughness = pown (row.Value - SparseMatrix.Dot(row.Row, fall)) 2
            }
            term.After(context, own, Array.map shown own))

    member _.Terms: SmoothingTerm list = terms

    /// The smoothing that a lesson calls for. `job` makes its random earths.
    member _.After(job: Job, context: RegularisationContext, lesson: Lesson) : LearntSmoothing =
        let round = improved job context [ for term in terms -> term.Rows context ] lesson
        LearntSmoothing(List.fold (fun present _ -> round present) terms [ 1..rounds ], factor)

    interface ILearning with
        member _.Linearise context =
            let rows, residual =
                Array.unzip [|
                    for term in terms do
                        yield! weighted factor term (term.Rows context)
                |]
            {
                Operator = SparseMatrix(Job 1, context.Model.Data.Length, rows)
                Residual = residual
            }

        // The other penalties, such as first arrivals, count as data.
        member this.Learn(job, fit) =
            let context, size = Placing.context fit, fit.Model.Size
            let loss = { fit.Loss with Worth = Redundancy.worth fit }
            let isThis (regulariser: IRegulariser) = Object.ReferenceEquals(regulariser, this)
            let data, residuals =
                Placing.weighted { fit with Loss = loss }
                |> Array.append (Posterior.wishes (List.filter (isThis >> not) fit.Problem.Regularisers) context)
                |> Array.unzip
            let normal = NormalOperator.banded 0.0 size data
            let inverses (wishes: SparseRow[]) =
                let prior = NormalOperator.banded (Posterior.ignorance ** -2.0) size wishes
                let posterior = Banded.factorise (Banded.add normal 1.0 prior)
                Banded.solve (Banded.factorise prior), Banded.solve posterior
            let lesson = {
                Jacobian = SparseMatrix(Job 1, size, data)
                Residuals = residuals
                Dealer = NoiseDealer(context.Model.Shape, data)
                Inverses = inverses
                Draws = draws
            }
            let learnt: IRegulariser = this.After(job, context, lesson)
            {
                fit.Problem with
                    Worth = loss.Worth
                    Regularisers = [ for own in fit.Problem.Regularisers -> if isThis own then learnt else own ]
            }
