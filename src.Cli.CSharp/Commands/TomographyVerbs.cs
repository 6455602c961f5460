using System.CommandLine;
using Seismic.Core.Tomography;

namespace Seismic.Cli.Commands;

/// <summary><c>pick slopes</c>, <c>pick nip</c>, <c>tomo stereo</c> and <c>tomo nip</c>.</summary>
internal static class TomographyVerbs
{
    private const string PictureName = "points.png";

    private static readonly (string, Func<double, IRegulariser>)[] Penalties =
    [
        ("damping", Regularisers.Damping),
        ("laplacian", Regularisers.Laplacian),
        ("curvature-x", Regularisers.CurvatureX),
        ("curvature-z", Regularisers.CurvatureZ),
        ("gradient-x", Regularisers.GradientX),
        ("gradient-z", Regularisers.GradientZ),
        ("dip", Regularisers.AlongDip),
    ];

    public static Command Pick() =>
        new("pick", "Picks events for tomography.") { PickSlopes(), PickNip(), BreakVerbs.Pick() };

    public static Command Tomo() =>
        new("tomo", "Inverts picks for a depth velocity model.")
        {
            Invert(
                "stereo",
                "Stereotomography.",
                "source_x, receiver_x, time, source_slope, receiver_slope",
                (call, path, options) =>
                    Tomography.Stereo(PickFile.ReadSlopes(path, call.Reading), options, call.Screen, call.Cancellation)
            ),
            Invert("nip", "NIP-wave tomography.", "x, one_way_time, slope, curvature", (call, path, options) =>
                Tomography.Nip(PickFile.ReadNip(path, call.Reading), options, call.Screen, call.Cancellation)
            ),
            BreakVerbs.Tomo(),
        };

    public static Option<int?> IterationsFlag(Verb verb, string grids, int usual) =>
        verb.Parsed<int?>("--iterations", "N", $"Most steps on each of the {grids} grids. Default: {usual}.", text =>
            ModelVerb.Whole(text)
        );

    public static Option<IRegulariser[]?> PenaltiesFlag(Verb verb) =>
        verb.Parsed<IRegulariser[]?>(
            "--regularise",
            "NAME=WEIGHT,...",
            $"Replaces the default penalties. Names: {string.Join(", ", Penalties.Select(entry => entry.Item1))}.",
            text =>
                Array.ConvertAll(text.Split(','), term =>
                    term.Split('=') is [var word, var weight]
                        ? Verb.Choose(word, Penalties)(Verb.ParseNumbers(weight, ',', 1, "a number")[0])
                        : throw new ArgumentException("Write each as name=weight.")
                )
        );

    private static Verb PickSlopes()
    {
        var verb = new Verb(
            "slopes",
            "Picks locally coherent events and their slopes, for stereotomography.",
            "pick slopes prepared.sgy --out picks.csv"
        );
        var line = verb.Line();
        var (output, options) = PickFlags(verb);
        var guide = verb.Text(
            "--velocity",
            "V",
            "Rough RMS velocity that tells primaries from noise: m/s, or a file. Default: picked."
        );
        return verb.Does(call =>
        {
            var (survey, rms) = (call.Open(line), call.Get(guide) is { } text ? call.Rms(text) : null);
            var target = call.Target(output);
            var picks = Counted(
                call,
                Picking.Slopes(survey, options(call) with { Guide = rms }, call.Screen, call.Cancellation)
            );
            if (call.Writes)
            {
                PickFile.Write(target, picks, survey.Frame);
            }
        });
    }

    private static Verb PickNip()
    {
        var verb = new Verb(
            "nip",
            "Picks NIP waves from a CRS stack, for NIP-wave tomography.",
            "pick nip crs --out picks.csv"
        );
        var folder = verb.Input(
            "CRS-DIR",
            "The folder that `crs` wrote. A short --offset-aperture there, such as 1.2, keeps K_NIP unbiased."
        );
        var (output, options) = PickFlags(verb);
        return verb.Does(call =>
        {
            Crs.FileNames.ToList().ForEach(name => call.Input(Path.Combine(call.Get(folder), name)));
            PickFile.Write(
                call.Target(output),
                Counted(call, Picking.Nip(Crs.Read(call.Get(folder)), options(call))),
                GridFile.ReadFrame(Path.Combine(call.Get(folder), Crs.FileNames[0])).Line
            );
        });
    }

    private static (Option<string> Output, Func<Invocation, EventOptions> Options) PickFlags(Verb verb)
    {
        var usual = new EventOptions();
        var output = verb.Required("--out", "CSV", "The picks, with their errors and coherence.");
        var least = verb.Number("--min-coherence", "S", $"Least semblance of a pick. Default: {usual.MinCoherence}.");
        return (output, call => call.With(usual) with { MinCoherence = call.Get(least) ?? usual.MinCoherence });
    }

    private static IReadOnlyList<T> Counted<T>(Invocation call, IReadOnlyList<T> picks)
    {
        call.Screen.Note($"Picks: {picks.Count}");
        return picks.Count > 0
            ? picks
            : throw new ArgumentException(
                "No event is coherent enough to pick. Prepare the data first, or lower --min-coherence."
            );
    }

    private static Verb Invert(
        string name,
        string summary,
        string columns,
        Func<Invocation, string, TomographyOptions, TomographyResult> invert
    )
    {
        var usual = new TomographyOptions();
        var verb = new Verb(name, summary, $"tomo {name} picks.csv --x 0:10000:25 --z 0:3000:25 --out tomo");
        var table = verb.Input("CSV", $"Picks in SI units, with the columns {columns}.");
        var folder = verb.Required(
            "--out",
            "DIR",
            $"Folder for {string.Join(", ", Tomography.FileNames)} and {PictureName}."
        );
        var x = verb.Range("--x", Quantity.Distance, "The output's x, m. Default: all that the picks cover.");
        var z = verb.Range("--z", Quantity.Depth, "The output's depths, m. Default: all that the picks reach.");
        var start = verb.Text(
            "--start",
            "V",
            "Starting model: m/s, a file on (depth, x), `gradient` or `homogeneous`. Default: gradient."
        );
        var v0 = verb.Number("--v0", "V", "Velocity at depth 0, m/s, if it is known.");
        var spacing = verb.Number(
            "--spacing",
            "M",
            "Vertical knot spacing of the finest grid, m. Default: from the number of picks."
        );
        var lateral = verb.Number("--lateral-spacing", "M", "The lateral one, m. Default: half as much again.");
        var position = verb.Number(
            "--position-error",
            "M",
            "Stereotomography only: the standard error of each station's x, m. Default: 0."
        );
        var iterations = IterationsFlag(verb, "four", usual.Iterations);
        var penalties = PenaltiesFlag(verb);
        var eta = verb.Parsed<Propagation?>(
            "--eta",
            "ETA|auto",
            "Stereotomography only: the rock's eta, or `auto` to find one if the picks call for it. Default: 0.",
            text =>
                text == "auto"
                    ? Propagation.Isotropic.SeekingEta()
                    : Propagation.Isotropic.WithEta(Verb.ParseNumbers(text, ',', 1, "a number or auto")[0])
        );
        var delta = verb.Number("--delta", "D", "Thomsen's delta where no well says otherwise. Default: 0.");
        var wellFlags = new WellFlags(verb);
        return verb.Does(call =>
        {
            var options = call.With(usual) with
            {
                Propagation = call.Get(eta) ?? usual.Propagation,
                Start = call.Get(start) is not (null or "gradient" or "homogeneous") and var text
                    ? call.Depth(text)
                    : null,
                HomogeneousStart = call.Get(start) == "homogeneous",
                SurfaceVelocity = call.Get(v0),
                Spacing = call.Get(spacing),
                LateralSpacing = call.Get(lateral),
                PositionError = call.Get(position) ?? 0,
                Iterations = call.Get(iterations) ?? usual.Iterations,
                Regularisers = call.Has(penalties) ? call.Get(penalties)! : usual.Regularisers,
            };
            var path = call.Input(table);
            call.Output.Frame = GridFile.ReadFrame(path).Line;
            var wells = wellFlags.Read(call, (call.Output.Frame, null));
            call.Targets(call.Get(folder), "tomo", [.. Tomography.FileNames, .. ResultNames.OfAnisotropy, PictureName]);
            var result = invert(call, path, options);
            var (depths, along) = result.UsualAxes();
            var tie =
                wells.Length > 0 || call.Has(delta)
                    ? WellTies.Tie(result.Velocity(depths, along), wells, result, call.Get(delta) ?? 0)
                    : null;
            Tomography.Save(result, tie, call.Get(folder), call.Get(z), call.Get(x), call.Output);
            using var picture = TomographyPictures.Points(
                result,
                call.Get(z) ?? result.UsualAxes().Z,
                call.Get(x) ?? result.UsualAxes().X
            );
            call.Picture(Path.Combine(call.Get(folder), PictureName), picture);
            result
                .Summary()
                .Concat(tie?.Summary() ?? [])
                .ToList()
                .ForEach(setting => call.Screen.Note($"{setting.Name}: {setting.Value}"));
        });
    }
}
