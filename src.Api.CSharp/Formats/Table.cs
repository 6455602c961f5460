using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>
/// A table of numbers as a spreadsheet or a person saves it: any common separator, decimal commas, any case and order of
/// the columns, blank rows, comments, and a title above the header.
/// </summary>
internal sealed partial class Table
{
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    private readonly InputFile _file;
    private readonly string[] _header;
    private readonly List<(int Line, string[] Cells)> _rows = [];
    private readonly char? _decimalMark;

    /// <summary>Reads a table whose header is the first line that names any of the <paramref name="required"/> columns.</summary>
    public Table(InputFile file, string[] required)
    {
        _file = file;
        var lines = TextFile.ReadLines(file);
        var (start, separator, header) = (
            from index in Enumerable.Range(0, Math.Min(lines.Length, 200))
            from candidate in Separators
            let cells = Split(lines[index].TrimStart('#', ' '), candidate)
            orderby required.Count(name => cells.Select(Key).Contains(Key(name))) descending
            select (index, candidate, cells)).First();
        _header = header;
        if (required.Where(name => IndexOf(name) < 0).ToList() is { Count: > 0 } missing)
        {
            throw file.Error($"the column{(missing.Count > 1 ? "s" : string.Empty)} {string.Join(", ", missing)} cannot be found. The header row must name {string.Join(", ", required)}.");
        }

        for (var index = start + 1; index < lines.Length; index++)
        {
            var cells = Split(lines[index], separator);
            if (Array.Find(cells, cell => cell.Length > 0) is not { } first || first[0] is '#' or '%' || first.StartsWith("//", StringComparison.Ordinal) || cells.SequenceEqual(header))
            {
                continue;
            }

            // With commas for both jobs, a row has too many cells; reading on would put its numbers in the wrong columns.
            _rows.Add(cells.Skip(header.Length).FirstOrDefault(cell => cell.Length > 0) is null or ['#', ..]
                ? (index + 1, cells)
                : throw file.Error($"row {index + 1} has more cells than the header. If commas are decimal marks, separate the cells with semicolons."));
        }

        _decimalMark = required.Select(IndexOf).SelectMany(column => _rows.Select(row => row.Cells.ElementAtOrDefault(column) ?? string.Empty)).Select(DecimalMarkOf).FirstOrDefault(mark => mark is not null);
    }

    public int Count => _rows.Count;

    /// <summary>A column's numbers, which must be in <paramref name="unit"/> if the header gives one; zeros if there is no such column.</summary>
    public double[] Column(string name, string unit)
    {
        if (IndexOf(name) is not (>= 0 and var column))
        {
            return new double[Count];
        }

        if (Unit().Match(_header[column]) is { Success: true } stated && Key(stated.Groups[1].Value.Replace('²', '2')) != Key(unit))
        {
            throw _file.Error($"the column \"{_header[column]}\" must be in {unit}.");
        }

        return [.. _rows.Select(row => Parse(row.Cells.ElementAtOrDefault(column) ?? string.Empty) ?? throw _file.Error(
            $"row {row.Line}, column {name}: \"{row.Cells.ElementAtOrDefault(column)}\" is not a number{(_decimalMark is { } mark ? $" with the decimal mark \"{mark}\" that the table uses" : string.Empty)}."))];
    }

    private static string Key(string name) => string.Concat(Unit().Replace(name.Normalize(NormalizationForm.FormKC), string.Empty).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static string[] Split(string line, char separator)
    {
        List<string> cells = [];
        var (cell, quoted) = (new StringBuilder(), false);
        foreach (var c in line + separator)
        {
            if (c == '"')
            {
                quoted = !quoted;
            }
            else if (quoted || !(c == separator || (separator == ' ' && char.IsWhiteSpace(c))))
            {
                cell.Append(c);
            }
            else if (separator != ' ' || cell.Length > 0)
            {
                cells.Add(cell.ToString().Trim().Trim('\'', '\u200B'));
                cell.Clear();
            }
        }

        return quoted ? [.. cells, cell.ToString()] : [.. cells];
    }

    /// <summary>The decimal mark that a number proves. 1,234 and 1.234 prove none, since either could group thousands.</summary>
    private static char? DecimalMarkOf(string cell) => cell.LastIndexOfAny(['.', ',']) is >= 0 and var last && !(Grouped().IsMatch(cell) && !(cell.Contains('.') && cell.Contains(','))) ? cell[last] : null;

    [GeneratedRegex(@"\s*[(\[]([^)\]]*)[)\]]\s*$")]
    private static partial Regex Unit();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(?:([.,' \u00A0\u202F\u2019])\d{3})+(?:(?!\1)[.,]\d*)?$")]
    private static partial Regex Grouped();

    private int IndexOf(string name) => _header.Index().Where(cell => Key(cell.Item) == Key(name)).Select(cell => cell.Index).ToArray() switch
    {
        [] => -1,
        [var only] => only,
        _ => throw _file.Error($"the header names the column {name} twice."),
    };

    private double? Parse(string cell)
    {
        var (text, mark) = (cell.Replace('\u2212', '-'), _decimalMark ?? '.');
        if (Grouped().Match(text) is { Success: true } match && match.Groups[1].Value[0] is var group && group != mark && (_decimalMark is not null || group != ','))
        {
            text = text.Replace($"{group}", string.Empty);
        }

        return !text.Contains(mark == '.' ? ',' : '.') && double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }
}
