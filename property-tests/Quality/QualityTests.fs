module Seismic.PropertyTests.QualityTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Quality
open Seismic.Core.Stacking
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private layout = spread [ 0.0..50.0..1500.0 ] [ 50.0..50.0..1200.0 ]
let private z, private x = depths 0.0 1500.0 5.0, distances 600.0 1500.0 50.0
let private reflectors = [ 400.0; 650.0; 900.0; 1150.0; 1400.0 ]

let private shotsIn (speed: float) =
    hyperbolas (record 500) layout (fun _ -> [ for depth in reflectors -> 2.0 * depth / speed, speed, 1.0 ])

let private gathersIn (model: DepthVelocity) (data: Gather) =
    let geometry = Geometry data.Positions
    let settings = { Kirchhoff.depthSettings z geometry data with X = x }
    let migration = Kirchhoff.depth job settings model data.Time geometry data.Positions
    migration.Migrate(job, data, Some(Kirchhoff.gatherOffsets geometry)).Gathers.Value

/// The judgement of an image in one velocity.
let private judged (speed: float) (data: Gather) =
    let geometry, model = Geometry data.Positions, DepthVelocity.Constant(speed * 1.0<m / s>)
    Assessor.assess job {
        Traces = data
        Geometry = geometry
        FirstArrivals = None
        Water = None
        Picked = VelocityPicking.pick job None geometry data
        Tomography = None
        Model = model
        Tie = None
        Gathers = gathersIn model data
    }

[<Tests>]
let tests =
    testList "Quality" [
        test "gathers that are flatter under a third of the line, and alike elsewhere, are clearly flatter" {
            let gathers (isFlat: int -> bool) =
                let sample (index: int) =
                    let z, offset, x = index % 100, index / 100 % 8, index / 800
                    float32 (Synthetic.ricker 0.1 (float (z - 50 - (if isFlat x then 0 else offset))))
                let axes = [
                    Axis(Quantity.Depth, 0.0, 1.0, 100)
                    Axis(Quantity.Offset, 0.0, 1.0, 8)
                    Axis(Quantity.Distance, 0.0, 1.0, 24)
                ]
                Grid.Own(Quantity.Amplitude, axes, Array.init (800 * 24) sample)
            let gain = Migration.Flatness.gain (gathers (fun _ -> false))
            atLeast 3.0 "The gain" (gain (gathers (fun x -> x >= 8 && x < 16)))
            atMost 2.0 "That of one stretch" (gain (gathers (fun x -> x = 8 || x = 9)))
        }

        property 5 "residual moveout measures the error of the velocity" (fun draw ->
            let error = draw.Real(0, -0.04, 0.04)
            let model = DepthVelocity.Constant(2000.0<m / s> * (1.0 + error))
            let patches =
                ResidualMoveout.measure job 250.0 450.0 model (gathersIn model (shotsIn 2000.0 |> withNoise 0.3))
            let found = Array.concat patches.Values |> Array.filter _.Coherent |> Array.map _.Error
            atLeast 6.0 "The number of coherent patches" (float found.Length)
            near 0.005 "the error" error (Statistics.median found))

        test "noise does not lower the share of the energy that is explained, and a wrong velocity does" {
            let share (speed: float) (noise: float) =
                let gathers = gathersIn (DepthVelocity.Constant(speed * 1.0<m / s>)) (shotsIn 2000.0 |> withNoise noise)
                Focused
                    .Sum(
                        Array.concat (
                            Focus.measure job (depths 750.0 750.0 1500.0) (distances 1050.0 1050.0 1000.0) gathers
                        )
                    )
                    .Share
            atLeast 0.9 "The share in the true velocity" (share 2000.0 0.0)
            near 0.05 "that in noise" (share 2000.0 0.0) (share 2000.0 0.5)
            atMost 0.5 "That in one which is 8% high" (share 2160.0 0.0)
        }

        test "the true velocity is good, and one that is 8% wrong is not" {
            let data = shotsIn 2000.0 |> withNoise 0.5
            Expect.equal (judged 2000.0 data).Verdict Verdict.Good "the true velocity"
            for speed in [ 1840.0; 2160.0 ] do
                Expect.notEqual (judged speed data).Verdict Verdict.Good "a wrong one"
        }

        test "noise, and reflections whose traces are shuffled, are unreliable and trusted nowhere" {
            let data, dealt = shotsIn 2000.0 |> withNoise 0.5, Array.copy layout
            Random(3).Shuffle dealt
            let noise =
                traces data.Time layout (fun _ _ _ -> 0.0) |> withNoise 1.0 |> Modelling.Wavelet.convolve 25.0<Hz>
            for spoiled in [ noise; Gather.Own(data.Time, dealt, data.Data) ] do
                let found = judged 2000.0 spoiled
                Expect.equal (found.Verdict, found.TrustedDepth) (Verdict.Unreliable, 0.0<m>) "the verdict"
                Expect.stringContains found.Reasons[0] "chance" "the reason"
        }

        test
            "over earths whose velocity is misjudged, 95% of the depths lie within two deviations, and not within half of one" {
            let normal = MathNet.Numerics.Distributions.Normal(0.0, 0.015, Random(int seed))
            let misses = [|
                for earth in 0..7 do
                    let speed, error = 1800.0 + 100.0 * float earth, normal.Sample()
                    let sigma = (judged (speed * (1.0 + error)) (shotsIn speed |> withNoise 0.5)).Uncertainty
                    for depth in reflectors -> abs (error * depth) / sigma.At(depth, 1000.0)
            |]
            atMost 2.0 "The 95th percentile, in deviations," (Statistics.quantile 0.95 misses)
            atLeast 0.5 "The 95th percentile, in deviations," (Statistics.quantile 0.95 misses)
        }

        test "depths are trusted to twice the longest offset at most, and only while they are known to 5%" {
            let deviation (size: float -> float) = Grid.Tabulate(Quantity.Depth, z, x, fun depth _ -> size depth)
            near
                0.0
                "the depth"
                600.0
                (Trust.stretch [| 0; 1 |] (Trust.map (fun _ -> 600.0) (deviation (fun _ -> 1.0))) |> snd)
            near
                5.0
                "the depth"
                1000.0
                (Trust.stretch [| 0; 1 |] (Trust.map (fun _ -> 6e3) (deviation (fun d -> 5e-5 * d * d))) |> snd)
        }
    ]
