namespace Seismic.Core.NearSurface

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Predicts ground roll from the neighbouring traces, and subtracts it.
///
/// At one frequency a surface wave turns by the same phase φ from each station to the next, however dispersive it is,
/// and aliasing only adds whole turns. So the neighbours, turned back by the measured φ, add up to the wave and not to
/// the reflections. Its group slowness, −(∂φ/∂ω)/Δx, is not aliased either, and tells it from them.
[<RequireQualifiedAccess>]
module GroundRoll =
    /// The stations to each side that predict a trace.
    let private reach = 6

    /// Each pass takes the strongest wave at each frequency within one fan, which lies between two multiples of the time
    /// of the fastest ground roll. The first holds a dispersed wave whole; the rest part modes that share a frequency.
    let private fanEdges = [ 1.0, infinity; 1.0, 2.0; 1.5, 3.0; 2.25, 4.5; 3.4, infinity ]

    /// A trace's wave may be this much stronger than its neighbours'. More would raise what the reflections leak in.
    let private mostGain = 1.5

    /// A wave is left alone if its neighbouring traces correlate less than the first, and taken whole above the second.
    let private incoherent, private coherent = 0.35, 0.65

    /// The prediction is matched to each trace by a gain and a phase that vary over this share of the median frequency.
    let private matchWidth = 0.3

    /// A prediction with under the first share of a trace's local energy is a reflection that leaked in, at a frequency
    /// where the roll is aliased to its dip. Above the second it is subtracted whole.
    let private leaked, private dominant = 0.2, 0.4

    /// Strong roll makes the band, so that what lies just above its top is roll too. The prediction goes this much further.
    let private beyondTop = 1.25

    let private smooth (radius: int) (values: Complex[]) : Complex[] =
        let part (pick: Complex -> float) = values |> Array.map pick |> Smoothing.triangle radius
        Array.map2 (fun real imaginary -> Complex(real, imaginary)) (part _.Real) (part _.Imaginary)

    let inline private power (value: Complex) : float = value.Real * value.Real + value.Imaginary * value.Imaginary

    /// The traces on one side of a source, as spectra of unit energy by increasing distance.
    type private Side = {
        /// The number of station intervals from the nearest trace.
        Stations: int[]
        Spectra: Complex[][]
        /// The group slowness, in radians per station and step of frequency, below which a wave is spared.
        LeastDelay: float
        /// The steps of frequency over which the match may vary.
        MatchRadius: int
    }

    /// exp(iφ) around one trace at each frequency, and the share of that frequency that is slow and coherent.
    let private turns (side: Side) (neighbours: int[]) : Complex[] * float[] =
        let count = side.Spectra[0].Length
        let products, powers = Array.zeroCreate<Complex> count, Array.zeroCreate<float> count
        for near, far in Array.pairwise neighbours do
            if side.Stations[far] = side.Stations[near] + 1 then
                let a, b = side.Spectra[near], side.Spectra[far]
                for k in 0 .. count - 1 do
                    products[k] <- products[k] + b[k] * Complex.Conjugate a[k]
                    powers[k] <- powers[k] + 0.5 * (power a[k] + power b[k])
        let products, powers = smooth 2 products, Smoothing.triangle 2 powers
        let changes =
            Array.init count (fun k -> products[min (count - 1) (k + 2)] * Complex.Conjugate products[max 0 (k - 2)])
            |> smooth 6
        let sizes = products |> Array.map (fun product -> sqrt (power product) + 1e-100)
        let gate (k: int) =
            Taper.between incoherent coherent (sizes[k] / (powers[k] + 1e-12))
            * Taper.between side.LeastDelay (1.2 * side.LeastDelay) (-0.25 * changes[k].Phase)
        Array.map2 (/) products sizes, Array.init count gate

    /// The spectrum of the slow wave in one trace.
    let private predict (side: Side) (trace: int) : Complex[] =
        let own, here = side.Spectra[trace], side.Stations[trace]
        let neighbours =
            [| 0 .. side.Stations.Length - 1 |] |> Array.filter (fun j -> abs (side.Stations[j] - here) <= reach)
        let turn, gate = turns side neighbours
        let pilot, powers = Array.zeroCreate<Complex> own.Length, Array.zeroCreate<Complex>(reach + 1)
        let weight (j: int) = if j = trace then 0.0 else float (reach + 1 - abs (side.Stations[j] - here))
        let weights = Array.map weight neighbours
        let total = max 1.0 (Array.sum weights)
        for k in 0 .. own.Length - 1 do
            if gate[k] > 0.0 then
                powers[0] <- Complex(gate[k] / total, 0.0)
                for n in 1..reach do
                    powers[n] <- powers[n - 1] * turn[k]
                for n in 0 .. neighbours.Length - 1 do
                    let apart = here - side.Stations[neighbours[n]]
                    let back = if apart >= 0 then powers[apart] else Complex.Conjugate powers[-apart]
                    pilot[k] <- pilot[k] + weights[n] * back * side.Spectra[neighbours[n]][k]
        let cross = smooth side.MatchRadius (Array.map2 (fun a b -> a * Complex.Conjugate b) own pilot)
        let energy = pilot |> Array.map power |> Smoothing.triangle side.MatchRadius
        pilot
        |> Array.mapi (fun k value -> value * cross[k] / (max energy[k] (sqrt (power cross[k]) / mostGain) + 1e-100))

    /// Subtracts a wave as far as that lowers the energy around each time, so that its ringing is not put in.
    let internal takeAway (radius: int) (wave: float32[]) (trace: float32[]) : unit =
        let local (one: float32[]) (other: float32[]) =
            Array.map2 (fun (a: float32) (b: float32) -> float a * float b) one other |> Smoothing.triangle radius
        let cross, energy, whole = local wave trace, local wave wave, local trace trace
        for i in 0 .. trace.Length - 1 do
            if trace[i] <> 0.0f && energy[i] > 0.0 then
                let helpful = Math.Clamp(2.0 * cross[i] / energy[i], 0.0, 1.0)
                trace[i] <-
                    trace[i] - float32 (helpful * Taper.between leaked dominant (energy[i] / whole[i])) * wave[i]

    /// Subtracts the slow waves from these traces of a shot, which lie on one side of it by increasing distance.
    let private fromSide
        (fastest: float)
        (band: Spectrum)
        (shot: Gather)
        (samples: float32[][])
        (traces: int[])
        : unit =
        let time, period = shot.Time, Spectrum.period band
        let distances = traces |> Array.map (fun trace -> abs (float shot.Positions[trace].Offset))
        let spacing = distances |> Array.pairwise |> Array.map (fun (a, b) -> b - a) |> Statistics.median
        if traces.Length > reach && spacing > 0.0 then
            let transform = TraceSpectrum(time.Count, time.Step)
            let count = Math.Clamp(int (beyondTop * Spectrum.top band / transform.Step), 2, transform.Count - 1)
            for early, late in fanEdges do
                let fan (distance: float) =
                    let start, finish = early * distance / fastest, min 1e6 (late * distance / fastest) + period
                    let inside (t: float) =
                        Taper.between (start - 2.0 * period) start t * Taper.between (finish + 2.0 * period) finish t
                    Array.init time.Count (fun i -> float32 (inside time[i]))
                let fans =
                    distances
                    |> Array.takeWhile (fun distance -> early * distance / fastest < time.Last)
                    |> Array.map fan
                let spectra =
                    (fans, traces[.. fans.Length - 1])
                    ||> Array.map2 (fun fan trace ->
                        transform.Forward(ReadOnlySpan(Array.map2 (*) fan samples[trace])).Slice(0, count).ToArray())
                let sizes = spectra |> Array.map (fun spectrum -> sqrt (Array.sumBy power spectrum) + 1e-100)
                let side = {
                    Stations =
                        distances[.. fans.Length - 1]
                        |> Array.map (fun distance -> int (round ((distance - distances[0]) / spacing)))
                    Spectra =
                        (spectra, sizes) ||> Array.map2 (fun spectrum size -> spectrum |> Array.map (fun c -> c / size))
                    LeastDelay = Math.Tau * transform.Step * spacing / fastest
                    MatchRadius = max 6 (int (matchWidth / (period * transform.Step)))
                }
                for j in 0 .. fans.Length - 1 do
                    // The response to a spike is the wave itself.
                    let wave, own = Array.zeroCreate<float32> time.Count, samples[traces[j]]
                    wave[0] <- float32 sizes[j]
                    transform.Filter(
                        Array.append (predict side j) (Array.zeroCreate (transform.Count - count)),
                        Span wave
                    )
                    takeAway (int (period / time.Step)) (Array.map2 (*) fans[j] wave) own

    /// A shot without the waves whose group velocity is below `fastest`. Its receivers should be evenly spaced, though
    /// some may be missing.
    let subtract (fastest: float<m / s>) (shot: Gather) : Gather =
        Require.positive "fastest velocity of ground roll" fastest
        let samples, band = Array.init shot.Count shot.Samples, Spectrum.measure shot
        [| 0 .. shot.Count - 1 |]
        |> Array.filter (fun trace -> shot.Positions[trace].Offset <> 0.0<m>)
        |> Array.sortBy (fun trace -> abs shot.Positions[trace].Offset)
        |> Array.groupBy (fun trace -> shot.Positions[trace].Offset > 0.0<m>)
        |> Array.iter (snd >> fromSide (float fastest) band shot samples)
        Gather.Own(shot.Time, shot.Positions, Array.concat samples)

    /// The evidence: the share of its energy that `remove` takes from the mean trace of a few shots, after a gain in
    /// proportion to time. A patch of receivers has more traces the farther they are, so there each distance counts alike.
    let internal share (job: Job) (remove: Gather -> Gather) (geometry: Geometry) (source: ITraceSource) : float =
        let shots = Sweep.some 8 (geometry.Gathers GatherKind.CommonShot)
        let energies (gather: Gather) =
            let gained = Filters.timePower 1.0 gather
            Array.init gained.Count (gained.Samples >> Array.sumBy (fun value -> float value * float value))
        let taken (k: int) =
            let shot = source.Read shots[k]
            Array.map2
                (fun before after -> (before - after) / (before + 1e-100))
                (energies shot)
                (energies (remove shot))
        let weight (trace: int) =
            match geometry.Area with
            | Some area -> 1.0 / max area.ReceiverSpacing (float area.Places[trace].Offset)
            | None -> 1.0
        let weights = shots |> Array.collect (Array.map weight)
        Array.sum (Array.map2 (*) weights (Array.concat (job.Init(shots.Length, taken)))) / Array.sum weights
