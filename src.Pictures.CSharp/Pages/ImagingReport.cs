using ScottPlot;

namespace Seismic.Pictures;

/// <summary>The answer to a synthetic survey, and how far the result is from it.</summary>
internal sealed record Truth(DepthVelocity Velocity, IReadOnlyList<Setting> Errors);

/// <summary>The report of the main job, in the order of its reader's questions.</summary>
internal sealed class ImagingReport(ImagingResult result, IEnumerable<string> warnings, Drawing drawing)
{
    public Truth? Truth { get; init; }

    public Rerun? Rerun { get; init; }

    public void Write(Stream stream, string name)
    {
        (string Question, Action<HtmlPage> Answer)[] parts =
        [
            ("Can I trust it, and where?", Trust),
            ("What does it show?", Result),
            ("What was done, and why?", Steps),
            ("What can I change?", Changes),
        ];
        using var page = new HtmlPage(stream, $"Depth image of {name}");
        page.Parts(drawing, parts);
        page.Data(ViewerData.Of(result, name, stream.Position, drawing.Cancellation));
        drawing.Progress?.Report(new JobProgress("Writing the report", 1));
    }

    private void Show(HtmlPage page, int height, params Plot[] plots) => Figures.Show(page, drawing, height, plots);

    private void Trust(HtmlPage page)
    {
        var quality = result.Quality;
        page.Verdict(
            QualityFile.Word(quality.Verdict),
            $"Verdict: {Headlines.Verdict(quality).Value}",
            quality.Reasons
        );
        page.Warnings(warnings, quality.Reasons[^1]);
        if (Truth is not null)
        {
            page.Table(Truth.Errors);
        }

        page.Block(
            "Where it can be trusted",
            "The rock is tinted where the chance that a depth is right to 5% is under two in three. The verdict's depths, if it gives any, are dashed. Between them four fifths of the line are trusted.",
            () =>
                Show(
                    page,
                    520,
                    TrustPictures.Veiled(
                        GridPicture.Draw(result.Image, "Depth image, and where it is not trusted"),
                        quality,
                        result.Prepared.Water
                    )
                )
        );
        page.Folded(
            "Error bars, and the evidence",
            null,
            "One standard deviation: what the picks and time zero leave open, what the gathers show to be unmodelled or unexplained, "
                + "and the guess below the last reflection. It leaves out delta unless there is a well, an error of the datum, and "
                + "reflections from beside the line. Trust is the probability that a depth is right to 5%.",
            () =>
            {
                Show(
                    page,
                    400,
                    TrustPictures.Deviation(quality),
                    GridPicture.Draw(quality.Trust, "Trust", range: (0, 1))
                );
                page.Table(
                    quality.Figures.Select(figure => Setting.Of(figure.Key.Replace('_', ' '), $"{figure.Value:G3}"))
                );
            }
        );
    }

    private void Result(HtmlPage page)
    {
        page.Interactive("viewer.html");
        page.Block(
            "Image",
            $"Prestack {result.Migration switch { DepthMigration.Wave => "wave-equation", DepthMigration.ReverseTime => "reverse-time", _ => "Kirchhoff" }} depth migration. Black is positive.",
            () =>
                Show(page, 620, WellPictures.Mark(GridPicture.Draw(result.Image, "Depth image"), result.Options.Wells)),
            onlyOnPaper: true
        );
        page.Block(
            "Velocity model",
            "The interval velocity in which the image was migrated. Below the deepest reflection it is an extrapolation.",
            () => Velocity(page)
        );
        page.Block(
            "Common-image gathers",
            "With the right velocity a reflector has one depth at all offsets. Events that curve up mean that the velocity above them is too low, and events that curve down, too high. "
                + "Flatness is the mean correlation between offsets: 1 for flat gathers without noise, 0 for unrelated traces.",
            () =>
                Show(
                    page,
                    520,
                    SurveyPictures.Gathers(result.Gathers, $"Gathers: flatness {Headlines.Flatness(result).Value}")
                )
        );
    }

    private void Velocity(HtmlPage page)
    {
        var found = result.Velocity.Grid;
        if (Truth is null)
        {
            Show(page, 460, Overlays.Bodies(GridPicture.Draw(found, "Velocity model"), found, result.Bodies));
            return;
        }

        var known = Truth.Velocity.Grid.Resample(found.Vertical, found.X);
        var range = GridPicture.CommonRange([known], GridPicture.UsualClip);
        Show(
            page,
            420,
            GridPicture.Draw(found, "Velocity model", range: range),
            GridPicture.Draw(known, "True velocity", range: range)
        );
    }

    private void Steps(HtmlPage page)
    {
        page.Table([
            Setting.Of("Traces", $"{result.Survey.Positions.Length}, at {result.Survey.Time} s"),
            Headlines.Model(result),
            Headlines.Flatness(result),
        ]);
        page.Folded(
            "Geometry and fold",
            null,
            "Each dot is a trace. Red crosses mark the traces that were dropped as bad.",
            () =>
            {
                page.Table(GeometryText.Describe(result.Survey.Geometry));
                Show(
                    page,
                    380,
                    SurveyPictures.StackingChart(result.Survey, result.Prepared.Rejected),
                    SurveyPictures.Fold(result.Survey.Geometry)
                );
            }
        );
        Figures.Show(page, result.Sections, drawing, open: false);
        if (result.Method != VelocityMethod.Dix)
        {
            page.Folded(
                "Gathers before tomography",
                null,
                "The same places as above, in the model from which it started.",
                () =>
                    Show(
                        page,
                        520,
                        SurveyPictures.Gathers(
                            result.Initial.Gathers!,
                            $"Before tomography: flatness {result.Initial.Flatness:F2}"
                        )
                    )
            );
        }

        page.Folded(
            "Settings",
            null,
            "Ranges are first:last:step. Whatever was not given was chosen from the data.",
            () =>
                page.Table(
                    result
                        .Settings.Except(result.Prepared.Settings)
                        .Except(result.Refinement?.Tomography.Summary() ?? [])
                        .Where(setting => !setting.Name.StartsWith("Sharp body", StringComparison.Ordinal))
                )
        );
    }

    private void Changes(HtmlPage page)
    {
        page.Interactive("editor.html");
        if (Rerun is not { } rerun)
        {
            page.Block(
                "To run it again",
                "Read the picks with RmsPicks.Read, and give them as ImagingOptions.StartPicks.",
                () => { }
            );
            return;
        }

        page.Block(
            "To run it again",
            "This command repeats the job. A flag that is added to it overrides any before.",
            () =>
            {
                page.Code(rerun.Command);
                page.Table(
                    [
                        new(
                            "--velocity edited-picks.csv",
                            "Starts from your picks. With --method dix they are the model; otherwise tomography goes on from them."
                        ),
                        .. rerun.Flags,
                    ],
                    ofCode: true
                );
            }
        );
    }
}
