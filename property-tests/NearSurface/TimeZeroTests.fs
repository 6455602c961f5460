module Seismic.PropertyTests.TimeZeroTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private positions = spread [ 0.0..60.0..480.0 ] [ 20.0..20.0..960.0 ]
let private arrival (source: float) (receiver: float) = 0.02 + abs (receiver - source) / 2000.0
let private pick (gather: Gather) = BreakPicking.pick job (Geometry gather.Positions) gather

let private misses (picks: BreakPicks) = [|
    for own in picks.Breaks -> float own.Time - arrival (float own.SourceX) (float own.ReceiverX)
|]

/// A damped oscillation that starts smoothly, which is minimum-phase.
let private blow (time: float) =
    if time <= 0.0 then 0.0 else 100.0 * time * exp (-90.0 * time) * Double.SinPi(50.0 * time)

/// The zero-phase wavelet of a sweep from 6 to 40 Hz, by its Fourier sum.
let private swept =
    let amplitude (f: float) = pown (f / 6.0) 2 / sqrt ((1.0 + pown (f / 6.0) 4) * (1.0 + pown (f / 40.0) 8))
    let table =
        Array.init 1001 (fun k ->
            seq { 0.25..0.25..120.0 } |> Seq.sumBy (fun f -> amplitude f * cos (Math.Tau * f * 0.001 * float k)))
    fun (time: float) -> table[min 1000 (int (round (1000.0 * abs time)))] / table[0]

let private recorded (level: float) (wave: float -> float -> float) =
    traces (Axis(Quantity.Time, 0.0, 0.002, 450)) positions (fun s r t -> wave (abs (r - s)) (t - arrival s r))
    |> withNoise level

/// The time of the highest peak of a trace after its first arrival, and how unlike the two sides of that peak are.
let private peakOf (shot: Gather) (trace: int) (after: float) =
    let grid, at = shot.ToGrid(), shot.Positions[trace]
    let value (lag: float) =
        grid.At(arrival (float at.SourceX) (float at.ReceiverX) + after + lag, float (trace + 1))
    let lag = [ -0.04 .. 0.0005..0.04 ] |> List.maxBy (value >> abs)
    lag,
    ([ 0.004..0.004..0.04 ] |> List.map (fun side -> value (lag + side) - value (lag - side)) |> largest)
    / abs (value lag)

[<Tests>]
let tests =
    testList "Time zero" [
        test "a vibrator's first arrivals are known by their precursor, and are picked at their peak" {
            let picks = pick (recorded 0.001 (fun _ t -> swept t))
            Expect.isTrue picks.AreCorrelated "The kind of record"
            atLeast (0.9 * float positions.Length) "The picks" (float picks.Breaks.Length)
            near 0.004 "their usual error" 0.0 (Statistics.median (misses picks))
            Expect.isFalse (pick (recorded 0.001 (fun _ t -> blow t))).AreCorrelated "A blow"
        }

        test
            "a causal pulse becomes a symmetric peak at its first break, and so does one with the ghost of a buried charge" {
            // The nearest picks give the soil's velocity, and with it the ghost's lag.
            for depth in [ 0.0; 12.0 ] do
                let lag = 2.0 * depth * arrival 0.0 20.0 / Double.Hypot(20.0, depth)
                let reflection (t: float) = blow t - (if depth > 0.0 then 0.8 * blow (t - lag) else 0.0)
                let shots = recorded 1e-4 (fun _ t -> blow t + 0.2 * reflection (t - 0.3))
                let pulse = SourcePulse.Measure(pick shots, (fun _ -> depth * 1.0<m>), shots)
                let shot = (shots :> ITraceSource).Read [| 0..47 |]
                let delay, lopsided = peakOf (pulse.Value.ToZeroPhase shot) 12 0.3
                near 0.006 "the reflection's delay" 0.0 delay
                atMost 0.35 "Its asymmetry" lopsided
                atLeast 0.01 "Its delay before" (fst (peakOf shot 12 0.3))
        }

        test "a symmetric pulse is left alone if it peaks at the shot, and is moved if it starts there" {
            let pulseOf (peak: float) =
                let shots = recorded 1e-3 (fun _ t -> ricker 25.0 (t + arrival 0.0 0.0 - peak))
                SourcePulse.Measure(pick shots, (fun _ -> 0.0<m>), shots)
            Expect.isNone (pulseOf 0.0) "The zero-phase pulse"
            Expect.isSome (pulseOf 0.03) "The causal one"
        }

        test "a burst that starts with the shot, and differs from channel to channel, is not picked" {
            let burst (distance: float) (t: float) =
                let since = t + 0.01 + distance / 2000.0
                if since < 0.0 then
                    0.0
                else
                    0.5
                    * exp (-since / 0.012)
                    * sin (Math.Tau * (40.0 + 30.0 * sin distance) * since + distance * distance)
            let found = misses (pick (recorded 0.002 (fun distance t -> blow t + burst distance t)))
            atLeast
                (0.85 * float positions.Length)
                "The good picks"
                (found |> Array.sumBy (fun miss -> if abs miss < 0.01 then 1.0 else 0.0))
        }

        test "traces that their headers put in the wrong places mostly get no break" {
            let sound, order = recorded 0.01 (fun _ t -> blow t), Array.init positions.Length id
            Random(1).Shuffle order
            let shuffled = Gather(sound.Time, positions, ReadOnlySpan(((sound :> ITraceSource).Read order).Data))
            atMost (0.5 * float positions.Length) "The picks" (float (pick shuffled).Breaks.Length)
        }

        test "picks that no earth could give are left out" {
            let picked (time: float -> float) = [|
                for p in positions ->
                    {
                        Unchecked.defaultof<FirstBreak> with
                            Distance = p.Offset
                            Time = time (float p.Offset) * 1.0<s>
                    }
            |]
            let farthest (time: float -> float) =
                ImpossibleBreaks.without (picked time) |> Array.map (_.Distance >> float) |> Array.max
            near 0.0 "sound picks" 960.0 (farthest (arrival 0.0))
            near 0.0 "a trigger's, beyond 500 m" 500.0 (farthest (fun d -> if d > 500.0 then 0.001 else arrival 0.0 d))
            near
                0.0
                "ground roll's, beyond 500 m"
                500.0
                (farthest (fun d -> if d > 500.0 then d / 400.0 else arrival 0.0 d))
        }
    ]
