using System.Text.Encodings.Web;
using System.Text.Json;

namespace Seismic.Api;

/// <summary>The verdict as JSON.</summary>
internal static class QualityFile
{
    public static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static void Write(Stream stream, Assessment quality) =>
        Write(stream, quality.Verdict, quality.Reasons, quality.TrustedDepth, quality.Figures);

    public static void Write(
        Stream stream,
        Verdict verdict,
        IEnumerable<string> reasons,
        double trustedDepth,
        IEnumerable<KeyValuePair<string, double>> figures
    )
    {
        var layout = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var json = new Utf8JsonWriter(stream, layout);
        json.WriteStartObject();
        json.WriteString("verdict", Word(verdict));
        json.WriteStartArray("reasons");
        reasons.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteNumber("trusted_depth", Math.Round(trustedDepth, 2));
        json.WriteStartObject("figures");
        foreach (var (name, value) in figures)
        {
            json.WriteNumber(name, Math.Round(value, 4));
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
