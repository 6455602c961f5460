using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Gives the core's main job its threads and progress, its temporary files, and the stages that were kept.</summary>
internal sealed class JobHost(
    JobOptions options,
    Survey survey,
    string? stageFolder,
    IProgress<JobProgress>? progress,
    CancellationToken cancellation
) : IHost
{
    public StageStore Store { get; } = new(options, stageFolder, cancellation);

    public OverallProgress Progress { get; } = new(progress);

    public Room Room => TraceStore.Room;

    public Job Begin(string work) => options.Begin(work, Progress, cancellation);

    public T Keep<T>(string name, object?[] inputs, Func<T> compute) => Store.Keep(name, inputs, compute);

    public void Admit(Axis z, Axis x) => Migration.RequireRoom(survey, z, x, gathers: true);
}
