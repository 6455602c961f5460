namespace Seismic.Api;

/// <summary>What a text header says of how the main job's sections were made.</summary>
internal static class ProcessingHistory
{
    /// <summary>The settings' words for a step that changed nothing.</summary>
    private static readonly string[] LeftOut = ["none", "not ", "left ", "alike"];

    public static string[] Of(ImagingResult result) =>
        Lines(
            result.Survey.Paths,
            result.Prepared.Water is not null && Taken(result.Prepared.Settings).Any(step => step.Name == "Wavelet"),
            result.Quality.Verdict,
            [
                .. result.Prepared.Settings,
                Velocity(result.Method, result.MisTies),
                new("Depth migration", $"{result.Migration}"),
            ]
        );

    public static string[] Of(VolumeImagingResult result) =>
        Lines(
            result.Survey.Paths,
            false,
            result.Quality.Verdict,
            [.. result.Prepared.Settings, Velocity(result.Method, result.MisTies), new("Depth migration", "Kirchhoff")]
        );

    public static string[] Of(StackImagingResult result) =>
        Lines(
            result.Source.Paths,
            false,
            result.Verdict,
            [
                new("Velocity", "given"),
                new("Time migration", "Kirchhoff"),
                new("Conversion to depth", result.Conversion),
            ]
        );

    private static Setting Velocity(VelocityMethod method, IReadOnlyList<MisTie> misTies) =>
        new("Velocity", $"{method}{(misTies.Count > 0 ? ", tied to wells" : string.Empty)}");

    private static IEnumerable<Setting> Taken(IEnumerable<Setting> steps) =>
        steps.Where(step =>
            step.Value != "0" && !LeftOut.Any(word => step.Value.StartsWith(word, StringComparison.Ordinal))
        );

    private static string[] Lines(IEnumerable<string> paths, bool signed, Verdict verdict, Setting[] steps)
    {
        string[] lines =
        [
            $"Source: {string.Join(' ', paths.Select(Path.GetFileName).DefaultIfEmpty("traces in memory"))}",
            $"Polarity: {(signed ? "zero phase; a rise of impedance is a positive number" : "that of the source file")}",
            $"Verdict: {QualityFile.Word(verdict)}",
            .. Taken(steps).Select(step => $"{step.Name}: {step.Value}"),
        ];

        return Array.ConvertAll(lines, line => string.Concat(line.Select(c => c is >= ' ' and <= '~' ? c : '?')));
    }
}
