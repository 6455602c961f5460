using System.Collections.Concurrent;
using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

// The main job of a 3-D survey.
public static partial class Imaging
{
    /// <summary>A job holds so many volumes of the image's size at once: its results, and the image's tiles as they are joined.</summary>
    private const int Volumes = 8;

    /// <summary>The headers, the positions and the gathers' indices of one trace take about so many bytes.</summary>
    private const double BytesPerTrace = 500;

    /// <summary>
    /// Prepares the traces of a 3-D survey, picks velocities, builds a depth model and migrates, choosing every setting from the data.
    /// If the options have both an x and a y, they are in map coordinates.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The data are stacked, or show no reflections; the job is too large for the machine; or an option is impossible, or is for a line.
    /// </exception>
    public static VolumeImagingResult RunVolume(
        Survey3D survey,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var warnings = new ConcurrentQueue<string>();
        var view = MapView.Of(survey.Bins, options.Y, options.X);
        var heard = options with
        {
            OnWarning = (Action<string>)warnings.Enqueue + options.Warn,
            Y = view?.Y ?? options.Y,
            X = view?.X ?? options.X,
        };
        var host = new JobHost(
            heard,
            (z, _) => RequireRoom(survey, heard, z),
            options.StageFolder,
            progress,
            cancellationToken
        );
        RequireRoom(survey, heard, options.Z ?? survey.Time);
        var wishes = WishList.Of(heard, cancellationToken);
        VolumeJob.validate(survey.Acquisition, wishes);
        if (options.StartVolume is { } start)
        {
            VelocityCoverage.Check(
                heard,
                start,
                survey.Bins,
                start.Vertical,
                heard.Y ?? survey.Bins.Y,
                heard.X ?? survey.Bins.X
            );
        }

        var prepared = new PreparedSurvey3D(survey, Preparation.Run(survey.Acquisition, wishes, heard, host, 0.1));
        host.Store.Bind(null, prepared.State.Line);
        host.Progress.Phase(1, 11);
        var outcome = host.Progress.Finish(VolumeJob.imageOn(host, prepared.State));
        var done = outcome.IsOk
            ? outcome.ResultValue
            : throw new ArgumentException(
                (outcome.ErrorValue as Refusal.NoTomography)?.reason
                    ?? $"{Core.Stacking.VelocityPicking.nothingLinesUp} Check the geometry with `info --picture`, or give a --velocity."
            );
        VolumeWords.Warn(done, heard);
        return new(survey, prepared, done, view)
        {
            Options = options,
            Warnings = [.. survey.Warnings, .. warnings],
            Resumed = host.Store.Resumed,
        };
    }

    private static void RequireRoom(Survey3D survey, ImagingOptions options, Axis vertical)
    {
        var (y, x) = (options.Y ?? survey.Bins.Y, options.X ?? survey.Bins.X);
        var samples = (double)vertical.Count * y.Count * x.Count;
        var what =
            $"An image of {vertical.Count} by {y.Count} by {x.Count} samples from {survey.Positions.Length} traces";
        const string Remedy =
            "Use a coarser or shorter --x, --y or --z, such as a few lines, and run the parts one by one.";
        MemoryBudget.Require(
            what,
            (sizeof(float) * Volumes * samples) + (BytesPerTrace * survey.Positions.Length),
            Remedy
        );
        MemoryBudget.Require(
            $"Each volume of it, with {samples:G3} samples,",
            sizeof(float) * samples,
            Remedy,
            (double)sizeof(float) * Array.MaxLength
        );
    }
}
