using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>What the main job made, and how.</summary>
public sealed class ImagingResult
{
    private readonly JobState _state;

    internal ImagingResult(JobState state)
    {
        _state = state;
        Velocity = new(state.Kept.Model.Grid.Resample(state.Z, state.X));
        InitialVelocity = new(state.Initial.Model.Grid.Resample(state.Z, state.X));
    }

    /// <summary>The names of the files that <see cref="Save(string)"/> writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["rms.rsf", "velocity.rsf", "image.rsf", "gathers.rsf", "uncertainty.rsf", "quality.json"];

    /// <summary>The raw traces.</summary>
    public Survey Survey => _state.Raw;

    /// <summary>The prepared traces.</summary>
    public PreparedSurvey Prepared => _state.Prepared;

    /// <summary>The RMS velocity, with its picks and spectra.</summary>
    public PickedVelocity Picked => _state.Picked;

    /// <summary>The velocity model, on the image's grid.</summary>
    public DepthVelocity Velocity { get; }

    /// <summary>How that model was built.</summary>
    public VelocityMethod Method => _state.Kept.Method;

    /// <summary>Why that model was kept, as a phrase such as "as asked".</summary>
    public string Reason => _state.Reason;

    /// <summary>The tomography, if one ran.</summary>
    public Refinement? Refinement => _state.Refinement;

    /// <summary>The Dix model, on the image's grid.</summary>
    public DepthVelocity InitialVelocity { get; }

    /// <summary>The migration in the Dix model, from which tomography started.</summary>
    public MigrationResult Initial => _state.Initial.Migrated;

    /// <summary>The image, on (depth, x).</summary>
    public Grid Image => _state.Final.Image;

    /// <summary>How the image was made.</summary>
    public DepthMigration Migration { get; internal init; }

    /// <summary>The common-image gathers, on (depth, absolute offset, x).</summary>
    public Grid Gathers => _state.Kept.Migrated.Gathers!;

    /// <inheritdoc cref="MigrationResult.Flatness"/>
    public double? Flatness => _state.Kept.Migrated.Flatness;

    /// <summary>The verdict, its reasons, the trusted depth and the error bars.</summary>
    public Assessment Quality => _state.Quality;

    /// <summary>Every setting that was used.</summary>
    public IReadOnlyList<Setting> Settings => _state.Settings;

    /// <summary>What was odd about the file or the job.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The stages that were taken from <see cref="ImagingOptions.StageFolder"/> instead of being computed.
    /// </summary>
    public IReadOnlyList<string> Resumed { get; internal init; } = [];

    /// <summary>What the stages show in the report, in their order. Each is made when it is asked for.</summary>
    internal IEnumerable<ReportSection> Sections { get; init; } = [];

    /// <summary>
    /// Writes the RMS velocity, the model, the image, the gathers, the error bars and the verdict to a folder: all of
    /// them or none.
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
        string[] paths = [.. FileNames.Select(name => Path.Combine(folder, name))];
        Array.ForEach(paths, path => OutputFiles.CheckTarget(path, Survey.Paths));
        Grid[] grids = [Picked.Velocity.Grid, Velocity.Grid, Image, Gathers, Quality.Uncertainty];
        foreach (var (path, grid) in paths.Zip(grids))
        {
            Formats.VelocityLabel? label = ReferenceEquals(grid, Picked.Velocity.Grid) ? new(VelocityKind.Rms) : null;
            output.WritePlaced(path, grid, new(Survey.Frame, null), label);
        }

        output.Write(paths[^1], stream => QualityFile.Write(stream, Quality));
    }
}
