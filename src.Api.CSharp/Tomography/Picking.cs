using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>Options of <see cref="Picking"/>.</summary>
public sealed record EventOptions : JobOptions
{
    /// <summary>The least semblance of a pick.</summary>
    public double MinCoherence { get; init; } = EventPicking.DefaultCoherence;

    /// <summary>
    /// For slopes: a rough RMS velocity, by which multiples and noise are told from primaries. By default it is picked.
    /// </summary>
    public RmsVelocity? Guide { get; init; }
}

/// <summary>Picks events for tomography.</summary>
public static class Picking
{
    /// <summary>Locally coherent events of prepared shots, with their slopes at the source and the receiver.</summary>
    public static IReadOnlyList<SlopePick> Slopes(
        Survey survey,
        EventOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var guide = options.Guide
            ?? VelocityAnalysis.Pick(survey, options.Lend(new PickingOptions()), progress, cancellationToken).Velocity;
        return EventPicking.slopes(
            options.Begin("Picking slopes", progress, cancellationToken),
            guide,
            options.MinCoherence,
            survey.Geometry,
            survey.Traces
        );
    }

    /// <summary>The NIP waves of the events of a CRS stack.</summary>
    public static IReadOnlyList<NipPick> Nip(CrsSections sections, EventOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(sections);
        return EventPicking.nip((options ?? new()).MinCoherence, sections);
    }
}
