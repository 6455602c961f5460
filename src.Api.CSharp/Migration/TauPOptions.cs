namespace Seismic.Api;

/// <summary>Options of <see cref="TauP"/>. Whatever is null is chosen from the data.</summary>
public sealed record TauPOptions : JobOptions
{
    /// <summary>
    /// The slownesses of the panels, s/m. By default all that the receivers sample and the first layer carries, closely
    /// enough not to be aliased.
    /// </summary>
    public Axis? Slownesses { get; init; }

    /// <summary>
    /// The x of the image, by default the CMP bins; or of the velocity analysis, by default every twentieth panel.
    /// </summary>
    public Axis? X { get; init; }

    /// <summary>The image's times, by default the data's; or its depths, along vertical rays.</summary>
    public Axis? Vertical { get; init; }

    /// <summary>
    /// The largest distance between a source and an image column, m. By default only the offsets and the angle limit
    /// it.
    /// </summary>
    public double? Aperture { get; init; }

    /// <summary>The largest angle of a ray from the normal to the top of its layer, degrees. By default 70.</summary>
    public double? MaxAngle { get; init; }

    /// <summary>The frequencies to migrate or redatum. By default those that hold the data's power.</summary>
    public Band? Band { get; init; }

    /// <summary>Whether migration keeps common-p gathers, on (time or depth, p, x).</summary>
    public bool Gathers { get; init; }

    /// <summary>The most steps that the least-squares inverse takes for a shot.</summary>
    public int Iterations { get; init; } = 20;
}
