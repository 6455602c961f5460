using System.Collections.Concurrent;
using System.Collections.Immutable;
using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// The live traces of a 2-D line, prestack or stacked. Samples stay in the file until they are needed, so a survey may be
/// far larger than memory. Sorted and prepared surveys are views that read through the survey they came from.
/// </summary>
public sealed class Survey : IDisposable
{
    private readonly double? _cmpSpacing;
    private readonly bool _ownsFile;
    private readonly ConcurrentQueue<string> _warnings;

    private Survey(ITraceSource traces, LineFrame frame, double? cmpSpacing, ConcurrentQueue<string> warnings, TraceFile? file = null, int[]? stored = null, bool ownsFile = false)
    {
        (Traces, Frame, _cmpSpacing, _warnings, File, Stored, _ownsFile) = (traces, frame, cmpSpacing, warnings, file, stored, ownsFile);
        Geometry = new Geometry(traces.Positions, cmpSpacing);
    }

    /// <summary>The time axis of every trace.</summary>
    public Axis Time => Traces.Time;

    /// <summary>Where each trace was recorded.</summary>
    public ImmutableArray<TracePosition> Positions => Traces.Positions;

    /// <summary>The spacings, the CMP bins and their fold.</summary>
    public Geometry Geometry { get; }

    /// <summary>The line's place on the map. Pass it to <see cref="GridFile.Write(string, Grid, LineFrame?)"/> to give outputs their coordinates.</summary>
    public LineFrame Frame { get; }

    /// <summary>What has been found odd in the file so far, and what was done about it.</summary>
    public IReadOnlyCollection<string> Warnings => _warnings;

    /// <summary>The traces as the F# core takes them.</summary>
    public ITraceSource Traces { get; }

    internal TraceFile? File { get; }

    /// <summary>The index in <see cref="File"/> of each trace.</summary>
    internal int[]? Stored { get; }

    /// <summary>Opens SEG-Y, SU, or an RSF section on (time, x). Dead and auxiliary traces are left out.</summary>
    /// <exception cref="SeismicFileException">The file cannot be read, is not in time, or has no 2-D geometry.</exception>
    public static Survey Open(string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        var warnings = new ConcurrentQueue<string>();
        var given = options ?? new();
        options = given with { OnWarning = (Action<string>)warnings.Enqueue + given.Warn };
        var input = new InputFile(path);
        try
        {
            if (RsfFile.Recognise(input) is { } rsf)
            {
                using (input)
                {
                    return new Survey(ReadSection(input, rsf, options), LineFrame.Straight, options.CmpSpacing, warnings);
                }
            }

            var file = new TraceFile(input, options, cancellationToken);
            if (file.Vertical.Quantity != Quantity.Time)
            {
                throw input.Error("this is a section in depth, and traces in time are needed.");
            }

            var live = file.LiveTraces();
            var stations = StationReader.TryRead(file, live, options, null, out var problem) ?? throw input.Error(problem!);
            if (live.Length < file.Facts.Length)
            {
                file.Warn($"{file.Facts.Length - live.Length} dead or auxiliary traces are left out.");
            }

            return new Survey(new FileTraces(file, live, [.. stations.Positions]), stations.Frame, options.CmpSpacing, warnings, file, live, ownsFile: true);
        }
        catch (ArgumentException cause) when (options is not ({ Interval: <= 0 } or { CmpSpacing: <= 0 }))
        {
            input.Dispose();
            throw input.Error(cause.Message, cause);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>A survey of traces from anywhere, such as a <see cref="Gather"/> in memory.</summary>
    public static Survey From(ITraceSource traces)
    {
        ArgumentNullException.ThrowIfNull(traces);
        return new Survey(traces, LineFrame.Straight, null, new());
    }

    /// <summary>Reads the traces with these indices.</summary>
    public Gather Read(params IEnumerable<int> indices)
    {
        int[] wanted = [.. indices];
        return Array.TrueForAll(wanted, index => index >= 0 && index < Positions.Length)
            ? Traces.Read(wanted)
            : throw new ArgumentException($"Trace indices must lie between 0 and {Positions.Length - 1}.", nameof(indices));
    }

    /// <summary>Reads the gathers of one kind, one at a time and in increasing order.</summary>
    public IEnumerable<Gather> Gathers(GatherKind kind) => Geometry.Gathers(kind).Select(Traces.Read);

    /// <summary>The same traces in the order of <see cref="Gathers"/>.</summary>
    public Survey Sort(GatherKind kind)
    {
        int[] order = [.. Geometry.Gathers(kind).SelectMany(gather => gather)];
        return View(Core.Traces.select(order, Traces), order);
    }

    /// <summary>
    /// Writes the traces in the format that the extension names. SEG-Y and SU keep the headers that the traces came with,
    /// and number the CDPs if those do not.
    /// </summary>
    /// <exception cref="SeismicFileException">The file cannot be written, or is the one that is being read.</exception>
    public void Save(string path, IProgress<JobProgress>? progress = null, CancellationToken cancellationToken = default)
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
            File?.Input.Dispose();
        }
    }

    /// <summary>A survey of <paramref name="traces"/>, which derive from the traces of this one with these indices.</summary>
    internal Survey View(ITraceSource traces, int[] indices) =>
        new(traces, Frame, _cmpSpacing, _warnings, File, Stored is null ? null : Array.ConvertAll(indices, index => Stored[index]));

    private static Gather ReadSection(InputFile input, RsfFile rsf, ReadOptions options)
    {
        var grid = rsf.Read(Quantity.Time);
        if (grid.Axes is not [{ Quantity: Quantity.Time }, { Quantity: Quantity.Distance }] || grid.Quantity != Quantity.Amplitude)
        {
            throw input.Error($"this grid holds {grid.Quantity} on ({string.Join(", ", grid.Axes.Select(axis => axis.Quantity))}). Seismic traces are needed: SEG-Y, SU, or a stacked section on (Time, Distance).");
        }

        if (FileTraces.ZeroNonFinite(grid.Data) is > 0 and var count)
        {
            options.Warn($"{input.Path}: {count} samples are NaN or infinite, and are read as zero.");
        }

        return Gather.FromSection(grid);
    }
}
