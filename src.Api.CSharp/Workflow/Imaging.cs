using System.Collections.Concurrent;
using Seismic.Core.Conversion;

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

/// <summary>Options of <see cref="Imaging.Run"/>. Whatever is null is chosen from the data.</summary>
public sealed record ImagingOptions : JobOptions
{
    /// <summary>How the velocity model is built. By default, stereotomography if that flattens the gathers better than Dix.</summary>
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
        MigrationResult Migrate(DepthVelocity model) => Migration.Depth(prepared.Survey, model, Shared(new MigrationOptions { X = x, Vertical = z, Gathers = true }), progress, cancellationToken);
        var initial = Migrate(whole);
        var (method, migrated, reason) = (VelocityMethod.Dix, initial, "as asked");
        Refinement? refinement = null;
        if (options.Method != VelocityMethod.Dix)
        {
            try
            {
                var start = Shared(new TomographyOptions { Start = Conversion.ToDepth(dix.Velocity), SurfaceVelocity = options.SurfaceVelocity });
                refinement = Refinement.Run(options.Method ?? VelocityMethod.Stereo, prepared.Survey, picked.Velocity, start, progress, cancellationToken);
            }
            catch (ArgumentException cause) when (options.Method is null)
            {
                reason = $"because stereotomography could not run. {cause.Message}";
            }
        }

        if (refinement is not null)
        {
            // Receivers lie beyond the midpoints, and the tomographic model reaches them.
            var bins = survey.Geometry.Bins;
            var reach = survey.Geometry.FarOffset / 2;
            var refined = refinement.Tomography.Velocity(whole.Grid.Vertical, Axis.Covering(Quantity.Distance, Math.Min(x.First, bins.First - reach), Math.Max(x.Last, bins.Last + reach), Math.Min(x.Step, bins.Step)));
            var second = Migrate(refined);
            reason = options.Method is not null ? reason : FormattableString.Invariant($"because the gathers' flatness is {second.Flatness:F3} with stereotomography and {initial.Flatness:F3} with Dix");
            if (options.Method is not null || second.Flatness > initial.Flatness)
            {
                (method, whole, migrated) = (options.Method ?? VelocityMethod.Stereo, refined, second);
            }
        }

        Setting[] settings =
        [
            Setting.Of("CMP bins", $"{survey.Geometry.Bins} m"),
            .. prepared.Settings,
            Setting.Of("Velocity scan", $"{picked.Spectra.Axes[1].First:F0} to {picked.Spectra.Axes[1].Last:F0} m/s at {picked.Spectra.X.Count} points, giving {picked.Picks.Length} picks"),
            Setting.Of("Surface velocity", $"{picked.Velocity.At(0, (x.First + x.Last) / 2):F0} m/s at mid-line, {(options.SurfaceVelocity is null ? "from the picks" : "held near the value given")}"),
            Setting.Of("Dix smoothing", $"{dix.TimeLength:G2} s by {dix.LateralLength:F0} m"),
            .. refinement?.Tomography.Summary() ?? [],
            .. migrated.Settings,
        ];
        return new ImagingResult(survey, prepared, picked, new DepthVelocity(whole.Grid.Resample(z, x)), migrated, settings, [.. survey.Warnings, .. warnings])
        {
            Method = method,
            Reason = reason,
            Initial = initial,
            Refinement = refinement,
        };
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
