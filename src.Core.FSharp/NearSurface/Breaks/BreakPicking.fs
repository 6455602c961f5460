namespace Seismic.Core.NearSurface

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Picks first breaks at any scale: every length is in stations, and every time in dominant periods.
///
/// The jump in energy gives rough times. A surface-consistent model of them, which obeys reciprocity, says when to
/// expect each break. There the first swing is timed, and the model is fitted again.
[<RequireQualifiedAccess>]
module BreakPicking =
    /// So many shots speak for the line when its trend and its polarity are found.
    let private sampledShots = 48

    /// So many choose the period, which must have so many samples.
    let private trialShots, private fewestSamples = 6, 6.0

    let private passes = 3

    /// A break is clear where the amplitude grows by this factor across it, in the median of seven neighbouring beams.
    /// Pure noise stays below it, although its times are chosen to favour it.
    let private leastContrast = 1.8

    /// With a smaller share of clear traces, those that seem clear are chance.
    let private leastShare = 0.1

    /// A pick this many periods from the model is not believed, and the model's time is taken.
    let private farthest = 0.25

    /// So many periods before the shot are looked at, for their noise and for a trigger that was late.
    let private beforeShot = 2.0

    /// So many periods after a break are looked at.
    let private looked = 2.25

    /// What is known after a pass, for each trace. Times are in samples.
    type private State = { Picks: Measurement[]; Signs: float[]; Motions: Motion[] }

    let private weight (motion: Motion) : float =
        pown (Math.Clamp(0.5 * log (motion.Strength + 1e-9), 0.0, 1.0) * motion.Likeness) 2

    /// A receiver is reversed if three quarters of its clear traces, and at least three, say so.
    let private rewire (stations: StationIndex) (motions: Motion[]) (signs: float[]) : float[] =
        let isReversed (traces: int[]) =
            let votes =
                traces
                |> Array.filter (fun trace -> motions[trace].Contrast > leastContrast && motions[trace].Reversal <> 0.0)
                |> Array.map (fun trace -> motions[trace].Reversal)
            votes.Length >= 3 && Statistics.quantile 0.25 votes > 0.1
        let reversed = Array.map isReversed stations.Traces
        signs |> Array.mapi (fun trace sign -> if reversed[stations.Receiver[trace]] then -sign else sign)

    /// The traces that were picked, with those of the reversed receivers turned back.
    let internal rewired (picks: BreakPicks) (source: ITraceSource) : ITraceSource =
        let reversed = Set.ofSeq picks.Reversed
        {
            new ITraceSource with
                member _.Time = source.Time
                member _.Positions = source.Positions

                member _.Read indices =
                    (source.Read indices)
                        .MapTraces(fun k trace ->
                            if reversed.Contains indices[k] then
                                trace |> Array.iteri (fun i value -> trace[i] <- -value))
        }

    /// The period of the first arrivals, in samples. They may be far shorter than the ground roll that rules a record, and
    /// too weak to show at its period. So a shorter one is taken if it finds a clear front well before that of the longer.
    let private ownPeriod
        (job: Job)
        (trackerOf: float -> OnsetTracker)
        (shots: Shot[])
        (source: ITraceSource)
        (dominant: float)
        : float =
        let sample = Sweep.some trialShots shots
        let offsets, traces = sample |> Array.collect _.Offsets, source.Read(sample |> Array.collect _.Traces)
        let front (period: float) =
            let tracker = trackerOf period
            let jumps =
                Array.init traces.Count (traces.Samples >> tracker.Condition) |> Array.map2 tracker.Jumps offsets
            let times = Array.map (tracker.Trend(Array.zip offsets jumps)) offsets
            times, Array.map2 tracker.Height jumps times |> Statistics.median
        let periods =
            [| dominant; dominant / 2.0; dominant / 4.0 |]
            |> Array.filter (fun own -> own = dominant || own >= fewestSamples)
        let fronts = job.Silent.Init(periods.Length, fun k -> front periods[k])
        let better (held: int) (k: int) =
            let advance = Statistics.median (Vectors.add (fst fronts[held]) -1.0 (fst fronts[k]))
            if advance > periods[held] && snd fronts[k] > leastContrast then k else held
        periods[Seq.fold better 0 (seq { 1 .. periods.Length - 1 })]

    /// The breaks of raw shots. Elevations are left at 0.
    let pick (job: Job) (geometry: Geometry) (source: ITraceSource) : BreakPicks =
        let positions, spacing = source.Positions, float geometry.ReceiverSpacing
        let shots = Shots.ofSurvey "Picking first breaks" geometry positions
        let stations, quietened = StationIndex(geometry, positions), Crosstalk.remove source
        let clean = defaultArg quietened source
        // A refraction record may hold little but noise after its first arrivals.
        let dominant = Traces.since 0.0 clean |> Spectrum.ofSurvey |> Spectrum.aboveWhite |> Spectrum.period
        let causal = Precursor.remove dominant clean
        let recent = Traces.since (-beforeShot * dominant) (defaultArg causal clean)
        let time = recent.Time
        let trackerOf (period: float) = OnsetTracker(time, period, spacing, quietened.IsSome)
        let ruling = Math.Clamp(dominant / time.Step, 2.0, float (max 2 time.Count))
        // In a correlated record, an earlier and shorter front is what is left of the precursor.
        let period = if causal.IsSome then ruling else ownPeriod job trackerOf shots recent ruling
        let tracker = trackerOf period
        let read (shot: Shot) =
            let gather = recent.Read shot.Traces
            Array.init gather.Count (gather.Samples >> tracker.Condition)
        let part (k: int) = job.Part(float k / float (passes + 1), float (k + 1) / float (passes + 1))
        let byTrace (values: 'T[][]) : 'T[] =
            let all = Array.zeroCreate positions.Length
            Array.iter2 (fun (shot: Shot) -> Array.iteri (fun k value -> all[shot.Traces[k]] <- value)) shots values
            all
        let sample = Sweep.some sampledShots shots
        let trend =
            job.Silent.Init(
                sample.Length,
                fun k -> Array.zip sample[k].Offsets (Array.map2 tracker.Jumps sample[k].Offsets (read sample[k]))
            )
            |> Array.concat
            |> tracker.Trend
        let rough, levels =
            (part 0)
                .Init(
                    shots.Length,
                    fun k ->
                        let traces = read shots[k]
                        tracker.Follow(trend, shots[k], Array.map2 tracker.Jumps shots[k].Offsets traces),
                        Array.map ShotFaults.loudness traces
                )
            |> Array.unzip

        let usual = [| for position in positions -> trend (float position.Offset) |]
        let cell = max (float geometry.FarOffset / 12.0) (4.0 * spacing)
        let points = StationTerms.byOffsetAndMidpoint geometry cell positions
        let model (picks: Measurement[]) =
            let excess = picks |> Array.mapi (fun trace own -> { own with Value = own.Value - usual[trace] })
            Vectors.add usual 1.0 (StationTerms.fit job stations points (period / 40.0) excess).Fitted
        let windows (expected: float[]) (signs: float[]) (shot: Shot) =
            let gather = recent.Read shot.Traces
            shot.Traces
            |> Array.mapi (fun k trace ->
                let early = (gather.Samples k)[.. max 0 (int (expected[trace] + looked * period)) + 2]
                Vectors.scale
                    signs[trace]
                    (FirstMotion.window period (Array.map float32 (tracker.Condition early)) expected[trace]))
        let refine (state: State) (pass: int) =
            let expected = model state.Picks
            let polarity =
                job.Silent.Init(sample.Length, fun k -> FirstMotion.stack (windows expected state.Signs sample[k]))
                |> Array.reduce (fun sum stacked -> Vectors.add sum 1.0 stacked)
                |> FirstMotion.polarity
            let signs = Vectors.scale polarity state.Signs
            let measure (k: int) =
                let leads = shots[k].Traces |> Array.map (fun trace -> expected[trace] / period)
                FirstMotion.measure
                    (Vectors.scale (1.0 / spacing) shots[k].Offsets)
                    leads
                    (windows expected signs shots[k])
            let motions = byTrace ((part pass).Init(shots.Length, measure))
            let rewired = rewire stations motions state.Signs
            let timed (trace: int) (motion: Motion) =
                if rewired[trace] = state.Signs[trace] then
                    { Value = expected[trace] + period * motion.Onset; Weight = weight motion }
                else
                    state.Picks[trace]
            { Picks = Array.mapi timed motions; Signs = rewired; Motions = motions }
        let start = {
            Picks = byTrace rough
            Signs = Array.create positions.Length 1.0
            Motions = [||]
        }
        let last = Seq.fold refine start (seq { 1..passes })

        let expected = model last.Picks
        let isClear (shot: Shot) (own: Loudness[]) =
            let contrasts = shot.Traces |> Array.map (fun trace -> last.Motions[trace].Contrast)
            own
            |> Array.mapi (fun k { Level = level } ->
                let around = contrasts[max 0 (k - 3) .. k + 3] |> Array.filter Double.IsFinite
                level > 0.0 && (around.Length = 0 || Statistics.median around > leastContrast))
        let clear = byTrace (Array.map2 isClear shots levels)
        let rise =
            match causal, last.Motions |> Array.filter (fun motion -> motion.Strength > 0.0) with
            | Some _, swings when swings.Length > 0 ->
                period * Statistics.median (swings |> Array.map (fun own -> own.Peak - own.Onset))
            | _ -> 0.0
        let missOf (trace: int) = last.Picks[trace].Value - expected[trace]
        let beliefIn (trace: int) =
            if abs (missOf trace) < farthest * period then sqrt last.Picks[trace].Weight else 0.0
        let breakOf (trace: int) : FirstBreak =
            let position, miss, belief = positions[trace], missOf trace, beliefIn trace
            {
                Unchecked.defaultof<FirstBreak> with
                    Trace = trace + 1
                    SourceX = position.SourceX
                    ReceiverX = position.ReceiverX
                    Distance = abs position.Offset
                    Time = max 0.0 (time.First + time.Step * (expected[trace] + belief * miss + rise)) * 1.0<s>
                    // From a fortieth of a period for a sharp break to an eighth for one that rests on the model.
                    TimeError = time.Step * period / (8.0 + 32.0 * belief * belief) * 1.0<s>
            }
        let picked = [| 0 .. positions.Length - 1 |] |> Array.filter (fun trace -> clear[trace])
        let proven = picked |> Array.filter (fun trace -> last.Motions[trace].Contrast > leastContrast)
        // The model may stand in for a trace's own swing only if most traces bear it out.
        let believed = picked |> Array.filter (fun trace -> beliefIn trace > 0.5)
        let found =
            if float proven.Length < leastShare * float positions.Length then [||]
            elif 2 * believed.Length < picked.Length then Array.map breakOf believed
            else Array.map breakOf picked
        let breaks = ImpossibleBreaks.without found
        BreakPicks(
            ImmutableArray.CreateRange breaks,
            period * time.Step * 1.0<s>,
            causal.IsSome,
            found.Length - breaks.Length,
            ImmutableArray.CreateRange(
                seq { 0 .. positions.Length - 1 } |> Seq.filter (fun trace -> last.Signs[trace] < 0.0)
            ),
            ImmutableArray.CreateRange(ShotFaults.mistimed breaks),
            ImmutableArray.CreateRange [|
                for shot, own in Array.zip shots levels do
                    if ShotFaults.isMisplaced shot.Offsets own then shot.Source * 1.0<m>
            |]
        )
