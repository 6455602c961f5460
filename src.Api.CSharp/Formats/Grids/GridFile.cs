using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>
/// Reads and writes sections, images and other grids, as RSF, SEG-Y or SU. Raw floats and velocity picks can be read
/// too.
/// </summary>
public static class GridFile
{
    /// <summary>
    /// Reads a whole file, in SI units. Traces that form neither a stacked line nor a volume come on (time, trace
    /// number).
    /// </summary>
    /// <exception cref="SeismicFileException">The file is missing, damaged or of another format.</exception>
    public static Grid Read(string path, ReadOptions? options = null) =>
        new GridReader(ReadOptions.Checked(options)).Read(path).Grid;

    /// <summary>
    /// Reads a section or a volume with its x and y measured as they are in the file <paramref name="other"/>.
    /// </summary>
    /// <exception cref="SeismicFileException">
    /// A file is missing or damaged, or the two lie on different lines or bin grids.
    /// </exception>
    public static Grid ReadBeside(string path, string other, ReadOptions? options = null)
    {
        var (stored, (line, volume)) = (
            new GridReader(ReadOptions.Checked(options)).Read(path),
            ReadFrame(other, options)
        );
        try
        {
            return VolumeFile.IsVolume(stored.Grid) ? VolumeFile.Place(path, stored, volume) : stored.Along(line);
        }
        catch (ArgumentException cause)
        {
            throw new SeismicFileException(path, cause.Message, cause);
        }
    }

    /// <summary>
    /// The place on the map of the line or the volume in a file, to give to what is made from it. Both are null if it
    /// has none.
    /// </summary>
    /// <exception cref="SeismicFileException">The file is missing or damaged.</exception>
    public static (LineFrame? Line, VolumeFrame? Volume) ReadFrame(string path, ReadOptions? options = null) =>
        new GridReader(ReadOptions.Checked(options)).Locate(path) is var (isVolume, frame) && isVolume
            ? (null, frame)
            : (frame?.Axis, null);

    /// <summary>
    /// Writes a grid in the format that the extension names. An earlier file is replaced only by a whole one.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="frame">The line's place on the map; see <see cref="Survey.Frame"/>.</param>
    public static void Write(string path, Grid grid, LineFrame? frame = null)
    {
        using var output = new OutputFiles();
        output.Write(path, grid, frame);
        output.Commit();
    }
}
