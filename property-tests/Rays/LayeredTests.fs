module Seismic.PropertyTests.LayeredTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Modelling
open Seismic.Core.Rays
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private earthOf (velocities: float list) (surfaces: (float -> float) list) =
    let xs = [ -4000.0 .. 50.0..4000.0 ]
    LayeredEarth(
        [ for v in velocities -> { Velocity = v * 1.0<m / s>; Density = 1.0 } ],
        [
            for depth in surfaces -> Horizon([ for x in xs -> x * 1.0<m> ], [ for x in xs -> depth x * 1.0<m> ])
        ]
    )

/// Three gently folded interfaces, and a primary or a multiple. It uses draws 0 to 8.
let private folded (draw: Draw) =
    let surface k x = 500.0 * float (k + 1) + 45.0 * sin (x / 700.0 + draw.Real(k, 0.0, 6.28))
    earthOf [ for k in 3..6 -> draw.Real(k, 2000.0, 3200.0) ] [ for k in 0..2 -> surface k ],
    { Interface = draw.Int(7, 1, 3); IsMultiple = draw.Int(8, 0, 1) = 1 }

let private only earth event source receiver =
    Seq.exactlyOne ((Layered.arrivals earth event (source * 1.0<m>) [ receiver * 1.0<m> ])[0])

[<Tests>]
let tests =
    testList "Layers" [
        property 40 "the curvature laws and the spreading equal those of neighbouring rays" (fun draw ->
            let earth, event = folded draw
            let shoot angle =
                Layered.shoot earth event 0.0<m> ((draw.Real(9, -12.0, 12.0) + angle) * 1.0<deg>)
            let central, after, before = shoot 0.0, (shoot 1e-4).Ray.End, (shoot -1e-4).Ray.End
            Expect.equal central.Ray.Stop RayStop.Reached "stop"
            let p = central.Ray.End.Slowness
            let second = (after.Slowness.X - before.Slowness.X) / (after.Position.X - before.Position.X)
            near (1e-5 * abs second) "∂²T/∂x²" second (float central.Curvature * p.Z * p.Z / p.Length)
            near 1e-10 "∂T/∂x" p.X (float (after.Time - before.Time) / (after.Position.X - before.Position.X)))

        property
            12
            "β₀, K_NIP and K_N give the traveltimes around a zero-offset ray, for primaries and multiples"
            (fun draw ->
                let earth, event = folded draw
                let normal = Layered.normal earth event (draw.Real(9, -500.0, 500.0) * 1.0<m>)
                let x, angle, v = float normal.X, Units.radians normal.Angle, float earth.Layers[0].Velocity
                let after, before =
                    Layered.normal earth event ((normal.Ray.Start.Position.X + 0.01) * 1.0<m>),
                    Layered.normal earth event ((normal.Ray.Start.Position.X - 0.01) * 1.0<m>)
                near
                    1e-10
                    "the slope"
                    (2.0 * sin angle / v)
                    (float (after.Time - before.Time) / float (after.X - before.X))
                near
                    1e-7
                    "K_N"
                    (float normal.KN)
                    (Units.radians (after.Angle - before.Angle) / float (after.X - before.X) / cos angle)
                let expected = float normal.Time + cos angle ** 2.0 * float normal.KNip * 25.0 / v
                let times =
                    (Layered.arrivals earth event ((x - 5.0) * 1.0<m>) [ (x + 5.0) * 1.0<m> ])[0]
                    |> Seq.map (fun ray -> float ray.Ray.End.Time)
                near
                    (2e-3 * abs (expected - float normal.Time))
                    "the time at a half-offset of 5 m"
                    expected
                    (times |> Seq.minBy (fun t -> abs (t - expected))))

        property 12 "time and amplitude are reciprocal" (fun draw ->
            let earth, event = folded draw
            let there = Layered.shoot earth event 0.0<m> (draw.Real(9, -15.0, 15.0) * 1.0<deg>)
            let finish = there.Ray.End
            let back =
                Layered.shoot earth event (finish.Position.X * 1.0<m>) (Units.degrees (asin -finish.Slowness.Unit.X))
            near 1e-6 "the way home" 0.0 back.Ray.End.Position.X
            near 1e-10 "the time" (float finish.Time) (float back.Ray.End.Time)
            atMost
                1e-7
                "The amplitudes' difference"
                ((back.Amplitude - there.Amplitude).Magnitude / there.Amplitude.Magnitude))

        property 20 "a flat reflector gives R/r, and total reflection beyond the critical angle" (fun draw ->
            let offset = draw.Real(0, 0.0, 3000.0)
            let ray, distance =
                only (earthOf [ 2000.0; 3000.0 ] [ fun _ -> 600.0 ]) (Reflection.Primary 1) 0.0 offset,
                Double.Hypot(offset, 1200.0)
            let cosine, square = 1200.0 / distance, 1.0 - (1.5 * offset / distance) ** 2.0
            near 1e-10 "the time" (distance / 2000.0) (float ray.Ray.End.Time)
            if square > 0.0 then
                near
                    1e-7
                    "R"
                    ((1.5 * cosine - sqrt square) / (1.5 * cosine + sqrt square))
                    (distance * ray.Amplitude.Real)
            else
                near 1e-9 "|R|" 1.0 (distance * ray.Amplitude.Magnitude)
                near 1e-7 "the phase" (2.0 * atan (sqrt -square / (1.5 * cosine))) ray.Amplitude.Phase)

        test "a syncline with a buried focus gives three arrivals, one through a caustic" {
            let earth = earthOf [ 2000.0; 3000.0 ] [ fun x -> 1000.0 + 300.0 * exp (-x * x / 4e5) ]
            let rays = (Layered.arrivals earth (Reflection.Primary 1) 20.0<m> [ 20.0<m> ])[0]
            Expect.sequenceEqual (rays |> Seq.map _.Caustics) [ 0; 1; 0 ] "caustics"
            near 1e-9 "the phase" (Math.PI / 2.0) rays[1].Amplitude.Phase
            Expect.equal ((Layered.emerging earth (Reflection.Primary 1) [ 20.0<m> ])[0]).Length 3 "normal rays"
        }

        property 12 "a receiver on the edge of the model gets its ray, once" (fun draw ->
            let depth, source = draw.Real(0, 100.0, 2000.0), draw.Real(1, -1000.0, 1000.0)
            let earth = earthOf [ 2000.0; 3000.0 ] [ fun _ -> depth ]
            for edge in [ earth.FirstX; earth.LastX ] do
                let ray = only earth (Reflection.Primary 1) source (float edge)
                near 1e-7 "the time" (Double.Hypot(2.0 * depth, float edge - source) / 2000.0) (float ray.Ray.End.Time)
                let normal = Seq.exactlyOne ((Layered.emerging earth (Reflection.Primary 1) [ edge ])[0])
                near 1e-9 "the zero-offset time" (depth / 1000.0) (float normal.Time))

        test "a ray that cannot go on says why" {
            let earth = earthOf [ 2000.0; 4000.0; 5000.0 ] [ (fun _ -> 500.0); (fun _ -> 900.0) ]
            let stop number x angle = (Layered.shoot earth (Reflection.Primary number) x angle).Ray.Stop
            Expect.equal (stop 2 0.0<m> 31.0<deg>) RayStop.PostCritical "critical"
            Expect.equal (stop 1 0.0<m> 85.0<deg>) RayStop.LeftMedium "edge"
            Expect.equal (stop 1 5000.0<m> 0.0<deg>) RayStop.StartedOutside "outside"
            let valley = earthOf [ 2000.0; 3000.0 ] [ fun x -> 300.0 + 2000.0 * exp (-x * x / 2e5) ]
            Expect.equal
                (Layered.shoot valley (Reflection.Primary 1) 300.0<m> 0.0<deg>).Ray.Stop
                RayStop.MissedInterface
                "twice on one interface"
        }

        property 10 "modelled traces hold the wavelet at its exact time, between samples" (fun draw ->
            let depth, time = draw.Real(0, 300.0, 700.0), Axis.Time(0.1<s>, 0.004<s>, 250)
            let found =
                RayModelling.traces
                    job
                    (earthOf [ 2000.0; 3000.0 ] [ fun _ -> depth ])
                    [ Reflection.Primary 1; Reflection.Multiple 1 ]
                    25.0<Hz>
                    time
                    (ImmutableArray.CreateRange(spread [ 0.0 ] [ 0.0 ]))
            let exact =
                traces time (spread [ 0.0 ] [ 0.0 ]) (fun _ _ t ->
                    0.1 / depth * ricker 25.0 (t - depth / 1000.0) - 0.01 / depth * ricker 25.0 (t - depth / 500.0))
            atMost 1e-5 "The error" (difference exact.Data found.Data))
    ]
