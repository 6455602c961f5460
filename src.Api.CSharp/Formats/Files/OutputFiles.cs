using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// Files that appear together or not at all. Each is written under a temporary name beside its final one, and
/// <see cref="Commit"/> renames them. Disposing without that removes them and leaves earlier results as they were.
/// </summary>
public sealed class OutputFiles : IDisposable
{
    private readonly List<(string Temporary, string Final)> _staged = [];
    private readonly List<string> _newFolders = [];

    /// <summary>
    /// Throws unless <paramref name="path"/> can be a new file and is none of <paramref name="inputs"/>.
    /// </summary>
    public static void CheckTarget(string path, params IEnumerable<string> inputs)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
        {
            throw new SeismicFileException(path, "this is a folder. Name a file.");
        }

        var target = Resolve(path);
        if (!OperatingSystem.IsWindows() && Path.GetDirectoryName(target) == "/dev")
        {
            throw new SeismicFileException(
                path,
                "this is a device, which renaming a finished output would replace. Name a file."
            );
        }

        for (var folder = Path.GetDirectoryName(target); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (File.Exists(folder))
            {
                throw new SeismicFileException(
                    path,
                    $"{Path.GetFileName(folder)} is a file, so it cannot be the output's folder."
                );
            }
        }

        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (inputs.Where(File.Exists).SelectMany(WithSamples).Any(input => Resolve(input).Equals(target, comparison)))
        {
            throw new SeismicFileException(
                path,
                "this is an input, and inputs are never overwritten. Name another file."
            );
        }
    }

    /// <summary>Writes one file, making its folder if need be.</summary>
    public void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        CheckTarget(path);
        var final = Resolve(path);
        if (_staged.Any(file => file.Final == final))
        {
            throw new SeismicFileException(path, "two outputs have this name. Give each its own.");
        }

        Guard(path, () =>
        {
            var folder = Path.GetDirectoryName(final)!;
            MakeFolder(folder);
            var temporary = Path.Combine(folder, $".{Guid.NewGuid():N}.partial");
            using var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            _staged.Add((temporary, final));
            write(stream);
            stream.Flush(flushToDisk: true);
        });
    }

    /// <summary>Writes a grid, as <see cref="GridFile.Write"/> does.</summary>
    public void Write(string path, Grid grid, LineFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        WritePlaced(path, grid, frame is null ? VolumeFrame.Straight : new VolumeFrame(frame, null));
    }

    /// <summary>Writes a volume, as <see cref="VolumeFile.Write"/> does.</summary>
    public void WriteVolume(string path, Grid volume, VolumeFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(volume);
        Require.that(
            VolumeFile.IsVolume(volume) || FileFormats.ForOutput(path) == FileFormat.Rsf,
            "Only a volume on (time or depth, y, x) can be written as traces. Write RSF."
        );
        WritePlaced(path, volume, frame ?? VolumeFrame.Straight);
    }

    /// <summary>Writes a survey, as <see cref="Survey.Save"/> does.</summary>
    public void Write(
        string path,
        Survey survey,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        CheckTarget(path, survey.Paths);
        var job = new JobOptions().Begin("Writing", progress, cancellationToken);
        Write(path, stream => SurveyWriter.Write(job, stream, FileFormats.ForOutput(path), survey));
    }

    /// <summary>
    /// Writes the paths of rays in the plane of a line as CSV: <c>ray,x,z,one_way_time,px,pz</c>, with rays counted
    /// from 1.
    /// </summary>
    public void Write(string path, IEnumerable<Ray> rays) =>
        Write(path, stream =>
            CsvWriter.Write(
                stream,
                "ray,x,z,one_way_time,px,pz",
                rays.SelectMany(
                    (ray, index) =>
                        ray.Points.Select(point =>
                            new[]
                            {
                                index + 1,
                                point.Position.X,
                                point.Position.Z,
                                point.Time,
                                point.Slowness.X,
                                point.Slowness.Z,
                            }
                        )
                )
            )
        );

    /// <summary>Gives every file its final name.</summary>
    public void Commit()
    {
        foreach (var (temporary, final) in _staged)
        {
            Guard(final, () => File.Move(temporary, final, overwrite: true));
        }

        _staged.Clear();
        _newFolders.Clear();
    }

    /// <summary>Removes whatever was not committed.</summary>
    public void Dispose()
    {
        _staged.ForEach(file => File.Delete(file.Temporary));
        _staged.Clear();
        foreach (
            var folder in Enumerable
                .Reverse(_newFolders)
                .Where(folder => !Directory.EnumerateFileSystemEntries(folder).Any())
        )
        {
            Directory.Delete(folder);
        }

        _newFolders.Clear();
    }

    /// <summary>An input, and the file that holds its samples if it is an RSF header.</summary>
    private static string[] WithSamples(string input)
    {
        using var file = new InputFile(input);
        return RsfFile.Recognise(file)?.DataPath is { } samples ? [input, samples] : [input];
    }

    /// <summary>
    /// The full path with every symbolic link in it followed, so that two names of one file compare equal.
    /// </summary>
    private static string Resolve(string path)
    {
        var full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(Resolve(parent), Path.GetFileName(full)));
        return entry.LinkTarget is null
            ? entry.FullName
            : Resolve(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception cause)
            when (cause is UnauthorizedAccessException or (IOException and not SeismicFileException))
        {
            throw new SeismicFileException(path, $"the file cannot be written. {cause.Message}", cause);
        }
    }

    private void WritePlaced(string path, Grid grid, VolumeFrame frame)
    {
        var format = FileFormats.ForOutput(path);
        Write(
            path,
            format == FileFormat.Rsf ? stream => RsfFile.Write(stream, grid, FrameKeys.Write(frame))
                : VolumeFile.IsVolume(grid) ? stream => VolumeTraces.Write(stream, format, grid, frame)
                : stream => SectionFile.Write(stream, format, grid, frame.Axis)
        );
    }

    private void MakeFolder(string folder)
    {
        if (!Directory.Exists(folder))
        {
            MakeFolder(Path.GetDirectoryName(folder)!);
            Directory.CreateDirectory(folder);
            _newFolders.Add(folder);
        }
    }
}
