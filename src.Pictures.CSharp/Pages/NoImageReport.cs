using Seismic.Core.Workflow;

namespace Seismic.Pictures;

/// <summary>The report of a main job that found no reflections.</summary>
internal sealed class NoImageReport(NoReflectionsException refusal, FirstArrivalModel? arrivals)
{
    /// <summary>It is doubtful if the first arrivals give a velocity, and otherwise unreliable.</summary>
    public Verdict Verdict => arrivals is null ? Verdict.Unreliable : Verdict.Doubtful;

    public string[] Reasons =>
        arrivals is null
            ? [refusal.Message]
            :
            [
                $"No reflections line up, so there is no image. The velocity is that of {arrivals.Breaks.Length} first arrivals, and holds only where coverage.rsf shows rays.",
                refusal.Inspection.Reason,
            ];

    public void Write(Stream stream, string title, IEnumerable<string> warnings, Drawing drawing)
    {
        using var page = new HtmlPage(stream, arrivals is null ? $"No image of {title}" : $"First arrivals of {title}");
        var word = QualityFile.Word(Verdict);
        page.Verdict(word, $"Verdict: {word}", Reasons);
        page.Warnings(warnings, Reasons[^1]);
        if (arrivals is { Model: var model })
        {
            page.Table(model.Summary());
            page.Block("Velocity model", "First-arrival tomography under the real ground, where rays pass.", () =>
                Figures.Show(page, drawing, 520, TomographyPictures.NearSurface(model, model.Depths, model.X))
            );
            page.Block("First breaks", "The picks of each shot, and the times in the model.", () =>
                Figures.Show(page, drawing, 620, TomographyPictures.Breaks(arrivals.Breaks, model))
            );
        }

        page.Block("Geometry", "The line as its headers give it.", () =>
            page.Table(GeometryText.Describe(refusal.Prepared.Survey.Geometry))
        );
        Figures.Show(page, ImagingSections.Of(refusal), drawing, open: true);
    }
}
