using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.FSharp.Core;
using Seismic.Api.Formats;
using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>
/// The live traces of a 2-D line, prestack or stacked. Samples stay in the file until they are needed, so a survey may
/// be far larger than memory. Sorted and prepared surveys are views that read through the survey they came from.
/// </summary>
public sealed class Survey : IDisposable
{
    private readonly bool _ownsFile;
    private readonly ConcurrentQueue<string> _warnings;

    private Survey(
        Acquisition line,
        LineFrame frame,
        ConcurrentQueue<string> warnings,
        TraceSet? set = null,
        bool ownsFile = false
    ) => (Acquisition, Frame, _warnings, Set, _ownsFile) = (line, frame, warnings, set, ownsFile);

    /// <summary>The time axis of every trace.</summary>
    public Axis Time => Traces.Time;

    /// <summary>Where each trace was recorded.</summary>
    public ImmutableArray<TracePosition> Positions => Traces.Positions;

    /// <summary>The spacings, the CMP bins and their fold.</summary>
    public Geometry Geometry => Acquisition.Geometry;

    /// <summary>
    /// The line's place on the map. Pass it to <see cref="GridFile.Write(string, Grid, LineFrame?)"/> to give outputs
    /// their coordinates, with the line's CDP numbers, datum and unit of length.
    /// </summary>
    public LineFrame Frame { get; }

    /// <summary>What has been found odd in the file so far, and what was done about it.</summary>
    public IReadOnlyCollection<string> Warnings => _warnings;

    /// <summary>The traces as the F# core takes them.</summary>
    public ITraceSource Traces => Acquisition.Traces;

    /// <summary>The traces with their stations' heights and their statics, as the F# main job takes them.</summary>
    public Acquisition Acquisition { get; }

    internal TraceSet? Set { get; }

    /// <summary>Whether no offset exceeds 1 m, which stacks often carry where they mean none.</summary>
    internal bool IsStack =>
        Geometry.IsStacked || (Geometry.FarOffset <= BinGrid.NoOffset && Geometry.FarOffset == Geometry.NearOffset);

    /// <summary>The first of the files that the traces are read from.</summary>
    internal TraceFile? File => Set?.Files[0];

    /// <summary>Every file that the traces are read from.</summary>
    internal IEnumerable<string> Paths => Set?.Files.Select(file => file.Input.Path) ?? [];

    /// <summary>The index in <see cref="Set"/> of each trace.</summary>
    internal int[] Stored => Acquisition.Indices;

    /// <summary>The depth of all stations below a free surface, m, if the traces were modelled so.</summary>
    internal double? TowDepth { get; private init; }

    /// <summary>Whether the traces have been moved to the frame's datum, which their headers do not have.</summary>
    internal bool HasNewDatum { get; private init; }

    /// <summary>
    /// Opens SEG-Y, SU, or an RSF section on (time, x). Dead and auxiliary traces are left out, and prestack traces
    /// with elevations are shifted to a flat datum.
    /// </summary>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not in time, or has no 2-D geometry.
    /// </exception>
    public static Survey Open(
        string path,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Open([path], options, cancellationToken);

    /// <summary>
    /// Opens several SEG-Y or SU files as one line. They must share their format, sample interval and unit of length.
    /// </summary>
    /// <inheritdoc cref="Open(string, ReadOptions?, CancellationToken)" path="/exception"/>
    public static Survey Open(
        IReadOnlyList<string> paths,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        var warnings = new ConcurrentQueue<string>();
        var reading = SurveyOpener.Prepare(paths, options, warnings);
        if (SurveyOpener.ReadRsf(paths, reading) is var (grid, place))
        {
            return VolumeFile.IsVolume(grid)
                ? throw new SeismicFileException(paths[0], SurveyLayout.OnlyLines)
                : Of(grid, place, reading, warnings);
        }

        return SurveyOpener.ReadTraces(paths, reading, cancellationToken, (set, layout) =>
            Of(set, layout, reading, warnings)
        );
    }

    /// <summary>A survey of traces from anywhere, such as a <see cref="Gather"/> in memory.</summary>
    /// <remarks>
    /// Samples that are NaN or infinite are read as zero, and noted in <see cref="Warnings"/>. A source that does not
    /// give the traces that it is asked for raises <see cref="ArgumentException"/>.
    /// </remarks>
    public static Survey From(ITraceSource traces)
    {
        ArgumentNullException.ThrowIfNull(traces);
        var warnings = new ConcurrentQueue<string>();
        return new Survey(new(new CheckedTraces(traces, warnings.Enqueue)), LineFrame.Straight, warnings);
    }

    /// <summary>Reads the traces with these indices.</summary>
    public Gather Read(params IEnumerable<int> indices) => SurveyOpener.Read(Traces, indices);

    /// <summary>Reads the gathers of one kind, one at a time and in increasing order.</summary>
    public IEnumerable<Gather> Gathers(GatherKind kind) => Geometry.Gathers(kind).Select(Traces.Read);

    /// <summary>The same traces in the order of <see cref="Gathers"/>.</summary>
    public Survey Sort(GatherKind kind) =>
        View(Acquisition.Select([.. Geometry.Gathers(kind).SelectMany(gather => gather)]));

    /// <summary>
    /// Writes the traces in the format that the extension names. SEG-Y and SU keep the headers that the traces came
    /// with, and number the CDPs if those do not.
    /// </summary>
    /// <exception cref="SeismicFileException">The file cannot be written, or is the one that is being read.</exception>
    public void Save(
        string path,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var output = new OutputFiles();
        output.Write(path, this, progress, cancellationToken);
        output.Commit();
    }

    /// <summary>Closes the file, if this survey opened it. Views of the survey cannot be read afterwards.</summary>
    public void Dispose()
    {
        if (_ownsFile)
        {
            Set?.Dispose();
        }
    }

    internal static Survey Of(
        Grid section,
        VolumeFrame? place,
        ReadOptions reading,
        ConcurrentQueue<string> warnings
    ) => new(Section(section, reading.CmpSpacing), place?.Axis ?? LineFrame.Straight, warnings);

    /// <summary>The line of some files, which it then owns.</summary>
    internal static Survey Of(TraceSet set, SurveyLayout layout, ReadOptions reading, ConcurrentQueue<string> warnings)
    {
        var (positions, frame) =
            layout as LineLayout
            ?? throw set.Error(
                layout is UnknownLayout { IsVolume: false } unknown ? unknown.Problem : SurveyLayout.OnlyLines
            );
        var (traces, stations) = (new FileTraces(set, layout.AlongX()), HeaderStatics.StationsOf(set, layout));
        var statics = Array.TrueForAll(positions, position => Math.Abs(position.Offset) < 0.02)
            ? null
            : HeaderStatics.Find(set, stations, traces, reading);
        var recording = new Recording(
            new FileTraces(set, traces.Positions, quiet: true),
            stations,
            statics.ToOption(),
            set.AllowsStatics,
            layout.BinWidth(reading),
            null,
            FuncConvert.FromFunc<int, int>(set.NumberOf)
        );
        var labelled = frame with { Labels = frame.Labels.After(statics, set) };
        return new Survey(new(recording, traces), labelled, warnings, set, ownsFile: true);
    }

    /// <summary>Modelled traces whose stations lay at this depth below a free surface.</summary>
    internal static Survey Towed(Gather traces, double depth) =>
        new(
            new(traces, Enumerable.Repeat(new StationHeights(0, depth, -depth, 0), traces.Count)),
            LineFrame.Straight,
            new()
        )
        {
            TowDepth = depth,
        };

    /// <summary>A survey of traces that derive from this one's. Those of no file are numbered in their new order.</summary>
    internal Survey View(Acquisition line) =>
        new(Set is null ? line.Renumbered() : line, Frame, _warnings, Set)
        {
            TowDepth = TowDepth,
            HasNewDatum = HasNewDatum,
        };

    /// <summary>The same traces, whose times have come to count from another datum.</summary>
    internal Survey OnDatum(double? datum) =>
        datum == Frame.Labels.Datum
            ? this
            : new(Acquisition, Frame with { Labels = Frame.Labels with { Datum = datum } }, _warnings, Set)
            {
                HasNewDatum = true,
            };

    private static Acquisition Section(Grid grid, double? cmpSpacing)
    {
        var traces = Gather.FromSection(grid);
        return new(RecordingModule.plain(traces, new StationHeights[traces.Count], cmpSpacing), traces);
    }
}
