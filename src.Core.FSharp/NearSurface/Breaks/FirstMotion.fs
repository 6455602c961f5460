namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics

/// What the neighbourhood of one trace says of its break. Times are in periods after the expected one.
[<Struct>]
type internal Motion = {
    Onset: float
    /// The time of the first swing's peak.
    Peak: float
    /// The height of the first swing over the noise before it, in the beam; 0 if there is none.
    Strength: float
    /// The correlation of the trace's own first swing with the beam's.
    Likeness: float
    /// The amplitude after the expected time over that before it, in the beam; NaN if the record starts too late
    /// to show the noise.
    Contrast: float
    /// From −1 to 1: positive if the trace looks more like its neighbours when it is reversed.
    Reversal: float
}

/// Exact first breaks: the start of the first swing in the direction in which the ground first moves. It is found on a
/// beam of neighbouring traces, aligned on their expected times, and the trace's own delay is then added.
[<RequireQualifiedAccess>]
module internal FirstMotion =
    /// Samples to a period in a window, which reaches two periods to each side of the expected time.
    [<Literal>]
    let private Rate = 40

    [<Literal>]
    let private Centre = 80

    /// The break is where the swing reaches this share of its height. Lower down, noise and smoothing move it early.
    let private onsetLevel = 0.35

    /// The standard deviation of a break about its expected time, in periods.
    let private doubt = 0.35

    /// Swings that stand this far above the noise are equally credible, so the nearer to the expected time wins.
    let private credible = 5.0

    /// A swing below this share of the next period's peak is a precursor that filters have made.
    let private precursor = 0.02

    /// A trace may differ from its beam by a fifth of a period, which is too little to slip a half cycle.
    let private longestLag = Rate / 5

    let private at (periods: float) : int = Centre + int (periods * float Rate)

    let private level (window: float[]) (first: float) (last: float) : float =
        Statistics.rms window[at first .. at last - 1]

    /// The window of a trace around a time in samples, scaled to an amplitude of 1 at the break.
    let window (period: float) (samples: float32[]) (expected: float) : float[] =
        let values =
            Array.init (2 * Centre + 1) (fun k ->
                Interpolation.cubic (ReadOnlySpan samples) (expected + period * float (k - Centre) / float Rate))
        // In a record that is silent until later than expected, the size at the break would be rounding, or nothing.
        let size = max (level values -1.0 0.4) (precursor * level values -2.0 2.0)
        if size > 0.0 then Vectors.scale (1.0 / size) values else values

    let private noise (window: float[]) : float = level window -1.0 -0.15

    /// The inverse of a window's noise power, bounded so that no one trace rules a beam.
    let private trust (window: float[]) : float = 1.0 / (pown (noise window) 2 + 0.05)

    /// The sum of windows, the quiet ones counting most.
    let stack (windows: float[][]) : float[] =
        windows |> Array.fold (fun sum own -> Vectors.add sum (trust own) own) (Array.zeroCreate (2 * Centre + 1))

    /// 1 or −1: the direction of the first swing of a stack that reaches a tenth of its peak.
    let polarity (stacked: float[]) : float =
        let early = stacked[at -0.5 .. at 1.0]
        let peak = early |> Array.map abs |> Array.max
        if (early |> Array.find (fun value -> abs value >= 0.1 * peak)) < 0.0 then -1.0 else 1.0

    [<Struct>]
    type private Swing = { Start: float; Peak: int; Height: float }

    /// The swing that peaks at a sample. Its height is relative to the noise before it.
    let private swingAt (beam: float[]) (peak: int) : Swing =
        let mutable foot = peak
        let rises (k: int) =
            beam[k - 1] < beam[k] || (beam[k] > 0.5 * beam[peak] && beam[k - 1] < beam[peak])
        while foot > 0 && peak - foot < 3 * Rate / 5 && rises foot do
            foot <- foot - 1
        let bottom = max 0.0 beam[foot]
        let threshold = Double.Lerp(bottom, beam[peak], onsetLevel)
        let mutable below = peak - 1
        while below > foot && beam[below] > threshold do
            below <- below - 1
        let start =
            float below + Math.Clamp((threshold - beam[below]) / (beam[below + 1] - beam[below] + 1e-30), 0.0, 1.0)
        let quietUntil = max 2 (int (start - 0.5 * (float peak - start)))
        let before = beam[max 0 (quietUntil - Rate) .. quietUntil - 1]
        let mean = Array.average before
        let floor = precursor * (beam[peak .. peak + Rate - 1] |> Array.map abs |> Array.max)
        {
            Start = start
            Peak = peak
            Height = (beam[peak] - bottom) / (Statistics.rms (before |> Array.map (fun value -> value - mean)) + floor)
        }

    let private firstSwing (beam: float[]) : Swing option =
        let merit (swing: Swing) =
            log (swing.Height / (1.0 + swing.Height / credible))
            - 0.5 * pown ((swing.Start - float Centre) / (doubt * float Rate)) 2
        let swings = [|
            for k in at -0.75 .. at 1.25 do
                if beam[k] > 0.0 && beam[k] > beam[k - 1] && beam[k] >= beam[k + 1] then
                    swingAt beam k
        |]
        if swings.Length = 0 then None else Some(Array.maxBy merit swings)

    /// The correlation coefficient of a stretch of the beam with the trace, at each lag.
    let private correlations (beam: float[]) (own: float[]) (first: int) (last: int) : float[] =
        let first, last = max first longestLag, min last (2 * Centre - longestLag)
        let mean = Array.average beam[first..last]
        let pilot = beam[first..last] |> Array.map (fun value -> value - mean)
        let energy, sums = Vectors.dot pilot pilot, Array.scan (+) 0.0 own
        Array.init (2 * longestLag + 1) (fun k ->
            let from, count = first + k - longestLag, pilot.Length
            let power =
                Vectors.dotFrom own from own from count - pown (sums[from + count] - sums[from]) 2 / float count
            Vectors.dotFrom pilot 0 own from count / sqrt (max 0.0 power * energy + 1e-30))

    /// The motion of each trace of a shot. Windows have their first swing upward; offsets increase, in stations.
    /// `leads` are the periods of record before each expected time.
    let measure (offsets: float[]) (leads: float[]) (windows: float[][]) : Motion[] =
        let trusts = Array.map trust windows
        let noises = windows |> Array.map noise |> Smoothing.triangle 6
        windows
        |> Array.mapi (fun k own ->
            // Noisy traces need more neighbours. Near the source the wave changes too fast to have many.
            let radius = 1.0 + min (2.0 + 4.0 * min 1.0 noises[k]) (0.5 + 0.5 * abs offsets[k])
            let reach = 4 * Rounding.down radius
            let others = Array.zeroCreate own.Length
            for j in max 0 (k - reach) .. min (windows.Length - 1) (k + reach) do
                let share = 1.0 - abs (offsets[j] - offsets[k]) / radius
                if j <> k && share > 0.0 then
                    Vectors.addInto others others (share * trusts[j]) windows[j]
            let beam, whole = Vectors.add others trusts[k] own, correlations others own (at -0.25) (at 1.0)
            let unpicked = {
                Onset = 0.0
                Peak = 0.0
                Strength = 0.0
                Likeness = 0.0
                Contrast =
                    if leads[k] < 0.5 then
                        nan
                    else
                        level beam 0.0 1.0 / (level beam (max -1.75 -leads[k]) -0.25 + 1e-30)
                Reversal = -0.5 * (Array.min whole + Array.max whole)
            }
            match firstSwing beam with
            | None -> unpicked
            | Some swing ->
                let fits = correlations beam own (int swing.Start - Rate / 4) (swing.Peak + Rate / 6)
                let merits = fits |> Array.mapi (fun j fit -> fit - 0.3 * pown (float j / float longestLag - 1.0) 2)
                let best = Array.IndexOf(merits, Array.max merits)
                let between =
                    if best = 0 || best = 2 * longestLag then
                        0.0
                    else
                        Interpolation.peak merits[best - 1] merits[best] merits[best + 1]
                let own (inBeam: float) = (inBeam + between + float (best - longestLag - Centre)) / float Rate
                let top = swing.Peak
                {
                    unpicked with
                        Onset = own swing.Start
                        Peak = own (float top + Interpolation.peak beam[top - 1] beam[top] beam[top + 1])
                        Strength = swing.Height
                        Likeness = max 0.0 fits[best]
                })
