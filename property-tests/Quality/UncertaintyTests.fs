module Seismic.PropertyTests.UncertaintyTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Quality
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private z, private x = depths 0.0 2000.0 50.0, distances 0.0 4000.0 500.0

[<Tests>]
let tests =
    testList "Uncertainty" [
        property
            5
            "a uniform change of a gradient moves a depth by its closed form, from the sea floor down"
            (fun draw ->
                let gradient, floor = draw.Real(0, 0.2, 1.0), draw.Real(1, 0.0, 600.0)
                let speed (depth: float) = 1800.0 + gradient * depth
                let uniform (change: float) = {
                    Change = LogModel.Fit(3, depths 0.0 2000.0 100.0, x, fun _ _ -> exp change).Spline
                    Delays = Array.zeroCreate x.Count
                }
                let variance =
                    Uncertainty.ofChanges
                        job
                        (depthModel z x (fun depth _ -> speed depth))
                        (fun _ -> floor)
                        [| uniform 0.01; uniform -0.07 |]
                        z
                        x
                for depth in z.Coordinates() do
                    let time = max 0.0 (log (speed depth / speed floor) / gradient)
                    near
                        0.02
                        $"the deviation at {depth} m"
                        (0.05 * speed depth * time)
                        (sqrt (variance.At(depth, 1500.0))))

        test "gathers give their error's share of the depth, one wild patch is outvoted, and the rest is a guess" {
            // Reflections end at 1200 m. The error and 15% of the width add up to 2.5%.
            let patch (column: int) (row: int) = {
                Coherent = row < 3
                Error = if column = 1 && row = 1 then 0.3 else -0.02
                Width = 0.1
            }
            let patches = {
                Z = depths 200.0 1800.0 400.0
                X = distances 1000.0 3000.0 1000.0
                Values = Array.init 3 (fun column -> Array.init 5 (patch column))
            }
            let variance = Uncertainty.ofPatches patches (fun _ -> 0.0) z x
            near 1e-3 "the deviation among them" 15.0 (sqrt (variance.At(600.0, 2000.0)))
            near 1e-3 "the one below them" (Double.Hypot(30.0, 0.15 * 600.0)) (sqrt (variance.At(1800.0, 2000.0)))
        }

        test "rock whose reflections are not explained is a guess, and all below it inherits that" {
            let shares = Array.create 3 [| 0.9; 0.1; 0.9; nan; 0.9 |]
            let variance =
                Uncertainty.ofUnexplained (depths 225.0 1825.0 400.0) (distances 1000.0 3000.0 1000.0) shares z x
            for depth, expected in [ 400.0, 0.0; 800.0, 60.0; 2000.0, 60.0 ] do
                near 1e-3 $"the deviation at {depth} m" expected (sqrt (variance.At(depth, 2000.0)))
        }

        test
            "trust is the normal probability of an error under 5%, and the trusted depth is that of the worse part of the line" {
            let deviation =
                Grid.Tabulate(
                    Quantity.Depth,
                    z,
                    x,
                    fun depth at -> if at > 2700.0 && depth > 800.0 then 0.1 * depth else 0.025 * depth
                )
            let trust = Trust.map (fun _ -> 1500.0) deviation
            near 1e-4 "the trust at two deviations" 0.9545 (trust.At(1000.0, 1000.0))
            near 1e-4 "that at half of one" 0.3829 (trust.At(1000.0, 3500.0))
            near 0.0 "that beyond the offsets' reach" 0.0 (trust.At(1600.0, 1000.0))
            let late =
                Trust.map (fun _ -> 5e3) (Grid.Tabulate(Quantity.Depth, trust.Vertical, trust.X, fun _ _ -> 24.0))
            near trust.Vertical.Step "the top of trust under an even error" 480.0 (fst (Trust.stretch [| 0..8 |] late))
            near 0.0 "the trusted depth" 800.0 (Trust.stretch [| 0..8 |] trust |> snd)
        }

        test "trust that comes back under a gap does not count, and a deviation that is not known has none" {
            let share depth = if depth > 500.0 && depth < 700.0 then nan else 0.01
            let trust =
                Trust.map (fun _ -> 5e3) (Grid.Tabulate(Quantity.Depth, z, x, fun depth _ -> depth * share depth))
            near 50.0 "the trusted depth" 500.0 (Trust.stretch [| 0..8 |] trust |> snd)
        }

        test "a well takes away the variance beside it, down to its last level, and little of it far off" {
            let levels = [ 200.0..100.0..1000.0 ]
            let well =
                Well("W", 0.0<m>, [ for at in levels -> at * 1.0<m> ], [ for at in levels -> at * 0.001<s> ], true)
            let settings = { Wells = [ well ]; Delta = 0.0; Water = None; Points = ImmutableArray.Empty }
            let tie = Wells.tie settings None (depthModel z x (fun _ _ -> 2000.0))
            let variance = Uncertainty.nearWells 2000.0 (Grid.Tabulate(Quantity.Depth, z, x, fun depth _ -> depth)) tie
            near 0.5 "the variance at the well" 0.0 (variance.At(800.0, 0.0))
            near 0.5 "the one below it" 600.0 (variance.At(1600.0, 0.0))
            near 0.5 "the one a spread away" (800.0 * (1.0 - exp -2.0)) (variance.At(800.0, 2000.0))
        }
    ]
