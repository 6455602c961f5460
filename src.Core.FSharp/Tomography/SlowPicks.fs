namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// Multiples agree with each other, so robust weights do not stop them from pulling a model down where they outnumber the
/// primaries. They are known by being all too slow: true errors would be as often too fast.
[<RequireQualifiedAccess>]
module internal SlowPicks =
    /// A pick is suspect if all the ground above it must be this much slower. A lens that a coarse grid misses asks for
    /// less, and a multiple for more.
    let private leastDeficit = 0.06

    /// Fewer picks than this are no population.
    let private fewest = 20

    /// The problem without its slow picks, if they are over 2% of all and over twice as many as the fast ones.
    let without (problem: Problem) (fit: Fit) : Problem =
        // The uniform change of ln v that would explain each pick.
        let wishes = fit.Placed |> Array.map (fun placed -> -placed.Residual / placed.ByLevel)
        let known = wishes |> Array.filter Double.IsFinite
        let centre = Statistics.median known
        let limit = max leastDeficit (3.0 * (Statistics.quantile 0.84 known - centre))
        let count (side: float) = (known |> Array.filter (fun wish -> side * (wish - centre) > limit)).Length
        if count -1.0 > max fewest (known.Length / 50) && count -1.0 > 2 * count 1.0 then
            let kept =
                Array.zip problem.Picks wishes
                |> Array.filter (fun (_, wish) -> Double.IsNaN wish || centre - wish <= limit)
            { problem with Picks = Array.map fst kept }
        else
            problem
