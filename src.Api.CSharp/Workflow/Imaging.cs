namespace Seismic.Api;

/// <summary>The ways in which the main job can build its velocity model.</summary>
public enum VelocityMethod
{
    /// <summary>Dix inversion of picked RMS velocities, converted to depth.</summary>
    Dix,

    /// <summary>Stereotomography, starting from the Dix model.</summary>
    Stereo,

    /// <summary>NIP-wave tomography of the CRS attributes, starting from the Dix model.</summary>
    Nip,
}

/// <summary>The ways in which the main job can make its final image.</summary>
public enum DepthMigration
{
    /// <summary>Kirchhoff migration with first arrivals.</summary>
    Kirchhoff,

    /// <summary>One-way wave-equation migration, which is slower and uses every arrival.</summary>
    Wave,
}

/// <summary>Options of <see cref="Imaging.Run"/>. Whatever is null is chosen from the data.</summary>
public sealed record ImagingOptions : JobOptions
{
    /// <summary>
    /// How the velocity model is built. By default, stereotomography if that flattens the gathers better than Dix.
    /// </summary>
    public VelocityMethod? Method { get; init; }

    /// <summary>
    /// How the final image is made. The gathers, by which the models are judged, are always Kirchhoff's.
    /// </summary>
    public DepthMigration Migration { get; init; }

    /// <summary>
    /// A folder in which finished stages are kept, so that a job with the same traces and options resumes after them.
    /// </summary>
    public string? StageFolder { get; init; }

    /// <summary>The velocity just below the surface, m/s.</summary>
    public double? SurfaceVelocity { get; init; }

    /// <summary>The x of the model and the image.</summary>
    public Axis? X { get; init; }

    /// <summary>The depths of the model and the image.</summary>
    public Axis? Z { get; init; }

    /// <summary>Overrides for the preparation of the traces.</summary>
    public PreparationOptions? Preparation { get; init; }
}

/// <summary>The main job: from shots to a velocity model and a depth image.</summary>
public static class Imaging
{
    /// <summary>
    /// Prepares the traces, picks velocities, builds a depth model and migrates, choosing every setting from the data.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The data are stacked or show no reflections, or an option is impossible.
    /// </exception>
    public static ImagingResult Run(
        Survey survey,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        Validate(survey, options);
        return MainJob.Run(survey, options, progress, cancellationToken);
    }

    /// <summary>
    /// Deletes the stages kept in an <see cref="ImagingOptions.StageFolder"/>, and the folder if nothing else is in it.
    /// </summary>
    public static void DeleteStages(string folder) => StageStore.Clear(folder);

    /// <summary>Finds at once the faults that would otherwise show only in the last stage.</summary>
    private static void Validate(Survey survey, ImagingOptions options)
    {
        survey.Geometry.RequirePrestack("Building a velocity model");
        options.X?.Expect(Quantity.Distance, "horizontal axis of the image");
        options.Z?.Expect(Quantity.Depth, "vertical axis of the image");
        if (options.SurfaceVelocity is { } surface)
        {
            VelocityLimits.check(surface);
        }

        Migration.RequireRoom(survey, options.Z ?? survey.Time, options.X ?? survey.Geometry.Bins, gathers: true);
    }
}
