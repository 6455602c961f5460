namespace Seismic.Cli.Commands;

/// <summary><c>semblance</c>, <c>velan</c> and <c>stack</c>.</summary>
internal static class StackingVerbs
{
    private static readonly double UsualStretch = new StackOptions().MaxStretch;

    public static Verb Semblance()
    {
        var verb = new Verb(
            "semblance",
            "Computes the semblance of every CMP.",
            "semblance line.sgy --velocities 1400:4400:30 --out semblance.rsf"
        );
        var line = verb.Line();
        var velocities = verb.Range("--velocities", Quantity.Velocity, "Trial velocities, m/s.", required: true);
        var output = verb.OutFile("Semblance on (time, velocity, x).");
        var times = verb.Range(
            "--t",
            Quantity.Time,
            "Output times, s. Default: the record, twice per dominant period."
        );
        var window = verb.Number("--window", "S", "Length of the time window, s. Default: the dominant period.");
        var stretch = Stretch(verb);
        return verb.Does(call =>
        {
            var survey = call.Open(line);
            var options = call.With(
                new SemblanceOptions
                {
                    Times = call.Get(times),
                    Window = call.Get(window),
                    MaxStretch = call.Get(stretch) ?? UsualStretch,
                }
            );
            var (target, trials) = (call.Target(output), call.Get(velocities)!);
            if (call.Cluster is null && target.EndsWith(".rsf", StringComparison.OrdinalIgnoreCase))
            {
                call.Output.Write(target, stream =>
                    VelocityAnalysis.WriteSemblance(stream, survey, trials, options, call.Screen, call.Cancellation)
                );
            }
            else
            {
                call.Write(target, VelocityAnalysis.Semblance(survey, trials, options, call.Screen, call.Cancellation));
            }
        });
    }

    public static Verb Velan()
    {
        var verb = new Verb("velan", "Picks a smooth RMS velocity automatically.", "velan prepared.sgy --out rms.rsf");
        var line = verb.Line("A 2-D line or a 3-D survey: SEG-Y or SU. Or tau-p panels, to pick the layer under them.");
        var layers = new TauPVerbs.Layers(verb, "for panels, as given to `redatum`", false, false);
        var trials = verb.Range("--velocities", Quantity.Velocity, "Trials for panels, m/s. Default: 1350:7500:150.");
        var output = verb.OutFile("RMS velocity on (time, x) or (time, y, x).");
        var v0 = verb.Number("--v0", "V", "Velocity just below the surface, m/s. Default: from the picks.");
        var spectra = verb.Text(
            "--spectra",
            "FILE",
            "Also write the spectra that were picked, on (time, velocity, x)."
        );
        var picks = verb.Text(
            "--picks",
            "CSV",
            "Also write x,time,vrms, or in 3-D x,y,time,vrms, to edit and give to `run --velocity`."
        );
        return verb.Does(call =>
        {
            var panels = TauPVerbs.StoredPanels(call, line);
            var (survey, volume) = panels is null ? call.OpenEither(line) : default;
            var (velocities, datums) = layers.Read(call);
            if (
                panels is not null
                    ? call.Has(v0) || call.Has(picks)
                    : velocities.Length + datums.Length > 0 || call.Has(trials)
            )
            {
                throw new ArgumentException(
                    "--velocity, --datum and --velocities are for tau-p panels, and --v0 and --picks for a line."
                );
            }

            var (target, extra) = (call.Target(output), call.Get(spectra) is { } path ? call.Target(path) : null);
            var table = call.Get(picks) is { } name ? call.Target(name) : null;
            if (volume is not null)
            {
                var options = extra is null
                    ? call.With(new PickingOptions { SurfaceVelocity = call.Get(v0) })
                    : throw new ArgumentException("--spectra needs a 2-D line.");
                var rms = VelocityAnalysis.PickVolume(volume, options, call.Screen, call.Cancellation);
                call.Write(target, rms, VelocityKind.Rms);
                if (table is not null && call.Writes)
                {
                    call.Output.Write(table, stream => RmsPicks.WriteVolume(stream, volume, rms));
                }

                return;
            }

            var (velocity, scanned) = survey is null ? OfPanels(panels!) : OfLine(survey);
            call.Write(target, velocity.Grid, VelocityKind.Rms);
            if (extra is not null)
            {
                call.Write(extra, scanned);
            }

            (RmsVelocity, Grid) OfPanels(Grid stored) =>
                TauP.PickVelocity(
                    stored,
                    call.Get(trials),
                    velocities,
                    datums,
                    call.With(new TauPOptions()),
                    call.Screen,
                    call.Cancellation
                );

            (RmsVelocity, Grid) OfLine(Survey shots)
            {
                var options = call.With(new PickingOptions { SurfaceVelocity = call.Get(v0) });
                var picked = VelocityAnalysis.Pick(shots, options, call.Screen, call.Cancellation);
                if (table is not null && call.Writes)
                {
                    call.Output.Write(table, stream => RmsPicks.Write(stream, picked));
                }

                return (picked.Velocity, picked.Spectra);
            }
        });
    }

    public static Verb Stack()
    {
        var verb = new Verb(
            "stack",
            "Corrects every CMP for normal moveout and stacks it.",
            "stack prepared.sgy --velocity rms.rsf --out stack.rsf"
        );
        var line = verb.Line("A 2-D line or a 3-D survey: SEG-Y, SU, SEG-2 or SEG-D.");
        var velocity = verb.Required("--velocity", "V", "RMS velocity: m/s, or a file on (time, x) or (time, y, x).");
        var output = verb.OutFile("The stack on (time, x) or (time, y, x).");
        var stretch = Stretch(verb);
        var anisotropy = new AnisotropyFlags(verb, "time");
        return verb.Does(call =>
        {
            var (survey, volume) = call.OpenEither(line);
            var rms = volume is null
                ? call.Rms(call.Get(velocity)).Grid
                : call.Volume(call.Get(velocity), Quantity.Time);
            var options = call.With(
                new StackOptions { MaxStretch = call.Get(stretch) ?? UsualStretch, Anisotropy = anisotropy.Read(call) }
            );
            call.Write(
                call.Target(output),
                volume is null
                    ? VelocityAnalysis.Stack(survey!, new(rms), options, call.Screen, call.Cancellation)
                    : VelocityAnalysis.StackVolume(volume, rms, options, call.Screen, call.Cancellation)
            );
        });
    }

    private static System.CommandLine.Option<double?> Stretch(Verb verb) =>
        verb.Number(
            "--max-stretch",
            "RATIO",
            $"Mute samples whose time exceeds their zero-offset time by this factor. Default: {UsualStretch}."
        );
}
