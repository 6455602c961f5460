using System.Text.Encodings.Web;
using System.Text.Json;

namespace Seismic.Api;

/// <summary>The verdict as JSON.</summary>
internal static class QualityFile
{
    public static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static void Write(Stream stream, Assessment quality, IEnumerable<Trial> trials) =>
        Write(stream, quality.Verdict, quality.Reasons, quality.TrustedDepth, quality.Figures, trials);

    public static void Write(
        Stream stream,
        Verdict verdict,
        IEnumerable<string> reasons,
        double trustedDepth,
        IEnumerable<KeyValuePair<string, double>> figures,
        IEnumerable<Trial> trials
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
        WriteNumbers(json, "figures", figures);
        json.WriteStartArray("trials");
        foreach (var trial in trials)
        {
            json.WriteStartObject();
            json.WriteString("step", trial.Step);
            json.WriteString("chosen", trial.Chosen);
            json.WriteNumber("margin", Math.Round(trial.Margin, 2));
            WriteNumbers(json, "scores", trial.Scores);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string key, IEnumerable<KeyValuePair<string, double>> numbers)
    {
        json.WriteStartObject(key);
        foreach (var (name, value) in numbers)
        {
            json.WriteNumber(name, Math.Round(value, 4));
        }

        json.WriteEndObject();
    }
}
