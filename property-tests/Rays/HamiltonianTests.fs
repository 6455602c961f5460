/// Dynamic rays of anisotropic Hamiltonians, and Hamiltonians from formulas.
module Seismic.PropertyTests.HamiltonianTests

open Expecto
open Seismic.Core
open Seismic.Core.Rays
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.RandomMedia

/// A ray in tilted shale, or of a formula that uses every function of a jet. It uses draws 0 to 15.
let private anisotropic (draw: Draw) =
    let medium = analytic draw
    let formula (at: PhaseVariables) =
        let tilt = 0.4 * sin (at.X / 900.0) + 0.2 * cos (at.Y / 700.0) - 0.1 * exp (-at.Z / 2000.0)
        let along = at.Px * cos tilt + at.Pz * sin tilt
        let square = at.Px * at.Px + at.Py * at.Py + at.Pz ** 2.0
        log (at.Velocity * sqrt (square + draw.Real(13, 0.1, 0.5) * along * along * along * along / square))
    let shale = Anisotropy.Constant(draw.Real(13, 0.05, 0.3), draw.Real(14, 0.0, 0.05))
    let hamiltonian =
        if draw.Int(12, 0, 1) = 0 then
            Hamiltonian.OfFormula(medium, formula)
        else
            Thomsen.Hamiltonian(medium, shale, Vector3D(draw.Real(15, -0.7, 0.7), 0.2, 1.0))
    { shotIn medium draw with Hamiltonian = hamiltonian }

[<Tests>]
let tests =
    testList "Any Hamiltonian" [
        property 20 "its derivatives and its Cartesian propagator are those of differences" (fun draw ->
            let ray = anisotropic draw
            atMost
                1e-5
                "The derivatives' error"
                (Invariants.hamiltonianError 0.01<m> ray.Hamiltonian ray.Start ray.Direction)
            atMost 1e-4 "The propagator's error" (along Invariants.propagatorError precise ray))

        property 20 "every column of the ray-centred propagator is a difference of rays" (fun draw ->
            let ray = anisotropic draw
            let traced = along Tracing.dynamic precise ray
            let start, finish, basis = traced.Ray.Start, traced.Ray.End, traced.EndBasis
            // A neighbour in the same wavefront: moved along e, or turned toward it.
            let endOf (move: Vector3D) (turn: Vector3D) =
                (along Tracing.kinematic precise {
                    ray with
                        Start = ray.Start + move
                        Direction = start.Slowness + turn
                })
                    .End
            let sample = ray.Hamiltonian.Evaluate(finish.Position, finish.Slowness)
            let group = (1.0 / finish.Slowness.Dot sample.BySlowness) * sample.BySlowness
            for column in 0..3 do
                let e = if column % 2 = 0 then traced.StartBasis.E1 else traced.StartBasis.E2
                let size = if column < 2 then 0.05 else 1e-5 * start.Slowness.Length
                let shifted (sign: float) =
                    if column < 2 then
                        endOf (sign * size * e) (Vector3D())
                    else
                        endOf (Vector3D()) (sign * size * e)
                let ahead, behind = shifted 1.0, shifted -1.0
                let moved, turned =
                    (0.5 / size) * (ahead.Position - behind.Position),
                    (0.5 / size) * (ahead.Slowness - behind.Slowness)
                let scale = if column < 2 then 1.0 else traced.Propagator.Scale
                near
                    (1e-4 * scale)
                    "the move out of the wavefront"
                    0.0
                    (moved.Dot finish.Slowness / finish.Slowness.Dot finish.Slowness / group.Length)
                for row, across in [ 0, basis.E1; 1, basis.E2 ] do
                    near (1e-4 * scale) $"Q[{row}, {column}]" (moved.Dot across) traced.Propagator[row, column]
                    near
                        (1e-4 * scale / traced.Propagator.Scale)
                        $"P[{row}, {column}]"
                        (turned.Dot across)
                        traced.Propagator[row + 2, column])

        property 6 "a ray between two points is found, and paraxial times are of second order" (fun draw ->
            let ray = anisotropic draw
            let shot = along Tracing.dynamic precise ray
            let between (a: Vector3D) (b: Vector3D) = TwoPoint.trace job precise ray.Hamiltonian a b
            let found = between ray.Start shot.Ray.End.Position
            Expect.equal found.Ray.Stop RayStop.Reached "stop"
            near 1e-6 "the time" (float shot.Ray.End.Time) (float found.Ray.End.Time)
            let first, last = Vector3D(6.0, -4.0, 5.0), Vector3D(-7.0, 5.0, 3.0)
            let exact = (between (ray.Start + first) (shot.Ray.End.Position + last)).Ray.End.Time
            near 5e-7 "the paraxial time" (float exact) (float (shot.ParaxialTime(first, last))))

        testCase "a formula that falls outward, or lacks Py, is refused" (fun () ->
            let medium = Medium.Constant 2000.0<m / s>
            let backward =
                Hamiltonian.OfFormula(
                    medium,
                    fun at -> 1.0 - at.Velocity * sqrt (at.Px * at.Px + at.Py * at.Py + at.Pz * at.Pz)
                )
            let flat =
                Hamiltonian.OfFormula(medium, fun at -> at.Velocity * sqrt (at.Px * at.Px + at.Pz * at.Pz) - 1.0)
            refuses "needs Py" (fun () -> flat.SlownessAlong(Vector3D(), Vector3D(0.0, 0.0, 1.0)))
            refuses "Change its sign" (fun () -> backward.SlownessAlong(Vector3D(), Vector3D(0.0, 0.0, 1.0))))
    ]
