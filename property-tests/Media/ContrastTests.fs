module Seismic.PropertyTests.ContrastTests

open Expecto
open Seismic.Core
open Seismic.Core.Wavefronts
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private layer (z: Axis) (thickness: float) (slow: float) (fast: float) =
    depthModel z (distances 0.0 1000.0 25.0) (fun depth _ -> if depth < thickness then slow else fast)

[<Tests>]
let tests =
    testList "A thin slow layer" [
        property 12 "the medium of rays does not ring, and keeps the vertical time" (fun draw ->
            let thickness = 10.0 * float (draw.Int(0, 2, 30)) + 5.0
            let slow, fast = draw.Real(1, 300.0, 1000.0), draw.Real(2, 2500.0, 4000.0)
            let model = layer (depths 0.0 1000.0 10.0) thickness slow fast
            let medium = SplineMedium.ForRays(model.Grid, draw.Real(3, 20.0, 100.0) * 1.0<m>)
            let found = Array.init 1000 (fun z -> float (medium.Sample(Vector3D(510.0, 0.0, float z + 0.5))).Velocity)
            atLeast (0.999 * slow) "The lowest velocity" (Array.min found)
            atMost (1.001 * fast) "The highest velocity" (Array.max found)
            let exact = thickness / slow + (1000.0 - thickness) / fast
            near (0.02 * exact) "the time" exact (found |> Array.sumBy (fun v -> 1.0 / v)))

        property 8 "the head wave is found in flat cells" (fun draw ->
            let thickness, source = float (draw.Int(0, 3, 15)) + 0.5, draw.Real(1, 100.0, 200.0)
            let model = layer (depths 0.0 200.0 1.0) thickness 600.0 2500.0
            let times = Eikonal.traveltimes job model (source * 1.0<m>) 0.0<m>
            for x in 250.0..25.0..1000.0 do
                let head = (x - source) / 2500.0 + 2.0 * thickness * sqrt (600.0 ** -2.0 - 2500.0 ** -2.0)
                near 1.5e-3 $"the time at {x} m" (min head ((x - source) / 600.0)) (times.At(0.0, x)))

        property 6 "tables keep the delay of a layer that is thinner than their cells" (fun draw ->
            let thickness = 0.5 * float (draw.Int(0, 4, 80)) + 0.25
            let model = layer (depths 0.0 1600.0 0.5) thickness 600.0 2500.0
            let tables = TraveltimeTables.Compute(job, model, 500.0<m>, 500.0<m>, 500.0<m>, 1600.0<m>)
            for angle in [ 0.0; 0.5 ] do
                let upper, below = asin (sin angle * 600.0 / 2500.0), 800.0 - thickness
                let x = 500.0 + thickness * tan upper + below * tan angle
                let exact = thickness / (600.0 * cos upper) + below / (2500.0 * cos angle)
                near 1e-3 "the time" exact (float (tables.Time(500.0<m>, x * 1.0<m>, 800.0<m>))))
    ]
