using System.Text;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>
/// A table of numbers as a spreadsheet or a person saves it: any common separator, decimal commas, any case and order
/// of the columns, units beside or below their names, blank rows, comments, and a title above the header.
/// </summary>
internal sealed partial class Table
{
    private const int LongestPreamble = 200;

    /// <summary>Room for thousands of columns. A longer row is a matrix or a file that has lost its line ends.</summary>
    private const int LongestRow = 100_000;

    private readonly InputFile _file;
    private readonly List<(int Line, string[] Cells)> _rows = [];
    private readonly char? _decimalMark;
    private readonly bool _pointMayGroup;

    /// <summary>Reads a table whose header names the <paramref name="required"/> columns.</summary>
    public Table(InputFile file, string[] required)
        : this(
            file,
            TextFile.ReadLines(file),
            cell => Array.Find(required, name => Key(name) == Key(cell)),
            mayLackHeader: false
        )
    {
        if (required.Where(name => IndexOf(name) < 0).ToList() is { Count: > 0 } missing)
        {
            throw file.Error(
                $"the column{(missing.Count > 1 ? "s" : string.Empty)} {string.Join(", ", missing)} cannot be found. The header row must name {string.Join(", ", required)}."
            );
        }
    }

    /// <summary>
    /// Reads a table whose header is the line in which <paramref name="roleOf"/> finds the most roles.
    /// </summary>
    public Table(InputFile file, string[] lines, Func<string, string?> roleOf, bool mayLackHeader)
    {
        _file = file;
        if (Array.FindIndex(lines, line => line.Length > LongestRow) is >= 0 and var wide)
        {
            throw file.Error(
                $"row {wide + 1} has {lines[wide].Length} characters, above the limit of {LongestRow} for a table."
            );
        }

        var readings = (
            from index in Enumerable.Range(0, Math.Min(lines.Length, LongestPreamble))
            from candidate in TableText.Separators
            let cells = TableText.Split(lines[index].TrimStart('#', '%', ' '), candidate)
            where candidate != ' ' || !cells.Any(cell => cell is [',', ..] or [.., ','])
            select (
                Index: index,
                Separator: candidate,
                Cells: cells,
                Roles: cells.Select(roleOf).OfType<string>().Distinct().Count()
            )
        ).ToList();

        // A title may use the same words as the header, but the numbers do not follow it at once or line up with it.
        int Fit(int index, char candidate, int width) =>
            lines
                .Skip(index + 1)
                .Take(LongestPreamble)
                .Select(line => TableText.Split(line, candidate))
                .FirstOrDefault(cells => !TableText.IsSkipped(cells))
                is { } next
            && (next.Count(TableText.IsNumber) > 1 || AreUnits(next))
                ? (next.Length == width ? 2 : 1)
                : 0;
        var (start, separator, header, roles) = readings
            .Where(reading => reading.Roles > 1)
            .DefaultIfEmpty(readings.MaxBy(reading => reading.Roles))
            .MaxBy(reading =>
                (
                    Fit(reading.Index, reading.Separator, reading.Cells.Length) > 0,
                    reading.Roles,
                    Fit(reading.Index, reading.Separator, reading.Cells.Length)
                )
            );
        if (
            roles < 2
            && mayLackHeader
            && readings.Find(reading =>
                reading.Cells.Length > 1
                && reading.Cells.All(TableText.IsNumber)
                && !TableText.IsSkipped([lines[reading.Index].Trim()])
            )
                is { Cells: { } first } bare
        )
        {
            // Words that line up with the numbers are a header that was not understood, which is not the same as none.
            var above = readings.FindLast(reading =>
                reading.Index < bare.Index && reading.Separator == bare.Separator && !TableText.IsSkipped(reading.Cells)
            );
            (start, separator, header) = (
                bare.Index - 1,
                bare.Separator,
                above.Cells?.Length == first.Length ? above.Cells : Array.ConvertAll(first, _ => string.Empty)
            );
        }

        Header = [.. header];
        for (var index = start + 1; index < lines.Length && (roles > 0 || mayLackHeader); index++)
        {
            var cells = TableText.Split(lines[index], separator);
            if (_rows.Count == 0 && AreUnits(cells))
            {
                Header =
                [
                    .. header.Select(
                        (name, k) =>
                            cells.ElementAtOrDefault(k)?.Trim('(', ')', '[', ']') is { } unit
                            && UnitNames.Parse(unit) is not null
                                ? $"{name} ({unit})"
                                : name
                    ),
                ];
            }
            else if (!TableText.IsSkipped(cells) && !cells.SequenceEqual(header))
            {
                _rows.Add((index + 1, cells));
            }
        }

        _decimalMark = Enumerable
            .Range(0, header.Length)
            .Where(column => header[column].Length == 0 || roleOf(header[column]) is not null)
            .SelectMany(column => _rows.Select(row => row.Cells.ElementAtOrDefault(column) ?? string.Empty))
            .Select(TableText.DecimalMarkOf)
            .FirstOrDefault(mark => mark is not null);

        // These are the separators of spreadsheets in the locales that write a thousand as 1.000.
        _pointMayGroup = _decimalMark is null && separator is ';' or '\t';
    }

    /// <summary>The names of the columns, which are empty if the table has no header.</summary>
    public IReadOnlyList<string> Header { get; }

    public int Count => _rows.Count;

    /// <summary>The table, for a reader that has no use for an empty one.</summary>
    public Table WithRows() => Count > 0 ? this : throw _file.Error("it has no rows of numbers below a header.");

    public bool Has(string name) => IndexOf(name) >= 0;

    /// <summary>The line of the file that a row is on, counting from 1.</summary>
    public int LineOf(int row) => _rows[row].Line;

    /// <summary>
    /// A column's numbers in <paramref name="unit"/>, converted if the header gives another; zeros if there is no such
    /// column.
    /// </summary>
    public double[] Column(string name, string unit) =>
        IndexOf(name) is >= 0 and var column ? Column(column, unit) : new double[Count];

    /// <inheritdoc cref="Column(string, string)"/>
    public double[] Column(int column, string unit)
    {
        var factor =
            UnitOf(column) is not { } stated ? 1
            : UnitNames.Parse(stated) is { } known && known.Unit == unit ? known.Factor
            : unit == "1" ? 1
            : throw _file.Error(
                $"the column {TableText.Quote(Header[column])} must be in {unit}, or in a unit that converts to it."
            );
        return [.. _rows.Select(row => factor * Number(row.Line, row.Cells, column))];
    }

    /// <summary>A column's cells as they stand.</summary>
    public string[] Texts(int column) => [.. _rows.Select(row => row.Cells.ElementAtOrDefault(column) ?? string.Empty)];

    /// <summary>
    /// Refuses a column with no unit whose values are mostly above <paramref name="largest"/>, and so are in another.
    /// </summary>
    public void CheckSize(string name, string unit, double largest, string likelyUnit)
    {
        if (
            IndexOf(name) is >= 0 and var column
            && UnitOf(column) is null
            && Statistics.median(Array.ConvertAll(Column(column, unit), Math.Abs)) is var usual
            && usual > largest
        )
        {
            throw _file.Error(
                FormattableString.Invariant(
                    $"the column {name} has values of about {usual:G3}, which cannot be in {unit}. Give its unit in the header, as in \"{name} ({likelyUnit})\"."
                )
            );
        }
    }

    /// <summary>The unit in brackets after a column's name, or after an underscore at its end.</summary>
    public string? UnitOf(int column) =>
        Unit().Match(Header[column]) is { Success: true } found
            ? found.Groups[1].Value.Replace("_per_", "/").Replace('_', '/')
            : null;

    /// <summary>A column's name without its unit.</summary>
    public static string NameOf(string cell) =>
        Unit()
            .Replace(
                cell.Length > 200 || cell.Any(c => char.IsSurrogate(c) || c >= '\uFFFE')
                    ? string.Empty
                    : cell.Normalize(NormalizationForm.FormKC),
                string.Empty
            );

    private static string Key(string name) =>
        string.Concat(NameOf(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static bool AreUnits(string[] cells) =>
        cells.Count(cell => cell.Length > 0) > 1
        && !cells.Any(TableText.IsNumber)
        && cells
            .Select(cell => cell.Trim('(', ')', '[', ']', '-'))
            .All(cell => cell.Length == 0 || UnitNames.Parse(cell) is not null);

    [GeneratedRegex(
        @"\s*[(\[](?<1>[^)\]]*)[)\]]\s*$|[_ ](?<1>(?:k?m|ms|s|sec|k?ft)(?:(?:_per_|_|/)(?:k?m2?|s|sec|ft))?|mps|fps)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();

    private int IndexOf(string name) =>
        Header.Index().Where(cell => Key(cell.Item) == Key(name)).Select(cell => cell.Index).ToArray() switch
        {
            [] => -1,
            [var only] => only,
            _ => throw _file.Error($"the header names the column {name} twice."),
        };

    private double Number(int line, string[] cells, int column)
    {
        // With commas for both jobs, a row has too many cells; reading on would put its numbers in the wrong columns.
        if (cells.Skip(Header.Count).FirstOrDefault(cell => cell.Length > 0) is not (null or ['#', ..]))
        {
            throw _file.Error(
                $"row {line} has more cells than the header. If commas are decimal marks, separate the cells with semicolons."
            );
        }

        var (cell, name) = (
            cells.ElementAtOrDefault(column) ?? string.Empty,
            Header[column].Length > 0 ? NameOf(Header[column]) : $"{column + 1}"
        );
        return
            TableText.Parse(cell.Split(" #")[0].TrimEnd(), _decimalMark) is { } value
            && double.IsFinite(value)
            && !(_pointMayGroup && cell.Contains('.'))
            ? value
            : throw _file.Error(
                $"row {line}, column {name}: {TableText.Quote(cell)} "
                    + (
                        !TableText.IsNumber(cell) || !cell.Any(c => c is '.' or ',') ? "is not a number."
                        : _decimalMark is { } mark
                            ? $"is not a number with the decimal mark \"{mark}\" that the table uses."
                        : "may have a decimal mark or group its thousands, and no other cell shows which. Save the table without grouping, or give one number a fourth decimal."
                    )
            );
    }
}
