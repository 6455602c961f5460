using System.Globalization;
using System.Text.RegularExpressions;
using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>Grids held as SEG-Y or SU traces. Our SEG-Y also lists the exact axes in its text header.</summary>
internal static partial class SectionFile
{
    public static void Write(Stream stream, FileFormat format, Grid grid, LineFrame frame)
    {
        if (grid.Vertical.Quantity is not (Quantity.Time or Quantity.Depth))
        {
            throw new ArgumentException($"Traces run in time or depth, not in {grid.Vertical.Quantity}. Write RSF.");
        }

        var text = grid.Axes.Select(
            (axis, k) =>
                FormattableString.Invariant($"AXIS{k + 1} {axis.Quantity} {axis.First:R} {axis.Step:R} {axis.Count}")
        );
        var writer = new TraceWriter(
            stream,
            format,
            grid.Vertical,
            null,
            [$"SAMPLES {grid.Quantity}", "AXES: QUANTITY, FIRST, STEP, COUNT, IN SI UNITS", .. text]
        );
        var placed = grid.X.Quantity == Quantity.Distance;
        var offsets = grid.Axes is [_, { Quantity: Quantity.Offset } middle, _] ? middle : null;
        var reach = (offsets?.Last ?? 0) / 2;
        var extent = placed ? frame.Extent(grid.X.First - reach, grid.X.Last + reach) : 0;
        var perX = Math.Max(1, grid.ColumnCount / grid.X.Count);
        for (var column = 0; column < grid.ColumnCount; column++)
        {
            var (x, half) = (placed ? grid.X[column / perX] : 0, (offsets?[column % perX] ?? 0) / 2);
            var header = TraceWriter.NewHeader(
                placed ? frame : LineFrame.Straight,
                TracePosition.Between(x - half, x + half),
                column + 1,
                (column / perX) + 1,
                extent
            );
            TraceHeader.Channel.Write(header, (column % perX) + 1);
            writer.Write(header, grid.Column(column));
        }
    }

    /// <summary>
    /// A stacked line is read on (vertical, x), with x measured along <paramref name="along"/> if one is given, and a
    /// stacked 3-D survey on (vertical, y, x). Anything else is read on (vertical, trace number).
    /// </summary>
    public static StoredGrid Read(TraceFile file, ReadOptions options, Survey? along)
    {
        var quantity = QuantityOf(file);
        var set = new TraceSet([file], options);
        var (layout, listed) = (SurveyLayout.Read(set, options, along), ListedAxes(file));
        StoredGrid Found(Grid grid, VolumeFrame? place = null) =>
            new(grid, file.Layout.Format, place, layout)
            {
                UnitStated = quantity == Quantity.Velocity,
                InFeet = file.InFeet,
            };
        try
        {
            return layout switch
            {
                _ when listed is not null
                        && (listed.Length > 2 || layout is not LineLayout placed || AgreesWith(listed[1], placed)) =>
                    Found(
                        InStoredOrder(file, quantity, listed),
                        listed.Length == 2 && layout is LineLayout { Frame: var own } ? new(own, null) : null
                    ),
                VolumeLayout { Bins.LargestFold: 1 } volume => Found(
                    VolumeTraces.Read(set, volume, quantity),
                    volume.Bins.Frame
                ),
                LineLayout { Positions.Length: > 1 } stack
                    when Array.TrueForAll(stack.Positions, position => position.Offset == 0) => Found(
                    OnBins(set, stack, quantity, options),
                    new(stack.Frame, null)
                ),
                _ => Found(
                    InStoredOrder(file, quantity, [file.Vertical, new Axis(Quantity.Index, 1, 1, file.Facts.Length)])
                ),
            };
        }
        catch (ArgumentException cause)
        {
            throw file.Input.Error(cause.Message.Replace($"{file.Input.Path}: ", string.Empty), cause);
        }
    }

    /// <summary>What the samples measure, if our text header says so.</summary>
    public static Quantity QuantityOf(TraceFile file) =>
        SamplesLine().Match(file.Text) is { Success: true } line
        && Enum.TryParse<Quantity>(line.Groups[1].Value, out var named)
            ? named
            : Quantity.Amplitude;

    /// <summary>Whether the traces lie where the text header says, to the precision of their coordinates.</summary>
    private static bool AgreesWith(Axis x, LineLayout layout) =>
        layout.Positions.Length != x.Count
        || x.Quantity != Quantity.Distance
        || layout.Positions.Index().All(trace => Math.Abs(trace.Item.Midpoint - x[trace.Index]) < 0.02);

    private static Grid InStoredOrder(TraceFile file, Quantity quantity, Axis[] axes)
    {
        MemoryBudget.Require($"{file.Input.Path}: a grid", 1, "Cut it into parts.", axes);
        var rows = file.Vertical.Count;
        var values = new float[rows * file.Facts.Length];
        for (var trace = 0; trace < file.Facts.Length; trace++)
        {
            file.ReadAligned(trace, values.AsSpan(trace * rows, rows));
        }

        return Grid.Own(quantity, axes, values);
    }

    /// <summary>Interpolates between the traces, which need not be evenly spaced or in order.</summary>
    private static Grid OnBins(TraceSet set, LineLayout layout, Quantity quantity, ReadOptions options)
    {
        var x = new Geometry([.. layout.Positions], options.CmpSpacing).Bins;
        var columns = layout
            .Positions.Select((position, trace) => (Trace: trace, X: position.Midpoint))
            .OrderBy(column => column.X)
            .DistinctBy(column => column.X)
            .ToArray();
        if (columns.Length < layout.Positions.Length)
        {
            set.Warn(
                $"{layout.Positions.Length - columns.Length} traces lie where an earlier one does, and are left out of the section."
            );
        }

        MemoryBudget.Require("a section", 1, "Check its coordinates, or give a wider --cmp-spacing.", set.Vertical, x);
        var rows = set.Vertical.Count;
        var (section, next) = (new float[rows * x.Count], new float[rows]);
        for (int column = 0, right = 0; column < x.Count; column++)
        {
            while (right < columns.Length - 1 && columns[right].X < x[column])
            {
                right++;
            }

            var (before, after) = (columns[Math.Max(0, right - 1)], columns[right]);
            var weight =
                after.X > before.X
                    ? (float)Math.Clamp(Math.Round((x[column] - before.X) / (after.X - before.X), 2), 0, 1)
                    : 1;
            var samples = section.AsSpan(column * rows, rows);
            set.Read(weight < 1 ? before.Trace : after.Trace, samples);
            if (weight is > 0 and < 1)
            {
                set.Read(after.Trace, next);
                for (var i = 0; i < rows; i++)
                {
                    samples[i] = float.Lerp(samples[i], next[i], weight);
                }
            }
        }

        return Grid.Own(quantity, [set.Vertical, x], section);
    }

    /// <summary>The axes in the text header, if they still describe the traces.</summary>
    private static Axis[]? ListedAxes(TraceFile file)
    {
        static Axis? Parse(Match line) =>
            Enum.TryParse<Quantity>(line.Groups[1].Value, out var quantity)
            && double.TryParse(line.Groups[2].Value, CultureInfo.InvariantCulture, out var first)
            && double.IsFinite(first)
            && double.TryParse(line.Groups[3].Value, CultureInfo.InvariantCulture, out var step)
            && double.IsFinite(step)
            && step > 0
            && int.TryParse(line.Groups[4].Value, CultureInfo.InvariantCulture, out var count)
            && count > 0
                ? new Axis(quantity, first, step, count)
                : null;

        Axis[] axes = [.. AxisLine().Matches(file.Text).Select(Parse).OfType<Axis>()];
        var fits =
            axes.Length >= 2
            && axes[0].Count == file.Vertical.Count
            && Math.Abs((axes[0].Step / file.Vertical.Step) - 1) < 1e-6
            && axes.Skip(1).Aggregate(1.0, (product, axis) => product * axis.Count) == file.Facts.Length;

        // Sorting keeps the text header, but not the order of the CDP numbers.
        return
            fits
            && file.Facts.Index()
                .All(trace => trace.Item.Cdp == (trace.Index / (file.Facts.Length / axes[^1].Count)) + 1)
            ? axes
            : null;
    }

    [GeneratedRegex(@"AXIS\d ([A-Za-z]+) (\S+) (\S+) (\d+)")]
    private static partial Regex AxisLine();

    [GeneratedRegex("C 2 SAMPLES ([A-Za-z]+)")]
    private static partial Regex SamplesLine();
}
