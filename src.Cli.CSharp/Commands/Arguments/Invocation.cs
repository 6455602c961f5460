using System.CommandLine;
using System.Globalization;
using System.Text;
using Seismic.Cli.Terminal;

namespace Seismic.Cli.Commands;

/// <summary>
/// One run of a verb: its argument values, its inputs, and its outputs, which appear only if it succeeds.
/// </summary>
internal sealed class Invocation(ParseResult parsed, Screen screen, ReadOptions flags, CancellationToken cancellation)
    : IDisposable
{
    private readonly List<string> _inputs = [];
    private readonly HashSet<string> _targets = [];
    private bool _heard;
    private Survey? _survey;
    private Survey3D? _volume;
    private (LineFrame? Line, VolumeFrame? Volume)? _frame;

    public Screen Screen => screen;

    public ReadOptions Reading { get; private set; } = flags;

    public CancellationToken Cancellation => cancellation;

    public Drawing Drawing => new(screen.Warn, screen, cancellation);

    public OutputFiles Output { get; } = new() { OnWarning = flags.OnWarning, BigEndianSu = flags.BigEndianSu };

    /// <summary>The files of the survey after its first.</summary>
    public string[] MoreFiles { get; init; } = [];

    public ICluster? Cluster { get; init; }

    /// <summary>The warnings of this process so far.</summary>
    public IEnumerable<string> Warned { get; init; } = [];

    /// <summary>The code with which the tool ends after it has written its results.</summary>
    public int ExitCode { get; set; }

    /// <summary>The place on the map of the survey that is open.</summary>
    public VolumeFrame? Frame => _survey?.Frame is { } line ? new(line, null) : _volume?.Frame;

    /// <summary>Whether this process writes the results. In a cluster only the first does.</summary>
    public bool Writes => Cluster is null or { Rank: 0 };

    /// <summary>
    /// The options for a velocity. With a survey open, the flags that describe traces are about the survey.
    /// </summary>
    private ReadOptions VelocityReading =>
        _survey is null && _volume is null
            ? Reading
            : Reading with
            {
                Interval = null,
                AllowTruncated = false,
                Headers = [],
                Component = null,
                Geometry = [],
                Spread = null,
            };

    /// <summary>The command line after the tool's name.</summary>
    public string[] Words => [.. parsed.Tokens.Select(token => token.Value)];

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    /// <summary>The path of an input.</summary>
    public string Get(Argument<string> argument) => Unpiped(Wildcards.One(parsed.GetRequiredValue(argument)));

    /// <summary>The path of an output that is named by an argument.</summary>
    public string Piped(Argument<string> argument) =>
        parsed.GetRequiredValue(argument) is var path && path == Pipes.Name ? screen.Pipes.Write() : path;

    /// <summary>Whether the option was on the command line.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Gives options the thread count, the cluster and the place for warnings.</summary>
    public T With<T>(T options)
        where T : JobOptions =>
        options with
        {
            Threads = Reading.Threads,
            OnWarning = Reading.OnWarning,
            Cluster = Cluster,
        };

    /// <summary>The path of an input, which no output may then replace.</summary>
    public string Input(string pattern)
    {
        var path = Wildcards.One(pattern);
        _inputs.Add(path);
        Output.Spare(path);
        return path;
    }

    public string Input(Argument<string> argument) => Input(Get(argument));

    /// <summary>Notes the paths of those options that were given as inputs.</summary>
    public void Inputs(params Option<string?>[] options) =>
        options.Select(Get).OfType<string>().ToList().ForEach(path => Input(path));

    /// <summary>Checks an output's path. Call it after the inputs are open and before the work starts.</summary>
    public string Target(string path)
    {
        if (path == Pipes.Name)
        {
            throw new ArgumentException(
                "Only the traces or the grid of --out can go to standard output. Name a file or a folder."
            );
        }

        OutputFiles.CheckTarget(
            path,
            [.. _inputs, .. Reading.Geometry, .. Reading.LinePath is { } line ? [line] : Array.Empty<string>()]
        );
        return _targets.Add(Path.GetFullPath(path))
            ? path
            : throw new SeismicFileException(path, "two outputs have this name. Give each its own.");
    }

    public string Target(Option<string> option) =>
        Target(Get(option) == Pipes.Name && option.HelpName == "FILE" ? screen.Pipes.Write() : Get(option));

    /// <summary>Checks the paths of the folder of a job's results.</summary>
    public void Targets(string folder, string job, IEnumerable<string> names)
    {
        names.ToList().ForEach(name => Target(folder == Pipes.Name ? folder : Path.Combine(folder, name)));
        Output.Claim(folder, job);
    }

    public string PictureTarget(string path) => Target(Canvas.PngName(path));

    /// <summary>Reads the inputs with other options, on the same threads.</summary>
    public void ReadWith(ReadOptions options) =>
        Reading = options with { Threads = Reading.Threads, OnWarning = Reading.OnWarning };

    /// <summary>Opens the survey, whose frame every section that is written then gets.</summary>
    public Survey Open(Argument<string> line)
    {
        _survey = Survey.Open(Files(line), Reading with { InDepth = false }, cancellation);
        Output.Frame = _survey.Frame;
        return _survey;
    }

    /// <summary>All the files of the survey.</summary>
    public string[] Files(Argument<string> first) =>
        [
            .. MoreFiles
                .Prepend(parsed.GetRequiredValue(first))
                .SelectMany(Wildcards.Expand)
                .Select(path => Input(Unpiped(path))),
        ];

    /// <summary>Whether an input is a volume or a 3-D survey.</summary>
    public bool IsVolume(Argument<string> input) =>
        VolumeFile.Recognises(Unpiped(Wildcards.Expand(parsed.GetRequiredValue(input))[0]), Reading);

    public Survey3D OpenVolume(Argument<string> survey) =>
        _volume = Survey3D.Open(Files(survey), Reading with { InDepth = false }, cancellation);

    /// <summary>Opens a line or a 3-D survey, whichever it is, and reads its headers once.</summary>
    public (Survey? Line, Survey3D? Volume) OpenEither(Argument<string> input)
    {
        (_survey, _volume) = Api.Surveys.SurveyOpener.OpenEither(
            Files(input),
            Reading with
            {
                InDepth = false,
            },
            cancellation
        );
        Output.Frame = _survey?.Frame;
        return (_survey, _volume);
    }

    /// <summary>An RMS velocity in time or an interval velocity in depth, for a 3-D survey: a number or a file.</summary>
    public Grid Volume(string text, Quantity vertical) =>
        Velocity(
            text,
            value =>
                Everywhere(
                    vertical == Quantity.Depth ? DepthVelocity.Constant(value).Grid : RmsVelocity.Constant(value).Grid
                ),
            (path, _, _) =>
                VelocityVolume(path, vertical, vertical == Quantity.Depth ? VelocityKind.Interval : VelocityKind.Rms)
        );

    /// <summary>A velocity on (time or depth, y, x), in the frame of the open 3-D survey if there is one.</summary>
    public Grid VelocityVolume(string path, Quantity vertical, VelocityKind kind) =>
        VelocityFile.ReadVolume(Input(path), vertical, kind, _volume?.Frame, VelocityReading);

    /// <summary>The place on the map of an input. One that has none gets that in which x and y are the map's.</summary>
    public (LineFrame? Line, VolumeFrame? Volume) FrameOf(Argument<string> input) =>
        (_frame ??= GridFile.ReadFrame(Get(input), Reading)) is not (null, null) and var frame ? frame
        : IsVolume(input) ? (null, VolumeFrame.Straight)
        : (LineFrame.Straight, null);

    /// <summary>A further grid, such as an image, in the x and y of the first input.</summary>
    public Grid Beside(string path) => GridFile.ReadBeside(Input(path), _inputs[0], Reading);

    /// <summary>An image to convert with the first input. Sections on its bins are then written at its traces.</summary>
    public ImageFile Image(string path)
    {
        var image = ImageFile.Read(Input(path), _inputs[0], Reading);
        _frame = image.Frame is { } own ? (own, null) : _frame;
        return image;
    }

    public RmsVelocity Rms(string text) => Velocity(text, RmsVelocity.Constant, VelocityFile.ReadRms);

    /// <summary>The picks of a velocity, or else the velocity.</summary>
    public (RmsVelocity? Grid, Core.Stacking.VelocityPick[]? Picks) PicksOrRms(string text) =>
        Velocity(text, value => (RmsVelocity.Constant(value), null), VelocityFile.ReadWithPicks) is var (grid, picks)
        && picks is null
            ? (grid, null)
            : (null, picks);

    public DepthVelocity Depth(string text) => Velocity(text, DepthVelocity.Constant, VelocityFile.ReadDepth);

    /// <summary>Whether a velocity is a file in depth.</summary>
    public bool IsInDepth(string text) =>
        File.Exists(text) && VelocityFile.IsInDepth(text, _survey, VelocityReading, _volume?.Frame);

    /// <summary>Writes a grid, with the place on the map of the open survey, or else of the first input.</summary>
    public void Write(string path, Grid grid, VelocityKind? kind = null, VolumeFrame? frame = null)
    {
        if (!Writes)
        {
            return;
        }

        _frame ??= _survey is not null || _volume is not null ? (_survey?.Frame, _volume?.Frame) : FrameOfFirstInput();
        Output.Frame = _frame.Value.Line;
        var volume = grid.Axes.Length > 2 ? frame ?? _frame.Value.Volume : null;
        if (kind is not null)
        {
            Output.WriteVelocity(path, grid, kind.Value, volume);
        }
        else if (volume is not null)
        {
            Output.WriteVolume(path, grid, volume);
        }
        else
        {
            Output.Write(path, grid);
        }
    }

    public void Picture(string path, ScottPlot.Plot plot, int width = Canvas.UsualWidth) =>
        Output.Write(path, stream => stream.Write(Canvas.Png(plot, width, width * 5 / 8, screen.Warn)));

    /// <summary>
    /// Only the member of a cluster that reads a trace sees what is odd about it, so the first repeats what only the others said. Every
    /// member must call this, and only its first call counts.
    /// </summary>
    public void HearOthers()
    {
        if (Cluster is null || Interlocked.Exchange(ref _heard, true))
        {
            return;
        }

        var heard = Cluster.Exchange(Encoding.UTF8.GetBytes(string.Join('\0', Warned)));
        if (Writes)
        {
            heard
                .SelectMany(bytes => Encoding.UTF8.GetString(bytes).Split('\0', StringSplitOptions.RemoveEmptyEntries))
                .Except(Warned)
                .ToList()
                .ForEach(screen.Warn);
        }
    }

    /// <summary>Writes a report, with every warning that the terminal shows.</summary>
    public void Report(string folder, Action<Stream, string[]> write) =>
        Output.WriteLast(Path.Combine(folder, ResultNames.Report), (stream, last) =>
        {
            Canvas.CheckFonts(screen.Warn);
            write(stream, [.. screen.Warnings, .. last]);
        });

    public void Commit()
    {
        cancellation.ThrowIfCancellationRequested();
        Output.Commit();
    }

    public void Dispose()
    {
        Output.Dispose();
        _survey?.Dispose();
        _volume?.Dispose();
    }

    private static Grid Everywhere(Grid constant) =>
        new(constant.Quantity, constant.Axes.Add(constant.X), constant.Values);

    private string Unpiped(string path) =>
        path != Pipes.Name ? path
        : Cluster is null ? screen.Pipes.Read(cancellation)
        : throw new ArgumentException("Every process must read the survey, so it cannot come from standard input.");

    private (LineFrame?, VolumeFrame?) FrameOfFirstInput()
    {
        try
        {
            return _inputs.Count > 0 ? GridFile.ReadFrame(_inputs[0], Reading) : default;
        }
        catch (SeismicFileException)
        {
            // It has been read already, so it is sound but no grid: a table of picks or a layered earth.
            return default;
        }
    }

    /// <summary>A velocity is a number or a file.</summary>
    private T Velocity<T>(string text, Func<double, T> constant, Func<string, Survey?, ReadOptions?, T> read) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? constant(value)
            : read(Input(text), _survey, VelocityReading);
}
