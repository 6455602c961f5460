namespace Seismic.Core.Signal

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// What is done to raw traces, in the order of these fields. `None` or zero leaves a step out.
type PreparationPlan = {
    /// The indices of the traces to drop.
    Rejected: ImmutableArray<int>
    /// The band-pass.
    Band: Band option
    /// The mute of the first arrivals.
    Mute: Mute option
    /// The power of time by which traces are multiplied.
    TimePower: float
    /// The window of the automatic gain control.
    AgcWindow: float<s> option
}

/// Chooses, from the data, the preparation that raw shots need. A step that they do not need is left out.
[<RequireQualifiedAccess>]
module Preparation =
    /// The window of the gain control holds several reflections, so that it keeps their contrasts.
    let internal agcPeriods = 16.0

    /// The traces between two fractions of the way from the nearest to the farthest.
    let private nearest (first: float) (last: float) (gather: Gather) : Gather =
        (gather :> ITraceSource).Read(Statistics.between (first, last) gather.Distances)

    /// Ground roll is slow, so late in the record it fills the near traces and not the far ones. It reaches up to the
    /// highest frequency, below the reflections' median, at which the near traces have twice the far ones' power.
    let private groundRollLimit (balanced: Gather) : float =
        let near, far = Spectrum.measure (nearest 0.0 0.25 balanced), Spectrum.measure (nearest 0.5 1.0 balanced)
        let limit = int (0.75 * Spectrum.quantile 0.5 far / far.Step)
        let nearPower, farPower = Smoothing.triangle (limit / 6) near.Power, Smoothing.triangle (limit / 6) far.Power
        let excess = [| 0..limit |] |> Array.filter (fun k -> nearPower[k] > 2.0 * farPower[k])
        if excess |> Array.sumBy (fun k -> nearPower[k]) > 0.02 then
            far.Step * float (Array.last excess)
        else
            0.0

    /// The band around the median frequency in which the power stays within 20 dB of its level there. Data that are
    /// not raw are spared a filter that would remove under 1% of their energy.
    let private chooseBand (raw: bool) (balanced: Gather) (spectrum: Spectrum) : Band option =
        let centre = int (Spectrum.quantile 0.5 spectrum / spectrum.Step)
        let power = Smoothing.triangle (centre / 5) spectrum.Power
        let threshold = 0.01 * Array.average power[centre / 2 .. min (power.Length - 1) (3 * centre / 2)]
        let edge (outward: seq<int>) =
            spectrum.Step
            * float (outward |> Seq.tryFind (fun k -> power[k] < threshold) |> Option.defaultValue (Seq.last outward))
        let low = max (edge (seq { centre .. -1 .. max 1 (centre / 8) })) (groundRollLimit balanced)
        let high = edge (seq { centre .. power.Length - 1 })
        if high <= low then
            None
        else
            let band = Band(low * 1.0<Hz>, high * 1.0<Hz>)
            let kept =
                spectrum.Power |> Array.mapi (fun k p -> p * band.Response(float k * spectrum.Step * 1.0<Hz>) ** 2.0)
            if raw || Array.sum kept < 0.99 then Some band else None

    /// The power of time that levels the mean envelope from its peak on. The far traces are left out, because their
    /// loud wide-angle reflections would pass for decay.
    let private choosePower (period: float) (all: Gather) : float =
        let sample = nearest 0.0 0.5 all
        let time = sample.Time
        let energy = Array.zeroCreate<float> time.Count
        let live = Array.zeroCreate<float> time.Count
        for index in 0 .. sample.Count - 1 do
            let squares = sample.Samples index |> Array.map (fun value -> float value * float value)
            let total = Array.sum squares
            for i in 0 .. time.Count - 1 do
                if squares[i] > 0.0 then
                    energy[i] <- energy[i] + squares[i] / total
                    live[i] <- live[i] + 1.0
        let envelope =
            Array.map2 (fun e n -> e / max n 1.0) energy live |> Smoothing.triangle (int (4.0 * period / time.Step))
        let peak = Array.max envelope
        let points = [|
            for i in Array.IndexOf(envelope, peak) .. time.Count - 1 do
                if time[i] > 4.0 * period && envelope[i] > 1e-5 * peak then
                    log time[i], 0.5 * log envelope[i]
        |]
        let decay = if points.Length < time.Count / 4 then 0.0 else -(snd (Statistics.line points))
        if decay < 0.25 then 0.0 else Math.Round(min decay 2.5, 1)

    /// Whether some traces are so much louder than the rest that they would rule a stack.
    let private isUneven (sample: Gather) : bool =
        let levels = Array.init sample.Count (fun i -> Statistics.rms (Array.map float (sample.Samples i)))
        Statistics.quantile 0.98 levels > 5.0 * Statistics.median levels

    let private optional (step: 'T -> Gather -> Gather) (setting: 'T option) : Gather -> Gather =
        match setting with
        | Some value -> step value
        | None -> id

    /// A record may be padded with zeros. The filter's tails would fill them, and the gain control would raise those.
    let private bandPass (band: Band) (gather: Gather) : Gather =
        let filtered, count = Filters.bandPass band gather, gather.Time.Count
        for trace in 0 .. gather.Count - 1 do
            let recorded = gather.Trace(trace).LastIndexOfAnyExcept 0.0f + 1
            Array.Clear(filtered.Data, trace * count + recorded, count - recorded)
        filtered

    /// A plan's band-pass, mute and gains.
    let internal filter (plan: PreparationPlan) : Gather -> Gather =
        optional bandPass plan.Band
        >> optional Filters.mute plan.Mute
        >> (if plan.TimePower = 0.0 then id else Filters.timePower plan.TimePower)
        >> optional Filters.agc plan.AgcWindow

    /// The plan that changes nothing.
    let nothing: PreparationPlan = {
        Rejected = ImmutableArray.Empty
        Band = None
        Mute = None
        TimePower = 0.0
        AgcWindow = None
    }

    /// The indices of the traces that a plan keeps, of so many.
    let internal kept (plan: PreparationPlan) (count: int) : int[] =
        let indices = Array.init count id |> Array.except plan.Rejected
        Require.that (indices.Length > 0) "Every trace is dead or silent."
        indices

    /// The prepared traces. They are computed as they are read.
    let apply (plan: PreparationPlan) (source: ITraceSource) : ITraceSource =
        let prepared = source |> Traces.select (kept plan source.Positions.Length) |> Traces.map (filter plan)
        // A bad setting is reported here, not on some later read.
        prepared.Read [| 0 |] |> ignore<Gather>
        prepared

    /// A plan with the power of time that suits traces after its band-pass and its mute.
    let internal withPower (plan: PreparationPlan) (source: ITraceSource) : PreparationPlan =
        let sample = Traces.sample 800 source |> filter { plan with TimePower = 0.0; AgcWindow = None }
        {
            plan with
                TimePower = choosePower (Spectrum.period (Spectrum.ofSurvey sample)) sample
        }

    /// Chooses the band-pass, the mute and the gains from a sample of traces that are all good. They may be `known` to
    /// open with first arrivals.
    let internal chooseFilters (known: bool) (source: ITraceSource) : PreparationPlan =
        let sample = Traces.sample 800 source
        let length = float sample.Time.Count * sample.Time.Step
        let balance = Filters.agc (length / 3.0 * 1.0<s>)
        let period = Spectrum.period (Spectrum.measure (balance sample))
        let mute = FirstArrivals.findMute known period sample
        let balanced = sample |> optional Filters.mute mute |> balance
        let filtering = {
            nothing with
                Mute = mute
                Band = chooseBand mute.IsSome balanced (Spectrum.measure balanced)
        }
        let gaining = { filtering with TimePower = choosePower period (filter filtering sample) }
        if mute.IsSome || isUneven (filter gaining sample) then
            { gaining with AgcWindow = Some(agcPeriods * period * 1.0<s>) }
        else
            gaining

    /// Reads every trace once to find the bad ones, and chooses the other steps from a sample of the rest.
    let choose (job: Job) (geometry: Geometry) (source: ITraceSource) : PreparationPlan =
        let rejected = ImmutableArray.CreateRange(BadTraces.find job geometry source)
        {
            chooseFilters false (apply { nothing with Rejected = rejected } source) with
                Rejected = rejected
        }
