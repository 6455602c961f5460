namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Crs
open Seismic.Core.NearSurface
open Seismic.Core.Tomography

/// Picks events and refines the Dix model by tomography.
[<RequireQualifiedAccess>]
module internal Refining =
    /// The far offsets bias K_NIP, so its picks come from offsets little longer than the depth.
    let private nipAperture = 1.2

    /// A pick's stated error leaves out the events that interfere with it, which at most triple it.
    let private mostScatter = 3.0

    /// With no test of their moveout, picks must be more coherent than usual.
    let private unguidedCoherence = 0.5

    /// The steps at each depth of the second tomography. Later ones go on refining the rock above.
    let private stepsDownward = 3

    /// The samples to a knot of a model that is handed from one tomography to the next.
    let private samplesPerKnot = 4

    /// An offset that is out by this share of the longest puts a velocity out by about as much.
    let private straight = 0.01

    /// An event is a multiple if more of it was predicted than this share.
    let private mostPredicted = 0.5

    /// The picks of a marine line that are primaries of the rock.
    let private primaries
        (job: Job)
        (state: Modelled)
        (sea: WaterLayer)
        (guide: RmsVelocity)
        (all: seq<SlopePick>)
        : SlopePick[] =
        let picks =
            EventPicking.belowFloor sea guide state.Line.Traces all
            |> Array.filter (fun pick ->
                not (state.FloorArrivals |> Option.exists (fun own -> FloorArrivals.isRepeat own pick)))
        match state.Preparation.Multiples with
        | Some multiples ->
            let shots = Array.groupBy (fun (pick: SlopePick) -> pick.SourceX) picks
            let unpredicted (k: int) =
                let share = multiples.InShot(fst shots[k])
                snd shots[k]
                |> Array.filter (fun pick -> share (pick.ReceiverX, pick.Time, pick.ReceiverSlope) < mostPredicted)
            Array.concat (job.Silent.Share(shots.Length, unpredicted))
        | None -> picks

    /// Picks slopes with `pick`, and inverts those of the rock with `invert`.
    let private bySlopes
        (host: IHost)
        (state: Modelled)
        (guide: RmsVelocity)
        (pick: Job -> Geometry -> ITraceSource -> seq<SlopePick>)
        (invert: Job -> SlopePick[] -> Result<Solved, Obstacle>)
        : Result<Refined, string> =
        let line, picking = state.Line, host.Begin "Picking slopes"
        let all = pick picking line.Geometry line.Traces
        let slopes =
            match Earth.sea state.Earth with
            | Some sea -> primaries picking state sea guide all
            | None -> Seq.toArray all
        let job = host.Begin "Tomography"
        invert (job.Part(0.0, 0.7)) slopes
        |> Result.map (fun found -> { Refined.Of(job.Part(0.7, 1.0), found) with Slopes = slopes })
        |> Result.mapError _.Reason

    let private fromShots (host: IHost) (state: Modelled) : Result<Refined, string> =
        let guide = state.Picked.Velocity
        let rays = Priors.rays state.Earth state.Wishes.Eta
        let settings (job: Job) = Priors.settings job state ModelMethod.Stereo [] state.Converted.Velocity
        bySlopes
            host
            state
            guide
            (fun job geometry traces -> EventPicking.slopes job guide EventPicking.DefaultCoherence geometry traces)
            (fun job ->
                Inversion.tryStereo job (Schedule.coarseToFine, Priors.timing state.Preparation) rays (settings job))

    /// Slopes along a spread are not those of a ray where it bends, and migration alone keeps the true offsets.
    let private isCrooked (line: Acquisition) : bool =
        line.Traces.Positions
        |> Seq.exists (fun own -> abs (own.ReceiverX - own.SourceX - own.Offset) > straight * line.Geometry.FarOffset)

    /// Raw land shots show few reflections, and many waves that are none, so their picks come from the migrated gathers. So do
    /// those of any other dry line that is crooked, or whose shots give too few.
    let private stereo (host: IHost) (state: Modelled) : Result<Refined, string> =
        let fromGathers () = Refocusing.run (host.Begin "Tomography") state
        let isDry = (Earth.sea state.Earth).IsNone
        match EventPicking.obstacle state.Line.Geometry with
        | Some reason -> Error reason
        | None when state.Preparation.Land.IsSome || (isDry && isCrooked state.Line) -> fromGathers ()
        | None ->
            match fromShots host state with
            | Error reason when isDry -> fromGathers () |> Result.mapError (fun _ -> reason)
            | outcome -> outcome

    let private nip (host: IHost) (state: Modelled) : Result<Refined, string> =
        let line, guide = state.Line, state.Picked.Velocity
        let middle = 0.5<m> * (line.Geometry.Bins.First + line.Geometry.Bins.Last)
        let surface =
            state.Wishes.SurfaceVelocity
            |> Option.orElse (Earth.sea state.Earth |> Option.map _.Velocity)
            |> Option.defaultValue (guide.At(0.0<s>, middle))
        let search = { CrsStack.defaults surface with OffsetAperture = nipAperture }
        let stacked = CrsStack.guided (host.Begin "CRS stack") search guide line.Geometry line.Traces
        let waves = Seq.toArray (EventPicking.nip EventPicking.DefaultCoherence stacked.Sections)
        let job = host.Begin "Tomography"
        let settings = Priors.settings job state ModelMethod.Nip [] state.Converted.Velocity
        Inversion.tryNip (job.Part(0.0, 0.7)) (Priors.timing state.Preparation) settings waves
        |> Result.map (fun found -> { Refined.Of(job.Part(0.7, 1.0), found) with NipWaves = waves })
        |> Result.mapError _.Reason

    /// The migration in a tomography's model, which reaches the stations beyond the last midpoints.
    let candidate (host: IHost) (name: string) (state: Modelled) (found: TomographyResult) : Candidate =
        let bins, reach = state.Preparation.Raw.Geometry.Bins, 0.5 * state.Line.Scales.Spread
        let along =
            Axis.Around(
                Quantity.Distance,
                min state.X.First (bins.First - reach),
                max state.X.Last (bins.Last + reach),
                min state.X.Step bins.Step
            )
        let z = Axis.Covering(Quantity.Depth, 0.0, state.Z.Last, state.Z.Step)
        Candidate.beside host name state (found.Velocity(z, along), Option.ofObj (found.AnisotropyOn(z, along)))

    /// Dix's formula ignores lateral change, so its model is kept only if its gathers are clearly flatter.
    let private first (host: IHost) (state: Modelled) : Modelled =
        let wishes = state.Wishes
        let method = defaultArg wishes.Model ModelMethod.Stereo
        let inputs: obj[] = [|
            state.Converted.Velocity.Grid
            state.Picked.Velocity.Grid
            method
            wishes.SurfaceVelocity
            wishes.Eta
            wishes.Smoothing
        |]
        let outcome =
            host.Keep("tomography", inputs, fun () -> (if method = ModelMethod.Nip then nip else stereo) host state)
        match outcome with
        | Error _ -> { state with Refined = Some outcome }
        | Ok refined ->
            let tried = candidate host "second migration" state refined.Tomography
            let choice =
                match wishes.Model with
                | Some given -> Decision.given given
                | None -> Candidate.unless (method, tried) (ModelMethod.Dix, state.Initial)
            let kept = if choice.Choice = method then tried else state.Initial
            { state with Refined = Some outcome; Choice = choice; Kept = kept }

    /// Picks again, with no test of moveout, and inverts from the top down on finer knots.
    let private downward (host: IHost) (state: Modelled) (smooth: TomographyResult) : Result<Refined, string> =
        let fine (knots: Axis) =
            Axis(knots.Quantity, knots.First, knots.Step / float samplesPerKnot, (knots.Count - 1) * samplesPerKnot + 1)
        let knots, time = smooth.Model.Spline.Knots, state.Line.Traces.Time
        let start = smooth.Velocity(fine knots[0], fine knots[1])
        let compute () =
            let guide = (VerticalTimes.ofModel (host.Begin "Converting to time") time start).Migration
            // Picks that scatter more cannot show an η that the first ones did not.
            let rays = Priors.rays state.Earth (if isNull smooth.Anisotropy then Some 0.0 else state.Wishes.Eta)
            let settings (job: Job) = {
                Priors.settings job state ModelMethod.Stereo [] start with
                    Iterations = stepsDownward
            }
            bySlopes
                host
                state
                guide
                (fun job geometry traces -> EventPicking.slopesWith job false guide unguidedCoherence geometry traces)
                (fun job ->
                    Inversion.tryStereo job (Schedule.downward, Priors.timing state.Preparation) rays (settings job))
        host.Keep(
            "second tomography",
            [| start.Grid; state.Wishes.SurfaceVelocity; state.Wishes.Eta; state.Wishes.Smoothing |],
            compute
        )

    /// Where the model is too smooth for its picks, a finer one is tried. That could also fit noise, so it is kept only if
    /// its gathers are clearly flatter.
    let private finer (host: IHost) (state: Modelled) : Modelled =
        let isTooSmooth (found: TomographyResult) =
            state.Choice.Choice = ModelMethod.Stereo
            && state.Preparation.Land.IsNone
            && (Seq.last found.History).Scatter > mostScatter
        match state.Tomography |> Option.filter isTooSmooth |> Option.map (downward host state) with
        | Some(Ok refined) ->
            let tried = candidate host "third migration" state refined.Tomography
            let kept = Candidate.unless (false, state.Kept) (true, tried)
            if kept.Choice then
                { state with Finer = Some kept; Refined = Some(Ok refined); Kept = tried }
            else
                { state with Finer = Some kept }
        | _ -> state

    let run (host: IHost) (state: Modelled) : Modelled =
        if state.Wishes.Model = Some ModelMethod.Dix then
            state
        else
            state |> first host |> finer host
