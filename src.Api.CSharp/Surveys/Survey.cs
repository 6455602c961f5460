using System.Collections.Concurrent;
using System.Collections.Immutable;
using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// The live traces of a 2-D line, prestack or stacked. Samples stay in the file until they are needed, so a survey may
/// be far larger than memory. Sorted and prepared surveys are views that read through the survey they came from.
/// </summary>
public sealed class Survey : IDisposable
{
    private readonly double? _cmpSpacing;
    private readonly bool _ownsFile;
    private readonly ConcurrentQueue<string> _warnings;

    private Survey(
        ITraceSource traces,
        LineFrame frame,
        double? cmpSpacing,
        ConcurrentQueue<string> warnings,
        TraceSet? set = null,
        int[]? stored = null,
        bool ownsFile = false
    )
    {
        (Traces, Frame, _cmpSpacing, _warnings, Set, Stored, _ownsFile) = (
            traces,
            frame,
            cmpSpacing,
            warnings,
            set,
            stored,
            ownsFile
        );
        Geometry = new Geometry(traces.Positions, cmpSpacing);
    }

    /// <summary>The time axis of every trace.</summary>
    public Axis Time => Traces.Time;

    /// <summary>Where each trace was recorded.</summary>
    public ImmutableArray<TracePosition> Positions => Traces.Positions;

    /// <summary>The spacings, the CMP bins and their fold.</summary>
    public Geometry Geometry { get; }

    /// <summary>
    /// The line's place on the map. Pass it to <see cref="GridFile.Write(string, Grid, LineFrame?)"/> to give outputs
    /// their coordinates, with the line's CDP numbers, datum and unit of length.
    /// </summary>
    public LineFrame Frame { get; }

    /// <summary>What has been found odd in the file so far, and what was done about it.</summary>
    public IReadOnlyCollection<string> Warnings => _warnings;

    /// <summary>The traces as the F# core takes them.</summary>
    public ITraceSource Traces { get; }

    internal TraceSet? Set { get; }

    /// <summary>The first of the files that the traces are read from.</summary>
    internal TraceFile? File => Set?.Files[0];

    /// <summary>Every file that the traces are read from.</summary>
    internal IEnumerable<string> Paths => Set?.Files.Select(file => file.Input.Path) ?? [];

    /// <summary>The index in <see cref="Set"/> of each trace.</summary>
    internal int[]? Stored { get; }

    /// <summary>The shifts that the traces have had.</summary>
    internal DatumStatics? Statics { get; private init; }

    /// <summary>The depth of all stations below a free surface, m, if the traces were modelled so.</summary>
    internal double? TowDepth { get; private init; }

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
                : new Survey(Gather.FromSection(grid), place?.Axis ?? LineFrame.Straight, reading.CmpSpacing, warnings);
        }

        return SurveyOpener.ReadTraces(paths, reading, cancellationToken, (set, layout) =>
        {
            var (positions, frame) =
                layout as LineLayout
                ?? throw set.Error(
                    layout is UnknownLayout { IsVolume: false } unknown ? unknown.Problem : SurveyLayout.OnlyLines
                );
            var traces = new FileTraces(set, layout.AlongX());
            var statics = Array.TrueForAll(positions, position => Math.Abs(position.Offset) < 0.02)
                ? null
                : DatumStatics.Find(set, layout, traces, reading);
            return new Survey(
                statics?.Apply(traces) ?? traces,
                frame with
                {
                    Labels = frame.Labels.After(statics, set),
                },
                layout.BinWidth(reading),
                warnings,
                set,
                [.. Enumerable.Range(0, positions.Length)],
                ownsFile: true
            )
            {
                Statics = statics,
            };
        });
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
        return new Survey(new CheckedTraces(traces, warnings.Enqueue), LineFrame.Straight, null, warnings);
    }

    /// <summary>Reads the traces with these indices.</summary>
    public Gather Read(params IEnumerable<int> indices) => SurveyOpener.Read(Traces, indices);

    /// <summary>Reads the gathers of one kind, one at a time and in increasing order.</summary>
    public IEnumerable<Gather> Gathers(GatherKind kind) => Geometry.Gathers(kind).Select(Traces.Read);

    /// <summary>The same traces in the order of <see cref="Gathers"/>.</summary>
    public Survey Sort(GatherKind kind)
    {
        int[] order = [.. Geometry.Gathers(kind).SelectMany(gather => gather)];
        return View(Core.Traces.select(order, Traces), order);
    }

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

    /// <summary>Modelled traces whose stations lay at this depth below a free surface.</summary>
    internal static Survey Towed(Gather traces, double depth) =>
        new(traces, LineFrame.Straight, null, new()) { TowDepth = depth };

    /// <summary>
    /// A survey of <paramref name="traces"/>, which derive from the traces of this one with these indices.
    /// </summary>
    internal Survey View(ITraceSource traces, int[] indices, DatumStatics? statics = null) =>
        new(
            traces,
            Frame,
            _cmpSpacing,
            _warnings,
            Set,
            Stored is null ? null : Array.ConvertAll(indices, index => Stored[index])
        )
        {
            Statics = statics ?? Statics,
            TowDepth = TowDepth,
        };
}
