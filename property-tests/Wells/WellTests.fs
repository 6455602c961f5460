module Seismic.PropertyTests.WellTests

open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private z, private x = depths 0.0 3000.0 10.0, distances 0.0 8000.0 100.0
let private sea = WaterLayer(1500.0<m / s>, distances 0.0 0.0 1.0, [ 305.0<m> ])

/// Under the sea, the NMO velocity is 2000 + z/2 at the depth that reflections give. The vertical time to there:
let private timeTo (depth: float) = 610.0 / 1500.0 + 4.0 * log ((2000.0 + 0.5 * depth) / 2152.5)
let private model = sea.Over(depthModel z x (fun depth _ -> 2000.0 + 0.5 * depth))
let private trueDepth (delta: float) (depth: float) = 305.0 + (depth - 305.0) / sqrt (1.0 + 2.0 * delta)

let private wellAt (at: float) (delta: float) (late: float) (anchored: bool) =
    let levels = [ 500.0..100.0..2800.0 ]
    let times = [ for level in levels -> (timeTo level + late) * 1.0<s> ]
    Well("W", at * 1.0<m>, [ for level in levels -> trueDepth delta level * 1.0<m> ], times, anchored)

let private settings wells = { Wells = wells; Delta = 0.0; Water = Some sea; Points = ImmutableArray.Empty }

[<Tests>]
let tests =
    testList "Wells" [
        property 5 "a well gives δ and the vertical velocity far from it too, and the sea keeps its depth" (fun draw ->
            let delta = draw.Real(0, -0.05, 0.15)
            let eta = Anisotropy.Constant(0.1, 0.0)
            let tie = Wells.tie (settings [ wellAt (draw.Real(1, 0.0, 8000.0)) delta 0.0 true ]) (Some eta) model
            atMost 0.5 "The mis-tie" (float tie.MisTies[0].After)
            for at in [ 0.0; 4000.0; 8000.0 ] do
                near 0.003 "delta" delta (tie.Anisotropy.Delta.At(1500.0, at))
                near 1e-4 "eta" 0.1 (tie.Anisotropy.EtaAt(1500.0, at))
                near
                    8.0
                    "the velocity"
                    (3000.0 / sqrt (1.0 + 2.0 * delta))
                    (tie.Velocity.Grid.At(trueDepth delta 2000.0, at))
                Expect.equal
                    (tie.Velocity.Grid.At(290.0, at), tie.Anisotropy.Epsilon.At(290.0, at))
                    (1500.0, 0.0)
                    "water"
            let image = Grid.Tabulate(Quantity.Amplitude, z, x, fun depth _ -> ricker 8.0 ((depth - 2000.0) / 3000.0))
            near 0.02 "the moved peak" 1.0 ((tie.Move image).At(trueDepth delta 2000.0, 3000.0)))

        test "between two wells δ passes from one to the other, and each shows its mis-tie when left out" {
            let tie = Wells.tie (settings [ wellAt 1000.0 0.04 0.0 true; wellAt 7000.0 0.1 0.0 true ]) None model
            near 0.005 "delta between them" 0.07 (tie.Anisotropy.Delta.At(1500.0, 4000.0))
            let apart =
                Statistics.rms [| for level in 500.0..100.0..2800.0 -> trueDepth 0.04 level - trueDepth 0.1 level |]
            for miss in tie.MisTies do
                atMost 3.0 "The mis-tie" (float miss.After)
                near 2.0 "the mis-tie when left out" apart (float miss.LeftOut)
        }

        test "a sonic log counts only by its differences of time, and a δ that is given needs no well" {
            let tied late =
                (Wells.tie (settings [ wellAt 4000.0 0.08 late false ]) None model).Anisotropy.Delta.At(1800.0, 0.0)
            near 1e-6 "delta" (tied 0.0) (tied 0.1)
            near 0.01 "delta" 0.08 (tied 0.1)
            let given = Wells.tie { settings [] with Delta = 0.1 } None model
            near 0.5 "the depth" (trueDepth 0.1 2000.0) (float (given.DepthOf(2000.0<m>, 0.0<m>)))
        }

        test "a far well, times that fall, and one-way times are refused by their cause" {
            refuses "far from the line" (fun () -> Wells.tie (settings [ wellAt 20000.0 0.0 0.0 true ]) None model)
            refuses "must grow with depth" (fun () ->
                Well("W", 0.0<m>, [ 100.0<m>; 200.0<m> ], [ 0.2<s>; 0.1<s> ], true))
            let oneWay = Well("W", 0.0<m>, [ 2000.0<m> ], [ 0.5<s> * timeTo 2000.0 ], true)
            refuses "two-way" (fun () -> Wells.tie (settings [ oneWay ]) None model)
        }
    ]
