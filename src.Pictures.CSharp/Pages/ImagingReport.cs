using ScottPlot;

namespace Seismic.Pictures;

/// <summary>The answer to a synthetic survey, and how far the result is from it.</summary>
internal sealed record Truth(DepthVelocity Velocity, IReadOnlyList<Setting> Errors);

/// <summary>The report of the main job: the result first, and then how it was reached.</summary>
internal sealed class ImagingReport(HtmlPage page, ImagingResult result, Drawing drawing)
{
    public static Setting Flatness(ImagingResult result) =>
        new("Gather flatness", result.Flatness is { } flatness ? $"{flatness:F2}" : "not defined for one offset");

    public static Setting Verdict(Assessment quality) =>
        new(
            "Verdict",
            QualityFile.Word(quality.Verdict)
                + (
                    quality.TrustedDepth > 0
                        ? $"; depths are trusted down to {quality.TrustedDepth:F0} m"
                        : string.Empty
                )
        );

    public static Setting Model(ImagingResult result) =>
        new(
            "Velocity model",
            $"{result.Method switch { VelocityMethod.Stereo => "stereotomography", VelocityMethod.Nip => "NIP-wave tomography", _ when result.Options.StartModel is not null => "the one given", _ => "Dix inversion" }}, {result.Reason}"
        );

    public static void Write(
        Stream stream,
        string name,
        ImagingResult result,
        Truth? truth,
        string? command,
        Drawing drawing
    )
    {
        using var page = new HtmlPage(stream, $"Depth image of {name}");
        var report = new ImagingReport(page, result, drawing);
        Action[] parts =
        [
            () => report.Summary(truth),
            () => page.Viewer(ViewerData.Of(result)),
            report.Image,
            () => report.Velocity(truth),
            report.Uncertainty,
            report.Gathers,
            report.Layout,
            () => Figures.Show(page, result.Sections, drawing),
            () => report.Settings(command),
        ];
        foreach (var (index, part) in parts.Index())
        {
            drawing.Progress?.Report(new JobProgress("Writing the report", (double)index / parts.Length));
            part();
        }

        drawing.Progress?.Report(new JobProgress("Writing the report", 1));
    }

    private void Show(int height, params Plot[] plots) => Figures.Show(page, drawing, height, plots);

    private void Summary(Truth? truth)
    {
        var quality = result.Quality;
        page.Verdict(QualityFile.Word(quality.Verdict), $"Verdict: {Verdict(quality).Value}", quality.Reasons);

        // The warning that repeats the verdict is left out.
        string[] warnings =
        [
            .. result.Warnings.Where(text => !text.EndsWith(quality.Reasons[^1], StringComparison.Ordinal)),
        ];
        page.Table([
            new("Traces", $"{result.Survey.Positions.Length}, at {result.Survey.Time} s"),
            Model(result),
            Flatness(result),
            .. truth?.Errors ?? [],
            new("Warnings", $"{(warnings.Length == 0 ? "none" : warnings.Length)}"),
        ]);
        if (warnings.Length > 0)
        {
            page.Warnings(warnings);
        }
    }

    private void Image()
    {
        page.Section(
            "Image",
            $"Prestack {(result.Migration == DepthMigration.Wave ? "wave-equation" : "Kirchhoff")} depth migration. Black is positive. The ends of the line have low fold and little aperture, so trust them least. Depths that are not trusted are shaded."
        );
        Show(700, WellPictures.Mark(Shaded(GridPicture.Draw(result.Image, "Depth image")), result.Options.Wells));
    }

    private void Velocity(Truth? truth)
    {
        page.Section(
            "Velocity model",
            "The interval velocity in which the image was migrated. Below the deepest reflection it is an extrapolation."
        );
        var found = result.Velocity.Grid;
        if (truth is null)
        {
            Show(520, Shaded(GridPicture.Draw(found, "Velocity model")));
            return;
        }

        var known = truth.Velocity.Grid.Resample(found.Vertical, found.X);
        var values = known.Values.ToArray();
        (double, double) range = (values.Min(), values.Max());
        Show(
            460,
            Shaded(GridPicture.Draw(found, "Velocity model", range: range)),
            GridPicture.Draw(known, "True velocity", range: range)
        );
    }

    /// <summary>Veils the depths that are not trusted.</summary>
    private Plot Shaded(Plot plot)
    {
        var (trusted, z) = (result.Quality.TrustedDepth, result.Image.Vertical);
        if (trusted < z.Last)
        {
            plot.Add.VerticalSpan(trusted, z.Last + z.Step, Colors.White.WithAlpha(0.45)).LineWidth = 0;
            plot.Add.HorizontalLine(trusted, 2, Colors.Red, LinePattern.Dashed);
        }

        return plot;
    }

    private void Uncertainty()
    {
        page.Section(
            "Uncertainty of depth",
            "One standard deviation: what the picks and time zero leave open, what the gathers show to be unmodelled or unexplained, "
                + "and the guess below the last reflection. It leaves out delta unless there is a well, an error of the datum, and "
                + "reflections from beside the line. Trust is the probability that a depth is right to 5%."
        );
        var deviation = result.Quality.Uncertainty;
        var most = Math.Min(deviation.Values.ToArray().Max(), 0.05 * deviation.Vertical.Last);
        Show(420, GridPicture.Draw(deviation, "Standard deviation of depth", range: (0, most)));
        Show(420, GridPicture.Draw(result.Quality.Trust, "Trust", range: (0, 1)));
        page.Table(
            result.Quality.Figures.Select(figure => new Setting(figure.Key.Replace('_', ' '), $"{figure.Value:G3}"))
        );
    }

    private void Gathers()
    {
        page.Section(
            "Common-image gathers",
            "With the right velocity a reflector has one depth at all offsets. Events that curve up mean that the velocity above them is too low, and events that curve down, too high. "
                + "Flatness is the mean correlation between offsets: 1 for flat gathers without noise, 0 for unrelated traces."
        );
        if (result.Method != VelocityMethod.Dix)
        {
            Show(
                620,
                SurveyPictures.Gathers(
                    result.Initial.Gathers!,
                    $"Before tomography: flatness {result.Initial.Flatness:F2}"
                )
            );
        }

        Show(
            620,
            SurveyPictures.Gathers(
                result.Gathers,
                $"{(result.Method == VelocityMethod.Dix ? "Gathers" : "After tomography")}: flatness {Flatness(result).Value}"
            )
        );
    }

    private void Layout()
    {
        page.Section("Geometry and fold", "Each dot is a trace. Red crosses mark the traces that were dropped as bad.");
        page.Table(GeometryText.Describe(result.Survey.Geometry));
        Show(
            380,
            SurveyPictures.StackingChart(result.Survey, result.Prepared.Rejected),
            SurveyPictures.Fold(result.Survey.Geometry)
        );
    }

    private void Settings(string? command)
    {
        page.Section("Settings", "Ranges are first:last:step. Whatever was not given was chosen from the data.");
        page.Table(result.Settings);
        if (command is not null)
        {
            page.Section("To repeat this job", "The same command, with the choices that flags can state.");
            page.Code(command);
        }
    }
}
