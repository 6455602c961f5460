using Seismic.Api.Formats;
using Seismic.Core.Signal;
using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>Options of <see cref="VelocityAnalysis.Semblance"/>.</summary>
public sealed record SemblanceOptions : JobOptions
{
    /// <summary>The output's times. By default the whole record, twice per dominant period.</summary>
    public Axis? Times { get; init; }

    /// <summary>The length of the time window, s. By default the dominant period.</summary>
    public double? Window { get; init; }

    /// <summary>The moveout stretch t/t₀ beyond which samples are muted.</summary>
    public double MaxStretch { get; init; } = Nmo.DefaultStretch;
}

/// <summary>Options of <see cref="VelocityAnalysis.Pick"/>.</summary>
public sealed record PickingOptions : JobOptions
{
    /// <summary>The velocity just below the surface, m/s, if it is known.</summary>
    public double? SurfaceVelocity { get; init; }
}

/// <summary>Options of <see cref="VelocityAnalysis.Stack"/>.</summary>
public sealed record StackOptions : JobOptions
{
    /// <summary>The moveout stretch t/t₀ beyond which samples are muted.</summary>
    public double MaxStretch { get; init; } = Nmo.DefaultStretch;

    /// <summary>The anisotropy on (time, x), whose η bends the moveout of long offsets.</summary>
    public Anisotropy? Anisotropy { get; init; }
}

/// <summary>Semblance, automatic picking, moveout correction and the CMP stack.</summary>
public static partial class VelocityAnalysis
{
    /// <summary>The semblance of every CMP, on (time, velocity, x).</summary>
    public static Grid Semblance(
        Survey survey,
        Axis velocities,
        SemblanceOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        var settings = Settings(survey, velocities, options);
        MemoryBudget.Require(
            "A semblance volume",
            1,
            "Use coarser --velocities or --t.",
            settings.Times,
            velocities,
            survey.Geometry.Bins
        );
        return Core.Signal.Semblance.volume(
            options.Begin("Semblance", progress, cancellationToken),
            settings,
            survey.Geometry,
            survey.Traces
        );
    }

    /// <summary>
    /// Writes <see cref="Semblance"/> as RSF while it is computed, so that the volume need not fit in memory. The
    /// stream must be able to seek, and the work is not divided among a cluster.
    /// </summary>
    public static void WriteSemblance(
        Stream output,
        Survey survey,
        Axis velocities,
        SemblanceOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        Require.that(output.CanSeek, "Semblance is written out of order, so its stream must be able to seek.");
        options = (options ?? new()) with { Cluster = null };
        var settings = Settings(survey, velocities, options);
        var job = options.Begin("Semblance", progress, cancellationToken);
        MemoryBudget.Require(
            "The semblance of a few CMPs",
            16 * (options.Threads ?? Environment.ProcessorCount),
            "Use coarser --velocities or --t.",
            settings.Times,
            velocities
        );
        RsfFile.WriteHeader(
            output,
            Quantity.Coherence,
            [settings.Times, velocities, survey.Geometry.Bins],
            FrameKeys.Write(new VolumeFrame(survey.Frame, null))
        );
        var (first, size, turn) = (output.Position, settings.Times.Count * velocities.Count, new Lock());
        Core.Signal.Semblance.eachPanel(job, settings, survey.Geometry, survey.Traces, (bin, panels, start) =>
        {
            lock (turn)
            {
                output.Position = first + ((long)bin * size * sizeof(float));
                RsfFile.WriteSamples(output, panels.AsSpan(start, size));
            }
        });
        output.Position = first + ((long)survey.Geometry.Bins.Count * size * sizeof(float));
    }

    /// <summary>
    /// Picks an RMS velocity that is smooth along the line and follows primaries rather than multiples.
    /// </summary>
    public static PickedVelocity Pick(
        Survey survey,
        PickingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        return VelocityPicking.pick(
            options.Begin("Picking velocities", progress, cancellationToken),
            options.SurfaceVelocity.ToOption(),
            survey.Geometry,
            survey.Traces
        );
    }

    /// <summary>Flattens one CMP gather by normal moveout.</summary>
    public static Gather CorrectMoveout(Gather gather, RmsVelocity velocity, double maxStretch = Nmo.DefaultStretch)
    {
        ArgumentNullException.ThrowIfNull(gather);
        ArgumentNullException.ThrowIfNull(velocity);
        return Nmo.correct(velocity, maxStretch, gather);
    }

    /// <summary>The NMO stack, on (time, x).</summary>
    public static Grid Stack(
        Survey survey,
        RmsVelocity velocity,
        StackOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        VelocityCoverage.Check(options, velocity.Grid, survey.Time, survey.Geometry.Bins);
        return Nmo.stackIn(
            options.Begin("Stacking", progress, cancellationToken),
            options.Anisotropy.ToOption(),
            velocity,
            options.MaxStretch,
            survey.Geometry,
            survey.Traces
        );
    }

    private static SemblanceSettings Settings(Survey survey, Axis velocities, SemblanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocities);
        var usual = Core.Signal.Semblance.settingsFor(velocities, survey.Traces);
        return new(velocities, options.Times ?? usual.Times, options.Window ?? usual.Window, options.MaxStretch);
    }
}
