using System.Collections.Immutable;
using Seismic.Core.Rays;

namespace Seismic.Api;

/// <summary>
/// Traces rays in a smooth medium. A ray that cannot reach its target says why in <see cref="Ray.Stop"/>; it does not
/// throw.
/// </summary>
public sealed class RayTracer
{
    /// <summary>A tracer for any Hamiltonian.</summary>
    public RayTracer(IHamiltonian hamiltonian, RayOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        (Hamiltonian, Options) = (hamiltonian, options ?? new());
    }

    /// <summary>A tracer for an isotropic medium, with traveltime as the parameter.</summary>
    public RayTracer(IMedium medium, RayOptions? options = null)
        : this(Core.Hamiltonian.Isotropic(medium ?? throw new ArgumentNullException(nameof(medium))), options) { }

    /// <summary>The Hamiltonian.</summary>
    public IHamiltonian Hamiltonian { get; }

    /// <summary>The options.</summary>
    public RayOptions Options { get; }

    /// <summary>
    /// The smooth medium that best fits a grid: a cubic spline with knots at most <paramref name="spacing"/> m apart,
    /// by default four cells. Across a sharp contrast it keeps the traveltime, and does not ring.
    /// </summary>
    public static SplineMedium Smooth(DepthVelocity velocity, double? spacing = null)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return SplineMedium.ForRays(velocity.Grid, spacing ?? (4 * velocity.Grid.Axes.Max(axis => axis.Step)));
    }

    /// <inheritdoc cref="Fans.wavefront"/>
    public static ImmutableArray<ImmutableArray<Vector3D>> Wavefront(IEnumerable<Ray> rays, double time) =>
        Fans.wavefront(time, rays);

    /// <summary>One ray.</summary>
    public Ray Trace(Vector3D position, Vector3D direction) =>
        Tracing.kinematic(Options.Settings, Hamiltonian, Options.Target, position, direction);

    /// <summary>One ray with its propagator in Cartesian coordinates.</summary>
    public CartesianRay TraceCartesian(Vector3D position, Vector3D direction) =>
        Tracing.cartesian(Options.Settings, Hamiltonian, Options.Target, position, direction);

    /// <summary>One ray with its ray-centred propagator, spreading, caustics and curvatures.</summary>
    public DynamicRay TraceDynamic(Vector3D position, Vector3D direction) =>
        Tracing.dynamic(Options.Settings, Hamiltonian, Options.Target, position, direction);

    /// <summary>
    /// How a ray's end responds, to first order, to a change of the Hamiltonian; see
    /// <see cref="Core.Hamiltonian.Change"/>.
    /// </summary>
    public RayResponse Response(Vector3D position, Vector3D direction, IPhaseFunction change) =>
        Tracing.response(
            Options.Settings,
            Hamiltonian,
            change ?? throw new ArgumentNullException(nameof(change)),
            Options.Target,
            position,
            direction
        );

    /// <summary>The earliest ray found between two points. The options' target is not used.</summary>
    public DynamicRay Between(Vector3D source, Vector3D receiver, CancellationToken cancellationToken = default) =>
        TwoPoint.trace(Start(null, cancellationToken), Options.Settings, Hamiltonian, source, receiver);

    /// <summary>Rays from one point, on all threads.</summary>
    public ImmutableArray<Ray> Fan(
        Vector3D source,
        IEnumerable<Vector3D> directions,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Fans.fromPoint(
            Start(progress, cancellationToken),
            Options.Settings,
            Hamiltonian,
            Options.Target,
            source,
            directions
        );

    /// <summary>The rays of a plane wave, from points of one of its fronts.</summary>
    public ImmutableArray<Ray> PlaneWave(
        IEnumerable<Vector3D> starts,
        Vector3D direction,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Fans.fromPlane(
            Start(progress, cancellationToken),
            Options.Settings,
            Hamiltonian,
            Options.Target,
            starts,
            direction
        );

    /// <summary>Image rays, straight down from points of the surface.</summary>
    public ImmutableArray<DynamicRay> ImageRays(
        IEnumerable<Vector3D> starts,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Fans.image(Start(progress, cancellationToken), Options.Settings, Hamiltonian, Options.Target, starts);

    /// <summary>Normal rays, from a reflector at these x up to the surface. The options' target is not used.</summary>
    public ImmutableArray<DynamicRay> NormalRays(
        Horizon reflector,
        IEnumerable<double> xs,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Fans.normal(
            Start(progress, cancellationToken),
            Options.Settings,
            Hamiltonian,
            reflector ?? throw new ArgumentNullException(nameof(reflector)),
            xs
        );

    private Job Start(IProgress<JobProgress>? progress, CancellationToken cancellation) =>
        Options.Begin("Tracing rays", progress, cancellation);
}
