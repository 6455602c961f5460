/// Generated media and rays.
module Seismic.PropertyTests.RandomMedia

open System
open Seismic.Core
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// A plane wave of velocity, of this size and wavenumber.
let ripple size (wavenumber: Vector3D) (point: Vector3D) =
    let phase = wavenumber.Dot point + 0.7
    {
        Velocity = size * sin phase * 1.0<m / s>
        Gradient = size * cos phase * wavenumber
        Hessian = Matrix3.Outer(-size * sin phase * wavenumber, wavenumber)
    }

let sum (a: IMedium) (scale: float) (b: IMedium) =
    Medium.FromSamples(
        a.Domain,
        fun point ->
            let first, second = a.Sample point, b.Sample point
            {
                Velocity = first.Velocity + scale * second.Velocity
                Gradient = first.Gradient + scale * second.Gradient
                Hessian = first.Hessian + scale * second.Hessian
            }
    )

/// A gradient with a ripple, in 2-D or 3-D. It uses draws 0 to 5.
let analytic (draw: Draw) =
    let across = float (draw.Int(0, 0, 1))
    let wavenumber = Vector3D(draw.Real(1, 1e-3, 3e-3), across * 1.7e-3, draw.Real(2, -3e-3, 3e-3))
    let trend =
        Medium.Gradient(
            draw.Real(3, 2000.0, 3000.0) * 1.0<m / s>,
            Vector3D(0.05, across * 0.04, draw.Real(4, 0.0, 0.5))
        )
    sum trend 1.0 (Medium.FromSamples(Box.Everywhere, ripple (draw.Real(5, 50.0, 200.0)) wavenumber))

/// A spline with random coefficients, of either degree, variable and dimension. It uses draws 0 to 3.
let spline (draw: Draw) =
    let degree, power = draw.Int(1, 3, 4), draw.Int(2, 1, 2)
    let knots = depths -4200.0 4200.0 700.0 :: List.replicate (draw.Int(0, 1, 2)) (distances -4000.0 4000.0 800.0)
    let count = knots |> List.fold (fun product axis -> product * (axis.Count - 1 + degree)) 1
    let coefficients = draw.Noise(3, count) |> Array.map (fun u -> pown (2500.0 + 300.0 * u) power)
    SplineMedium(Spline(degree, knots, ReadOnlySpan coefficients), enum (power - 1))

type Shot = {
    Hamiltonian: IHamiltonian
    Parameter: RayParameter
    Target: RayTarget
    Start: Vector3D
    Direction: Vector3D
}

/// A ray of about two kilometres in a medium, by any parameter. It uses draws 6 to 11.
let shotIn (medium: IMedium) (draw: Draw) =
    let parameter = enum (draw.Int(6, 0, 2))
    {
        Hamiltonian = Hamiltonian.Isotropic(medium, parameter)
        Parameter = parameter
        Target = RayTarget.Time(draw.Real(7, 0.4, 0.9) * 1.0<s oneWay>)
        Start = Vector3D(draw.Real(8, -300.0, 300.0), 40.0, draw.Real(9, 0.0, 300.0))
        Direction = Vector3D(draw.Real(10, -1.5, 1.5), draw.Real(11, -0.5, 0.5), 1.0)
    }

/// A ray in an analytic or a spline medium.
let shot (draw: Draw) = shotIn (if draw.Int(12, 0, 1) = 0 then analytic draw else spline draw) draw

let precise = { RaySettings.Default with Integrator = Integrators.Adaptive 1e-12 }

let along trace settings (shot: Shot) = trace settings shot.Hamiltonian shot.Target shot.Start shot.Direction
