using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>The main job found no reflections to pick. It still has something to look at.</summary>
public sealed class NoReflectionsException : ArgumentException
{
    internal NoReflectionsException(PreparedSurvey prepared, Inspection inspection)
        : base($"{Core.Stacking.VelocityPicking.nothingLinesUp} {inspection.Reason}") =>
        (Prepared, Inspection) = (prepared, inspection);

    /// <summary>The prepared traces, and what was done to them.</summary>
    public PreparedSurvey Prepared { get; }

    /// <summary>The reason, velocity spectra and a brute stack.</summary>
    public Inspection Inspection { get; }
}
