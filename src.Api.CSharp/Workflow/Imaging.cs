using System.Collections.Concurrent;
using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>The ways in which the main job can build its velocity model.</summary>
public enum VelocityMethod
{
    /// <summary>Dix inversion of picked RMS velocities, converted to depth.</summary>
    Dix,
}

/// <summary>Options of <see cref="Imaging.Run"/>. Whatever is null is chosen from the data.</summary>
public sealed record ImagingOptions : JobOptions
{
    /// <summary>How the velocity model is built.</summary>
    public VelocityMethod? Method { get; init; }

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
    /// <summary>Prepares the traces, picks velocities, builds a depth model and migrates, choosing every setting from the data.</summary>
    /// <exception cref="ArgumentException">The data are stacked or show no reflections, or an option is impossible.</exception>
    public static ImagingResult Run(Survey survey, ImagingOptions? options = null, IProgress<JobProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        Validate(survey, options);
        var warnings = new ConcurrentQueue<string>();
        T Shared<T>(T stage)
            where T : JobOptions => stage with { Threads = options.Threads, OnWarning = (Action<string>)warnings.Enqueue + options.Warn };

        var prepared = Preparation.Prepare(survey, Shared(options.Preparation ?? new()), progress, cancellationToken);
        var picked = VelocityAnalysis.Pick(prepared.Survey, Shared(new PickingOptions { SurfaceVelocity = options.SurfaceVelocity }), progress, cancellationToken);
        var dix = picked.Interval;
        var x = options.X ?? survey.Geometry.Bins;
        var z = options.Z ?? Migration.DepthsFor(prepared.Survey, dix.Velocity.Grid, VerticalStretch.bottom(dix.Velocity));

        // Rays cross the ground above and beside the image too, so migration gets the model from the surface down.
        var whole = Conversion.ToDepth(dix.Velocity, Axis.Covering(Quantity.Depth, 0, z.Last, z.Step));
        var migrated = Migration.Depth(prepared.Survey, whole, Shared(new MigrationOptions { X = x, Vertical = z, Gathers = true }), progress, cancellationToken);
        Setting[] settings =
        [
            Setting.Of("CMP bins", $"{survey.Geometry.Bins} m"),
            .. prepared.Settings,
            Setting.Of("Velocity scan", $"{picked.Spectra.Axes[1].First:F0} to {picked.Spectra.Axes[1].Last:F0} m/s at {picked.Spectra.X.Count} points, giving {picked.Picks.Length} picks"),
            Setting.Of("Surface velocity", $"{picked.Velocity.At(0, (x.First + x.Last) / 2):F0} m/s at mid-line, {(options.SurfaceVelocity is null ? "from the picks" : "held near the value given")}"),
            Setting.Of("Dix smoothing", $"{dix.TimeLength:G2} s by {dix.LateralLength:F0} m"),
            new("Velocity model", "Dix inversion, stretched vertically to depth"),
            .. migrated.Settings,
        ];
        return new ImagingResult(survey, prepared, picked, new DepthVelocity(whole.Grid.Resample(z, x)), migrated, settings, [.. survey.Warnings, .. warnings]);
    }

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
