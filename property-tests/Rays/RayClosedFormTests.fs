module Seismic.PropertyTests.RayClosedFormTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Rays
open Seismic.Core.Wavefronts
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.RandomMedia
open Seismic.PropertyTests.Synthetic

let private origin, down = Vector3D(), Vector3D(0.0, 0.0, 1.0)
let private seconds value = value * 1.0<s oneWay>
let private gradient gx gz = Hamiltonian.Isotropic(Medium.Gradient(1800.0<m / s>, Vector3D(gx, 0.0, gz)))
let private exactTime gx gz (a: Vector3D) (b: Vector3D) =
    let squared = gx * gx + gz * gz
    Math.Acosh(
        1.0 + squared * (b - a).Dot(b - a) / (2.0 * (1800.0 + gx * a.X + gz * a.Z) * (1800.0 + gx * b.X + gz * b.Z))
    )
    / sqrt squared

/// v = 2000 (1 + (a x² + b y²)/2), in which a ray along z focuses every π/√a in x and every π/√b in y.
let private guide a b =
    Medium.FromSamples(
        Box.Everywhere,
        fun p -> {
            Velocity = 2000.0<m / s> * (1.0 + 0.5 * (a * p.X * p.X + b * p.Y * p.Y))
            Gradient = 2000.0 * Vector3D(a * p.X, b * p.Y, 0.0)
            Hessian = Matrix3.Symmetric(2000.0 * a, 2000.0 * b, 0.0, 0.0, 0.0, 0.0)
        }
    )

[<Tests>]
let tests =
    testList "Ray closed forms" [
        property
            30
            "a constant gradient gives its time, its spreading and a plane wave that does not spread"
            (fun draw ->
                let gx, gz = draw.Real(0, -0.2, 0.2), draw.Real(1, 0.1, 0.9)
                let ray = shotIn (gradient gx gz).Medium draw
                let traced = along Tracing.dynamic precise ray
                let finish, g = traced.Ray.End, Double.Hypot(gx, gz)
                near 1e-10 "the time" (exactTime gx gz ray.Start finish.Position) (float finish.Time)
                near
                    1e-6
                    "the spreading"
                    (sinh (g * float finish.Time) / g / finish.Slowness.Length)
                    (float traced.Spreading)
                near 1e-12 "Q₁" 1.0 (traced.Q WaveSource.Plane).Determinant)

        property 20 "a constant gradient of 1/v² gives parabolas in σ" (fun draw ->
            let slope = draw.Real(0, -4e-11, 4e-11)
            let medium = Medium.FromVelocity(Box.Everywhere, 0.1<m>, fun p -> 1.0<m / s> / sqrt (2.5e-7 + slope * p.Z))
            let direction, sigma = Vector3D.AtAngle(draw.Real(1, -80.0, 80.0) * 1.0<deg>), 4e6
            let ray =
                Tracing.kinematic
                    precise
                    (Hamiltonian.Isotropic(medium, RayParameter.Sigma))
                    (RayTarget.Parameter sigma)
                    origin
                    direction
            atMost
                1e-4
                "The error, m"
                (ray.End.Position - (5e-4 * sigma * direction + 0.25 * slope * sigma * sigma * down)).Length)

        property 30 "a ray ends exactly on a time, a depth, the surface or an interface" (fun draw ->
            let settings = {
                RaySettings.Default with
                    Integrator =
                        [ Integrators.RungeKutta4; Integrators.Symplectic; precise.Integrator ][draw.Int(0, 0, 2)]
            }
            let angle, horizon =
                draw.Real(1, 20.0, 45.0), Horizon([ 0.0<m>; 500.0<m>; 3000.0<m> ], [ 600.0<m>; 450.0<m>; 700.0<m> ])
            let reach target =
                let ray =
                    Tracing.kinematic settings (gradient 0.0 0.6) target origin (Vector3D.AtAngle(angle * 1.0<deg>))
                Expect.equal ray.Stop RayStop.Reached "stop"
                ray.End
            near 1e-13 "the time" 0.777 (float (reach (RayTarget.Time(seconds 0.777))).Time)
            near 1e-10 "the depth" 333.3 (reach (RayTarget.Depth 333.3<m>)).Position.Z
            atMost
                1e-4
                "The miss on the surface"
                ((reach RayTarget.Surface).Position - Vector3D(6000.0 / tan (angle * Math.PI / 180.0), 0.0, 0.0))
                    .Length
            let hit = (reach (RayTarget.Interface horizon)).Position
            near 1e-10 "the interface's depth" (float (horizon.Depth(hit.X * 1.0<m>))) hit.Z)

        test "a dive shorter than one step still ends on the surface" {
            let ray = Tracing.kinematic precise (gradient 0.0 0.6) RayTarget.Surface origin (Vector3D.AtAngle 89.9<deg>)
            near 1e-6 "x" (6000.0 * tan (Math.PI / 1800.0)) ray.End.Position.X
        }

        property 30 "caustics are counted, and a point focus counts twice" (fun draw ->
            let a, b = 1e-6, (if draw.Int(0, 0, 1) = 0 then 1e-6 else draw.Real(1, 1e-8, 4e-6))
            let depth = draw.Real(2, 500.0, 9000.0)
            let ray =
                Tracing.dynamic
                    precise
                    (Hamiltonian.Isotropic(guide a b))
                    (RayTarget.Depth(depth * 1.0<m>))
                    origin
                    down
            let passed shift = int (depth * sqrt a / Math.PI + shift) + int (depth * sqrt b / Math.PI + shift)
            Expect.equal
                (ray.Caustics WaveSource.Point, ray.Caustics WaveSource.Plane)
                (passed 0.0, passed 0.5)
                "counts"
            near
                1e-6
                "the curvature's phase"
                (atan (1.0 / tan (depth * sqrt a)))
                (atan ((ray.Curvature WaveSource.Point).M11 / sqrt a)))

        property 20 "paraxial times are right to second order" (fun draw ->
            let ray = shotIn (gradient 0.15 0.6).Medium draw
            let traced, shifts = along Tracing.dynamic precise ray, draw.Noise(0, 6)
            let error size =
                let first, last = size * Vector3D.Load(shifts, 0), size * Vector3D.Load(shifts, 3)
                abs (
                    float (traced.ParaxialTime(first, last))
                    - exactTime 0.15 0.6 (ray.Start + first) (traced.Ray.End.Position + last)
                )
            for size in [ 30.0; 3.0 ] do
                atMost (5e-9 * size ** 3.0) "The error, s" (error size))

        property 8 "two-point rays have the closed-form time" (fun draw ->
            let source, receiver =
                Vector3D(0.0, 0.0, draw.Real(0, 0.0, 500.0)),
                Vector3D(draw.Real(1, -6000.0, 6000.0), draw.Real(2, -900.0, 900.0), draw.Real(3, 600.0, 2000.0))
            let ray = (TwoPoint.trace job RaySettings.Default (gradient 0.05 0.7) source receiver).Ray
            Expect.equal ray.Stop RayStop.Reached "stop"
            near 1e-7 "the time" (exactTime 0.05 0.7 source receiver) (float ray.End.Time))

        property 5 "the eikonal solver agrees with rays" (fun draw ->
            let medium =
                sum
                    (gradient 0.0 0.5).Medium
                    1.0
                    (Medium.FromSamples(
                        Box.Everywhere,
                        ripple 80.0 (Vector3D(draw.Real(0, 1e-3, 2.5e-3), 0.0, draw.Real(1, -2e-3, 2e-3)))
                    ))
            let model =
                depthModel (depths 0.0 1800.0 10.0) (distances -1800.0 1800.0 10.0) (fun z x ->
                    float (medium.Sample(Vector3D(x, 0.0, z))).Velocity)
            let times = Eikonal.traveltimes job model 3.0<m> 14.0<m>
            for ray in
                Fans.fromPoint
                    job
                    precise
                    (Hamiltonian.Isotropic medium)
                    (RayTarget.Time(seconds 0.7))
                    (Vector3D(3.0, 0.0, 14.0))
                    [ for k in -6 .. 6 -> Vector3D.AtAngle(10.0<deg> * float k) ] do
                near 1e-4 "the time" 0.7 (times.At(ray.End.Position.Z, ray.End.Position.X)))

        property 10 "wavefronts of a point and of a plane lie at their time" (fun draw ->
            let time, target = draw.Real(0, 0.05, 0.9), RayTarget.Time(seconds 1.0)
            let fan =
                Fans.fromPoint job precise (gradient 0.1 0.6) target origin [
                    for k in -5 .. 5 -> Vector3D.AtAngle(15.0<deg> * float k)
                ]
            let front = Seq.exactlyOne (Fans.wavefront (seconds time) fan)
            Expect.equal front.Length 11 "points"
            atMost 1e-8 "The circle's error" (largest [ for point in front -> exactTime 0.1 0.6 origin point - time ])
            let plane = Fans.fromPlane job precise (gradient 0.0 0.6) target [ origin; Vector3D(100.0, 0.0, 0.0) ] down
            atMost
                1e-5
                "The plane's error"
                (largest [
                    for point in Seq.exactlyOne (Fans.wavefront (seconds time) plane) ->
                        point.Z - 3000.0 * (exp (0.6 * time) - 1.0)
                ]))

        property 10 "image rays in a gradient give the closed-form Dix velocity" (fun draw ->
            let gx, gz, time = draw.Real(0, -0.3, 0.3), draw.Real(1, 0.1, 0.7), draw.Real(2, 0.2, 1.0)
            let ray = (Fans.image job precise (gradient gx gz) (RayTarget.Time(seconds time)) [ origin ])[0]
            let g = Double.Hypot(gx, gz)
            near
                1e-6
                "v/Q"
                (1800.0 * g / (g * cosh (g * time) - gz * sinh (g * time)))
                (1.0 / ray.Ray.End.Slowness.Length / (ray.Q WaveSource.Plane).M11))

        test "a normal ray from a dipping plane has the curvature of its length" {
            let plane = Horizon([ 0.0<m>; 4000.0<m> ], [ 400.0<m>; 3400.0<m> ])
            let ray = (Fans.normal job precise (gradient 0.0 0.0) plane [ 800.0<m> ])[0]
            near 1e-8 "x" 1550.0 ray.Ray.End.Position.X
            near 1e-14 "K_NIP" (1.0 / 1250.0) (ray.Curvature WaveSource.Point).M11
        }

        test "every way of failing has a name, finite numbers and an end" {
            let box = { Low = Vector3D(-100.0, -100.0, 0.0); High = Vector3D(100.0, 100.0, 500.0) }
            let boxed = Medium.FromSamples(box, fun p -> (Medium.Constant 2000.0<m / s>).Sample p)
            let cliff =
                Medium.FromSamples(
                    Box.Everywhere,
                    fun p -> (Medium.Constant(if p.Z < 300.0 then 2000.0<m / s> else -5.0<m / s>)).Sample p
                )
            for integrator in [ Integrators.RungeKutta4; Integrators.Symplectic; precise.Integrator ] do
                for medium, start, stop, depth in
                    [
                        boxed, Vector3D(0.0, 0.0, -1.0), RayStop.StartedOutside, -1.0
                        boxed, origin, RayStop.LeftMedium, 500.0
                        Medium.Constant 0.0<m / s>, origin, RayStop.NonPositiveVelocity, 0.0
                        Medium.Constant -9.0<m / s>, origin, RayStop.NonPositiveVelocity, 0.0
                        Medium.FromVelocity(box, 1.0<m>, (fun _ -> nan * 1.0<m / s>)),
                        origin,
                        RayStop.NonPositiveVelocity,
                        0.0
                        cliff, origin, RayStop.NonPositiveVelocity, 300.0
                        Medium.Constant 1000.0<m / s>, origin, RayStop.StepLimit, 12500.0
                    ] do
                    let ray =
                        Tracing.dynamic
                            { precise with Integrator = integrator; MaxSteps = 500 }
                            (Hamiltonian.Isotropic medium)
                            RayTarget.Edge
                            start
                            down
                    Expect.equal ray.Ray.Stop stop "stop"
                    near 6.0 "the last depth" depth ray.Ray.End.Position.Z
                    Expect.isTrue (ray.Ray.End.Slowness.IsFinite && Double.IsFinite(float ray.Spreading)) "finite"
            Expect.equal
                (TwoPoint.trace job precise (Hamiltonian.Isotropic boxed) origin (900.0 * down)).Ray.Stop
                RayStop.NotConverged
                "two points"
        }
    ]
