using Seismic.Core.Migration;

namespace Seismic.Api;

/// <summary>Options of <see cref="ReverseTimeMigration"/>. Whatever is null is chosen from the data.</summary>
public sealed record ReverseTimeOptions : JobOptions
{
    /// <summary>The image's x. By default the CMP bins.</summary>
    public Axis? X { get; init; }

    /// <summary>The image's depths. By default down to the end of the record or the model.</summary>
    public Axis? Z { get; init; }

    /// <summary>The padding to each side of a shot's spread, m. By default a quarter of the greatest depth.</summary>
    public double? Aperture { get; init; }

    /// <summary>The frequencies. The cost grows as the cube of the highest. By default those with the data's power.</summary>
    public Band? Band { get; init; }
}

/// <summary>Depth migration of shots by the two-way wave equation, which images any dip.</summary>
public static class ReverseTimeMigration
{
    /// <summary>Migrates a survey, one shot at a time.</summary>
    public static MigrationResult Run(
        Survey survey,
        DepthVelocity velocity,
        ReverseTimeOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        survey.Acquisition.RequireOffFloor("Reverse-time migration");
        var (z, x) = (options.Z ?? Migration.DepthsFor(survey, velocity), options.X ?? survey.Geometry.Bins);
        Migration.RequireRoom(survey, z, x, gathers: false);
        VelocityCoverage.Check(options, velocity.Grid, z, x);
        var (band, _) = Core.Signal.SurveyBand.choose(survey.Traces, options.Band.ToOption());
        var aperture = options.Aperture ?? ReverseTime.usualAperture(z);
        var job = options.Begin("Migrating", progress, cancellationToken);
        var image = ReverseTime.migrate(job, band, aperture, z, x, velocity, survey.Geometry, survey.Traces);
        return new(
            Migration.BelowGround(survey, new MigratedImage(image, null)),
            Setting.Of("Migration aperture", $"{aperture:F0} m beside each spread"),
            Setting.Of("Migration band", $"{band} Hz")
        );
    }
}
