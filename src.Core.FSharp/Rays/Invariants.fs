namespace Seismic.Core.Rays

open System
open MathNet.Numerics.LinearAlgebra
open Seismic.Core

/// Measures of how well a medium, a Hamiltonian or an integrator keeps the laws of ray theory. Each is a pure number
/// that is 0 when the law holds exactly, and infinite when the ray does not reach its target.
[<RequireQualifiedAccess>]
module Invariants =
    let private worst (values: seq<float>) =
        values |> Seq.fold (fun most value -> if Double.IsNaN value then infinity else max most value) 0.0
    let private relative (error: float) (size: float) = if error = 0.0 then 0.0 else error / size

    let private distance (expected: Propagator) (found: Propagator) =
        let reference = expected.Balanced expected.Scale
        (found.Balanced expected.Scale - reference).FrobeniusNorm() / reference.FrobeniusNorm()

    /// The largest change of H along a ray, relative to p·∂H/∂p. A ray that was stopped on its way is judged as far
    /// as it went, and one that never started gives infinity.
    let hamiltonianDrift (hamiltonian: IHamiltonian) (ray: Ray) : float =
        let start = hamiltonian.Evaluate(ray.Start.Position, ray.Start.Slowness).Value
        worst [
            if ray.Stop <> RayStop.Reached && ray.Steps = 0 then infinity
            for point in ray.Points do
                let sample = hamiltonian.Evaluate(point.Position, point.Slowness)
                abs ((sample.Value - start) / point.Slowness.Dot sample.BySlowness)
        ]

    /// The largest entry of ΠᵀJΠ − J, with Π scaled so that Q₂ is of size 1, relative to the square of its largest
    /// entry.
    let symplecticDefect (propagator: Propagator) : float =
        let n, matrix = propagator.Size, propagator.Balanced propagator.Scale
        let j =
            CreateMatrix.Dense(
                n,
                n,
                fun row column ->
                    if column = row + n / 2 then 1.0
                    elif row = column + n / 2 then -1.0
                    else 0.0
            )
        let largest (m: Matrix<float>) = worst (m.Enumerate() |> Seq.map abs)
        largest (matrix.TransposeThisAndMultiply(j * matrix) - j) / largest matrix ** 2.0

    /// How far the transported basis is from orthonormal.
    let basisDefect (ray: DynamicRay) : float =
        let vectors = [ ray.EndBasis.E1; ray.EndBasis.E2; ray.EndBasis.Tangent ]
        worst [
            for i in 0..2 do
                for k in 0..i -> abs (vectors[i].Dot vectors[k] - (if i = k then 1.0 else 0.0))
        ]

    /// Traces a ray and then back from its end. The way back must end at the start, with the opposite slowness and the
    /// same time, and its propagator must be the inverse with the slownesses' signs changed.
    let reciprocity
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : float =
        let out = Tracing.cartesian settings hamiltonian target position direction
        let start, far = out.Ray.Start, out.Ray.End
        if out.Ray.Stop <> RayStop.Reached then
            infinity
        else
            let back =
                Tracing.cartesianFrom settings hamiltonian (RayTarget.Parameter far.Parameter) {
                    far with
                        Slowness = -far.Slowness
                }
            let inverse, home = out.Propagator.Inverse(), back.Ray.End
            worst [
                (home.Position - start.Position).Length * start.Slowness.Length / float far.Time
                (home.Slowness + start.Slowness).Length / start.Slowness.Length
                abs (home.Time / far.Time - 1.0)
                distance
                    (Propagator(
                        6,
                        fun row column -> (if row / 3 = column / 3 then 1.0 else -1.0) * inverse[row, column]
                    ))
                    back.Propagator
            ]

    /// How far the Cartesian propagator is from central differences of twelve neighbouring rays. This is the check that
    /// catches wrong second derivatives, which leave a propagator symplectic.
    let propagatorError
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : float =
        let central = Tracing.cartesian settings hamiltonian target position direction
        let start, far = central.Ray.Start, central.Ray.End
        if central.Ray.Stop <> RayStop.Reached then
            infinity
        else
            let column (k: int) =
                let size = 1e-6 * (if k < 3 then float far.Time / start.Slowness.Length else start.Slowness.Length)
                let neighbour (sign: float) =
                    let shift = sign * size * Vector3D.Axes[k % 3]
                    let moved =
                        if k < 3 then
                            { start with Position = start.Position + shift }
                        else
                            { start with Slowness = start.Slowness + shift }
                    (Tracing.resume settings hamiltonian (RayTarget.Parameter far.Parameter) moved).End
                let after, before = neighbour 1.0, neighbour -1.0
                [|
                    for change in [ after.Position - before.Position; after.Slowness - before.Slowness ] do
                        for axis in Vector3D.Axes -> axis.Dot change / (2.0 * size)
                |]
            let columns = Array.init 6 column
            distance (Propagator(6, fun row k -> columns[k][row])) central.Propagator

    /// The order of convergence that the ray's end shows, from the settings' step, its half and its quarter. Give an
    /// adaptive integrator a huge tolerance, so that it keeps to those steps. It is NaN if a ray does not reach its
    /// target.
    let observedOrder
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : float =
        let rays = [|
            for share in [ 1.0; 0.5; 0.25 ] ->
                Tracing.kinematic { settings with Step = share * settings.Step } hamiltonian target position direction
        |]
        let gap (a: RayPoint) (b: RayPoint) =
            (a.Position - b.Position).Length * a.Slowness.Length / float a.Time
            + (a.Slowness - b.Slowness).Length / a.Slowness.Length
        if rays |> Array.forall (fun ray -> ray.Stop = RayStop.Reached) then
            Math.Log2(gap rays[0].End rays[1].End / gap rays[1].End rays[2].End)
        else
            nan

    /// Central differences of a vector function along x, y and z, as the rows of a matrix.
    let private differences (step: float) (f: Vector3D -> Vector3D) : Matrix3 =
        let rows = Vector3D.Axes |> List.map (fun axis -> (0.5 / step) * (f (step * axis) - f (-step * axis)))
        Matrix3(rows[0], rows[1], rows[2])

    /// How far given first and second derivatives are from differences over `step`. A derivative that is nearly zero is
    /// judged against what a change of the one below it over a million steps would be.
    let private mismatch (step: float) (below: float) (given: Matrix3) (found: Matrix3) =
        relative (given - found).Norm (max given.Norm found.Norm + below / (1e6 * step))

    let private scalar (value: float) = Vector3D(value, 0.0, 0.0)
    let private asColumn (gradient: Vector3D) = Matrix3.Outer(gradient, scalar 1.0)

    /// How far a medium's gradient and Hessian at a point are from central differences over `step`.
    let mediumError (step: float<m>) (medium: IMedium) (point: Vector3D) : float =
        Require.positive "difference step" step
        let h, here = float step, medium.Sample point
        worst [
            mismatch
                h
                (abs (float here.Velocity))
                (asColumn here.Gradient)
                (differences h (fun shift -> scalar (float (medium.Sample(point + shift)).Velocity)))
            mismatch
                h
                here.Gradient.Length
                here.Hessian
                (differences h (fun shift -> (medium.Sample(point + shift)).Gradient))
        ]

    /// How far a Hamiltonian's derivatives are from central differences, for a ray at a position along a direction.
    let hamiltonianError
        (step: float<m>)
        (hamiltonian: IHamiltonian)
        (position: Vector3D)
        (direction: Vector3D)
        : float =
        Require.positive "difference step" step
        let slowness = hamiltonian.SlownessAlong(position, direction.Unit)
        let h, k = float step, 1e-5 * slowness.Length
        let here, second = hamiltonian.Evaluate(position, slowness), hamiltonian.Hessian(position, slowness)
        let size = abs (slowness.Dot here.BySlowness)
        let byX (part: PhaseSample -> Vector3D) =
            differences h (fun shift -> part (hamiltonian.Evaluate(position + shift, slowness)))
        let byP (part: PhaseSample -> Vector3D) =
            differences k (fun shift -> part (hamiltonian.Evaluate(position, slowness + shift)))
        worst [
            abs here.Value / size
            mismatch h size (asColumn here.ByPosition) (byX (fun sample -> scalar sample.Value))
            mismatch k size (asColumn here.BySlowness) (byP (fun sample -> scalar sample.Value))
            mismatch h here.ByPosition.Length second.XX (byX _.ByPosition)
            mismatch h here.BySlowness.Length second.PX.Transposed (byX _.BySlowness)
            mismatch k here.BySlowness.Length second.PP (byP _.BySlowness)
        ]
