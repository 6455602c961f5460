namespace Seismic.Core.NearSurface

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Predicts the ground roll of a 3-D shot, and subtracts it.
///
/// A receiver line that passes the source at a distance sees the roll broadside, where no filter along the line tells it from a
/// reflection. But at one frequency the roll is exp(−iκd) in the distance d alone, and the lines of one quadrant together sample d so
/// densely and unevenly that κ is not aliased. So the strongest slow κ is found, the traces at neighbouring distances are turned back by it, and
/// their mean predicts each trace.
[<RequireQualifiedAccess>]
module internal RadialRoll =
    /// Each pass takes one mode.
    let private passes = 2

    /// Waves down to this share of the fastest velocity are sought.
    let private slowest = 0.15

    /// The traces within so many wavelengths predict one. Over that distance a reflection turns through whole cycles, and cancels.
    let private reach = 2.5

    /// Fewer traces resolve no wavenumber.
    let private fewest = 12

    /// A wave is left alone if it has less than the first share of a frequency's energy, and taken whole above the second.
    let private incoherent, private coherent = 0.1, 0.25

    /// Strong roll makes the band, so that what lies just above its top is roll too.
    let private beyondTop = 1.25

    /// The traces above this quantile of loudness are levelled. Quieter ones, which the roll may never reach, count for less.
    let private levelled = 0.75

    let inline private power (value: Complex) : float = value.Real * value.Real + value.Imaginary * value.Imaginary

    /// The wavenumber, of some evenly spaced ones, at which the values at these distances add up best, and the share of their energy
    /// that it has.
    let private strongest (distances: float[]) (trials: Axis) (values: Complex[]) : float * float =
        let sums = Array.zeroCreate<Complex> trials.Count
        for j in 0 .. values.Length - 1 do
            let turn = Complex.FromPolarCoordinates(1.0, trials.Step * distances[j])
            let mutable term = values[j] * Complex.FromPolarCoordinates(1.0, trials.First * distances[j])
            for k in 0 .. sums.Length - 1 do
                sums[k] <- sums[k] + term
                term <- term * turn
        let powers = Array.map power sums
        trials.First + trials.Step * Interpolation.summit powers,
        Array.max powers / (float values.Length * Array.sumBy power values + 1e-100)

    /// The wave of one wavenumber in each trace, from the others near its distance. The distances increase.
    let private predicted (distances: float[]) (wavenumber: float) (values: Complex[]) : Complex[] =
        let radius = reach * Math.Tau / wavenumber
        let turns = distances |> Array.map (fun distance -> Complex.FromPolarCoordinates(1.0, wavenumber * distance))
        let level = Array.map2 (*) values turns
        Array.init values.Length (fun own ->
            let mutable sum, total = Complex.Zero, 0.0
            for side in -1..2..1 do
                let mutable j = own + side
                while j >= 0 && j < values.Length && abs (distances[j] - distances[own]) < radius do
                    let weight = 1.0 - abs (distances[j] - distances[own]) / radius
                    sum <- sum + weight * level[j]
                    total <- total + weight
                    j <- j + side
            sum * Complex.Conjugate turns[own] / max 1.0 total)

    /// Subtracts the slow waves from these traces of a shot, which are by increasing distance.
    let private fromQuadrant
        (fastest: float)
        (band: Spectrum)
        (shot: Gather)
        (samples: float32[][])
        (traces: int[])
        : unit =
        let time, period = shot.Time, Spectrum.period band
        let distances = traces |> Array.map (fun trace -> abs (float shot.Positions[trace].Offset))
        let transform = TraceSpectrum(time.Count, time.Step)
        let cones =
            distances
            |> Array.map (fun distance ->
                let start = distance / fastest
                Array.init time.Count (fun i -> float32 (Taper.between (start - 2.0 * period) start time[i])))
        let spectra =
            (cones, traces)
            ||> Array.map2 (fun cone trace ->
                transform.Forward(ReadOnlySpan(Array.map2 (*) cone samples[trace])).ToArray())
        let own = spectra |> Array.map (fun spectrum -> sqrt (Array.sumBy power spectrum) + 1e-100)
        let sizes = Array.map (max (Statistics.quantile levelled own)) own
        let waves = Array.init traces.Length (fun _ -> Array.zeroCreate<Complex> transform.Count)
        // A step turns the farthest trace by a quarter of a cycle against the nearest.
        let step = 0.5 * Math.PI / (Array.last distances - distances[0])
        for k in 1 .. min (transform.Count - 1) (int (beyondTop * Spectrum.top band / transform.Step)) do
            let least = Math.Tau * float k * transform.Step / fastest
            let trials = Axis.Covering(Quantity.Wavenumber, least, max (least / slowest) (least + 2.0 * step), step)
            let values = (spectra, sizes) ||> Array.map2 (fun spectrum size -> spectrum[k] / size)
            for _ in 1..passes do
                let wavenumber, share = strongest distances trials values
                if share > incoherent then
                    for j, wave in Array.indexed (predicted distances (max least wavenumber) values) do
                        let taken = Taper.between incoherent coherent share * wave
                        waves[j][k] <- waves[j][k] + taken
                        values[j] <- values[j] - taken
        for j in 0 .. traces.Length - 1 do
            // The response to a spike is the wave itself.
            let wave = Array.zeroCreate<float32> time.Count
            wave[0] <- float32 sizes[j]
            transform.Filter(waves[j], Span wave)
            GroundRoll.takeAway (int (period / time.Step)) (Array.map2 (*) cones[j] wave) samples[traces[j]]

    /// A shot without the waves that are slower than `fastest`. Its traces come receiver line after receiver line.
    let subtract (fastest: float<m / s>) (shot: Gather) : Gather =
        let samples, band, distances = Array.init shot.Count shot.Samples, Spectrum.measure shot, shot.Distances
        let lines = Spreads.ofShot (Seq.toArray shot.Positions)
        let nearest = lines |> Array.minBy (Array.map (Array.get distances) >> Array.min)
        let quadrant (trace: int) = shot.Positions[trace].Offset > 0.0<m>, trace >= nearest[0]
        [| 0 .. shot.Count - 1 |]
        |> Array.filter (fun trace -> distances[trace] < float fastest * shot.Time.Last)
        |> Array.sortBy (Array.get distances)
        |> Array.groupBy quadrant
        |> Array.map snd
        |> Array.filter (fun traces -> traces.Length >= fewest && distances[Array.last traces] > distances[traces[0]])
        |> Array.iter (fromQuadrant (float fastest) band shot samples)
        Gather.Own(shot.Time, shot.Positions, Array.concat samples)
