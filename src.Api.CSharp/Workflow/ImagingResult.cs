using Seismic.Core.Stacking;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the main job made, and how.</summary>
public sealed class ImagingResult
{
    private readonly Imaged _done;
    private readonly Modelled _state;
    private readonly MigrationResult _kept;
    private readonly ResultFiles _files;

    internal ImagingResult(Survey survey, PreparedSurvey prepared, Imaged done)
    {
        (_done, _state, Survey, Prepared) = (done, done.Model, survey, prepared);
        _files = new(survey.Paths);
        _kept = new(_state.Kept.Migrated, _state.Kept.Settings);
        Initial = new(_state.Initial.Migrated, _state.Initial.Settings);
        Velocity = _state.Velocity;
        Anisotropy = _state.Anisotropy?.Value;
        InitialVelocity = new(_state.Initial.Model.Grid.Resample(_state.Z, _state.X));
        Refinement = _state.Refined?.Value is { IsOk: true } refined ? new(refined.ResultValue) : null;
        Waveform = _state.Waveform is { } run ? new(run.Value) : null;
        Bodies = [.. _state.Bodies];
        Settings = [.. ImagingWords.Settings(this, done)];
    }

    /// <summary>The names of the files that <see cref="Save(string)"/> always writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    [
        "rms.rsf",
        "velocity.rsf",
        ResultNames.Image,
        "gathers.rsf",
        "uncertainty.rsf",
        "quality.json",
        ResultNames.Picks,
        ResultNames.Stack,
        "trust.rsf",
    ];

    /// <summary>The raw traces.</summary>
    public Survey Survey { get; }

    /// <summary>The prepared traces.</summary>
    public PreparedSurvey Prepared { get; }

    /// <summary>The RMS velocity, with its picks and spectra.</summary>
    public PickedVelocity Picked => _state.Picked;

    /// <summary>
    /// The table of picks that was given, or else the one that describes the RMS velocity. As <see cref="ImagingOptions.StartPicks"/> it
    /// gives that velocity again.
    /// </summary>
    public IReadOnlyList<VelocityPick> Picks => [.. _state.Picks];

    /// <summary>The velocity model, on the image's grid. With anisotropy, it is the vertical velocity.</summary>
    public DepthVelocity Velocity { get; }

    /// <summary>Thomsen's parameters on the same grid, or null if the model is isotropic.</summary>
    public Anisotropy? Anisotropy { get; }

    /// <summary>The sharp bodies in the model, such as salt, with their surfaces.</summary>
    public IReadOnlyList<SharpBody> Bodies { get; }

    /// <summary>The mis-tie of each well, before and after.</summary>
    public IReadOnlyList<MisTie> MisTies => _state.Tie?.Value.Item1.MisTies ?? [];

    /// <summary>How that model was built.</summary>
    public VelocityMethod Method =>
        _state.Method.Choice switch
        {
            { IsDix: true } => VelocityMethod.Dix,
            { IsStereo: true } => VelocityMethod.Stereo,
            _ => VelocityMethod.Nip,
        };

    /// <summary>Why that model was kept, as a phrase such as "as asked".</summary>
    public string Reason => ImagingWords.Reason(_state);

    /// <summary>The tomography, if one ran.</summary>
    public Refinement? Refinement { get; }

    /// <summary>The waveform inversion, if one ran. <see cref="Reason"/> says whether its model was kept.</summary>
    public WaveformResult? Waveform { get; }

    /// <summary>The Dix model, on the image's grid.</summary>
    public DepthVelocity InitialVelocity { get; }

    /// <summary>The migration in the Dix model, from which tomography started.</summary>
    public MigrationResult Initial { get; }

    /// <summary>The image, on (depth, x).</summary>
    public Grid Image => _done.Image;

    /// <summary>The unmigrated stack of the prepared traces in the RMS velocity, on (time, x).</summary>
    public Grid Stack => _done.Stack;

    /// <summary>How the image was made.</summary>
    public DepthMigration Migration =>
        _done.Migration.Choice switch
        {
            { IsWave: true } => DepthMigration.Wave,
            { IsReverseTime: true } => DepthMigration.ReverseTime,
            _ => DepthMigration.Kirchhoff,
        };

    /// <summary>The common-image gathers, on (depth, absolute offset, x).</summary>
    public Grid Gathers => _state.Gathers;

    /// <inheritdoc cref="MigrationResult.Flatness"/>
    public double? Flatness => _kept.Flatness;

    /// <summary>The verdict, its reasons, the trusted depth and the error bars.</summary>
    public Assessment Quality => _done.Quality;

    /// <summary>Every setting that was used.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    /// <summary>What was odd about the file or the job.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The stages that were taken from <see cref="ImagingOptions.StageFolder"/> instead of being computed.
    /// </summary>
    public IReadOnlyList<string> Resumed { get; internal init; } = [];

    internal ImagingOptions Options { get; init; } = new();

    /// <summary>What the stages show in the report, in their order. Each is made when it is asked for.</summary>
    internal IEnumerable<ReportSection> Sections => ImagingSections.Of(this, _state);

    private (string Name, Grid Grid)[] Grids =>
        [
            ("rms", Picked.Velocity.Grid),
            ("velocity", Velocity.Grid),
            ("image", Image),
            ("gathers", Gathers),
            ("uncertainty", Quality.Uncertainty),
            ("trust", Quality.Trust),
            ("stack", Stack),
            .. Anisotropy is null ? [] : new[] { ("epsilon", Anisotropy.Epsilon), ("delta", Anisotropy.Delta) },
        ];

    /// <summary>
    /// Writes the RMS velocity, the stack, the model, the image, the gathers, the error bars, the trust, the verdict, the picks, and any
    /// anisotropy and bodies' surfaces to a folder: all of them or none. What an earlier result left there is removed, unless it has changed.
    /// </summary>
    public void Save(string folder)
    {
        using var output = new OutputFiles();
        Save(folder, output);
        output.Commit();
    }

    /// <summary>Writes the same files as part of a larger set.</summary>
    public void Save(string folder, OutputFiles output)
    {
        ArgumentNullException.ThrowIfNull(output);
        WriteSections(Grids, Survey.Frame, folder, ".rsf", output);
        output.Write(_files.Target(folder, "quality.json"), stream =>
            QualityFile.Write(stream, Quality, Prepared.Trials)
        );
        _files.WriteSurfaces(folder, Bodies, Survey.Frame, output);
        _files.Finish(folder, stream => RmsPicks.WriteTable(stream, Picks), output);
    }

    /// <summary>
    /// Writes the sections as SEG-Y on the map, for an interpretation system. It also migrates in time, for
    /// <c>time-image.sgy</c>. All are in the survey's unit of length, unless the depths that were asked for rule out feet.
    /// </summary>
    public void SaveSegy(
        string folder,
        OutputFiles output,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        var options = Options.Lend(new MigrationOptions { X = Image.X }, _ => { }) with { Cluster = null };
        var inTime = Api.Migration.Time(Prepared.Survey, Picked.Velocity, options, progress, cancellationToken).Image;
        (string Name, Grid Grid)[] sections = [.. Grids, ("time-image", inTime)];
        var frame = Survey.Frame;
        if (frame is { Labels.InFeet: true, IsGeographic: false } && !Formats.DepthsInFeet.Suit(Image.Vertical))
        {
            if (Options.Z is null)
            {
                sections = Array.ConvertAll(sections, section =>
                    (section.Name, Formats.DepthsInFeet.Resampled(section.Grid))
                );
            }
            else
            {
                frame = frame with { Labels = frame.Labels with { InFeet = false } };
                Options.Warn(
                    "The survey is in feet, but its SEG-Y results are all in metres, since the depth step that was given is no round number of feet."
                );
            }
        }

        WriteSections(sections, frame, folder, ".sgy", output);
        output.Claim(folder, "run");
    }

    private void WriteSections(
        (string Name, Grid Grid)[] sections,
        LineFrame frame,
        string folder,
        string extension,
        OutputFiles output
    ) =>
        _files.Write(
            folder,
            sections.Select(section => new ResultGrid(section.Name, section.Grid, new(frame, null))),
            extension,
            ProcessingHistory.Of(this),
            output
        );
}
