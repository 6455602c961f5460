using System.Numerics;
using System.Runtime.InteropServices;

namespace Seismic.Api;

/// <summary>NaNs and infinities among amplitudes are read as zero, since one would spread over a whole result.</summary>
internal static class NonFinite
{
    /// <summary>Zeroes them in place, and counts them.</summary>
    public static int Zero(Span<float> samples)
    {
        var count = 0;
        foreach (ref var value in samples[FiniteStart(samples)..])
        {
            if (!float.IsFinite(value))
            {
                (value, count) = (0, count + 1);
            }
        }

        return count;
    }

    /// <summary>The samples themselves if they are all finite, and otherwise a mended copy.</summary>
    public static float[] Zeroed(float[] samples, out int count)
    {
        var mended = FiniteStart(samples) == samples.Length ? samples : [.. samples];
        count = mended == samples ? 0 : Zero(mended);
        return mended;
    }

    /// <summary>A grid with finite samples, and a warning that names it by its role if it had others.</summary>
    public static Grid Zeroed(Grid grid, string role, JobOptions options)
    {
        var samples = Zeroed(grid.Data, out var count);
        if (count > 0)
        {
            options.Warn($"{count} samples of {role} are NaN or infinite, and are read as zero.");
        }

        return count == 0 ? grid : Grid.Own(grid.Quantity, grid.Axes, samples);
    }

    /// <summary>The number of samples before the first that is not finite.</summary>
    private static int FiniteStart(ReadOnlySpan<float> samples)
    {
        var blocks = MemoryMarshal.Cast<float, Vector<float>>(samples);
        var (whole, infinity) = (0, new Vector<float>(float.PositiveInfinity));
        while (whole < blocks.Length && Vector.LessThanAll(Vector.Abs(blocks[whole]), infinity))
        {
            whole++;
        }

        var clean = whole * Vector<float>.Count;
        while (clean < samples.Length && float.IsFinite(samples[clean]))
        {
            clean++;
        }

        return clean;
    }
}
