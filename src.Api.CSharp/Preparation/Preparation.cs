using Seismic.Core.Signal;
using Steps = Seismic.Core.Signal.Preparation;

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

/// <summary>Prepared traces, and what was done to them. A step that was left out is null or zero.</summary>
public sealed class PreparedSurvey
{
    private readonly PreparationPlan _plan;

    internal PreparedSurvey(Survey raw, PreparationPlan plan)
    {
        _plan = plan;
        Survey = raw.View(Steps.apply(plan, raw.Traces), Steps.kept(plan, raw.Positions.Length));
    }

    /// <summary>The traces. They are computed from the raw survey as they are read.</summary>
    public Survey Survey { get; }

    /// <summary>The indices, in the raw survey, of the traces that were dropped.</summary>
    public IReadOnlyList<int> Rejected => _plan.Rejected;

    /// <summary>The band-pass.</summary>
    public Band? Band => _plan.Band?.Value;

    /// <summary>The top mute.</summary>
    public Mute? Mute => _plan.Mute?.Value;

    /// <summary>The power of time.</summary>
    public double TimePower => _plan.TimePower;

    /// <summary>The window of the automatic gain control, s.</summary>
    public double AgcWindow => _plan.AgcWindow?.Value ?? 0;

    /// <summary>The steps in words.</summary>
    public IReadOnlyList<Setting> Settings =>
        [
            new("Elevation statics", Survey.Statics?.Summary ?? "none"),
            new("Bad traces dropped", $"{Rejected.Count}"),
            Band is null ? new("Band-pass", "none") : Setting.Of("Band-pass", $"{Band.Low:G3} to {Band.High:G3} Hz"),
            Mute is null
                ? new("Mute of first arrivals", "none")
                : Setting.Of(
                    "Mute of first arrivals",
                    $"{Mute.TimeAt(0):F3} s at zero offset to {Mute.TimeAt(Survey.Geometry.FarOffset):F3} s at {Survey.Geometry.FarOffset:F0} m"
                ),
            TimePower == 0 ? new("Gain", "none") : Setting.Of("Gain", $"time to the power {TimePower:G3}"),
            AgcWindow == 0 ? new("AGC", "none") : Setting.Of("AGC", $"{AgcWindow:G3} s window"),
        ];
}

/// <summary>Readies raw land or marine shots for velocity analysis and migration.</summary>
public static class Preparation
{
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
        options ??= new();
        var chosen =
            options.Skip == PreparationSteps.All
                ? Steps.nothing
                : Steps.choose(options.Begin("Preparing", progress, cancellationToken), survey.Geometry, survey.Traces);
        PreparationPlan For(PreparationSteps step) => options.Skip.HasFlag(step) ? Steps.nothing : chosen;
        var plan = new PreparationPlan(
            For(PreparationSteps.Rejection).Rejected,
            options.Band.ToOption() ?? For(PreparationSteps.BandPass).Band,
            options.Mute.ToOption() ?? For(PreparationSteps.Mute).Mute,
            options.TimePower ?? For(PreparationSteps.Gain).TimePower,
            options.AgcWindow == 0 ? null : options.AgcWindow.ToOption() ?? For(PreparationSteps.Gain).AgcWindow
        );
        if (plan.Rejected.Length > 0.1 * survey.Positions.Length)
        {
            options.Warn(
                $"{plan.Rejected.Length} of the {survey.Positions.Length} traces are silent or bad, and are dropped."
            );
        }

        return new PreparedSurvey(survey, plan);
    }
}
