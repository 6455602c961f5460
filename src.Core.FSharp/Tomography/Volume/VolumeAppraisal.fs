namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// What the linearised problem of a volume says: the weights of its smoothing, and the errors of its model. The equations are those of
/// `LearntSmoothing` and `Posterior`. A volume's band is too wide to factorise, so all are solved by conjugate gradients.
[<RequireQualifiedAccess>]
module internal VolumeAppraisal =
    /// A volume has so many degrees of freedom that a few random earths show its roughness.
    let private lessonDraws = 3

    /// So many give a standard deviation to a sixth, and its mean over a spread far better.
    let private errorDraws = 16

    /// The equations are solved this well, or for so many steps.
    let private precision, private mostSteps = 3e-3, 400

    let private ignorance (size: int) : NormalOperator = {
        Apply = Vectors.scale (Posterior.ignorance ** -2.0)
        Energies = Array.create size (Posterior.ignorance ** -2.0)
    }

    let private inverse (normal: NormalOperator) (rightSide: float[]) : float[] =
        let scaling = LinearOperator.diagonal (normal.Energies |> Array.map (fun energy -> 1.0 / energy))
        Solvers.conjugateGradients (LinearOperator.symmetric rightSide.Length normal.Apply) scaling rightSide
        |> Solvers.run precision mostSteps
        |> fst
        |> _.Solution

    /// The picks' rows over their standard deviations, and the normal operator of those.
    let private weighted (fit: VolumeFit) : float[] * ILinearOperator * NormalOperator =
        let precisions = Array.map fit.Loss.Precision fit.Residuals
        let roots = Array.map sqrt precisions
        let scaled = Array.map2 (*) roots
        roots,
        LinearOperator.create fit.Model.Size roots.Length (fit.Rows.Times >> scaled) (scaled >> fit.Rows.Adjoint),
        {
            Apply = (fun change -> fit.Rows.Normal(precisions, change))
            Energies = fit.Rows.Energies precisions
        }

    let private dealerOf (fit: VolumeFit) : NoiseDealer =
        let height = fit.Model.Spline.Shape[0]
        NoiseDealer([| height; fit.Model.Size / height |], [||])

    /// The problem with the smoothing that a fit calls for. Collective.
    let learn (fit: VolumeFit) : VolumeProblem =
        let size, (roots, jacobian, normal) = fit.Model.Size, weighted fit
        let inverses (wishes: SparseRow[]) =
            let prior =
                NormalOperator.create size [ SparseMatrix(Job 1, size, wishes) ] |> NormalOperator.add (ignorance size)
            inverse prior, inverse (NormalOperator.add normal prior)
        let lesson = {
            Jacobian = jacobian
            Residuals = (roots, fit.Residuals) ||> Array.map2 (fun root own -> if root > 0.0 then root * own else 0.0)
            Dealer = dealerOf fit
            Inverses = inverses
            Draws = lessonDraws
        }
        // The solutions are collective, so they come one after another.
        {
            fit.Problem with
                Smoothing = fit.Problem.Smoothing.After(Job 1, fit.Context, lesson)
        }

    /// Random changes of ln v that fit the picks as well as the model does, each with the error of the two-way time that goes with it.
    /// `zero` is the standard error of time zero. Collective.
    let changes (job: Job) (zero: float) (fit: VolumeFit) : (Spline * float)[] =
        let size, dealer, (roots, jacobian, ofPicks) = fit.Model.Size, dealerOf fit, weighted fit
        let penalties = VolumeFit.penalties fit |> List.map _.Operator
        let normal =
            NormalOperator.create size penalties |> NormalOperator.add (ignorance size) |> NormalOperator.add ofPicks
        let byDelay = (roots, fit.Placed) ||> Array.map2 (fun root placed -> root * placed.ByDelay)
        let draw (index: int) =
            let random = NoiseDealer.Source index
            let delay = zero * (random 1)[0]
            let pulls = jacobian.Adjoint(Vectors.add (dealer.ToRows(random, jacobian)) -delay byDelay)
            let change =
                (Vectors.add pulls (1.0 / Posterior.ignorance) (dealer.ToModel random), penalties)
                ||> List.fold (fun sum own -> Vectors.add sum 1.0 (own.Adjoint(dealer.ToRows(random, own))))
                |> inverse normal
            job.Report(float (index + 1) / float errorDraws)
            (fit.Model.WithCoefficients change).Spline, delay
        Array.init errorDraws draw

    /// The variance of depth over such changes, δz = v (τ + ∫ δw dz / v) for the one-way delay τ, on the knots of a model.
    let variance (model: LogVolume) (errors: (Spline * float)[]) : Grid =
        let z = model.Z
        let axes = [| z; model.Y; model.X |]
        let speeds = model.Spline.On axes |> Array.map exp
        let sums = Array.zeroCreate<float32> speeds.Length
        let surface = Conversion.Surface(model.Y, model.X)
        for change, delay in errors do
            let field = LogVolume change
            for column in 0 .. surface.Count - 1 do
                let mutable time = 0.5 * delay
                for i in 0 .. z.Count - 1 do
                    let at = column * z.Count + i
                    if i > 0 then
                        let middle = surface.Position column + Vector3D(0.0, 0.0, z[i] - 0.5 * z.Step)
                        time <- time + (field.At middle).W * 2.0 * z.Step / (speeds[at - 1] + speeds[at])
                    sums[at] <- sums[at] + float32 (pown (time * speeds[at]) 2 / float errors.Length)
        Grid.Own(Quantity.Depth, axes, sums)
