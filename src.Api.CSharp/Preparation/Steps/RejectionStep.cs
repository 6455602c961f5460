using Seismic.Core.Signal;
using Plans = Seismic.Core.Signal.Preparation;

namespace Seismic.Api;

/// <summary>Drops silent, noisy, weak and spiked traces. No step before it may drop any.</summary>
internal sealed class RejectionStep : PreparationStep
{
    /// <summary>A crew loses a few channels in a hundred. More than this share is worth a warning.</summary>
    private const double UsualLoss = 0.1;

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        var (survey, count) = (state.Survey, state.Survey.Positions.Length);
        var bad = job.Skips(PreparationSteps.Rejection)
            ? []
            : BadTraces.find(job.Begin("Preparing"), survey.Geometry, survey.Traces);
        var plan = new PreparationPlan([.. bad], null, null, 0, null);
        var kept = survey.View(Plans.apply(plan, survey.Traces), Plans.kept(plan, count));
        if (bad.Length > UsualLoss * count)
        {
            job.Options.Warn($"{bad.Length} of the {count} traces are silent or bad, and are dropped.");
        }

        return state.Noting(new Setting("Bad traces dropped", $"{bad.Length}")) with
        {
            Survey = kept,
            Plan = plan,
        };
    }
}
