using System.Globalization;
using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>The text of a file's rows at their new points. Lengths on the map are in the survey's unit, and so are depths.</summary>
internal sealed class HorizonWriter(
    HorizonRows rows,
    Placement placement,
    Quantity vertical,
    Vector3D[] points,
    double[]? errors
)
{
    private const string NoValue = "1e30";

    /// <summary>Only Petrel's header says that z is an elevation. Elsewhere one above the sea would be taken for a depth.</summary>
    private readonly bool _asElevations =
        rows.Form == HorizonForm.Petrel
        || (
            rows.IsUpward
            && Statistics.median([.. points.Select(point => point.Z).Where(double.IsFinite)])
                > (placement.Axis.Labels.Datum ?? 0)
        );

    private bool OnMap => rows.Y is not null || placement.IsVolume;

    private bool InDepth => vertical == Quantity.Depth;

    private double Unit => OnMap ? placement.Unit : 1;

    private string Length => Unit == 1 ? "m" : "ft";

    private IEnumerable<int> All => Enumerable.Range(0, points.Length);

    /// <summary>A table of a line's horizons in depth, on the map and with their names.</summary>
    public static IEnumerable<string> Table(Core.Interpretation.PickedHorizon[] horizons, LineFrame frame)
    {
        Vector3D[] all = [.. horizons.SelectMany(horizon => horizon.Points)];
        var columns = new HorizonRows(HorizonForm.Table, [])
        {
            Y = [],
            Names = [.. horizons.SelectMany(horizon => horizon.Points.Select(_ => horizon.Name))],
        };
        return new HorizonWriter(columns, new((frame, null)), Quantity.Depth, all, null).AsTable();
    }

    /// <summary>A row for each, with positive depths, or times in s. One that has none is empty there.</summary>
    public IEnumerable<string> AsTable()
    {
        var suffix = Unit == 1 ? string.Empty : "_ft";
        (string Name, Func<int, double>? Value)[] numbers =
        [
            ($"x{suffix}", row => Math.Round(Place(row).X, 3)),
            ($"y{suffix}", OnMap ? row => Math.Round(Place(row).Y, 3) : null),
            InDepth
                ? ($"depth{suffix}", row => Math.Round(points[row].Z / Unit, 3))
                : ("time", row => Math.Round(points[row].Z, 7)),
            ($"error{suffix}", errors is null ? null : row => Math.Round(errors[row] / Unit, 2)),
            (
                "cdp",
                rows.Cdps is not null && placement.Axis.Labels.Cdps is { } scale
                    ? row => double.IsNaN(points[row].X) ? double.NaN : Math.Round(scale.NumberAt(points[row].X), 2)
                    : null
            ),
            ("stick", rows.Sticks is { } sticks ? row => sticks[row] : null),
        ];
        numbers = Array.FindAll(numbers, column => column.Value is not null);
        return All.Select(row =>
                CsvWriter.Cells(numbers.Select(column => column.Value!(row)))
                + (rows.Names is null ? null : $",{TableText.Inert(rows.Names[row])}")
            )
            .Prepend(string.Join(',', numbers.Select(column => column.Name)) + (rows.Names is null ? null : ",name"));
    }

    /// <summary>The form that was read, with its sign and with times in ms. A form with no mark for a hole leaves it out.</summary>
    public IEnumerable<string> AsItCame() =>
        rows.Form switch
        {
            HorizonForm.Table => AsTable(),
            HorizonForm.Grid => rows.Grid!.Lines(All.Select(row => new Vector3D(Place(row).X, Place(row).Y, Z(row)))),
            HorizonForm.CharismaLines => Defined()
                .Select(row =>
                    Text($"INLINE : {Numbers(row).Inline} XLINE : {Numbers(row).Crossline} {Point(row, ' ')}")
                ),
            HorizonForm.CharismaSticks => Defined()
                .Select(row =>
                    Text(
                        $"INLINE- {Numbers(row).Inline} {Numbers(row).Crossline} {Point(row, ' ')} {rows.Names![row]} {rows.Sticks![row]}"
                    )
                ),
            HorizonForm.Petrel => Petrel(),
            _ => OpendTect(),
        };

    private static string Text(FormattableString text) => FormattableString.Invariant(text);

    private IEnumerable<int> Defined() => All.Where(row => points[row].IsFinite);

    private MapPoint Place(int row) =>
        !OnMap ? new(points[row].X, 0)
        : placement.ToMap(points[row]) is var (x, y) ? new(x / Unit, y / Unit)
        : default;

    private double Z(int row) =>
        !InDepth ? (rows.IsUpward ? -1000 : 1000) * points[row].Z
        : _asElevations ? ((placement.Axis.Labels.Datum ?? 0) - points[row].Z) / Unit
        : points[row].Z / Unit;

    private (double Inline, double Crossline) Numbers(int row) =>
        placement.Numbers is var (inline, crossline)
            ? (inline.At(points[row].X, points[row].Y), crossline.At(points[row].X, points[row].Y))
            : (rows.Inlines![row], rows.Crosslines![row]);

    private string Point(int row, char separator)
    {
        var (place, z) = (Place(row), Z(row));
        static string Cell(double value) =>
            double.IsFinite(value) ? value.ToString("F3", CultureInfo.InvariantCulture) : NoValue;
        return OnMap
            ? $"{Cell(place.X)}{separator}{Cell(place.Y)}{separator}{Cell(z)}"
            : $"{Cell(place.X)}{separator}{Cell(z)}";
    }

    /// <summary>What follows a point: its stick and node, and its error bar where a header can name that.</summary>
    private (string Name, Func<int, double> Value)[] Attributes() =>
        [
            .. from column in new[]
            {
                ("Stick", rows.Sticks, 1.0),
                ("Node", rows.Nodes, 1.0),
                ("Error", rows.Form == HorizonForm.Bare ? null : errors, Unit),
            }
            where column.Item2 is not null
            select (column.Item1, (Func<int, double>)(row => Math.Round(column.Item2![row] / column.Item3, 2))),
        ];

    private IEnumerable<string> Petrel()
    {
        var attributes = Attributes();
        string[] header =
        [
            "# Petrel Points with attributes",
            $"# Unit in X and Y direction: {Length}",
            $"# Unit in depth: {(InDepth ? Length : "ms")}",
            "VERSION 1",
            "BEGIN HEADER",
            .. OnMap ? ["X", "Y", "Z"] : new[] { "X", "Z" },
            .. attributes.Select(column => $"FLOAT,{column.Name}"),
            .. rows.Names is null ? [] : new[] { "STRING,Name" },
            "END HEADER",
        ];
        return header.Concat(
            Defined()
                .Select(row =>
                    Point(row, ' ')
                    + string.Concat(attributes.Select(column => $" {CsvWriter.Number(column.Value(row))}"))
                    + (rows.Names is null ? null : $" {TableText.Quoted(rows.Names[row])}")
                )
        );
    }

    /// <summary>Rows that came with no header get none.</summary>
    private IEnumerable<string> OpendTect()
    {
        var attributes = Attributes();
        string[] names =
        [
            .. rows.Names is null ? [] : new[] { "Name" },
            .. OnMap ? [$"X ({Length})", $"Y ({Length})"] : new[] { "X" },
            $"Z ({(InDepth ? Length : "ms")})",
            .. attributes.Select(column => column.Name),
        ];
        string Line(int row) =>
            (rows.Names is null ? null : $"{TableText.Quoted(rows.Names[row])}\t")
            + Point(row, '\t')
            + string.Concat(
                attributes.Select(column =>
                    column.Value(row) is var value && double.IsFinite(value)
                        ? $"\t{CsvWriter.Number(value)}"
                        : $"\t{NoValue}"
                )
            );
        return rows.Form == HorizonForm.Bare
            ? Defined().Select(Line)
            : names.Select((name, k) => $"# {k + 1}: {name}").Append("# - - - - - - - - - -").Concat(All.Select(Line));
    }
}
