using Seismic.Core.Numerics;
using Seismic.Core.Rays;

namespace Seismic.Api;

/// <summary>
/// Measures how well a medium, a Hamiltonian, an integrator or an operator keeps its laws. Each result is a pure number
/// that is 0 when the law holds exactly, and infinite when the ray does not reach the tracer's target.
/// </summary>
public static class Verification
{
    /// <inheritdoc cref="Invariants.hamiltonianDrift"/>
    public static double HamiltonianDrift(IHamiltonian hamiltonian, Ray ray) =>
        Invariants.hamiltonianDrift(hamiltonian, ray);

    /// <inheritdoc cref="Invariants.symplecticDefect"/>
    public static double SymplecticDefect(Propagator propagator) => Invariants.symplecticDefect(propagator);

    /// <inheritdoc cref="Invariants.basisDefect"/>
    public static double BasisDefect(DynamicRay ray) => Invariants.basisDefect(ray);

    /// <inheritdoc cref="Invariants.reciprocity"/>
    public static double Reciprocity(RayTracer tracer, Vector3D position, Vector3D direction) =>
        Along(Invariants.reciprocity, tracer, position, direction);

    /// <inheritdoc cref="Invariants.propagatorError"/>
    public static double PropagatorError(RayTracer tracer, Vector3D position, Vector3D direction) =>
        Along(Invariants.propagatorError, tracer, position, direction);

    /// <inheritdoc cref="Invariants.observedOrder"/>
    public static double ObservedOrder(RayTracer tracer, Vector3D position, Vector3D direction) =>
        Along(Invariants.observedOrder, tracer, position, direction);

    /// <inheritdoc cref="Invariants.mediumError"/>
    public static double DerivativeError(IMedium medium, Vector3D point, double step = 0.01) =>
        Invariants.mediumError(step, medium, point);

    /// <inheritdoc cref="Invariants.hamiltonianError"/>
    public static double DerivativeError(
        IHamiltonian hamiltonian,
        Vector3D position,
        Vector3D direction,
        double step = 0.01
    ) => Invariants.hamiltonianError(step, hamiltonian, position, direction);

    /// <inheritdoc cref="LinearOperator.dotTest"/>
    public static double DotTest(ILinearOperator linear, int seed = 1) => LinearOperator.dotTest(seed, linear);

    private static double Along(
        Func<RaySettings, IHamiltonian, RayTarget, Vector3D, Vector3D, double> measure,
        RayTracer tracer,
        Vector3D position,
        Vector3D direction
    )
    {
        ArgumentNullException.ThrowIfNull(tracer);
        return measure(tracer.Options.Settings, tracer.Hamiltonian, tracer.Options.Target, position, direction);
    }
}
