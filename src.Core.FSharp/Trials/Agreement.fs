namespace Seismic.Core.Trials

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A score, and what it would be without each stretch of the line in turn.
type internal Score = {
    Value: float
    Without: float[]
} with

    /// How far it lies above another score of the same stretches, in the jackknife's standard errors.
    member this.Lead(other: Score) : float =
        let leads = Vectors.add this.Without -1.0 other.Without
        let mean = Array.average leads
        let variance = float (leads.Length - 1) * (leads |> Array.averageBy (fun lead -> pown (lead - mean) 2))
        if leads.Length < 3 then 0.0 else (this.Value - other.Value) / sqrt (variance + 1e-12)

/// Sums over some gathers, at each frequency, for the stacks A of their near offsets and B of their far ones.
type internal HalfSpectra = {
    /// Σ Re A B*: the power of what the two share.
    Shared: float[]
    /// That, less what the same traces share without their moveout.
    Gained: float[]
    /// The variance of `Gained` if nothing were shared: Σ |A|² |B|²/2, with and without moveout.
    Chance: float[]
    /// Σ (|A|² + |B|²)/2.
    Power: float[]
}

/// How well the stacks of the near and the far offsets agree, in windows of time. Noise does not agree, and neither does a
/// wave with the wrong moveout. What agrees as well without any moveout, such as crosstalk or noise that a filter has smeared
/// along the spread, does not count.
///
/// The score is what the two stacks share, in standard deviations of what chance gives, averaged over the windows. For a
/// correlation ρ over n independent frequencies that is ρ√n. So processing cannot fake it by keeping only the best part of
/// the band or of the record, which raises ρ but lowers n.
[<Sealed>]
type internal Agreement(times: float[], step: float, stretches: HalfSpectra[][]) =
    /// A frequency holds signal as far as it stands more than so many deviations above chance.
    static let significant = 2.0

    /// The shares of that signal which lie below the band and above it. Low frequencies add little resolution and much of the
    /// noise; high ones that hardly show in a CMP still do in an image, which sums far more traces.
    static let below, above = 0.08, 0.005

    /// Spectra are smoothed over this share of the band's centre, which leaves a wavelet's shape and not the earth's.
    static let smoothing = 0.15

    /// A frequency counts as if it had at least this share of the best coherence, so that a filter has no notch.
    static let leastCoherence = 0.25

    let count = stretches[0].[0].Shared.Length

    let pooled (part: HalfSpectra -> float[]) : float[][] =
        Array.init times.Length (fun window ->
            stretches |> Array.fold (fun sum own -> Vectors.add sum 1.0 (part own[window])) (Array.zeroCreate count))

    let shared, gained, power = pooled _.Shared, pooled _.Gained, pooled _.Power

    /// The mean over the windows, of which each counts alike however loud it is, unless it is silent.
    let overWindows (values: float[][]) : float[] =
        (Array.zeroCreate count, values, power)
        |||> Array.fold2 (fun sum own whole ->
            if Array.sum whole > 0.0 then Vectors.add sum (1.0 / Array.sum whole) own else sum)

    let ratio (above: float[]) (below: float[]) : float[] =
        Array.map2 (fun a b -> if b > 0.0 then a / b else 0.0) above below

    /// The score after a zero-phase filter, whose amplitude is given at any frequency.
    member _.Through(amplitude: float -> float) : Score =
        let squares = Array.init count (fun k -> pown (amplitude (float k * step)) 2)
        let fourths = Array.map2 (*) squares squares
        let sums =
            stretches
            |> Array.map (Array.map (fun own -> Vectors.dot squares own.Gained, Vectors.dot fourths own.Chance))
        let without (left: int) =
            let inWindow (window: int) =
                let kept = [|
                    for k, own in Array.indexed sums do
                        if k <> left then own[window]
                |]
                Array.sumBy fst kept / sqrt (Array.sumBy snd kept + 1e-300)
            Array.init times.Length inWindow |> Array.average
        { Value = without -1; Without = Array.init sums.Length without }

    /// The score.
    member this.Score: Score = this.Through(fun _ -> 1.0)

    /// The power of the events that follow the moveout, in each window.
    member _.Signal: float[] = Array.map Array.sum shared

    /// The share of their amplitude that has gone since an earlier measurement, in the median window.
    member this.LostSince(before: Agreement) : float =
        Array.zip this.Signal before.Signal
        |> Array.filter (fun (_, earlier) -> earlier > 0.0)
        |> Array.map (fun (later, earlier) -> 1.0 - sqrt (max 0.0 later / earlier))
        |> Statistics.median

    /// The band that holds the signal, however weak it is there. Coherence that chance would give counts for nothing.
    member _.Band: Band option =
        let deviations =
            (gained, pooled _.Chance)
            ||> Array.map2 (fun own chance -> ratio own (Array.map sqrt chance))
            |> Array.reduce (fun sum own -> Vectors.add sum 1.0 own)
            |> Vectors.scale (1.0 / sqrt (float times.Length))
            |> Smoothing.triangle 2
        // A window leaks a ten-thousandth of its power to frequencies that hold nothing of their own.
        let level = overWindows power
        let isOwn (k: int) = level[k] > 1e-4 * Array.max level
        let excess = deviations |> Array.mapi (fun k z -> if isOwn k then pown (max 0.0 (z - significant)) 2 else 0.0)
        let signal: Signal.Spectrum = { Step = step; Power = Vectors.scale (1.0 / Array.sum excess) excess }
        if Array.sum excess > 0.0 then
            let low, high = Signal.Spectrum.quantile below signal, Signal.Spectrum.quantile (1.0 - above) signal
            Some(Band(min low (0.5 * high) * 1.0<Hz>, high * 1.0<Hz>))
        else
            None

    /// The amplitude, at any frequency, of the filter that would raise the score most: √(coherence/power) (Hannan and
    /// Thomson, 1973). It is 1 at the centre of the band, and level outside it.
    member _.Whitening(band: Band) : float -> float =
        let smooth = overWindows >> Smoothing.triangle (int (smoothing * float band.Centre / step))
        let level = smooth power
        let coherence = ratio (smooth gained) level
        let frequencies = Array.init count (fun k -> float k * step)
        let inBand (values: float[]) (f: float) =
            Interpolation.linear frequencies values (Math.Clamp(f, float band.Low, float band.High))
        let floor = leastCoherence * max 1e-3 (frequencies |> Array.map (inBand coherence) |> Array.max)
        let gain (f: float) = sqrt (max floor (inBand coherence f) / max 1e-30 (inBand level f))
        fun f -> gain f / gain (float band.Centre)

    /// Q by spectral ratios: the slope of ln(shared power) over frequency falls by 2π/Q in a second. Nothing unless it falls.
    member _.Quality(band: Band) : float option =
        let slopeAt (time: float) (own: float[]) (whole: float[]) =
            let best = Array.max (ratio own whole)
            let points = [|
                for k in Rounding.up (float band.Low / step) .. min (count - 1) (Rounding.down (float band.High / step)) do
                    if own[k] > max 0.0 (leastCoherence * best) * whole[k] then
                        float k * step, log own[k]
            |]
            if float points.Length * step > 0.5 * float (band.High - band.Low) then
                Some(time, snd (Statistics.line points))
            else
                None
        // The mute cuts into the first window, whose reflections therefore lie later than its middle.
        match Array.map3 slopeAt times shared power |> Array.tail |> Array.choose id with
        | slopes when slopes.Length >= 3 -> Some(-Math.Tau / snd (Statistics.line slopes))
        | _ -> None
        |> Option.filter (fun quality -> Double.IsFinite quality && quality > Math.Tau)
