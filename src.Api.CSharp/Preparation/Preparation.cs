namespace Seismic.Api;

/// <summary>The steps that can be chosen from the data.</summary>
[Flags]
public enum PreparationSteps
{
    /// <summary>No step.</summary>
    None = 0,

    /// <summary>Dropping silent, noisy, weak and spiked traces.</summary>
    Rejection = 1,

    /// <summary>The band-pass.</summary>
    BandPass = 2,

    /// <summary>The mute of first arrivals.</summary>
    Mute = 4,

    /// <summary>The power of time and the automatic gain control.</summary>
    Gain = 8,

    /// <summary>Every step.</summary>
    All = Rejection | BandPass | Mute | Gain,
}

/// <summary>
/// Options of <see cref="Preparation.Prepare"/>. A value that is given overrides the choice from the data.
/// </summary>
public sealed record PreparationOptions : JobOptions
{
    /// <summary>The steps that are not to be chosen from the data, and so are left out unless given here.</summary>
    public PreparationSteps Skip { get; init; }

    /// <summary>The band-pass.</summary>
    public Band? Band { get; init; }

    /// <summary>The top mute.</summary>
    public Mute? Mute { get; init; }

    /// <summary>The power of time by which traces are multiplied; 0 for none.</summary>
    public double? TimePower { get; init; }

    /// <summary>The window of the automatic gain control, s; 0 for none.</summary>
    public double? AgcWindow { get; init; }
}

/// <summary>Readies raw land or marine shots for velocity analysis and migration.</summary>
public static class Preparation
{
    private static readonly PreparationStep[] Steps = [new RejectionStep(), new FilterStep()];

    /// <summary>
    /// Drops bad traces, then band-passes, mutes and gains the rest. A step that the data do not need is left out.
    /// </summary>
    public static PreparedSurvey Prepare(
        Survey survey,
        PreparationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        var job = new PreparationContext(options ?? new(), progress, cancellationToken);
        return new(survey, Steps.Aggregate(new PreparationState(survey), (state, step) => step.Run(state, job)));
    }
}
