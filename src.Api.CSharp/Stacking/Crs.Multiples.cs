using Seismic.Api.Formats;

namespace Seismic.Api;

/// <content>The events that are multiples.</content>
public static partial class Crs
{
    /// <summary>The events whose attributes are those of a symmetric multiple of two earlier ones.</summary>
    /// <param name="sections">The stack and its attributes.</param>
    /// <param name="minCoherence">Events of a lower semblance are neither marked nor taken for interfaces.</param>
    public static IReadOnlyList<CrsMultiple> Multiples(CrsSections sections, double minCoherence = 0.3)
    {
        ArgumentNullException.ThrowIfNull(sections);
        return CrsMultiples.find(minCoherence, sections);
    }

    /// <summary>Writes multiples as CSV, with the columns x, time, top_time, base_time and coherence.</summary>
    public static void WriteMultiples(Stream stream, IEnumerable<CrsMultiple> multiples)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(multiples);
        CsvWriter.Write(
            stream,
            "x,time,top_time,base_time,coherence",
            multiples.Select(row =>
                new[] { row.Event.X, row.Event.Surface.Time, row.Top, row.Base, row.Event.Coherence }
            )
        );
    }
}
