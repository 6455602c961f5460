namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Migration
open Seismic.Core.Stacking
open Seismic.Core.Wavefronts

/// What the main job made of a 3-D survey. Its volumes are on (depth or time, y, x).
[<NoEquality; NoComparison>]
type ImagedVolume = internal {
    Judged: AssessedVolume
    /// The interval velocity in time from which it started.
    Start: Grid
    /// The passes of the tomography if one was tried, or what prevented it.
    Passes: Result<VolumePass list, string> option
    Choice: Decision<ModelMethod>
    Settings: KirchhoffSettings
    Final: MigratedImage
    Vertical: Grid
    Stacked: Grid
    Assessment: Assessment
} with

    /// The traces.
    member this.Prepared: Prepared = this.Judged.Prepared

    /// The RMS velocity from which the model was built, at points an eighth of the longest offset apart.
    member this.Rms: Grid = Dix.rmsOf this.Start

    /// How the model was built. The scores are the flatness of the gathers.
    member this.Method: Decision<ModelMethod> = this.Choice

    /// The model on the image's grid. After a tie, it is the vertical velocity.
    member this.Velocity: Grid = this.Vertical

    /// The image.
    member this.Image: Grid = this.Final.Image

    /// Common-image gathers about a wavelength apart, on (depth, absolute offset, y, x).
    member this.Gathers: Grid = this.Final.Gathers.Value

    /// The unmigrated stack of the bins under the image.
    member this.Stack: Grid = this.Stacked

    /// The mis-tie of each well, before and after.
    member this.MisTies: MisTie list = this.Judged.Tie |> Option.fold (fun _ tie -> tie.MisTies) []

    /// Thomsen's δ on the image's grid, if a well or a δ was given. ε is the same.
    member this.Delta: Grid option =
        this.Judged.Tie |> Option.map (fun tie -> Surface.Of(this.Image).Resample(tie.Delta, this.Image.Vertical))

    /// The verdict, its reasons, the trusted depth and the error bars.
    member this.Quality: Assessment = this.Assessment

/// The main job of a 3-D survey. `MainJob.prepare` readies its traces as it does a line's, and then:
///
///     survey |> MainJob.prepare job wishes |> VolumeJob.image job
///
/// A wish that is impossible, or that only a line can meet, raises `ArgumentException`.
[<RequireQualifiedAccess>]
module VolumeJob =
    let private areaOf (survey: Acquisition) : Area =
        survey.Geometry.Area
        |> Option.defaultWith (fun () -> Require.fail "This is a 2-D line, and a 3-D survey is needed.")

    /// The RMS velocity of a survey, or nothing if no reflections line up. `surface`, if known, is the velocity just below the surface.
    let pick (job: Job) (surface: float<m / s> option) (survey: Acquisition) : PickedVolume option =
        survey.Geometry.RequirePrestack "Velocity analysis"
        surface |> Option.iter VelocityLimits.check
        VolumePicking.tryPick job surface (areaOf survey) survey.Traces

    /// The mean of the live samples of every bin after normal moveout, in an RMS velocity on (time, y, x).
    let stack (job: Job) (rms: Grid) (maxStretch: float) (survey: Acquisition) : Grid =
        let area = areaOf survey
        Nmo.stackVolume
            job
            (VelocityLimits.volume Quantity.Time "RMS velocity" rms)
            maxStretch
            area
            (area.Y, area.X)
            survey.Traces

    /// The interval velocity in time: that of the start which was given, or else the one that was picked.
    let private interval (host: IHost) (prepared: Prepared) (picked: PickedVolume option) : Grid option =
        let line = prepared.Current
        let nodes, times = VolumePicking.points (areaOf line), VelocityFit.times line.Scales.Period line.Traces.Time
        match prepared.Wishes.StartVolume with
        | Some model when model.Vertical.Quantity = Quantity.Depth ->
            Some(VerticalStretch.toTime times (nodes.Resample(model, model.Vertical)))
        | Some rms -> Some (Dix.volume (host.Begin "Dix inversion") Dix.defaults (nodes.Resample(rms, times))).Velocity
        | None -> picked |> Option.map _.Interval

    /// The bins of an axis that lie under an image, or the nearest.
    let private under (bins: Axis) (image: Axis) : Axis =
        let first, last = bins.Nearest image.First, bins.Nearest image.Last
        Axis(bins.Quantity, bins[first], bins.Step, last - first + 1)

    /// Dix's formula ignores lateral change, so its model is kept only if its gathers are clearly flatter than the last that were picked.
    let private choose (wishes: Wishes) (passes: Result<VolumePass list, string> option) : Decision<ModelMethod> =
        match wishes.Model, passes with
        | Some given, _ -> Decision.given given
        | None, Some(Ok(first :: _ as all)) ->
            let last = (List.last all).Gathers
            Decision.unless
                (ModelMethod.Stereo, Flatness.measure last)
                (ModelMethod.Dix, Flatness.measure first.Gathers)
                (Flatness.gain last first.Gathers)
        | None, _ -> Decision.only ModelMethod.Dix

    let private migrate
        (host: IHost)
        (line: Acquisition)
        (settings: KirchhoffSettings, y: Axis)
        (model: Grid)
        : MigratedImage =
        let wavelength = line.Scales.Wavelength(Statistics.quantile 0.1 (Array.map float model.Data))
        let compute () =
            let job, area = host.Begin "Migrating", areaOf line
            let gathering = Tomography.RankClasses(area, false).Gathering(wavelength, y, settings.X)
            VolumeMigration(settings, y, model, area, line.Traces).Migrate(job, Some gathering)
        host.Keep("migration", [| model; settings.Vertical; y; settings.X |], compute)

    let private from
        (host: IHost)
        (prepared: Prepared)
        (picked: PickedVolume option)
        (dix: Grid)
        : Result<ImagedVolume, Refusal> =
        let line, wishes = prepared.Current, prepared.Wishes
        let area, recorded = areaOf line, VerticalStretch.lastDepth dix
        let y, x = defaultArg wishes.Y area.Y, defaultArg wishes.X area.X
        let z =
            wishes.Z
            |> Option.defaultWith (fun () ->
                DepthRange.forImage
                    (min recorded (Starting.deepest * line.Scales.UsableDepth))
                    dix
                    line.Scales.TopFrequency)
        let settingsAt (depths: Axis) = Kirchhoff.usual depths z.Last x line.Traces
        Kirchhoff3D.validate Quantity.Depth (settingsAt z) y area.Y area.X line.Traces.Time
        host.Admit(z, x)
        // A tie lifts the image, which is therefore migrated deeper, and from the surface down.
        let isTied = not wishes.Wells.IsEmpty || wishes.Delta.IsSome
        let migrated =
            if isTied then
                Axis.Covering(Quantity.Depth, 0.0, Finishing.mostLift * z.Last, z.Step)
            else
                z
        let start =
            match wishes.StartVolume with
            | Some model when model.Vertical.Quantity = Quantity.Depth -> model
            | _ -> (Starting.inDepth (host.Begin "Converting to depth") dix).Velocity
        let passes =
            if wishes.Model = Some ModelMethod.Dix then
                None
            else
                let region = VolumeRefining.region area (Rectangle.Of(y, x))
                Some(VolumeRefining.run host prepared (region, min migrated.Last recorded) start)
        match passes with
        | Some(Error reason) when wishes.Model.IsSome -> Error(Refusal.NoTomography reason)
        | _ ->
            let choice = choose wishes passes
            let pass =
                passes
                |> Option.filter (fun _ -> choice.Choice <> ModelMethod.Dix)
                |> Option.bind Result.toOption
                |> Option.map List.last
            let model = pass |> Option.fold (fun _ own -> LogVolume(own.Model).ToGrid()) start
            let tie =
                if isTied then
                    let depths = Axis.Covering(Quantity.Depth, 0.0, migrated.Last, z.Step)
                    Some(
                        VolumeTie(
                            wishes.Wells,
                            defaultArg wishes.Delta 0.0,
                            (VolumePicking.points area).Resample(model, depths)
                        )
                    )
                else
                    None
            let untied = migrate host line (settingsAt migrated, y) model
            let moved (grid: Grid) = tie |> Option.fold (fun _ own -> own.Move(grid, z)) grid
            let judging = host.Begin "Judging the result"
            let judged = {
                Prepared = prepared
                Picked = picked
                OfRow = VolumePicking.ofRow judging.Silent wishes.SurfaceVelocity area line.Traces area.TestRow
                Pass = pass
                Model = model
                Gathers = untied.Gathers.Value
                Tie = tie
            }
            Ok {
                Judged = judged
                Start = dix
                Passes = passes
                Choice = choice
                Settings = settingsAt z
                Final = { Image = moved untied.Image; Gathers = Option.map moved untied.Gathers }
                Vertical = Surface(y, x).Resample(tie |> Option.fold (fun _ own -> own.Velocity) model, z)
                Assessment = VolumeAssessor.assess judging judged (z, Surface(y, x))
                Stacked =
                    Nmo.stackVolume
                        (host.Begin "Stacking")
                        (Dix.rmsOf dix)
                        Nmo.DefaultStretch
                        area
                        (under area.Y y, under area.X x)
                        line.Traces
            }

    /// Raises for a wish that cannot be met.
    let internal validate (survey: Acquisition) (wishes: Wishes) : unit =
        let area = areaOf survey
        Wishes.validate survey.Geometry wishes
        for grid in Option.toList wishes.StartVolume do
            let vertical = if grid.Vertical.Quantity = Quantity.Depth then Quantity.Depth else Quantity.Time
            VelocityLimits.volume vertical "starting velocity" grid |> ignore<Grid>
        for name, image, bins in [ "y", wishes.Y, area.Y; "x", wishes.X, area.X ] do
            for axis in Option.toList image do
                Require.that
                    (axis.First < bins.Last + area.FarOffset && axis.Last > bins.First - area.FarOffset)
                    $"The image's {name} range ({axis}) lies beyond the survey, whose bins cover {bins}."

    let internal imageOn (host: IHost) (prepared: Prepared) : Result<ImagedVolume, Refusal> =
        let surface = prepared.Wishes.SurfaceVelocity
        let picked =
            host.Keep(
                "velocity picking",
                [| surface |],
                fun () -> pick (host.Begin "Picking velocities") surface prepared.Current
            )
        interval host prepared picked
        |> Option.fold (fun _ -> from host prepared picked) (Error Refusal.NoReflections)

    /// Picks RMS velocities, builds a model by tomography, ties it to any wells, migrates, and judges the result.
    let image (job: Job) (prepared: Prepared) : Result<ImagedVolume, Refusal> =
        validate prepared.Raw prepared.Wishes
        imageOn (Host.plain job) prepared

    /// Preparation, and then `image`.
    let run (job: Job) (wishes: Wish list) (survey: Acquisition) : Result<ImagedVolume, Refusal> =
        validate survey (Wishes.ofList wishes)
        survey |> MainJob.prepare job wishes |> image job
