using System.Collections.Concurrent;
using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>The steps that opening a line and opening a 3-D survey share.</summary>
internal static class SurveyOpener
{
    /// <summary>Checks the arguments, and returns options that also keep every warning.</summary>
    public static ReadOptions Prepare(
        IReadOnlyList<string> paths,
        ReadOptions? options,
        ConcurrentQueue<string> warnings
    )
    {
        ArgumentNullException.ThrowIfNull(paths);
        Require.that(paths.Count > 0, "A survey needs at least one file.");
        var given = ReadOptions.Checked(options);
        return given with { OnWarning = (Action<string>)warnings.Enqueue + given.Warn };
    }

    /// <summary>The stacked section or volume in an RSF file; null if the paths are not one RSF file.</summary>
    public static PlacedGrid? ReadRsf(IReadOnlyList<string> paths, ReadOptions options)
    {
        using var input = new InputFile(paths[0]);
        if (paths.Count > 1 || RsfFile.Recognise(input) is not { } rsf)
        {
            return null;
        }

        if (options.Geometry.Count > 0 || options.Spread is not null)
        {
            throw input.Error("an RSF file has no records or channels, so a geometry cannot place its traces.");
        }

        var grid = rsf.Read(Quantity.Time);
        if (
            grid is not { Quantity: Quantity.Amplitude, Vertical.Quantity: Quantity.Time }
            || !(grid.Axes is [_, { Quantity: Quantity.Distance }] || VolumeFile.IsVolume(grid))
        )
        {
            throw input.Error(
                $"this grid holds {grid.Quantity} on ({string.Join(", ", grid.Axes.Select(axis => axis.Quantity))}). Seismic traces are needed: SEG-Y, SU, or a stacked section on (Time, Distance)."
            );
        }

        if (NonFinite.Zero(grid.Data) is > 0 and var count)
        {
            options.Warn($"{input.Path}: {count} samples are NaN or infinite, and are read as zero.");
        }

        return new(grid, FrameKeys.Read(rsf));
    }

    /// <summary>Opens files of traces and makes a survey of them, which then owns the files.</summary>
    public static T ReadTraces<T>(
        IReadOnlyList<string> paths,
        ReadOptions options,
        CancellationToken cancellation,
        Func<TraceSet, SurveyLayout, T> make
    )
    {
        var set = TraceSet.Open(paths, options, cancellation);
        try
        {
            return make(set, SurveyLayout.Read(set, options));
        }
        catch (ArgumentException cause)
        {
            set.Dispose();
            throw set.Error(cause.Message, cause);
        }
        catch
        {
            set.Dispose();
            throw;
        }
    }

    /// <summary>Opens a line or a 3-D survey, whichever the files hold.</summary>
    public static (Survey? Line, Survey3D? Volume) OpenEither(
        IReadOnlyList<string> paths,
        ReadOptions options,
        CancellationToken cancellation
    )
    {
        var warnings = new ConcurrentQueue<string>();
        var reading = Prepare(paths, options, warnings);
        if (ReadRsf(paths, reading) is var (grid, frame))
        {
            return VolumeFile.IsVolume(grid)
                ? (null, Survey3D.From(grid, frame, warnings))
                : (Survey.Of(grid, frame, reading, warnings), null);
        }

        return ReadTraces<(Survey?, Survey3D?)>(paths, reading, cancellation, (set, layout) =>
            layout is VolumeLayout or UnknownLayout { IsVolume: true }
                ? (null, Survey3D.Of(set, layout, reading, warnings))
                : (Survey.Of(set, layout, reading, warnings), null)
        );
    }

    public static Gather Read(ITraceSource traces, IEnumerable<int> indices)
    {
        int[] wanted = [.. indices];
        return Array.TrueForAll(wanted, index => index >= 0 && index < traces.Positions.Length)
            ? traces.Read(wanted)
            : throw new ArgumentException(
                $"Trace indices must lie between 0 and {traces.Positions.Length - 1}.",
                nameof(indices)
            );
    }
}
