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
    /// Velocity picks as a table, an SU parameter file or HANDVEL cards. They are read but not written.
    /// </summary>
    Text,
}

internal static class FileFormats
{
    public static FileFormat ForOutput(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".SGY" or ".SEGY" => FileFormat.Segy,
            ".SU" => FileFormat.Su,
            _ => FileFormat.Rsf,
        };
}
