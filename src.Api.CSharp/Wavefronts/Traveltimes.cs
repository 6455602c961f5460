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
    )
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return Eikonal.traveltimes(
            new JobOptions().Begin("Traveltimes", progress, cancellationToken),
            velocity,
            sourceX,
            sourceZ
        );
    }
}
