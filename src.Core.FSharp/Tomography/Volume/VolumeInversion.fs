namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// What is known of a volume besides its picks.
[<NoEquality; NoComparison>]
type internal VolumeSettings = {
    /// A factor on the smoothing that is learnt.
    Smoothing: float
    /// The other regularisers, given where the picks reflect.
    Priors: Bounce[] -> IRegulariser list
    /// The standard error of time zero, s.
    TimeZero: float
    /// The most that a pick counts for, at the median depth of the picks.
    MostWorth: float -> float
}

/// What the tomography of a volume leaves open. The grids are squares of errors of depth, on (z, y, x).
[<NoEquality; NoComparison>]
type internal VolumeErrors = {
    /// The variance that the picks and time zero allow.
    Variance: Grid
    /// The difference from a second answer, of half the picks and from another start.
    Apart: Grid
    /// As in `CrossCheck`.
    LeftOut: float
}

/// Stereotomography in 3-D. Weights are learnt on knots twice as far apart as the finest, and the model is then refined.
[<RequireQualifiedAccess>]
module internal VolumeInversion =
    /// With fewer, a few wrong picks would decide even a gradient in three directions.
    let private fewestPicks = 50

    /// The finest grid has at least so many picks to a cell, and at most so many cells in the depth that they reach.
    let private picksPerCell, private mostCells, private fewestCells = 1.5, 24.0, 6.0

    /// Its cells are so many times as wide as they are high.
    let private aspect = 3.0

    /// The knots reach these shares of that depth downward and beyond the picks' points.
    let private deepest, private margin = 1.2, 0.25

    /// The share of the picks that sets the model's depth. The deepest may be wild.
    let private reached = 0.98

    /// A grid is fitted to at most so many picks for each unknown, or to `ample` if that is more.
    let private picksPerUnknown, private ample = 3, 4000

    let private effort = { StageCount = 1; MostSteps = 5; LeastFall = 5e-3 }

    /// Picks are left out in squares, each this share of their depth wide.
    let private square = 0.15

    /// A velocity on knots so many times as far apart as the finest.
    let private onKnots (problem: VolumeProblem) (coarseness: float) (velocity: Vector3D -> float) : LogVolume =
        let points, length = problem.Picks |> Array.map _.Seen.Point, problem.Length
        let corner (extreme: float[] -> float) =
            SurfacePoint(extreme (points |> Array.map _.X) * 1.0<m>, extreme (points |> Array.map _.Y) * 1.0<m>)
        let region = { Least = corner Array.min; Most = corner Array.max }
        let sides = Spreads.between region.Least region.Most + Vector3D(margin * length, margin * length, 0.0)
        let cell = Math.Cbrt(picksPerCell * sides.X * sides.Y * length / (aspect * aspect) / float points.Length)
        let step = coarseness * Math.Clamp(cell, length / mostCells, length / fewestCells)
        let y, x = region.Widened(margin * length).Nodes(aspect * step)
        LogVolume.Fit(Axis.Covering(Quantity.Depth, 0.0, deepest * length, step), y, x, velocity)

    /// An even sample of a problem's picks for a model, in which each counts for those that are left out. The golden section
    /// spreads it over any order.
    let private sampled (problem: VolumeProblem) (model: LogVolume) : VolumeProblem =
        let share = float (max ample (picksPerUnknown * model.Size)) / float problem.Picks.Length
        let kept = [|
            for k, pick in Array.indexed problem.Picks do
                if float k * 0.6180339887 % 1.0 < share then pick
        |]
        { problem with Picks = kept; Worth = min 1.0 (problem.Worth / min 1.0 share) }

    let private placed (job: Job) (problem: VolumeProblem) (withRows: bool) (model: LogVolume) : VolumeFit =
        VolumeFit.place job problem model withRows (problem.Picks |> Array.map _.Seen)

    /// The robust deviation of a problem's picks in a model, in their standard errors. Collective.
    let scatter (job: Job) (problem: VolumeProblem) (model: LogVolume) : float =
        (placed job problem false model).Loss.Scale

    let private descend (job: Job) (problem: VolumeProblem) (model: LogVolume) : Result<VolumeFit, Obstacle> =
        let enter (_: int) (_: VolumeFit option) =
            let fit = placed job (sampled problem model) true model
            let traced = (Array.filter Double.IsFinite fit.Residuals).Length
            if traced >= fewestPicks then
                Ok fit
            else
                Error(Obstacle.Untraceable(traced, fit.Placed.Length))
        GaussNewton.descend job (VolumeFit.equations job) effort enter
        |> GaussNewton.finish ignore
        |> Result.map _.Fit

    /// The whole problem with the worth of its picks in a fit's model, and the smoothing that they call for there.
    let private taught (job: Job) (most: float) (whole: VolumeProblem) (fit: VolumeFit) : VolumeProblem =
        let valued = {
            whole with
                Worth = min most (VolumeFit.worth (placed job whole false fit.Model))
        }
        let loss = { fit.Loss with Worth = (sampled valued fit.Model).Worth }
        {
            valued with
                Smoothing = (VolumeAppraisal.learn { fit with Loss = loss }).Smoothing
        }

    /// The last fit of some stages, each a coarseness and whether the weights are learnt after it, with the whole problem as it then is.
    let private through
        (job: Job)
        (stages: (float * bool) list)
        (problem: VolumeProblem)
        (start: Vector3D -> float)
        : Result<VolumeProblem * LogVolume, Obstacle> =
        let stage (before: Result<VolumeProblem * LogVolume option, Obstacle>) (index: int, (coarseness, learns)) =
            let part = job.Part(float index / float stages.Length, float (index + 1) / float stages.Length)
            before
            |> Result.bind (fun (whole, model) ->
                let velocity = model |> Option.fold (fun _ (own: LogVolume) -> own.Velocity) start
                descend part whole (onKnots whole coarseness velocity)
                |> Result.map (fun fit ->
                    (if learns then taught part.Silent problem.Worth whole fit else whole), Some fit.Model))
        List.fold stage (Ok(problem, None)) (List.indexed stages)
        |> Result.map (fun (whole, model) -> whole, model.Value)

    /// The model that explains some picks, from the one that they were picked in, with every pick placed in it. Collective.
    let invert
        (job: Job)
        (settings: VolumeSettings)
        (start: LogVolume)
        (picks: VolumePick[])
        : Result<VolumeFit, Obstacle> =
        if picks.Length < fewestPicks then
            Error(Obstacle.TooFewPicks(fewestPicks, picks.Length))
        else
            let reflections, alike = picks |> Array.map _.Seen, job.AmongAlike()
            let problem = {
                Picks = picks
                Smoothing = VolumePriors.smoothing settings.Smoothing reflections
                Priors = settings.Priors reflections
                Length = Statistics.quantile reached (reflections |> Array.map _.Point.Z)
                Worth = min 1.0 (settings.MostWorth(Statistics.median (reflections |> Array.map _.Point.Z)))
            }
            through alike [ 2.0, true; 2.0, true; 1.0, false ] problem start.Velocity
            |> Result.map (fun (whole, model) -> placed alike whole false model)

    /// Inverts every other square of picks, from the mean of the model at each depth. It gives the difference in ln v, and the ratio of
    /// `LeftOut`.
    let private secondAnswer (job: Job) (fit: VolumeFit) : (Spline * float) option =
        let model, side = fit.Model, square * fit.Problem.Length
        let isKept (pick: VolumePick) =
            (Rounding.down (pick.Seen.Point.X / side) + Rounding.down (pick.Seen.Point.Y / side)) % 2 = 0
        let kept, others = Array.partition isKept fit.Problem.Picks
        let places = Sweep.some 64 fit.Bounces |> Array.map _.Point
        let means =
            model.Z.Coordinates()
            |> Array.map (fun z -> places |> Array.averageBy (fun at -> model.Velocity(Vector3D(at.X, at.Y, z))))
        let level = Interpolation.linear (model.Z.Coordinates()) means
        let unseen = scatter job.Silent { fit.Problem with Picks = others }
        if min kept.Length others.Length < fewestPicks then
            None
        else
            through job [ 4.0, false; 2.0, false; 1.0, false ] { fit.Problem with Picks = kept } (_.Z >> level)
            |> Result.toOption
            |> Option.map (fun (_, other) ->
                LogVolume.Fit(model.Z, model.Y, model.X, fun at -> other.Velocity at / model.Velocity at).Spline,
                unseen other / unseen model)

    /// The errors of a result of `invert`. Collective.
    let appraise (job: Job) (settings: VolumeSettings) (fit: VolumeFit) : VolumeErrors =
        let alike, coarse = job.AmongAlike(), onKnots fit.Problem 2.0 fit.Model.Velocity
        let linearised = placed alike (sampled fit.Problem coarse) true coarse
        let changes = VolumeAppraisal.changes (alike.Part(0.0, 0.4)) settings.TimeZero linearised
        let second = secondAnswer (alike.Part(0.4, 1.0)) fit
        {
            Variance = VolumeAppraisal.variance fit.Model changes
            Apart = VolumeAppraisal.variance fit.Model [| for change, _ in Option.toList second -> change, 0.0 |]
            LeftOut = second |> Option.fold (fun _ -> snd) nan
        }
