using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Seismic.Api;

/// <summary>Prepared traces in a temporary file, which disappears when nothing reads it or the process ends.</summary>
internal sealed class TraceStore : ITraceStore
{
    /// <summary>A line of up to so many samples stays in memory.</summary>
    private const long SmallLine = 4_000_000;

    private readonly SafeFileHandle _file;

    private TraceStore(ITraceSource like)
    {
        (Time, Positions) = (like.Time, like.Positions);
        var path = Path.Combine(Path.GetTempPath(), $"seismic-{Guid.NewGuid():N}.traces");
        try
        {
            var (access, share) = (FileAccess.ReadWrite, FileShare.Delete);
            _file = File.OpenHandle(
                path,
                FileMode.CreateNew,
                access,
                share,
                preallocationSize: Place(Positions.Length)
            );
            File.Delete(path);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                FormattableString.Invariant(
                    $"The prepared traces need {Place(Positions.Length) / 1e9:G2} GB in {Path.GetTempPath()}. "
                ) + $"Set TMPDIR (TMP on Windows) to a folder with room. {cause.Message}",
                cause
            );
        }
    }

    public static Room Room { get; } =
        like =>
            (long)like.Time.Count * like.Positions.Length <= SmallLine
                ? Sweep.inMemory.Invoke(like)
                : new TraceStore(like);

    public Axis Time { get; }

    public ImmutableArray<TracePosition> Positions { get; }

    public Gather Read(int[] indices)
    {
        var samples = GC.AllocateUninitializedArray<float>(checked(indices.Length * Time.Count));
        for (var k = 0; k < indices.Length; k++)
        {
            var trace = MemoryMarshal.AsBytes(samples.AsSpan(k * Time.Count, Time.Count));
            if (RandomAccess.Read(_file, trace, Place(indices[k])) != trace.Length)
            {
                throw new IOException("The temporary file of prepared traces could not be read whole.");
            }
        }

        return Gather.Own(Time, Array.ConvertAll(indices, index => Positions[index]), samples);
    }

    public void Write(int[] indices, float[] samples)
    {
        for (var k = 0; k < indices.Length; k++)
        {
            var trace = MemoryMarshal.AsBytes(samples.AsSpan(k * Time.Count, Time.Count));
            RandomAccess.Write(_file, trace, Place(indices[k]));
        }
    }

    private long Place(int trace) => (long)trace * Time.Count * sizeof(float);
}
