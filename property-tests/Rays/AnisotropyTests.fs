module Seismic.PropertyTests.AnisotropyTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Rays
open Seismic.Core.Stacking
open Seismic.Core.Tomography
open Seismic.Core.Wavefronts
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.RandomMedia
open Seismic.PropertyTests.Synthetic

let private rock = Medium.Constant 2000.0<m / s>

/// Thomsen's exact phase velocity over the axial one, without shear, at an angle from the axis.
let private phase (epsilon: float) (delta: float) (angle: float) =
    let s = pown (sin angle) 2
    let root = sqrt (pown (1.0 + 2.0 * epsilon * s) 2 - 2.0 * (epsilon - delta) * pown (sin (2.0 * angle)) 2)
    sqrt (0.5 + epsilon * s + 0.5 * root)

/// The time to a point at 2000 m/s: the latest that any plane wave from the source takes.
let private groupTime epsilon delta (x: float) (z: float) =
    Seq.max (
        Seq.init 1001 (fun k ->
            let angle = Math.PI * float k / 2000.0
            (abs x * sin angle + abs z * cos angle) / (2000.0 * phase epsilon delta angle))
    )

/// The offset and the two-way time of the ray of horizontal slowness p off a flat reflector, from its vertical slowness.
let private reflected (eta: float) (speed: float -> float) (depth: float) (p: float) =
    let tau (slope: float) =
        Seq.init 50 (fun k ->
            let v = speed (depth * (float k + 0.5) / 50.0)
            let a = pown (slope * v) 2
            2.0 * depth / 50.0 / v * sqrt (1.0 - a / (1.0 - 2.0 * eta * a)))
        |> Seq.sum
    let offset = (tau (p - 1e-9) - tau (p + 1e-9)) / 2e-9
    offset, tau p + p * offset

let private shotsOver (epsilon: float) (delta: float) =
    let offsets = [ 100.0..100.0..2000.0 ]
    let arrivals = dict [ for h in offsets -> h, 2.0 * groupTime epsilon delta (0.5 * h) 1000.0 ]
    traces (record 400) (spread [ 0.0..25.0..3000.0 ] offsets) (fun s r t -> ricker 25.0 (t - arrivals[r - s]))

[<Tests>]
let tests =
    testList "Anisotropy" [
        property 12 "every invariant holds in 3-D, with a tilted axis and parameters that vary" (fun draw ->
            let ray = shotIn (analytic draw) draw
            let field size (shift: float) =
                Grid.Tabulate(
                    Quantity.Anisotropy,
                    depths -6000.0 9000.0 500.0,
                    distances -9000.0 9000.0 500.0,
                    fun z x -> size * (1.0 + 0.5 * sin (z / 2000.0 + x / 3000.0 + shift))
                )
            let medium = Anisotropy(field (draw.Real(12, 0.1, 0.2)) 0.0, field (draw.Real(13, -0.05, 0.08)) 1.0)
            let axis = Vector3D(draw.Real(14, -1.0, 1.0), draw.Real(15, -1.0, 1.0), 1.0)
            let tilted = {
                ray with
                    Hamiltonian = Thomsen.Hamiltonian(ray.Hamiltonian.Medium, medium, axis)
            }
            let traced = along Tracing.cartesian precise tilted
            Expect.equal traced.Ray.Stop RayStop.Reached "stop"
            atMost
                1e-5
                "The derivatives' error"
                (Invariants.hamiltonianError 0.1<m> tilted.Hamiltonian ray.Start ray.Direction)
            atMost 1e-8 "The drift" (Invariants.hamiltonianDrift tilted.Hamiltonian traced.Ray)
            atMost 1e-7 "The symplectic defect" (Invariants.symplecticDefect traced.Propagator)
            atMost 1e-4 "The propagator's error" (along Invariants.propagatorError precise tilted)
            atMost 1e-5 "The reciprocity" (along Invariants.reciprocity precise tilted))

        property 30 "phase and group velocities have Thomsen's closed forms, about any axis" (fun draw ->
            let epsilon, delta, angle, tilt =
                draw.Real(0, 0.0, 0.4), draw.Real(1, -0.1, 0.15), draw.Real(2, 0.0, 1.5), draw.Real(3, -1.0, 1.0)
            let toward (a: float) = Vector3D(sin a, 0.0, cos a)
            let hamiltonian = Thomsen.Hamiltonian(rock, Anisotropy.Constant(epsilon, delta), toward tilt)
            let ray =
                Tracing.kinematic
                    precise
                    hamiltonian
                    (RayTarget.Time 1.0<s oneWay>)
                    (Vector3D())
                    (toward (tilt + angle))
            let speed = phase epsilon delta
            near 1e-3 "the phase velocity" (2000.0 * speed angle) (1.0 / ray.End.Slowness.Length)
            let turning = (speed (angle + 1e-5) - speed (angle - 1e-5)) / 2e-5
            let group =
                2000.0 * (speed angle * toward (tilt + angle) + turning * toward (tilt + angle + 0.5 * Math.PI))
            atMost 1e-3 "The group velocity's error" (ray.End.Position - group).Length)

        property
            20
            "an elliptical medium has elliptical wavefronts, and any has the NMO velocity and the η moveout"
            (fun draw ->
                let delta, eta = draw.Real(0, -0.1, 0.2), draw.Real(1, 0.0, 0.15)
                let down epsilon angle =
                    let hamiltonian = Thomsen.Hamiltonian(rock, Anisotropy.Constant(epsilon, delta))
                    let ray =
                        Tracing.kinematic
                            precise
                            hamiltonian
                            (RayTarget.Depth 1000.0<m>)
                            (Vector3D())
                            (Vector3D.AtAngle angle)
                    ray.End.Position.X / (2000.0 * sqrt (1.0 + 2.0 * delta)), float ray.End.Time
                let lag, time = down delta 50.0<deg>
                near 1e-7 "the ellipse's time" (Double.Hypot(0.5, lag)) time
                let epsilon = delta + eta * (1.0 + 2.0 * delta)
                let lag, time = down epsilon 2.0<deg>
                near 2e-3 "the quartic coefficient" (-2.0 * eta) (0.25 * (time * time - 0.25 - lag * lag) / pown lag 4))

        property 30 "the planar rays of tomography are those of the general Hamiltonian" (fun draw ->
            let medium, at = analytic draw, Vector3D(300.0, 0.0, 700.0)
            let level = Medium.Constant(draw.Real(12, 1.0, 1.3) * 1.0<m / s>)
            let sloping = Medium.Gradient(1.1<m / s>, Vector3D(2e-5, 0.0, 5e-5))
            for across in [ level; sloping ] do
                let general: IHamiltonian =
                    ThomsenHamiltonian(medium, across, Medium.Constant 1.0<m / s>, Vector3D(0.0, 0.0, 1.0))
                let slowness = general.SlownessAlong(at, Vector3D.AtAngle(draw.Real(13, -120.0, 120.0) * 1.0<deg>))
                let expected: IExpansion = GeneralExpansion.InTime(general, { Position = at; Slowness = slowness })
                let found: IExpansion = EtaExpansion(medium.Sample at, across.Sample at, slowness)
                let same (a: Phase) (b: Phase) =
                    atMost 1e-9 "The difference" ((a.Position - b.Position).Length / a.Position.Length)
                    atMost 1e-9 "The difference" ((a.Slowness - b.Slowness).Length / a.Slowness.Length)
                let first = expected.Gradient()
                same first (found.Gradient())
                // The two forms of H agree for neighbours that stay on H = 0.
                let move = Vector3D(1.0, 0.0, -2.0)
                let turn =
                    1e-6 * Vector3D(first.Slowness.Z, 0.0, -first.Slowness.X).Unit - first.Position.Dot move * slowness
                if obj.ReferenceEquals(across, level) then
                    same
                        (expected.Bend { Position = move; Slowness = turn })
                        (found.Bend { Position = move; Slowness = turn }))

        property 6 "first arrivals have the group velocity to 0.5 ms, from a source between nodes" (fun draw ->
            let epsilon, delta, x = draw.Real(0, 0.05, 0.3), draw.Real(1, -0.05, 0.1), draw.Real(2, 900.0, 1100.0)
            let model = depthModel (depths 0.0 1500.0 10.0) (distances 0.0 2000.0 10.0) (fun _ _ -> 2000.0)
            let times = Eikonal.traveltimesIn job model (Some(Anisotropy.Constant(epsilon, delta))) (x * 1.0<m>) 3.0<m>
            let errors = [
                for z in 0.0..250.0..1500.0 do
                    for at in 0.0..250.0..2000.0 -> times.At(z, at) - groupTime epsilon delta (at - x) (z - 3.0)
            ]
            atMost 5e-4 "The largest error" (largest errors))

        test "depth migration, time migration and NMO put the far offsets where the near ones are" {
            let data, medium = shotsOver 0.2 0.05, Anisotropy.Constant(0.2, 0.05)
            let geometry, nmo = Geometry data.Positions, RmsVelocity.Constant(2000.0<m / s> * sqrt 1.1)
            let peak (axis: Axis) (samples: float32[]) = axis[Array.IndexOf(samples, Array.max samples)]
            let atFar (operator: KirchhoffOperator) =
                let gathers = operator.Migrate(job, data, Some(Kirchhoff.gatherOffsets geometry)).Gathers.Value
                peak gathers.Vertical (gathers.Column(gathers.Axes[1].Nearest 1800.0).ToArray())
            let under (settings: KirchhoffSettings) = { settings with X = distances 2000.0 2000.0 25.0 }
            let inDepth = under (Kirchhoff.depthSettings (depths 800.0 1200.0 1.0) geometry data)
            let inTime = under (Kirchhoff.timeSettings (Axis.Time(0.8<s>, 0.001<s>, 400)) nmo geometry data)
            let vertical = DepthVelocity.Constant 2000.0<m / s>
            near
                2.0
                "the depth"
                1000.0
                (atFar (Kirchhoff.depthIn job (Some medium) inDepth vertical data.Time geometry data.Positions))
            near
                0.005
                "the migrated time"
                1.0
                (atFar (Kirchhoff.timeIn (Some medium) inTime nmo data.Time geometry data.Positions))
            atMost 0.98 "The time without eta" (atFar (Kirchhoff.time inTime nmo data.Time geometry data.Positions))
            near 0.005 "the corrected time" 1.0 (peak data.Time ((Nmo.correctIn (Some medium) nmo 2.0 data).Samples 17))
        }

        test "stereotomography finds η with the NMO velocity, and leaves an isotropic earth isotropic" {
            for eta in [ 0.12; 0.0 ] do
                let random, speed = Random 4, (fun (z: float) -> 1800.0 + 0.5 * z)
                let picks =
                    Array.init 500 (fun _ ->
                        let depth, x = 200.0 + 1400.0 * random.NextDouble(), 4000.0 * random.NextDouble()
                        let p = (0.1 + 0.6 * random.NextDouble()) / speed depth
                        let offset, time = reflected eta speed depth p
                        let noisy (slope: float) = (slope + 1e-6 * (random.NextDouble() - 0.5)) * 1.0<s / m>
                        {
                            Unchecked.defaultof<SlopePick> with
                                SourceX = (x - 0.5 * offset) * 1.0<m>
                                ReceiverX = (x + 0.5 * offset) * 1.0<m>
                                Time = time * 1.0<s>
                                SourceSlope = noisy -p
                                ReceiverSlope = noisy p
                        })
                let found =
                    Inversion.stereoIn
                        job
                        { Inversion.plain with Propagation = Propagation.Isotropic.SeekingEta() }
                        Inversion.defaults
                        picks
                let z, x = depths 200.0 1200.0 100.0, distances 1000.0 3000.0 500.0
                let model, medium = found.Velocity(z, x).Grid, found.AnisotropyOn(z, x)
                atMost
                    0.01
                    "The velocity's error"
                    (largest [ for at in z.Coordinates() -> model.At(at, 2000.0) / speed at - 1.0 ])
                Expect.equal (isNull medium) (eta = 0.0) "isotropic"
                if eta > 0.0 then
                    atMost
                        0.02
                        "The error of eta"
                        (largest [ for at in z.Coordinates() -> medium.EtaAt(at, 2000.0) - eta ])
        }

        test "impossible parameters, and those of the wrong domain, are refused by name" {
            refuses "epsilon of 20" (fun () -> Anisotropy.Constant(20.0, 0.1))
            refuses "delta of -0.6" (fun () -> Anisotropy.Constant(0.1, -0.6))
            refuses "eta" (fun () -> Anisotropy.Constant(-0.25, 0.6))
            let inTime = Grid.Tabulate(Quantity.Anisotropy, record 5, distances 0.0 1.0 1.0, fun _ _ -> 0.1)
            refuses "anisotropy" (fun () -> Thomsen.Hamiltonian(rock, Anisotropy(inTime, inTime)))
        }
    ]
