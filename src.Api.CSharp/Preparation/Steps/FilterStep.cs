using Seismic.Core.Signal;
using Plans = Seismic.Core.Signal.Preparation;

namespace Seismic.Api;

/// <summary>The band-pass, the mute and the gains, which are chosen together from a sample of the traces.</summary>
internal sealed class FilterStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        var options = job.Options;
        var chosen = job.Skips(PreparationSteps.All) ? Plans.nothing : Plans.chooseFilters(state.Survey.Traces);
        PreparationPlan For(PreparationSteps step) => job.Skips(step) ? Plans.nothing : chosen;
        var filters = new PreparationPlan(
            [],
            options.Band.ToOption() ?? For(PreparationSteps.BandPass).Band,
            options.Mute.ToOption() ?? For(PreparationSteps.Mute).Mute,
            options.TimePower ?? For(PreparationSteps.Gain).TimePower,
            options.AgcWindow == 0 ? null : options.AgcWindow.ToOption() ?? For(PreparationSteps.Gain).AgcWindow
        );
        var filtered = state.Holding(Plans.apply(filters, state.Survey.Traces));
        return filtered.Noting(Describe(filters, state.Survey.Geometry.FarOffset)) with
        {
            Plan = new(state.Plan.Rejected, filters.Band, filters.Mute, filters.TimePower, filters.AgcWindow),
        };
    }

    private static Setting[] Describe(PreparationPlan plan, double far) =>
        [
            plan.Band?.Value is { } band
                ? Setting.Of("Band-pass", $"{band.Low:G3} to {band.High:G3} Hz")
                : new("Band-pass", "none"),
            plan.Mute?.Value is { } mute
                ? Setting.Of(
                    "Mute of first arrivals",
                    $"{mute.TimeAt(0):F3} s at zero offset to {mute.TimeAt(far):F3} s at {far:F0} m"
                )
                : new("Mute of first arrivals", "none"),
            plan.TimePower == 0 ? new("Gain", "none") : Setting.Of("Gain", $"time to the power {plan.TimePower:G3}"),
            plan.AgcWindow?.Value is { } window ? Setting.Of("AGC", $"{window:G3} s window") : new("AGC", "none"),
        ];
}
