/// Adds a medium and an integrator without touching the library, and measures whether they are right.
module OwnMedium

open Seismic.Core
open Seismic.Core.Rays

/// Maxwell's fish-eye, v = v₀(1 + r²/a²). Every ray from the point x meets the others again at −a² x/r².
type FishEye(centreVelocity: float<m / s>, radius: float<m>) =
    let bend = 2.0 * float (centreVelocity / (radius * radius))

    interface IMedium with
        member _.Domain = Box.Everywhere

        member _.Sample point = {
            Velocity = centreVelocity + 0.5<m / s> * bend * point.Dot point
            Gradient = bend * point
            Hessian = Matrix3.Diagonal bend
        }

/// The explicit midpoint rule.
type Midpoint() =
    interface IIntegrator with
        member _.Order = 2
        member _.WorkArrays = 1

        member _.Step(system, state, step, next, work) =
            let rate = work[0]
            for half in 1..2 do
                system.Rate((if half = 1 then state else next), rate)
                for i in 0 .. state.Length - 1 do
                    next[i] <- state[i] + 0.5 * float half * step * rate[i]
            0.0

[<EntryPoint>]
let main _ =
    let medium = FishEye(2000.0<m / s>, 1000.0<m>)
    let hamiltonian = Hamiltonian.Isotropic medium
    let settings = { RaySettings.Default with Integrator = Midpoint(); Step = 1.0<m> }
    let source, direction = Vector3D(500.0, 0.0, 0.0), Vector3D(0.2, 0.3, 1.0)
    let target = RayTarget.Time 0.5<s oneWay>
    let traced = Tracing.cartesian settings hamiltonian target source direction

    // The time to the focus is the same on every ray: πa/2v₀.
    let focus =
        Tracing.kinematic settings hamiltonian (RayTarget.Time(System.Math.PI * 0.25<s oneWay>)) source direction

    let checks = [
        "derivative error", Invariants.mediumError 0.01<m> medium source, 1e-6
        "order, less 2", abs (Invariants.observedOrder settings hamiltonian target source direction - 2.0), 0.1
        "Hamiltonian drift", Invariants.hamiltonianDrift hamiltonian traced.Ray, 1e-5
        "symplectic defect", Invariants.symplecticDefect traced.Propagator, 1e-5
        "reciprocity", Invariants.reciprocity settings hamiltonian target source direction, 1e-5
        "propagator error", Invariants.propagatorError settings hamiltonian target source direction, 1e-5
        "miss at the focus, m", (focus.End.Position - Vector3D(-2000.0, 0.0, 0.0)).Length, 0.1
    ]

    for name, value, limit in checks do
        printfn "%-22s %.2e %s" name value (if value <= limit then "ok" else "too large")

    if checks |> List.forall (fun (_, value, limit) -> value <= limit) then 0 else 1
