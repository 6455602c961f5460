namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Tomography

/// The tomographies by which a body is built, where a smooth model shows fast rock.
[<Sealed>]
type internal BodyFitting
    (job: Job, state: Modelled, slopes: SlopePick[], arrivals: RockArrivals option, wavelength: float) =
    /// Waves that have crossed a whole body come with its multiples and converted waves, which are all too slow. Where others pass beside it,
    /// their picks get errors so many times as large, so that they decide neither the body nor the rock above.
    static let distrust = 5.0

    /// A surface's own reflections may seem to lie half a wavelength beyond it.
    let leeway = 0.5 * wavelength

    let rays = Priors.rays state.Earth (Some 0.0)
    let schedule = if state.Preparation.Land.IsSome then Schedule.layered else Schedule.coarseToFine

    /// The picks that rays describe in a model, with their routes.
    let routed (model: LogModel) : (SlopePick * Route)[] =
        let problem = {
            Picks = Observations.ofSlopes slopes
            Conditions = (Observations.slopeKindIn rays.Propagation).Conditions
            Anisotropy = None
            Regularisers = []
            Length = state.Z.Last
            Tolerance = schedule.Tolerance
            Worth = 1.0
            LeastScale = 0.0
        }
        Array.zip slopes (Passage.routes job leeway problem model) |> Array.filter (fun (_, route) -> route.IsRay)

    let weighed (pick: SlopePick, route: Route) =
        let factor = if route.IsThrough then distrust else 1.0
        {
            pick with
                TimeError = factor * pick.TimeError
                SourceSlopeError = factor * pick.SourceSlopeError
                ReceiverSlopeError = factor * pick.ReceiverSlopeError
        }

    /// On land, an inversion of the whole depth also fits the stacking velocities.
    let invert (isWhole: bool) (stages: Stage[]) (bodies: Body[]) (start: DepthVelocity) (picks: SlopePick[]) =
        let stacking = [
            if state.Preparation.Land.IsSome && isWhole then
                StackingPicks.penalty bodies state.Picked.Picks
        ]
        let settings = Priors.settingsWith arrivals job state ModelMethod.Stereo stacking start
        Inversion.tryAmong
            (bodies, leeway)
            job.Silent
            ({ schedule with Stages = stages }, Priors.timing state.Preparation)
            rays
            settings
            picks

    /// The coarsest grid would only lose what a model has.
    let from (isWhole: bool) (model: LogModel) (picks: SlopePick[]) =
        let grid = state.Kept.Model.Grid
        invert isWhole schedule.Stages[1..] model.Bodies (model.Field(grid.Vertical, grid.X)) picks

    /// As if the last body had never been found: from the Dix model, or from the field around the other bodies.
    let without (isWhole: bool) (model: LogModel) (picks: SlopePick[]) =
        if model.Bodies.Length > 1 then
            from isWhole (LogModel(model.Spline, model.Bodies[.. model.Bodies.Length - 2])) picks
        else
            invert isWhole schedule.Stages [||] state.Converted.Velocity picks

    /// The picks that rays describe in a model.
    member _.PicksIn(model: LogModel) : SlopePick[] = Array.map weighed (routed model)

    /// Inverts picks from a model's field and bodies.
    member _.From(model: LogModel, picks: SlopePick[]) : Result<Solved, Obstacle> = from true model picks

    /// Inverts them without its last body.
    member _.Without(model: LogModel, picks: SlopePick[]) : Result<Solved, Obstacle> = without true model picks

    /// Inverts those of the rock above and beside that body.
    member _.Above(model: LogModel) : Result<Solved, Obstacle> =
        routed model
        |> Array.filter (fun (_, route) -> route.Passing <= 2 * (model.Bodies.Length - 1))
        |> Array.map weighed
        |> without false model
