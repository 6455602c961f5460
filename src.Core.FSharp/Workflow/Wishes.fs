namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Conversion

/// A step of preparation that is chosen from the data.
[<RequireQualifiedAccess>]
type Step =
    /// Dropping silent, noisy, weak and spiked traces.
    | Rejection
    /// The band-pass.
    | BandPass
    /// The mutes: of first arrivals, of the water, and inside.
    | Mute
    /// The power of time and the automatic gain control.
    | Gain
    /// Looking for the sea floor, without which no marine step is chosen.
    | Sea
    /// Cutting out swell and bursts.
    | Swell
    /// Removing multiples.
    | Multiples
    /// Making the wavelet zero-phase, and making up for attenuation; on land, also whitening it. Without it, the refractions of a marine
    /// line cannot be timed, and are not used.
    | Wavelet
    /// Subtracting mains hum.
    | Hum
    /// First breaks, with refraction and residual statics.
    | Statics
    /// Removing ground roll and guided waves.
    | GroundRoll
    /// Surface-consistent gains and deconvolution.
    | Stations

/// A way of removing multiples.
[<RequireQualifiedAccess>]
type Demultiple =
    /// Surface multiples are predicted from the data.
    | Surface
    /// Events that are slower than the picked primaries are removed from each CMP gather.
    | Radon
    /// The same, for gathers whose primaries have been flattened already.
    | RadonAfterNmo
    /// What shallow water repeats is predicted from its depth.
    | Reverberation

/// A way of building the velocity model.
[<RequireQualifiedAccess>]
type ModelMethod =
    /// Dix inversion of picked RMS velocities, converted to depth.
    | Dix
    /// Stereotomography, from the Dix model.
    | Stereo
    /// NIP-wave tomography, from the Dix model.
    | Nip

/// A way of making the final image.
[<RequireQualifiedAccess>]
type ImageMethod =
    /// Kirchhoff migration with first arrivals.
    | Kirchhoff
    /// One-way wave-equation migration.
    | Wave
    /// Reverse-time migration.
    | ReverseTime

/// A choice that the user makes in place of the main job. Of two wishes of one kind the later holds, except that skips,
/// wells, and steps and stages of one's own add up.
[<RequireQualifiedAccess; NoComparison>]
type Wish =
    /// The step is not chosen from the data, and so is left out unless another wish asks for it.
    | Skip of step: Step
    /// The band-pass.
    | Band of band: Band
    /// The top mute.
    | Mute of mute: Mute
    /// The power of time by which traces are multiplied; 0 for none.
    | TimePower of power: float
    /// The window of the automatic gain control; 0 for none.
    | AgcWindow of window: float<s>
    /// The sea, in place of the one that is picked.
    | Water of sea: WaterLayer
    /// The frequency up to which swell and bursts are cut out.
    | SwellUpTo of frequency: float<Hz>
    /// How multiples are removed, whatever the evidence for them.
    | Multiples of methods: Demultiple list
    /// A predictive deconvolution, in place of making the wavelet zero-phase.
    | Deconvolution of gap: float<s> * length: float<s>
    /// First breaks by their traces' numbers, in place of those that are picked.
    | FirstBreaks of breaks: FirstBreak list
    /// The velocity just below the surface.
    | SurfaceVelocity of velocity: float<m / s>
    /// An interval velocity in time to start from, in place of the one that is picked.
    | StartInterval of interval: DixResult
    /// A depth model to start from, in place of the Dix model.
    | StartModel of model: DepthVelocity
    /// How the model is built.
    | Model of method: ModelMethod
    /// The η of all the rock; 0 for none.
    | Eta of eta: float
    /// Waveform inversion follows the tomography.
    | Waveform
    /// Thomsen's δ where no well says otherwise.
    | Delta of delta: float
    /// A well to which depths are tied.
    | Well of well: Well
    /// The x of the model and the image.
    | X of x: Axis
    /// Their depths.
    | Z of z: Axis
    /// How the final image is made.
    | Image of migration: ImageMethod
    /// The inside mute.
    | InsideMute of mute: Mute
    /// The velocity of the f-k fan, below which waves are rejected.
    | Fan of velocity: float<m / s>
    /// A step of preparation of one's own.
    | OwnStep of own: OwnStep
    /// A stage of one's own, which changes the model.
    | OwnStage of stage: OwnStage
    /// A factor, from 0.01 to 100, on the weights of smoothing that the tomography learns from its picks.
    | Smoothing of factor: float
    /// Picks of RMS velocity to start from, each of which is honoured. Those at one x are one function; weights do not count.
    | StartPicks of picks: Stacking.VelocityPick list
    /// The y of the model and the image of a 3-D survey.
    | Y of y: Axis
    /// A velocity for a 3-D survey to start from: RMS on (time, y, x), or a model on (depth, y, x).
    | StartVolume of velocity: Grid
    /// No sharp body is sought.
    | NoBody
    /// The top of a sharp body, in depth, along the line's x. The body closes just beyond its ends.
    | BodyTop of top: Interpretation.PickedHorizon
    /// Its base, likewise.
    | BodyBase of bottom: Interpretation.PickedHorizon
    /// Its velocity.
    | BodyVelocity of velocity: float<m / s>

/// A list of wishes, by kind.
[<NoEquality; NoComparison>]
type internal Wishes = {
    Skipped: Step list
    Band: Band option
    Mute: Mute option
    InsideMute: Mute option
    Fan: float<m / s> option
    TimePower: float option
    AgcWindow: float<s> option
    Water: WaterLayer option
    SwellUpTo: float<Hz> option
    Multiples: Demultiple list option
    Deconvolution: (float<s> * float<s>) option
    FirstBreaks: FirstBreak list option
    SurfaceVelocity: float<m / s> option
    StartInterval: DixResult option
    StartPicks: Stacking.VelocityPick list option
    StartModel: DepthVelocity option
    Model: ModelMethod option
    Eta: float option
    Smoothing: float option
    Waveform: bool
    Delta: float option
    Wells: Well list
    StartVolume: Grid option
    X: Axis option
    Y: Axis option
    Z: Axis option
    Image: ImageMethod option
    OwnSteps: OwnStep list
    OwnStages: OwnStage list
    NoBody: bool
    BodyTop: Interpretation.PickedHorizon option
    BodyBase: Interpretation.PickedHorizon option
    BodyVelocity: float<m / s> option
} with

    /// Whether anything is said of a body, so that there is one.
    member this.HasBody: bool = this.BodyTop.IsSome || this.BodyBase.IsSome || this.BodyVelocity.IsSome

    member this.Skips(step: Step) : bool = List.contains step this.Skipped

    /// A plan that was found, with what is given or skipped in place of its own.
    member this.Over(found: Signal.PreparationPlan) : Signal.PreparationPlan =
        let chosen (step: Step) = if this.Skips step then Signal.Preparation.nothing else found
        {
            found with
                Band = this.Band |> Option.orElse (chosen Step.BandPass).Band
                Mute = this.Mute |> Option.orElse (chosen Step.Mute).Mute
                TimePower = defaultArg this.TimePower (chosen Step.Gain).TimePower
                AgcWindow = this.AgcWindow |> Option.orElse (chosen Step.Gain).AgcWindow |> Option.filter ((<>) 0.0<s>)
        }

    member this.Asks(method: Demultiple) : bool = this.Multiples |> Option.exists (List.contains method)

    /// Whether a method is asked for, or the data are to say if it is needed.
    member this.Allows(method: Demultiple) : bool =
        this.Asks method || (this.Multiples.IsNone && not (this.Skips Step.Multiples))

[<RequireQualifiedAccess>]
module internal Wishes =
    let private none: Wishes = {
        Skipped = []
        Band = None
        Mute = None
        InsideMute = None
        Fan = None
        TimePower = None
        AgcWindow = None
        Water = None
        SwellUpTo = None
        Multiples = None
        Deconvolution = None
        FirstBreaks = None
        SurfaceVelocity = None
        StartInterval = None
        StartPicks = None
        StartModel = None
        Model = None
        Eta = None
        Smoothing = None
        Waveform = false
        Delta = None
        Wells = []
        StartVolume = None
        X = None
        Y = None
        Z = None
        Image = None
        OwnSteps = []
        OwnStages = []
        NoBody = false
        BodyTop = None
        BodyBase = None
        BodyVelocity = None
    }

    let private add (all: Wishes) (wish: Wish) : Wishes =
        match wish with
        | Wish.Skip step -> { all with Skipped = step :: all.Skipped }
        | Wish.Band band -> { all with Band = Some band }
        | Wish.Mute mute -> { all with Mute = Some mute }
        | Wish.InsideMute mute -> { all with InsideMute = Some mute }
        | Wish.Fan velocity -> { all with Fan = Some velocity }
        | Wish.TimePower power -> { all with TimePower = Some power }
        | Wish.AgcWindow window -> { all with AgcWindow = Some window }
        | Wish.Water sea -> { all with Water = Some sea }
        | Wish.SwellUpTo frequency -> { all with SwellUpTo = Some frequency }
        | Wish.Multiples methods -> { all with Multiples = Some methods }
        | Wish.Deconvolution(gap, length) -> { all with Deconvolution = Some(gap, length) }
        | Wish.FirstBreaks breaks -> { all with FirstBreaks = Some breaks }
        | Wish.SurfaceVelocity velocity -> { all with SurfaceVelocity = Some velocity }
        | Wish.StartInterval interval -> { all with StartInterval = Some interval }
        | Wish.StartPicks picks -> { all with StartPicks = Some picks }
        | Wish.StartModel model -> { all with StartModel = Some model }
        | Wish.Model method -> { all with Model = Some method }
        | Wish.Eta eta -> { all with Eta = Some eta }
        | Wish.Smoothing factor -> { all with Smoothing = Some factor }
        | Wish.Waveform -> { all with Waveform = true }
        | Wish.Delta delta -> { all with Delta = Some delta }
        | Wish.Well well -> { all with Wells = all.Wells @ [ well ] }
        | Wish.OwnStep step -> { all with OwnSteps = all.OwnSteps @ [ step ] }
        | Wish.OwnStage stage -> { all with OwnStages = all.OwnStages @ [ stage ] }
        | Wish.X x -> { all with X = Some x }
        | Wish.Y y -> { all with Y = Some y }
        | Wish.StartVolume velocity -> { all with StartVolume = Some velocity }
        | Wish.Z z -> { all with Z = Some z }
        | Wish.Image migration -> { all with Image = Some migration }
        | Wish.NoBody -> { all with NoBody = true }
        | Wish.BodyTop top -> { all with BodyTop = Some top }
        | Wish.BodyBase bottom -> { all with BodyBase = Some bottom }
        | Wish.BodyVelocity velocity -> { all with BodyVelocity = Some velocity }

    /// A body that is described needs isotropic stereotomography.
    let ofList (wishes: seq<Wish>) : Wishes =
        match Seq.fold add none wishes with
        | all when all.HasBody -> {
            all with
                Model = all.Model |> Option.orElse (Some ModelMethod.Stereo)
                Eta = all.Eta |> Option.orElse (Some 0.0)
          }
        | all -> all

    /// Raises for a wish that only a line can meet.
    let requireOfVolume (wishes: Wishes) : unit =
        for name, isWished in
            [
                "A sea floor", wishes.Water.IsSome
                "Removing swell", wishes.SwellUpTo.IsSome
                "Removing multiples", wishes.Multiples |> Option.exists (List.exists ((<>) Demultiple.RadonAfterNmo))
                "NIP-wave tomography", wishes.Model = Some ModelMethod.Nip
                "An eta", wishes.Eta |> Option.exists ((<>) 0.0)
                "Waveform inversion", wishes.Waveform
                "Wave-equation migration", wishes.Image = Some ImageMethod.Wave
                "Reverse-time migration", wishes.Image = Some ImageMethod.ReverseTime
                "A sharp body", wishes.HasBody
                "A stage of one's own", not wishes.OwnStages.IsEmpty
                "A start along x alone",
                wishes.StartInterval.IsSome || wishes.StartPicks.IsSome || wishes.StartModel.IsSome
            ] do
            Require.that (not isWished) $"{name} works only on a 2-D line, and this is a 3-D survey."

    let private validateBody (bins: Axis) (wishes: Wishes) : unit =
        Require.that (not wishes.NoBody) "A body is described, and also ruled out."
        Require.that (Option.forall ((=) ModelMethod.Stereo) wishes.Model) "Only stereotomography takes a sharp body."
        Require.that (Option.forall ((=) 0.0) wishes.Eta) "The rock around a sharp body cannot have an eta."
        Require.that
            (wishes.Wells.IsEmpty && wishes.Delta.IsNone)
            "A well or a delta stretches the model, and would change the body that is described. Give one or the other."
        wishes.BodyVelocity |> Option.iter VelocityLimits.check
        for horizon in Option.toList wishes.BodyTop @ Option.toList wishes.BodyBase do
            Require.that (not (isNull horizon)) "A body's horizon must not be null."
            Require.that
                (horizon.Vertical = Quantity.Depth)
                $"The horizon {horizon.Name} is in time, and a body's must be in depth. Convert it with `to-depth`."
            let points = horizon.Points |> Seq.filter _.IsFinite |> Seq.toArray
            let under = points |> Array.filter (fun point -> point.X >= bins.First && point.X <= bins.Last)
            Require.that
                ((Array.distinctBy (fun (point: Vector3D) -> point.X) points).Length > 1 && under.Length > 0)
                $"The horizon {horizon.Name} needs points at two x or more, and some under the midpoints, which cover {bins}."
            Require.that
                (points |> Array.forall (fun point -> point.Z > 0.0))
                $"The horizon {horizon.Name} must lie below the datum."
        match
            wishes.BodyTop |> Option.map Tomography.Tracked.Of, wishes.BodyBase |> Option.map Tomography.Tracked.Of
        with
        | Some top, Some bottom ->
            let isBelow (x: float) =
                x >= top.First
                && x <= top.Last
                && x >= bottom.First
                && x <= bottom.Last
                && bottom.DepthAt x > top.DepthAt x
            Require.that
                (Array.exists isBelow (Array.append top.Places bottom.Places))
                "The body's base lies nowhere below its top."
        | _ -> ()

    /// Finds at once the faults that would otherwise show only in the last stage.
    let validate (geometry: Geometry) (wishes: Wishes) : unit =
        geometry.RequirePrestack "Building a velocity model"
        if geometry.Area.IsSome then
            requireOfVolume wishes
        else
            Require.that
                (wishes.Y.IsNone && wishes.StartVolume.IsNone)
                "A y range or a volume needs a 3-D survey, and this is a 2-D line."
        wishes.Y |> Option.iter (fun y -> y.Expect(Quantity.Distance, "y axis of the image"))
        wishes.X |> Option.iter (fun x -> x.Expect(Quantity.Distance, "horizontal axis of the image"))
        wishes.Z |> Option.iter (fun z -> z.Expect(Quantity.Depth, "vertical axis of the image"))
        wishes.SurfaceVelocity |> Option.iter VelocityLimits.check
        Require.that
            (Option.count wishes.StartInterval + Option.count wishes.StartPicks + Option.count wishes.StartModel <= 1)
            "Start from picks, from a velocity in time or from a model, not from two of them."
        if wishes.HasBody then validateBody geometry.Bins wishes
        wishes.StartPicks |> Option.iter Stacking.PickTable.check
        let eta = defaultArg wishes.Eta 0.0
        Require.that
            (eta = 0.0 || Option.forall ((=) ModelMethod.Stereo) wishes.Model)
            "Only stereotomography takes an eta."
        Anisotropy.Constant(eta, 0.0) |> ignore<Anisotropy>
        Require.within "factor on the smoothing" 0.01 100.0 (defaultArg wishes.Smoothing 1.0)
        Require.within "delta" -0.2 0.5 (defaultArg wishes.Delta 0.0)
        let y, x = geometry.Area |> Option.fold (fun _ area -> area.Y, area.X) (null, geometry.Bins)
        wishes.Wells |> List.iter (WellLevels.requireNear (Conversion.Surface(y, x)))
