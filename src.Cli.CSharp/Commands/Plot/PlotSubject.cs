namespace Seismic.Cli.Commands;

/// <summary>What <c>plot</c> shows of a file.</summary>
/// <param name="Grid">Two axes.</param>
/// <param name="Title">What follows the file's name in the title.</param>
/// <param name="Numbers">For prestack traces, the number of each in the file.</param>
/// <param name="At">The x of a slice.</param>
internal sealed record PlotSubject(Grid Grid, string Title, int[]? Numbers = null, double? At = null)
{
    /// <summary>For prestack traces with a geometry, where each was recorded.</summary>
    public TracePosition[]? Positions { get; init; }

    /// <summary>Whole shots are shown while they give each trace a few pixels.</summary>
    private const int UsualTraces = 150;

    /// <summary>More traces than a picture has pixels would show only aliasing.</summary>
    private const int MostTraces = 600;

    /// <summary>A section, a slice at an x, a gather by its number, or some shots around an x.</summary>
    public static PlotSubject Choose(Invocation call, string path, double? at, int? record, int? cdp)
    {
        var summary = FileSummary.Read(path, call.Reading, call.Screen, call.Cancellation);
        var numbered = record is not null || cdp is not null;
        if (summary is { Geometry.IsStacked: false, Axes: [{ Quantity: Quantity.Time }, _] })
        {
            using var survey = Survey.Open(path, call.Reading with { Statics = false }, call.Cancellation);
            var stored = survey.Stored;
            var (wanted, name) = numbered ? Numbered(call, path, record, cdp) : ([], string.Empty);
            int[] chosen = numbered
                ? [.. Enumerable.Range(0, stored.Length).Where(i => wanted.Contains(stored[i] + 1))]
                : Around(survey, at);
            var traces = survey.Read(chosen);
            var title = numbered ? name : $", {chosen.Length} of {stored.Length} traces";
            return Of(survey.Time, traces.ToGrid().Values, [.. chosen.Select(i => stored[i] + 1)], title) with
            {
                Positions = [.. traces.Positions],
            };
        }

        var grid = GridFile.Read(path, call.Reading);
        if (
            grid is { Axes: [_, { Quantity: Quantity.Index }], Quantity: Quantity.Amplitude }
            && summary.Format != FileFormat.Rsf
        )
        {
            var (wanted, name) = numbered ? Numbered(call, path, record, cdp) : ([], string.Empty);
            int[] numbers = [.. numbered ? wanted.Order() : Enumerable.Range(1, grid.X.Count)];
            return Of(
                grid.Vertical,
                [.. numbers.SelectMany(number => grid.Column(number - 1).ToArray())],
                numbers,
                name
            );
        }

        if (numbered)
        {
            throw new ArgumentException($"--record and --cdp need prestack traces, and {path} holds a grid. Use --at.");
        }

        var subject = new PlotSubject(grid, string.Empty);
        while (subject.Grid is { Axes.Length: > 2, X: var last })
        {
            var index = at is { } x && subject.At is null ? last.Nearest(x) : last.Count / 2;
            var title = $"{subject.Title} at {last[index]:G6} {last.Quantity.Unit()}";
            subject = new(subject.Grid.Slice(index), title, null, subject.At ?? last[index]);
        }

        return subject;
    }

    /// <summary>Each sample over the RMS of a window around it, of this length in s or m.</summary>
    public PlotSubject Levelled(double window)
    {
        var (down, count) = (Grid.Vertical, Grid.ColumnCount);
        var traces = new Gather(Axis.Time(0, down.Step, down.Count), new TracePosition[count], Grid.Values);
        return this with
        {
            Grid = new(Grid.Quantity, Grid.Axes, Core.Signal.Filters.agc(window, traces).ToGrid().Values),
        };
    }

    /// <summary>The part within some ranges of the two axes.</summary>
    public PlotSubject Within((double, double)? down, (double, double)? across)
    {
        static (Axis Axis, int First) Cut(Axis axis, (double First, double Last)? range)
        {
            var (first, last) = range is var (from, to) ? (axis.Nearest(from), axis.Nearest(to)) : (0, axis.Count - 1);
            return range is null || last > first
                ? (new(axis.Quantity, axis[first], axis.Step, last - first + 1), first)
                : throw new ArgumentException(
                    $"The window {range.Value.First}:{range.Value.Last} holds under two samples of {axis}."
                );
        }

        var (rows, columns) = (Cut(Grid.Vertical, down), Cut(Grid.X, across));
        var values = Enumerable
            .Range(columns.First, columns.Axis.Count)
            .SelectMany(column => Grid.Column(column).Slice(rows.First, rows.Axis.Count).ToArray());
        return this with
        {
            Grid = new(Grid.Quantity, [rows.Axis, columns.Axis], [.. values]),
            Numbers = Numbers?[columns.First..(columns.First + columns.Axis.Count)],
            Positions = Positions?[columns.First..(columns.First + columns.Axis.Count)],
        };
    }

    /// <summary>The columns as traces. Those without a geometry get their x, or their number, for an offset.</summary>
    public Gather Traces() =>
        Grid is { Quantity: Quantity.Amplitude, Vertical.Quantity: Quantity.Time }
            ? new(
                Grid.Vertical,
                Positions ?? [.. Grid.X.Coordinates().Select(x => TracePosition.Between(0, x))],
                Grid.Values
            )
            : throw new ArgumentException("--spectrum needs traces or a section in time.");

    /// <summary>Those of the shot in the middle, if whole shots are shown, and otherwise all.</summary>
    public Gather OneGather()
    {
        var all = Traces();
        var source = all.Positions[all.Count / 2].SourceX;
        int[] shot = [.. Enumerable.Range(0, all.Count).Where(k => all.Positions[k].SourceX == source)];
        return shot.Length > 2 ? ((ITraceSource)all).Read(shot) : all;
    }

    /// <summary>Traces that follow each other in the file keep their numbers on the axis.</summary>
    private static PlotSubject Of(Axis time, ReadOnlySpan<float> values, int[] numbers, string title)
    {
        var first = numbers is [var low, .., var high] && high - low == numbers.Length - 1 ? low : 1;
        return new(
            new(Quantity.Amplitude, [time, new(Quantity.Index, first, 1, numbers.Length)], values),
            title,
            numbers
        );
    }

    private static (HashSet<int> Numbers, string Title) Numbered(Invocation call, string path, int? record, int? cdp)
    {
        var all = TraceFiles.Headers([path], call.Reading, call.Cancellation);
        var name = record is null ? "CDP" : "record";
        int Key(TraceInfo trace) => record is null ? trace.Cdp : trace.Record;
        var found = all.Where(trace => Key(trace) == (record ?? cdp) && trace.Cdp == (cdp ?? trace.Cdp)).ToArray();
        return found.Length > 0
            ? ([.. found.Select(trace => trace.Number)], $", {name} {record ?? cdp}")
            : throw new ArgumentException(
                $"{path} has no {name} {record ?? cdp}. They run from {all.Min(Key)} to {all.Max(Key)}."
            );
    }

    /// <summary>Whole gathers in the file's order, around the middle of the file or an x.</summary>
    private static int[] Around(Survey survey, double? at)
    {
        var (positions, count) = (survey.Positions, survey.Positions.Length);
        var centre = at is { } x
            ? Enumerable.Range(0, count).MinBy(i => Math.Abs(positions[i].Midpoint - x))
            : count / 2;
        var first = Math.Clamp(centre - (UsualTraces / 2), 0, Math.Max(0, count - UsualTraces));
        var last = Math.Min(first + UsualTraces, count) - 1;
        if (survey.Geometry.ShotCount * UsualTraces < count)
        {
            (first, last) = (centre, centre);
        }

        bool SameShot(int i, int k) => i >= 0 && i < count && positions[i].SourceX == positions[k].SourceX;
        while (SameShot(first - 1, first) && last - first < MostTraces)
        {
            first--;
        }

        while (SameShot(last + 1, last) && last - first < MostTraces)
        {
            last++;
        }

        // A file that is not sorted by shot has no whole one to show.
        return
        [
            .. last - first < 2
                ? Enumerable.Range(first, Math.Min(UsualTraces, count - first))
                : Enumerable.Range(first, last - first + 1),
        ];
    }
}
