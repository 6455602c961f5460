using Seismic.Core.NearSurface;

namespace Seismic.Api;

/// <summary>Subtracts the ground roll that neighbouring traces predict, or else damps it.</summary>
internal sealed class GroundRollStep : PreparationStep
{
    /// <summary>The prediction takes up to a tenth of the energy of shots that have no roll.</summary>
    private const double LeastPredicted = 0.15;

    /// <summary>The damping takes up to a thirtieth of theirs.</summary>
    private const double LeastScattered = 0.1;

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (job.Skips(PreparationSteps.GroundRoll) || RockVelocity(state) is not { } rock)
        {
            return state;
        }

        // Surface waves have at most half the velocity of the rock, and no reflection crosses the spread below its own.
        var (fastest, work) = (0.5 * rock, job.Begin("Removing ground roll"));
        var next = Subtract(state, fastest, work);

        // Damping costs the reflections some of their low frequencies, so it is no second step after a good prediction.
        return next.Survey == state.Survey ? Damp(next, fastest, work) : next;
    }

    private static PreparationState Subtract(PreparationState state, double fastest, Job work)
    {
        const string Name = "Ground roll";
        var (geometry, traces) = (state.Survey.Geometry, state.Survey.Traces);
        var share = GroundRoll.share(work.Silent, fastest, geometry, traces);
        return share < LeastPredicted
            ? state.Noting(new Setting(Name, "none that neighbouring traces predict"))
            : state
                .Noting(
                    Setting.Of(
                        Name,
                        $"waves below {fastest:F0} m/s subtracted; they were {100 * share:F0}% of the mean trace"
                    )
                )
                .Showing(
                    EachGather(work, traces, geometry.Gathers(GatherKind.CommonShot), shot =>
                        GroundRoll.subtract(fastest, shot)
                    ),
                    Name,
                    "Slow waves are predicted, frequency by frequency, from the neighbouring traces. What was removed "
                        + "should fan out from the shot, and hold no reflections."
                );
    }

    private static PreparationState Damp(PreparationState state, double fastest, Job work)
    {
        const string Name = "Scattered ground roll";
        var (geometry, traces) = (state.Survey.Geometry, state.Survey.Traces);
        var share = ScatteredRoll.share(work.Silent, fastest, geometry, traces);
        return share < LeastScattered
            ? state
            : state
                .Noting(Setting.Of(Name, $"damped below {fastest:F0} m/s; it was {100 * share:F0}% of that cone"))
                .Showing(
                    EachGather(work, traces, geometry.Gathers(GatherKind.CommonShot), shot =>
                        ScatteredRoll.damp(fastest, shot)
                    ),
                    Name,
                    "In the cone of slow waves, low frequencies are turned down wherever they stand far above those of "
                        + "the cleaner traces."
                );
    }

    /// <summary>Records with too little fold to pick reflections have only their first arrivals to go by.</summary>
    private static double? RockVelocity(PreparationState state) =>
        state switch
        {
            { Land: { } land } => land.SlowestReflection,
            { Water: null, Survey: { Geometry.ReceiverSpacing: > 0 } survey }
                when !LandLine.HasFold(survey.Geometry) && !Surveys.Towing.IsTowed(survey) => Core
                .Signal.Statics.shallowVelocity(FirstBreaks.AsRecorded(survey))
                ?.Value,
            _ => null,
        };
}
