module Seismic.PropertyTests.WaveformTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private z, private x = depths 0.0 500.0 10.0, distances 0.0 1600.0 10.0
let private lens depth at = exp (-pown ((depth - 220.0) / 70.0) 2 - pown ((at - 800.0) / 160.0) 2)
let private earth size =
    depthModel z x (fun depth at -> (if depth < 60.0 then 1500.0 else 1700.0 + 1.5 * depth) + size * lens depth at)
let private positions =
    ImmutableArray.CreateRange(
        spread [ 400.0..80.0..1200.0 ] [ -800.0 .. 50.0..800.0 ] |> Array.filter (fun p -> abs p.Offset > 60.0<m>)
    )

/// Shot on a finer mesh than the inversion's, with a point source's decay, a late wavelet of the other sign, and a gain of
/// each trace.
let private recorded free =
    let survey = {
        Velocity = earth -250.0
        Density = None
        FreeSurface = free
        StationDepth = 8.0<m>
        Frequency = 12.0<Hz>
    }
    (AcousticModelling.traces job survey (record 250) positions)
        .MapTraces(fun k trace ->
            let early = Array.copy trace
            for i in 0 .. trace.Length - 1 do
                trace[i] <- if i < 8 then 0.0f else -early[i - 8] * float32 (1 + k % 5) / sqrt (float32 i))

let private line = lazy (recorded true)
let private geometry = Geometry positions
let private pass high = { Band = Band(4.0<Hz>, high * 1.0<Hz>); Early = false }

let private settings = {
    Passes = ImmutableArray.Create(pass 8.0, pass 8.0, pass 12.0)
    Iterations = 15
    FreeSurface = true
    Water = None
    Misfit = CorrelationMisfit()
    Regularisers = []
}

let private invert worker tried start = Waveform.states worker tried start geometry line.Value |> Seq.last
let private brief = { settings with Passes = ImmutableArray.Create(pass 8.0); Iterations = 3 }
let private centre (state: WaveformState) = state.Velocity.Grid.At(220.0, 800.0) - (earth 0.0).Grid.At(220.0, 800.0)

[<Tests>]
let tests =
    testList "Waveform inversion" [
        test "it finds a lens with an unknown wavelet and gains, and the shots that it did not fit agree" {
            let start = depthModel z x (fun depth at -> (1.0 + depth / 6000.0) * (earth 0.0).Grid.At(depth, at))
            let found = invert job settings start
            near 75.0 "the lens" -250.0 (centre found)
            let misfit model = (Waveform.check job settings (pass 12.0) model geometry line.Value).Misfit
            // Even the true model has some, for the data come from another mesh.
            atMost (0.5 * (misfit start + misfit (earth -250.0))) "The misfit" (misfit found.Velocity)
            // With the time step's dispersion left in, it has 0.0077.
            atMost 0.007 "The true model's" (misfit (earth -250.0))
            atMost 0.0 "The skipped share" found.Outcomes[2].Skipped
        }

        test "the data tell whether they have a free surface" {
            for free, shots in [ true, line.Value; false, recorded false ] do
                Expect.equal (Waveform.hasFreeSurface job settings (earth 0.0) geometry shots) free "The surface"
        }

        test "a start that is half a period off is seen to skip cycles" {
            let slow = depthModel z x (fun depth at -> 0.88 * (earth 0.0).Grid.At(depth, at))
            let found = invert job { brief with Passes = ImmutableArray.Create(pass 20.0); Iterations = 1 } slow
            atLeast 0.1 "The skipped share" found.Outcomes[0].Skipped
        }

        test "the water stays, and threads do not matter" {
            let wet = {
                brief with
                    Water = Some(WaterLayer(1500.0<m / s>, distances 0.0 0.0 1.0, [ 55.0<m> ]))
            }
            let one, two = invert (Job 1) wet (earth 0.0), invert (Job 2) wet (earth 0.0)
            Expect.equal one.Velocity.Grid.Data two.Velocity.Grid.Data "The models"
            atMost one.Outcomes[0].Before "The misfit" one.Outcomes[0].After
            near 0.0 "the water" 0.0 (largest [ for at in x.Coordinates() -> one.Velocity.Grid.At(30.0, at) - 1500.0 ])
        }

        test "a misfit and a regulariser of one's own are obeyed" {
            let indifferent = {
                new IWaveformMisfit with
                    member _.Compare(_, modelled) = struct (1.0, Array.zeroCreate modelled.Length)
            }
            Expect.equal (invert job { brief with Misfit = indifferent } (earth 0.0)).Outcomes[0].Steps 0 "The steps"
            let free = centre (invert job brief (earth 0.0))
            let held = centre (invert job { brief with Regularisers = [ Regularisers.GradientX 1000.0 ] } (earth 0.0))
            atMost (0.5 * abs free) "The lens that is held" (abs held)
        }

        test "the dispersion that recorded traces are given is the one that is taken out of modelled ones" {
            let steps = record 1000
            let pulse = steps.Coordinates() |> Array.map (fun t -> float32 (ricker 8.0 (t - 3.0)))
            let dispersed = Waves.TimeDispersion.add steps (Band(0.0<Hz>, 20.0<Hz>)) pulse
            // A group travels faster by 1/cos(π f Δt), which is 0.5% at 8 Hz and more above.
            let centre (trace: float32[]) =
                let power = trace |> Array.map (fun value -> pown (float value) 2)
                Vectors.dot power (steps.Coordinates()) / Array.sum power
            near 0.002 "the arrival" (3.0 * cos (Math.PI * 8.0 * sqrt 1.25 * steps.Step)) (centre dispersed)
            atMost 0.01 "The miss" (difference pulse (Waves.TimeDispersion.remove steps 45.0 dispersed))
        }

        property 3 "the first band starts above the noise" (fun draw ->
            let swell, random = draw.Real(0, 6.0, 9.0), Random(draw.Int(1, 0, 1000))
            let clean =
                hyperbolas (record 500) (spread [ 0.0..25.0..400.0 ] [ 100.0..25.0..500.0 ]) (fun _ -> [
                    0.5, 1800.0, 1.0
                    1.2, 2200.0, 1.0
                ])
            let noise =
                clean.MapTraces(fun _ trace ->
                    trace |> Array.iteri (fun i _ -> trace[i] <- random.NextSingle() - 0.5f))
            let low = Filters.bandPass (Band(0.0<Hz>, swell * 1.0<Hz>)) noise
            let noisy =
                Gather.Own(clean.Time, clean.Positions, Array.map2 (fun a b -> a + 0.2f * b) clean.Data low.Data)
            let lowest (shots: Gather) = float (Waveform.settings (Geometry shots.Positions) shots).Passes[0].Band.Low
            atMost 4.0 "The clean start" (lowest clean)
            near (0.3 * swell) "the noisy start" (1.2 * swell) (lowest noisy))

        property 10 "limited-memory BFGS finds the least of an ill-conditioned bowl" (fun draw ->
            let target = draw.Noise(0, 6)
            let evaluate (point: float[]) =
                let slope = Array.mapi2 (fun k p t -> pown 3.0 k * (p - t)) point target
                {
                    Point = point
                    Value = 0.5 * Vectors.dot slope (Vectors.add point -1.0 target)
                    Gradient = slope
                }
            let last =
                QuasiNewton.descend evaluate id 0.2 (evaluate (Array.zeroCreate 6)) |> Seq.truncate 50 |> Seq.last
            atMost 1e-3 "The distance" (Vectors.norm (Vectors.add last.Point -1.0 target)))
    ]
