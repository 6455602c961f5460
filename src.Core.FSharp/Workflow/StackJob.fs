namespace Seismic.Core.Workflow

open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Migration
open Seismic.Core.Signal
open Seismic.Core.Stacking

/// What the main job made of a stack: sections on (time or depth, x), or volumes on (time or depth, y, x).
[<Sealed>]
type ImagedStack internal (rms: Grid, inTime: Grid, velocity: Grid, image: Grid, alongRays: bool) =
    /// The RMS velocity, on the grid of the time image.
    member _.Rms: Grid = rms

    /// The time-migrated image.
    member _.TimeImage: Grid = inTime

    /// The interval velocity, on the grid of the depth image.
    member _.Velocity: Grid = velocity

    /// The image in depth.
    member _.Image: Grid = image

    /// Whether it was converted along image rays. If they were not stable, it was stretched vertically.
    member _.AlongRays: bool = alongRays

    /// Doubtful, since a stack has no offsets with which to test a velocity.
    member _.Verdict: Verdict = Verdict.Doubtful

    /// Why.
    member _.Reasons: ImmutableArray<string> =
        ImmutableArray.CreateRange [
            "A stack has no offsets, so nothing tests the velocity that was given, and its depths have no error bars. Tie them to a well with `to-depth --well`."
            if not alongRays then
                "Image rays are not stable in this velocity, so the image was stretched vertically, and events under lateral changes lie beside their places."
        ]

/// The main job of a stacked line or cube whose RMS velocity is known: time migration, Dix inversion, and conversion to depth.
[<RequireQualifiedAccess>]
module StackJob =
    /// The velocity is inverted on at most so many columns along each side. Stacking velocities hold no finer detail.
    let private mostColumns = 200

    let private thinned (axis: Axis) : Axis =
        if axis.Count <= mostColumns then
            axis
        else
            Axis(axis.Quantity, axis.First, (axis.Last - axis.First) / float (mostColumns - 1), mostColumns)

    /// Raises for a wish that needs offsets.
    let internal validate (survey: Acquisition) (wishes: Wishes) : unit =
        for name, isWished in
            [
                "A sharp body", wishes.HasBody
                "Tomography", wishes.Model |> Option.exists ((<>) ModelMethod.Dix)
                "Anisotropy", wishes.Eta.IsSome || wishes.Delta.IsSome
                "A tomography's smoothing", wishes.Smoothing.IsSome
                "A surface velocity", wishes.SurfaceVelocity.IsSome
                "Waveform inversion", wishes.Waveform
                "Wave-equation migration", wishes.Image = Some ImageMethod.Wave
                "Reverse-time migration", wishes.Image = Some ImageMethod.ReverseTime
                "A stage of one's own", not wishes.OwnStages.IsEmpty
            ] do
            Require.that (not isWished) $"{name} needs prestack data, but these are stacked."
        Require.that
            wishes.Wells.IsEmpty
            "The main job ties only prestack data. Tie a stack's time image with `to-depth --well`."
        Require.that
            (wishes.Y.IsNone || survey.Geometry.Area.IsSome)
            "A y range needs a 3-D survey, and this is a 2-D line."
        wishes.Z |> Option.iter (fun z -> z.Expect(Quantity.Depth, "vertical axis of the image"))

    let private inTime (job: Job) (stack: Acquisition) (places: Surface) (rms: Grid) : Grid =
        let traces, geometry = stack.Traces, stack.Geometry
        let operator =
            match geometry.Area with
            | Some area ->
                let velocity = RmsVelocity3D rms
                let settings = { Kirchhoff3D.settings traces.Time velocity area.X traces with X = places.X }
                Kirchhoff3D.time
                    settings
                    places.Y
                    velocity
                    area.Y
                    area.X
                    (ImmutableArray.CreateRange area.Places)
                    traces
            | None ->
                let velocity = RmsVelocity rms
                let settings = {
                    Kirchhoff.timeSettings traces.Time velocity geometry traces with
                        X = places.X
                }
                Kirchhoff.time settings velocity traces.Time geometry traces.Positions
        operator.Migrate(job, traces, None).Image

    let internal runOn (host: IHost) (wishes: Wishes) (rms: Grid) (stack: Acquisition) : ImagedStack =
        validate stack wishes
        let places =
            match stack.Geometry.Area with
            | Some area -> Surface(defaultArg wishes.Y area.Y, defaultArg wishes.X area.X)
            | None -> Surface(null, defaultArg wishes.X stack.Geometry.Bins)
        (if places.IsVolume then VelocityLimits.volume else VelocityLimits.validated) Quantity.Time "RMS velocity" rms
        |> ignore<Grid>
        let nodes = Surface((if places.IsVolume then thinned places.Y else null), thinned places.X)
        let given = nodes.Resample(rms, VelocityFit.times stack.Scales.Period stack.Traces.Time)
        let inverting = host.Begin "Dix inversion"
        let dix = (Dix.invert inverting Dix.defaults given (Dix.fitted inverting given)).Velocity
        let z =
            wishes.Z
            |> Option.defaultWith (fun () ->
                DepthRange.forImage (VerticalStretch.lastDepth dix) dix stack.Scales.TopFrequency)
        host.Admit(z, places.X)
        let image = inTime (host.Begin "Migrating") stack places rms
        let job = host.Begin "Converting to depth"
        let converted = Starting.onto (job.Part(0.0, 0.5)) z dix
        ImagedStack(
            places.Resample(rms, image.Vertical),
            image,
            places.Resample(converted.Velocity, z),
            ImageConversion.toDepth (job.Part(0.5, 1.0)) converted.Maps.Value image,
            converted.AlongRays
        )

    /// Images a stack in an RMS velocity on (time, x), or for a cube on (time, y, x). Of the wishes, those of the image's axes count.
    let run (job: Job) (wishes: Wish list) (rms: Grid) (stack: Acquisition) : ImagedStack =
        Require.that
            (stack.Geometry.FarOffset <= max 1.01<m> (0.1<m> * stack.Geometry.Bins.Step))
            "These traces have offsets, and a stack is needed."
        runOn (Host.plain job) (Wishes.ofList wishes) rms stack
