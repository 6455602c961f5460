namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// Compares two kinds of model by how likely each makes the same picks, over all the earths that its learnt smoothing allows. For the
/// picks' rows J and the smoothing's rows R, Laplace's approximation (MacKay, 1992) is
///
///     −2 ln p = loss + |R m|² + ln det(JᵀJ + RᵀR) − ln det(RᵀR).
///
/// A smooth model can mimic a sharp body, but only by being rough, and the last three terms charge it for that.
[<RequireQualifiedAccess>]
module internal Likelihood =
    /// Twice the logarithm of the odds that count as decisive. The weights are learnt in a few rounds, so two inversions of one earth from
    /// different starts can differ by half as much.
    let decisive = 50.0

    /// The last three terms, for picks with this loss. A body's level is charged as an unknown that the picks fix to a tenth of its prior range.
    let private complexity (loss: Loss) (fit: Fit) : float =
        let context, size = Placing.context fit, fit.Model.Size
        let smoothing, others = fit.Problem.Regularisers |> List.partition (fun own -> own :? ILearning)
        let wishes, known = Posterior.wishes smoothing context, Posterior.wishes others context
        let data = Array.append known (Placing.weighted { fit with Loss = loss })
        let prior = NormalOperator.banded (Posterior.ignorance ** -2.0) size (Array.map fst wishes)
        let posterior = Banded.add (NormalOperator.banded 0.0 size (Array.map fst data)) 1.0 prior
        let logDeterminant (matrix: Banded) =
            let factor = Banded.factorise matrix
            Seq.init size (fun row -> 2.0 * log factor.Lower[row * (factor.Width + 1)]) |> Seq.sum
        (Array.append wishes known |> Array.sumBy (fun (_, value) -> value * value)) + logDeterminant posterior
        - logDeterminant prior
        + 2.0 * log 10.0 * float fit.Model.Bodies.Length

    /// Twice the logarithm of the odds for the second of two inversions of the same picks. Only those that both can trace count, and with the
    /// errors that the first found. Collective.
    let odds (first: Solved) (second: Solved) : float =
        let residuals (solved: Solved) = [|
            for point in solved.Result.Points -> point.Residual * solved.Last.Loss.Scale
        |]
        let one, other =
            Array.zip (residuals first) (residuals second)
            |> Array.filter (fun (a, b) -> System.Double.IsFinite(a + b))
            |> Array.unzip
        // A fit may have thinned its picks, and then each stands for several.
        let share (solved: Solved) = float solved.Last.Placed.Length / float solved.Result.Points.Length
        let worth = first.Result.Worth * share first
        let loss (standsFor: float) = { first.Last.Loss with Worth = worth * standsFor }
        let charge (solved: Solved) = complexity (loss (1.0 / share solved)) solved.Last
        (loss 1.0).Cost one + charge first - (loss 1.0).Cost other - charge second
