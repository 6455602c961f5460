using Seismic.Cli.Commands;
using Seismic.Cli.Pictures;
using Seismic.Core.Workflow;

namespace Seismic.Cli.Report;

/// <summary>The results and the report of a main job that found no reflections.</summary>
internal static class NoImageReport
{
    /// <summary>The verdict is doubtful if the first arrivals give a velocity, and otherwise unreliable.</summary>
    public static void Write(
        Invocation call,
        string folder,
        string title,
        NoReflectionsException refusal,
        FirstArrivalModel? arrivals
    )
    {
        var verdict = arrivals is null ? Verdict.Unreliable : Verdict.Doubtful;
        string[] reasons = arrivals is null
            ? [refusal.Message]
            :
            [
                $"No reflections line up, so there is no image. The velocity is that of {arrivals.Breaks.Length} first arrivals, and holds only where coverage.rsf shows rays.",
                refusal.Inspection.Reason,
            ];
        var word = QualityFile.Word(verdict);
        call.Output.Claim(folder, "run", ResultNames.OfMainJob);
        if (arrivals is not null)
        {
            call.Screen.Warn($"The result is {word}. {string.Join(' ', reasons)}");
            BreakVerbs.Save(call, folder, arrivals.Breaks, arrivals.Model, null, null);
        }

        call.Write(Path.Combine(folder, ResultNames.Stack), refusal.Inspection.Stack);
        call.Output.Write(Path.Combine(folder, "quality.json"), stream =>
            QualityFile.Write(stream, verdict, reasons, 0, [], refusal.Prepared.Trials)
        );
        call.Output.Write(Path.Combine(folder, ResultNames.Report), stream =>
        {
            using var page = new HtmlPage(
                stream,
                arrivals is null ? $"No image of {title}" : $"First arrivals of {title}"
            );
            page.Verdict(word, $"Verdict: {word}", reasons);
            if (arrivals is { Model: var model })
            {
                page.Table(model.Summary());
                page.Section("Velocity model", "First-arrival tomography under the real ground, where rays pass.");
                Figures.Show(page, call, 520, TomographyPictures.NearSurface(model, model.Depths, model.X));
                page.Section("First breaks", "The picks of each shot, and the times in the model.");
                Figures.Show(page, call, 620, TomographyPictures.Breaks(arrivals.Breaks, model));
            }

            Figures.Show(page, ImagingSections.Of(refusal), call);
            page.Section("Settings", "Whatever was not given was chosen from the data.");
            page.Table([.. GeometryText.Describe(refusal.Prepared.Survey.Geometry), .. refusal.Prepared.Settings]);
        });
    }
}
