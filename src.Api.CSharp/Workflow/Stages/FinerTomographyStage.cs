using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>
/// Where the model is too smooth for its picks, picks again and inverts from the top down, on finer knots and with less
/// smoothing. That could also fit noise, so it is kept only if the gathers are clearly flatter.
/// </summary>
internal sealed class FinerTomographyStage : Stage
{
    /// <summary>A pick's stated error leaves out the events that interfere with it, which at most triple it.</summary>
    private const double MostScatter = 3;

    /// <summary>With no test of their moveout, picks must be more coherent than usual.</summary>
    private const double LeastCoherence = 0.5;

    /// <summary>The steps at each depth. Later ones go on refining the rock above.</summary>
    private const int Steps = 3;

    public override JobState Run(JobState state, StageContext job)
    {
        var next =
            state.Kept.Method == VelocityMethod.Stereo && state.Refinement?.Tomography.History[^1].Scatter > MostScatter
                ? Again(state, job)
                : state;
        return next.Noting(next.Refinement?.Tomography.Summary() ?? []);
    }

    /// <summary>
    /// Far less along the line. Picks that scatter so widely say little of the deep rock, so its trend is held firmly;
    /// with sharper ones, that would hide a true fall of velocity.
    /// </summary>
    private static IRegulariser[] Smoothing(Geometry geometry) =>
        [
            Regularisers.CurvatureX(0.5),
            Regularisers.CurvatureZ(0.05),
            Regularisers.StraightBetweenPicks(0.25),
            Regularisers.GradientX(3),
            Regularisers.GradientZ(0.1),
            StructureSmoothing.along(50),
            CompactionTrend.below(geometry.FarOffset, 40),
        ];

    private static JobState Again(JobState state, StageContext job)
    {
        const string Name = "Second tomography";
        var (tomography, given) = (state.Refinement!.Tomography, job.Options);
        var (z, x) = tomography.UsualAxes();
        var start = tomography.Velocity(z, x);
        Refinement[] Refine(Action<string> warn)
        {
            var times = new ToTimeOptions
            {
                Vertical = true,
                Time = Axis.Covering(Quantity.Time, 0, state.Line.Time.Last, state.Line.Time.Step),
            };
            var guide = TimeDepth.ToTime(start, given.Lend(times, _ => { }), null, job.Cancellation).Migration;
            var usual = TomographyStage.OptionsFor(start, Smoothing(state.Raw.Geometry), state, job);
            var options = given.Lend(
                usual with
                {
                    // Picks that scatter more cannot show an eta that the first ones did not.
                    Propagation = tomography.Anisotropy is null ? usual.Propagation.WithEta(0) : usual.Propagation,
                    Schedule = ScheduleModule.downward,
                    Iterations = Steps,
                },
                warn
            );
            try
            {
                var (line, work) = (state.Line, job.Begin("Picking slopes"));
                var slopes = EventPicking.slopesWith(work, false, guide, LeastCoherence, line.Geometry, line.Traces);
                return [Refinement.Stereo(slopes, line, guide, options, job.Progress, job.Cancellation)];
            }
            catch (ArgumentException)
            {
                // Too few picks suit the new guide, and the first model stands.
                return [];
            }
        }

        object?[] inputs = [start.Grid, given.SurfaceVelocity, given.Eta];
        if (job.Store.Keep("second tomography", Codecs.Refinement.Many(), inputs, Refine) is not [var finer])
        {
            return state;
        }

        var trial = SecondMigrationStage.Try("third migration", finer.Tomography, state, job);
        var flatness = FormattableString.Invariant(
            $"the gathers' flatness is {trial.Migrated.Flatness:F3} with it and {state.Kept.Migrated.Flatness:F3} without"
        );
        return SecondMigrationStage.Gain(state.Kept.Migrated, trial.Migrated) > SecondMigrationStage.Significant
            ? state.Noting(new Setting(Name, $"kept: {flatness}")) with
            {
                Kept = trial,
                Refinement = finer,
            }
            : state.Noting(new Setting(Name, $"not kept: {flatness}"));
    }
}
