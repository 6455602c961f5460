module Seismic.PropertyTests.BodyTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic
open Seismic.PropertyTests.BodyModels

/// The picks of reflectors in level layers of 2000 m/s, with another velocity from 400 to 700 m, by Snell's law.
let private picksOver inside = [|
    for depth in [ 200.0; 300.0; 400.0; 700.0; 900.0; 1100.0 ] do
        let legs = [
            min depth 400.0, 2000.0
            Math.Clamp(depth - 400.0, 0.0, 300.0), inside
            max 0.0 (depth - 700.0), 2000.0
        ]
        for middle in 800.0..100.0..2200.0 do
            for sine in [ 0.2; 0.35; 0.5; 0.65; 0.75 ] do
                let p = sine / max 2000.0 inside
                let sum part = legs |> List.sumBy (fun (h, v) -> h * part v / sqrt (1.0 - p * p * v * v))
                let half = sum (fun v -> p * v)
                pickOf (middle - half) (middle + half) (2.0 * sum (fun v -> 1.0 / v)) -p p
|]

let private invert (start: LogModel) picks =
    let settings = {
        Inversion.defaults with
            Start = StartingModel.Given(start.Field(depths 0.0 1500.0 50.0, knots))
            Regularisers = [ Workflow.Priors.smoothing 1.0 ]
    }
    let schedule = { Schedule.coarseToFine with Stages = Schedule.coarseToFine.Stages[1..] }
    Obstacle.OrRaise(
        Inversion.tryAmong (start.Bodies, 40.0) job (schedule, Timing.Exact) Inversion.plain settings picks
    )

/// A layer as it would be picked in the image of wrong velocities: its surfaces have the right times.
let private picked above inside trueInside =
    let top = 400.0 * above / 2000.0
    let field, bottom = fieldOf (fun _ _ -> above), top + 300.0 * inside / trueInside
    let body = bodyOf (fun _ -> top) (fun _ -> bottom) inside
    field.With(
        Outline.anchored
            0.03
            (fun _ -> 20.0)
            (field.With body)
            (reflector 0.0 3000.0 (fun _ -> top), Some(reflector 0.0 3000.0 (fun _ -> bottom)))
    )

let private image (events: float -> (float * float) list) =
    Grid.Tabulate(
        Quantity.Amplitude,
        depths 0.0 1000.0 5.0,
        distances 0.0 3000.0 10.0,
        fun z x -> events x |> List.sumBy (fun (depth, size) -> size * ricker (1.0 / 50.0) (z - depth))
    )

[<Tests>]
let tests =
    testList "Sharp bodies" [
        test
            "the tomography moves a top, a base and a velocity to the truth, and the picks prefer that to a smooth model" {
            let picks = picksOver 4000.0
            let solved = invert (picked 2100.0 3600.0 4000.0) picks
            let body = solved.Result.Bodies[0]
            near 40.0 "the velocity" 4000.0 (exp body.Level)
            for x in [ 1100.0; 1500.0; 1900.0 ] do
                near 3.0 "the top" 400.0 (body.Top.Depth x)
                near 6.0 "the base" 700.0 (body.Base.Depth x)
                near
                    60.0
                    "the rock below"
                    2000.0
                    (solved.Result.Velocity(depths 0.0 1200.0 10.0, knots).Grid.At(900.0, x))
            atLeast Likelihood.decisive "the odds" (Likelihood.odds (invert (fieldOf (fun _ _ -> 2400.0)) picks) solved)
        }

        test "a body that is not there does not make the picks more likely" {
            let picks = picksOver 2000.0
            Likelihood.odds (invert (fieldOf (fun _ _ -> 2100.0)) picks) (invert (picked 2000.0 2400.0 2000.0) picks)
            |> atMost Likelihood.decisive "the odds"
        }

        test "a pick passes the surfaces above its reflector, and one near the critical angle is no ray" {
            let model = (fieldOf (fun _ _ -> 2000.0)).With(bodyOf (fun _ -> 400.0) (fun _ -> 700.0) 4000.0)
            let ofTop (sine: float) =
                let cosine = sqrt (1.0 - sine * sine)
                pickOf
                    (1500.0 - 400.0 * sine / cosine)
                    (1500.0 + 400.0 * sine / cosine)
                    (0.4 / cosine)
                    (-sine / 2000.0)
                    (sine / 2000.0)
            let all = picksOver 4000.0
            let problem = {
                Picks = Observations.ofSlopes [ all[37]; ofTop 0.4; ofTop 0.45; all[3 * 75 + 37]; all[4 * 75 + 37] ]
                Conditions = Observations.slopeKind.Conditions
                Anisotropy = None
                Regularisers = []
                Length = 1200.0
                Tolerance = Loss.UsualTolerance
                Worth = 1.0
                LeastScale = 0.0
            }
            Expect.equal
                [ for route in Passage.routes job 40.0 problem model -> route.Passing, route.IsRay ]
                [ 0, true; 0, true; 0, false; 1, true; 2, true ]
                "The routes"
        }

        test
            "a reflector is followed down its flanks and over a fault, past a stronger bed, and no further than it goes" {
            let depth x =
                600.0 - 250.0 * exp (-pown ((x - 1200.0) / 500.0) 2) + (if x > 2000.0 then 45.0 else 0.0)
            let reflectors =
                Reflectors(
                    image (fun x -> [
                        depth x - 130.0, 1.5
                        depth x, (if x < 400.0 || x > 2700.0 || abs (x - 2000.0) < 40.0 then 0.0 else 1.0)
                    ])
                )
            let found = reflectors.Track(reflectors.Nearest(350.0, 1200.0), 70.0, (fun _ _ -> true))
            Expect.equal (found.First, found.Last) (400.0, 2700.0) "Its ends"
            atMost 1.0 "the largest error" (largest (Array.map2 (fun x own -> own - depth x) found.Places found.Depths))
        }

        test
            "a body that thins is closed beyond its reflectors, a layer goes on, and one that is given ends with its horizon" {
            let outline top =
                Outline.between knots 1500.0 (top, reflector 1100.0 1900.0 (fun _ -> 800.0)) 4000.0
            let pillow = outline (reflector 1000.0 2000.0 (fun x -> 400.0 + 0.5 * abs (x - 1500.0)))
            near 5.0 "the flank's thickness" 50.0 (pillow.Thickness 2200.0)
            near 5.0 "its base" 800.0 (pillow.Base.Depth 2200.0)
            Expect.equal (pillow.Thickness 2400.0, pillow.Thickness 300.0) (0.0, 0.0) "Beyond its tips"
            let level = reflector 1000.0 2000.0 (fun _ -> 500.0)
            near 1e-3 "a layer" 300.0 ((outline level).Thickness 2900.0)
            Expect.equal ((outline { level with IsGiven = true }).Thickness 2200.0) 0.0 "Beyond a horizon"
        }

        test "the error bars grow in a body and below it, and not above or beside it" {
            let body = bodyOf (fun _ -> 400.0) (fun x -> 1000.0 - 0.25 * x) 4000.0
            let grid = ((fieldOf (fun _ _ -> 2000.0)).With body).Whole(depths 0.0 1500.0 10.0, knots).Grid
            let variance = Quality.Uncertainty.underBody 0.03 grid body
            Expect.equal (variance 390.0 800.0, variance 1200.0 2800.0) (0.0, 0.0) "Above and beside"
            // 1% of the thickness, and for each surface half of a tenth of 120 m.
            near 1e-3 "within" (2.0 * 2.0 + 36.0) (variance 600.0 800.0)
            near 1e-3 "below" (4.0 * 4.0 + 72.0) (variance 1200.0 800.0)
        }

        test "offsets beyond a layer's critical angle are muted from its top down" {
            let body = bodyOf (fun _ -> 400.0) (fun _ -> 700.0) 4000.0
            let z, x = depths 0.0 1000.0 5.0, distances 1000.0 1100.0 100.0
            let gathers =
                Grid(
                    Quantity.Amplitude,
                    [ z; Axis(Quantity.Offset, 0.0, 20.0, 100); x ],
                    ReadOnlySpan(Array.create (z.Count * 200) 1.0f)
                )
            let muted =
                Quality.CriticalMute.apply
                    0.03
                    [| body |]
                    (((fieldOf (fun _ _ -> 2000.0)).With body).Whole(z, x))
                    gathers
            let longest depth =
                20.0 * (Seq.init 100 (fun k -> float muted.Data[k * z.Count + z.Nearest depth]) |> Seq.sum)
            Expect.equal (longest 300.0) 2000.0 "Above it"
            near 25.0 "at its top" (2.0 * 395.0 * tan (asin (0.85 / 2.0))) (longest 390.0)
        }

        test "waveform inversion moves a misplaced top toward the truth, and leaves it sharp" {
            let z, x = depths 0.0 500.0 5.0, distances 600.0 2400.0 10.0
            let earth top =
                (fieldOf (fun depth _ -> 1800.0 + 0.6 * depth)).With(bodyOf (fun _ -> top) (fun _ -> 2000.0) 3000.0)
            let positions =
                ImmutableArray.CreateRange(
                    spread [ 1100.0..100.0..1900.0 ] [ -450.0 .. 50.0..450.0 ]
                    |> Array.filter (fun p -> p.Offset <> 0.0<m>)
                )
            let survey: Modelling.AcousticSurvey = {
                Velocity = (earth 300.0).Whole(z, x)
                Density = None
                FreeSurface = false
                StationDepth = 0.0<m>
                Frequency = 12.0<Hz>
            }
            let line = Workflow.Acquisition(Modelling.AcousticModelling.traces job survey (record 180) positions)
            let pass = { Band = Band(4.0<Hz>, 16.0<Hz>); Early = false }
            let settings = {
                Waveform.settings line.Geometry line.Traces with
                    Passes = ImmutableArray.Create(pass, pass, pass)
                    Iterations = 6
            }
            let start = earth 315.0
            let run =
                Workflow.WaveformRun.invert
                    (Workflow.Host.plain job)
                    (settings, true)
                    (Some false)
                    (start.Whole(z, x), start.Bodies)
                    line
            let top, found = run.Bodies[0].Top.Depth 1500.0, run.State.Velocity.Grid
            near 6.0 "the top" 300.0 top
            atLeast 800.0 "the step within 15 m" (found.At(top + 7.5, 1500.0) - found.At(top - 7.5, 1500.0))
        }
    ]
