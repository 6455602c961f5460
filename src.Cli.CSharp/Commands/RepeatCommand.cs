namespace Seismic.Cli.Commands;

/// <summary>The command that repeats a run, with flags for what was chosen from the data.</summary>
internal static class RepeatCommand
{
    public static string Of(string[] given, ImagingResult result)
    {
        static string Range(Axis axis) =>
            FormattableString.Invariant($"{axis.First:G12}:{axis.Last:G12}:{axis.Step:G12}");
        static string Exact(double value) => FormattableString.Invariant($"{value:R}");
        var prepared = result.Prepared;
        var anelliptic = result.Quality.Figures.GetValueOrDefault("eta") != 0;
        (string Flag, string? Value)[] choices =
        [
            ("--method", $"{result.Method}".ToLowerInvariant()),
            ("--migration", $"{result.Migration}".ToLowerInvariant()),
            ("--x", Range(result.Image.X)),
            ("--z", Range(result.Image.Vertical)),
            ("--band", prepared.Band is { } band ? $"{Exact(band.Low)}:{Exact(band.High)}" : null),
            ("--time-power", Exact(prepared.TimePower)),
            ("--agc", Exact(prepared.AgcWindow)),
            ("--eta", anelliptic ? null : "0"),
        ];
        var added = choices
            .Where(choice => choice.Value is not null && !given.Contains(choice.Flag))
            .SelectMany(choice => new[] { choice.Flag, choice.Value! });
        return string.Join(' ', given.Concat(added).Select(Quoted).Prepend("seismic"));
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=@+".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";
}
