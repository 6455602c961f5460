using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Gives the core's main job its threads and progress, its temporary files, and the stages that were kept.</summary>
internal sealed class JobHost(
    JobOptions options,
    Action<Axis, Axis> admit,
    string? stageFolder,
    IProgress<JobProgress>? progress,
    CancellationToken cancellation
) : IHost
{
    /// <summary>The host of a line, which admits gathers that fit in memory.</summary>
    public JobHost(
        JobOptions options,
        Survey survey,
        string? stageFolder,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
        : this(
            options,
            (z, x) => Migration.RequireRoom(survey, z, x, gathers: true),
            stageFolder,
            progress,
            cancellation
        ) { }

    public StageStore Store { get; } = new(options, stageFolder, cancellation);

    public OverallProgress Progress { get; } = new(progress);

    public Room Room => TraceStore.Room;

    public Job Begin(string work) => options.Begin(work, Progress, cancellation);

    public T Keep<T>(string name, object?[] inputs, Func<T> compute) => Store.Keep(name, inputs, compute);

    public void Admit(Axis z, Axis x) => admit(z, x);
}
