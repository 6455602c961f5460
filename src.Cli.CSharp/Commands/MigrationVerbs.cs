using System.CommandLine;
using System.Globalization;

namespace Seismic.Cli.Commands;

/// <summary><c>migrate time</c> and <c>migrate depth</c>.</summary>
internal static class MigrationVerbs
{
    public static Command[] All() => [Migrate(), TauPVerbs.Redatum(), TauPVerbs.Panels()];

    public static Command Migrate() => new("migrate", "Migrates a prestack or stacked line, in time or in depth.") { Kirchhoff(Quantity.Time), Kirchhoff(Quantity.Depth), WaveVerb.Create(), TauPVerbs.Migrate() };

    public static Option<int?> Count(Verb verb, string name, string description) =>
        verb.Parsed<int?>(name, "N", description, text => int.TryParse(text, CultureInfo.InvariantCulture, out var count) ? count : throw new ArgumentException("It must be a whole number."));

    /// <summary>Writes an image, and its gathers if they have a path.</summary>
    public static void Write(Invocation call, MigrationResult result, string image, string? gathers)
    {
        call.Write(image, result.Image);
        if (gathers is not null)
        {
            call.Write(gathers, result.Gathers!);
            call.Screen.Note($"Gather flatness: {result.Flatness?.ToString("F2") ?? "not defined for one offset"}");
        }
    }

    private static Verb Kirchhoff(Quantity domain)
    {
        var inTime = domain == Quantity.Time;
        var name = inTime ? "time" : "depth";
        var verb = new Verb(name, $"Kirchhoff {name} migration.", $"migrate {name} prepared.sgy --velocity {(inTime ? "rms" : "velocity")}.rsf --out image.rsf");
        var line = verb.Line();
        var velocity = verb.Required("--velocity", "V", $"{(inTime ? "RMS" : "Interval")} velocity: m/s, or a file on ({name}, x).");
        var output = verb.OutFile($"The image on ({name}, x).");
        var x = verb.Range("--x", Quantity.Distance, "The image's x, m. Default: the CMP bins.");
        var vertical = inTime
            ? verb.Range("--t", domain, "The image's times, s. Default: the data's.")
            : verb.Range("--z", domain, "The image's depths, m. Default: down to the end of the record or the model.");
        var gathers = verb.Text("--gathers", "FILE", $"Also write common-image gathers, on ({name}, absolute offset, x).");
        var aperture = verb.Number("--aperture", "M", "Largest distance from a midpoint to an image column, m. Default: the image's greatest depth.");
        var angle = verb.Number("--max-angle", "DEG", "Largest angle of a ray from the vertical at the image point. Default: 70.");
        var band = verb.Band("Band-pass, Hz. Default: none.");
        return verb.Does(call =>
        {
            var survey = call.Open(line);
            var (rms, model) = inTime ? (call.Rms(call.Get(velocity)), null) : ((RmsVelocity?)null, call.Depth(call.Get(velocity)));
            var (target, extra) = (call.Target(output), call.Get(gathers) is { } path ? call.Target(path) : null);
            var options = call.With(new MigrationOptions
            {
                X = call.Get(x),
                Vertical = call.Get(vertical),
                Aperture = call.Get(aperture),
                MaxAngle = call.Get(angle),
                Band = call.Get(band),
                Gathers = extra is not null,
            });
            var result = rms is not null
                ? Migration.Time(survey, rms, options, call.Screen, call.Cancellation)
                : Migration.Depth(survey, model!, options, call.Screen, call.Cancellation);
            Write(call, result, target, extra);
        });
    }
}
