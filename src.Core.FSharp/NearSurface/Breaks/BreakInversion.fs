namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// The knots of one stage.
type private BreakGrid = {
    /// Its cells in depth.
    Cells: int
    /// Its spacing along the line over that of the finest.
    Coarser: float
}

/// The picks of an inversion, their ground, and its start.
type private PosedBreaks = {
    Frame: GroundFrame
    /// The elevation of depth 0.
    Elevation: float
    All: Problem
    Fitted: Observation[]
    /// The spacing of the finest knots along the line.
    Finest: float
    /// The starting velocity at (ζ, x).
    Layered: float -> float -> float
}

/// First-arrival tomography under the real ground, from coarse grids to fine, on the engine of the other tomographies.
[<RequireQualifiedAccess>]
module BreakInversion =
    /// Fewer cannot show a layer, the rock below it, and their own scatter.
    let private fewestPicks = 10

    /// More picks than this for each shot add time and no detail, so an even sample of them is fitted.
    let private picksPerShot = 40

    /// So many picks are fitted however few the shots.
    let private alwaysFitted = 4000

    /// Shots that are closer than this share of the longest offset see the same rock, so only some of them are fitted. It lies
    /// between the shares that regular spreads have.
    let private closestShots = 0.07

    /// All of so many shots are fitted however close they are.
    let private alwaysShots = 40

    /// Rays under so many stations long are all fitted, for they alone give the velocity at the ground. It lies between
    /// the distances that regular spreads have, and so does the next.
    let private shortRay = 3.3

    let private grids = [| { Cells = 7; Coarser = 6.0 }; { Cells = 10; Coarser = 2.5 }; { Cells = 14; Coarser = 1.0 } |]

    /// The finest knots are at least so many stations apart, which is the shortest wave that stations sample.
    let private leastStations = 2.0

    /// They also leave so many picks to each column, about one for each cell.
    let private picksPerColumn = 15.0

    /// More columns would not fit in memory.
    let private mostColumns = 5e4

    /// Unless each pick states its error, all get this share of the median time.
    let private usualError = 0.01

    /// The model is twice as thick as the start's deepest ray, within these shares of the longest offset. No diving
    /// wave in a gradient turns below the second.
    let private thinnest, private thickest = 0.125, 0.5

    /// The start gains this share over that thickness, or no ray would go below the last refractor.
    let private leastGain = 0.1

    /// A grid is done when a step lowers the objective by less than this share.
    let private leastFall = 0.01

    /// A path that is this much longer than its projection on the line is not in the line's plane.
    let private mostDetour = 1.25

    /// Curvature and gradient penalties, which are weak because the near surface is rough. Damping keeps the first
    /// steps from overshooting where few rays pass.
    let defaults: BreakSettings = {
        Start = None
        Regularisers = [
            Regularisers.CurvatureX 0.3
            Regularisers.CurvatureZ 0.4
            Regularisers.GradientX 4.0
            Regularisers.GradientZ 1.0
            Regularisers.Damping 10.0
        ]
        Spacing = None
        Iterations = 8
        Datum = None
    }

    let private span (pick: FirstBreak) : float = abs (float (pick.ReceiverX - pick.SourceX))

    let private distance (pick: FirstBreak) : float = Double.Hypot(span pick, float pick.SourceDepth)

    /// The straight path between the stations over its projection on the line's plane.
    let private detour (pick: FirstBreak) : float =
        Double.Hypot(max (span pick) (float pick.Distance), float pick.SourceDepth) / distance pick

    let private isValid (pick: FirstBreak) : bool =
        Double.IsFinite(float (pick.SourceElevation + pick.ReceiverElevation) + float pick.Time + span pick)
        && pick.Time > 0.0<s>
        && pick.SourceDepth >= 0.0<m>
        && span pick > 0.0
        && detour pick <= mostDetour

    /// The picks with the triggers' errors taken out. By reciprocity, the stations of the rarer kind serve as the shots,
    /// unless some are buried.
    let private levelled (mistimed: MistimedShot[]) (inHoles: bool) (picks: FirstBreak[]) : FirstBreak[] =
        let excess = mistimed |> Array.map (fun shot -> shot.X, shot.Excess) |> Map.ofArray
        let timed =
            picks
            |> Array.map (fun pick -> { pick with Time = pick.Time - defaultArg (excess.TryFind pick.SourceX) 0.0<s> })
        let exchanged (pick: FirstBreak) = {
            pick with
                SourceX = pick.ReceiverX
                SourceElevation = pick.ReceiverElevation
                ReceiverX = pick.SourceX
                ReceiverElevation = pick.SourceElevation
        }
        let count (station: FirstBreak -> float<m>) = (Array.distinctBy station picks).Length
        if
            count _.SourceX > count _.ReceiverX
            && not inHoles
            && picks |> Array.forall (fun pick -> pick.SourceDepth = 0.0<m>)
        then
            Array.map exchanged timed
        else
            timed

    /// The picks as the engine takes them.
    let private observe (frame: GroundFrame) (buried: BuriedBreak[]) : Observation[] =
        let picks = buried |> Array.map _.Pick
        let stated =
            picks |> Array.forall (fun pick -> pick.TimeError > 0.0<s> && Double.IsFinite(float pick.TimeError))
        let usual = usualError * Statistics.median (picks |> Array.map (fun pick -> float pick.Time))
        Thinning.withLots [|
            for { Pick = pick; ReceiverDepth = depth } in buried do
                let time = float pick.Time / detour pick
                let source, receiver = float pick.SourceX, float pick.ReceiverX
                {
                    Unchecked.defaultof<Observation> with
                        First = source
                        Second = receiver
                        Data =
                            Vector3D(time, frame.Ground source + float pick.SourceDepth, frame.Ground receiver + depth)
                        Errors = Vector3D((if stated then float pick.TimeError else usual), 0.0, 0.0)
                        Time = time
                }
        |]

    let private pose (settings: BreakSettings) (picks: FirstBreak[]) : PosedBreaks =
        let holes = Boreholes picks
        let spacing, known, buried = holes.Spacing, holes.Ground, Array.map holes.Bury picks
        let reach = picks |> Array.map span |> Array.max
        // Only the times along the ground show its layering. Without them, the straight rays give a mean velocity.
        let depths, velocities =
            match buried |> Array.filter (fun own -> own.ReceiverDepth = 0.0) with
            | few when few.Length < fewestPicks -> buried
            | level -> level
            |> Array.map (fun own ->
                Double.Hypot(span own.Pick, float own.Pick.SourceDepth - own.ReceiverDepth), float own.Pick.Time)
            |> LayeredStart.profile
        let deepest = buried |> Array.map (fun own -> max (float own.Pick.SourceDepth) own.ReceiverDepth) |> Array.max
        let bottom = Math.Clamp(2.0 * Array.last depths, thinnest * reach, thickest * reach) + deepest
        let datum = settings.Datum |> Option.fold (fun _ -> float) (known |> Array.map snd |> Array.max)
        Require.that (Double.IsFinite datum) "The datum's elevation must be finite."
        let stations = picks |> Array.collect (fun pick -> [| float pick.SourceX; float pick.ReceiverX |])
        let x =
            Array.concat [ [| Array.min stations |]; Array.map fst known; [| Array.max stations |] ] |> Array.distinct
        let ground = x |> Array.map (Interpolation.linear (Array.map fst known) (Array.map snd known) >> (-) datum)
        let frame = GroundFrame(x, ground, spacing, bottom)
        let start (stretched: float) (at: float) =
            let depth = frame.Depth stretched
            match settings.Start with
            | Some given -> given.Grid.At(frame.Ground at + depth, at)
            | None -> Interpolation.linear depths velocities depth * (1.0 + leastGain * depth / bottom)
        let whole = {
            Picks = observe frame buried
            Conditions = fun model -> BreakConditions(frame, reach, model)
            Anisotropy = None
            Regularisers = settings.Regularisers
            Length = bottom
            Tolerance = Loss.UsualTolerance
            Worth = 1.0
            LeastScale = 0.0
        }
        let sources = whole.Picks |> Array.map _.First |> Array.distinct
        let shots =
            Sweep.some (max alwaysShots (Rounding.up ((frame.Last - frame.First) / (closestShots * reach)))) sources
            |> set
        let own = whole.Picks |> Array.filter (fun pick -> shots.Contains pick.First)
        let drawn = Thinning.keeps (max alwaysFitted (picksPerShot * sources.Length) * shots.Count / sources.Length) own
        let fitted = own |> Array.filter (fun pick -> drawn pick || abs (pick.Second - pick.First) < shortRay * spacing)
        let usual = max (leastStations * spacing) (picksPerColumn * (frame.Last - frame.First) / float fitted.Length)
        {
            Frame = frame
            Elevation = datum
            All = whole
            Fitted = fitted
            Finest = settings.Spacing |> Option.fold (fun _ -> float) usual
            Layered = start
        }

    /// The weighted length of ray in each cell over the cell's width, from the time that each ray spends there.
    let private coverage (fit: Fit) : LogModel =
        let share (placed: Placed) =
            let weight = fit.Loss.Weight placed.Residual
            if weight > 0.0 then -weight * placed.Error / fit.Model.X.Step else 0.0
        (fit.Rows.Adjoint(Array.map share fit.Placed), fit.Model.Spline.Data)
        ||> Array.map2 (fun time logVelocity -> time * exp logVelocity)
        |> fit.Model.WithCoefficients

    /// The first fit on a grid.
    let private enter (job: Job) (posed: PosedBreaks) (stage: int) (before: Fit option) : Result<Fit, Obstacle> =
        let line = Extent(posed.Frame.First, posed.Frame.Last)
        if line.Length / posed.Finest < mostColumns then
            let z = Axis(Quantity.Depth, 0.0, posed.Frame.Bottom / float grids[stage].Cells, grids[stage].Cells + 1)
            let velocity = before |> Option.fold (fun _ fit -> fit.Model.Velocity) posed.Layered
            let model = LogModel.Fit(3, z, line.Nodes(grids[stage].Coarser * posed.Finest), velocity)
            let fit = Placing.localise job { posed.All with Picks = posed.Fitted } model
            if Double.IsFinite fit.Loss.Scale then Ok fit else Error Obstacle.UntraceableBreaks
        else
            Error(Obstacle.TooManyUnknowns posed.Finest)

    /// The indices of the picks that can be used. A coordinate that has lost its decimal point puts a station far beyond or
    /// above the others, where no time explains it, and the model would be stretched to hold it.
    let private usable (all: FirstBreak[]) : int[] =
        let valid = [| 0 .. all.Length - 1 |] |> Array.filter (fun i -> isValid all[i])
        let outlying (measure: FirstBreak -> float) =
            let struct (_, high) = Strays.fence (valid |> Seq.map (fun i -> measure all[i]))
            fun (pick: FirstBreak) -> measure pick > high
        let rise (pick: FirstBreak) = abs (float (pick.SourceElevation - pick.ReceiverElevation))
        let isFast, isSteep = outlying (fun pick -> span pick / float pick.Time), outlying rise
        let reach = valid |> Array.fold (fun most i -> if isFast all[i] then most else max most (span all[i])) 0.0
        valid |> Array.filter (fun i -> span all[i] <= reach && not (isSteep all[i] && rise all[i] > reach))

    /// The indices of the picks that are left out for a station far from all the others.
    let internal strays (all: FirstBreak[]) : int[] =
        [| 0 .. all.Length - 1 |] |> Array.filter (fun i -> isValid all[i]) |> Array.except (usable all)

    /// Inverts the valid picks, which are those at these indices.
    let private solve
        (job: Job)
        (settings: BreakSettings)
        (all: FirstBreak[])
        (valid: int[])
        : Result<BreakModel, Obstacle> =
        let given = Array.map (Array.get all) valid
        let holes = (Boreholes given).Places
        let isOnGround (pick: FirstBreak) =
            holes |> Array.forall (fun x -> x <> float pick.SourceX && x <> float pick.ReceiverX)
        let mistimed = ShotFaults.mistimed (Array.filter isOnGround given)
        let order, picks =
            Array.zip valid (levelled mistimed (holes.Length > 0) given)
            |> Array.sortBy (fun (_, pick) ->
                struct (pick.SourceX, pick.SourceDepth, pick.SourceElevation, pick.ReceiverX, pick.Time))
            |> Array.unzip
        let posed = pose settings picks
        let effort = {
            StageCount = grids.Length
            MostSteps = settings.Iterations
            LeastFall = leastFall
        }
        let excess (placed: Placed) = placed.Residual * placed.Error
        let misfits = ResizeArray<float>()
        GaussNewton.descend job (Placing.equations job) effort (enter job posed)
        |> GaussNewton.finish (fun state -> misfits.Add(Statistics.spreadAboutZero (Array.map excess state.Fit.Placed)))
        |> Result.map (fun { Fit = fit; Ending = ending } ->
            let every = Placing.place job posed.All fit.Model false (Array.map Guess.Of posed.All.Picks)
            let residuals =
                Array.create all.Length { Residual = nan * 1.0<s>; Weight = 0.0; Status = PickStatus.Invalid }
            for k, point in Array.indexed (Placing.points { every with Loss = fit.Loss }) do
                residuals[order[k]] <- {
                    Residual = -excess every.Placed[k] * detour picks[k] * 1.0<s>
                    Weight = point.Weight
                    Status = point.Status
                }
            let outcome = {
                Residuals = residuals
                Mistimed = mistimed
                Holes = holes
                Misfits = misfits.ToArray()
                Stop = ending.Value
            }
            BreakModel(posed.Frame, posed.Elevation, fit.Model, coverage fit, outcome))

    /// `invert`, or why it has no answer.
    let internal tryInvert
        (job: Job)
        (settings: BreakSettings)
        (breaks: seq<FirstBreak>)
        : Result<BreakModel, Obstacle> =
        Require.that (settings.Iterations >= 1) "An inversion needs at least one iteration on each grid."
        settings.Spacing |> Option.iter (Require.positive "knot spacing")
        let all = Seq.toArray breaks
        let valid = usable all
        let apparent = Statistics.median (valid |> Array.map (fun i -> distance all[i] / float all[i].Time))
        if valid.Length < fewestPicks then Error(Obstacle.TooFewBreaks(fewestPicks, valid.Length))
        elif not (VelocityLimits.possible apparent) then Error(Obstacle.ImpossibleBreaks apparent)
        else solve (job.AmongAlike()) settings all valid

    /// The model that explains the picks. Their order does not matter.
    let invert (job: Job) (settings: BreakSettings) (breaks: seq<FirstBreak>) : BreakModel =
        Obstacle.OrRaise(tryInvert job settings breaks)
