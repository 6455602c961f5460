using Seismic.Core.Conversion;
using Seismic.Core.Workflow;

namespace Seismic.Api;

// The analysis and the stack of 3-D surveys.
public static partial class VelocityAnalysis
{
    /// <summary>Picks a smooth RMS velocity of a 3-D survey, at its times and on its bins: (time, y, x).</summary>
    public static Grid PickVolume(
        Survey3D survey,
        PickingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        MemoryBudget.Require("A velocity", 1, "Pass a wider --cmp-spacing.", survey.Time, survey.Bins.Y, survey.Bins.X);
        var job = options.Begin("Picking velocities", progress, cancellationToken);
        var picked = VolumeJob.pick(job, options.SurfaceVelocity.ToOption(), survey.Acquisition)
            ?? throw new ArgumentException($"{Core.Stacking.VelocityPicking.nothingLinesUp} Look at the geometry.");
        return new Surface(survey.Bins.Y, survey.Bins.X).Resample(picked.Value.Velocity, survey.Time);
    }

    /// <summary>The NMO stack of a 3-D survey on (time, y, x), in an RMS velocity on such axes.</summary>
    public static Grid StackVolume(
        Survey3D survey,
        Grid velocity,
        StackOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        Require.that(options.Anisotropy is null, "A 3-D stack takes no anisotropy.");
        VelocityLimits.volume(Quantity.Time, "RMS velocity", velocity);
        MemoryBudget.Require("A stack", 1, "Pass a wider --cmp-spacing.", survey.Time, survey.Bins.Y, survey.Bins.X);
        VelocityCoverage.Check(options, velocity, survey.Bins, survey.Time, survey.Bins.Y, survey.Bins.X);
        return VolumeJob.stack(
            options.Begin("Stacking", progress, cancellationToken),
            velocity,
            options.MaxStretch,
            survey.Acquisition
        );
    }
}
