using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Prepared traces, and what was done to them. A step that was left out is null or zero.</summary>
public sealed class PreparedSurvey
{
    private readonly Survey _raw;

    internal PreparedSurvey(Survey raw, Prepared state) => (_raw, State, Survey) = (raw, state, raw.View(state.Line));

    /// <summary>The traces. They may be computed from the raw survey as they are read.</summary>
    public Survey Survey { get; }

    /// <summary>The indices, in the raw survey, of the traces that were dropped.</summary>
    public IReadOnlyList<int> Rejected => State.Plan.Rejected;

    /// <summary>The band-pass.</summary>
    public Band? Band => State.Plan.Band?.Value;

    /// <summary>The top mute.</summary>
    public Mute? Mute => State.Plan.Mute?.Value;

    /// <summary>The power of time.</summary>
    public double TimePower => State.Plan.TimePower;

    /// <summary>The window of the automatic gain control, s.</summary>
    public double AgcWindow => State.Plan.AgcWindow?.Value ?? 0;

    /// <summary>The sea, if the line is marine and its floor could be picked.</summary>
    public WaterLayer? Water => State.Water?.Value;

    /// <summary>The steps that were tried on a sample of a land line, with the score of each candidate.</summary>
    public IReadOnlyList<Trial> Trials => [.. State.Trials];

    /// <summary>The steps in words.</summary>
    public IReadOnlyList<Setting> Settings => [.. PreparationWords.Settings(State)];

    internal Prepared State { get; }

    /// <summary>One gather from the middle of the line, through all steps and through each that is shown.</summary>
    internal IEnumerable<ReportSection> Sections
    {
        get
        {
            // A line that came as CMP gathers may have only a trace or two of each shot.
            var byShot = _raw.Positions.Length >= _raw.Geometry.ShotCount * _raw.Geometry.NominalFold / 2;
            double Place(TracePosition position) => byShot ? position.SourceX : position.Midpoint;
            var x = _raw.Positions.Select(Place).Order().ElementAt(_raw.Positions.Length / 2);
            Gather Sample(Survey survey) =>
                survey.Read(
                    survey
                        .Geometry.Gathers(byShot ? GatherKind.CommonShot : GatherKind.CommonMidpoint)
                        .MinBy(traces => Math.Abs(Place(survey.Positions[traces[0]]) - x))!
                );

            var gather = FormattableString.Invariant($"The {(byShot ? "shot" : "CMP")} at x = {x:F0} m.");
            var (recorded, prepared) = (Sample(_raw), Sample(Survey));
            Figure[] spectra =
            [
                new Figure.Amplitudes(("As recorded", recorded), ("Prepared", prepared)),
                .. Core.Signal.Fan.suits(recorded.Positions) ? new[] { new Figure.Wavenumbers(recorded) } : [],
            ];
            yield return new(
                "Preparation",
                $"{gather} Steps that the data did not need were left out.",
                new(620, new Figure.OfTraces(recorded, "As recorded"), new Figure.OfTraces(prepared, "Prepared")),
                new(420, spectra)
            );
            if (Trials.Count > 0)
            {
                yield return new(
                    "Trials",
                    "Each step was tried on a sample of the line. The score is what the stacks of the near and the far offsets "
                        + "share, in standard deviations of chance. The first candidate is kept unless another is clearly better."
                )
                {
                    Table = [.. Trials.Select(PreparationWords.Of)],
                };
            }

            if (State.Land?.Value.Model is { } model)
            {
                yield return new(
                    "Near surface",
                    "The velocity that explains the first breaks. Refraction statics replace its slow top with rock.",
                    new FigureRow(420, new Figure.OfNearSurface(model.Value))
                );
            }

            foreach (var step in State.Steps)
            {
                if (step.Change?.Value is var (before, after))
                {
                    yield return new(
                        PreparationWords.Settings(step.Outcome, State)[0].Name,
                        PreparationWords.Caption(step.Outcome),
                        Compare(Sample(_raw.View(before)), Sample(_raw.View(after)))
                    );
                }
            }
        }
    }

    /// <summary>Before, after and removed on one scale, with a gain that lets late times be seen.</summary>
    private static FigureRow Compare(Gather raw, Gather changed)
    {
        var (before, after) = (Core.Signal.Filters.timePower(1, raw), Core.Signal.Filters.timePower(1, changed));
        var removed = Gather.Own(before.Time, before.Positions, [.. before.Data.Zip(after.Data, (a, b) => a - b)]);
        return new(
            620,
            new Figure.OfTraces(before, "Before"),
            new Figure.OfTraces(after, "After", before),
            new Figure.OfTraces(removed, "Removed", before)
        );
    }
}
