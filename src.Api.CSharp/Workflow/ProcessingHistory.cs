namespace Seismic.Api;

/// <summary>What a text header says of how the main job's sections were made.</summary>
internal static class ProcessingHistory
{
    /// <summary>The settings' words for a step that changed nothing.</summary>
    private static readonly string[] LeftOut = ["none", "not ", "left ", "alike"];

    public static string[] Of(ImagingResult result)
    {
        var steps = result.Prepared.Settings.Where(step =>
            step.Value != "0" && !LeftOut.Any(word => step.Value.StartsWith(word, StringComparison.Ordinal))
        );
        var signed = result.Prepared.Water is not null && steps.Any(step => step.Name == "Wavelet");
        string[] lines =
        [
            $"Source: {string.Join(' ', result.Survey.Paths.Select(Path.GetFileName).DefaultIfEmpty("traces in memory"))}",
            $"Polarity: {(signed ? "zero phase; a rise of impedance is a positive number" : "that of the source file")}",
            $"Verdict: {QualityFile.Word(result.Quality.Verdict)}",
            .. steps.Select(step => $"{step.Name}: {step.Value}"),
            $"Velocity: {result.Method}{(result.MisTies.Count > 0 ? ", tied to wells" : string.Empty)}",
            $"Depth migration: {result.Migration}",
        ];

        return Array.ConvertAll(lines, line => string.Concat(line.Select(c => c is >= ' ' and <= '~' ? c : '?')));
    }
}
