module Seismic.PropertyTests.DixTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private x = distances 0.0 3000.0 50.0
let private section (time: Axis) (value: float -> float -> float) = Grid.Tabulate(Quantity.Velocity, time, x, value)

/// In v = v0 + g z the velocity at two-way time t is v0 exp(g t / 2).
let private interval v0 g t = v0 * exp (0.5 * g * t)
let private rms v0 g t = if t <= 0.0 then v0 else v0 * sqrt ((exp (g * t) - 1.0) / (g * t))
let private misfit (truth: Grid) (found: Grid) = Array.map2 (fun a b -> float b / float a - 1.0) truth.Data found.Data
let private invert settings (grid: Grid) = Dix.regularised job settings (RmsVelocity grid)

[<Tests>]
let tests =
    testList "Dix" [
        property 6 "exact RMS velocities give the closed form, from any first time" (fun draw ->
            let v0, g = draw.Real(0, 1400.0, 2500.0), draw.Real(1, 0.1, 0.8)
            let time = Axis.Time(0.1<s> * float (draw.Int(2, 0, 3)), 0.008<s>, 250)
            let found =
                invert
                    { Dix.defaults with Order = draw.Int(3, 1, 2) }
                    (section time (fun t at -> rms (v0 + 0.05 * at) g t))
            let errors = misfit (section time (fun t at -> interval (v0 + 0.05 * at) g t)) found.Velocity.Grid
            atMost 3e-3 "The RMS error" (Statistics.rms errors))

        property 20 "the RMS velocity and the depth of a gradient have their closed forms" (fun draw ->
            let v0, g = draw.Real(0, 1400.0, 2500.0), draw.Real(1, 0.1, 0.8)
            let dix, z = DixVelocity(section (record 500) (fun t _ -> interval v0 g t)), depths 0.0 1400.0 20.0
            atMost 1e-5 "RMS" (largest (misfit (section (record 500) (fun t _ -> rms v0 g t)) (Dix.toRms dix).Grid))
            atMost
                1e-5
                "Depth"
                (largest (
                    misfit (depthModel z x (fun depth _ -> v0 + g * depth)).Grid (VerticalStretch.toDepth z dix).Grid
                )))

        property 4 "errors of 1%, white or correlated, leave errors under 2.5%" (fun draw ->
            let time, radius = record 500, draw.Int(0, 0, 10)
            let noise =
                draw.Noise(1, time.Count * x.Count)
                |> Array.chunkBySize time.Count
                |> Array.collect (Smoothing.triangle radius >> Smoothing.triangle radius)
            let clean, scale = section time (fun t _ -> rms 1800.0 0.5 t), 0.01 / Statistics.rms noise
            let noisy =
                Grid.Own(
                    Quantity.Velocity,
                    clean.Axes,
                    Array.map2 (fun v e -> v * float32 (1.0 + scale * e)) clean.Data noise
                )
            atMost
                0.025
                "The RMS error"
                (Statistics.rms (
                    misfit (section time (fun t _ -> interval 1800.0 0.5 t)) (invert Dix.defaults noisy).Velocity.Grid
                )))

        test "one trace agrees with a dense least-squares solution of the stated problem" {
            let n, dt, length = 12, 0.1, 0.2
            let times = Array.init n (fun j -> dt * float (j + 1))
            let squares = times |> Array.map (fun t -> (2000.0 + 400.0 * t + 30.0 * sin (9.0 * t)) ** 2.0)
            let system =
                DixSystem(
                    {
                        Times = times
                        Spacing = 1.0
                        Integrals = [| Array.map2 (*) times squares |]
                        Weights = None
                    },
                    1
                )
            let found = system.Intervals (system.Solve(job, { Order = 1; Time = length; Lateral = 0.0 })).[0]
            let weight = length * length / (0.5 * Array.last times) / dt
            let entry row k =
                if row < n then (if k <= row then dt / times[row] / squares[row] else 0.0)
                elif k = row - n + 1 then weight / squares[k]
                elif k = row - n then -weight / squares[k + 1]
                else 0.0
            let dense =
                CreateMatrix
                    .Dense(2 * n - 1, n, entry)
                    .QR()
                    .Solve(CreateVector.Dense(2 * n - 1, fun row -> if row < n then 1.0 else 0.0))
            atMost 1e-9 "The difference" (largest (Array.map2 (fun a b -> a / b - 1.0) found (dense.ToArray())))
        }

        test "values of zero weight are ignored" {
            let bad t at = t > 0.8 && t < 1.2 && at > 1000.0 && at < 1500.0
            let weights = section (record 500) (fun t at -> if bad t at then 0.0 else 1.0)
            let settings = {
                Dix.defaults with
                    TimeLength = Some 0.04<s>
                    LateralLength = Some 100.0<m>
                    Weights = Some weights
            }
            let found = invert settings (section (record 500) (fun t at -> if bad t at then 3000.0 else 2000.0))
            atMost 2e-3 "The error" (largest (misfit (section (record 500) (fun _ _ -> 2000.0)) found.Velocity.Grid))
        }

        test "an RMS velocity that falls too fast is smoothed, and the result says so" {
            let found = invert Dix.defaults (section (record 500) (fun t _ -> if t < 1.0 then 2500.0 else 2000.0))
            Expect.isTrue found.Strengthened "said"
            atLeast 800.0 "The slowest velocity" (float (Array.min found.Velocity.Grid.Data))
        }
    ]
