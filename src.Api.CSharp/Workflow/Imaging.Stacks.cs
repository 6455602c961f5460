using System.Collections.Concurrent;
using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

// The main job of data that are stacked already.
public static partial class Imaging
{
    /// <summary>
    /// Migrates a stacked line in time, and converts the image to depth along image rays. Of the options, the image's axes count, and
    /// any filters and gains that are given.
    /// </summary>
    /// <exception cref="ArgumentException">The data are not stacked, or an option needs offsets.</exception>
    public static StackImagingResult RunStack(
        Survey stack,
        RmsVelocity velocity,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(stack);
        ArgumentNullException.ThrowIfNull(velocity);
        Require.that(stack.IsStack, "These traces have offsets, and a stack is needed.");
        var source = new StackSource(stack.Acquisition, new(stack.Frame, null), stack.Paths, stack.Warnings, null);
        return RunStack(source, null, velocity.Grid, options ?? new(), progress, cancellationToken);
    }

    /// <summary>
    /// The same for a stacked cube, in an RMS velocity on (time, y, x). If the options have both an x and a y, they are in map
    /// coordinates.
    /// </summary>
    /// <exception cref="ArgumentException">The data are not stacked, or an option needs offsets.</exception>
    public static StackImagingResult RunStack(
        Survey3D stack,
        Grid velocity,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(stack);
        ArgumentNullException.ThrowIfNull(velocity);
        Require.that(stack.Bins.IsStacked, "These traces have offsets, and a stack is needed.");
        var view = MapView.Of(stack.Bins, options?.Y, options?.X);
        var source = new StackSource(stack.Acquisition, stack.Frame, stack.Paths, stack.Warnings, view);
        return RunStack(source, stack.Bins, velocity, options ?? new(), progress, cancellationToken);
    }

    private static StackImagingResult RunStack(
        StackSource source,
        BinGrid? bins,
        Grid rms,
        ImagingOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var warnings = new ConcurrentQueue<string>();
        var heard = options with
        {
            OnWarning = (Action<string>)warnings.Enqueue + options.Warn,
            Y = source.View?.Y ?? options.Y,
            X = source.View?.X ?? options.X,
            StartRms = null,
            StartPicks = null,
            StartVolume = null,
            Preparation = (options.Preparation ?? new()) with { Skip = PreparationSteps.All },
        };
        var (line, area) = (source.Traces, source.Traces.Geometry.Area?.Value);
        Axis[] places = area is null ? [heard.X ?? line.Geometry.Bins] : [heard.Y ?? area.Y, heard.X ?? area.X];
        void Admit(Axis vertical, Axis _) =>
            MemoryBudget.Require(
                "An image",
                Volumes,
                "Use a coarser or shorter --x, --y or --z.",
                [vertical, .. places]
            );
        Admit(line.Traces.Time, places[^1]);
        var (host, wishes) = (
            new JobHost(heard, Admit, null, progress, cancellation),
            WishList.Of(heard, cancellation)
        );
        StackJob.validate(line, wishes);
        if (bins is null)
        {
            VelocityCoverage.Check(heard, rms, line.Traces.Time, places[0]);
        }
        else
        {
            VelocityLimits.volume(Quantity.Time, "RMS velocity", rms);
            VelocityCoverage.Check(heard, rms, bins, line.Traces.Time, places[0], places[1]);
        }

        var prepared = Preparation.Run(line, wishes, heard, host, 0.05);
        host.Progress.Phase(1, 3);
        var done = host.Progress.Finish(StackJob.runOn(host, wishes, rms, prepared.Line));
        ImagingWords.WarnOfVerdict(done.Verdict, done.Reasons, heard);
        return new(source, done) { Options = options, Warnings = [.. source.Warnings, .. warnings] };
    }
}
