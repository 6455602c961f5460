namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Tomography

/// The tomographies by which a body is built, where a smooth model shows fast rock.
[<Sealed>]
type internal BodyFitting
    (job: Job, state: Modelled, slopes: SlopePick[], arrivals: RockArrivals option, wavelength: float) =
    /// Waves that have crossed a whole body come with its multiples and converted waves, which are all too slow. With errors so many times
    /// as large, their picks still decide the rock below it, but neither the body nor the rock above.
    static let distrust = 10.0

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

    let invert (stages: Stage[]) (bodies: Body[]) (start: DepthVelocity) (picks: SlopePick[]) =
        let settings = Priors.settingsWith arrivals job state ModelMethod.Stereo [] start
        Inversion.tryAmong
            (bodies, leeway)
            job.Silent
            ({ schedule with Stages = stages }, Priors.timing state.Preparation)
            rays
            settings
            picks

    /// The picks that rays describe in a model.
    member _.PicksIn(model: LogModel) : SlopePick[] = Array.map weighed (routed model)

    /// Those of the rock above and beside its last body.
    member _.PicksAbove(model: LogModel) : SlopePick[] =
        routed model
        |> Array.filter (fun (_, route) -> route.Passing <= 2 * (model.Bodies.Length - 1))
        |> Array.map weighed

    /// Inverts picks from a model's field and bodies. Its coarsest grid would only lose what the model has.
    member _.From(model: LogModel, picks: SlopePick[]) : Result<Solved, Obstacle> =
        let grid = state.Kept.Model.Grid
        invert schedule.Stages[1..] model.Bodies (model.Field(grid.Vertical, grid.X)) picks

    /// Inverts picks as if the model's last body had never been found: from the Dix model, or from the field around the other bodies.
    member this.Without(model: LogModel, picks: SlopePick[]) : Result<Solved, Obstacle> =
        if model.Bodies.Length > 1 then
            this.From(LogModel(model.Spline, model.Bodies[.. model.Bodies.Length - 2]), picks)
        else
            invert schedule.Stages [||] state.Converted.Velocity picks
