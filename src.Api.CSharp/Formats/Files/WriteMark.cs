namespace Seismic.Api.Formats;

/// <summary>Where the traces of a file that we wrote came from.</summary>
internal enum TraceOrigin
{
    /// <summary>Another file.</summary>
    File,

    /// <summary>Memory, as when they are modelled.</summary>
    Memory,
}

/// <summary>
/// Tells a file that we wrote, and that nothing has changed since, from anyone else's. Converted traces keep every
/// header byte, so the mark is not in the file: it is the part below a millisecond of the time of its last change, which
/// is set to a checksum. A copy loses it, as does a file system with coarser times, and the file is then protected.
/// </summary>
internal static class WriteMark
{
    public static void Set(FileInfo file, TraceOrigin origin)
    {
        try
        {
            file.LastWriteTimeUtc = Marked(file, origin);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            // Some network shares refuse to set times. The file is whole, and merely protected.
        }
    }

    public static TraceOrigin? Of(FileInfo file) =>
        Enum.GetValues<TraceOrigin>()
            .Cast<TraceOrigin?>()
            .FirstOrDefault(origin => Marked(file, origin!.Value) == file.LastWriteTimeUtc);

    private static DateTime Marked(FileInfo file, TraceOrigin origin)
    {
        const long Ticks = TimeSpan.TicksPerMillisecond;
        var milliseconds = file.LastWriteTimeUtc.Ticks / Ticks;
        var checksum = 1 + ((milliseconds + file.Length + ((int)origin * Ticks / 2)) % (Ticks - 1));
        return new DateTime((milliseconds * Ticks) + checksum, DateTimeKind.Utc);
    }
}
