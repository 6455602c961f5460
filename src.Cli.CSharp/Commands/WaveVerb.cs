using System.CommandLine;

namespace Seismic.Cli.Commands;

/// <summary><c>migrate wave</c>.</summary>
internal static class WaveVerb
{
    /// <summary>Declares the grid of a depth image.</summary>
    public static (Option<Axis?> X, Option<Axis?> Z) ImageGrid(Verb verb) =>
        (
            verb.Range("--x", Quantity.Distance, "The image's x, m. Default: the CMP bins."),
            verb.Range(
                "--z",
                Quantity.Depth,
                "The image's depths, m. Default: down to the end of the record or the model."
            )
        );

    public static Verb Create()
    {
        var verb = new Verb(
            "wave",
            "One-way wave-equation depth migration, of shots or of a stack.",
            "migrate wave prepared.sgy --velocity velocity.rsf --out image.rsf"
        );
        var line = verb.Line();
        var velocity = verb.Required("--velocity", "V", "Interval velocity: m/s, or a file on (depth, x).");
        var output = verb.OutFile("The image on (depth, x).");
        var (x, z) = ImageGrid(verb);
        var gathers = verb.Text(
            "--gathers",
            "FILE",
            "Also write common-image gathers, on (depth, twice the distance from the source, x)."
        );
        var aperture = verb.Number(
            "--aperture",
            "M",
            "Padding to each side of a shot's spread, m. Default: half the image's greatest depth."
        );
        var angle = verb.Number(
            "--max-angle",
            "DEG",
            "Largest angle of a wave from the vertical at the surface. Default: 70."
        );
        var band = verb.Band("The frequencies to migrate, Hz. Default: those that hold the data's power.");
        var method = verb.Choice(
            "--method",
            "Finite differences, or Fourier finite differences. Default: fd.",
            [("fd", WaveMethod.FiniteDifference), ("ffd", WaveMethod.FourierFiniteDifference)]
        );
        var terms = MigrationVerbs.Count(
            verb,
            "--terms",
            "Number of Padé terms, 1 to 8. Default: 2 for fd, 1 for ffd."
        );
        var cut = verb.Number(
            "--branch-cut",
            "DEG",
            "Rotation of the square root's branch cut, which damps evanescent waves. Default: 10 for one term, 25 for more."
        );
        var compensate = verb.Flag("--illumination", "Divide the image by the sources' illumination.");
        return verb.Does(call =>
        {
            var (survey, model) = (call.Open(line), call.Depth(call.Get(velocity)));
            var (target, extra) = (call.Target(output), call.Get(gathers) is { } path ? call.Target(path) : null);
            var options = call.With(
                new WaveOptions
                {
                    X = call.Get(x),
                    Z = call.Get(z),
                    Aperture = call.Get(aperture),
                    MaxAngle = call.Get(angle),
                    Band = call.Get(band),
                    Method = call.Get(method) ?? default,
                    Terms = call.Get(terms),
                    BranchCut = call.Get(cut),
                    CompensateIllumination = call.Get(compensate),
                    Gathers = extra is not null,
                }
            );
            MigrationVerbs.Write(
                call,
                WaveMigration.Run(survey, model, options, call.Screen, call.Cancellation),
                target,
                extra
            );
        });
    }
}
