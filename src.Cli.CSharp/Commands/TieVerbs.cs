using Seismic.Core.Interpretation;

namespace Seismic.Cli.Commands;

/// <summary><c>tie</c> and <c>misties</c>.</summary>
internal static class TieVerbs
{
    private const string Picture = "tie.png";

    private enum Wavelet
    {
        Traces,
        Well,
    }

    public static Verb Tie()
    {
        var verb = new Verb(
            "tie",
            "Ties a well to a stack by a synthetic, and finds the stack's shift and phase.",
            "tie stack.sgy --log well.las --well shots.csv --out tie"
        );
        var stack = verb.Line("A migrated stack in time, 2-D or 3-D: SEG-Y, SU or RSF.", statics: false);
        var log = verb.Required(
            "--log",
            "LAS[@X[,Y]]",
            "The log of sonic and density. After @ comes its place, if no file gives it."
        );
        var shots = verb.Text(
            "--well",
            "FILE[@X[,Y]]",
            "The check shots, to which the sonic is calibrated. Default: none."
        );
        var folder = verb.Required(
            "--out",
            "DIR",
            "The folder for tie.json, time-depth.csv, wavelet.csv, tie.png and more."
        );
        var borehole = new BoreholeFlags(verb);
        var window = verb.Span("--window", "The well's times that are compared, s. Default: all of the log's.");
        var most = verb.Number(
            "--max-shift",
            "S",
            "Largest shift to try, s. Default: two periods, and more without check shots."
        );
        var phase = verb.Number("--phase", "DEG", "The stack's phase, if it is known. Default: found.");
        var wavelet = verb.Choice(
            "--wavelet",
            "From the traces' spectrum, or then fitted to the well. Default: traces.",
            [("traces", Wavelet.Traces), ("well", Wavelet.Well)]
        );
        return verb.Does(call =>
        {
            var volume = call.IsVolume(stack) ? call.OpenVolume(stack) : null;
            var line = volume is null ? call.Open(stack) : null;
            var (frame, reading) = ((line?.Frame, volume?.Frame), borehole.Read(call));
            string? table = null;
            if (call.Get(shots) is { } text)
            {
                (table, reading) = WellFlags.Placed(call, text, reading);
            }

            (var las, reading) = WellFlags.Placed(call, call.Get(log), reading);
            var (rock, times) = WellFile.ReadLog(las, table, frame, reading);
            call.Targets(call.Get(folder), "tie", [.. SyntheticTies.FileNames, Picture]);
            var options = call.With(
                new SyntheticOptions
                {
                    Window = call.Get(window),
                    MostShift = call.Get(most),
                    Phase = call.Get(phase),
                    WaveletFromWell = call.Get(wavelet) == Wavelet.Well,
                }
            );
            var tie = line is null
                ? SyntheticTies.Tie(volume!, rock, times, options)
                : SyntheticTies.Tie(line, rock, times, options);
            call.Screen.Note(
                $"Compared: {tie.Window.First:F3} to {tie.Window.Last:F3} s, within {tie.Distance:F0} m of the well"
            );
            call.Screen.Note($"Match: {Words(tie.Match)}, correlation {tie.Match.Correlation:F2}");
            call.Screen.Note($"Chance: {100 * tie.Chance:F1}% of unrelated logs match as well");
            tie.Save(call.Get(folder), frame, call.Output);
            call.Output.Write(Path.Combine(call.Get(folder), Picture), stream =>
                stream.Write(TiePicture.Png(tie, call.Screen.Warn))
            );
        });
    }

    public static Verb Misties()
    {
        var verb = new Verb(
            "misties",
            "Measures shift, phase and gain where stacked lines cross, and corrects each line to the first.",
            "misties a.sgy b.sgy c.sgy --out ties"
        );
        var first = verb.Line(
            "A stacked line in time, which is held. The other lines follow it, one to a file.",
            statics: false
        );
        var folder = verb.Required("--out", "DIR", "The folder for lines.csv, crossings.csv and the corrected lines.");
        var window = verb.Span("--window", "The times that are compared, s. Default: all.");
        var most = verb.Number("--max-shift", "S", "Largest shift to try, s. Default: four periods.");
        return verb.Does(call =>
        {
            List<Survey> lines = [];
            try
            {
                var paths = call.Files(first);
                call.Targets(call.Get(folder), "misties", ["lines.csv", "crossings.csv"]);
                lines.AddRange(paths.Select(path => Survey.Open(path, call.Reading, call.Cancellation)));
                var options = call.With(new CrossingOptions { Window = call.Get(window), MostShift = call.Get(most) });
                var ties = LineTies.Tie(lines, options, call.Screen, call.Cancellation);
                foreach (var (path, error) in paths.Zip(ties.Errors).Skip(1))
                {
                    call.Screen.Note(
                        $"{path}: {Words(new(error.Shift, error.Phase, error.Gain, 1))}, gain {error.Gain:G3}"
                    );
                }

                var used = ties.Crossings.Where(crossing => crossing.IsUsed).ToList();
                double Rms(Func<Crossing, TraceMatch> match) =>
                    1000 * Math.Sqrt(used.Average(crossing => Math.Pow(match(crossing).Shift, 2)));
                call.Screen.Note(
                    $"Mis-tie at {used.Count} crossings: {Rms(own => own.Before):F1} ms RMS before, {Rms(own => own.After):F1} ms after"
                );
                ties.Save(call.Get(folder), call.Output, call.Cancellation);
            }
            finally
            {
                lines.ForEach(line => line.Dispose());
            }
        });
    }

    private static string Words(TraceMatch match) =>
        FormattableString.Invariant(
            $"{1000 * Math.Abs(match.Shift):F1} ms {(match.Shift < 0 ? "early" : "late")}, phase {Math.Round(match.Phase) + 0.0} degrees"
        );
}
