namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Interpretation
open Seismic.Core.Tomography

/// Asks whether a line has sharp, fast bodies, such as salt or a carbonate, and puts them into its model.
[<RequireQualifiedAccess>]
module internal BodySearch =
    /// Each body costs about as much as all the rest of the job.
    let private mostBodies = 3

    let private modelOf (tomography: TomographyResult) : LogModel = LogModel(tomography.Model.Spline, tomography.Bodies)

    /// The first arrivals that do not touch fast rock.
    let private arrivalsAbove (state: Modelled) (model: LogModel) (rock: FastRock) : NearSurface.RockArrivals option =
        let step = state.Kept.Model.Grid.Vertical.Step
        let delay (x: float) =
            let top = rock.Top.DepthAt x
            // The last wavelength above the top is smeared.
            let vertical (z: float) =
                sqrt (max 0.0 (model.Velocity (min z (top - rock.Wavelength)) x ** -2.0 - rock.Fastest ** -2.0))
            step * Seq.sumBy vertical (seq { Earth.top state.Earth x + step .. step .. top })
        state.Arrivals |> Option.bind _.Above(rock.Fastest, delay)

    /// Builds the body, and unless it is wished for, weighs it against a model of the same picks without it.
    let private tried
        (job: Job)
        (state: Modelled, refined: Refined)
        (wishes: Wishes option)
        (rock: FastRock, arrivals: NearSurface.RockArrivals option)
        : Result<BodyTrial, string> =
        let fitting = BodyFitting(job, state, refined.Slopes, arrivals, rock.Wavelength)
        let picking = BodyPicking(job, state, rock, wishes |> Option.bind _.BodyBase |> Option.map Tracked.Of)
        let given = wishes |> Option.bind _.BodyVelocity |> Option.map float
        let weighed (built: BuiltBody) =
            let odds =
                if wishes.IsSome then
                    Ok infinity
                else
                    fitting.Without(built.Solved.Last.Model, built.Fitted)
                    |> Result.map (fun rival -> Likelihood.odds rival built.Solved)
            odds
            |> Result.map (fun own -> {
                Found = { Refined.Of(job.Part(0.85, 1.0), built.Solved) with Slopes = built.Fitted }
                Odds = own
            })
        BodyBuilding(job.Part(0.0, 0.75), state, modelOf refined.Tomography, rock, given, fitting, picking).Build()
        |> Result.bind weighed
        |> Result.mapError _.Reason

    let private inputsOf (state: Modelled) : obj[] = [|
        state.Kept.Model.Grid
        state.Z
        state.X
        state.Wishes.SurfaceVelocity
        state.Wishes.Smoothing
        state.Wishes.BodyVelocity
        for horizon in [ state.Wishes.BodyTop; state.Wishes.BodyBase ] do
            horizon
            |> Option.map (fun (own: PickedHorizon) -> String.concat " " [ for p in own.Points -> $"{p.X:R} {p.Z:R}" ])
    |]

    /// A body stays if it makes the picks far more likely and the gathers no less flat, or the gathers clearly flatter. They have one arrival, so
    /// even the true body hardly flattens them more. Both sets lose the offsets beyond its critical angle.
    let private weighed (state: Modelled) (found: Refined, odds: float) (migrated: Candidate) : Decision<bool> =
        let muted = Candidate.muted state found.Tomography.Bodies migrated.Model
        if odds >= Likelihood.decisive then
            Candidate.unless (true, muted migrated) (false, muted state.Kept)
        else
            Candidate.unless (false, muted state.Kept) (true, muted migrated)

    /// The line with one more body, if it has one. The wishes describe the first.
    let private next (host: IHost) (state: Modelled) (refined: Refined) : Modelled =
        let model = modelOf refined.Tomography
        let number = model.Bodies.Length + 1
        let wishes = Some state.Wishes |> Option.filter (fun own -> own.HasBody && number = 1)
        let signs = BodySigns(host.Begin "Looking for sharp bodies", state, model)
        match (if wishes.IsSome then signs.Described wishes.Value else signs.Found()) with
        | Some rock ->
            let arrivals = arrivalsAbove state model rock
            let compute () =
                tried (host.Begin "Building a sharp body") (state, refined) wishes (rock, arrivals)
            let trial = host.Keep($"body {number}", inputsOf state, compute)
            let outcome = {
                Place = rock.Place
                Depth = rock.Top.DepthAt rock.Place
                Odds = Result.map (fun (own: BodyTrial) -> own.Odds) trial
                Flatter = None
            }
            match trial with
            | Ok { Found = found; Odds = odds } ->
                let migrated = Refining.candidate host $"migration with body {number}" state found.Tomography
                let kept = if wishes.IsSome then Decision.given true else weighed state (found, odds) migrated
                let noted = {
                    state with
                        BodyTrials = state.BodyTrials @ [ { outcome with Flatter = Some kept } ]
                }
                if kept.Choice then
                    { noted with Refined = Some(Ok found); Arrivals = arrivals; Kept = migrated }
                else
                    noted
            | _ -> { state with BodyTrials = state.BodyTrials @ [ outcome ] }
        | None -> state

    /// The line on the axes on which bodies are sought, whatever part of it is to be imaged: the job's own depths, and the bins within a spread
    /// of the image.
    let private widened (host: IHost) (state: Modelled) (smooth: TomographyResult) : Modelled =
        let bins, reach = state.Preparation.Raw.Geometry.Bins, state.Line.Scales.Spread
        let first, last = bins.Nearest(state.X.First - reach), bins.Nearest(state.X.Last + reach)
        let x =
            if last - first + 1 = bins.Count then
                bins
            else
                Axis(Quantity.Distance, bins[first], bins.Step, last - first + 1)
        let own = { state with Z = state.OwnZ; X = x }
        if own.Z = state.Z && x = state.X then
            state
        else
            { own with Kept = Refining.candidate host "migration for bodies" own smooth }

    /// Rays among bodies are isotropic, so none is sought in rock that has shown an η.
    let run (host: IHost) (state: Modelled) : Modelled =
        let more (before: Modelled) (count: int) =
            match before.Refined with
            | Some(Ok refined) when refined.Tomography.Bodies.Length = count -> next host before refined
            | _ -> before
        match state.Tomography with
        | Some smooth when
            not state.Wishes.NoBody && state.Choice.Choice = ModelMethod.Stereo && isNull smooth.Anisotropy
            ->
            let found = Seq.fold more (widened host state smooth) (Seq.init mostBodies id)
            let back = { found with Z = state.Z; X = state.X }
            if found.Solids.Length = 0 then
                { back with Kept = state.Kept }
            elif found.Z = state.Z && found.X = state.X then
                found
            else
                {
                    back with
                        Kept = Refining.candidate host "migration with bodies" back found.Tomography.Value
                }
        | _ -> state
