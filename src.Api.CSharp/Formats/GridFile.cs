using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>Reads and writes sections, images and other grids, as RSF, SEG-Y or SU.</summary>
public static class GridFile
{
    /// <summary>Reads a whole file, in SI units. Traces that form neither a stacked line nor a volume come on (time, trace number).</summary>
    /// <exception cref="SeismicFileException">The file is missing, damaged or of another format.</exception>
    public static Grid Read(string path, ReadOptions? options = null) => Read(path, ReadOptions.Checked(options), Quantity.Time, null).Grid;

    /// <summary>The place on the map of the line or the volume in a file, to give to what is made from it. Both are null if it has none.</summary>
    /// <exception cref="SeismicFileException">The file is missing or damaged.</exception>
    public static (LineFrame? Line, VolumeFrame? Volume) ReadFrame(string path, ReadOptions? options = null) =>
        Locate(path, options) is var (isVolume, frame) && isVolume ? (null, frame) : (frame?.Axis, null);

    /// <summary>Writes a grid in the format that the extension names. An earlier file is replaced only by a whole one.</summary>
    /// <param name="path">The file.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="frame">The line's place on the map; see <see cref="Survey.Frame"/>.</param>
    public static void Write(string path, Grid grid, LineFrame? frame = null)
    {
        using var output = new OutputFiles();
        output.Write(path, grid, frame);
        output.Commit();
    }

    /// <summary>Reads a grid. <paramref name="vertical"/> is assumed where the file names none, and a line's x is measured along <paramref name="line"/>.</summary>
    internal static StoredGrid Read(string path, ReadOptions options, Quantity vertical, Survey? line)
    {
        using var input = new InputFile(path);
        return RsfFile.Recognise(input) is { } rsf
            ? new(rsf.Read(vertical), FileFormat.Rsf, FrameKeys.Read(rsf))
            : SectionFile.Read(new TraceFile(input, options, CancellationToken.None), options, line?.Frame);
    }

    /// <summary>What the headers alone say of a file's place, with no warnings.</summary>
    internal static (bool IsVolume, VolumeFrame? Frame) Locate(string path, ReadOptions? options)
    {
        options = ReadOptions.Checked(options) with { OnWarning = _ => { } };
        using var input = new InputFile(path);
        if (RsfFile.Recognise(input) is { } rsf)
        {
            return (VolumeFile.IsVolume(rsf.Axes(Quantity.Time)), FrameKeys.Read(rsf));
        }

        return SurveyLayout.Read(new TraceSet([new TraceFile(input, options, CancellationToken.None)], options), options) switch
        {
            VolumeLayout volume => (true, volume.Bins.Frame),
            LineLayout line => (false, new VolumeFrame(line.Frame, null)),
            var other => (other is UnknownLayout { IsVolume: true }, null),
        };
    }
}

/// <summary>A grid as it was found in a file, with its place on the map and, for traces, what their headers say of it.</summary>
internal sealed record StoredGrid(Grid Grid, FileFormat Format, VolumeFrame? Frame = null, SurveyLayout? Layout = null);
