using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>Reads and writes sections, images and other grids, as RSF, SEG-Y or SU.</summary>
public static class GridFile
{
    /// <summary>Reads a whole file, in SI units. Traces that do not form a stacked line come on (time, trace number).</summary>
    /// <exception cref="SeismicFileException">The file is missing, damaged or of another format.</exception>
    public static Grid Read(string path, ReadOptions? options = null) => Read(path, options ?? new(), Quantity.Time, null, out _);

    /// <summary>Writes a grid in the format that the extension names. An earlier file is replaced only by a whole one.</summary>
    /// <param name="path">The file.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="frame">The line's place on the map, which SEG-Y and SU keep; see <see cref="Survey.Frame"/>.</param>
    public static void Write(string path, Grid grid, LineFrame? frame = null)
    {
        using var output = new OutputFiles();
        output.Write(path, grid, frame);
        output.Commit();
    }

    internal static Grid Read(string path, ReadOptions options, Quantity vertical, LineFrame? frame, out FileFormat format)
    {
        using var input = new InputFile(path);
        if (RsfFile.Recognise(input) is { } rsf)
        {
            format = FileFormat.Rsf;
            return rsf.Read(vertical);
        }

        var file = new TraceFile(input, options, CancellationToken.None);
        format = file.Layout.Format;
        return SectionFile.Read(file, options, frame);
    }
}
