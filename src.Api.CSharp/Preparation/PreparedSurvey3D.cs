using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>The prepared traces of a 3-D survey, and what was done to them.</summary>
public sealed class PreparedSurvey3D
{
    internal PreparedSurvey3D(Survey3D raw, Prepared state) => (State, Survey) = (state, raw.View(state.Line));

    /// <summary>The traces. They may be computed from the raw survey as they are read.</summary>
    public Survey3D Survey { get; }

    /// <summary>The indices, in the raw survey, of the traces that were dropped.</summary>
    public IReadOnlyList<int> Rejected => State.Plan.Rejected;

    /// <summary>The steps that were tried on a row of a land survey, with the score of each candidate.</summary>
    public IReadOnlyList<Trial> Trials => [.. State.Trials];

    /// <summary>The steps in words.</summary>
    public IReadOnlyList<Setting> Settings => [.. PreparationWords.Settings(State)];

    internal Prepared State { get; }
}
