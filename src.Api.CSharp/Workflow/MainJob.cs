using System.Collections.Concurrent;

namespace Seismic.Api;

/// <summary>The main job, as a list of stages.</summary>
internal static class MainJob
{
    private static readonly Stage[] Stages =
    [
        new PreparationStage(),
        new PickingStage(),
        new ConversionStage(),
        new FirstMigrationStage(),
        new TomographyStage(),
        new SecondMigrationStage(),
        new FinerTomographyStage(),
        new WaveformStage(),
        new TieStage(),
        new FinalImageStage(),
        new AssessmentStage(),
    ];

    public static ImagingResult Run(
        Survey survey,
        ImagingOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var warnings = new ConcurrentQueue<string>();
        var heard = options with { OnWarning = (Action<string>)warnings.Enqueue + options.Warn };
        var job = new StageContext(heard, progress, cancellation);
        var done = Stages.Aggregate(new JobState(survey), (state, stage) => stage.Run(state, job));
        return new ImagingResult(done)
        {
            Options = options,
            Warnings = [.. survey.Warnings, .. warnings],
            Resumed = job.Store.Resumed,
            Sections = Stages.SelectMany(stage => stage.Report(done)),
        };
    }
}
