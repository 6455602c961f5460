namespace Seismic.Api;

/// <summary>What a file cannot say for itself. An ordinary file needs none of these.</summary>
public sealed record ReadOptions : JobOptions
{
    /// <summary>The sample interval, s (m for a section in depth). It overrides the headers.</summary>
    public double? Interval { get; init; }

    /// <summary>
    /// The width of the CMP bins, m. It is needed when the headers give CDP or crossline numbers but no coordinates.
    /// </summary>
    public double? CmpSpacing { get; init; }

    /// <summary>
    /// Whether a crooked line's x, and so its bins, follow the path of its receivers in place of a straight line.
    /// </summary>
    public bool AlongCurve { get; init; }

    /// <summary>
    /// For a 3-D survey that is binned by <see cref="CmpSpacing"/>, the distance between inlines if it differs, m.
    /// </summary>
    public double? InlineSpacing { get; init; }

    /// <summary>Reads the whole traces of a file that was cut short, instead of refusing it.</summary>
    public bool AllowTruncated { get; init; }

    /// <summary>
    /// The trace code (bytes 29-30) of the component to use, such as 11 for pressure or 14 for inline. By default the
    /// vertical or the pressure one.
    /// </summary>
    public int? Component { get; init; }

    /// <summary>The fields of the trace headers that are not at their standard bytes.</summary>
    public IReadOnlyList<HeaderWord> Headers { get; init; } = [];

    /// <summary>
    /// Files that give the positions by record and channel, in place of the headers: SPS files of sources, receivers and
    /// their relations, or one table of <c>record,channel,source_x,receiver_x</c> and more.
    /// </summary>
    public IReadOnlyList<string> Geometry { get; init; } = [];

    /// <summary>The positions of evenly spaced shots and channels, in place of the headers'.</summary>
    public RegularSpread? Spread { get; init; }

    /// <summary>
    /// Whether prestack traces are shifted to a flat datum when their headers give elevations or source depths.
    /// </summary>
    public bool Statics { get; init; } = true;

    /// <summary>The datum's elevation, m. By default the receivers' median, or sea level for a towed survey.</summary>
    public double? DatumElevation { get; init; }

    /// <summary>
    /// The velocity between the stations and the datum, m/s. By default from the headers or the first arrivals.
    /// </summary>
    public double? ReplacementVelocity { get; init; }

    /// <summary>Reads traces as a section in depth although their headers do not say so, with 1 ms as 1 m.</summary>
    public bool InDepth { get; init; }

    /// <summary>Reads velocities whose file gives no unit as ft/s.</summary>
    public bool FeetPerSecond { get; init; }

    /// <summary>
    /// The axes, fastest first, of a file of 4-byte floats with no header. They apply to a file of just their size.
    /// </summary>
    public IReadOnlyList<Axis>? RawAxes { get; init; }

    /// <summary>
    /// The file of the line or 3-D survey whose numbers or map positions a velocity uses, for calls that are not given it.
    /// </summary>
    public string? LinePath { get; init; }

    /// <summary>
    /// For <see cref="FileConverter"/> and <see cref="TraceFiles.Select"/>, which write what they read: see
    /// <see cref="OutputFiles.BigEndianSu"/>.
    /// </summary>
    public bool BigEndianSu { get; init; }

    /// <summary>
    /// The options, or the defaults. A bad one is the caller's fault and not the file's, so it is found first.
    /// </summary>
    internal static ReadOptions Checked(ReadOptions? options)
    {
        options ??= new();
        ArgumentNullException.ThrowIfNull(options.Headers);
        ArgumentNullException.ThrowIfNull(options.Geometry);
        Require.that(options.Geometry.All(path => path is not null), "A geometry file needs a path.");
        Require.that(options.Geometry.Count == 0 || options.Spread is null, "Give either --geometry or --spread.");
        options.Spread?.Check();
        Require.that(
            options.RawAxes is null or [not null, not null] or [not null, not null, not null],
            "Raw floats need two or three axes."
        );
        Require.positive("sample interval", options.Interval ?? 1);
        Require.positive("CMP spacing", options.CmpSpacing ?? 1);
        Require.positive("inline spacing", options.InlineSpacing ?? 1);
        Require.within("datum's elevation", -12000, 9000, options.DatumElevation ?? 0);
        VelocityLimits.check(options.ReplacementVelocity ?? VelocityLimits.slowest);
        return options;
    }
}
