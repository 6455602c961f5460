module Seismic.PropertyTests.LearningTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Tomography
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// The lens's picks, with an error of their moveout that `error` gives, in standard errors, for each one's depth.
let private spoiled (size: float) (error: float -> float) =
    let slopes, _, truth = LensPicks.survey.Value
    (slopes, truth)
    ||> Array.map2 (fun pick (point, _) ->
        let turn = size * error point.Z * 1.0<s / m>
        {
            pick with
                SourceSlope = pick.SourceSlope - turn
                ReceiverSlope = pick.ReceiverSlope + turn
                TimeError = 0.001<s>
                SourceSlopeError = 2e-6<s / m>
                ReceiverSlopeError = 2e-6<s / m>
        })

let private noisy size =
    let normal = MathNet.Numerics.Distributions.Normal(0.0, 1.0, Random 3)
    spoiled size (fun _ -> normal.Sample())

let private solved timing (smoothing: IRegulariser) picks =
    Inversion.tryStereo
        job
        (Schedule.coarseToFine, timing)
        Inversion.plain
        { Inversion.defaults with Regularisers = [ smoothing ] }
        picks
    |> Obstacle.OrRaise

let private error (found: Solved) =
    Statistics.rms [|
        for z in 200.0..100.0..1400.0 do
            for x in 500.0..100.0..3500.0 -> log (found.Last.Model.Velocity z x / LensPicks.lens z x)
    |]

let private ofNoisy = lazy (solved Timing.Exact (Priors.smoothing 1.0) (noisy 2e-6))

[<Tests>]
let tests =
    testList "Weights from the picks" [
        test "learnt smoothing beats the same that is ten times as light or as firm" {
            let learnt = error ofNoisy.Value
            atMost 0.01 "The RMS error" learnt
            for factor in [ 0.1; 10.0 ] do
                atLeast
                    learnt
                    $"The error at a factor of {factor}"
                    (error (solved Timing.Exact (Priors.smoothing factor) (noisy 2e-6)))
        }

        test "weights that start a hundred times apart end within a factor of four" {
            let learnt (start: float) =
                let terms = [ SmoothingTerm.Uniform(Regularisers.Laplacian 1.0, start) ]
                let found = solved Timing.Exact (LearntSmoothing(terms, 1.0)) (noisy 2e-6)
                (found.Last.Problem.Regularisers.Head :?> LearntSmoothing).Terms.Head.Weight
            near (log 4.0) "the logarithm of their ratio" 0.0 (log (learnt 0.1 / learnt 10.0))
        }

        test "picks with errors of their own count whole, and those that share a reflector's count for less" {
            atLeast 0.8 "The worth of independent picks" ofNoisy.Value.Result.Worth
            let byLayer (depth: float) = Random(int (depth / 150.0)).NextDouble() - 0.5
            let stiff = Regularisers.Laplacian 10.0
            atMost 0.6 "That of the others" (solved Timing.Exact stiff (spoiled 2e-5 byLayer)).Result.Worth
        }

        test "half the picks, from another start, give the same model and predict the rest" {
            let check = (CrossCheck.run job ofNoisy.Value).Value
            near 0.3 "the scatter of those left out" 1.1 check.LeftOut
            atMost 0.01 "The difference at the lens" (abs (LogModel(check.Difference).At(2000.0, 700.0)).F)
        }

        test "the error bars hold what an error of time zero does to the depths" {
            let late = 0.02
            let smoothing, z, x = Regularisers.Laplacian 0.3, depths 0.0 1500.0 10.0, distances 2000.0 2000.0 1.0
            let depthOf (found: Solved) (delay: float) =
                let down depth _ = depth + 0.001 * (0.5 * delay + 0.45) * found.Last.Model.Velocity depth 2000.0
                Seq.fold down 0.0 (seq { 1..1000 })
            let onTime = solved { Zero = late; Statics = 0.0 } smoothing (noisy 0.0)
            let delayed =
                solved
                    Timing.Exact
                    smoothing
                    (noisy 0.0 |> Array.map (fun pick -> { pick with Time = pick.Time + late * 1.0<s> }))
            let moved = abs (depthOf delayed late - depthOf onTime 0.0)
            let stated (found: Solved) =
                let variance =
                    Quality.Uncertainty.ofChanges
                        job
                        (found.Result.Velocity(z, x))
                        (fun _ -> 0.0)
                        found.Result.Changes
                        z
                        x
                sqrt (variance.At(depthOf onTime 0.0, 2000.0))
            near (0.35 * moved) "the stated deviation" moved (stated onTime)
            atMost (0.25 * moved) "That without such an error" (stated delayed)
        }
    ]
