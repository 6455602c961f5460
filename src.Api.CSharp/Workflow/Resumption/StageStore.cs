using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>
/// The finished stages of a job, each in a file: a fingerprint, the result, and a checksum. The
/// fingerprint covers the traces, the stage's own inputs and this build, so whatever is stale or damaged is simply
/// computed again.
/// </summary>
internal sealed class StageStore(JobOptions options, string? folder, CancellationToken cancellation)
{
    public const string Extension = ".stage";

    private const int HashSize = SHA256.HashSizeInBytes;

    private readonly Job _job = options.Begin(string.Empty, null, cancellation);
    private readonly List<string> _resumed = [];
    private readonly Dictionary<Acquisition, byte[]> _lines = [];
    private byte[] _traces = [];

    /// <summary>The stages that were found finished.</summary>
    public IReadOnlyList<string> Resumed => _resumed;

    /// <summary>Deletes the stages in a folder, and the folder if that leaves it empty.</summary>
    public static void Clear(string folder)
    {
        if (Directory.Exists(folder))
        {
            Array.ForEach(Directory.GetFiles(folder, $"*{Extension}"), File.Delete);
            if (!Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    /// <summary>Names the traces and the sea that all later stages are computed from.</summary>
    public void Bind(WaterLayer? sea, Acquisition line)
    {
        if (folder is not null)
        {
            object?[] facts =
            [
                typeof(Job).Module.ModuleVersionId,
                typeof(StageStore).Module.ModuleVersionId,
                sea?.Velocity,
                string.Join(',', sea?.X.Coordinates().Select(x => (x, sea.DepthAt(x))) ?? []),
                line.Traces.Time,
                line.Geometry.Bins,
                line.Geometry.Area?.Value.Across,
                line.Geometry.Area is { Value.Places: var places }
                    ? Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(places.AsSpan())))
                    : null,
                line.Recording.Statics is { } statics ? Surveys.HeaderStatics.Summary(statics.Value) : null,
            ];
            _traces = SHA256.HashData([.. facts.SelectMany(Digest), .. Digest(line)]);
        }
    }

    /// <summary>
    /// The stored result of a stage, or else the one that <paramref name="compute"/> gives. <paramref name="inputs"/> are
    /// all that it depends on, besides the traces. Nothing is kept without a folder, or of a stage that finds nothing.
    /// </summary>
    public T Keep<T>(string name, object?[] inputs, Func<T> compute)
    {
        if (folder is null)
        {
            return compute();
        }

        // Only the first member of a cluster looks, so that all agree on whether the stage is to be computed.
        var path = Path.Combine(folder, name.Replace(' ', '-') + Extension);
        var fingerprint = SHA256.HashData([.. _traces, .. inputs.SelectMany(Digest)]);
        if (_job.Joined(_job.IsFirst ? Load(path, fingerprint) : []) is [var stored])
        {
            using var reader = new BinaryReader(new MemoryStream(stored));
            _resumed.Add(name);
            return Codecs.Of<T>().Read(reader);
        }

        var result = compute();
        if (_job.IsFirst && result is not null)
        {
            Store(path, fingerprint, writer => Codecs.Of<T>().Write(writer, result));
        }

        return result;
    }

    private static byte[] Checksum(FileStream file)
    {
        file.Position = HashSize;
        return SHA256.HashData(file);
    }

    private IEnumerable<byte> Digest(object? input) =>
        input switch
        {
            Grid grid => [.. grid.Axes.SelectMany(Digest), .. SHA256.HashData(MemoryMarshal.AsBytes(grid.Values))],
            Acquisition line => _lines.TryGetValue(line, out var known) ? known : _lines[line] = Digest(line.Traces),
            Axis axis => Digest((axis.First, axis.Step, axis.Count)),
            _ => Encoding.UTF8.GetBytes(FormattableString.Invariant($"{input};")),
        };

    private byte[] Digest(ITraceSource source)
    {
        int[][] blocks = [.. Enumerable.Range(0, source.Positions.Length).Chunk(256)];
        byte[] Hash(int block)
        {
            var traces = source.Read(blocks[block]);
            return
            [
                .. SHA256.HashData(MemoryMarshal.AsBytes(traces.Data.AsSpan())),
                .. SHA256.HashData(MemoryMarshal.AsBytes(traces.Positions.AsSpan())),
            ];
        }

        var hashes = _job.Share(blocks.Length, Microsoft.FSharp.Core.FuncConvert.FromFunc<int, byte[]>(Hash));
        return SHA256.HashData([.. hashes.SelectMany(hash => hash)]);
    }

    /// <summary>The content of a stage's file if it is whole and current, or else nothing.</summary>
    private static byte[][] Load(string path, byte[] fingerprint)
    {
        try
        {
            using var file = File.OpenRead(path);
            var head = new byte[2 * HashSize];
            file.ReadExactly(head);
            if (
                file.Length > Array.MaxLength
                || !head.AsSpan(HashSize).SequenceEqual(fingerprint)
                || !head.AsSpan(0, HashSize).SequenceEqual(Checksum(file))
            )
            {
                return [];
            }

            file.Position = head.Length;
            var content = new byte[file.Length - head.Length];
            file.ReadExactly(content);
            return [content];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private void Store(string path, byte[] fingerprint, Action<BinaryWriter> write)
    {
        try
        {
            Directory.CreateDirectory(folder!);
            using var file = new FileStream(path, FileMode.Create, FileAccess.ReadWrite);
            file.Write([.. new byte[HashSize], .. fingerprint]);
            using var writer = new BinaryWriter(file);
            write(writer);
            var checksum = Checksum(file);
            file.Position = 0;
            file.Write(checksum);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            options.Warn(
                $"{path} could not be written, so an interrupted job would repeat this stage. {error.Message}"
            );
        }
    }
}
