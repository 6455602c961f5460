module Seismic.PropertyTests.GatherPickingTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.NearSurface
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// The time of a plane at 2000 m/s, which lies 600 m below x = 700 m, from the image of the source in it.
let private planeTime (slope: float) (source: float) (receiver: float) =
    let distance (x: float) = (600.0 + slope * (x - 700.0)) / Double.Hypot(1.0, slope)
    sqrt (pown (receiver - source) 2 + 4.0 * distance source * distance receiver) / 2000.0

let private uniform (velocity: float) =
    LogModel.Fit(3, depths 0.0 1000.0 250.0, distances -1000.0 2500.0 500.0, fun _ _ -> velocity)

[<Tests>]
let tests =
    testList "Picks in migrated gathers" [
        property
            3
            "in a wrong velocity, and under noise that hides it in the shots, they are the true event's"
            (fun draw ->
                let slope, wrong = draw.Real(0, -0.3, 0.3), 2000.0 * draw.Real(1, 0.94, 1.06)
                let line =
                    traces (record 280) (spread [ -300.0 .. 25.0..1200.0 ] [ 25.0..25.0..800.0 ]) (fun s r t ->
                        ricker 25.0 (t - planeTime slope s r))
                    |> withNoise 1.5
                let geometry, model = Geometry line.Positions, DepthVelocity.Constant(wrong * 1.0<m / s>)
                let settings = {
                    Kirchhoff.depthSettings (depths 0.0 900.0 6.0) geometry line with
                        X = distances 400.0 1000.0 20.0
                }
                let migration = Kirchhoff.depth job settings model line.Time geometry line.Positions
                let gathers = migration.Migrate(job, line, Some(Kirchhoff.gatherOffsets geometry)).Gathers.Value
                let picks =
                    GatherPicking.events job 0.04 line.Positions model (fun _ -> 0.0) gathers
                    |> Demigration.picks job 0.04 (uniform wrong)
                    |> Array.filter (fun pick ->
                        abs (float pick.Time - planeTime slope (float pick.SourceX) (float pick.ReceiverX)) < 0.03)
                atLeast 8.0 "The picks" (float picks.Length)
                near
                    25.0
                    "their velocity"
                    2000.0
                    (Statistics.median (picks |> Array.map (fun pick -> float pick.EffectiveVelocity)))
                let missedDip (pick: SlopePick) =
                    let s, r = float pick.SourceX, float pick.ReceiverX
                    float (pick.SourceSlope + pick.ReceiverSlope)
                    - (planeTime slope (s + 0.5) (r + 0.5) - planeTime slope (s - 0.5) (r - 0.5))
                near 3e-5 "their slope along the line" 0.0 (Statistics.median (Array.map missedDip picks)))

        test "first arrivals ask a reflection tomography for the velocity that they had" {
            let breaks = [|
                for p in spread [ 0.0..100.0..1000.0 ] [ 50.0..50.0..600.0 ] ->
                    let time = gradientTime 2000.0 0.0 1.0 (float p.SourceX, 0.0) (float p.ReceiverX, 0.0)
                    {
                        Unchecked.defaultof<FirstBreak> with
                            SourceX = p.SourceX
                            ReceiverX = p.ReceiverX
                            Time = time * 1.0<s>
                    }
            |]
            let arrivals = RockArrivals.OnLand(breaks, BreakInversion.invert job BreakInversion.defaults breaks, 5.0)
            // The uniform change of ln v that the penalty asks of a model.
            let asked (factor: float) =
                let model =
                    LogModel.Fit(
                        3,
                        depths 0.0 500.0 100.0,
                        distances 0.0 1600.0 200.0,
                        fun z _ -> factor * (2000.0 + z)
                    )
                let penalty =
                    (arrivals.Penalty job).Linearise {
                        Model = model.Spline
                        Points = Collections.Immutable.ImmutableArray.Empty
                        Length = 500.0<m>
                    }
                let level = penalty.Operator.Forward(Array.create model.Size 1.0)
                -Numerics.Vectors.dot level penalty.Residual / Numerics.Vectors.dot level level
            near 0.005 "in the true model" 0.0 (asked 1.0)
            near 0.01 "in one 5% too slow" 0.05 (asked 0.95)

            // The onset of a zero-phase wavelet comes before its arrival.
            let early =
                breaks
                |> Array.filter (fun p -> p.Time > 0.04<s>)
                |> Array.map (fun p -> { p with Time = p.Time - 0.03<s> })
            let onsets = RockArrivals.OnLand(early, BreakInversion.invert job BreakInversion.defaults early, 5.0)
            let truth = depthModel (depths 0.0 500.0 10.0) (distances 0.0 1600.0 200.0) (fun z _ -> 2000.0 + z)
            atMost 0.01 "The misfit of onsets" (onsets.Misfit(job, None, truth))
        }
    ]
