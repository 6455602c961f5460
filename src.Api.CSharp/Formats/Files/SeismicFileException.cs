namespace Seismic.Api;

/// <summary>
/// A file that cannot be read or written. The message names the file, the place in it and the remedy.
/// </summary>
public sealed class SeismicFileException : IOException
{
    /// <summary>Makes the message "<paramref name="path"/>: <paramref name="problem"/>".</summary>
    public SeismicFileException(string path, string problem, Exception? cause = null)
        : base($"{path}: {problem}", cause) => Path = path;

    /// <summary>The file, as the caller named it.</summary>
    public string Path { get; }
}
