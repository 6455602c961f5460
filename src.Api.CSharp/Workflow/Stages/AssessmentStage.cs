using Seismic.Core.Quality;

namespace Seismic.Api;

/// <summary>Gives the verdict and the error bars.</summary>
internal sealed class AssessmentStage : Stage
{
    public override JobState Run(JobState state, StageContext job)
    {
        // A mute that was given says nothing about the first arrivals.
        var firstArrivals = job.Options.Preparation?.Mute is null ? state.Prepared.Mute : null;
        var tomography = state.Kept.Method == VelocityMethod.Dix ? null : state.Refinement?.Tomography;
        var quality = Assessor.assess(
            job.Begin("Judging the result"),
            new(
                state.Line.Traces,
                state.Line.Geometry,
                firstArrivals.ToOption(),
                state.Prepared.Water.ToOption(),
                state.Picked,
                tomography.ToOption(),
                state.Kept.Model,
                state.Tie.ToOption(),
                state.Kept.Migrated.Gathers
            )
        );
        if (quality.Verdict != Verdict.Good)
        {
            job.Options.Warn($"The result is {QualityFile.Word(quality.Verdict)}. {string.Join(' ', quality.Reasons)}");
        }

        return state with
        {
            Quality = quality,
        };
    }
}
