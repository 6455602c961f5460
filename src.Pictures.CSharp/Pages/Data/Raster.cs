using System.IO.Compression;

namespace Seismic.Pictures;

/// <summary>The first and last coordinate of an axis, and its number of samples.</summary>
internal sealed record Span(double First, double Last, int Count)
{
    public static Span Of(Axis axis) => new(axis.First, axis.Last, axis.Count);
}

/// <summary>
/// Samples by column for the report's script, each <paramref name="Low"/> plus a whole number of <paramref name="Step"/>. A number of
/// two bytes is stored as its change from the one before, which is small in a smooth field. The bytes are then deflated.
/// </summary>
internal sealed record Raster(Span Down, Span Along, double Low, double Step, int Bytes, byte[] Data)
{
    /// <summary>Amplitudes in so many steps to each side of 0, up to a limit.</summary>
    public static Raster OfAmplitudes(Grid grid, double limit, int steps)
    {
        var step = limit / steps;
        var levels = Array.ConvertAll(grid.Data, value =>
            (byte)(steps + Math.Clamp(Math.Round(value / step), -steps, steps))
        );
        return new(Span.Of(grid.Vertical), Span.Of(grid.X), -limit, step, 1, Deflated(levels));
    }

    /// <summary>A field that is not negative, to a step or as nearly as two bytes allow.</summary>
    public static Raster OfField(Grid grid, double finest)
    {
        var step = Math.Max(finest, grid.Data.Max() / ushort.MaxValue);
        var (bytes, before) = (new byte[2 * grid.Data.Length], 0);
        foreach (var (i, value) in grid.Data.Index())
        {
            var level = (int)Math.Round(value / step);
            (bytes[2 * i], bytes[(2 * i) + 1], before) = ((byte)(level - before), (byte)((level - before) >> 8), level);
        }

        return new(Span.Of(grid.Vertical), Span.Of(grid.X), 0, step, 2, Deflated(bytes));
    }

    /// <summary>An axis over the same range, with at most so many samples.</summary>
    public static Axis Thinned(Axis axis, int most) =>
        axis.Count <= most ? axis : new(axis.Quantity, axis.First, (axis.Last - axis.First) / (most - 1), most);

    private static byte[] Deflated(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }
}
