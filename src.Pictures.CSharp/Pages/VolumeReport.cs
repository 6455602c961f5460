using ScottPlot;
using Seismic.Core.Conversion;

namespace Seismic.Pictures;

/// <summary>The report of the main job on a 3-D survey, in the order of its reader's questions.</summary>
internal sealed class VolumeReport(VolumeImagingResult result, IEnumerable<string> warnings, Drawing drawing)
{
    /// <summary>How far the result of a synthetic survey is from its answer.</summary>
    public IReadOnlyList<Setting> Errors { get; init; } = [];

    public string? Command { get; init; }

    public void Write(Stream stream, string name)
    {
        using var page = new HtmlPage(stream, $"Depth image of {name}");
        page.Parts(
            drawing,
            ("Can I trust it, and where?", Trust),
            ("What does it show?", Result),
            ("What was done, and why?", Steps),
            ("What can I change?", Changes)
        );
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
        page.Table(Errors);
        page.Block(
            "Error bars",
            "One standard deviation of depth: what the picks and time zero leave open, what the gathers show to be unmodelled or unexplained, and "
                + "the guess below the last reflection. It leaves out delta unless there is a well, and an error of the datum.",
            () =>
                Figures.Middle(
                    page,
                    drawing,
                    quality.Uncertainty,
                    "Deviation",
                    (0, TrustPictures.LargestShown(quality))
                )
        );
        page.Folded("Trust, and the evidence", null, "Trust is the probability that a depth is right to 5%.", () =>
        {
            Figures.Middle(page, drawing, quality.Trust, "Trust", (0, 1));
            page.Table(
                quality.Figures.Select(figure => Setting.Of(figure.Key.Replace('_', ' '), $"{figure.Value:G3}"))
            );
        });
    }

    private void Result(HtmlPage page)
    {
        page.Block(
            "Image",
            "Prestack Kirchhoff depth migration, along x, along y and at three depths. Black is positive.",
            () => Figures.Quarters(page, drawing, result.Image, "Image")
        );
        page.Block(
            "Velocity model",
            "The interval velocity in which the image was migrated. Below the deepest reflection it is an extrapolation.",
            () => Figures.Quarters(page, drawing, result.Velocity, "Velocity")
        );
        var (gathers, y) = (result.Gathers, result.Gathers.Axes[2]);
        page.Block(
            "Common-image gathers",
            "With the right velocity a reflector has one depth at all offsets. Events that curve up mean that the velocity above them is too low, and "
                + "events that curve down, too high. An offset that was not recorded nearby is weak or noisy.",
            () =>
                Show(
                    page,
                    520,
                    SurveyPictures.Gathers(
                        Surface.Inline(gathers, y.Count / 2),
                        FormattableString.Invariant($"Gathers at y = {y[y.Count / 2]:G7} m")
                    )
                )
        );
    }

    private void Steps(HtmlPage page)
    {
        page.Table([
            Setting.Of("Traces", $"{result.Survey.Positions.Length}, at {result.Survey.Time} s"),
            Headlines.Model(result),
        ]);
        page.Folded("Fold, offsets and azimuths", null, CoveragePictures.Explanation, () =>
            Array.ForEach(CoveragePictures.Of(result.Survey.Bins), row => Show(page, 340, row))
        );
        Figures.Show(page, PreparationSections.Of(result.Prepared.State), drawing, open: false);
        page.Folded(
            "Velocity analysis and stack",
            null,
            "The RMS velocity from which the model was built, and the unmigrated stack in it.",
            () =>
            {
                Figures.Middle(page, drawing, result.Rms, "RMS velocity");
                Figures.Middle(page, drawing, result.Stack, "Stack");
            }
        );
        page.Folded(
            "Settings",
            null,
            "Ranges are first:last:step. Whatever was not given was chosen from the data.",
            () => page.Table(result.Settings.Except(result.Prepared.Settings))
        );
    }

    private void Changes(HtmlPage page) =>
        page.Block("To run it again", "A flag that is added to the command overrides any before.", () =>
        {
            page.Code(Command ?? "Imaging.RunVolume(survey, options)");
            page.Table(
                [
                    new("--velocity edited-picks.csv", "Starts from your picks. With --method dix they are the model."),
                    new("--smoothing 2", "Above 1 for a smoother tomography, and below for a sharper one."),
                    new("--well FILE", "Ties the depths to check shots or a sonic log."),
                    new(
                        "--skip STEP",
                        "Leaves out a step of preparation. The command's --help lists them, and every other flag."
                    ),
                ],
                ofCode: true
            );
        });
}
