namespace Seismic.Api;

/// <summary>
/// The formats of traces and grids. Inputs are told apart by their content, and outputs by their extension.
/// </summary>
public enum FileFormat
{
    /// <summary>SEG-Y: <c>.sgy</c> or <c>.segy</c>.</summary>
    Segy,

    /// <summary>Seismic Unix: <c>.su</c>.</summary>
    Su,

    /// <summary>Madagascar's regularly sampled format: any other extension.</summary>
    Rsf,

    /// <summary>Floats with no header, on <see cref="ReadOptions.RawAxes"/>. They are read but not written.</summary>
    Raw,

    /// <summary>
    /// Velocity picks as a table, an SU parameter file or cards. A grid is written as a table if its name ends in
    /// <c>.csv</c>.
    /// </summary>
    Text,

    /// <summary>SEG-2, as engineering seismographs record a shot. It is read but not written.</summary>
    Seg2,

    /// <summary>A picture. Only <see cref="FileSummary"/> reads it.</summary>
    Png,

    /// <summary>Demultiplexed SEG-D, as field systems record shots. It is read but not written.</summary>
    SegD,
}

/// <summary>A file that is being written, and who hears of what its format cannot keep.</summary>
internal sealed record Destination(Stream Stream, FileFormat Format, Action<string> Warn)
{
    /// <summary>Lines for a text header, on how the content was made.</summary>
    public string[] History { get; init; } = [];

    public bool BigEndianSu { get; init; }

    public bool IsLittleEndian => Format == FileFormat.Su && !BigEndianSu;
}

internal static class FileFormats
{
    public static FileFormat ForOutput(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".SGY" or ".SEGY" => FileFormat.Segy,
            ".SU" => FileFormat.Su,
            ".CSV" => FileFormat.Text,
            ".PNG" or ".JPG" or ".JPEG" or ".TIF" or ".TIFF" or ".GIF" or ".BMP" or ".SVG" or ".PDF" =>
                throw new SeismicFileException(
                    path,
                    "this is the name of a picture, and samples would be written. Draw one with `seismic plot`, or with Picture of the package Seismic.Pictures."
                ),
            _ => FileFormat.Rsf,
        };

    public static FileFormat ForTraces(string path) =>
        ForOutput(path) is not FileFormat.Text and var format
            ? format
            : throw new SeismicFileException(path, "traces are not written as a table. Name a .sgy, .su or .rsf file.");
}
