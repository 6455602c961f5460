namespace Seismic.Cli.Commands;

/// <summary><c>crs</c>.</summary>
internal static class CrsVerb
{
    private static readonly (string, Moveout)[] Operators =
    [
        ("hyperbolic", Moveouts.Hyperbolic),
        ("fourth-order", Moveouts.FourthOrder),
        ("non-hyperbolic", Moveouts.NonHyperbolic),
    ];
    private static readonly string[] Titles =
    [
        "CRS stack",
        "Emergence angle",
        "NIP-wave curvature",
        "Normal-wave curvature",
        "Coherence",
        "RMS velocity",
    ];

    public static Verb Create()
    {
        var usual = new CrsOptions();
        var verb = new Verb(
            "crs",
            "The common-reflection-surface stack, with its attributes and the RMS velocity that they imply.",
            "crs prepared.sgy --v0 1800 --out crs"
        );
        var line = verb.Line();
        var v0 = verb.Number("--v0", "V", "Velocity just below the surface, m/s.");
        v0.Required = true;
        var folder = verb.Required(
            "--out",
            "DIR",
            $"Folder for {string.Join(", ", Crs.FileNames)}, and a PNG of each."
        );
        var moveout = verb.Parsed<Moveout?>(
            "--operator",
            string.Join('|', Operators.Select(entry => entry.Item1)),
            "The traveltime operator. Default: non-hyperbolic.",
            text => Verb.Choose(text, Operators)
        );
        var midpoints = verb.Number(
            "--midpoint-aperture",
            "RATIO",
            $"Half-width in midpoint, over the radius of the Fresnel zone. Default: {usual.MidpointAperture}."
        );
        var offsets = verb.Number(
            "--offset-aperture",
            "RATIO",
            $"Largest offset, over the depth. Default: {usual.OffsetAperture}."
        );
        var rough = verb.Flag("--no-smoothing", "Leave the attributes as the search found them.");
        var multiples = verb.Text(
            "--multiples",
            "CSV",
            "Also list the events whose attributes mark them as multiples."
        );
        return verb.Does(call =>
        {
            var survey = call.Open(line);
            string[] pictures = [.. Crs.FileNames.Select(name => Path.ChangeExtension(name, "png"))];
            call.Targets(call.Get(folder), "crs", Crs.FileNames.Concat(pictures));
            var list = call.Get(multiples) is { } path ? call.Target(path) : null;
            var options = call.With(usual) with
            {
                Operator = call.Get(moveout) ?? usual.Operator,
                MidpointAperture = call.Get(midpoints) ?? usual.MidpointAperture,
                OffsetAperture = call.Get(offsets) ?? usual.OffsetAperture,
                Smooth = !call.Get(rough),
            };
            var result = Crs.Stack(survey, call.Get(v0)!.Value, options, call.Screen, call.Cancellation);
            if (!call.Writes)
            {
                return;
            }

            result.Save(call.Get(folder), call.Output);
            if (list is not null)
            {
                call.Output.Write(list, stream => Crs.WriteMultiples(stream, Crs.Multiples(result.Sections)));
            }

            foreach (var (name, title, grid) in pictures.Zip(Titles, result.Grids()))
            {
                using var plot = grid.Quantity is Quantity.Angle or Quantity.Curvature
                    ? GridPicture.DrawWhere(grid, result.Sections.Coherence, title)
                    : GridPicture.Draw(grid, title);
                call.Picture(Path.Combine(call.Get(folder), name), plot);
            }
        });
    }
}
