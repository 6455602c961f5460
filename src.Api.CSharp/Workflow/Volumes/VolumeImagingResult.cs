using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the main job made of a 3-D survey, and how. Its volumes are on (depth or time, y, x).</summary>
public sealed class VolumeImagingResult
{
    private readonly ResultFiles _files;

    internal VolumeImagingResult(Survey3D survey, PreparedSurvey3D prepared, ImagedVolume done, MapView? view)
    {
        Grid Placed(Grid grid) => view?.Of(grid) ?? grid;
        (Survey, Prepared, Done, Frame) = (survey, prepared, done, view?.Frame ?? survey.Frame);
        (Image, Velocity, Delta) = (
            Placed(done.Image),
            Placed(done.Velocity),
            done.Delta is { } delta ? Placed(delta.Value) : null
        );
        var own = done.Quality;
        Quality = new(
            own.Verdict,
            own.Reasons,
            own.TrustedDepth,
            own.Figures,
            Placed(own.Uncertainty),
            Placed(own.Trust)
        );
        Rms = new Core.Conversion.Surface(Stack.Axes[1], Stack.X).Resample(done.Rms, Stack.Vertical);
        Settings = [.. VolumeWords.Settings(this)];
        _files = new(survey.Paths);
    }

    /// <summary>The raw traces.</summary>
    public Survey3D Survey { get; }

    /// <summary>The prepared traces.</summary>
    public PreparedSurvey3D Prepared { get; }

    /// <summary>The place on the map of the image and of the volumes on its grid. The others are in the survey's own frame.</summary>
    public VolumeFrame Frame { get; }

    /// <summary>The RMS velocity from which the model was built, on the grid of the stack.</summary>
    public Grid Rms { get; }

    /// <summary>The unmigrated stack of the bins under the image.</summary>
    public Grid Stack => Done.Stack;

    /// <summary>The velocity model, on the image's grid. After a tie, it is the vertical velocity.</summary>
    public Grid Velocity { get; }

    /// <summary>Thomsen's δ on the same grid, or null unless a well or a δ was given. ε is the same.</summary>
    public Grid? Delta { get; }

    /// <summary>The mis-tie of each well, before and after.</summary>
    public IReadOnlyList<MisTie> MisTies => [.. Done.MisTies];

    /// <summary>How the model was built.</summary>
    public VelocityMethod Method => Done.Method.Choice.IsDix ? VelocityMethod.Dix : VelocityMethod.Stereo;

    /// <summary>The image.</summary>
    public Grid Image { get; }

    /// <summary>Common-image gathers about a wavelength apart, on (depth, absolute offset, y, x).</summary>
    public Grid Gathers => Done.Gathers;

    /// <summary>The verdict, its reasons, the trusted depth and the error bars.</summary>
    public Assessment Quality { get; }

    /// <summary>Every setting that was used.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    /// <summary>What was odd about the file or the job.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The stages that were taken from <see cref="ImagingOptions.StageFolder"/> instead of being computed.</summary>
    public IReadOnlyList<string> Resumed { get; internal init; } = [];

    internal ImagedVolume Done { get; }

    internal ImagingOptions Options { get; init; } = new();

    private ResultGrid[] Cubes =>
        [
            new("rms", Rms, Survey.Frame),
            new("stack", Stack, Survey.Frame),
            new("velocity", Velocity, Frame),
            new("image", Image, Frame),
            new("uncertainty", Quality.Uncertainty, Frame),
            new("trust", Quality.Trust, Frame),
            .. Delta is null ? [] : new ResultGrid[] { new("epsilon", Delta, Frame), new("delta", Delta, Frame) },
        ];

    /// <summary>
    /// Writes the files of <see cref="ImagingResult.FileNames"/>, and any anisotropy, to a folder: all of them or none. With
    /// <paramref name="segy"/>, the volumes are also written as SEG-Y on the map.
    /// </summary>
    /// <param name="folder">The folder.</param>
    /// <param name="segy">Whether to write SEG-Y too.</param>
    /// <param name="output">A larger set of files that these are part of, which the caller commits.</param>
    public void Save(string folder, bool segy = false, OutputFiles? output = null)
    {
        using var own = new OutputFiles();
        var (files, history) = (output ?? own, ProcessingHistory.Of(this));
        _files.Write(folder, [.. Cubes, new("gathers", Gathers, Survey.Frame)], ".rsf", history, files);
        _files.Write(folder, segy ? Cubes : [], ".sgy", history, files);
        files.Write(_files.Target(folder, "quality.json"), stream =>
            QualityFile.Write(stream, Quality, Prepared.Trials)
        );
        _files.Finish(folder, stream => RmsPicks.WriteVolume(stream, Survey, Done.Rms), files);
        own.Commit();
    }
}
