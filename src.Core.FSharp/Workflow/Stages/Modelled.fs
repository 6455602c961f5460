namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.NearSurface
open Seismic.Core.Stacking
open Seismic.Core.Tomography

/// A velocity model from the surface down, and the Kirchhoff migration by whose gathers it is judged.
[<NoEquality; NoComparison>]
type internal Candidate = {
    Model: DepthVelocity
    Anisotropy: Anisotropy option
    Settings: KirchhoffSettings
    Migrated: MigratedImage
} with

    member this.Gathers: Grid = this.Migrated.Gathers.Value

/// A tomography, with the picks of its kind.
[<NoEquality; NoComparison>]
type internal Refined = {
    Tomography: TomographyResult
    Check: CrossCheck option
    Slopes: SlopePick[]
    NipWaves: NipPick[]
} with

    /// A tomography with its cross-check, and as yet no picks. Collective.
    static member Of(job: Job, solved: Solved) : Refined = {
        Tomography = solved.Result
        Check = CrossCheck.run job solved
        Slopes = [||]
        NipWaves = [||]
    }

/// A tomography with one more sharp body, and twice the logarithm of the odds for it.
[<NoEquality; NoComparison>]
type internal BodyTrial = { Found: Refined; Odds: float }

/// Where a sharp body was tried, and what came of it.
[<NoEquality; NoComparison>]
type internal BodyOutcome = {
    Place: float
    Depth: float
    /// As in `BodyTrial`, or what prevented it.
    Odds: Result<float, string>
    /// Whether it was kept, with the flatness of the gathers, if it could be built.
    Flatter: Decision<bool> option
}

/// The Dix model in depth, over the whole record.
[<NoEquality; NoComparison>]
type internal Converted = {
    Velocity: DepthVelocity
    /// False if the image rays were not stable, so that the model was stretched vertically.
    AlongRays: bool
}

/// A line with a velocity model. Each stage reads what those before it have set, and returns a copy.
[<NoEquality; NoComparison>]
type Modelled = internal {
    Preparation: Prepared
    Earth: Earth
    FloorArrivals: FloorArrivals option
    /// The first arrivals in the smooth rock, on land or at sea.
    Arrivals: RockArrivals option
    Analysed: Analysed
    /// The image's axes.
    Z: Axis
    X: Axis
    /// The depths that the job would choose.
    OwnZ: Axis
    /// The depth that the record reaches, if the image was cut above it.
    Uncut: float<m> option
    Converted: Converted
    Initial: Candidate
    /// The tomography if one was tried, or what prevented it.
    Refined: Result<Refined, string> option
    Choice: Decision<ModelMethod>
    /// Whether a second, finer tomography was kept, if one ran.
    Finer: Decision<bool> option
    BodyTrials: BodyOutcome list
    Waveform: WaveformRun option
    /// Whether its model was kept, if it was sound enough to be compared.
    WaveformKept: Decision<bool> option
    /// Each stage of the user's own, with the flatness of the gathers before and after it.
    Staged: (OwnStage * float * float) list
    /// The tie, and the model before it.
    Tie: (WellTie * DepthVelocity) option
    Kept: Candidate
} with

    /// The line.
    member this.Prepared: Prepared = this.Preparation

    /// The RMS velocity, with its picks and spectra.
    member this.Picked: PickedVelocity = this.Analysed.Picked

    /// The table of picks that was given, or else the one that describes the RMS velocity. `Wish.StartPicks` takes it back.
    member this.Picks: VelocityPick list = List.ofArray this.Analysed.Table

    /// How the model was built. The scores are the flatness of the gathers.
    member this.Method: Decision<ModelMethod> = this.Choice

    /// The model on the image's grid. With anisotropy, it is the vertical velocity.
    member this.Velocity: DepthVelocity = DepthVelocity(this.Kept.Model.Grid.Resample(this.Z, this.X))

    /// Thomsen's parameters on the same grid, unless the model is isotropic.
    member this.Anisotropy: Anisotropy option =
        this.Kept.Anisotropy
        |> Option.map (fun found ->
            Anisotropy(found.Epsilon.Resample(this.Z, this.X), found.Delta.Resample(this.Z, this.X)))

    /// The common-image gathers in the model, on (depth, absolute offset, x).
    member this.Gathers: Grid = this.Kept.Gathers

    /// The tomography, if the model came of it.
    member this.Tomography: TomographyResult option =
        match this.Refined with
        | Some(Ok refined) when this.Choice.Choice <> ModelMethod.Dix -> Some refined.Tomography
        | _ -> None

    /// The bodies, where the last step has left them.
    member internal this.Solids: Body[] =
        let found =
            match this.Waveform with
            | Some run when this.WaveformKept |> Option.exists _.Choice -> run.Bodies
            | _ -> this.Tomography |> Option.fold (fun _ -> _.Bodies) [||]
        let tied (tie: WellTie) (surface: Contour) =
            let lifted (z: float) (x: float) =
                if z < 2.0 * this.OwnZ.Last then float (tie.DepthOf(z * 1.0<m>, x * 1.0<m>)) else z
            Contour.Fit(surface.Knots, fun x -> lifted (surface.Depth x) x)
        match this.Tie with
        | Some(tie, _) ->
            found |> Array.map (fun body -> { body with Top = tied tie body.Top; Base = tied tie body.Base })
        | None -> found

    /// The share of the rays through its bodies that they fold, down to the longest offset below the top of the rock.
    member internal this.Folded: float =
        match this.Tomography with
        | Some found when found.Bodies.Length > 0 ->
            let bottom = min this.Z.Last (Earth.usualTop this.Earth this.X + this.Preparation.Current.Scales.Spread)
            Quality.Multipathing.share (LogModel(found.Model.Spline, this.Solids)) (Earth.top this.Earth) this.X bottom
        | _ -> 0.0

    /// The sharp bodies in the model, in the order in which they were found.
    member this.Bodies: SharpBody list = [
        for found in Option.toList this.Tomography do
            for index, body in Array.indexed this.Solids ->
                SharpBody.Of(index + 1, body, LogModel found.Model.Spline, this.Z, this.X)
    ]

    member internal this.Line: Acquisition = this.Preparation.Current
    member internal this.Wishes: Wishes = this.Preparation.Wishes

/// How models are tried and compared.
[<RequireQualifiedAccess>]
module internal Candidate =
    /// Migrates a line in a model, onto (z, x).
    let migrate
        (host: IHost)
        (name: string)
        (line: Acquisition)
        (earth: Earth)
        (z: Axis, x: Axis)
        (model: DepthVelocity, anisotropy: Anisotropy option)
        : Candidate =
        let geometry, traces = line.Geometry, line.Traces
        let settings = { Kirchhoff.depthSettings z geometry traces with X = x }
        let compute () =
            let operator =
                Kirchhoff.depthIn
                    (host.Begin "Traveltimes")
                    anisotropy
                    settings
                    model
                    traces.Time
                    geometry
                    traces.Positions
            let migrated = operator.Migrate(host.Begin "Migrating", traces, Some(Kirchhoff.gatherOffsets geometry))
            List.iter (Earth.clearAboveGround earth) (migrated.Image :: Option.toList migrated.Gathers)
            migrated
        let thomsen = [|
            for found in Option.toList anisotropy do
                yield! [ box found.Epsilon; box found.Delta ]
        |]
        {
            Model = model
            Anisotropy = anisotropy
            Settings = settings
            Migrated = host.Keep(name, Array.append [| model.Grid; z; x |] thomsen, compute)
        }

    /// Another model of a line.
    let beside (host: IHost) (name: string) (state: Modelled) (model: DepthVelocity, anisotropy: Anisotropy option) =
        migrate host name state.Line state.Earth (state.Z, state.X) (model, anisotropy)

    /// The favourite, unless the rival's gathers are significantly flatter.
    let unless (favourite: 'Choice, held: Candidate) (rival: 'Choice, other: Candidate) : Decision<'Choice> =
        Decision.unless
            (favourite, Flatness.measure held.Gathers)
            (rival, Flatness.measure other.Gathers)
            (Flatness.gain held.Gathers other.Gathers)

    /// A candidate whose gathers lack the offsets beyond the critical angle of some bodies in a model.
    let muted (state: Modelled) (bodies: Body[]) (model: DepthVelocity) (own: Candidate) : Candidate =
        let gathers = Quality.CriticalMute.apply state.Line.Scales.Period bodies model own.Gathers
        { own with Migrated = { own.Migrated with Gathers = Some gathers } }

    /// The change of a model's ln v along a wavelength, within the image.
    let contrast (state: Modelled) (model: DepthVelocity) : float =
        Quality.LateralContrast.measure state.Line.Scales.Period (DepthVelocity(model.Grid.Resample(state.Z, state.X)))
