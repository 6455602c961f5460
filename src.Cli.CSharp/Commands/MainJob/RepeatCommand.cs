namespace Seismic.Cli.Commands;

/// <summary>The command that repeats a run, and the flags that would change what was chosen from the data.</summary>
internal static class RepeatCommand
{
    /// <summary>
    /// The command gains only the image's axes, so that results can be compared. A step that is fixed by a flag has no trial, which
    /// would change the steps after it.
    /// </summary>
    public static Rerun Of(string[] given, ImagingResult result)
    {
        string[][] axes =
        [
            ["--x", Range(result.Image.X)],
            ["--z", Range(result.Image.Vertical)],
        ];
        var words = given.Concat(axes.Where(flag => !given.Contains(flag[0])).SelectMany(flag => flag));
        return new(Line(words), Choices(result));
    }

    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted).Prepend("seismic"));

    private static Setting[] Choices(ImagingResult result)
    {
        var prepared = result.Prepared;
        static Setting Flag(FormattableString flag, string meaning) => new(FormattableString.Invariant(flag), meaning);
        return
        [
            Flag($"--method {$"{result.Method}".ToLowerInvariant()}", "How the model is built: stereo, nip or dix."),
            Flag(
                $"--smoothing {result.Options.Smoothing ?? 1}",
                "Above 1 for a smoother tomography, and below for a sharper one."
            ),
            Flag($"--eta {result.Quality.Figures.GetValueOrDefault("eta"):G2}", "The anisotropy of the rock."),
            Flag($"--well FILE", "Ties the depths to check shots or a sonic log."),
            Flag(
                $"--migration {(result.Migration == DepthMigration.ReverseTime ? "rtm" : $"{result.Migration}".ToLowerInvariant())}",
                "How the image is made: kirchhoff, wave or rtm."
            ),
            result.Bodies.Count > 0
                ? Flag(
                    $"--body-top {ResultNames.BodyTops}",
                    "Holds a body's top, once you have edited it. So do --body-base and --body-velocity; --no-body keeps the model smooth."
                )
                : Flag($"--body-top FILE", "Puts in a sharp body, such as salt, under this horizon."),
            .. prepared.Band is { } band
                ? [Flag($"--band {band.Low:G3}:{band.High:G3}", "The band-pass, Hz.")]
                : Array.Empty<Setting>(),
            Flag($"--time-power {prepared.TimePower}", "The gain with time."),
            Flag($"--agc {prepared.AgcWindow:G3}", "The window of the gain control, s; 0 for none."),
            Flag(
                $"--skip STEP",
                "Leaves out a step of preparation. The command's --help lists them, and every other flag."
            ),
        ];
    }

    private static string Range(Axis axis) =>
        FormattableString.Invariant($"{axis.First:G12}:{axis.Last:G12}:{axis.Step:G12}");

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=@+".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";
}
