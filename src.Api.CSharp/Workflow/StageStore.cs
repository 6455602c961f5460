using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Seismic.Api;

/// <summary>
/// The finished stages of a job, each in a file: a fingerprint, the result with its warnings, and a checksum. The
/// fingerprint covers the traces, the settings and this build, so whatever is stale or damaged is simply computed
/// again.
/// </summary>
internal sealed class StageStore
{
    private const string Extension = ".stage";
    private const int HashSize = SHA256.HashSizeInBytes;

    private readonly string? _folder;
    private readonly JobOptions _options;
    private readonly Job _job;
    private readonly byte[] _fingerprint = [];
    private readonly List<string> _resumed = [];

    /// <summary>Without a folder, nothing is kept.</summary>
    public StageStore(
        string? folder,
        Survey survey,
        byte[] settings,
        JobOptions options,
        CancellationToken cancellation
    )
    {
        (_folder, _options, _job) = (folder, options, options.Begin(string.Empty, null, cancellation));
        if (folder is not null)
        {
            var build = Snapshot.ToBytes(
                (
                    typeof(Job).Module.ModuleVersionId,
                    typeof(StageStore).Module.ModuleVersionId,
                    survey.Time,
                    survey.Geometry.Bins
                )
            );
            _fingerprint = SHA256.HashData([.. build, .. settings, .. Digest(survey)]);
        }
    }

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

    /// <summary>
    /// The stored result of a stage, or else the one that <paramref name="compute"/> gives when handed a place for
    /// warnings.
    /// </summary>
    public T Keep<T>(string name, Func<Action<string>, T> compute)
    {
        if (_folder is null)
        {
            return compute(_options.Warn);
        }

        // Only the first member of a cluster looks, so that all agree on whether the stage is to be computed.
        var path = Path.Combine(_folder, name.Replace(' ', '-') + Extension);
        if (_job.Joined(_job.IsFirst ? Load<T>(path) : []) is [var (stored, said)])
        {
            _resumed.Add(name);
            Array.ForEach(said, _options.Warn);
            return stored;
        }

        var warnings = new System.Collections.Concurrent.ConcurrentQueue<string>();
        var result = compute((Action<string>)warnings.Enqueue + _options.Warn);
        if (_job.IsFirst)
        {
            Store(path, (result, warnings.ToArray()));
        }

        return result;
    }

    private static byte[] Checksum(FileStream file)
    {
        file.Position = HashSize;
        return SHA256.HashData(file);
    }

    private IEnumerable<byte> Digest(Survey survey)
    {
        int[][] blocks = [.. Enumerable.Range(0, survey.Positions.Length).Chunk(256)];
        byte[] Hash(int block)
        {
            var traces = survey.Traces.Read(blocks[block]);
            return
            [
                .. SHA256.HashData(MemoryMarshal.AsBytes(traces.Data.AsSpan())),
                .. SHA256.HashData(Snapshot.ToBytes(traces.Positions)),
            ];
        }

        return _job.Share(blocks.Length, Microsoft.FSharp.Core.FuncConvert.FromFunc<int, byte[]>(Hash))
            .SelectMany(hash => hash);
    }

    private (T Result, string[] Warnings)[] Load<T>(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var head = new byte[2 * HashSize];
            file.ReadExactly(head);
            if (
                !head.AsSpan(HashSize).SequenceEqual(_fingerprint)
                || !head.AsSpan(0, HashSize).SequenceEqual(Checksum(file))
            )
            {
                return [];
            }

            file.Position = head.Length;
            return [Snapshot.Read<(T, string[])>(file)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private void Store<T>(string path, T value)
    {
        try
        {
            Directory.CreateDirectory(_folder!);
            using var file = new FileStream(path, FileMode.Create, FileAccess.ReadWrite);
            file.Write([.. new byte[HashSize], .. _fingerprint]);
            Snapshot.Write(file, value);
            var checksum = Checksum(file);
            file.Position = 0;
            file.Write(checksum);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _options.Warn(
                $"{path} could not be written, so an interrupted job would repeat this stage. {error.Message}"
            );
        }
    }
}
