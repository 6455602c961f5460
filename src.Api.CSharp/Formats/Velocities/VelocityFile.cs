using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// Reads velocities from RSF, SEG-Y, SU, raw floats, tables, SU parameter files, and HANDVEL and VFUNC cards. Km/s and
/// milliseconds are recognised by their size and converted. A file that says that it holds something else is refused.
/// </summary>
public static class VelocityFile
{
    /// <summary>Reads an RMS velocity on (time, x).</summary>
    /// <param name="path">The file.</param>
    /// <param name="line">
    /// The survey that the velocity is for. Map coordinates and CDP numbers are then measured along that line.
    /// </param>
    /// <param name="options">What the file cannot say for itself.</param>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not in time, or holds an impossible velocity.
    /// </exception>
    public static RmsVelocity ReadRms(string path, Survey? line = null, ReadOptions? options = null) =>
        ReadWithPicks(path, line, options).Velocity;

    /// <summary>Reads an interval velocity on (time, x).</summary>
    /// <inheritdoc cref="ReadRms"/>
    public static DixVelocity ReadDix(string path, Survey? line = null, ReadOptions? options = null) =>
        Read(path, Quantity.Time, true, line, options, (grid, _) => new DixVelocity(grid));

    /// <summary>Reads an interval velocity on (depth, x).</summary>
    /// <inheritdoc cref="ReadRms" path="/param"/>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not in depth, or holds an impossible velocity.
    /// </exception>
    public static DepthVelocity ReadDepth(string path, Survey? line = null, ReadOptions? options = null) =>
        Read(path, Quantity.Depth, true, line, options, (grid, _) => new DepthVelocity(grid));

    /// <summary>
    /// Reads a velocity on (time or depth, y, x), in m/s. A bin that has no trace gets that of the nearest one that
    /// has. A table is read too, if a frame is given or the options name a 3-D survey.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="vertical">Time or depth.</param>
    /// <param name="frame">
    /// The frame in which x and y are wanted, such as a survey's. By default the file's own.
    /// </param>
    /// <param name="options">What the file cannot say for itself.</param>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not such a volume, or holds an impossible velocity.
    /// </exception>
    public static Grid ReadVolume(
        string path,
        Quantity vertical,
        VolumeFrame? frame = null,
        ReadOptions? options = null
    ) => ReadVolume(path, vertical, frame, options, vertical == Quantity.Depth ? VelocityKind.Interval : null);

    /// <summary>Reads a velocity on (time or depth, y, x), and refuses one that says that it is of the other kind.</summary>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not such a volume, or holds an impossible velocity.
    /// </exception>
    public static Grid ReadVolume(
        string path,
        Quantity vertical,
        VelocityKind kind,
        VolumeFrame? frame = null,
        ReadOptions? options = null
    ) => ReadVolume(path, vertical, frame, options, kind);

    /// <summary>An RMS velocity, and its picks if the file holds those and not a grid.</summary>
    internal static (RmsVelocity Velocity, Core.Stacking.VelocityPick[]? Picks) ReadWithPicks(
        string path,
        Survey? line,
        ReadOptions? options
    ) => Read(path, Quantity.Time, false, line, options, (grid, stored) =>
        {
            var velocity = new RmsVelocity(grid);
            if (stored.Label?.Spacing is { } spacing)
            {
                PickSpacing.Known.Add(velocity, spacing);
            }

            return (velocity, stored.Picks);
        });

    /// <summary>Whether a file says that it runs in depth. One that says nothing is taken to run in time.</summary>
    internal static bool IsInDepth(string path, Survey? line, ReadOptions options, VolumeFrame? volume = null)
    {
        var quiet = ReadOptions.Checked(options) with { OnWarning = _ => { } };
        try
        {
            return new GridReader(quiet, Quantity.Time, line, false) { Volume = volume }
                    .Read(path)
                    .Grid.Vertical.Quantity == Quantity.Depth;
        }
        catch (SeismicFileException inTime)
        {
            try
            {
                return new GridReader(quiet, Quantity.Depth, line, true) { Volume = volume }
                        .Read(path)
                        .Grid.Vertical.Quantity == Quantity.Depth;
            }
            catch (SeismicFileException)
            {
                throw inTime;
            }
        }
    }

    private static Grid ReadVolume(
        string path,
        Quantity vertical,
        VolumeFrame? frame,
        ReadOptions? options,
        VelocityKind? kind
    )
    {
        Require.that(vertical is Quantity.Time or Quantity.Depth, "A velocity runs in time or in depth.");
        options = ReadOptions.Checked(options);
        var stored = new GridReader(options, vertical, null, kind is null ? null : kind == VelocityKind.Interval)
        {
            Volume = frame,
        }.Read(path);
        CheckKind(path, stored, vertical, kind, options);
        if (stored.Layout is VolumeLayout layout && VolumeFile.IsVolume(stored.Grid))
        {
            VolumeTraces.FillEmptyBins(stored.Grid, layout);
        }

        var grid = VolumeFile.Place(
            path,
            stored with
            {
                Grid = VelocityUnits.InSi(path, stored, vertical, options),
            },
            frame
        );
        if (grid.Vertical.Quantity != vertical)
        {
            throw new SeismicFileException(
                path,
                $"the velocity must be in {vertical}, but it is in {grid.Vertical.Quantity}."
            );
        }

        var (rows, y) = (grid.Vertical.Count, grid.Axes[1]);
        return Array.FindIndex(grid.Data, value => !VelocityLimits.possible(value)) is >= 0 and var bad
            ? throw new SeismicFileException(
                path,
                FormattableString.Invariant(
                    $"the velocity {grid.Data[bad]:G6} m/s at x = {grid.X[bad / rows / y.Count]:G6} m, y = {y[bad / rows % y.Count]:G6} m, {(vertical == Quantity.Time ? 't' : 'z')} = {grid.Vertical[bad % rows]:G6} {vertical.Unit()} is impossible: it must lie between {VelocityLimits.slowest} and {VelocityLimits.fastest} m/s."
                )
            )
            : grid;
    }

    private static T Read<T>(
        string path,
        Quantity vertical,
        bool interval,
        Survey? line,
        ReadOptions? options,
        Func<Grid, StoredGrid, T> make
    )
    {
        options = ReadOptions.Checked(options);
        var reader = new GridReader(options, vertical, line, interval);
        var stored = reader.Read(path);
        CheckKind(path, stored, vertical, interval ? VelocityKind.Interval : VelocityKind.Rms, options);
        if (VolumeFile.IsVolume(stored.Grid) || stored.Layout is VolumeLayout or UnknownLayout { IsVolume: true })
        {
            throw new SeismicFileException(
                path,
                "this is a 3-D volume, and a velocity along a 2-D line is needed here."
            );
        }

        if (stored.Grid.X is { Quantity: Quantity.Index, Count: > 1 })
        {
            throw new SeismicFileException(
                path,
                (stored.Layout as UnknownLayout)?.Problem ?? "the traces have no positions along a stacked line."
            );
        }

        try
        {
            var grid = reader.AlongLine(along =>
                OnLine(
                    path,
                    stored with
                    {
                        Grid = VelocityUnits.InSi(path, stored, vertical, options, along),
                    },
                    along,
                    options
                )
            );
            return make((stored with { Grid = grid }).Along(line?.Frame), stored);
        }
        catch (ArgumentException cause)
        {
            throw new SeismicFileException(path, cause.Message, cause);
        }
    }

    private static void CheckKind(
        string path,
        StoredGrid stored,
        Quantity vertical,
        VelocityKind? wanted,
        ReadOptions options
    )
    {
        var quantity = stored.Grid.Quantity;
        if (
            (
                quantity is Quantity.Velocity or Quantity.Amplitude
                    ? stored.OtherContent
                    : $"it holds {quantity.ToString().ToLowerInvariant()}"
            ) is
            { } other
        )
        {
            throw new SeismicFileException(path, $"{other}. A velocity is needed here.");
        }

        // In the wrong domain, that is the first thing to say.
        if (stored.Grid.Vertical.Quantity == vertical)
        {
            VelocityLabel.Check(path, stored.Label?.Kind, stored.Hint, wanted, options);
        }
    }

    /// <summary>A grid whose header calls its last axis CDP is put on the line's x, if there is a way to.</summary>
    private static Grid OnLine(string path, StoredGrid stored, Survey? line, ReadOptions options)
    {
        var (grid, cdps) = (stored.Grid, stored.Grid.X);
        if (!stored.OnCdps || cdps.Count == 1 || grid.Axes.Length != 2)
        {
            return grid;
        }

        var scale = line is null ? null : CdpScale.Of(line);
        var numbers =
            double.IsInteger(cdps.First)
            && double.IsInteger(cdps.Step)
            && (
                scale is null
                    ? options.CmpSpacing is not null
                    : scale.RunsAlongLine
                        && PickGridder.Overlap(cdps.First, cdps.Last, scale.First, scale.Last)
                            > PickGridder.Overlap(
                                cdps.First,
                                cdps.Last,
                                line!.Geometry.Bins.First,
                                line.Geometry.Bins.Last
                            )
            );
        options.Warn(
            $"{path}: its axis of CDPs has no unit, and is read as {(numbers ? "CDP numbers" : "metres. If it holds CDP numbers, pass --line or --cmp-spacing")}."
        );
        return !numbers ? grid
            : scale is null
                ? Grid.Own(
                    grid.Quantity,
                    [
                        grid.Vertical,
                        Axis.Distance(
                            cdps.First * options.CmpSpacing!.Value,
                            cdps.Step * options.CmpSpacing.Value,
                            cdps.Count
                        ),
                    ],
                    grid.Data
                )
            : Grid.Tabulate(grid.Quantity, grid.Vertical, line!.Geometry.Bins, (down, x) =>
                grid.At(down, scale.NumberAt(x))
            );
    }
}
