namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Waves

/// A model's fit to the shots that an inversion does not use.
type WaveformCheck = {
    /// The mean misfit of a trace.
    Misfit: float
    /// One of those shots in the band of the comparison, with the weights of time.
    Recorded: Gather
    /// The same shot from the model.
    Modelled: Gather
}

/// Acoustic waveform inversion (Tarantola, 1984), from low bands to high (Bunks et al., 1995). The traces should be as
/// they were recorded, with their multiples and ghosts, and with their stations at depth 0.
[<RequireQualifiedAccess>]
module Waveform =
    /// A pass fits about so many shots in the length of a spread. More would repeat what those say.
    let private shotsPerSpread = 12.0

    /// One shot in so many, and at most `mostHeld`, are never fitted.
    let private heldEvery, private mostHeld = 8, 16

    /// The first step of a pass changes the velocity by at most this share.
    let private stride = 0.02

    /// Sharp updates end better but start slower, so they are tried only with so many steps.
    let private stepsForSharp = 20

    /// A sharp try that leaves more than this share of the held-out misfit has stalled, and a smooth one is made too.
    let private stalled = 0.8

    let private shotsOf (geometry: Geometry) (source: ITraceSource) : Shot[] =
        let shots = Shots.ofSurvey "Waveform inversion" geometry source.Positions
        Require.that (shots.Length >= 4) $"Waveform inversion needs at least four shots, not {shots.Length}."
        shots

    /// The shots that may be fitted, and those that are held out.
    let private divide (geometry: Geometry) (source: ITraceSource) : Shot[] * Shot[] =
        let shots = shotsOf geometry source
        let held = Sweep.some (Math.Clamp(shots.Length / heldEvery, 1, mostHeld)) shots
        shots |> Array.filter (fun shot -> held |> Array.forall (fun other -> other.Source <> shot.Source)), held

    /// How a model fits the held-out shots in one pass's band, with a wavelet from the others. Collective.
    let check
        (job: Job)
        (settings: WaveformSettings)
        (pass: WaveformPass)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaveformCheck =
        let fitted, held = divide geometry source
        let fit = WaveformFit(job, settings, pass, velocity.Grid, source)
        let medium, shots = fit.Medium(WaveMesh.sample -2.0 fit.Mesh velocity.Grid), fit.See held
        let wavelet = fit.Wavelet(medium, fit.See(Sweep.some mostHeld fitted))
        let misfit, _ = fit.Judge(medium, wavelet, shots)
        let shown = shots[shots.Length / 2]
        let gather (traces: float32[][]) =
            let balanced (weights: float32[]) (trace: float32[]) =
                let values = WaveShots.retimed fit.Steps source.Time (Array.map2 (*) weights trace)
                let size = float32 (Statistics.rms (Array.map float values) + 1e-30)
                values |> Array.map (fun value -> value / size)
            let place (x: float) = TracePosition.Between(shown.Spread.Source * 1.0<m>, x * 1.0<m>)
            Gather.Own(
                source.Time,
                Array.map place shown.Spread.Receivers,
                Array.concat (Array.map2 balanced shown.Weights traces)
            )
        {
            Misfit = misfit
            Recorded = gather shown.Plain
            Modelled = gather (fit.Model(medium, wavelet, [| shown |])[0])
        }

    /// The usual settings, with bands from where the signal stands above the noise, a free surface and no sea.
    let settings (geometry: Geometry) (source: ITraceSource) : WaveformSettings = {
        Passes = ImmutableArray.CreateRange(WaveformBands.passes (shotsOf geometry source) source)
        Iterations = 25
        FreeSurface = true
        Water = None
        Misfit = CorrelationMisfit()
        Regularisers = []
    }

    /// The state before the first pass. The model reaches every station, on a grid that is fine enough for the last band.
    let start (settings: WaveformSettings) (velocity: DepthVelocity) (source: ITraceSource) : WaveformState =
        Require.that
            (settings.Passes.Length > 0 && settings.Iterations > 0)
            "A waveform inversion needs a pass, and a step in it."
        let top, nyquist =
            settings.Passes |> Seq.map (fun pass -> float pass.Band.High) |> Seq.max, 0.5 / source.Time.Step
        Require.that
            (top <= nyquist)
            $"A pass reaches {top:G6} Hz, and these traces hold nothing above their Nyquist frequency of {nyquist:G6} Hz."
        let grid = velocity.Grid
        Require.that
            (grid.Vertical.Last > 0.0)
            "A waveform inversion needs a starting model that gives its depths, not one velocity."
        let cell = 0.25 * float (Array.min grid.Data) / top
        let stations = [|
            for p in source.Positions do
                yield! [ float p.SourceX; float p.ReceiverX ]
        |]
        let covering (axis: Axis) (first: float) (last: float) =
            let step = if axis.Count = 1 then cell else axis.Step / ceil (axis.Step / cell)
            Axis.Covering(axis.Quantity, axis.First - step * ceil ((axis.First - first) / step - 1e-6), last, step)
        let z = covering grid.Vertical 0.0 grid.Vertical.Last
        let x =
            if grid.X.Count = 1 then
                covering grid.X (Array.min stations) (Array.max stations)
            else
                covering grid.X (min grid.X.First (Array.min stations)) (max grid.X.Last (Array.max stations))
        {
            Velocity = DepthVelocity(grid.Resample(z, x))
            Outcomes = ImmutableArray.Empty
        }

    /// Traces whose phase is out by an eighth of a cycle have this misfit.
    let internal inPhase = 1.0 - sqrt 0.5

    /// The least misfit of a model, with a free surface or without.
    let private eitherWay
        (job: Job)
        (settings: WaveformSettings)
        (pass: WaveformPass)
        (model: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : float =
        [ true; false ]
        |> List.map (fun free ->
            (check job { settings with FreeSurface = free; Misfit = CorrelationMisfit() } pass model geometry source)
                .Misfit)
        |> List.min

    /// Traces that decay as a point source's do. Those of a 2-D modelling, or that were given a gain, decay more slowly, and an inversion
    /// would bend the model to make up for it. They are known by fitting the start far better in the first band. Collective.
    let internal asFromPoint
        (job: Job)
        (settings: WaveformSettings)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : ITraceSource =
        let model = (start settings velocity source).Velocity
        let faded (gather: Gather) =
            gather.MapTraces(fun _ trace ->
                for i in 0 .. trace.Length - 1 do
                    trace[i] <- trace[i] / float32 (sqrt (max gather.Time.Step gather.Time[i])))
        let misfit = eitherWay job settings settings.Passes[0] model geometry
        if misfit (Traces.map faded source) < stalled * misfit source then
            Traces.map faded source
        else
            source

    /// The settings without the first passes, as far as the start is in phase with the pass that follows. Those are there to bring it
    /// so near, and their long waves leave much of the model free to follow the errors of modelling. Collective.
    let internal fromStart
        (job: Job)
        (settings: WaveformSettings)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaveformSettings =
        let model = (start settings velocity source).Velocity
        let isInPhase (pass: WaveformPass) = eitherWay job settings pass model geometry source < inPhase
        let needless = settings.Passes |> Seq.skip 1 |> Seq.takeWhile isInPhase |> Seq.length
        { settings with Passes = settings.Passes.RemoveRange(0, needless) }

    /// The misfit of all the shots in one pass, for a descent of one's own. The wavelet is estimated in `velocity`, and stays.
    /// Collective.
    let objective
        (job: Job)
        (settings: WaveformSettings)
        (pass: WaveformPass)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaveformObjective =
        let model = (start { settings with Passes = ImmutableArray.Create pass } velocity source).Velocity.Grid
        let fit = WaveformFit(job, settings, pass, model, source)
        WaveformObjective(
            settings,
            pass,
            model,
            fit,
            fit.See(Shots.ofSurvey "Waveform inversion" geometry source.Positions)
        )

    /// The state after the next pass. Each pass fits other shots, and is dropped unless the held-out ones gain too.
    /// Collective.
    let next
        (job: Job)
        (settings: WaveformSettings)
        (geometry: Geometry)
        (source: ITraceSource)
        (state: WaveformState)
        : WaveformState =
        let number, model = state.Outcomes.Length, state.Velocity.Grid
        Require.that (number < settings.Passes.Length) "Every pass of the waveform inversion is done."
        let pass, (fitted, held) = settings.Passes[number], divide geometry source
        let fit = WaveformFit(job, settings, pass, model, source)
        let every = max 1 (int (float geometry.FarOffset / shotsPerSpread / float geometry.ShotSpacing))
        let shots = fit.See(Array.chunkBySize every fitted |> Array.map (fun near -> near[3 * number % near.Length]))
        let objective, judges = WaveformObjective(settings, pass, model, fit, shots), fit.See held
        let first = objective.Start
        let before, _ = objective.Judge(first, judges)
        let attempt (smoothDown: float) =
            let steps, last =
                QuasiNewton.descend
                    objective.Evaluate
                    (objective.Preconditioner smoothDown)
                    stride
                    (objective.Evaluate first)
                |> Seq.truncate settings.Iterations
                |> Seq.fold
                    (fun (count, _) reached ->
                        job.Report(float (count + 1) / float settings.Iterations)
                        count + 1, reached.Point)
                    (0, first)
            let after, skipped = objective.Judge(last, judges)
            last, { Steps = steps; Before = before; After = after; Skipped = skipped }
        let last, outcome =
            if settings.Iterations >= stepsForSharp then
                let sharp = attempt UpdateShape.sharply
                if (snd sharp).After < stalled * before then
                    sharp
                else
                    List.minBy (snd >> _.After) [ sharp; attempt UpdateShape.smoothly ]
            else
                attempt UpdateShape.smoothly
        {
            Velocity = if outcome.After < before then objective.Velocity last else state.Velocity
            Outcomes = state.Outcomes.Add outcome
        }

    /// Whether a few steps in the first pass's band fit better with a free surface than without. The start alone fits too
    /// badly to tell. Collective.
    let hasFreeSurface
        (job: Job)
        (settings: WaveformSettings)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : bool =
        let first = start settings velocity source
        let misfit (freeSurface: bool) =
            let passes = ImmutableArray.Create(settings.Passes[0], settings.Passes[0])
            let step =
                next job { settings with FreeSurface = freeSurface; Iterations = 5; Passes = passes } geometry source
            (step (step first)).Outcomes[1].After
        misfit true < misfit false

    /// The start and the state after each pass, each computed when it is asked for. Collective.
    let states
        (job: Job)
        (settings: WaveformSettings)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : seq<WaveformState> =
        let count = float settings.Passes.Length
        seq { 0.0 .. count - 1.0 }
        |> Seq.scan
            (fun state k -> next (job.Part(k / count, (k + 1.0) / count)) settings geometry source state)
            (start settings velocity source)
