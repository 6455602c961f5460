using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>
/// A grid as it was found in a file, with its place on the map and, for traces or picks, how they are laid out.
/// </summary>
internal sealed record StoredGrid(Grid Grid, FileFormat Format, VolumeFrame? Frame = null, SurveyLayout? Layout = null)
{
    public string Encoding { get; init; } = SampleFormat.Ieee.Name;

    /// <summary>Whether the file gives the unit of its values, which have then been converted.</summary>
    public bool UnitStated { get; init; }

    /// <summary>What the file says of a velocity besides its values.</summary>
    public VelocityLabel? Label { get; init; }

    /// <summary>The picks in time from which the grid was made, if they are sparse, on its x.</summary>
    public Core.Stacking.VelocityPick[]? Picks { get; init; }

    /// <summary>The kind of velocity that the file's free text speaks of.</summary>
    public VelocityKind? Hint { get; init; }

    /// <summary>Why the values cannot be velocities, if the file says that they are something else.</summary>
    public string? OtherContent { get; init; }

    /// <summary>Whether the file calls its last axis CDP numbers, and gives it no unit of length.</summary>
    public bool OnCdps { get; init; }

    /// <summary>The frame, unless it only carries the labels of a survey that was not on a map.</summary>
    public VolumeFrame? MapFrame => Format == FileFormat.Rsf && Frame == VolumeFrame.Straight ? null : Frame;

    /// <summary>Whether the file's lengths were in feet.</summary>
    public bool InFeet { get; init; }

    /// <summary>The indices of the axes whose coordinates the file gives without a unit.</summary>
    public IReadOnlyList<int> AxesWithoutUnit { get; init; } = [];

    /// <summary>
    /// Two parts of one line start their x at different stations, so a grid made from one is moved to the other's x.
    /// </summary>
    public Grid Along(LineFrame? frame)
    {
        if (
            this is not { MapFrame.Axis: var own, Grid.Axes: [var vertical, var x] }
            || frame is null
            || own == frame
            || frame == LineFrame.Straight
            || own.IsGeographic != frame.IsGeographic
        )
        {
            return Grid;
        }

        var first = frame.Project(own.ToMap(x.First));
        var step = x.Count > 1 ? (frame.Project(own.ToMap(x.Last)) - first) / (x.Count - 1) : x.Step;
        Require.that(step > 0.9 * x.Step, "it lies along another line than the other input does.");
        return Math.Abs(first - x.First) + (Math.Abs(step - x.Step) * x.Count) < 1e-3
            ? Grid
            : Core.Grid.Own(Grid.Quantity, [vertical, Axis.Distance(first, step, x.Count)], Grid.Data);
    }
}

/// <summary>Tells the formats of grids apart by their content.</summary>
/// <param name="options">What the file cannot say for itself.</param>
/// <param name="vertical">What the first axis is if the file does not say.</param>
/// <param name="line">The line along which x is measured, and whose CDP numbers the file may use.</param>
/// <param name="interval">For a velocity, whether an interval velocity is wanted.</param>
internal sealed class GridReader(
    ReadOptions options,
    Quantity vertical = Quantity.Time,
    Survey? line = null,
    bool? interval = null
)
{
    /// <summary>The frame of the 3-D survey that a velocity is for, on which a table is then gridded.</summary>
    public VolumeFrame? Volume { get; init; }

    private ReadOptions NamedReading =>
        new()
        {
            CmpSpacing = options.CmpSpacing,
            InlineSpacing = options.InlineSpacing,
            Headers = options.Headers,
            AllowTruncated = options.AllowTruncated,
            Component = options.Component,
            Geometry = options.Geometry,
            Spread = options.Spread,
            Statics = false,
            OnWarning = _ => { },
        };

    public StoredGrid Read(string path)
    {
        using var input = new InputFile(path);
        return ReadUnlessTraces(input) ?? ReadTraces(Open(input, options));
    }

    public StoredGrid ReadTraces(TraceFile file) =>
        AlongLine(along => SectionFile.Read(file, options, along, isVelocity: interval is not null));

    /// <summary>The grid in RSF, raw floats or text; null if the file is none of these.</summary>
    public StoredGrid? ReadUnlessTraces(InputFile input)
    {
        if (RsfFile.Recognise(input) is { } rsf)
        {
            return rsf.ReadStored(options.InDepth ? Quantity.Depth : vertical);
        }

        if (IsRaw(input))
        {
            return RawFile.Read(input, options.RawAxes!);
        }

        if (!TextFile.Recognises(input))
        {
            return null;
        }

        var bins = NamedBins();
        if ((bins?.Frame ?? Volume) is { } frame)
        {
            var picks = VelocityPicks.Read(
                input,
                options.InDepth ? Quantity.Depth : vertical,
                interval,
                null,
                options,
                new((null, frame))
            );
            return VolumePicks.Grid(input, picks, frame, bins);
        }

        var picked = AlongLine(along =>
            new PickGridder(
                input,
                VelocityPicks.Read(input, options.InDepth ? Quantity.Depth : vertical, interval, along, options),
                along,
                options
            ).Grid()
        );
        return picked with { Frame = picked.Frame ?? TableFrame(input) };
    }

    /// <summary>What the headers alone say of a file's place, with no warnings.</summary>
    public (bool IsVolume, VolumeFrame? Frame) Locate(string path)
    {
        var quiet = options with { OnWarning = _ => { } };
        using var input = new InputFile(path);
        if (TextFile.Recognises(input) && RsfFile.Recognise(input) is null && NamedBins() is { } bins)
        {
            return (true, bins.Frame);
        }

        var named = NamedFrame();
        if (RsfFile.Recognise(input) is { } rsf)
        {
            return VolumeFile.IsVolume(rsf.Axes(Quantity.Time))
                ? (true, FrameKeys.Read(rsf))
                : (
                    false,
                    FrameKeys.Read(rsf) is var stored && (stored is null || stored == VolumeFrame.Straight)
                        ? named ?? stored
                        : stored
                );
        }

        if (IsRaw(input) || TextFile.Recognises(input))
        {
            return (
                IsRaw(input) && VolumeFile.IsVolume(options.RawAxes!),
                named ?? (IsRaw(input) ? null : TableFrame(input))
            );
        }

        return SurveyLayout.Read(new TraceSet([Open(input, quiet)], quiet), quiet) switch
        {
            VolumeLayout volume => (true, volume.Bins.Frame),
            LineLayout own => (false, named ?? new VolumeFrame(own.Frame, null)),
            var other => (other is UnknownLayout { IsVolume: true }, named),
        };
    }

    /// <summary>The frame of the line that the options name, if they name one.</summary>
    public VolumeFrame? NamedFrame() =>
        options.LinePath is null ? null : AlongLine(along => new VolumeFrame(along!.Frame, null));

    /// <summary>The bins of the survey that the options name, if it is 3-D.</summary>
    private BinGrid? NamedBins()
    {
        using var named =
            line is null && options.LinePath is { } path && VolumeFile.Recognises(path, NamedReading)
                ? Survey3D.Open(path, NamedReading)
                : null;
        return named?.Bins;
    }

    private static VolumeFrame? TableFrame(InputFile input) =>
        (FrameColumns.Read(input) ?? BreakFile.FrameOf(input)) is { } frame ? new(frame, null) : null;

    /// <summary>Beside a named line, a geometry is that line's.</summary>
    public static TraceFile Open(InputFile input, ReadOptions given) =>
        TraceFile.Open(
            [input],
            given.LinePath is null ? given : given with { Geometry = [], Spread = null },
            CancellationToken.None
        )[0];

    private bool IsRaw(InputFile input) => options.RawAxes is { } axes && RawFile.SizeOf(axes) == input.Length;

    public T AlongLine<T>(Func<Survey?, T> read)
    {
        using var named = line is null && options.LinePath is { } path ? Survey.Open(path, NamedReading) : null;
        return read(line ?? named);
    }
}
