using Seismic.Core.Modelling;

namespace Seismic.Api;

/// <summary>
/// A small marine line with a known answer: faulted, thinly bedded rock under 101 shots, with multiples, ghosts and
/// noise.
/// </summary>
public static class Demo
{
    /// <summary>The true velocity.</summary>
    public static DepthVelocity Velocity => DemoEarth.velocity;

    /// <summary>Models the raw shots, by the acoustic wave equation.</summary>
    public static Survey Model(
        JobOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Survey.From(DemoEarth.survey((options ?? new()).Begin("Modelling", progress, cancellationToken)));

    /// <summary>
    /// The RMS distance, m, of the five strong reflectors in a depth image from their true depths, where the fold is
    /// full.
    /// </summary>
    public static double DepthError(Grid image)
    {
        ArgumentNullException.ThrowIfNull(image);
        image.Vertical.Expect(Quantity.Depth, "image");
        return DemoScore.depthError(image);
    }

    /// <summary>
    /// The RMS relative error of a velocity model, from the sea floor to the last strong reflector, where the fold is
    /// full. The model and the truth are both averaged over 100 m of depth.
    /// </summary>
    public static double VelocityError(DepthVelocity velocity)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return DemoScore.velocityError(velocity);
    }

    /// <summary>The share of the strong reflectors that lies within two of a result's standard deviations.</summary>
    internal static double Covered(ImagingResult result) => DemoScore.covered(result.Image, result.Quality.Uncertainty);
}
