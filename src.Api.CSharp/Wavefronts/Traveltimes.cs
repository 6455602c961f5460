using Seismic.Core.Wavefronts;

namespace Seismic.Api;

/// <summary>First-arrival traveltimes.</summary>
public static class Traveltimes
{
    /// <summary>One-way times, s, on the velocity's grid, from a source anywhere within it.</summary>
    public static Grid FirstArrivals(
        DepthVelocity velocity,
        double sourceX,
        double sourceZ,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => FirstArrivals(velocity, null, sourceX, sourceZ, progress, cancellationToken);

    /// <summary>The same in a medium with a vertical axis of symmetry, of which the velocity is the vertical one.</summary>
    public static Grid FirstArrivals(
        DepthVelocity velocity,
        Anisotropy? anisotropy,
        double sourceX,
        double sourceZ,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return Eikonal.traveltimesIn(
            new JobOptions().Begin("Traveltimes", progress, cancellationToken),
            velocity,
            anisotropy.ToOption(),
            sourceX,
            sourceZ
        );
    }
}
