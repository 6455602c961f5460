using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the report shows of preparation: one gather through all the steps, and one through each.</summary>
internal static class PreparationSections
{
    public static IEnumerable<ReportSection> Of(Prepared state)
    {
        var whole = ChangedModule.between(state.Raw, state.Current);
        var (recorded, prepared) = (whole.Before, whole.After);
        Figure[] spectra =
        [
            new Figure.Amplitudes([("As recorded", recorded), ("Prepared", prepared)], OneLevel: false),
            .. Core.Signal.Fan.suits(recorded.Positions) ? new[] { new Figure.Wavenumbers(recorded) } : [],
        ];
        yield return new(
            "Preparation",
            $"{Name(whole)} Steps that the data did not need were left out. Those that could do harm were tried on a sample of "
                + "the line, where the first candidate is kept unless another is clearly better.",
            new(520, new Figure.OfTraces(recorded, "As recorded"), new Figure.OfTraces(prepared, "Prepared")),
            new(360, spectra)
        )
        {
            Table = [.. PreparationWords.Settings(state)],
        };
        foreach (var (index, view) in state.Views.Index())
        {
            var section = Of(view);
            yield return view.Tried is not null && state.Views.Skip(index + 1).Any(later => later.Step == view.Step)
                ? section with
                {
                    Heading = $"{section.Heading}, first pass",
                    Explanation =
                        $"{section.Explanation} It was fitted after a first run of the steps below, and was so large that they were tried again.",
                }
                : section;
        }

        if (state.Land?.Value.Model is { } model)
        {
            yield return new(
                "Near surface",
                "The velocity that explains the first breaks. Refraction statics replace its slow top with rock.",
                new FigureRow(420, new Figure.OfNearSurface(model.Value))
            );
        }
    }

    private static ReportSection Of(StepView view)
    {
        var (effect, caption) = StepCaptions.Of(view.Step);
        var (before, after) = (view.Traces.Before, view.Traces.After);
        if (effect != StepEffect.Removes)
        {
            after = AtLevelOf(before, after);
        }

        var difference = Gather.Own(before.Time, before.Positions, [.. before.Data.Zip(after.Data, (a, b) => a - b)]);
        (string, Gather)[] panels =
        [
            ("Before", before),
            ("After", after),
            (effect == StepEffect.Removes ? "Removed" : "Difference", difference),
        ];
        var (trial, way) = (view.Tried?.Value.Item1, view.Tried?.Value.Item2);
        string?[] sentences =
        [
            caption,
            Name(view.Traces),
            view.Applied ? null : $"The picture shows what the candidate \"{way}\" would have done.",
            trial is null
                ? null
                : "A score is what the stacks of the near and the far offsets share, in standard deviations of chance.",
        ];
        return new(
            char.ToUpperInvariant(view.Step[0]) + view.Step[1..],
            string.Join(' ', sentences.OfType<string>()),
            new FigureRow(
                440,
                new Figure.Compared(panels, Gained: effect != StepEffect.Levels),
                new Figure.Amplitudes(panels, OneLevel: true)
            )
            {
                Shares = [5, 2],
            }
        )
        {
            Status =
                trial is null ? "applied"
                : view.Applied ? "tried, and applied"
                : "tried, and left out",
            Table =
            [
                .. from candidate in trial?.Scores ?? []
                select Setting.Of(
                    candidate.Key,
                    $"{candidate.Value:F1}{(candidate.Key == trial!.Chosen ? ", chosen" : null)}"
                ),
            ],
        };
    }

    private static string Name(Changed traces) =>
        traces.Kind == GatherKind.CommonShot
            ? FormattableString.Invariant($"The shot at x = {traces.Before.Positions[0].SourceX:F0} m.")
            : FormattableString.Invariant($"The CMP at x = {traces.Before.Positions[0].Midpoint:F0} m.");

    /// <summary>Traces with the mean size of others.</summary>
    private static Gather AtLevelOf(Gather level, Gather traces)
    {
        static double Size(Gather gather) => gather.Data.Sum(value => (double)Math.Abs(value));
        var factor = Size(traces) is > 0 and var own ? (float)(Size(level) / own) : 1;
        return Gather.Own(traces.Time, traces.Positions, Array.ConvertAll(traces.Data, value => factor * value));
    }
}
