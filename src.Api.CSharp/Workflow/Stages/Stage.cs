namespace Seismic.Api;

/// <summary>One stage of the main job, with its settings, its resumption and its part of the report.</summary>
internal abstract class Stage
{
    public abstract JobState Run(JobState state, StageContext job);

    /// <summary>What the stage shows of the finished job.</summary>
    public virtual IEnumerable<ReportSection> Report(JobState state) => [];
}

/// <summary>What every stage of one run may use.</summary>
internal sealed record StageContext(
    ImagingOptions Options,
    IProgress<JobProgress>? Progress,
    CancellationToken Cancellation
)
{
    public StageStore Store { get; } = new(Options, Options.StageFolder, Cancellation);

    /// <summary>Starts a piece of work that calls the core directly.</summary>
    public Job Begin(string what) => Options.Begin(what, Progress, Cancellation);
}
