namespace Seismic.Api.Formats;

/// <summary>4-byte floats with no header, on axes that the caller gives.</summary>
internal static class RawFile
{
    /// <summary>The bytes that the axes need.</summary>
    public static double SizeOf(IEnumerable<Axis> axes) =>
        axes.Aggregate((double)sizeof(float), (product, axis) => product * axis.Count);

    /// <summary>Reads floats in either byte order.</summary>
    public static float[] ReadFloats(InputFile file, long start, int count, bool littleEndian)
    {
        const int Block = 1 << 18;
        var (values, bytes) = (new float[count], new byte[sizeof(float) * Math.Min(count, Block)]);
        for (long done = 0; done < count; done += Block)
        {
            var part = bytes.AsSpan(0, sizeof(float) * (int)Math.Min(Block, count - done));
            file.Read(start + (sizeof(float) * done), part);
            SampleFormat.Ieee.Decode(part, littleEndian, values.AsSpan((int)done));
        }

        return values;
    }

    /// <summary>Reads the grid in the byte order that gives more values of a sensible size.</summary>
    public static StoredGrid Read(InputFile file, IReadOnlyList<Axis> axes)
    {
        MemoryBudget.Require($"{file.Path}: a grid", 1, "Cut it into parts.", [.. axes]);
        var count = (int)(file.Length / sizeof(float));
        var probe = Math.Min(count, 1 << 16);
        int Sensible(bool little) =>
            ReadFloats(file, (long)sizeof(float) * ((count - probe) / 2), probe, little)
                .Count(value => Math.Abs(value) is > 1e-12f and < 1e12f);
        var littleEndian = Sensible(true) >= Sensible(false);
        return new(Grid.Own(Quantity.Amplitude, axes, ReadFloats(file, 0, count, littleEndian)), FileFormat.Raw)
        {
            Encoding = $"{SampleFormat.Ieee.Name}, {(littleEndian ? "little" : "big")}-endian",
        };
    }
}
