module Seismic.PropertyTests.MainJobTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Lines
open Seismic.PropertyTests.Synthetic
open Seismic.PropertyTests.Views

let private places = [ 400.0..100.0..800.0 ]

/// The RMS relative error above the third reflector, under the middle of the line.
let private velocityError (model: DepthVelocity) =
    Statistics.rms [|
        for x in places do
            for z in 100.0..50.0..650.0 -> model.Grid.At(z, x) / velocity z x - 1.0
    |]

/// The RMS distance of the image's peaks from some reflectors, m.
let private depthError reflectors (image: Grid) =
    Statistics.rms [|
        for x in places do
            for one in reflectors ->
                [ -60.0 .. 60.0 ] |> List.maxBy (fun miss -> abs (image.At(depthOf one x + miss, x)))
    |]

let private started wishes (line: Acquisition) = line |> MainJob.prepare job wishes |> MainJob.start job

[<Tests>]
let tests =
    testList "Main job" [
        test "tomography mends what dips do to the Dix model, and the image lies at the true depths" {
            let result = dippingResult.Value
            let dix = result.Model.Initial
            Expect.equal result.Model.Method.Choice ModelMethod.Stereo "The method"
            atLeast Decision.significant "Its lead" result.Model.Method.Margin
            atLeast 0.03 "The error of the Dix model" (velocityError dix.Model)
            atMost 0.01 "The error of the model" (velocityError result.Model.Velocity)
            atLeast 15.0 "The error of the first image" (depthError steep dix.Migrated.Image)
            atMost 4.0 "The error of the image" (depthError steep result.Image)
            Expect.equal result.Migration.Choice ImageMethod.Kirchhoff "The migration"
            Expect.equal result.Quality.Verdict Verdict.Good "The verdict"
        }

        test "a model that is 6% too fast is not called good, and its error bars are wider" {
            let fast =
                depthModel (depths 0.0 1500.0 10.0) (distances -500.0 1700.0 50.0) (fun z x -> 1.06 * velocity z x)
            let result =
                MainJob.run job [ Wish.StartModel fast; Wish.Model ModelMethod.Dix ] (seen plain dipping.Value)
                |> orFail
            Expect.isTrue result.Model.Method.IsGiven "The wish is recorded"
            Expect.equal result.Quality.Verdict Verdict.Doubtful "The verdict"
            near 0.02 "the residual error" 0.06 result.Quality.Figures["residual_velocity_error"]
            near 15.0 "the deviation at 500 m" 30.0 (result.Quality.Uncertainty.At(500.0, 600.0))
            atMost 15.0 "That of the job's own model" (dippingResult.Value.Quality.Uncertainty.At(500.0, 600.0))
        }

        test "a clean line is left alone" {
            let prepared = dippingResult.Value.Model.Prepared
            Expect.isNone prepared.Water "The sea"
            Expect.isNone prepared.Plan.Mute "The mute"
            Expect.isNone prepared.Line.Shifts "Statics"
            Expect.isEmpty
                (prepared.Views |> List.map _.Step |> List.except [ "band"; "gain" ])
                "Steps that change the traces, besides filters"
        }

        test "raw shots over hills lose their dead channel and their delays, and are imaged below the ground" {
            let result = hillsResult.Value
            let prepared = result.Model.Prepared
            Expect.sequenceEqual prepared.Plan.Rejected [ 333 ] "The traces that are dropped"
            Expect.isSome prepared.Plan.Mute "The mute"
            let onLand, middle = prepared.Land.Value, [| 200.0..25.0..1000.0 |]
            let found x =
                [ onLand.Refraction; onLand.Residual ]
                |> List.choose id
                |> List.sumBy (fun s -> float (s.OfReceiver(x * 1.0<m>)))
            atMost
                0.001
                "The scatter of the receivers' delays"
                (Statistics.spread (middle |> Array.map (fun x -> found x + weathering x)))
            let datum = float prepared.Raw.Recording.Statics.Value.Datum
            let below = [ for depth, slope in gentle -> depth + datum - 100.0, slope ]
            atMost 20.0 "The error of the image" (depthError below result.Image)
            let valley = 800.0
            Expect.equal (result.Image.At(0.5 * (datum - elevation valley), valley)) 0.0 "The image above the ground"
        }

        test "over high hills, residual statics and the floating datum bring reflections to their times on the flat one" {
            let line = land (fun x -> 100.0 + 35.0 * sin (x / 170.0)) |> seen plain
            // Breaks that show no weathering leave all of it to the residual statics.
            let breaks = [
                for k, p in Seq.indexed line.Traces.Positions ->
                    line.Placed(line.BreakAt(k, abs p.Offset / 2000.0<m / s>, 0.0<s>))
            ]
            let prepared =
                MainJob.prepare job [ Wish.Skip Step.Wavelet; Wish.Skip Step.Stations; Wish.FirstBreaks breaks ] line
            Expect.isSome prepared.Land.Value.Floating "The floating datum"
            let traces = prepared.Line.Traces
            let section = (traces.Read [| 0 .. traces.Positions.Length - 1 |]).ToGrid()
            let misses = [|
                for k, p in Seq.indexed traces.Positions do
                    if abs p.Offset < 300.0<m> && abs (p.Midpoint - 600.0<m>) < 400.0<m> then
                        [ -0.04 .. 0.0005..0.05 ]
                        |> List.maxBy (fun miss -> section.At(timeOnDatum gentle[2] p + miss, float (k + 1)))
            |]
            atMost 0.003 "The scatter of the times" (Statistics.spread misses)
        }

        test "at sea the water is found and held, and depths of rock count from its floor" {
            let model = seaResult.Value.Model
            near 10.0 "the floor" 250.0 (float (model.Prepared.Water.Value.DepthAt 800.0<m>))
            near 25.0 "the water" 1500.0 (model.Velocity.Grid.At(220.0, 800.0))
            near 120.0 "the rock" 2300.0 (model.Velocity.Grid.At(450.0, 800.0))
            let found = model.Tomography.Value.Velocity(depths 220.0 220.0 1.0, distances 800.0 800.0 1.0)
            near 25.0 "the water of the tomography" 1500.0 (found.Grid.At(220.0, 800.0))
            Expect.isSome model.Prepared.Demultipled "The multiples"
            Expect.isNone model.Prepared.Land "No land step runs"
        }

        test "under water far deeper than the spread is long, the rock is imaged and trusted" {
            let events = [
                for k in 0..4 ->
                    let rock = 0.15 * float k in 2.0 + rock, sqrt ((4.5e6 + 3.24e6 * rock) / (2.0 + rock)), 1.0
            ]
            let traces = hyperbolas (record 1200) (spread [ 0.0..50.0..1000.0 ] [ 50.0..50.0..700.0 ]) (fun _ -> events)
            let deep = WaterLayer(1500.0<m / s>, distances 0.0 0.0 1.0, [ 1500.0<m> ])
            let model =
                started [ Wish.Water deep; Wish.Skip Step.Multiples ] (Acquisition(withNoise 0.05 traces)) |> orFail
            near 10.0 "the image's last depth" (1500.0 + 3.0 * 700.0) model.Z.Last
            let result = MainJob.image job model
            atLeast 1800.0 "The trusted depth" (float result.Quality.TrustedDepth)
            atMost (1500.0 + 2.0 * 700.0) "The trusted depth" (float result.Quality.TrustedDepth)
        }

        test "what cannot be done is a value, and the Dix model stands unless a tomography was wished for" {
            let shots = spread [ 0.0; 25.0 ] [ -500.0 .. 12.5..500.0 ]
            let line = Acquisition(hyperbolas (record 300) shots (fun _ -> [ 0.4, 2000.0, 1.0; 0.8, 2000.0, 1.0 ]))
            let refined wishes = started wishes line |> Result.bind (MainJob.refine job)
            Expect.equal (orFail (refined [])).Method.Choice ModelMethod.Dix "The method"
            match refined [ Wish.Model ModelMethod.Stereo ] with
            | Error(Refusal.NoTomography reason) -> Expect.stringContains reason "three shots" "The reason"
            | _ -> failtest "Two shots give no slopes."
        }

        test "first arrivals alone give a velocity, and noise gives none" {
            let shots = spread [ 0.0..50.0..500.0 ] [ 20.0..20.0..400.0 ]
            let onset t = if t < 0.0 then 0.0 else exp (-8.0 * t) * Double.SinPi(60.0 * t)
            let direct = traces (record 150) shots (fun s r t -> onset (t - abs (r - s) / 1200.0)) |> withNoise 0.01
            let found = MainJob.firstArrivals job [] (Acquisition direct)
            near
                60.0
                "the velocity"
                1200.0
                (found.Value.Model.Velocity(depths 0.0 10.0 5.0, distances 400.0 400.0 1.0).Grid.At(5.0, 400.0))
            Expect.isNone
                (MainJob.firstArrivals
                    job
                    []
                    (Acquisition(withNoise 1.0 (traces (record 150) shots (fun _ _ _ -> 0.0)))))
                "Noise"
        }

        test "a decision says what was tried and how clearly it won" {
            let needed = Decision.needed 0.1 0.3
            Expect.equal (needed.Choice, needed.Tried) (true, [ false, 0.1; true, 0.3 ]) "A step with evidence"
            near 1e-12 "its margin" 2.0 needed.Margin
            Expect.isFalse (Decision.needed 0.1 0.09).Choice "A step without"
            Expect.isFalse (Decision.needed 0.1 nan).Choice "A step whose evidence could not be measured"
            let close, clear = Decision.unless ("a", 0.5) ("b", 0.6) 1.5, Decision.unless ("a", 0.5) ("b", 0.6) 2.5
            Expect.equal (close.Choice, close.Margin, clear.Choice, clear.Margin) ("a", -1.5, "b", 2.5) "Contests"
        }
    ]
