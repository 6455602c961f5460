using Microsoft.Win32.SafeHandles;

namespace Seismic.Api.Formats;

/// <summary>A file open for reading at any position, from any thread. Every failure is a <see cref="SeismicFileException"/>.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly SafeFileHandle _handle;

    public InputFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Path = path;
        if (Directory.Exists(path))
        {
            throw Error("this is a folder, not a file.");
        }

        // Opening a named pipe would wait for a writer. Like an empty file, it has no length.
        if (new FileInfo(path) is { Exists: true, Length: 0 })
        {
            throw Error("the file is empty. If it is a pipe, save it to a file first.");
        }

        try
        {
            _handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            Length = RandomAccess.GetLength(_handle);
        }
        catch (Exception cause) when (cause is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Error("no such file. Check the name and the folder.", cause);
        }
        catch (NotSupportedException cause)
        {
            _handle?.Dispose();
            throw Error("a pipe cannot be read, because traces are read more than once. Save it to a file first.", cause);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Error($"the file cannot be opened. {cause.Message}", cause);
        }

        if (Length == 0)
        {
            Dispose();
            throw Error("the file is empty.");
        }
    }

    public string Path { get; }

    public long Length { get; }

    public SeismicFileException Error(string problem, Exception? cause = null) => new(Path, problem, cause);

    public void Read(long position, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count;
            try
            {
                count = RandomAccess.Read(_handle, buffer, position);
            }
            catch (IOException cause)
            {
                throw Error($"reading failed at byte {position + 1}. {cause.Message}", cause);
            }

            if (count == 0)
            {
                throw Error($"the file ends early, at byte {position}. It may have changed while it was being read.");
            }

            buffer = buffer[count..];
            position += count;
        }
    }

    /// <summary>Up to <paramref name="count"/> bytes; fewer if the file ends first.</summary>
    public byte[] ReadAtMost(long position, int count)
    {
        var bytes = new byte[Math.Clamp(Length - position, 0, count)];
        Read(position, bytes);
        return bytes;
    }

    public void Dispose() => _handle.Dispose();
}
