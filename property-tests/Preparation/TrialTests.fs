module Seismic.PropertyTests.TrialTests

open System
open System.Numerics
open Expecto
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Trials
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private positions = spread [ 0.0..25.0..1000.0 ] [ 25.0..25.0..800.0 ]
let private velocity = RmsVelocity.Constant 2000.0<m / s>
let private events = [
    for k in 0..8 -> 0.35 + 0.11 * float k + 0.03 * sin (float (k * k)), 2000.0, (if k % 3 = 0 then -1.0 else 1.0)
]
let private reflections = lazy (hyperbolas (record 375) positions (fun _ -> events))
let private noise = lazy (withNoise 1.0 (traces (record 375) positions (fun _ _ _ -> 0.0)))

let private agreement (change: Gather -> Gather) (line: Gather) =
    let bench = Bench(Geometry line.Positions, line.Positions)
    bench.Measure(job, velocity, bench.EachShot(job, change, bench.Sample line))

let private score change line = (agreement change line).Score

let private wave (slowness: float) =
    traces (record 250) (spread [ 0.0 ] [ -480.0 .. 10.0..480.0 ]) (fun s r t ->
        ricker 20.0 (t - 0.5 - slowness * (r - s)))

/// A 25 Hz wavelet at a time, after constant-Q loss and dispersion about a frequency, by its Fourier sum.
let private absorbed (quality: float) (about: float) (arrival: float) (time: float) =
    seq { 0.5..0.5..90.0 }
    |> Seq.sumBy (fun f ->
        let loss = Complex(-Math.PI * f * arrival, 2.0 * f * arrival * log (f / about)) / quality
        pown (f / 25.0) 2
        * exp (-pown (f / 25.0) 2)
        * (Complex.Exp(loss + Complex(0.0, Math.Tau * f * (time - arrival)))).Real)

[<Tests>]
let tests =
    testList "Trials" [
        test "reflections score far above chance, and noise does not, however it is filtered" {
            atLeast 10.0 "Reflections" (score id (withNoise 1.0 reflections.Value)).Value
            for change in
                [ id; Fan.reject 8000.0<m / s>; Filters.bandPass (Band(20.0<Hz>, 22.0<Hz>)); Filters.agc 0.05<s> ] do
                atMost 1.5 "Noise" (abs (score change noise.Value).Value)
        }

        test "a silent stretch of the record spoils nothing" {
            let found =
                agreement (Filters.mute (Mute([ 0.0<m> ], [ 0.8<s> ], 0.05<s>))) (withNoise 1.0 reflections.Value)
            near 0.5 "the whitening at 20 Hz" 1.0 (found.Whitening found.Band.Value 20.0)
        }

        test "what every trace shares at one time does not count" {
            let crosstalk =
                traces (record 375) positions (fun _ _ t ->
                    events |> List.sumBy (fun (at, _, _) -> ricker 25.0 (t - at)))
            atMost 0.0 "Its score" (score id (withNoise 0.3 crosstalk)).Value
        }

        test "keeping only the best frequencies, or the best times, lowers the score" {
            let line = withNoise 1.0 reflections.Value
            let band (low: float) (high: float) = Filters.bandPass (Band(low * 1.0<Hz>, high * 1.0<Hz>))
            let wide, late = score (band 10.0 45.0) line, Mute([ 0.0<m> ], [ 0.9<s> ], 0.05<s>)
            atLeast 3.0 "The lead over a narrow band" (wide.Lead(score (band 24.0 25.0) line))
            atLeast 3.0 "The lead over a deep mute" (wide.Lead(score (band 10.0 45.0 >> Filters.mute late) line))
        }

        test "the band is the reflections', under noise that is louder at every frequency" {
            let band = (agreement id (withNoise 1.5 reflections.Value)).Band.Value
            near 6.0 "its low end" 14.0 (float band.Low)
            near 10.0 "its high end" 52.0 (float band.High)
        }

        test "Q is measured, and making up for it leaves one zero-phase wavelet at all times" {
            let band, times = Band(12.0<Hz>, 45.0<Hz>), [ for k in 2..9 -> 0.15 * float k ]
            let byOffset =
                traces (record 375) (spread [ 0.0 ] [ 25.0..25.0..300.0 ]) (fun _ r t ->
                    times
                    |> List.sumBy (fun t0 ->
                        let arrival = Double.Hypot(t0, r / 2000.0)
                        if abs (t - arrival) < 0.07 then absorbed 60.0 (float band.Centre) arrival t else 0.0))
            let shots = spread [ 0.0..25.0..600.0 ] [ 25.0..25.0..300.0 ]
            let line = Gather(byOffset.Time, shots, ReadOnlySpan(Array.concat (Array.create 25 byOffset.Data)))
            near 15.0 "Q" 60.0 ((agreement id line).Quality band).Value
            let mended = (Attenuation.compensate 60.0 band 0.0 byOffset).ToGrid()
            let shape (t0: float) =
                let arrival = Double.Hypot(t0, 25.0 / 2000.0)
                [ for lag in [ -0.016; 0.016 ] -> mended.At(arrival + lag, 1.0) / mended.At(arrival, 1.0) ]
            for lobe in shape 0.3 @ shape 1.2 do
                near 0.08 "a side lobe" (List.average (shape 0.75)) lobe
        }

        property 5 "a fan keeps a fast wave and rejects a slow one, from either side" (fun draw ->
            let side = if draw.Real(0, 0.0, 1.0) < 0.5 then -1.0 else 1.0
            let kept (speed: float) =
                let plane = wave (side / speed)
                size (Fan.reject 2500.0<m / s> plane) / size plane
            near 0.06 "the fast wave" 1.0 (kept (draw.Real(1, 4500.0, 20000.0)))
            atMost 0.15 "The slow wave" (kept (draw.Real(2, 1300.0, 1700.0))))

        test "a plane wave's spectra peak at its frequency, and at that over its velocity" {
            let peak (grid: Grid) = Array.IndexOf(grid.Data, Array.max grid.Data)
            let spectrum, plane = Fan.spectrum (wave (1.0 / 2000.0)), AmplitudeSpectrum.measure (wave 0.0)
            let frequency = spectrum.Vertical[peak spectrum % spectrum.Vertical.Count]
            near 2.0 "the frequency in f-k" 20.0 frequency
            near
                spectrum.X.Step
                "the wavenumber"
                (frequency / 2000.0)
                spectrum.X[peak spectrum / spectrum.Vertical.Count]
            near 0.5 "the frequency" 20.0 plane.Vertical[peak plane]
        }
    ]
