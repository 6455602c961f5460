using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// Files that appear together or not at all. Each is written under a temporary name beside its final one, and
/// <see cref="Commit"/> renames them. Disposing without that removes them and leaves earlier results as they were.
/// </summary>
/// <remarks>
/// A result that is saved to a folder replaces only what an earlier one of its kind wrote there, unchanged. Any other file of the same
/// name is kept as <c>NAME.kept-1</c> with its extension, and <see cref="OnWarning"/> hears of it.
/// </remarks>
public sealed class OutputFiles : IDisposable
{
    private readonly Staging _staging = new();

    /// <summary>
    /// The place on the map, the CDP numbers, the datum and the unit of length that a section gets if it is written
    /// with none of its own; see <see cref="Survey.Frame"/>.
    /// </summary>
    public LineFrame? Frame { get; set; }

    /// <summary>Hears what a format could not keep. If null, warnings go to <see cref="System.Diagnostics.Trace"/>.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Whether SU is written big-endian, as Seismic Unix is built by default, and not little-endian.</summary>
    public bool BigEndianSu { get; init; }

    /// <summary>
    /// Throws unless <paramref name="path"/> can be written. It must not be one of <paramref name="inputs"/>, a
    /// read-only or special file, a well log, a crew's geometry, or a survey that Seismic did not write there.
    /// </summary>
    public static void CheckTarget(string path, params IEnumerable<string> inputs)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
        {
            throw new SeismicFileException(path, "this is a folder. Name a file.");
        }

        var target = OutputTarget.Resolve(path);
        if (OutputTarget.IsAmong(target, inputs))
        {
            throw new SeismicFileException(
                path,
                "this is an input, and inputs are never overwritten. Name another file."
            );
        }

        if ((OutputTarget.Problem(target) ?? OutputTarget.FolderProblem(target)) is { } problem)
        {
            throw new SeismicFileException(path, problem);
        }
    }

    /// <summary>Writes one file, making its folder if need be. A file that is replaced keeps its permissions.</summary>
    public void Write(string path, Action<Stream> write) => Stage(path, write, TraceOrigin.File);

    /// <summary>Writes a grid, as <see cref="GridFile.Write"/> does.</summary>
    public void Write(string path, Grid grid, LineFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        WritePlaced(path, grid, frame is null ? null : new VolumeFrame(frame, null));
    }

    /// <summary>Writes a volume, as <see cref="VolumeFile.Write"/> does.</summary>
    public void WriteVolume(string path, Grid volume, VolumeFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(volume);
        Require.that(
            VolumeFile.IsVolume(volume) || FileFormats.ForOutput(path) is FileFormat.Rsf or FileFormat.Text,
            "Only a volume on (time or depth, y, x) can be written as traces. Write RSF."
        );
        WritePlaced(path, volume, frame ?? VolumeFrame.Straight);
    }

    /// <summary>Writes a velocity that says which kind it is, so that no reader takes it for the other.</summary>
    /// <param name="path">The file.</param>
    /// <param name="velocity">A section or a volume.</param>
    /// <param name="kind">Its kind.</param>
    /// <param name="frame">A volume's place on the map. A section gets <see cref="Frame"/>.</param>
    public void WriteVelocity(string path, Grid velocity, VelocityKind kind, VolumeFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        Require.that(velocity.Quantity == Quantity.Velocity, $"The grid holds {velocity.Quantity}, not velocity.");
        WritePlaced(path, velocity, frame, new(kind));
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

        var origin = survey.Set is null ? TraceOrigin.Memory : TraceOrigin.File;
        var format = FileFormats.ForTraces(path);
        CheckOrigin(path, origin);
        var job = new JobOptions().Begin("Writing", progress, cancellationToken);
        Stage(path, stream => SurveyWriter.Write(job, DestinationOf(path, stream, format), survey), origin);
    }

    /// <summary>Writes a 3-D survey, as <see cref="Survey3D.Save"/> does.</summary>
    public void Write(
        string path,
        Survey3D survey,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        if (survey.Bins is { IsStacked: true, LargestFold: 1 })
        {
            WriteStack(path, survey, progress, cancellationToken);
            return;
        }

        CheckTarget(path, survey.Paths);
        var (format, origin) = (
            FileFormats.ForTraces(path),
            survey.Set is null ? TraceOrigin.Memory : TraceOrigin.File
        );
        Require.that(
            format != FileFormat.Rsf,
            "RSF keeps no geometry, so 3-D shots need a name that ends in .sgy or .su."
        );
        CheckOrigin(path, origin);
        var job = new JobOptions().Begin("Writing", progress, cancellationToken);
        Stage(path, stream => SurveyWriter.Write(job, DestinationOf(path, stream, format), survey), origin);
    }

    /// <summary>Writes a 3-D stack: as SEG-Y or SU with the headers that it came with, or else as a volume.</summary>
    public void WriteStack(
        string path,
        Survey3D stack,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(stack);
        Require.that(
            stack.Bins is { IsStacked: true, LargestFold: 1 },
            "A 3-D stack has no offsets, and one trace to a bin."
        );
        CheckTarget(path, stack.Paths);
        var (format, job) = (
            FileFormats.ForTraces(path),
            new JobOptions().Begin("Writing", progress, cancellationToken)
        );
        if (stack.Set is { } set && format != FileFormat.Rsf)
        {
            Write(path, stream => SurveyWriter.Write(job, DestinationOf(path, stream, format), stack.Traces, set));
        }
        else
        {
            WriteVolume(path, SurveyWriter.Volume(job, stack), stack.Frame);
        }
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

    /// <summary>Gives every file its final name. If one cannot get it, the earlier files are all put back.</summary>
    public void Commit() => _staging.Commit(new JobOptions { OnWarning = OnWarning }.Warn);

    /// <summary>Removes whatever was not committed.</summary>
    public void Dispose() => _staging.Dispose();

    /// <summary>
    /// Makes a folder one of a job's results. Those of an earlier result's <paramref name="outdated"/> files that are not written
    /// again are removed, since they would pass for this one's.
    /// </summary>
    internal void Claim(string folder, string job, params IEnumerable<string> outdated) =>
        _staging.Claim(folder, job, outdated);

    /// <summary>Notes an input, which is never removed as outdated.</summary>
    internal void Spare(string input) => _staging.Inputs.Add(input);

    internal bool IsSpared(string path) => OutputTarget.IsAmong(OutputTarget.Resolve(path), _staging.Inputs);

    /// <summary>Writes a file at the commit, when it can be told what the commit will warn of.</summary>
    internal void WriteLast(string path, Action<Stream, string[]> write)
    {
        CheckTarget(path);
        _staging.WriteLast(path, write);
    }

    internal Destination DestinationOf(string path, Stream stream, FileFormat format) =>
        new(stream, format, WarningsOf(path)) { BigEndianSu = BigEndianSu };

    /// <summary>Writes a grid with all that is known of it. Every grid that is written passes through here.</summary>
    internal void WritePlaced(
        string path,
        Grid grid,
        VolumeFrame? frame,
        VelocityLabel? label = null,
        string keys = "",
        string[]? history = null
    )
    {
        frame ??= Frame is null ? VolumeFrame.Straight : new VolumeFrame(Frame, null);
        label ??= grid is { Quantity: Quantity.Velocity, Vertical.Quantity: Quantity.Depth }
            ? new(VelocityKind.Interval)
            : null;
        Write(path, stream =>
        {
            var output = DestinationOf(path, stream, FileFormats.ForOutput(path)) with { History = history ?? [] };
            if (output.Format == FileFormat.Rsf)
            {
                RsfFile.Write(stream, grid, keys + FrameKeys.Write(frame), label);
            }
            else if (output.Format == FileFormat.Text)
            {
                GridTable.Write(stream, grid, frame, label?.Kind);
            }
            else if (VolumeFile.IsVolume(grid))
            {
                VolumeTraces.Write(output, grid, frame, label?.Kind);
            }
            else
            {
                SectionFile.Write(output, grid, frame.Axis, label?.Kind);
            }
        });
    }

    /// <summary>Says each thing about a file once, however many of its traces it holds for.</summary>
    private Action<string> WarningsOf(string path)
    {
        HashSet<string> said = [];
        var options = new JobOptions { OnWarning = OnWarning };
        return message =>
        {
            if (said.Add(message))
            {
                options.Warn($"{path}: {message}");
            }
        };
    }

    /// <summary>Modelled traces get a name that the user did not choose, so they replace only their like.</summary>
    private static void CheckOrigin(string path, TraceOrigin origin)
    {
        if (
            origin == TraceOrigin.Memory
            && new FileInfo(OutputTarget.Resolve(path)) is { Exists: true } file
            && WriteMark.Of(file) == TraceOrigin.File
            && OutputTarget.HoldsRecords(file.FullName)
        )
        {
            throw new SeismicFileException(
                path,
                "this survey was not modelled, so modelled traces do not replace it. Name another folder, or delete it first."
            );
        }
    }

    private void Stage(string path, Action<Stream> write, TraceOrigin origin)
    {
        ArgumentNullException.ThrowIfNull(write);
        CheckTarget(path);
        _staging.Write(path, write, origin);
    }
}
