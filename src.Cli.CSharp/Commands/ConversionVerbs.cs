using System.CommandLine;

namespace Seismic.Cli.Commands;

/// <summary><c>dix</c>, and the list of the conversions.</summary>
internal static class ConversionVerbs
{
    private enum DixMethod
    {
        Regularised,
        Plain,
        Shaping,
    }

    public static Verb Dix()
    {
        var verb = new Verb("dix", "Inverts RMS velocity for interval velocity in time.", "dix rms.rsf --out dix.rsf");
        var rms = verb.TraceInput("RMS", "RMS velocity on (time, x) or (time, y, x).");
        var output = verb.OutFile("Interval velocity on the same grid.");
        var method = verb.Choice(
            "--method",
            "Default: regularised, or shaping with --image.",
            [("regularised", DixMethod.Regularised), ("plain", DixMethod.Plain), ("shaping", DixMethod.Shaping)]
        );
        var order = verb.Choice(
            "--order",
            "Order of the differences that are penalised. Default: 2.",
            [("1", 1), ("2", 2)]
        );
        var time = verb.Number("--smooth-time", "S", "Smoothing length in time, s. Default: from the data.");
        var lateral = verb.Number(
            "--smooth-x",
            "M",
            "Smoothing length in x, and in y of a volume, m; 0 inverts each trace alone. Default: from the data."
        );
        var weights = verb.Text("--weights", "FILE", "Confidence in each RMS velocity. Default: equal.");
        var image = verb.Text(
            "--image",
            "FILE",
            "A time-migrated section or volume along whose dips the shaping smooths."
        );
        var mask = verb.Text(
            "--mask",
            "FILE",
            "With the plain method, also write 1 where the squared velocity is negative or impossible."
        );
        return verb.Does(call =>
        {
            var chosen = call.Get(method) ?? (call.Has(image) ? DixMethod.Shaping : DixMethod.Regularised);
            Option[] foreign = chosen switch
            {
                DixMethod.Plain => [order, time, lateral, weights, image],
                DixMethod.Shaping => [order, mask],
                _ => [image, mask],
            };
            if (Array.Find(foreign, call.Has) is { } unused)
            {
                throw new ArgumentException(
                    $"{unused.Name} does not apply to the {chosen.ToString().ToLowerInvariant()} method."
                );
            }

            var volume = call.IsVolume(rms)
                ? call.VelocityVolume(call.Get(rms), Quantity.Time, VelocityKind.Rms)
                : null;
            var section = volume is null ? VelocityFile.ReadRms(call.Input(rms), null, call.Reading) : null;
            Grid? Optional(Option<string?> option) => call.Get(option) is { } path ? call.Beside(path) : null;
            var options = call.With(
                new DixOptions
                {
                    TimeLength = call.Get(time),
                    LateralLength = call.Get(lateral),
                    Weights = Optional(weights),
                    Shaping = chosen == DixMethod.Shaping,
                    Image = Optional(image),
                }
            );
            options = options with { Order = call.Get(order) ?? options.Order };
            var (target, maskTarget) = (call.Target(output), call.Get(mask) is { } named ? call.Target(named) : null);
            void Write(Grid velocity, double timeLength, double lateralLength)
            {
                call.Screen.Note($"Smoothing: {timeLength:G3} s by {lateralLength:F0} m");
                call.Write(target, velocity, VelocityKind.Interval);
            }

            if (chosen == DixMethod.Plain)
            {
                var plain = Conversion.ToPlainDix(volume ?? section!.Grid, options, call.Cancellation);
                call.Write(target, plain.Interval, VelocityKind.Interval);
                if (maskTarget is not null)
                {
                    call.Write(maskTarget, plain.Impossible);
                }
            }
            else if (section is not null)
            {
                var result = Conversion.ToDix(section, options, call.Cancellation);
                Write(result.Velocity.Grid, result.TimeLength, result.LateralLength);
            }
            else
            {
                var result = Conversion.ToDixVolume(volume!, options, call.Cancellation);
                Write(result.Velocity, result.TimeLength, result.LateralLength);
            }
        });
    }
}
