namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Signal

/// What preparation knows of raw land shots with reflections. Without it, no land step is chosen.
[<NoEquality; NoComparison>]
type internal LandLine = {
    /// The sample on which steps are tried.
    Bench: Trials.Bench
    /// The velocity in which they are tried.
    Guide: RmsVelocity
    /// The RMS velocity of the slowest reflections.
    SlowestReflection: float<m / s>
    /// The period of the reflections, s.
    Period: float
    /// The band-pass, mute and gains, as they are so far expected to be.
    Expected: PreparationPlan
    /// The fan with which the steps before the fan's own are tried.
    PendingFan: float<m / s> option
    /// The first breaks, if they were given or most are clear.
    Picks: BreakPicks option
    /// The (distance, time) of the first arrivals in the traces as they now are.
    Onsets: (float * float)[] option
    /// The near surface, if refraction statics came of it.
    Model: BreakModel option
    /// The first arrivals in the rock, if they are waves of the reflections' kind and a model explains them.
    Arrivals: RockArrivals option
    Refraction: StationStatics option
    Residual: StationStatics option
    /// The datum that the traces are on until the last step, if it is not the flat one.
    Floating: FloatingDatum option
} with

    /// The fan that rejects waves along the rock itself, over their velocity.
    static member WidestFan: float = 1.1

    /// With under four traces in a CMP, a trace's own static and noise rule the stack that it is compared with.
    static member HasFold(geometry: Geometry) : bool = geometry.NominalFold >= 4 && geometry.ShotCount > 1

/// What came of refraction statics.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Refraction =
    | Unclear
    | SlowReflections
    /// The RMS of the stations' delays is too small to matter.
    | Slight of delay: float<s>
    /// The stack is clearly better without them.
    | Harmful
    | Unexplained
    /// A 3-D survey has delay times, and no model.
    | Applied of model: BreakModel option * statics: StationStatics * replacement: float<m / s>

/// What came of a way to remove multiples.
type internal Removal = {
    Applied: bool
    IsGiven: bool
    /// The share of the primaries' amplitude that it takes; NaN if their moveout is not known.
    Lost: float
}

/// How late a marine line's wavelet came.
type internal SeaTiming = {
    /// What was taken out.
    Delay: float<s>
    OfMultiples: float<s> option
    OfDirectWave: float<s> option
}

/// What one step found, and what it did about it.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Outcome =
    | Swell of upTo: float<Hz> option
    /// `possible` is false if the shots are too few or not whole.
    | NoSurfaceMultiples of possible: bool
    | SurfaceMultiples of found: Demultipled * removal: Removal
    | SeaWavelet of timing: SeaTiming
    /// The mains, and the share of the traces that hum.
    | Hum of mains: float<Hz> * share: float
    | Deconvolution of gap: float<s> * length: float<s>
    | Rejection of dropped: int * total: int
    | Breaks of picks: BreakPicks
    /// Nothing if it is zero-phase already, as a vibrator's is.
    | Pulse of pulse: SourcePulse option
    | Refraction of result: Refraction
    /// The share of the mean trace that was subtracted.
    | GroundRoll of fastest: float<m / s> * share: float
    /// The share of the cone that was damped.
    | ScatteredRoll of fastest: float<m / s> * share: float
    /// `window` is that of the gain control that came first.
    | Fan of velocity: float<m / s> * window: float<s> option
    /// The gain at the top of the band over that at its bottom, dB.
    | Whitening of tilt: float
    | Attenuation of quality: float
    /// The stations' spread, dB.
    | Stations of spread: float * matched: bool
    | InsideMute of mute: Mute
    | LandWavelet of sharpening: Decision<bool>
    | Reverberation of removal: Removal
    | Radon of removal: Removal
    /// The same, where the primaries had been flattened already.
    | RadonOfFlat
    | Own of step: OwnStep
    | Filters of plan: PreparationPlan
    | ResidualStatics of statics: StationStatics option

/// A line or a 3-D survey after the steps of preparation that it needed.
[<NoEquality; NoComparison>]
type Prepared = internal {
    Wishes: Wishes
    Raw: Acquisition
    Current: Acquisition
    Sea: WaterLayer option
    /// Whether the raw shots of a marine line open with the direct wave and refractions. Shaping the wavelet blurs their onsets.
    OpensWithArrivals: bool
    Land: LandLine option
    /// The prediction of surface multiples, which knows the wavelet.
    Demultipled: Demultipled option
    /// That prediction, timed as the traces now are.
    Multiples: PredictedMultiples option
    /// The velocity in which multiples were told from primaries.
    Primaries: RmsVelocity option
    Filters: PreparationPlan
    Steps: Outcome list
    /// Each step that changed the traces, or was tried.
    Views: StepView list
} with

    /// The prepared traces. They may be computed from the raw ones as they are read.
    member this.Line: Acquisition = this.Current

    /// The sea, if the line is marine and its floor could be picked.
    member this.Water: WaterLayer option = this.Sea

    /// The traces that were dropped, and the band-pass, mute and gains.
    member this.Plan: PreparationPlan = this.Filters

    /// The steps that were tried on a sample of the line, in their order.
    member this.Trials: Trial list = this.Views |> List.choose _.Tried |> List.map fst

    /// How late the wavelet of a marine line came, if that was measured.
    member internal this.SeaTiming: SeaTiming option =
        this.Steps
        |> List.tryPick (fun step ->
            match step with
            | Outcome.SeaWavelet timing -> Some timing
            | _ -> None)

    /// Whether it is a 2-D line.
    member internal this.IsLine: bool = this.Raw.Geometry.Area.IsNone

    /// Whether the line is on land. It is not if the heights of its stations put them at sea, or its traces show a sea
    /// floor. No step asks this in any other way.
    member internal this.IsOnLand: bool = this.Sea.IsNone && this.Raw.Receivers = Footing.Ground

/// The ways in which a step changes a line.
[<RequireQualifiedAccess>]
module internal Steps =
    /// Changes each gather of a kind once, and keeps the result.
    let each (host: IHost) (job: Job) (kind: GatherKind) (change: Gather -> Gather) (line: Acquisition) : Acquisition =
        line.Holding(Sweep.map job host.Room line.Traces (line.Geometry.Gathers kind) change)

    let eachShot (host: IHost) (job: Job) : (Gather -> Gather) -> Acquisition -> Acquisition =
        each host job GatherKind.CommonShot

    let noting (outcome: Outcome) (state: Prepared) : Prepared = { state with Steps = state.Steps @ [ outcome ] }

    /// The state with another line.
    let holding (outcome: Outcome) (line: Acquisition) (state: Prepared) : Prepared =
        noting outcome { state with Current = line }

    /// Keeps the view of a step that was taken with no trial.
    let viewing (step: string) (traces: Changed) (state: Prepared) : Prepared = {
        state with
            Views = state.Views @ [ { Step = step; Tried = None; Applied = true; Traces = traces } ]
    }

    /// As `holding`, for such a step.
    let showing (step: string) (outcome: Outcome) (line: Acquisition) (state: Prepared) : Prepared =
        state |> viewing step (Changed.between state.Current line) |> holding outcome line
