using System.CommandLine;
using System.Globalization;

namespace Seismic.Cli.Commands;

/// <summary><c>migrate</c>, with its Kirchhoff forms <c>time</c> and <c>depth</c>.</summary>
internal static class MigrationVerbs
{
    public const string AboutY = "The y of a 3-D image, m. With --x too, both are map coordinates. Default: the bins.";

    public static Command Migrate() =>
        new("migrate", "Migrates a prestack or stacked line, in time or in depth.")
        {
            Time(),
            Depth(),
            WaveVerb.Create(),
            TwoWayVerbs.ReverseTime(),
            TauPVerbs.Migrate(),
        };

    public static Option<int?> Count(Verb verb, string name, string description) =>
        verb.Parsed<int?>(name, "N", description, text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var count)
                ? count
                : throw new ArgumentException("It must be a whole number.")
        );

    /// <summary>Writes an image, and its gathers if they have a path.</summary>
    public static void Write(Invocation call, MigrationResult result, string image, string? gathers)
    {
        call.Write(image, result.Image, frame: result.Frame);
        if (gathers is not null)
        {
            call.Write(gathers, result.Gathers!, frame: result.Frame);
            if (result.Image.Axes.Length == 2)
            {
                call.Screen.Note($"Gather flatness: {result.Flatness?.ToString("F2") ?? "not defined for one offset"}");
            }
        }
    }

    private static Verb Time()
    {
        var verb = new Verb(
            "time",
            "Kirchhoff time migration of a line or a 3-D survey.",
            "migrate time prepared.sgy --velocity rms.rsf --out image.rsf"
        );
        var line = verb.Line("A 2-D line or a 3-D survey: SEG-Y, SU, or a stacked RSF section or volume.");
        var velocities = new Option<string[]>("--velocity")
        {
            HelpName = "V",
            Required = true,
            Description =
                "RMS velocity: m/s, or a file on (time, x) or (time, y, x). In 3-D, repeat it for each --azimuth.",
        };
        verb.Add(velocities);
        var azimuths = verb.Repeated(
            "--azimuth",
            "DEG,…",
            "In 3-D, the azimuths of three or more velocities: degrees from +x toward +y, as a list or repeated."
        );
        var y = verb.Range(
            "--y",
            Quantity.Distance,
            "The y of a 3-D image, m, in the frame of its bins. Default: the bins."
        );
        var shared = new KirchhoffFlags(
            verb,
            "time",
            verb.Range("--t", Quantity.Time, "The image's times, s. Default: the data's.")
        );
        return verb.Does(call =>
        {
            var given = call.Get(velocities);
            double[] angles =
            [
                .. (call.Get(azimuths) ?? []).SelectMany(text =>
                    Verb.ParseNumbers(text, ',', text.Split(',').Length, "a list")
                ),
            ];
            if (call.IsVolume(line))
            {
                var volume = call.OpenVolume(line);
                RmsVelocity3D[] along = [.. given.Select(text => new RmsVelocity3D(call.Volume(text, Quantity.Time)))];
                var velocity =
                    along.Length == 1 && angles.Length == 0 ? along[0] : RmsVelocity3D.FromAzimuths(along, angles);
                shared.Run(call, true, options =>
                    Migration.Time(volume, velocity, options with { Y = call.Get(y) }, call.Screen, call.Cancellation)
                );
                return;
            }

            var survey = call.Open(line);
            var rms =
                given.Length == 1 && angles.Length == 0
                    ? call.Rms(given[0])
                    : throw new ArgumentException("A 2-D line takes one --velocity and no --azimuth.");
            shared.Run(call, false, options =>
                Migration.Time(survey, rms, options with { Y = call.Get(y) }, call.Screen, call.Cancellation)
            );
        });
    }

    private static Verb Depth()
    {
        var verb = new Verb(
            "depth",
            "Kirchhoff depth migration of a line or a 3-D survey.",
            "migrate depth prepared.sgy --velocity velocity.rsf --out image.rsf"
        );
        var line = verb.Line("A 2-D line or a 3-D survey: SEG-Y, SU, or a stacked RSF section or volume.");
        var velocity = verb.Required(
            "--velocity",
            "V",
            "Interval velocity: m/s, or a file on (depth, x) or (depth, y, x)."
        );
        var y = verb.Range("--y", Quantity.Distance, AboutY);
        var shared = new KirchhoffFlags(
            verb,
            "depth",
            verb.Range(
                "--z",
                Quantity.Depth,
                "The image's depths, m. Default: down to the end of the record or the model."
            )
        );
        var angles = verb.Range(
            "--angles",
            Quantity.Angle,
            "With --gathers, sort them by angle of reflection, in degrees. Default: by offset."
        );
        return verb.Does(call =>
        {
            var (survey, volume) = call.OpenEither(line);
            var model = survey is null ? null : call.Depth(call.Get(velocity));
            var cube = volume is null ? null : call.Volume(call.Get(velocity), Quantity.Depth);
            shared.Run(call, volume is not null, given =>
                (given with { Angles = call.Get(angles), Y = call.Get(y) }) switch
                {
                    { Gathers: false, Angles: not null } => throw new ArgumentException(
                        "--angles needs --gathers, the file for them."
                    ),
                    var options when volume is not null => Migration.DepthVolume(
                        volume,
                        cube!,
                        options,
                        call.Screen,
                        call.Cancellation
                    ),
                    var options => Migration.Depth(survey!, model!, options, call.Screen, call.Cancellation),
                }
            );
        });
    }

    /// <summary>The options and the outputs that time and depth migration share.</summary>
    private sealed class KirchhoffFlags(Verb verb, string domain, Option<Axis?> vertical)
    {
        private readonly Option<Axis?> _x = verb.Range(
            "--x",
            Quantity.Distance,
            "The image's x, m. Default: the CMP bins."
        );
        private readonly Option<string> _output = verb.OutFile($"The image on ({domain}, x).");
        private readonly Option<string?> _gathers = verb.Text(
            "--gathers",
            "FILE",
            $"Also write common-image gathers, on ({domain}, absolute offset, x)."
        );
        private readonly Option<double?> _aperture = verb.Number(
            "--aperture",
            "M",
            "Largest distance from a midpoint to an image column, m. Default: the image's greatest depth."
        );
        private readonly Option<double?> _angle = verb.Number(
            "--max-angle",
            "DEG",
            "Largest angle of a ray from the vertical at the image point. Default: 70."
        );
        private readonly Option<Band?> _band = verb.Band("Band-pass, Hz. Default: none.");
        private readonly AnisotropyFlags _anisotropy = new(verb, domain);

        /// <summary>Checks the outputs, migrates and writes. Call it after the inputs are open.</summary>
        public void Run(Invocation call, bool isVolume, Func<MigrationOptions, MigrationResult> migrate)
        {
            var anisotropy = _anisotropy.Read(call);
            var (target, extra) = (call.Target(_output), call.Get(_gathers) is { } path ? call.Target(path) : null);
            if (isVolume && extra is not null && FileFormats.ForOutput(extra) is FileFormat.Segy or FileFormat.Su)
            {
                throw new ArgumentException("The gathers of a 3-D survey cannot be written as traces. Write RSF.");
            }

            var options = new MigrationOptions
            {
                X = call.Get(_x),
                Vertical = call.Get(vertical),
                Aperture = call.Get(_aperture),
                MaxAngle = call.Get(_angle),
                Band = call.Get(_band),
                Gathers = extra is not null,
                Anisotropy = anisotropy,
            };
            if (
                MigrationPieces.UnlessWhole(call.Output, (target, extra), call.Frame, call.With(options), migrate) is
                { } whole
            )
            {
                Write(call, whole, target, extra);
            }
        }
    }
}
