using System.Collections.Concurrent;
using System.Text.Json.Serialization;
using Seismic.Core.Interpretation;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>The ways in which the main job can build its velocity model.</summary>
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum VelocityMethod
{
    /// <summary>Dix inversion of picked RMS velocities, converted to depth.</summary>
    Dix,

    /// <summary>Stereotomography, starting from the Dix model.</summary>
    Stereo,

    /// <summary>NIP-wave tomography of the CRS attributes, starting from the Dix model.</summary>
    Nip,
}

/// <summary>The ways in which the main job can make its final image.</summary>
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum DepthMigration
{
    /// <summary>Kirchhoff migration with first arrivals.</summary>
    Kirchhoff,

    /// <summary>One-way wave-equation migration, which is slower and uses every arrival.</summary>
    Wave,

    /// <summary>Reverse time under a body's steep flanks, the wave equation where the lateral contrasts are strong, and otherwise Kirchhoff.</summary>
    Automatic,

    /// <summary>Reverse-time migration, which is the slowest and images any dip.</summary>
    ReverseTime,
}

/// <summary>Options of <see cref="Imaging.Run"/>. Whatever is null is chosen from the data.</summary>
public sealed record ImagingOptions : JobOptions
{
    /// <summary>
    /// How the velocity model is built. By default, stereotomography unless Dix's gathers are clearly flatter.
    /// </summary>
    public VelocityMethod? Method { get; init; }

    /// <summary>
    /// How the final image is made. The gathers, by which the models are judged, are always Kirchhoff's.
    /// </summary>
    public DepthMigration Migration { get; init; } = DepthMigration.Automatic;

    /// <summary>Whether waveform inversion follows the tomography. It takes several times as long as all the rest.</summary>
    public bool RefineWaveform { get; init; }

    /// <summary>
    /// A folder in which finished stages are kept. A later job reuses each whose traces and inputs are the same.
    /// </summary>
    public string? StageFolder { get; init; }

    /// <summary>The velocity just below the surface, m/s.</summary>
    public double? SurfaceVelocity { get; init; }

    /// <summary>The x of the model and the image.</summary>
    public Axis? X { get; init; }

    /// <summary>The y of the model and the image of a 3-D survey.</summary>
    public Axis? Y { get; init; }

    /// <summary>The depths of the model and the image.</summary>
    public Axis? Z { get; init; }

    /// <summary>Overrides for the preparation of the traces.</summary>
    public PreparationOptions? Preparation { get; init; }

    /// <summary>An RMS velocity to start from, in place of the one that is picked.</summary>
    public RmsVelocity? StartRms { get; init; }

    /// <summary>
    /// Picks of RMS velocity to start from, such as those of <see cref="ImagingResult.Picks"/> after an edit. Each is honoured, and the
    /// verdict doubts any that the data contradict.
    /// </summary>
    public IReadOnlyList<Core.Stacking.VelocityPick>? StartPicks { get; init; }

    /// <summary>A depth model to start from, in place of the Dix model.</summary>
    public DepthVelocity? StartModel { get; init; }

    /// <summary>A velocity for a 3-D survey to start from: RMS on (time, y, x), or a model on (depth, y, x).</summary>
    public Grid? StartVolume { get; init; }

    /// <summary>The η of all the rock; 0 for none. By default stereotomography finds one if the picks call for it.</summary>
    public double? Eta { get; init; }

    /// <summary>A factor, from 0.01 to 100, on the weights of smoothing that the tomography learns from its picks. By default 1.</summary>
    public double? Smoothing { get; init; }

    /// <summary>Thomsen's δ where no well says otherwise. By default 0, and the depths count as not calibrated.</summary>
    public double? Delta { get; init; }

    /// <summary>Whether to keep the model smooth. By default sharp bodies, such as salt, are put in if the picks call for them.</summary>
    public bool NoBody { get; init; }

    /// <summary>The top of a sharp body, in depth. It stays where it is, and the body closes just beyond its ends.</summary>
    public PickedHorizon? BodyTop { get; init; }

    /// <summary>The base of that body, likewise.</summary>
    public PickedHorizon? BodyBase { get; init; }

    /// <summary>The velocity of that body, m/s.</summary>
    public double? BodyVelocity { get; init; }

    /// <summary>The wells to which depths are tied.</summary>
    public IReadOnlyList<Well> Wells { get; init; } = [];

    /// <summary>Stages of your own, which change the model in turn. Being code, they cannot be written as JSON.</summary>
    public IReadOnlyList<OwnStage> OwnStages { get; init; } = [];
}

/// <summary>The main job: from shots to a velocity model and a depth image.</summary>
public static partial class Imaging
{
    /// <summary>
    /// Prepares the traces, picks velocities, builds a depth model and migrates, choosing every setting from the data.
    /// </summary>
    /// <exception cref="NoReflectionsException">The data show no reflections, and no velocity is given.</exception>
    /// <exception cref="ArgumentException">The data are stacked, or an option is impossible.</exception>
    public static ImagingResult Run(
        Survey survey,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var warnings = new ConcurrentQueue<string>();
        var heard = options with { OnWarning = (Action<string>)warnings.Enqueue + options.Warn };
        var host = new JobHost(heard, survey, options.StageFolder, progress, cancellationToken);
        var wishes = WishList.Of(heard, cancellationToken);
        WishesModule.validate(survey.Geometry, wishes);
        host.Admit(options.Z ?? survey.Time, options.X ?? survey.Geometry.Bins);

        // The prepared traces stand for both the file and the options of preparation.
        var prepared = new PreparedSurvey(
            survey,
            Preparation.Run(survey.Acquisition, wishes, heard, host, options.RefineWaveform ? 0.1 : 0.35)
        );
        host.Store.Bind(prepared.Water, prepared.State.Line);

        Modelled OrRaise(Microsoft.FSharp.Core.FSharpResult<Modelled, Refusal> outcome) =>
            outcome.IsOk ? outcome.ResultValue
            : outcome.ErrorValue is Refusal.NoTomography refusal ? throw new ArgumentException(refusal.reason)
            : throw new NoReflectionsException(prepared, MainJob.inspect(host.Begin("Brute stack"), prepared.State));
        host.Progress.Phase(options.RefineWaveform ? 0.15 : 0.5, 4);
        var start = OrRaise(MainJob.startOn(host, prepared.State));
        VelocityCoverage.Check(heard, start.Initial.Model.Grid, start.Z, start.X);
        host.Progress.Phase(0.9, 4);
        var model = OrRaise(MainJob.refineOn(host, start));
        ImagingWords.WarnOfModel(model, heard);
        host.Progress.Phase(1, 3);
        var done = host.Progress.Finish(Finishing.image(host, model));
        ImagingWords.WarnOfImage(done, heard);
        return new(survey, prepared, done)
        {
            Options = options,
            Warnings = [.. survey.Warnings, .. warnings],
            Resumed = host.Store.Resumed,
        };
    }

    /// <summary><see cref="Run"/> on a thread of its own. Keep the survey open until the task ends.</summary>
    /// <inheritdoc cref="Run" path="/exception"/>
    public static Task<ImagingResult> RunAsync(
        Survey survey,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        return Task.Factory.StartNew(
            () => Run(survey, options, progress, cancellationToken),
            cancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>
    /// The velocity of the first arrivals, for a line whose reflections <see cref="Run"/> cannot use. It is null unless
    /// most traces have a first break, or breaks are given, and a model explains them.
    /// </summary>
    public static FirstArrivalModel? FirstArrivals(
        Survey survey,
        ImagingOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var host = new JobHost(options, survey, null, progress, cancellationToken);
        var found = host
            .Progress.Phase(1, 3)
            .Finish(Refractions.alone(host, WishList.Of(options.Preparation ?? new()), survey.Acquisition)?.Value);
        if (found?.Picks is { } picks)
        {
            FirstBreaks.WarnOfFaults(survey.Acquisition, picks.Value, options);
        }

        if (found is not null)
        {
            BreakTomography.WarnOfFit(found.Model, found.Breaks, options);
        }

        return found;
    }

    /// <summary>
    /// Deletes the stages kept in an <see cref="ImagingOptions.StageFolder"/>, and the folder if nothing else is in it.
    /// </summary>
    public static void DeleteStages(string folder) => StageStore.Clear(folder);
}
