using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Prepared traces, and what was done to them. A step that was left out is null or zero.</summary>
public sealed class PreparedSurvey
{
    internal PreparedSurvey(Survey raw, Prepared state) => (State, Survey) = (state, raw.View(state.Line));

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
}
