namespace Seismic.Api;

/// <summary>Readies the traces.</summary>
internal sealed class PreparationStage : Stage
{
    public override JobState Run(JobState state, StageContext job)
    {
        var options = job.Options.Lend(job.Options.Preparation ?? new());
        if (job.Options.SurfaceVelocity is { } surface && !Core.Signal.SeaFloor.mayBeWater(surface))
        {
            options = options with { Skip = options.Skip | PreparationSteps.Sea };
        }

        var prepared = Preparation.Prepare(state.Raw, options, job.Progress, job.Cancellation);

        // The prepared traces stand for both the file and the options of preparation.
        job.Store.Bind(prepared.Survey, prepared.Water);
        return state.Noting([Setting.Of("CMP bins", $"{state.Raw.Geometry.Bins} m"), .. prepared.Settings]) with
        {
            Prepared = prepared,
        };
    }

    public override IEnumerable<ReportSection> Report(JobState state) => state.Prepared.Sections;
}
