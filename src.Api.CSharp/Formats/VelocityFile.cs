namespace Seismic.Api;

/// <summary>Reads velocities from RSF, SEG-Y or SU. Km/s are recognised by their size and converted.</summary>
public static class VelocityFile
{
    /// <summary>Reads an RMS velocity on (time, x).</summary>
    /// <param name="path">The file.</param>
    /// <param name="line">The survey that the velocity is for. Map coordinates are then measured along that line.</param>
    /// <param name="options">What the file cannot say for itself.</param>
    /// <exception cref="SeismicFileException">The file cannot be read, is not in time, or holds an impossible velocity.</exception>
    public static RmsVelocity ReadRms(string path, Survey? line = null, ReadOptions? options = null) =>
        Read(path, Quantity.Time, line, options, grid => new RmsVelocity(grid));

    /// <summary>Reads an interval velocity on (time, x).</summary>
    /// <inheritdoc cref="ReadRms"/>
    public static DixVelocity ReadDix(string path, Survey? line = null, ReadOptions? options = null) =>
        Read(path, Quantity.Time, line, options, grid => new DixVelocity(grid));

    /// <summary>Reads an interval velocity on (depth, x).</summary>
    /// <inheritdoc cref="ReadRms" path="/param"/>
    /// <exception cref="SeismicFileException">The file cannot be read, is not in depth, or holds an impossible velocity.</exception>
    public static DepthVelocity ReadDepth(string path, Survey? line = null, ReadOptions? options = null) =>
        Read(path, Quantity.Depth, line, options, grid => new DepthVelocity(grid));

    private static T Read<T>(string path, Quantity vertical, Survey? line, ReadOptions? options, Func<Grid, T> make)
    {
        options ??= new();
        var grid = GridFile.Read(path, options, vertical, line?.Frame, out var format);
        var (axis, values) = (grid.Vertical, grid.Data);
        if (grid.X is { Quantity: Quantity.Index, Count: > 1 })
        {
            throw new SeismicFileException(path, "the traces have no positions along a stacked line. If they have CDP numbers, pass --cmp-spacing.");
        }

        // Most programs store depth in the header's time fields with no mark. A velocity that we wrote does say which it is.
        if (vertical == Quantity.Depth && axis.Quantity == Quantity.Time && format != FileFormat.Rsf && grid.Quantity != Quantity.Velocity)
        {
            axis = Axis.Depth(1000 * axis.First, options.Interval ?? (1000 * axis.Step), axis.Count);
            options.Warn(FormattableString.Invariant($"{path}: the headers do not say that the file is in depth. It is read with a depth step of {axis.Step:G6} m; --interval gives another."));
        }

        if (axis.Quantity == vertical && values.All(value => value < VelocityLimits.slowest) && values.Count(value => value > 0) > 0.9 * values.Length)
        {
            values = Array.ConvertAll(values, value => 1000 * value);
            options.Warn($"{path}: the velocities are read as km/s.");
        }

        try
        {
            return make(Grid.Own(Quantity.Velocity, grid.Axes.SetItem(0, axis), values));
        }
        catch (ArgumentException cause)
        {
            throw new SeismicFileException(path, cause.Message, cause);
        }
    }
}
