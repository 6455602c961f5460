using Seismic.Core.Conversion;
using Seismic.Core.Migration;

namespace Seismic.Api;

/// <summary>Kirchhoff migration of prestack or stacked data, and the modelling that is its adjoint.</summary>
public static partial class Migration
{
    /// <summary>About this share of a depth migration goes to its traveltimes.</summary>
    private const double TablesShare = 0.1;

    /// <summary>Migrates in time.</summary>
    public static MigrationResult Time(
        Survey survey,
        RmsVelocity velocity,
        MigrationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        var settings = Override(
            Kirchhoff.timeSettings(options.Vertical ?? survey.Time, velocity, survey.Geometry, survey.Traces),
            survey,
            options
        );
        var kirchhoff = Kirchhoff.timeIn(
            options.Anisotropy.ToOption(),
            settings,
            velocity,
            survey.Time,
            survey.Geometry,
            survey.Positions
        );
        VelocityCoverage.Check(options, velocity.Grid, settings.Vertical, options.Whole ?? settings.X);
        return Migrate(kirchhoff, settings, survey, options, options.Begin("Migrating", progress, cancellationToken));
    }

    /// <summary>Migrates in depth, with first-arrival traveltimes.</summary>
    public static MigrationResult Depth(
        Survey survey,
        DepthVelocity velocity,
        MigrationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        var (z, angles) = (options.Vertical ?? DepthsFor(survey, velocity), options.Angles);
        options = options with { Angles = null, Gathers = options.Gathers && angles is null };
        if (angles is not null)
        {
            MemoryBudget.Require(
                "A set of gathers",
                2,
                "Use a coarser or shorter --x, --z or --angles.",
                z,
                angles,
                options.X ?? survey.Geometry.Bins
            );
        }

        var settings = Override(Kirchhoff.depthSettings(z, survey.Geometry, survey.Traces), survey, options);
        var overall = new OverallProgress(progress);
        var kirchhoff = Kirchhoff.depthIn(
            options.Begin("Traveltimes", overall.Phase(TablesShare, 1), cancellationToken),
            options.Anisotropy.ToOption(),
            settings,
            velocity,
            survey.Time,
            survey.Geometry,
            survey.Positions
        );
        VelocityCoverage.Check(options, velocity.Grid, settings.Vertical, options.Whole ?? settings.X);
        var job = options.Begin("Migrating", overall.Phase(1, 1), cancellationToken);
        if (angles is null)
        {
            return overall.Finish(Migrate(kirchhoff, settings, survey, options, job));
        }

        var gathers = kirchhoff.AngleGathers(job.Part(0, 0.8), survey.Traces, angles);
        var image = kirchhoff.Migrate(job.Part(0.8, 1), survey.Traces, null).Image;
        return overall.Finish(new MigrationResult(BelowGround(survey, new(image, gathers)), settings));
    }

    /// <summary>
    /// The adjoint of <see cref="Depth"/>: the traces that a reflectivity on (depth, x) scatters. No wavelet is
    /// applied.
    /// </summary>
    /// <param name="reflectivity">The image; its axes take the place of those in <paramref name="options"/>.</param>
    /// <param name="velocity">The velocity.</param>
    /// <param name="like">The survey whose time axis and positions the traces get.</param>
    /// <param name="options">The aperture, the angle and the band.</param>
    /// <param name="progress">Hears how far the call has come.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static Gather Model(
        Grid reflectivity,
        DepthVelocity velocity,
        Survey like,
        MigrationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(reflectivity);
        ArgumentNullException.ThrowIfNull(velocity);
        ArgumentNullException.ThrowIfNull(like);
        options = (options ?? new()) with { X = reflectivity.X };
        var settings = Override(
            Kirchhoff.depthSettings(reflectivity.Vertical, like.Geometry, like.Traces),
            like,
            options
        );
        var overall = new OverallProgress(progress);
        var kirchhoff = Kirchhoff.depthIn(
            options.Begin("Traveltimes", overall.Phase(TablesShare, 1), cancellationToken),
            options.Anisotropy.ToOption(),
            settings,
            velocity,
            like.Time,
            like.Geometry,
            like.Positions
        );
        return kirchhoff.Model(options.Begin("Modelling", overall.Phase(1, 1), cancellationToken), reflectivity);
    }

    /// <summary>
    /// Writes the image, and the gathers if they have a path, of one of the migrations above. What is too large for
    /// memory is migrated one range of x at a time, and then needs RSF files.
    /// </summary>
    /// <param name="migrate">The migration, as a function of its options.</param>
    /// <param name="options">The options of the whole.</param>
    /// <param name="image">The path of the image.</param>
    /// <param name="gathers">The path of the gathers.</param>
    /// <param name="frame">The survey's place on the map.</param>
    public static void Save(
        Func<MigrationOptions, MigrationResult> migrate,
        MigrationOptions options,
        string image,
        string? gathers = null,
        VolumeFrame? frame = null
    )
    {
        ArgumentNullException.ThrowIfNull(migrate);
        ArgumentNullException.ThrowIfNull(options);
        using var output = new OutputFiles { OnWarning = options.Warn };
        options = options with { Gathers = gathers is not null, Angles = gathers is null ? null : options.Angles };
        if (MigrationPieces.UnlessWhole(output, (image, gathers), frame, options, migrate) is { } whole)
        {
            frame = frame is null ? null : whole.Frame ?? frame;
            output.WritePlaced(image, whole.Image, frame);
            if (gathers is not null)
            {
                output.WritePlaced(gathers, whole.Gathers!, frame);
            }
        }

        output.Commit();
    }

    /// <summary>Depths down to the end of the record or of the model, close enough for the highest frequencies.</summary>
    internal static Axis DepthsFor(Survey survey, DepthVelocity velocity) => DepthsFor(survey.Acquisition, velocity);

    private static Axis DepthsFor(Core.Workflow.Acquisition survey, DepthVelocity velocity) =>
        DepthRange.forImage(
            Math.Min(
                DepthRange.reached(velocity, survey.Traces.Time.Last),
                velocity.Grid.Vertical is { Count: > 1 } model ? model.Last : double.MaxValue
            ),
            velocity.Grid,
            survey.Scales.TopFrequency
        );

    /// <summary>A depth image that is blank in the rock which elevation statics put above the ground.</summary>
    internal static MigratedImage BelowGround(Survey survey, MigratedImage migrated)
    {
        var earth = survey.Acquisition.Earth;
        foreach (var grid in new[] { migrated.Image, migrated.Gathers?.Value }.OfType<Grid>())
        {
            EarthModule.clearAboveGround(earth, grid);
        }

        return migrated;
    }

    /// <summary>Refuses an image that cannot fit in memory.</summary>
    internal static void RequireRoom(Survey survey, Axis vertical, Axis x, bool gathers)
    {
        Axis[] axes = gathers ? [vertical, Kirchhoff.gatherOffsets(survey.Geometry), x] : [vertical, x];
        MemoryBudget.Require(
            gathers ? "A set of gathers" : "An image",
            2,
            "Use a coarser or shorter --x, --z or --t.",
            axes
        );
    }

    private static KirchhoffSettings Override(KirchhoffSettings usual, Survey survey, MigrationOptions options)
    {
        Require.that(options.Y is null, "A y range needs a 3-D survey, and this is a 2-D line.");
        RequireRoom(survey, usual.Vertical, options.X ?? usual.X, options.Gathers);
        return Limited(usual, options);
    }

    private static KirchhoffSettings Limited(KirchhoffSettings usual, MigrationOptions options)
    {
        Require.that(options.Angles is null, "Only depth migration gives gathers by angle.");
        var top = Math.Min(usual.TopFrequency, options.Band?.High ?? double.MaxValue);
        return new(
            usual.Vertical,
            options.X ?? usual.X,
            options.Aperture ?? usual.Aperture,
            options.MaxAngle ?? usual.MaxAngle,
            options.Band.ToOption(),
            top
        );
    }

    private static MigrationResult Migrate(
        KirchhoffOperator kirchhoff,
        KirchhoffSettings settings,
        Survey survey,
        MigrationOptions options,
        Job job
    ) =>
        new(
            BelowGround(
                survey,
                kirchhoff.Migrate(
                    job,
                    survey.Traces,
                    options.Gathers ? Kirchhoff.gatherOffsets(survey.Geometry).ToOption() : null
                )
            ),
            settings
        );
}
