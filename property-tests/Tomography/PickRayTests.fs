/// The invariants of ray theory, on the rays that the tomographies trace.
module Seismic.PropertyTests.PickRayTests

open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Rays
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// A ray of 0.7 s in a random model: isotropic or with an η, from the surface or through a tilted sea floor.
type private Case(draw: Draw, bundled: bool, eta: float, wet: bool) =
    let smooth = LensPicks.modelOf 3 LensPicks.lens
    let model = smooth.WithCoefficients(Vectors.add smooth.Spline.Data 0.03 (draw.Noise(0, smooth.Size)))
    let floor (x: float) = 300.0 + draw.Real(1, -0.1, 0.1) * (x - 2000.0)
    let sea =
        WaterLayer(1500.0<m / s>, distances 0.0 4000.0 100.0, [ for x in 0.0..100.0..4000.0 -> floor x * 1.0<m> ])
    let propagation = (if wet then Propagation.Isotropic.Under sea else Propagation.Isotropic).WithEta eta

    member _.Name = $"""{if bundled then "a bundle" else "a ray"} with an eta of {eta}{if wet then " at sea" else ""}"""
    member _.Model = model
    member _.X = draw.Real(2, 1500.0, 2500.0)
    member _.Slope = draw.Real(3, -2e-4, 2e-4)

    /// Single precision limits a bundle, and the step any other ray.
    member _.Tolerance = if bundled then 2e-5 else 2e-6

    member _.Hamiltonian: IHamiltonian =
        if eta = 0.0 then
            Hamiltonian.Isotropic model
        else
            Thomsen.Hamiltonian(model, Anisotropy.Constant(eta, 0.0))

    member _.Trace(x: float, slope: float) =
        let bundle = RayBundle model
        let ray = PickRay(model, propagation, (if bundled then Some(bundle, 1) else None))
        Expect.isTrue (ray.Launch(x, slope, 0.7, 160, 0)) "It starts"
        bundle.Trace()
        Expect.isTrue (ray.Arrive()) "It arrives"
        ray

let private forAll (name: string) (check: Case -> PickRay -> unit) =
    property 8 name (fun draw ->
        for bundled, eta in [ true, 0.0; false, 0.0; false, 0.15 ] do
            for wet in [ false; true ] do
                let case = Case(draw, bundled, eta, wet)
                check case (case.Trace(case.X, case.Slope)))

let private placeOf (node: RayNode) = Vector3D(node.X, 0.0, node.Z)
let private normalOf (node: RayNode) = Vector3D(node.Sine, 0.0, node.Cosine)

[<Tests>]
let tests =
    testList "Tomography's rays" [
        forAll "the Hamiltonian stays 0, and the wavefront advances by the time" (fun case ray ->
            let hamiltonian = case.Hamiltonian
            let last = hamiltonian.SlownessAlong(placeOf ray.Last, ray.Slowness.Unit)
            near
                case.Tolerance
                $"the slowness of {case.Name} over that on H = 0"
                1.0
                (ray.Slowness.Length / last.Length)
            // A bundle keeps only a direction, so there H = 0 shows as p·dx = dτ.
            for i in 2..10 .. ray.Count - 3 do
                let chord (k: int) = placeOf ray[i + k] - placeOf ray[i - k]
                let heading = (1.0 / (12.0 * ray.Step)) * (8.0 * chord 1 - chord 2)
                let slowness = hamiltonian.SlownessAlong(placeOf ray[i], normalOf ray[i])
                near 1e-4 $"p·dx/dτ of {case.Name}" 1.0 (slowness.Dot heading))

        forAll "the propagator is symplectic" (fun case ray ->
            for i in 0 .. ray.Count - 1 do
                let node = ray[i]
                near
                    (10.0 * case.Tolerance)
                    $"the determinant of {case.Name}"
                    1.0
                    (node.Q1 * node.P2 - node.Q2 * node.P1))

        forAll "so is the map from a station and its slope to the end, across the sea floor too" (fun case ray ->
            let difference (dx: float) (dp: float) =
                let after, before = case.Trace(case.X + dx, case.Slope + dp), case.Trace(case.X - dx, case.Slope - dp)
                let scale = 0.5 / (dx + dp)
                scale * (placeOf after.Last - placeOf before.Last), scale * (after.Slowness - before.Slowness)
            let (placeByX, slownessByX), (placeBySlope, slownessBySlope) = difference 2.0 0.0, difference 0.0 1e-6
            near 5e-3 $"dx∧dp of {case.Name}" -1.0 (placeByX.Dot slownessBySlope - placeBySlope.Dot slownessByX)
            // By reciprocity, the time from the end back to the station has the slope that sent the ray down.
            near 2e-7 $"the slope of {case.Name}" case.Slope -(ray.Slowness.Dot placeByX)
            let across = Vector3D(ray.Last.Cosine, 0.0, -ray.Last.Sine)
            near
                1e-3
                $"the spreading of {case.Name} over its difference"
                1.0
                (ray.AcrossBySlope / across.Dot placeBySlope))

        forAll "the general tracer retraces each from its end" (fun case ray ->
            let time = RayTarget.Time(ray.Step * float (ray.Count - 1) * 1.0<s oneWay>)
            let back =
                Tracing.kinematic RandomMedia.precise case.Hamiltonian time (placeOf ray.Last) -ray.Slowness.Unit
            atMost 0.05 $"The miss of {case.Name}, m," (back.End.Position - placeOf ray[0]).Length
            atMost 1e-4 "That of its direction" (back.End.Slowness.Unit + normalOf ray[0]).Length)

        property 8 "a bundle's propagator is reciprocal" (fun draw ->
            let case = Case(draw, true, 0.0, false)
            let ray, bundle = case.Trace(case.X, case.Slope), RayBundle case.Model
            bundle.Launch(0, placeOf ray.Last, -normalOf ray.Last, ray.Step, ray.Count - 1)
            bundle.Trace()
            let back = bundle.Node(0, ray.Count - 1)
            near 1e-3 "the spreading back over that forth" 1.0 (back.Q2 / ray.Last.Q2)
            near 1e-3 "Q₁ back" ray.Last.P2 back.Q1
            near 1e-3 "P₂ back" ray.Last.Q1 back.P2)
    ]
