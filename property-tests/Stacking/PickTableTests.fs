module Seismic.PropertyTests.PickTableTests

open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Stacking
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private period, private times, private bins = 0.04, record 501, distances 0.0 2000.0 50.0

let private pick x time velocity : VelocityPick = {
    X = x * 1.0<m>
    Time = time * 1.0<s>
    Velocity = velocity * 1.0<m / s>
    Weight = 1.0
}

let private slope = WaterLayer(1500.0<m / s>, distances 0.0 2000.0 2000.0, [ 150.0<m>; 450.0<m> ])

/// The RMS velocities at the bases of four layers, each 0.3 s thick, under any water.
let private layered (sea: WaterLayer option) x (speeds: float[]) =
    let floor = sea |> Option.fold (fun _ own -> own.TimeAt x) 0.0
    [
        for k in 0..3 do
            let time, integral = floor + 0.3 * float (k + 1), speeds[..k] |> Array.sumBy (fun v -> 0.3 * v * v)
            pick x time (sqrt ((integral + floor * 1500.0 ** 2.0) / time))
    ]

let private through sea picks = PickTable.interval sea period times bins picks

[<Tests>]
let tests =
    testList "Tables of picks" [
        property 20 "every pick is honoured, on land and under a sloping floor, however the layers jump" (fun draw ->
            let sea = if draw.Real(0, 0.0, 1.0) < 0.5 then Some slope else None
            let picks =
                [ 0..2 ]
                |> List.collect (fun k ->
                    layered
                        sea
                        (200.0 + 700.0 * float k)
                        (Array.init 4 (fun i -> draw.Real(1 + 4 * k + i, 1700.0, 4000.0))))
            let rms = Dix.toRms (through sea picks)
            Expect.isEmpty (PickTable.impossible sea period picks) "Impossible picks"
            atMost 1e-3 "The miss" (largest [ for p in picks -> rms.At(p.Time, p.X) / p.Velocity - 1.0 ]))

        test "picks of a constant gradient give it back between them, to the last layer" {
            // v = 1800 e^(0.4 t), whose square has a closed integral.
            let rms t = if t = 0.0 then 1800.0 else 1800.0 * sqrt ((exp (0.8 * t) - 1.0) / (0.8 * t))
            let found = through None [ for t in [ 0.0; 0.3; 0.5; 0.9; 1.2; 1.6; 2.0 ] -> pick 0.0 t (rms t) ]
            atMost
                3e-3
                "The miss"
                (largest [ for t in 0.0..0.02..1.6 -> found.Grid.At(t, 900.0) / (1800.0 * exp (0.4 * t)) - 1.0 ])
        }

        test "rock of one velocity keeps it right up to a sloping floor" {
            let found =
                through
                    (Some slope)
                    (List.collect (fun x -> layered (Some slope) x (Array.create 4 3000.0)) [ 0.0; 2000.0 ])
            near 0.5 "the water" 1500.0 (found.Grid.At(0.39, 1000.0))
            near 0.5 "the rock" 3000.0 (found.Grid.At(0.41, 1000.0))
        }

        test "a pick moves nothing beyond two layers and two functions" {
            let table moved = [
                for x in 0.0..400.0..2000.0 do
                    for t in 0.2..0.2..2.0 ->
                        pick
                            x
                            t
                            ((1800.0 + 300.0 * t + 0.05 * x) * (if x = 0.0 && abs (t - 1.0) < 0.01 then moved else 1.0))
            ]
            let before, after = (through None (table 1.0)).Grid, (through None (table 1.02)).Grid
            atLeast 0.05 "The change above it" (after.At(0.9, 0.0) / before.At(0.9, 0.0) - 1.0)
            for t, x in [ 0.58, 0.0; 1.42, 0.0; 0.9, 800.0 ] do
                near 0.01 $"the velocity at {t} s and {x} m" (before.At(t, x)) (after.At(t, x))
        }

        test "a pick that no layer leads to is named, and the next is honoured again" {
            let picks = [ pick 0.0 0.5 2000.0; pick 0.0 0.6 1500.0; pick 0.0 1.0 2100.0 ]
            Expect.sequenceEqual (PickTable.impossible None period picks) [ picks[1] ] "The impossible picks"
            near 1.0 "the last pick" 2100.0 ((Dix.toRms (through None picks)).Grid.At(1.0, 0.0))
        }

        test "the table of a fit has few picks, on its reflections, and describes it to a hundredth" {
            let events _ = [ 0.4, 1800.0, 1.0; 0.8, 2000.0, 1.0; 1.2, 2350.0, 1.0; 1.6, 2500.0, 1.0 ]
            let line = hyperbolas times (spread [ 0.0..50.0..1500.0 ] [ 50.0..50.0..1500.0 ]) events
            let fit = VelocityPicking.pick job None (Geometry(line.Positions, System.Nullable())) line
            let table = PickTable.ofFit None period fit
            let middle = table |> Array.groupBy _.X |> Array.item 1 |> snd
            atMost 16.0 "The picks of a function" (float middle.Length)
            for time, _, _ in events () do
                atMost
                    0.006
                    $"The distance to {time} s"
                    (middle |> Seq.map (fun p -> abs (float p.Time - time)) |> Seq.min)
            let grid = fit.Interval.Velocity.Grid
            let found = (PickTable.interval None period grid.Vertical grid.X table).Grid
            atMost
                0.005
                "The RMS miss"
                (Statistics.rms (Array.map2 (fun a b -> float (a / b) - 1.0) found.Data grid.Data))
        }

        test "a partial stack keeps the moveout, even in a velocity that is a tenth out" {
            let events _ = [ 0.8, 2000.0, 1.0 ]
            let whole =
                hyperbolas times [| for h in 5.0<m> .. 5.0<m> .. 600.0<m> -> TracePosition.Between(-h, h) |] events
            let reduced = PartialStack.reduce (RmsVelocity.Constant 2200.0<m / s>) 24 times whole
            let expected = hyperbolas times (Seq.toArray reduced.Positions) events
            Expect.equal reduced.Count 24 "The traces"
            atMost 0.03 "The miss" (apart reduced expected / size expected)
        }
    ]
