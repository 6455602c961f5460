module Seismic.PropertyTests.SlopePickingTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

[<Tests>]
let tests =
    testList "Slope picking" [
        test "without noise, the slopes of a shallow reflector have no bias from its curvature" {
            let arrival (s: float) (r: float) = Double.Hypot(0.5, (r - s) / 2000.0)
            let data =
                traces (record 250) (spread [ 0.0..50.0..300.0 ] [ 25.0..25.0..600.0 ]) (fun s r t ->
                    ricker 25.0 (t - arrival s r))
            let picks = EventPicking.slopes job (RmsVelocity.Constant 2100.0<m / s>) 0.3 (Geometry data.Positions) data
            atLeast 5.0 "The number of picks" (float picks.Length)
            for pick in picks do
                near 2.0 "the effective velocity" 2000.0 (float pick.EffectiveVelocity)
        }

        property 5 "slopes are picked below the sample, from split spreads and end-on shots, in noise" (fun draw ->
            let dip = draw.Real(0, -0.25, 0.25)
            let arrival s r =
                sqrt ((1800.0 * cos dip + (s + r) * sin dip) ** 2.0 + ((r - s) * cos dip) ** 2.0) / 2000.0
            for offsets in [ [ -1000.0 .. 25.0..1000.0 ]; [ 100.0..25.0..1500.0 ] ] do
                let data =
                    traces (record 400) (spread [ -500.0 .. 50.0..500.0 ] offsets) (fun s r t ->
                        ricker 25.0 (t - arrival s r))
                    |> withNoise 0.4
                let picks =
                    EventPicking.slopes job (RmsVelocity.Constant 2100.0<m / s>) 0.3 (Geometry data.Positions) data
                    |> Seq.toArray
                let misses (miss: SlopePick -> float -> float -> float) =
                    picks |> Array.map (fun p -> miss p (float p.SourceX) (float p.ReceiverX))
                let receiver =
                    misses (fun p s r -> float p.ReceiverSlope - (arrival s (r + 0.5) - arrival s (r - 0.5)))
                atLeast 80.0 "The number of picks" (float picks.Length)
                atMost 1e-3 "The times' RMS error" (Statistics.rms (misses (fun p s r -> float p.Time - arrival s r)))
                atMost
                    6e-6
                    "The source slopes' RMS error"
                    (Statistics.rms (
                        misses (fun p s r -> float p.SourceSlope - (arrival (s + 0.5) r - arrival (s - 0.5) r))
                    ))
                atMost 6e-6 "The receiver slopes' RMS error" (Statistics.rms receiver)
                near
                    0.6
                    "the errors over those stated"
                    1.0
                    (Statistics.rms (
                        Array.map2 (fun miss (p: SlopePick) -> miss / float p.ReceiverSlopeError) receiver picks
                    )))
    ]
