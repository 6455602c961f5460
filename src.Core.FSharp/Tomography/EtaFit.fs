namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// An η that the picks call for, with the NMO velocity that goes with it.
type internal FoundEta = { Anisotropy: Anisotropy; Model: LogModel; Conditions: LogModel -> IConditions }

/// η as a line through a few depths of burial, at a few places along the line.
[<Sealed>]
type private EtaBasis(propagation: Propagation, problem: Problem, knots: LogModel) =
    /// Picks deeper than their offset do not see η, so the last node lies well above the last pick.
    let burials = [| 0.0; 0.15; 0.35; 0.65 |] |> Array.map ((*) problem.Length)

    /// A trade of η for velocity is told only over several spreads, so places are at least so many depths apart.
    let apart = 2.0

    /// Each place costs four solutions for the velocity.
    let mostPlaces = 12

    let places =
        // The model reaches a quarter of its depth beyond the stations.
        let line = (Extent.Of problem.Picks).Widened(0.25 * problem.Length)
        let count = Math.Clamp(int (line.Length / (apart * problem.Length)), 1, mostPlaces)
        Array.init count (fun k -> line.Centre + line.Length * ((float k + 0.5) / float count - 0.5))

    let hat (nodes: float[]) (index: int) =
        Interpolation.linear nodes (Array.init nodes.Length (fun k -> if k = index then 1.0 else 0.0))

    let top (x: float) =
        propagation.Water |> Option.fold (fun _ sea -> float (sea.DepthAt(x * 1.0<m>))) 0.0

    member _.Layers: int = burials.Length
    member _.Size: int = burials.Length * places.Length

    /// The share of a coefficient's place in what is seen at an x.
    member _.Along(coefficient: int, x: float) : float = hat places (coefficient / burials.Length) x

    member _.At(coefficients: float[], z: float, x: float) : float =
        let down (place: int) =
            Interpolation.linear burials (Array.sub coefficients (place * burials.Length) burials.Length) (z - top x)
        Interpolation.linear places (Array.init places.Length down) x

    member this.ConditionsOf(coefficients: float[]) : LogModel -> IConditions =
        let across = LogModel.Fit(3, knots.Z, knots.X, fun z x -> sqrt (1.0 + 2.0 * this.At(coefficients, z, x)))
        fun model -> SlopeConditions(model, propagation.Widened across)

/// The part of a fit that the steps need, with every row at hand.
type private Sampled = {
    Model: LogModel
    Placed: Placed[]
    Rows: SparseRow[]
    Loss: Loss
    Context: RegularisationContext
}

/// Where one step leads.
type private EtaStep = {
    Eta: float[]
    Next: LogModel
    /// Solves the normal equations of η.
    Solve: float[] -> float[]
    /// The fit that it started from.
    From: Sampled
}

/// Finds η and the NMO velocity together, by Gauss–Newton steps. η has so few coefficients that its derivatives are
/// differences, and the velocity is eliminated from their equations. What is left also gives their errors.
[<RequireQualifiedAccess>]
module internal EtaFit =
    /// Times are nearly linear in η, so the steps serve mostly to give the far picks their weight back.
    let private steps = 3

    /// The change of η in a difference: small beside η, and large beside the rounding of a ray.
    let private nudge = 0.02

    /// Some forty for each coefficient of the longest line.
    let private mostPicks = 2000

    /// What is expected of η before any pick is seen: its size, and its change to the next node down and along.
    let private usual, private usualDown, private usualAlong = 0.15, 0.04, 0.01

    /// Thin layers and lenses that the model cannot hold pass for an η of up to about this. An η so small moves the
    /// far traces by less than a period.
    let private least = 0.04

    /// An η must be so many of its formal errors, which are too small because picks share traces and wavelets.
    let private significant = 5.0

    /// It must also leave less than this share of the misfit. Errors of statics and of the wavelet can pass those tests,
    /// but η mends them poorly. At sea there are no statics, and an η that passes them twice over need only lower it.
    let private mostLeft = 0.9

    /// The range of η in sedimentary rock.
    let private lowest, private highest = -0.05, 0.5

    /// The rows of the expectations, each over its deviation.
    let private expectations (basis: EtaBasis) : float[][] = [|
        let row (own: int) (other: int) (deviation: float) =
            Array.init basis.Size (fun k ->
                (if k = own then 1.0
                 elif k = other then -1.0
                 else 0.0)
                / deviation)
        for k in 0 .. basis.Size - 1 do
            row k -1 usual
            if k % basis.Layers > 0 then row k (k - 1) usualDown
            if k >= basis.Layers then row k (k - basis.Layers) usualAlong
    |]

    /// ∂Residual/∂coefficient, by coefficient and pick. A pick sees the η under its own scattering point.
    let private derivatives (job: Job) (basis: EtaBasis) (problem: Problem) (fit: Sampled) (eta: float[]) : float[][] =
        let starts = fit.Placed |> Array.map _.Guess
        let byLayer (layer: int) =
            let nudged = eta |> Array.mapi (fun k value -> if k % basis.Layers = layer then value + nudge else value)
            (Placing.place job { problem with Conditions = basis.ConditionsOf nudged } fit.Model false starts).Placed
            |> Array.map2
                (fun (before: Placed) (after: Placed) -> (after.Residual - before.Residual) / nudge)
                fit.Placed
            |> Array.map (fun slope -> if Double.IsFinite slope then slope else 0.0)
        let layers = Array.init basis.Layers byLayer
        Array.init basis.Size (fun k ->
            (layers[k % basis.Layers], fit.Placed)
            ||> Array.map2 (fun slope placed -> slope * basis.Along(k, placed.Condition.X)))

    let private step (job: Job) (basis: EtaBasis) (problem: Problem) (fit: Sampled) (eta: float[]) : EtaStep =
        let roots = fit.Placed |> Array.map (fun placed -> sqrt (fit.Loss.Precision placed.Residual))
        let weighted = Array.map2 (fun root (value: float) -> if root > 0.0 then root * value else 0.0) roots
        let wishes, wished = Posterior.wishes problem.Regularisers fit.Context |> Array.unzip
        let rows =
            (fit.Rows, roots) ||> Array.map2 (fun row root -> { row with Values = Vectors.scale root row.Values })
        let all = Array.append rows wishes
        let system: ILinearOperator = SparseMatrix(job, fit.Model.Size, all)
        let factor = Banded.factorise (NormalOperator.banded (Posterior.ignorance ** -2.0) fit.Model.Size all)
        let absorbed (column: float[]) = Banded.solve factor (system.Adjoint column)
        let residual = Array.append (weighted (fit.Placed |> Array.map _.Residual)) wished
        let columns =
            derivatives job basis problem fit eta
            |> Array.map (fun column -> Array.append (weighted column) (Array.zeroCreate wished.Length))
        let left = columns |> Array.map (fun column -> Vectors.add column -1.0 (system.Forward(absorbed column)))
        let prior = expectations basis
        let solve =
            Banded.solveDense (fun a b ->
                Vectors.dot left[a] columns[b] + (prior |> Array.sumBy (fun row -> row[a] * row[b])))
        let next =
            Array.init basis.Size (fun k ->
                Vectors.dot left[k] residual + (prior |> Array.sumBy (fun row -> row[k] * Vectors.dot row eta)))
            |> solve
            |> Array.map2 (fun value fall -> Math.Clamp(value - fall, lowest, highest)) eta
        let after = Array.fold2 Vectors.add residual (Vectors.add next -1.0 eta) columns
        {
            Eta = next
            Next = fit.Model.WithCoefficients(Vectors.add fit.Model.Spline.Data -1.0 (absorbed after))
            Solve = solve
            From = fit
        }

    /// The η of an isotropic fit's picks, or nothing if they do not call for one.
    let find (job: Job) (propagation: Propagation) (start: Fit) : FoundEta option =
        let basis = EtaBasis(propagation, start.Problem, start.Model)
        let counts = Thinning.keeps mostPicks start.Problem.Picks
        let problem = { start.Problem with Picks = Array.filter counts start.Problem.Picks }
        let sample (fit: Fit) : Sampled =
            let some = [| 0 .. fit.Placed.Length - 1 |] |> Array.filter (fun i -> counts fit.Problem.Picks[i])
            let placed = some |> Array.map (Array.get fit.Placed)
            {
                Model = fit.Model
                Placed = placed
                Rows = fit.Rows.Rows some
                Loss = fit.Loss
                Context = Placing.context { fit with Placed = placed }
            }
        let isotropic = sample start
        // The mean η of all places, below the first node.
        let below = Array.init basis.Size (fun k -> if k % basis.Layers > 0 then 1.0 else 0.0)
        let share = Vectors.scale (1.0 / Array.sum below) below
        // `significant` allows for shared errors already, so the formal error is that of picks which count whole.
        let reaches (part: float) (found: EtaStep) =
            Vectors.dot share found.Eta >
                part * max least (significant * sqrt (start.Loss.Worth * Vectors.dot share (found.Solve share)))
        let again (before: EtaStep) (_: int) =
            let present = { problem with Conditions = basis.ConditionsOf before.Eta }
            step job basis present (sample (Placing.localise job present before.Next)) before.Eta
        let misfit (fit: Sampled) = start.Loss.Cost(fit.Placed |> Array.map _.Residual)
        let explains (found: EtaStep) =
            let left = if propagation.Water.IsSome && reaches 2.0 found then 1.0 else mostLeft
            misfit found.From < left * misfit isotropic
        // The isotropic fit has weighted down the picks that show η best, so the first step finds only part of it.
        Some(step job basis problem isotropic (Array.zeroCreate basis.Size))
        |> Option.filter (reaches 0.5)
        |> Option.map (fun first -> List.fold again first [ 2..steps ])
        |> Option.filter (fun last -> reaches 1.0 last && explains last)
        |> Option.map (fun { Eta = eta; Next = found } ->
            let fine (axis: Axis) = Axis(axis.Quantity, axis.First, axis.Step / 4.0, 4 * axis.Count - 3)
            let grid = Grid.Tabulate(Quantity.Anisotropy, fine found.Z, fine found.X, fun z x -> basis.At(eta, z, x))
            {
                Anisotropy = Anisotropy(grid, Anisotropy.Everywhere 0.0)
                Model = found
                Conditions = basis.ConditionsOf eta
            })
