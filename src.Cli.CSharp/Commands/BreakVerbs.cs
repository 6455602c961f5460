namespace Seismic.Cli.Commands;

/// <summary><c>pick breaks</c> and <c>tomo breaks</c>.</summary>
internal static class BreakVerbs
{
    public static Verb Pick()
    {
        var verb = new Verb(
            "breaks",
            "Picks first breaks, with times as recorded.",
            "pick breaks shots.sgy --out breaks.csv"
        );
        var line = verb.Line("Raw shots of a 2-D line: SEG-Y or SU.", statics: false);
        var output = verb.Required(
            "--out",
            "CSV",
            "A row for each trace with a clear break: its time, s, and its stations, m."
        );
        var given = verb.Text(
            "--times",
            "CSV",
            "Your own picks, by trace, or by record and channel, with their time. They then only get their stations."
        );
        return verb.Does(call =>
        {
            var survey = call.Open(line);
            var table = call.Get(given) is { } path ? call.Input(path) : null;
            var target = call.Target(output);
            var breaks = table is null
                ? FirstBreaks.Pick(survey, call.With(new JobOptions()), call.Screen, call.Cancellation).Breaks
                : BreakFile.Read(table, survey, call.Reading);
            if (breaks.Count == 0)
            {
                throw new ArgumentException(
                    "No trace has a clear first break. Raw shots are needed, before any gain or mute."
                );
            }

            call.Screen.Note($"Picks: {breaks.Count} of {survey.Positions.Length} traces");
            if (call.Writes)
            {
                BreakFile.Write(target, breaks);
            }
        });
    }

    /// <summary>Writes a model of first arrivals, with its pictures.</summary>
    public static void Save(
        Invocation call,
        string folder,
        IReadOnlyList<FirstBreak> breaks,
        BreakModel model,
        Axis? z,
        Axis? x
    )
    {
        var (depths, along) = (z ?? model.Depths, x ?? model.X);
        model.Save(breaks, folder, depths, along, call.Output);
        using var section = TomographyPictures.NearSurface(model, depths, along);
        using var fit = TomographyPictures.Breaks(breaks, model);
        call.Picture(Path.Combine(folder, ResultNames.BreakModelPicture), section);
        call.Picture(Path.Combine(folder, ResultNames.BreakFitPicture), fit);
    }

    public static Verb Tomo()
    {
        var usual = new BreakTomographyOptions();
        var verb = new Verb(
            "breaks",
            "First-arrival tomography under the real ground.",
            "tomo breaks breaks.csv --out near"
        );
        var table = verb.Input(
            "CSV",
            "First breaks in SI units, with the columns source_x, receiver_x, time and, where known, source_elevation, source_depth and receiver_elevation; or an .sgt or .vs file."
        );
        string[] names = ResultNames.OfBreaks;
        var folder = verb.Required("--out", "DIR", $"Folder for {string.Join(", ", names)}.");
        var x = verb.Range("--x", Quantity.Distance, "The output's x, m. Default: from the first station to the last.");
        var z = verb.Range("--z", Quantity.Depth, "The output's depths below the datum, m. Default: the whole model.");
        var datum = verb.Number("--datum-elevation", "M", "Elevation of depth 0, m. Default: the highest station's.");
        var start = verb.Text(
            "--start",
            "V",
            "Starting model: a file on (depth, x). Default: the layering that the picks show."
        );
        var spacing = verb.Number(
            "--spacing",
            "M",
            "Knot spacing along the line of the finest grid, m. Default: about two receivers."
        );
        var iterations = TomographyVerbs.IterationsFlag(verb, "three", usual.Iterations);
        var penalties = TomographyVerbs.PenaltiesFlag(verb);
        return verb.Does(call =>
        {
            var options = call.With(usual) with
            {
                Start = call.Get(start) is { } text ? call.Depth(text) : null,
                DatumElevation = call.Get(datum),
                Spacing = call.Get(spacing),
                Iterations = call.Get(iterations) ?? usual.Iterations,
                Regularisers = call.Has(penalties) ? call.Get(penalties)! : usual.Regularisers,
            };
            var breaks = BreakFile.Read(call.Input(table), call.Reading);
            call.Output.Frame = GridFile.ReadFrame(call.Get(table)).Line;
            call.Targets(call.Get(folder), "tomo breaks", names);
            var model = BreakTomography.Invert(breaks, options, call.Screen, call.Cancellation);
            Save(call, call.Get(folder), breaks, model, call.Get(z), call.Get(x));
            model.Summary().ToList().ForEach(setting => call.Screen.Note($"{setting.Name}: {setting.Value}"));
        });
    }
}
