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

    /// <summary>The wave equation where the model's lateral contrasts are strong, and otherwise Kirchhoff.</summary>
    Automatic,
}

/// <summary>Options of <see cref="Imaging.Run"/>. Whatever is null is chosen from the data.</summary>
public sealed record ImagingOptions : JobOptions
{
    /// <summary>
    /// How the velocity model is built. By default, stereotomography unless Dix's gathers are clearly flatter.
    /// </summary>
    public VelocityMethod? Method { get; init; }

    /// <summary>
    /// How the final image is made. The gathers, by which the models are judged, are always Kirchhoff's.
    /// </summary>
    public DepthMigration Migration { get; init; } = DepthMigration.Automatic;

    /// <summary>Whether waveform inversion follows the tomography. It takes several times as long as all the rest.</summary>
    public bool RefineWaveform { get; init; }

    /// <summary>
    /// A folder in which finished stages are kept. A later job reuses each whose traces and inputs are the same.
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

    /// <summary>An RMS velocity to start from, in place of the one that is picked.</summary>
    public RmsVelocity? StartRms { get; init; }

    /// <summary>A depth model to start from, in place of the Dix model.</summary>
    public DepthVelocity? StartModel { get; init; }

    /// <summary>The η of all the rock; 0 for none. By default stereotomography finds one if the picks call for it.</summary>
    public double? Eta { get; init; }

    /// <summary>Thomsen's δ where no well says otherwise. By default 0, and the depths count as not calibrated.</summary>
    public double? Delta { get; init; }

    /// <summary>The wells to which depths are tied.</summary>
    public IReadOnlyList<Well> Wells { get; init; } = [];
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

        Require.that(
            options.StartRms is null || options.StartModel is null,
            "Start from picks or from a model, not both."
        );
        Require.that(
            options.Eta is null or 0 || options.Method is null or VelocityMethod.Stereo,
            "Only stereotomography takes an eta."
        );
        Core.Tomography.Propagation.Isotropic.WithEta(options.Eta ?? 0);
        Require.within("delta", -0.2, 0.5, options.Delta ?? 0);
        foreach (var well in options.Wells)
        {
            Core.Wells.requireNear(survey.Geometry.Bins, well);
        }

        Migration.RequireRoom(survey, options.Z ?? survey.Time, options.X ?? survey.Geometry.Bins, gathers: true);
    }
}
