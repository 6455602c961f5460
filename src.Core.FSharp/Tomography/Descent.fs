namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// The valid picks of an inversion, and its start.
type internal Posed = {
    Kind: PickKind
    Settings: TomographySettings
    Whole: Problem
    /// The index of each pick among those that were given.
    Order: int[]
    /// The starting velocity at (z, x).
    Initial: float -> float -> float
}

/// An inversion at its end.
type internal Solved = { Result: TomographyResult; Last: Fit; Posed: Posed }

/// Takes picks of either kind through the stages of their schedule.
[<RequireQualifiedAccess>]
module internal Descent =
    /// With fewer, a few wrong picks would decide even a gradient.
    let private fewestPicks = 20

    /// A grid is fitted to at most so many picks for each unknown, or to `ample` if that is more. Picks share their traces
    /// and wavelets, so more would cost time and add little.
    let private picksPerUnknown, private ample = 4, 2000

    /// The finest grid has a cell for about so many picks, so that a wrong one is outvoted.
    let private picksPerCell = 3.0

    /// Its cells in the depth that the picks reach. Fewer hold no layer, and more are thinner than reflections resolve.
    let private fewestCells, private mostCells = 8.0, 32.0

    /// The knots reach these shares of that depth downward and beyond the stations, to hold the rays of dipping beds.
    let private deepest, private margin = 1.2, 0.25

    /// More would not fit in memory.
    let private mostUnknowns = 1e6

    /// A smaller fall of the objective is within the chance of which picks were made.
    let private leastFall = 2e-3

    /// The share of the picks that sets the model's depth. The latest may be wild.
    let private reached = 0.98

    /// A starting gradient runs through the medians of so many classes of time.
    let private classes = 6

    /// Over those times, the logarithm of the RMS velocity grows by at most this, and that of the rock's by twice it.
    let private mostGrowth = 0.5

    /// The starting velocity as a function of (z, x). In v₀ + g z, the RMS velocity at two-way time t is about v₀ exp(g
    /// t/4).
    let private startOf (start: StartingModel) (picks: Observation[]) : float -> float -> float =
        let telling = picks |> Array.filter (fun pick -> Double.IsFinite pick.Effective)
        let medians (group: Observation[]) =
            Statistics.median (group |> Array.map _.Time), log (Statistics.median (group |> Array.map _.Effective))
        match start with
        | StartingModel.Given velocity -> fun z x -> velocity.Grid.At(z, x)
        | StartingModel.Homogeneous ->
            let velocity = exp (snd (medians telling))
            fun _ _ -> velocity
        | StartingModel.Gradient ->
            let trend =
                telling
                |> Array.sortBy (fun pick -> struct (pick.Time, pick.Effective))
                |> Array.splitInto classes
                |> Array.map medians
            let growth = Math.Clamp(snd (Statistics.line trend), 0.0, mostGrowth / fst (Array.last trend))
            let surface = exp (trend |> Array.averageBy (fun (time, velocity) -> velocity - growth * time))
            fun z _ -> surface + 4.0 * growth * z

    /// The depth that a vertical ray reaches in the time of the latest picks.
    let private reach (velocity: float -> float -> float) (picks: Observation[]) : float =
        let x = Statistics.median (picks |> Array.map _.Midpoint)
        let time = Statistics.quantile reached (picks |> Array.map _.Time)
        Seq.fold (fun z _ -> z + 0.5 * velocity z x * time / 100.0) 0.0 (seq { 1..100 })

    /// The model so far, or else the start, on the knots of one stage. Their spacing is continuous in the picks.
    let private onKnots (posed: Posed) (stage: Stage) (known: LogModel option) : Result<LogModel, Obstacle> =
        let velocity, bodies =
            known |> Option.fold (fun _ model -> model.Velocity, model.Bodies) (posed.Initial, posed.Kind.Bodies)
        let schedule = posed.Kind.Schedule
        let length = posed.Whole.Length
        let line = (Extent.Of posed.Whole.Picks).Widened(margin * length)
        let cell = sqrt (picksPerCell * line.Length * length / schedule.Aspect / float posed.Whole.Picks.Length)
        let usual = schedule.Fineness * Math.Clamp(cell, length / mostCells, length / fewestCells)
        let finest = posed.Settings.Spacing |> Option.fold (fun _ -> float) usual
        let bottom = deepest * length
        let vertical = min bottom (stage.Coarseness * finest)
        let lateral = stage.Coarseness * defaultArg posed.Kind.LateralSpacing (schedule.Aspect * finest)
        if (1.0 + bottom / vertical) * (1.0 + line.Length / lateral) < mostUnknowns then
            let z = Axis.Covering(Quantity.Depth, 0.0, bottom, vertical)
            Ok(LogModel(LogModel.Fit(posed.Kind.Degree, z, line.Nodes lateral, velocity).Spline, bodies))
        else
            Error(Obstacle.TooManyUnknowns finest)

    let private describe (kind: PickKind) (iteration: int) (state: Iterate<Fit>) : TomographyIteration =
        let fit = state.Fit
        let scatter = Statistics.spreadAboutZero fit.Residuals
        let misfit (name: string, unit: string) (error: Observation -> float) = {
            Name = name
            Unit = unit
            Value = scatter * Statistics.median (Array.map error fit.Problem.Picks)
        }
        let misfits = [
            for datum, axis in List.zip kind.Data Vector3D.Axes -> misfit datum (fun pick -> axis.Dot pick.Errors)
            if fit.Problem.Picks[0].PlaceError > 0.0 then
                yield misfit ("position", "m") _.PlaceError
        ]
        {
            Iteration = iteration
            Level = kind.Schedule.Stages[state.Stage].Level
            Model = SplineMedium(fit.Model.Spline, SplineVariable.LogVelocity)
            Misfits = ImmutableArray.CreateRange misfits
            Scatter = fit.Loss.Scale
            Used = Placing.points fit |> Array.sumBy (fun point -> if point.Status = PickStatus.Used then 1 else 0)
        }

    /// Weights do not depend on the grid, so they are learnt on knots at least so many times as far apart as the finest.
    let private learningCoarseness = 2.0

    let private learn (job: Job) (posed: Posed) (stage: Stage) (fit: Fit) (regulariser: IRegulariser) : Fit =
        match regulariser with
        | :? ILearning as own when stage.Learns ->
            let coarse =
                if stage.Coarseness >= learningCoarseness then
                    fit
                else
                    onKnots posed { stage with Coarseness = learningCoarseness } (Some fit.Model)
                    |> Obstacle.OrRaise
                    |> Placing.localise job fit.Problem
            let problem = own.Learn(job.Silent, coarse)
            { fit with Problem = problem; Loss = { fit.Loss with Worth = problem.Worth } }
        | _ -> fit

    let private inAnyRock (problem: Problem) : Problem = {
        problem with
            Regularisers = problem.Regularisers |> List.filter (fun own -> not (own :? IIsotropic))
    }

    /// Learnt weights hold beside the errors that the picks had then. A grid with as many unknowns as picks can fit their noise, and were
    /// the errors to follow the residuals, each step would weaken the smoothing for the next. So the errors keep the share of
    /// their size that the grid could take away. It is for stages with all the picks: before those, the model has more to find than noise.
    let private holdingErrors (fit: Fit) : Fit =
        let share = min 1.0 (float fit.Model.Size / float fit.Placed.Length)
        if fit.Problem.Regularisers |> List.exists (fun own -> own :? ILearning) then
            { fit with Problem = { fit.Problem with LeastScale = share * fit.Loss.Scale } }
        else
            fit

    /// The first fit of a stage. From the second on, the picks and the smoothing are judged anew in the model found so far. Before the
    /// last, η is sought if that is wished.
    let private enter (job: Job) (posed: Posed) (index: int) (before: Fit option) : Result<Fit, Obstacle> =
        let stages = posed.Kind.Schedule.Stages
        let rays = posed.Kind.Propagation
        let found =
            before
            |> Option.filter (fun _ -> index = stages.Length - 1 && rays.Eta.IsSought)
            |> Option.bind (fun fit -> EtaFit.find job.Silent rays { fit with Problem = inAnyRock fit.Problem })
        let soFar = before |> Option.fold (fun all fit -> { fit.Problem with Picks = all.Picks }) posed.Whole
        let whole =
            match found with
            | Some eta -> {
                inAnyRock soFar with
                    Conditions = eta.Conditions
                    Anisotropy = Some eta.Anisotropy
              }
            | None -> soFar
        let known = found |> Option.map _.Model |> Option.orElse (before |> Option.map _.Model)
        onKnots posed stages[index] known
        |> Result.bind (fun model ->
            let placed (picks: Observation[]) = Placing.localise job { whole with Picks = picks } model
            let most = max ample (picksPerUnknown * model.Size)
            let chosen = Thinning.some most (Schedule.picksOf stages[index] whole.Picks)
            let first = placed (Passage.judged job posed.Kind.Leeway { whole with Picks = chosen } model)
            let sound = if before.IsNone then first.Problem.Picks else SlowPicks.without first
            let fit = if sound.Length = first.Placed.Length then first else placed sound
            let traced = (Array.filter Double.IsFinite fit.Residuals).Length
            if traced >= fewestPicks then
                Ok(
                    List.fold
                        (learn job posed { stages[index] with Learns = stages[index].Learns || found.IsSome })
                        (if stages[index].Share = 1.0 then holdingErrors fit else fit)
                        fit.Problem.Regularisers
                )
            else
                Error(Obstacle.Untraceable(traced, sound.Length)))

    let private descend (job: Job) (posed: Posed) : seq<Result<Iterate<Fit>, Obstacle>> =
        let effort = {
            StageCount = posed.Kind.Schedule.Stages.Length
            MostSteps = posed.Settings.Iterations
            LeastFall = leastFall
        }
        GaussNewton.descend job (Placing.equations job) effort (enter job posed)

    /// A start that holds the water too is blurred at the floor, by about a cell of the finest grid.
    let private ofRock (kind: PickKind) (length: float) (start: float -> float -> float) : float -> float -> float =
        kind.Propagation.Water |> Option.fold (fun _ sea -> sea.Strip(start, length / mostCells)) start

    /// Picks are sorted, so that their order cannot matter.
    let private pose (kind: PickKind) (settings: TomographySettings) (all: Observation[]) : Result<Posed, Obstacle> =
        Require.that (settings.Iterations >= 1) "An inversion needs at least one iteration on each grid."
        settings.Spacing |> Option.iter (Require.positive "knot spacing")
        kind.LateralSpacing |> Option.iter (Require.positive "lateral knot spacing")
        let order =
            Array.init all.Length id
            |> Array.filter (fun i -> Observations.isValid all[i])
            |> Array.sortBy (fun i -> struct (all[i].First, all[i].Second, all[i].Data.X, all[i].Data.Y, all[i].Data.Z))
        let picks = order |> Array.map (fun i -> all[i])
        let impossible = picks |> Array.sumBy (fun pick -> if VelocityLimits.possible pick.Effective then 0 else 1)
        if picks.Length < fewestPicks then
            Error(Obstacle.TooFewPicks(fewestPicks, picks.Length))
        elif 2 * impossible >= picks.Length then
            Error(Obstacle.ImpossibleSlopes(impossible, picks.Length))
        else
            let start = startOf settings.Start picks
            let length = reach start picks
            let whole = {
                Picks = Thinning.withLots picks
                Conditions = kind.Conditions
                Anisotropy =
                    match kind.Propagation.Eta with
                    | Eta.Given eta -> Some(Anisotropy.Constant(eta, 0.0))
                    | _ -> None
                Regularisers = settings.Regularisers
                Length = length
                Tolerance = kind.Schedule.Tolerance
                Worth = 1.0
                LeastScale = 0.0
            }

            Ok {
                Kind = kind
                Settings = settings
                Whole = (if whole.Anisotropy.IsSome then inAnyRock whole else whole)
                Order = order
                Initial = ofRock kind length start
            }

    /// The last fit of another problem, from a constant gradient. Nothing is learnt or sought anew.
    let afresh (job: Job) (posed: Posed) (problem: Problem) : Result<Fit, Obstacle> =
        let schedule = posed.Kind.Schedule
        let kind = {
            posed.Kind with
                Propagation = posed.Kind.Propagation.WithEta 0.0
                Schedule = {
                    schedule with
                        Stages = schedule.Stages |> Array.map (fun stage -> { stage with Learns = false })
                }
        }
        let start = ofRock kind problem.Length (startOf StartingModel.Gradient problem.Picks)
        if problem.Picks |> Array.sumBy (fun pick -> if Double.IsFinite pick.Effective then 1 else 0) < fewestPicks then
            Error(Obstacle.TooFewPicks(fewestPicks, problem.Picks.Length))
        else
            descend job { posed with Kind = kind; Whole = problem; Initial = start }
            |> GaussNewton.finish ignore
            |> Result.map _.Fit

    let states
        (job: Job)
        (kind: PickKind)
        (settings: TomographySettings)
        (all: Observation[])
        : seq<TomographyIteration> =
        Obstacle.OrRaise(pose kind settings all)
        |> descend (job.AmongAlike())
        |> Seq.mapi (fun iteration state -> describe kind iteration (Obstacle.OrRaise state))

    /// Descends to the end, and then places the picks that were not fitted too.
    let private solve (job: Job) (count: int) (posed: Posed) : Result<Solved, Obstacle> =
        let history = ImmutableArray.CreateBuilder()
        descend job posed
        |> GaussNewton.finish (fun state -> history.Add(describe posed.Kind history.Count state))
        |> Result.map (fun last ->
            let fit = last.Fit
            let placed =
                if fit.Placed.Length = posed.Order.Length then
                    fit
                else
                    let all =
                        Passage.judged job posed.Kind.Leeway { fit.Problem with Picks = posed.Whole.Picks } fit.Model
                    {
                        Placing.localiseWith false job { fit.Problem with Picks = all } fit.Model with
                            Loss = fit.Loss
                    }
            let points =
                Array.create count {
                    X = nan * 1.0<m>
                    Z = nan * 1.0<m>
                    Dip = nan * 1.0<deg>
                    Residual = nan
                    Weight = 0.0
                    Status = PickStatus.Invalid
                }
            Array.iter2 (fun index point -> points[index] <- point) posed.Order (Placing.points placed)
            let worth = Redundancy.worth fit
            let result =
                TomographyResult(
                    history.ToImmutable(),
                    last.Ending.Value,
                    ImmutableArray.CreateRange points,
                    RayCoverage.measure job placed,
                    posed.Kind.Propagation.Water,
                    Option.toObj fit.Problem.Anisotropy,
                    fit.Model.Bodies,
                    worth,
                    Posterior.changes posed.Kind.Timing posed.Kind.Delayed worth fit
                )
            { Result = result; Last = fit; Posed = posed })

    /// The picks of a fit keep the order of all, so each is the next that has its data.
    let sensitivityOf (solved: Solved) : Sensitivity =
        let all = solved.Posed.Whole.Picks
        let find (from: int) (pick: Observation) =
            let isSame (k: int) =
                (all[k].First, all[k].Second, all[k].Data) = (pick.First, pick.Second, pick.Data)
            let found = seq { from .. all.Length - 1 } |> Seq.find isSame
            solved.Posed.Order[found], found + 1
        Sensitivity(solved.Result, solved.Last, fst (Array.mapFold find 0 solved.Last.Problem.Picks))

    let invert
        (job: Job)
        (kind: PickKind)
        (settings: TomographySettings)
        (all: Observation[])
        : Result<Solved, Obstacle> =
        pose kind settings all |> Result.bind (fun posed -> solve (job.AmongAlike()) all.Length posed)
