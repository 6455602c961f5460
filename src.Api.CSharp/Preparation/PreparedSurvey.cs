namespace Seismic.Api;

/// <summary>Prepared traces, and what was done to them. A step that was left out is null or zero.</summary>
public sealed class PreparedSurvey
{
    private readonly Survey _raw;
    private readonly PreparationState _state;

    internal PreparedSurvey(Survey raw, PreparationState state) => (_raw, _state) = (raw, state);

    /// <summary>The traces. They may be computed from the raw survey as they are read.</summary>
    public Survey Survey => _state.Survey;

    /// <summary>The indices, in the raw survey, of the traces that were dropped.</summary>
    public IReadOnlyList<int> Rejected => _state.Plan.Rejected;

    /// <summary>The band-pass.</summary>
    public Band? Band => _state.Plan.Band?.Value;

    /// <summary>The top mute.</summary>
    public Mute? Mute => _state.Plan.Mute?.Value;

    /// <summary>The power of time.</summary>
    public double TimePower => _state.Plan.TimePower;

    /// <summary>The window of the automatic gain control, s.</summary>
    public double AgcWindow => _state.Plan.AgcWindow?.Value ?? 0;

    /// <summary>The sea, if the line is marine and its floor could be picked.</summary>
    public WaterLayer? Water => _state.Water;

    /// <summary>The steps in words.</summary>
    public IReadOnlyList<Setting> Settings =>
        [new("Elevation statics", Survey.Statics?.Summary ?? "none"), .. Sea(), .. _state.Settings];

    /// <summary>Whether surface multiples were found and subtracted.</summary>
    internal bool HadMultiples => _state.Demultipled is not null;

    internal LandLine? Land => _state.Land;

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
            Figure[] ends =
            [
                new Figure.OfTraces(Sample(_raw), "As recorded"),
                new Figure.OfTraces(Sample(Survey), "Prepared"),
            ];
            yield return new(
                "Preparation",
                $"{gather} Steps that the data did not need were left out.",
                new FigureRow(620, ends)
            );
            foreach (var section in Land?.Sections ?? [])
            {
                yield return section;
            }

            foreach (var change in _state.Changes)
            {
                yield return new(
                    change.Heading,
                    change.Explanation,
                    Compare(Sample(change.Before), Sample(change.After))
                );
            }
        }
    }

    private IEnumerable<Setting> Sea()
    {
        if (Water is { } sea)
        {
            double[] depths = [.. sea.X.Coordinates().Select(sea.DepthAt)];
            yield return Setting.Of("Sea", $"{sea.Velocity:F0} m/s, {depths.Min():F0} to {depths.Max():F0} m deep");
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
