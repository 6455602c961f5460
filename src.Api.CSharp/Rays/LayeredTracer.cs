using System.Collections.Immutable;
using Seismic.Core.Rays;

namespace Seismic.Api;

/// <summary>Traces primaries and symmetric multiples in a layered earth, between points of the surface.</summary>
/// <param name="earth">The earth.</param>
public sealed class LayeredTracer(LayeredEarth earth)
{
    private readonly LayeredEarth _earth = earth ?? throw new ArgumentNullException(nameof(earth));

    /// <summary>The ray that leaves a source at an angle from straight down, in degrees.</summary>
    public LayeredRay Shoot(Reflection reflection, double sourceX, double angle) =>
        Layered.shoot(_earth, reflection, sourceX, angle);

    /// <summary>Every ray between a source and a receiver: none in a shadow, three or more in a triplication.</summary>
    public ImmutableArray<LayeredRay> Between(Reflection reflection, double sourceX, double receiverX) =>
        Layered.arrivals(_earth, reflection, sourceX, [receiverX])[0];

    /// <summary>For each x, every zero-offset ray that emerges there, with β₀, K_NIP and K_N.</summary>
    public ImmutableArray<ImmutableArray<NormalRay>> NormalRays(Reflection reflection, IEnumerable<double> xs) =>
        Layered.emerging(_earth, reflection, xs);
}
