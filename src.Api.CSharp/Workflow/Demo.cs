using Seismic.Core.Modelling;

namespace Seismic.Api;

/// <summary>
/// A small synthetic line with a known answer: six folded reflectors under 101 split-spread shots, with noise.
/// </summary>
public static class Demo
{
    /// <summary>The true velocity.</summary>
    public static DepthVelocity Velocity => DemoEarth.velocity;

    /// <summary>Models the shots, by the adjoint of Kirchhoff depth migration.</summary>
    public static Survey Model(
        JobOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Survey.From(DemoEarth.survey((options ?? new()).Begin("Modelling", progress, cancellationToken)));

    /// <summary>
    /// The RMS distance, m, of the reflectors in a depth image from their true depths, where the fold is full.
    /// </summary>
    public static double DepthError(Grid image)
    {
        ArgumentNullException.ThrowIfNull(image);
        image.Vertical.Expect(Quantity.Depth, "image");
        return DemoEarth.depthError(image);
    }

    /// <summary>
    /// The RMS relative error of a velocity model, down to the last reflector, where the fold is full.
    /// </summary>
    public static double VelocityError(DepthVelocity velocity)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return DemoEarth.velocityError(velocity);
    }
}
