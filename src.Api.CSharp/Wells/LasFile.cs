using System.Globalization;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>A well log in the Log ASCII Standard, version 1.2 or 2.0, wrapped or not.</summary>
internal sealed partial class LasFile
{
    private readonly InputFile _file;
    private readonly List<Entry> _facts = [];
    private readonly List<Entry> _curves = [];
    private readonly List<double> _values = [];

    public LasFile(InputFile file, string[] lines)
    {
        _file = file;
        var section = ' ';
        foreach (var (index, line) in lines.Select(line => line.Trim().Trim('\u001A')).Index())
        {
            if (line is ['~', var letter, ..])
            {
                section = char.ToUpperInvariant(letter);
            }
            else if (line is not ([] or ['#', ..]))
            {
                Add(section, line, index + 1);
            }
        }

        if (Number("VERS") >= 3)
        {
            throw file.Error("LAS 3 is not read. Export the log as LAS 2.0.");
        }

        if (_curves.Count == 0 || _values.Count == 0 || _values.Count % _curves.Count != 0)
        {
            throw file.Error(
                $"its {_values.Count} values do not fill rows of its {_curves.Count} curves. It may be cut short."
            );
        }
    }

    /// <summary>The curves. The first is the depth.</summary>
    public IReadOnlyList<Entry> Curves => _curves;

    public static bool Recognises(string[] lines) =>
        lines.Select(line => line.Trim()).FirstOrDefault(line => line is not ([] or ['#', ..])) is ['~', ..];

    /// <summary>The factor from a unit of length to metres, or null if it is none.</summary>
    public static double? Metres(string unit) =>
        unit.Equals("F", StringComparison.OrdinalIgnoreCase) ? TraceFile.MetresPerFoot
        : UnitNames.Parse(unit) is ("m", var factor) ? factor
        : null;

    /// <summary>The first of these entries of the header that has a value.</summary>
    public Entry? Fact(params string[] names) =>
        names
            .SelectMany(name => _facts.Where(entry => entry.Name == name && entry.Value.Length > 0))
            .FirstOrDefault(entry =>
                entry.Name == "NULL" || Parse(entry.Value) is not { } value || value != Number("NULL")
            );

    public double? Number(params string[] names) => Fact(names) is { } entry ? Parse(entry.Value) : null;

    /// <summary>A curve's values, with NaN for nulls.</summary>
    public double[] Values(Entry curve)
    {
        var (column, missing) = (_curves.IndexOf(curve), Number("NULL") ?? -999.25);
        return [.. _values.Chunk(_curves.Count).Select(row => row[column] == missing ? double.NaN : row[column])];
    }

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    [GeneratedRegex(@"^(?<name>[^.]*)\.(?<unit>[^\s:]*)(?<value>[^:]*)")]
    private static partial Regex EntryLine();

    private void Add(char section, string line, int number)
    {
        if (section == 'A')
        {
            var cells = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (cells.Length != _curves.Count && Fact("WRAP")?.Value.ToUpperInvariant() is null or "NO")
            {
                throw _file.Error($"row {number} has {cells.Length} values, but there are {_curves.Count} curves.");
            }

            _values.AddRange(
                cells.Select(cell =>
                    Parse(cell) ?? throw _file.Error($"row {number}: {TableText.Quote(cell)} is not a number.")
                )
            );
        }
        else if (section is 'V' or 'W' or 'P' or 'C' && EntryLine().Match(line) is { Success: true, Groups: var parts })
        {
            var name = parts["name"].Value.Trim().ToUpperInvariant();
            (section == 'C' ? _curves : _facts).Add(new(name, parts["unit"].Value, parts["value"].Value.Trim()));
        }
    }

    /// <summary>One line of the header.</summary>
    public sealed record Entry(string Name, string Unit, string Value);
}
