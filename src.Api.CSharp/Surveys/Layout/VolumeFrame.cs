namespace Seismic.Api;

/// <summary>
/// Where a volume lies on the map. Its x follows the side of the bin grid that is nearest to east, and y is a quarter
/// turn anticlockwise from it. On a grid that is not rotated they are easting and northing; otherwise they are 0 at its
/// first bin.
/// </summary>
public sealed record VolumeFrame
{
    internal VolumeFrame(LineFrame axis, (Numbering Inline, Numbering Crossline)? numbers) =>
        (Axis, Numbers) = (axis, numbers);

    /// <summary>The frame in which x is easting and y is northing.</summary>
    public static VolumeFrame Straight { get; } = new(LineFrame.Straight, null);

    /// <summary>The angle from east to x, anticlockwise, degrees.</summary>
    public double Rotation => double.RadiansToDegrees(Axis.Angle);

    /// <summary>The frame of the line y = 0.</summary>
    internal LineFrame Axis { get; }

    /// <summary>Whether x and y are the map's own.</summary>
    internal bool IsOfMap => Axis.Angle == 0 && !Axis.IsGeographic && ToMap(0, 0) == default;

    /// <summary>The survey's own numbers, if it has any.</summary>
    internal (Numbering Inline, Numbering Crossline)? Numbers { get; }

    /// <summary>The map position of a point.</summary>
    public MapPoint ToMap(double x, double y) => Axis.ToMap(x, y);

    /// <summary>The x and y of a map position.</summary>
    public SurfacePoint FromMap(MapPoint point) => new(Axis.Project(point), Axis.Across(point));

    /// <summary>
    /// The survey's numbers if every node of a grid has its own whole one; otherwise numbers from 1, with inlines along
    /// x.
    /// </summary>
    internal (Numbering Inline, Numbering Crossline) NumbersFor(Axis y, Axis x) =>
        Numbers is { } own && own.Inline.Suits(y, x) && own.Crossline.Suits(y, x)
            ? own
            : (new(1 - (y.First / y.Step), 0, 1 / y.Step), new(1 - (x.First / x.Step), 1 / x.Step, 0));
}

/// <summary>An inline or crossline number as a linear function of x and y.</summary>
internal readonly record struct Numbering(double AtOrigin, double PerX, double PerY)
{
    public int At(double x, double y) => (int)Math.Round(Exact(x, y));

    public bool Suits(Axis y, Axis x) =>
        Math.Abs((PerX * x.Step) + (PerY * y.Step)) > 0.5
        && x.Coordinates()
            .Select(along => (X: along, Y: y.First))
            .Concat(y.Coordinates().Select(across => (X: x.First, Y: across)))
            .All(IsWhole);

    private bool IsWhole((double X, double Y) point) => Math.Abs(Exact(point.X, point.Y) - At(point.X, point.Y)) < 0.05;

    private double Exact(double x, double y) => AtOrigin + (PerX * x) + (PerY * y);
}
