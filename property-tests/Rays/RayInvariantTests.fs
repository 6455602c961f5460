module Seismic.PropertyTests.RayInvariantTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Rays
open Seismic.Core.Conversion
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.RandomMedia
open Seismic.PropertyTests.Synthetic

let private fixedSteps integrator step = { RaySettings.Default with Integrator = integrator; Step = step * 1.0<m> }

let private apart (expected: Propagator) (found: Propagator) =
    (found.Balanced expected.Scale - expected.Balanced expected.Scale).FrobeniusNorm()
    / expected.Balanced(expected.Scale).FrobeniusNorm()

/// Runge–Kutta with its second and last weights swapped: consistent, but only of first order.
let private wrongIntegrator: IIntegrator =
    RungeKutta(
        4,
        [|
            [| 0.5 |]
            [| 0.0; 0.5 |]
            [| 0.0; 0.0; 1.0 |]
            [| 1.0 / 6.0; 1.0 / 6.0; 1.0 / 3.0; 1.0 / 3.0 |]
        |],
        [||],
        1.0
    )

/// An elliptically anisotropic medium, H = ½(v²(1.4 pₓ² + p_y² + p_z²) − 1), as a researcher might supply it.
let private elliptic (medium: IMedium) =
    let stretch = Matrix3.Symmetric(1.4, 1.0, 1.0, 0.0, 0.0, 0.0)
    {
        new IHamiltonian with
            member _.Medium = medium
            member _.SlownessAlong(x, n) = (1.0 / float (medium.Sample x).Velocity / sqrt (n.Dot(stretch.Apply n))) * n

            member _.Evaluate(x, p) =
                let sample, square = medium.Sample x, p.Dot(stretch.Apply p)
                let v = float sample.Velocity
                {
                    Value = 0.5 * (v * v * square - 1.0)
                    ByPosition = v * square * sample.Gradient
                    BySlowness = v * v * stretch.Apply p
                }

            member _.Hessian(x, p) =
                let sample, square = medium.Sample x, p.Dot(stretch.Apply p)
                let v = float sample.Velocity
                {
                    XX = square * (v * sample.Hessian + Matrix3.Outer(sample.Gradient, sample.Gradient))
                    PX = Matrix3.Outer(2.0 * v * stretch.Apply p, sample.Gradient)
                    PP = v * v * stretch
                }
    }

[<Tests>]
let tests =
    testList "Ray invariants" [
        property 40 "H is conserved" (fun draw ->
            let ray = shot draw
            let traced = along Tracing.kinematic precise ray
            Expect.equal traced.Stop RayStop.Reached "stop"
            atMost 1e-9 "The drift" (Invariants.hamiltonianDrift ray.Hamiltonian traced))

        property 30 "propagators are symplectic, of determinant 1, and inverted by J Πᵀ Jᵀ" (fun draw ->
            let ray = shot draw
            for propagator in
                [ (along Tracing.cartesian precise ray).Propagator; (along Tracing.dynamic precise ray).Propagator ] do
                atMost 1e-8 "The defect" (Invariants.symplecticDefect propagator)
                near 1e-7 "the determinant" 1.0 (propagator.Determinant())
                let matrix = propagator.Balanced propagator.Scale
                atMost
                    1e-7
                    "The inverse's error"
                    ((matrix.Inverse() - propagator.Inverse().Balanced propagator.Scale).FrobeniusNorm()
                     / matrix.FrobeniusNorm()))

        property 20 "propagators chain" (fun draw ->
            let ray = shot draw
            let whole = along Tracing.cartesian precise ray
            let part = draw.Real(13, 0.2, 0.8) * whole.Ray.End.Parameter
            let first = along Tracing.cartesian precise { ray with Target = RayTarget.Parameter part }
            let second =
                Tracing.cartesian
                    precise
                    ray.Hamiltonian
                    (RayTarget.Parameter(whole.Ray.End.Parameter - part))
                    first.Ray.End.Position
                    first.Ray.End.Slowness
            atMost 1e-7 "The difference" (apart whole.Propagator (first.Propagator.Then second.Propagator)))

        property 20 "a reversed ray comes home, with the reciprocal propagator and spreading" (fun draw ->
            let ray = shot draw
            atMost 1e-7 "The reciprocity error" (along Invariants.reciprocity precise ray)
            let out = along Tracing.dynamic precise ray
            let back =
                along Tracing.dynamic precise {
                    ray with
                        Start = out.Ray.End.Position
                        Direction = -out.Ray.End.Slowness
                }
            near
                1e-7
                "the ratio of det Q₂"
                1.0
                ((back.Q WaveSource.Point).Determinant / (out.Q WaveSource.Point).Determinant))

        property 30 "the ray-centred basis stays orthonormal" (fun draw ->
            atMost 1e-9 "The defect" (Invariants.basisDefect (along Tracing.dynamic precise (shot draw))))

        property 15 "the propagator equals finite differences of neighbouring rays" (fun draw ->
            atMost 1e-4 "The error" (along Invariants.propagatorError precise (shot draw)))

        property 20 "the ray-centred propagator is the Cartesian one seen across the ray" (fun draw ->
            let ray = shot draw
            let cartesian, centred =
                (along Tracing.cartesian precise ray).Propagator, along Tracing.dynamic precise ray
            let moved (turn: Vector3D) = Vector3D.Load(cartesian.Apply [| 0.0; 0.0; 0.0; turn.X; turn.Y; turn.Z |], 0)
            let q, first, last = centred.Q WaveSource.Point, centred.StartBasis, centred.EndBasis
            for expected, from, onto in
                [
                    q.M11, first.E1, last.E1
                    q.M12, first.E2, last.E1
                    q.M21, first.E1, last.E2
                    q.M22, first.E2, last.E2
                ] do
                near (1e-7 * centred.Propagator.Scale) "an entry of Q₂" expected (onto.Dot(moved from)))

        property 15 "each integrator shows its order" (fun draw ->
            let ray = shotIn (analytic draw) draw
            for integrator in [ Integrators.RungeKutta4; Integrators.Symplectic; Integrators.Adaptive 1e6 ] do
                near
                    0.5
                    "the order"
                    (float integrator.Order)
                    (along Invariants.observedOrder (fixedSteps integrator 60.0) ray))

        property 15 "the adaptive integrator's error follows its tolerance" (fun draw ->
            let ray = shotIn (analytic draw) draw
            let exact = (along Tracing.kinematic precise ray).End.Position
            for tolerance in [ 1e-7; 1e-10 ] do
                let traced = along Tracing.kinematic (fixedSteps (Integrators.Adaptive tolerance) 1000.0) ray
                atMost (30.0 * tolerance * 1e5) "The error, m" (traced.End.Position - exact).Length
                atMost 60.0 "The steps" (float traced.Steps))

        property
            30
            "the symplectic integrator keeps the defect at rounding with steps at which Runge–Kutta does not"
            (fun draw ->
                let defect integrator =
                    Invariants.symplecticDefect
                        (along Tracing.cartesian (fixedSteps integrator 250.0) (shot draw)).Propagator
                atMost 1e-11 "Gauss–Legendre's defect" (defect Integrators.Symplectic)
                atLeast 1e-8 "Runge–Kutta's defect" (defect Integrators.RungeKutta4))

        property 15 "the response to a change of the medium equals finite differences" (fun draw ->
            let ray = shot draw
            let medium, change =
                ray.Hamiltonian.Medium,
                Medium.FromSamples(Box.Everywhere, ripple 100.0 (Vector3D(2e-3, 1e-3, -1.5e-3)))
            let found =
                Tracing.response
                    precise
                    ray.Hamiltonian
                    (Hamiltonian.Change(medium, ray.Parameter, change))
                    ray.Target
                    ray.Start
                    ray.Direction
            let changed scale = {
                ray with
                    Hamiltonian = Hamiltonian.Isotropic(sum medium scale change, ray.Parameter)
                    Target = RayTarget.Parameter found.Ray.End.Parameter
            }
            let after, before =
                (along Tracing.kinematic precise (changed 1e-3)).End,
                (along Tracing.kinematic precise (changed -1e-3)).End
            atMost 0.01 "The position's error, m" (500.0 * (after.Position - before.Position) - found.Position).Length
            atMost 1e-8 "The slowness's error" (500.0 * (after.Slowness - before.Slowness) - found.Slowness).Length
            near 1e-6 "the time" (500.0 * float (after.Time - before.Time)) (float found.Time)
            // Fermat's principle: at fixed ends, δT = −∫δv/v dτ along the unchanged ray.
            let share (point: RayPoint) =
                -(change.Sample point.Position).Velocity / (medium.Sample point.Position).Velocity
            let integral =
                Seq.pairwise found.Ray.Points
                |> Seq.sumBy (fun (a, b) -> 0.5 * (share a + share b) * float (b.Time - a.Time))
            near 2e-5 "the time at a fixed end" integral (float found.TimeAtFixedEnd))

        property 10 "a researcher's anisotropic Hamiltonian keeps the same laws" (fun draw ->
            let ray = { shot draw with Hamiltonian = elliptic (analytic draw) }
            atMost
                1e-5
                "The derivatives' error"
                (Invariants.hamiltonianError 0.01<m> ray.Hamiltonian ray.Start ray.Direction)
            atMost 1e-7 "Reciprocity" (along Invariants.reciprocity precise ray)
            atMost 1e-4 "The propagator's error" (along Invariants.propagatorError precise ray))

        property 10 "a wrong integrator is caught" (fun draw ->
            let ray, settings = shotIn (analytic draw) draw, fixedSteps wrongIntegrator 25.0
            let traced = along Tracing.cartesian settings ray
            near 0.2 "the order" 1.0 (along Invariants.observedOrder settings ray)
            atLeast 1e-6 "The drift" (Invariants.hamiltonianDrift ray.Hamiltonian traced.Ray)
            atLeast 1e-6 "The defect" (Invariants.symplecticDefect traced.Propagator)
            atLeast 1e-6 "Reciprocity" (along Invariants.reciprocity settings ray))

        property 10 "a wrong Hessian is caught" (fun draw ->
            let right = analytic draw
            let wrong =
                Medium.FromSamples(
                    Box.Everywhere,
                    fun point -> { right.Sample point with Hessian = 0.9 * (right.Sample point).Hessian }
                )
            let ray = shotIn wrong draw
            atLeast 0.01 "The derivatives' error" (Invariants.mediumError 0.01<m> wrong ray.Start)
            atLeast 1e-3 "The propagator's error" (along Invariants.propagatorError precise ray))

        test "a step allocates nothing" {
            let ray = shotIn (spline (Draw(Array.create 16 0.4))) (Draw(Array.create 16 0.4))
            for integrator in [ Integrators.RungeKutta4; Integrators.Symplectic; Integrators.Adaptive 1e-9 ] do
                let bytes steps =
                    let settings = { fixedSteps integrator 0.5 with KeepPath = false; MaxSteps = steps }
                    let before = GC.GetAllocatedBytesForCurrentThread()
                    let taken = [
                        (along Tracing.kinematic settings ray).Steps
                        (along Tracing.dynamic settings ray).Ray.Steps
                        (along Tracing.cartesian settings ray).Ray.Steps
                    ]
                    let used = GC.GetAllocatedBytesForCurrentThread() - before
                    Expect.equal (List.sum taken) (3 * steps) "steps"
                    float used
                let few = min (bytes 10) (bytes 10)
                atMost 0.0 "The extra bytes of 1000 more steps" (bytes 1010 - few)
        }

        test "a ray that never started has no drift and no order" {
            let ray = shotIn (Medium.Constant 2000.0<m / s>) (Draw(Array.create 16 0.4))
            let box = { Low = Vector3D(5000.0, 0.0, 0.0); High = Vector3D(6000.0, 100.0, 100.0) }
            let outside = {
                ray with
                    Hamiltonian =
                        Hamiltonian.Isotropic(Medium.FromSamples(box, fun x -> ray.Hamiltonian.Medium.Sample x))
            }
            let drift = Invariants.hamiltonianDrift outside.Hamiltonian (along Tracing.kinematic precise outside)
            Expect.equal drift infinity "the drift"
            Expect.isTrue (Double.IsNaN(along Invariants.observedOrder precise outside)) "the order"
        }

        property 30 "the tomography's rays keep H and the symplectic form, and are the general tracer's" (fun draw ->
            let medium = analytic draw
            let velocity z x = float (medium.Sample(Vector3D(x, 0.0, z))).Velocity
            let model = LogModel.Fit(4, depths 0.0 3000.0 300.0, distances -3000.0 3000.0 400.0, velocity)
            let x, slope, time = draw.Real(6, -500.0, 500.0), draw.Real(7, -1.5e-4, 1.5e-4), draw.Real(8, 0.3, 0.7)
            for propagation, hamiltonian in
                [
                    Propagation.Isotropic, Hamiltonian.Isotropic model
                    Propagation.Isotropic.With(Func<_, _> elliptic), elliptic model
                ] do
                let ray = PickRay(model, propagation, None)
                Expect.isTrue (ray.Launch(x, slope, time, 100, 0) && ray.Arrive()) "traced"
                let finish = Vector3D(ray.Last.X, 0.0, ray.Last.Z)
                near 1e-7 "H" 0.0 (hamiltonian.Evaluate(finish, ray.Slowness)).Value
                for node in Seq.init ray.Count (fun i -> ray[i]) do
                    near 1e-6 "Q₁P₂ − Q₂P₁" 1.0 (node.Q1 * node.P2 - node.Q2 * node.P1)
                let home =
                    (Tracing.kinematic precise hamiltonian (RayTarget.Time(time * 1.0<s oneWay>)) finish -ray.Slowness)
                        .End
                atMost 0.01 "The reversed ray's miss" (home.Position - Vector3D(x, 0.0, 0.0)).Length
                near 1e-9 "its slope" slope home.Slowness.X
                let predicted, across = ray.AcrossBySlope, Vector3D(ray.Last.Cosine, 0.0, -ray.Last.Sine)
                let neighbour change =
                    Expect.isTrue (ray.Launch(x, slope + change, time, 100, 0) && ray.Arrive()) "traced"
                    Vector3D(ray.Last.X, 0.0, ray.Last.Z)
                near 1e-4 "the spreading" 1.0 (across.Dot(neighbour 1e-8 - neighbour -1e-8) / 2e-8 / predicted))

        property
            15
            "the conversion's image rays keep H and the symplectic form, and are the general tracer's"
            (fun draw ->
                let smooth, lateral = analytic draw, distances -1600.0 1600.0 200.0
                let velocity z y x = float (smooth.Sample(Vector3D(x, y, z))).Velocity
                let grid =
                    ConversionModels.volumeOf Quantity.Velocity (depths 0.0 2400.0 200.0) lateral lateral velocity
                let medium, origin =
                    GridMedium(grid, 0.0), Vector3D(draw.Real(6, -300.0, 300.0), draw.Real(7, -300.0, 300.0), 0.0)
                let advance (tube: RayTube) _ =
                    let struct (next, _) = ImageRay.step medium 0.005 tube (ImageRay.rate medium tube) (Matrix2())
                    next
                let tube = Seq.fold advance (ImageRay.launch medium origin) (seq { 1..100 })
                let p, first, second = tube.Ray.Slowness, tube.First, tube.Second
                near 1e-7 "v |p|" 1.0 (p.Length * float (medium.Sample tube.Ray.Position).Velocity)
                near
                    1e-11
                    "the symplectic product"
                    0.0
                    (first.Position.Dot second.Slowness - second.Position.Dot first.Slowness)
                atMost 1e-6 "The wavefront's tilt" (largest [ p.Unit.Dot first.Position; p.Unit.Dot second.Position ])
                let general = Hamiltonian.Isotropic(Medium.FromSamples(Box.Everywhere, Func<_, _> medium.Sample))
                let traced = (Fans.image job precise general (RayTarget.Time 0.5<s oneWay>) [ origin ])[0]
                atMost 0.01 "The distance" (traced.Ray.End.Position - tube.Ray.Position).Length
                near 1e-5 "the spreading" (traced.Q WaveSource.Plane).Determinant (ImageRay.spreading tube))
    ]
