using Seismic.Api.Surveys;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>A stacked line or cube, with its place on the map and the files that it came from.</summary>
internal sealed record StackSource(
    Acquisition Traces,
    VolumeFrame Frame,
    IEnumerable<string> Paths,
    IEnumerable<string> Warnings,
    MapView? View
);

/// <summary>What the main job made of a stack: sections on (time or depth, x), or volumes on (time or depth, y, x).</summary>
public sealed class StackImagingResult
{
    private readonly ImagedStack _done;
    private readonly ResultFiles _files;

    internal StackImagingResult(StackSource source, ImagedStack done)
    {
        Grid Placed(Grid grid) => source.View?.Of(grid) ?? grid;
        (_done, _files, Source) = (done, new(source.Paths), source);
        (Rms, TimeImage, Velocity, Image) = (
            Placed(done.Rms),
            Placed(done.TimeImage),
            Placed(done.Velocity),
            Placed(done.Image)
        );
    }

    /// <summary>The RMS velocity, on the grid of the time image.</summary>
    public Grid Rms { get; }

    /// <summary>The time-migrated image.</summary>
    public Grid TimeImage { get; }

    /// <summary>The interval velocity, on the grid of the depth image.</summary>
    public Grid Velocity { get; }

    /// <summary>The image in depth.</summary>
    public Grid Image { get; }

    /// <summary>Doubtful, since a stack has no offsets with which to test a velocity.</summary>
    public Verdict Verdict => _done.Verdict;

    /// <summary>Why.</summary>
    public IReadOnlyList<string> Reasons => _done.Reasons;

    /// <summary>What was odd about the file or the job.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal StackSource Source { get; }

    internal ImagingOptions Options { get; init; } = new();

    internal string Conversion =>
        _done.AlongRays ? "along image rays" : "vertical, because the image rays were not stable";

    /// <summary>Writes the two velocities, the two images and the verdict to a folder: all of them or none.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="segy">Whether to write SEG-Y on the map too.</param>
    /// <param name="output">A larger set of files that these are part of, which the caller commits.</param>
    public void Save(string folder, bool segy = false, OutputFiles? output = null)
    {
        using var own = new OutputFiles();
        var (files, frame, history) = (output ?? own, Source.View?.Frame ?? Source.Frame, ProcessingHistory.Of(this));
        ResultGrid[] grids =
        [
            new("rms", Rms, frame),
            new("time-image", TimeImage, frame),
            new("velocity", Velocity, frame),
            new("image", Image, frame),
        ];
        _files.Write(folder, grids, ".rsf", history, files);
        _files.Write(folder, segy ? grids : [], ".sgy", history, files);
        files.Write(_files.Target(folder, "quality.json"), stream =>
            QualityFile.Write(stream, Verdict, Reasons, 0, [], [])
        );
        _files.Finish(folder, null, files);
        own.Commit();
    }
}
