using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Microsoft.FSharp.Core;
using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>
/// The live traces of a 3-D survey, prestack or stacked, with positions in the frame of its bin grid. Samples stay in
/// the file until they are needed, so a survey may be far larger than memory.
/// </summary>
public sealed class Survey3D : IDisposable
{
    private readonly Lazy<Acquisition> _acquisition;

    private Survey3D(
        ITraceSource traces,
        ImmutableArray<TracePosition3D> positions,
        BinGrid bins,
        IReadOnlyCollection<string> warnings,
        TraceSet? set = null,
        Func<Acquisition>? acquisition = null
    )
    {
        (Traces, Positions, Bins, Warnings, Set) = (traces, positions, bins, warnings, set);
        _acquisition = new(
            acquisition ?? (() => new(traces, positions, bins.Y, bins.X, new StationHeights[positions.Length]))
        );
    }

    /// <summary>The time axis of every trace.</summary>
    public Axis Time => Traces.Time;

    /// <summary>Where each trace was recorded, in <see cref="Frame"/>.</summary>
    public ImmutableArray<TracePosition3D> Positions { get; }

    /// <summary>The bins: their y and x axes, and how the traces fill them.</summary>
    public BinGrid Bins { get; }

    /// <summary>
    /// The grid's place on the map. Pass it to <see cref="VolumeFile.Write"/> to give outputs their coordinates.
    /// </summary>
    public VolumeFrame Frame => Bins.Frame;

    /// <summary>What has been found odd in the file so far, and what was done about it.</summary>
    public IReadOnlyCollection<string> Warnings { get; }

    /// <summary>
    /// The samples as the F# core takes them, in the order of <see cref="Positions"/>. Its own positions hold only x
    /// and the true offset.
    /// </summary>
    public ITraceSource Traces { get; }

    /// <summary>The traces with their stations' heights and their statics, as the F# main job takes them.</summary>
    public Acquisition Acquisition => _acquisition.Value;

    internal TraceSet? Set { get; }

    /// <summary>Every file that the traces are read from.</summary>
    internal IEnumerable<string> Paths => Set?.Files.Select(file => file.Input.Path) ?? [];

    private bool IsView { get; init; }

    /// <summary>Opens SEG-Y, SU, or an RSF volume on (time, y, x). Dead and auxiliary traces are left out.</summary>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not in time, or has no 3-D geometry.
    /// </exception>
    public static Survey3D Open(
        string path,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Open([path], options, cancellationToken);

    /// <summary>Opens several SEG-Y or SU files as one survey.</summary>
    /// <inheritdoc cref="Open(string, ReadOptions?, CancellationToken)" path="/exception"/>
    public static Survey3D Open(
        IReadOnlyList<string> paths,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        var warnings = new ConcurrentQueue<string>();
        var reading = SurveyOpener.Prepare(paths, options, warnings);
        if (SurveyOpener.ReadRsf(paths, reading) is var (grid, frame))
        {
            return VolumeFile.IsVolume(grid)
                ? From(grid, frame, warnings)
                : throw new SeismicFileException(paths[0], "this is a 2-D section, and a 3-D survey is needed here.");
        }

        return SurveyOpener.ReadTraces(paths, reading, cancellationToken, (set, layout) =>
            Of(set, layout, reading, warnings)
        );
    }

    /// <summary>A survey of traces in memory.</summary>
    /// <param name="time">The time axis.</param>
    /// <param name="positions">Where each trace was recorded.</param>
    /// <param name="samples">The samples, trace after trace.</param>
    /// <param name="y">The centres of the bins along y.</param>
    /// <param name="x">The centres of the bins along x.</param>
    public static Survey3D From(
        Axis time,
        IEnumerable<TracePosition3D> positions,
        ReadOnlySpan<float> samples,
        Axis y,
        Axis x
    )
    {
        ArgumentNullException.ThrowIfNull(time);
        ArgumentNullException.ThrowIfNull(y);
        ArgumentNullException.ThrowIfNull(x);
        ImmutableArray<TracePosition3D> all = [.. positions];
        Require.that(
            all.Length > 0 && all.All(position => double.IsFinite(position.Offset)),
            "A survey needs traces, and every position must be finite."
        );
        var warnings = new ConcurrentQueue<string>();
        return new(
            new CheckedTraces(new Gather(time, all.Select(position => position.AlongX), samples), warnings.Enqueue),
            all,
            new BinGrid(VolumeFrame.Straight, y, x, all),
            warnings
        );
    }

    /// <summary>The columns of a volume on (time, y, x) as zero-offset traces.</summary>
    public static Survey3D From(Grid volume, VolumeFrame? frame = null)
    {
        ArgumentNullException.ThrowIfNull(volume);
        Require.that(VolumeFile.IsVolume(volume), "A volume on (time, y, x) is needed.");
        List<string> warnings = [];
        return From(NonFinite.Zeroed(volume, "the volume", new() { OnWarning = warnings.Add }), frame, warnings);
    }

    /// <summary>Reads the traces with these indices.</summary>
    public Gather Read(params IEnumerable<int> indices) => SurveyOpener.Read(Traces, indices);

    /// <summary>Writes the traces as SEG-Y or SU, with the headers that they came with. Only a stack can be written as RSF.</summary>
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

    /// <summary>Closes the files, if this survey opened any.</summary>
    public void Dispose() => (IsView ? null : Set)?.Dispose();

    /// <summary>The survey of some files, which it then owns.</summary>
    internal static Survey3D Of(
        TraceSet set,
        SurveyLayout layout,
        ReadOptions reading,
        IReadOnlyCollection<string> warnings
    )
    {
        var (positions, bins) =
            layout as VolumeLayout
            ?? throw set.Error(
                (layout as UnknownLayout)?.Problem ?? "this is a 2-D line, and a 3-D survey is needed here."
            );
        var traces = new FileTraces(set, layout.AlongX());
        var stations = HeaderStatics.StationsOf(set, layout);
        var statics = bins.IsStacked ? null : HeaderStatics.Find(set, stations, traces, reading);
        Acquisition Acquire()
        {
            var area = new Area(positions, bins.Y, bins.X);
            var along = area.Positions();
            var recording = new Recording(
                new FileTraces(set, along, quiet: true),
                stations,
                statics.ToOption(),
                set.AllowsStatics,
                null,
                area,
                FuncConvert.FromFunc<int, int>(set.NumberOf)
            );
            return new(recording, Core.Traces.placed(along, traces));
        }

        bins.Frame = new(
            bins.Frame.Axis with
            {
                Labels = bins.Frame.Axis.Labels.After(statics, set),
            },
            bins.Frame.Numbers
        );
        return new Survey3D(
            statics is null ? traces : Core.Signal.Statics.apply(statics.Shifts, traces),
            ImmutableCollectionsMarshal.AsImmutableArray(positions),
            bins,
            warnings,
            set,
            Acquire
        );
    }

    /// <summary>The same traces with other samples, which may read through this survey.</summary>
    internal Survey3D Holding(ITraceSource samples) => new(samples, Positions, Bins, Warnings, Set) { IsView = true };

    /// <summary>A survey of traces that derive from this one's.</summary>
    internal Survey3D View(Acquisition derived)
    {
        var places = ImmutableCollectionsMarshal.AsImmutableArray(derived.Geometry.Area.Value.Places);
        var traces = Core.Traces.placed([.. places.Select(place => place.AlongX)], derived.Traces);
        return new(traces, places, new(Frame, Bins.Y, Bins.X, places), Warnings, Set, () => derived) { IsView = true };
    }

    internal static Survey3D From(Grid volume, VolumeFrame? frame, IReadOnlyCollection<string> warnings)
    {
        ImmutableArray<TracePosition3D> nodes = [.. BinGrid.Nodes(volume)];
        return new(
            Gather.Own(volume.Vertical, nodes.Select(node => node.AlongX), volume.Data),
            nodes,
            BinGrid.Of(volume, frame ?? VolumeFrame.Straight),
            warnings
        );
    }
}
