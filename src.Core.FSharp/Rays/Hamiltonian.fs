namespace Seismic.Core

/// A function of position x and slowness p, with its first derivatives.
[<Struct>]
type PhaseSample = {
    /// H.
    Value: float
    /// ∂H/∂x.
    ByPosition: Vector3D
    /// ∂H/∂p.
    BySlowness: Vector3D
}

/// The second derivatives of a function of position and slowness.
[<Struct>]
type PhaseHessian = {
    /// ∂²H/∂x∂x.
    XX: Matrix3
    /// ∂²H/∂pᵢ∂xⱼ in row i and column j.
    PX: Matrix3
    /// ∂²H/∂p∂p.
    PP: Matrix3
}

/// A function on phase space, such as a change of a Hamiltonian.
type IPhaseFunction =
    /// The value and the first derivatives.
    abstract Evaluate: position: Vector3D * slowness: Vector3D -> PhaseSample

/// A Hamiltonian, whose rays follow dx/dζ = ∂H/∂p and dp/dζ = −∂H/∂x on H = 0. Its form fixes the parameter ζ. It gives
/// NaN where the medium is impossible, and must be safe to call from any thread.
type IHamiltonian =
    inherit IPhaseFunction

    /// The medium, whose domain bounds the rays.
    abstract Medium: IMedium

    /// The slowness along a unit direction for which H = 0.
    abstract SlownessAlong: position: Vector3D * direction: Vector3D -> Vector3D

    /// The second derivatives.
    abstract Hessian: position: Vector3D * slowness: Vector3D -> PhaseHessian

/// The parameter along an isotropic ray, as the power n in H = ½ vⁿ (p·p − 1/v²).
type RayParameter =
    /// σ = ∫v² dτ, m²/s. H is then separable.
    | Sigma = 0
    /// The length of the ray, m.
    | ArcLength = 1
    /// The traveltime τ, s (Valente, 2013, eq. 3.1).
    | Traveltime = 2

/// H = ½(f p·p − g), with f = vⁿ and g = vⁿ⁻², and its derivatives with respect to v.
[<Struct; NoComparison; NoEquality>]
type internal IsotropicTerms =
    val F: float
    /// df/dv.
    val FV: float
    val H: float
    val HV: float
    val HVV: float

    new(parameter: RayParameter, velocity: float, squaredSlowness: float) =
        let n, inverse = float (int parameter), (if velocity > 0.0 then 1.0 / velocity else nan)
        let f =
            0.0 * inverse
            + (if n = 2.0 then velocity * velocity
               elif n = 1.0 then velocity
               else 1.0)
        let kinetic, potential = 0.5 * f * squaredSlowness, 0.5 * f * inverse * inverse
        {
            F = f
            FV = n * f * inverse
            H = kinetic - potential
            HV = (n * kinetic - (n - 2.0) * potential) * inverse
            HVV = (n * (n - 1.0) * kinetic - (n - 2.0) * (n - 3.0) * potential) * inverse * inverse
        }

/// A Hamiltonian whose derivatives all come from its formula.
[<Sealed>]
type internal FormulaHamiltonian(medium: IMedium, formula: System.Func<PhaseVariables, Jet>) =
    /// Newton's method changes ln |p| by at most this, so that it keeps to the nearest sheet of the slowness surface.
    static let longestStep = 0.2

    static let precision, mostSteps = 1e-13, 60

    let at (position: Vector3D) (slowness: Vector3D) = formula.Invoke(PhaseVariables(medium, position, slowness))

    interface IHamiltonian with
        member _.Medium = medium

        member _.Evaluate(position, slowness) =
            let h = at position slowness
            { Value = h.Value; ByPosition = h.ByX; BySlowness = h.ByP }

        member _.Hessian(position, slowness) =
            let h = at position slowness
            { XX = h.XX; PX = h.PX; PP = h.PP }

        member _.SlownessAlong(position, direction) =
            let mutable slowness = (1.0 / float (medium.Sample position).Velocity) * direction
            let mutable miss, rate, steps = infinity, 1.0, 0
            while abs miss > precision && steps < mostSteps do
                let h = at position slowness
                Require.that
                    (h.ByP.Y <> 0.0 || h.PP.Y.Y <> 0.0)
                    "A Hamiltonian needs Py even on a line, because waves spread across it. Use Px² + Py² for Px²."
                rate <- slowness.Dot h.ByP
                miss <- h.Value / rate
                slowness <- exp (-System.Math.Clamp(miss, -longestStep, longestStep)) * slowness
                steps <- steps + 1
            let isFound = abs miss <= precision
            if isFound && rate < 0.0 then
                Require.fail
                    "A Hamiltonian must grow with the slowness, or time runs backward along its rays. Change its sign."
            if isFound then slowness else nan * direction

/// The Hamiltonians of isotropic media, and those of a formula.
[<AbstractClass; Sealed>]
type Hamiltonian =
    /// H = ½ vⁿ (p·p − 1/v²), for a choice of parameter.
    static member Isotropic(medium: IMedium, parameter: RayParameter) : IHamiltonian =
        Require.that (System.Enum.IsDefined parameter) $"{parameter} is not a ray parameter."
        {
            new IHamiltonian with
                member _.Medium = medium
                member _.SlownessAlong(position, direction) =
                    (1.0 / float (medium.Sample position).Velocity) * direction

                member _.Evaluate(position, slowness) =
                    let sample = medium.Sample position
                    let terms = IsotropicTerms(parameter, float sample.Velocity, slowness.Dot slowness)
                    {
                        Value = terms.H
                        ByPosition = terms.HV * sample.Gradient
                        BySlowness = terms.F * slowness
                    }

                member _.Hessian(position, slowness) =
                    let sample = medium.Sample position
                    let terms = IsotropicTerms(parameter, float sample.Velocity, slowness.Dot slowness)
                    {
                        XX = terms.HV * sample.Hessian + Matrix3.Outer(terms.HVV * sample.Gradient, sample.Gradient)
                        PX = Matrix3.Outer(terms.FV * slowness, sample.Gradient)
                        PP = Matrix3.Diagonal terms.F
                    }
        }

    /// H = ½(v² p·p − 1), whose parameter is traveltime.
    static member Isotropic(medium: IMedium) : IHamiltonian = Hamiltonian.Isotropic(medium, RayParameter.Traveltime)

    /// The Hamiltonian H = `formula`, with its derivatives by automatic differentiation. H must be 0 on the wave's slowness surface,
    /// and grow outward through it. A ray's slowness is sought from that of the medium, so give a medium whose velocity is near
    /// the wave's. Where none is found, the ray does not start.
    static member OfFormula(medium: IMedium, formula: System.Func<PhaseVariables, Jet>) : IHamiltonian =
        System.ArgumentNullException.ThrowIfNull medium
        System.ArgumentNullException.ThrowIfNull formula
        FormulaHamiltonian(medium, formula)

    /// The first-order change δH = (∂H/∂v) δv of an isotropic Hamiltonian when `change` is added to its medium's
    /// velocity.
    static member Change(medium: IMedium, parameter: RayParameter, change: IMedium) : IPhaseFunction = {
        new IPhaseFunction with
            member _.Evaluate(position, slowness) =
                let sample, added = medium.Sample position, change.Sample position
                let terms, delta =
                    IsotropicTerms(parameter, float sample.Velocity, slowness.Dot slowness), float added.Velocity
                {
                    Value = terms.HV * delta
                    ByPosition = terms.HVV * delta * sample.Gradient + terms.HV * added.Gradient
                    BySlowness = terms.FV * delta * slowness
                }
    }
