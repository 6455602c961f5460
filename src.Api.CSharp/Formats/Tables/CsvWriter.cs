using System.Globalization;
using System.Text;

namespace Seismic.Api.Formats;

/// <summary>Writes tables of numbers as CSV with a header row, the same in every locale.</summary>
internal static class CsvWriter
{
    public static void Write(Stream stream, string header, IEnumerable<double[]> rows)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(header);
        foreach (var row in rows)
        {
            writer.WriteLine(
                string.Join(',', row.Select(value => (value + 0.0).ToString("G10", CultureInfo.InvariantCulture)))
            );
        }
    }
}
