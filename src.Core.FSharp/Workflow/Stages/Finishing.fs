namespace Seismic.Core.Workflow

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Quality
open Seismic.Core.Stacking
open Seismic.Core.Tomography

/// What the main job made.
[<NoEquality; NoComparison>]
type Imaged = internal {
    State: Modelled
    Choice: Decision<ImageMethod>
    /// The plan of the wave equation, if that made the image.
    Plan: WavePlan option
    Final: MigratedImage
    Stacked: Grid
    Assessment: Assessment
} with

    /// The velocity model, with how it was built.
    member this.Model: Modelled = this.State

    /// The image, on (depth, x).
    member this.Image: Grid = this.Final.Image

    /// The unmigrated stack of the prepared traces in the RMS velocity, on (time, x).
    member this.Stack: Grid = this.Stacked

    /// How the image was made. The score of the wave equation is the model's lateral contrast, or the share of the rays that a body folds, and that of reverse time is the steepest slope of a body.
    member this.Migration: Decision<ImageMethod> = this.Choice

    /// The verdict, its reasons, the trusted depth and the error bars.
    member this.Quality: Assessment = this.Assessment

/// The last changes to a model, and the image and the verdict that it gives.
[<RequireQualifiedAccess>]
module internal Finishing =
    /// A tie lifts a model by less than this factor, so it is first continued as far below the image.
    let mostLift = 1.3

    /// The model where the fold is at least half. Beyond that few picks hold it, and its extremes would set the mesh.
    let private whereHeld (geometry: Geometry) (model: Grid) : DepthVelocity =
        let held = [|
            for bin in 0 .. geometry.Bins.Count - 1 do
                if geometry.IsWellCovered bin then geometry.Bins[bin]
        |]
        let at (z: float) (x: float) = model.At(z, Math.Clamp(x, held[0], Array.last held))
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, model.Vertical, model.X, at))

    /// Refines an isotropic model by waveform inversion, if that is wished. The result is kept if the shots that were held
    /// out gain, and the gathers agree.
    let waveform (host: IHost) (state: Modelled) : Modelled =
        if not state.Wishes.Waveform || state.Kept.Anisotropy.IsSome then
            state
        else
            let raw = state.Preparation.Raw
            let settings = { Waveform.settings raw.Geometry raw.Traces with Water = Earth.sea state.Earth }
            let run =
                WaveformRun.invert
                    host
                    (settings, false)
                    None
                    (whereHeld raw.Geometry state.Kept.Model.Grid, state.Solids)
                    raw
            if WaveformRun.verdict run = Verdict.Unreliable || WaveformRun.doubt run = WaveformDoubt.FitsAlready then
                { state with Waveform = Some run }
            else
                let tried = Candidate.beside host "waveform migration" state (run.State.Velocity, None)
                // Kirchhoff's gathers have one arrival. Where that is not the strongest they can show a loss, but hardly a gain.
                let kept =
                    if run.Bodies.Length > 0 || Candidate.contrast state tried.Model > LateralContrast.strong then
                        let muted = Candidate.muted state run.Bodies tried.Model
                        Candidate.unless (true, muted tried) (false, muted state.Kept)
                    else
                        Candidate.unless (false, state.Kept) (true, tried)
                {
                    state with
                        Waveform = Some run
                        WaveformKept = Some kept
                        Kept = (if kept.Choice then tried else state.Kept)
                }

    /// The user's own stages, in turn.
    let own (host: IHost) (state: Modelled) : Modelled =
        let apply (before: Modelled) (stage: OwnStage) =
            host.Begin stage.Name |> ignore<Job>
            let old = before.Kept
            let model =
                stage.Change.Invoke(StageInput(before.Line.Traces, before.Line.Geometry, old.Model, old.Gathers))
            Require.that (not (isNull model)) $"The stage \"{stage.Name}\" must give a velocity."
            let placed = DepthVelocity(model.Grid.Resample(old.Model.Grid.Vertical, old.Model.Grid.X))
            let tried =
                Candidate.beside host $"own migration {before.Staged.Length + 1}" before (placed, old.Anisotropy)
            {
                before with
                    Kept = tried
                    Staged = before.Staged @ [ stage, Flatness.measure old.Gathers, Flatness.measure tried.Gathers ]
            }
        List.fold apply state state.Wishes.OwnStages

    /// Stretches the model to the depths of the wells, or by a δ that is given.
    let tie (host: IHost) (state: Modelled) : Modelled =
        if state.Wishes.Wells.IsEmpty && state.Wishes.Delta.IsNone then
            state
        else
            let grid = state.Kept.Model.Grid
            let deeper = Axis.Covering(Quantity.Depth, 0.0, mostLift * grid.Vertical.Last, grid.Vertical.Step)
            let model =
                match state.Tomography with
                | Some smooth when state.Staged.IsEmpty && not (state.WaveformKept |> Option.exists _.Choice) ->
                    smooth.Velocity(deeper, grid.X)
                | _ -> DepthVelocity(grid.Resample(deeper, grid.X))
            let settings: TieSettings = {
                Wells = state.Wishes.Wells
                Delta = defaultArg state.Wishes.Delta 0.0
                Water = Earth.sea state.Earth
                Points = state.Tomography |> Option.fold (fun _ -> _.Points) ImmutableArray.Empty
            }
            let tie =
                Wells.tie settings (state.Tomography |> Option.bind (fun found -> Option.ofObj found.Anisotropy)) model
            {
                state with
                    Tie = Some(tie, state.Kept.Model)
                    Kept = Candidate.beside host "tied migration" state (tie.Velocity, Option.ofObj tie.Anisotropy)
            }

    /// One-way waves are accurate to this dip, 60°, and Kirchhoff's sum is tapered there.
    let private steepestOneWay = sqrt 3.0

    /// Reverse time where a body has steeper flanks than that, and the wave equation where first arrivals are not the strongest. Neither
    /// takes anisotropy.
    let private method (state: Modelled) : Decision<ImageMethod> =
        let steepest = state.Solids |> Array.fold (fun most body -> max most (body.Steepest state.X)) 0.0
        let folded = state.Folded
        match state.Wishes.Image with
        | Some ImageMethod.Kirchhoff -> Decision.given ImageMethod.Kirchhoff
        | _ when state.Kept.Anisotropy.IsSome -> Decision.only ImageMethod.Kirchhoff
        | Some given -> Decision.given given
        | None when steepest > steepestOneWay && state.Preparation.Raw.Receivers <> Footing.SeaFloor ->
            Decision.against steepestOneWay ImageMethod.Kirchhoff (ImageMethod.ReverseTime, steepest)
        | None when folded > Multipathing.strong ->
            Decision.against Multipathing.strong ImageMethod.Kirchhoff (ImageMethod.Wave, folded)
        | None ->
            (ImageMethod.Wave, Candidate.contrast state state.Kept.Model)
            |> Decision.against LateralContrast.strong ImageMethod.Kirchhoff

    let private inReverseTime (host: IHost) (state: Modelled) : MigratedImage =
        let line, model = state.Line, state.Kept.Model
        let compute () =
            let band, aperture = fst (Signal.SurveyBand.choose line.Traces None), ReverseTime.usualAperture state.Z
            let image =
                ReverseTime.migrate
                    (host.Begin "Migrating")
                    band
                    aperture
                    state.Z
                    state.X
                    model
                    line.Geometry
                    line.Traces
            Earth.clearAboveGround state.Earth image
            { Image = image; Gathers = None }
        host.Keep("reverse-time migration", [| model.Grid; state.Z; state.X |], compute)

    let private byWaves (host: IHost) (state: Modelled) : WavePlan * MigratedImage =
        let geometry, traces, model = state.Line.Geometry, state.Line.Traces, state.Kept.Model
        let job = host.Begin "Migrating"
        let settings = {
            OneWay.settings WaveMethod.FiniteDifference None state.Z geometry traces with
                X = state.X
        }
        let plan = WavePlan.create job.Silent settings model traces.Time geometry traces.Positions
        let compute () =
            let shots = Array.init plan.Windows.Length id
            let migrated = WaveEquation.sum job plan traces shots true None |> WaveEquation.finish plan None
            Earth.clearAboveGround state.Earth migrated.Image
            migrated
        plan, host.Keep("wave migration", [| model.Grid; state.Z; state.X |], compute)

    let private assess (host: IHost) (state: Modelled) : Assessment =
        let smoothRock =
            match state.Tomography with
            | Some found when found.Bodies.Length > 0 ->
                LogModel(found.Model.Spline).Field(state.Kept.Model.Grid.Vertical, state.Kept.Model.Grid.X)
            | _ -> state.Tie |> Option.fold (fun _ -> snd) state.Kept.Model
        let known = {
            Earth = state.Earth
            Check =
                match state.Refined with
                | Some(Ok refined) when state.Tomography.IsSome -> refined.Check
                | _ -> None
            // Waves along the beds of anisotropic rock are faster than any isotropic model of its reflections.
            Arrivals =
                state.Arrivals
                |> Option.filter (fun _ -> state.Choice.Choice <> ModelMethod.Nip || state.FloorArrivals.IsNone)
                |> Option.filter (fun _ -> state.Tomography |> Option.forall (_.Anisotropy >> isNull))
                |> Option.map (fun own -> own, smoothRock)
            TimeZero = (Priors.timing state.Preparation).Zero
            Disputes = state.Analysed.Disputes
            Own = state.Analysed.Own
            Bodies = state.Solids
        }
        Assessor.assessIn (host.Begin "Judging the result") known {
            Traces = state.Line.Traces
            Geometry = state.Line.Geometry
            // A mute that was given says nothing about the first arrivals.
            FirstArrivals = state.Preparation.Filters.Mute |> Option.filter (fun _ -> state.Wishes.Mute.IsNone)
            Water = Earth.sea state.Earth
            Picked = state.Picked
            Tomography = state.Tomography
            Model = state.Kept.Model
            Tie = Option.map fst state.Tie
            Gathers = state.Gathers
        }

    let image (host: IHost) (state: Modelled) : Imaged =
        let choice, line = method state, state.Line
        let waves = if choice.Choice = ImageMethod.Wave then Some(byWaves host state) else None
        {
            State = state
            Choice = choice
            Plan = Option.map fst waves
            Final =
                match waves with
                | Some(_, migrated) -> migrated
                | None when choice.Choice = ImageMethod.ReverseTime -> inReverseTime host state
                | None -> CriticalMute.image line.Scales.Period state.Solids state.Kept.Model state.Kept.Migrated
            Stacked =
                Nmo.stack (host.Begin "Stacking") state.Picked.Velocity Nmo.DefaultStretch line.Geometry line.Traces
            Assessment = assess host state
        }
