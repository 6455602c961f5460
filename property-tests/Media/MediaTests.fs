module Seismic.PropertyTests.MediaTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Rays
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.RandomMedia
open Seismic.PropertyTests.Synthetic

/// The offsets keep round draws off the knots, where a third derivative jumps.
let private somewhere (draw: Draw) =
    Vector3D(
        draw.Real(8, -3000.0, 3000.0) + 0.37,
        draw.Real(9, -3000.0, 3000.0) + 0.37,
        draw.Real(10, -3000.0, 3000.0) + 0.37
    )

[<Tests>]
let tests =
    testList "Media" [
        property 60 "derivatives equal finite differences" (fun draw ->
            for medium in [ analytic draw; spline draw ] do
                atMost 1e-5 "The medium's error" (Invariants.mediumError 0.01<m> medium (somewhere draw))
                let ray = shotIn medium draw
                atMost
                    1e-5
                    "The Hamiltonian's error"
                    (Invariants.hamiltonianError 0.01<m> ray.Hamiltonian (somewhere draw) ray.Direction))

        property 30 "a velocity function alone gives the derivatives too" (fun draw ->
            let exact, point = analytic draw, somewhere draw
            let found = Medium.FromVelocity(Box.Everywhere, 0.5<m>, fun at -> (exact.Sample at).Velocity).Sample point
            atMost 1e-6 "The gradient's error" (found.Gradient - (exact.Sample point).Gradient).Length
            atMost 1e-8 "The Hessian's error" (found.Hessian - (exact.Sample point).Hessian).Norm)

        property 30 "refining a spline changes nothing" (fun draw ->
            let coarse = spline draw
            let before, after = coarse.Sample(somewhere draw), coarse.Refined().Sample(somewhere draw)
            near 1e-9 "the velocity" (float before.Velocity) (float after.Velocity)
            atMost 1e-14 "The Hessian's change" (before.Hessian - after.Hessian).Norm)

        property 20 "fitting reproduces a polynomial of the spline's degree, with three derivatives" (fun draw ->
            let degree, z, x = draw.Int(0, 3, 4), depths 0.0 2.0 0.05, distances -1.0 1.0 0.1
            let values = [|
                for i in 0 .. x.Count - 1 do
                    for j in 0 .. z.Count - 1 -> pown z[j] degree * (1.0 + pown x[i] 3)
            |]
            let fitted =
                Spline.Fit(degree, [ depths 0.0 2.0 0.4; distances -1.0 1.0 0.5 ], [ z; x ], ReadOnlySpan values)
            let a, b = draw.Real(1, 0.0, 2.0), draw.Real(2, -1.0, 1.0)
            near 1e-8 "the value" (pown a degree * (1.0 + pown b 3)) (fitted.Derivative([| 0; 0 |], [| a; b |]))
            near
                1e-6
                "the mixed derivative"
                ((if degree = 3 then 6.0 else 24.0 * a) * 3.0 * b * b)
                (fitted.Derivative([| 3; 1 |], [| a; b |])))

        property 8 "a grid in 2-D or 3-D is fitted in v, v² or ln v, even with more knots than samples" (fun draw ->
            let axes = depths 0.0 1000.0 100.0 :: List.replicate (draw.Int(0, 1, 2)) (distances 0.0 800.0 100.0)
            let velocity z x y = sqrt (4e6 + 2e3 * z + 500.0 * x + 300.0 * y)
            let values =
                Array.init (Grid.SizeOf axes) (fun k ->
                    float32 (velocity (100.0 * float (k % 11)) (100.0 * float (k / 11 % 9)) (100.0 * float (k / 99))))
            let medium =
                SplineMedium.Fit(
                    Grid.Own(Quantity.Velocity, axes, values),
                    draw.Real(1, 60.0, 400.0) * 1.0<m>,
                    draw.Int(2, 3, 4),
                    enum (draw.Int(3, 0, 2))
                )
            near
                0.05
                "the velocity"
                (velocity 430.0 270.0 (if axes.Length = 3 then 520.0 else 0.0))
                (float (medium.Sample(Vector3D(270.0, 520.0, 430.0))).Velocity))

        test "interfaces that cross between their points are refused" {
            let horizon (points: (float * float) list) =
                Horizon([ for x, _ in points -> x * 1.0<m> ], [ for _, z in points -> z * 1.0<m> ])
            let layers = List.replicate 3 { Velocity = 2000.0<m / s>; Density = 1.0 }
            let overshooting = horizon [ 0.0, 100.0; 100.0, 490.0; 1000.0, 490.0; 1100.0, 100.0 ]
            refuses "crosses or touches interface 1 near x = 550" (fun () ->
                LayeredEarth(layers, [ overshooting; horizon [ 0.0, 500.0; 1100.0, 500.0 ] ]))
        }
    ]
