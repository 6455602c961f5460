namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// A second answer to a tomography, from half of its picks and from another start.
[<NoEquality; NoComparison>]
type internal CrossCheck = {
    /// Its ln v less that of the first answer, on the first's knots.
    Difference: Spline
    /// The scatter of the picks that were left out, over their scatter in the first answer.
    LeftOut: float
}

[<RequireQualifiedAccess>]
module internal CrossCheck =
    /// Neighbours share their errors, so picks are left out in strips. Each is this share of the picks' depth wide, which is more
    /// than a patch of the picker and less than the rays of one pick span.
    let private strip = 0.1

    /// Inverts every other strip of midpoints from a constant gradient, with the smoothing and the η that were found. Nothing if that
    /// has no answer. Collective.
    let run (job: Job) (solved: Solved) : CrossCheck option =
        let posed, last = solved.Posed, solved.Last
        let centre = (Extent.Of posed.Whole.Picks).Centre
        let isKept (pick: Observation) =
            Rounding.nearest ((pick.Midpoint - centre) / (strip * last.Problem.Length)) % 2 = 0
        let fitted, others = Array.filter isKept posed.Whole.Picks, Array.filter (isKept >> not) last.Problem.Picks
        let alike = job.AmongAlike()
        let compared (fit: Fit) =
            let unseen = { fit.Problem with Picks = others }
            let scatter (model: LogModel) = (Placing.localiseWith false alike.Silent unseen model).Loss.Scale
            let ratio (z: float) (x: float) = fit.Model.Velocity z x / last.Model.Velocity z x
            {
                Difference = LogModel.Fit(last.Model.Spline.Degree, last.Model.Z, last.Model.X, ratio).Spline
                LeftOut = scatter fit.Model / scatter last.Model
            }
        Descent.afresh alike posed { last.Problem with Picks = fitted }
        |> Result.toOption
        |> Option.filter (fun _ -> others.Length > 0)
        |> Option.map compared
