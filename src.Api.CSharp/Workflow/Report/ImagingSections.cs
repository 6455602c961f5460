using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the report shows of each stage of the main job, in their order.</summary>
internal static class ImagingSections
{
    public static IEnumerable<ReportSection> Of(ImagingResult result, Modelled state) =>
        PreparationSections
            .Of(result.Prepared.State)
            .Concat(Analysis(result, state))
            .Concat(Inversions(result, state))
            .Concat(Tie(result, state));

    /// <summary>What there is to see of a line in which no reflections line up.</summary>
    public static IEnumerable<ReportSection> Of(NoReflectionsException refusal)
    {
        var (spectra, stack) = (refusal.Inspection.Spectra, refusal.Inspection.Stack);
        var panels = spectra
            .X.Coordinates()
            .Select((x, k) => new Figure.OfGrid(spectra.Slice(k), FormattableString.Invariant($"x = {x:F0} m")));
        return PreparationSections
            .Of(refusal.Prepared.State)
            .Append(
                new(
                    "Semblance and brute stack",
                    FormattableString.Invariant(
                        $"Semblance over every velocity that the spread could show, and the stack at {refusal.Inspection.Velocity:F0} m/s, where the traces agree best."
                    ),
                    new(600, [.. panels]),
                    new(620, new Figure.OfGrid(stack, "Brute stack"))
                )
            );
    }

    private static IEnumerable<ReportSection> Analysis(ImagingResult result, Modelled state)
    {
        // The analysis's own picks have moved with any velocity that was given.
        var (count, used) = (state.Picked.Spectra.X.Count, state.Picked);
        var shown = new Core.Stacking.PickedVelocity(
            used.Velocity,
            used.Interval,
            state.Analysed.Own?.Value.Picks ?? [],
            used.Spectra
        );
        int[] places = [count / 4, count / 2, 3 * count / 4];
        yield return new(
            "Velocity analysis",
            "Semblance, less the part that noise alone would give. Circles are the reflections that were found, and the white line is the "
                + "RMS velocity from which the model started.",
            new(600, [.. places.Distinct().Select(index => new Figure.Spectrum(shown, index))]),
            new(420, new Figure.OfGrid(state.Picked.Velocity.Grid, "RMS velocity", "RMS velocity (m/s)")),
            new(620, new Figure.OfGrid(result.Stack, "Stack"))
        );
    }

    private static IEnumerable<ReportSection> Inversions(ImagingResult result, Modelled state)
    {
        if (result.Refinement is { Tomography: var tomography } refinement)
        {
            yield return new(
                "Tomography",
                "Red picks were outliers or could not be traced. Dashed lines mark each change to a finer grid. "
                    + "Where no rays pass, the velocity only continues its surroundings.",
                new(420, new Figure.Picks(refinement), new Figure.Convergence(tomography)),
                new(560, new Figure.Points(tomography, state.Z, state.X)),
                new(420, new Figure.OfGrid(tomography.Coverage(state.Z, state.X), "Coverage", "Rays per cell"))
            )
            {
                Status = result.Method == VelocityMethod.Dix ? "not kept" : "kept",
                Table = [.. tomography.Summary()],
            };
        }

        if (!state.BodyTrials.IsEmpty)
        {
            yield return new(
                "Sharp bodies",
                "Under a strong reflector with fast rock below it, a body was built from the top down. It is kept if it explains the data clearly better than a smooth model. "
                    + "Its top and its base should lie on strong reflectors of opposite polarity. Where they do not, give them as horizons.",
                result.Bodies.Count > 0
                    ? [new(620, new Figure.Outlined(result.Image, "Depth image, with the surfaces", result.Bodies))]
                    : []
            )
            {
                Status = result.Bodies.Count > 0 ? $"{result.Bodies.Count} kept" : "none kept",
                Table = [.. ImagingWords.Bodies(result, state)],
            };
        }

        if (result.Waveform is { } found)
        {
            yield return new(
                state.WaveformKept?.Value is { Choice: true } ? "Waveform inversion" : "Waveform inversion (not kept)",
                "A shot that was not fitted, in the last band, beside the same shot from the models before and after.",
                new FigureRow(
                    620,
                    new Figure.OfTraces(found.After.Recorded, "Recorded"),
                    new Figure.OfTraces(found.Before.Modelled, "Modelled before"),
                    new Figure.OfTraces(found.After.Modelled, "Modelled after")
                )
            );
        }
    }

    private static IEnumerable<ReportSection> Tie(ImagingResult result, Modelled state)
    {
        if (result.Anisotropy is { } found)
        {
            yield return new(
                "Anisotropy",
                "Thomsen's parameters about a vertical axis. Long offsets give eta, and only a well gives delta.",
                new FigureRow(
                    420,
                    new Figure.OfGrid(found.Epsilon, "Epsilon", "Epsilon"),
                    new Figure.OfGrid(found.Delta, "Delta", "Delta")
                )
            );
        }

        if (state.Tie?.Value is var (tie, untied))
        {
            foreach (var (miss, summary) in tie.MisTies.Zip(tie.Summary()))
            {
                yield return new(
                    $"Well {miss.Well.Name}",
                    $"Mis-tie: {summary.Value}.",
                    new FigureRow(620, new Figure.OfWell(miss.Well, untied, state.Kept.Model, state.Z))
                );
            }
        }
    }
}
