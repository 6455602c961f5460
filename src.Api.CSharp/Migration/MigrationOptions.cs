namespace Seismic.Api;

/// <summary>Options of Kirchhoff migration and modelling. Whatever is null is chosen from the data.</summary>
public sealed record MigrationOptions : JobOptions
{
    /// <summary>The image's x. By default the CMP bins.</summary>
    public Axis? X { get; init; }

    /// <summary>The y of a 3-D image. By default the bins. A 2-D line has none.</summary>
    public Axis? Y { get; init; }

    /// <summary>
    /// The image's times or depths. By default the data's times, or depths down to the end of the record or the model.
    /// </summary>
    public Axis? Vertical { get; init; }

    /// <summary>
    /// The largest distance between a midpoint and an image column, m. By default the image's greatest depth.
    /// </summary>
    public double? Aperture { get; init; }

    /// <summary>The largest angle of a ray from the vertical at the image point, degrees. By default 70.</summary>
    public double? MaxAngle { get; init; }

    /// <summary>A band-pass to apply on the way.</summary>
    public Band? Band { get; init; }

    /// <summary>Whether to keep common-image gathers.</summary>
    public bool Gathers { get; init; }

    /// <summary>
    /// The angles of reflection, in degrees, for gathers by angle in place of offset. Only depth migration takes them.
    /// </summary>
    public Axis? Angles { get; init; }

    /// <summary>
    /// The anisotropy of a line, about a vertical axis. In depth the velocity is then the vertical one, and in time the
    /// NMO velocity.
    /// </summary>
    public Anisotropy? Anisotropy { get; init; }

    /// <summary>The x of the whole image, if <see cref="X"/> is a piece of it.</summary>
    internal Axis? Whole { get; init; }
}
