using Seismic.Core.Signal;
using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>Removes the multiples that are left, by the two methods that need the moveout of the primaries.</summary>
internal sealed class MoveoutMultipleStep : PreparationStep
{
    private const string Water = "Reverberation";
    private const string Radon = "Radon demultiple";

    /// <summary>The filters take a few hundredths of the energy by chance. They run if they would take far more.</summary>
    private const double LeastRepeated = 0.1;

    /// <summary>The transform takes up to a quarter of the energy from noise and from anisotropic primaries.</summary>
    private const double LeastSlow = 0.3;

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        var asked = job.Asks(MultipleRemoval.Radon) || job.Asks(MultipleRemoval.Reverberation);
        if (job.Asks(MultipleRemoval.RadonAfterNmo))
        {
            var (work, period) = (job.Begin(Radon), state.Period);
            return ByRadon(state, work, "on gathers that are flat", cmp =>
                RadonMultiples.removeFromFlat(work, period, cmp)
            );
        }

        if (!(asked || (state.Water is not null && job.ChoosesMultiples)))
        {
            return state;
        }

        var (survey, picking) = (state.Survey, job.Begin("Looking for multiples"));
        if (
            VelocityPicking.tryPick(picking, state.Water.ToOption(), null, survey.Geometry, survey.Traces)
            is not { } picked
        )
        {
            Require.that(!asked, "No primaries line up in the CMP gathers, so multiples cannot be told from them.");
            return state;
        }

        return Slow(Repeated(state, picked.Value.Velocity, job), picked.Value.Velocity, job);
    }

    private static PreparationState Repeated(PreparationState state, RmsVelocity rms, PreparationContext job)
    {
        var asked = job.Asks(MultipleRemoval.Reverberation);
        Require.that(!asked || state.Water is not null, "No sea floor was found. Give it with --water.");
        if (state.Water is not { } sea || !(asked || job.ChoosesMultiples))
        {
            return state;
        }

        var (survey, period, work) = (state.Survey, state.Period, job.Begin(Water));
        var share = Reverberation.share(work, period, sea, rms, survey.Geometry, survey.Traces);
        var why = $"the water repeats {Math.Round(100 * share)}% of the energy";
        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        return share < LeastRepeated && !asked
            ? state.Noting(new Setting(Water, $"not needed: {why}"))
            : state
                .Noting(new Setting(Water, $"removed: {why}"))
                .Showing(
                    EachGather(work, survey.Traces, shots, shot => Reverberation.remove(period, sea, rms, shot)),
                    Water,
                    "What repeats after one and two round trips in the water, at each event's own angle, is subtracted."
                );
    }

    private static PreparationState Slow(PreparationState state, RmsVelocity rms, PreparationContext job)
    {
        var asked = job.Asks(MultipleRemoval.Radon);
        if (!(asked || job.ChoosesMultiples))
        {
            return state;
        }

        var (survey, period, work) = (state.Survey, state.Period, job.Begin(Radon));
        var share = asked ? 1 : RadonMultiples.share(work, period, state.Water, rms, survey.Geometry, survey.Traces);
        var why = asked ? "as asked" : $"slow events were {Math.Round(100 * share)}% of the late energy";
        return share < LeastSlow
            ? state.Noting(new Setting(Radon, $"not needed: {why}"))
            : ByRadon(state, work, why, cmp => RadonMultiples.remove(work, period, rms, cmp));
    }

    private static PreparationState ByRadon(
        PreparationState state,
        Job work,
        string why,
        Func<Gather, Gather> remove
    ) =>
        state
            .Noting(new Setting(Radon, $"applied, {why}"))
            .Showing(
                EachGather(work, state.Survey.Traces, state.Survey.Geometry.Gathers(GatherKind.CommonMidpoint), remove),
                Radon,
                "Events that are slower than the picked primaries are modelled as parabolas in each CMP, and subtracted."
            );
}
