using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>
/// A position on the map: easting and northing in metres, or longitude and latitude in seconds of arc.
/// </summary>
/// <param name="X">Easting or longitude.</param>
/// <param name="Y">Northing or latitude.</param>
public readonly record struct MapPoint(double X, double Y);

/// <summary>
/// Where a line lies on the map: the straight line, or the curve, along which its x is measured. It also carries the survey's CDP
/// numbers, datum and unit of length to the files that are written with it. Two frames are equal if they lie alike.
/// </summary>
public sealed record LineFrame
{
    private const double FullCircle = 360 * 3600;

    // The ellipsoid of WGS 84.
    private const double EquatorialRadius = 6378137;
    private const double EccentricitySquared = 0.00669437999014;

    private readonly MapPoint _origin;
    private readonly MapPoint _direction;
    private readonly MapPoint _scale;

    internal LineFrame(MapPoint origin, MapPoint direction, MapPoint scale) =>
        (_origin, _direction, _scale) = (origin, direction, scale);

    /// <summary>The frame in which x is easting and northing is zero.</summary>
    public static LineFrame Straight { get; } = new(default, new(1, 0), new(1, 1));

    /// <summary>Whether map points are in seconds of arc.</summary>
    public bool IsGeographic => _scale != new MapPoint(1, 1);

    /// <summary>For a crooked line, some increasing x and how far its midpoints lie to the left of each, m.</summary>
    internal (double[] X, double[] Left)? Bends { get; init; }

    /// <summary>If x is measured along the bends, the distance along the straight line of each.</summary>
    internal double[]? Chords { get; init; }

    internal SurveyLabels Labels { get; init; } = SurveyLabels.None;

    /// <summary>The angle from east to the line, anticlockwise.</summary>
    internal double Angle => Math.Atan2(_direction.Y, _direction.X);

    /// <summary>The map position of a point of the line. On a crooked line it follows the midpoints.</summary>
    public MapPoint ToMap(double x) =>
        ToMap(x, Bends is var (along, left) ? Core.Numerics.Interpolation.linear(along, left, x) : 0);

    /// <summary>The x of the point of the line that is abreast of a map position.</summary>
    public double Project(MapPoint point)
    {
        var (east, north) = Displacement(_origin, point);
        var chord = (east * _direction.X) + (north * _direction.Y);
        return Chords is null ? chord : Continued(Chords, Bends!.Value.X, chord);
    }

    /// <inheritdoc/>
    public bool Equals(LineFrame? other) =>
        other is not null
        && (_origin, _direction, _scale) == (other._origin, other._direction, other._scale)
        && (Bends, Chords) == (other.Bends, other.Chords);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_origin, _direction, _scale);

    /// <summary>An angle, in seconds of arc, within half a turn of zero.</summary>
    internal static double Longitude(double seconds) => Math.IEEERemainder(seconds, FullCircle);

    /// <summary>
    /// The frame of some stations. If they all have one northing, x is their easting. Otherwise it runs along their
    /// principal axis, from 0 at the outermost station and growing with easting.
    /// </summary>
    internal static LineFrame Fit(IReadOnlyCollection<MapPoint> stations, bool geographic)
    {
        var centre = new MapPoint(stations.Average(point => point.X), stations.Average(point => point.Y));
        var northing = stations.First().Y;
        if (!geographic && stations.All(point => point.Y == northing))
        {
            return East(northing);
        }

        var local = Plane(centre, geographic);
        var offsets = stations.Select(point => local.Displacement(centre, point)).ToList();
        var angle = 0.5 * Math.Atan2(2 * offsets.Sum(d => d.X * d.Y), offsets.Sum(d => (d.X * d.X) - (d.Y * d.Y)));
        var direction = Math.Cos(angle) < 1e-9 ? new MapPoint(0, 1) : new(Math.Cos(angle), Math.Sin(angle));
        var centred = new LineFrame(centre, direction, local._scale);
        return new(centred.ToMap(stations.Min(centred.Project)), direction, local._scale);
    }

    /// <summary>The frame in which x is easting, at a northing.</summary>
    internal static LineFrame East(double northing) => new(new(0, northing), new(1, 0), new(1, 1));

    /// <summary>The distance between two map positions, m.</summary>
    internal double Distance(MapPoint from, MapPoint to) =>
        Displacement(from, to) is var (east, north) ? double.Hypot(east, north) : 0;

    /// <summary>
    /// Metres east and north: the map's own, or for angles those of the plane that touches the earth at a point.
    /// </summary>
    internal static LineFrame Plane(MapPoint near, bool geographic)
    {
        if (!geographic)
        {
            return Straight;
        }

        // The radii of curvature across the meridian and along it.
        var (sine, cosine) = Math.SinCos(2 * Math.PI * near.Y / FullCircle);
        var flattening = 1 - (EccentricitySquared * sine * sine);
        var across = EquatorialRadius / Math.Sqrt(flattening);
        var along = across * (1 - EccentricitySquared) / flattening;
        return new(
            near,
            new(1, 0),
            new(2 * Math.PI * across * Math.Max(1e-3, cosine) / FullCircle, 2 * Math.PI * along / FullCircle)
        );
    }

    /// <summary>The same line, with every x greater by a distance.</summary>
    internal LineFrame Shifted(double distance) =>
        Math.Abs(distance) < 1e-3
            ? this
            : new(OnAxis(-distance, 0), _direction, _scale)
            {
                Chords = Chords?.Select(chord => chord + distance).ToArray(),
                Bends = Bends is var (x, left) ? (Array.ConvertAll(x, at => at + distance), left) : null,
                Labels = Labels with { Cdps = Labels.Cdps?.Shifted(distance) },
            };

    /// <summary>The frame that starts at a point of this one, and runs at an angle from east.</summary>
    internal LineFrame Turned(double x, double y, double angle) =>
        new(ToMap(x, y), new(Math.Cos(angle), Math.Sin(angle)), _scale);

    /// <summary>The map position of a point that lies <paramref name="y"/> to the left of the line.</summary>
    internal MapPoint ToMap(double x, double y) => OnAxis(Chords is null ? x : Continued(Bends!.Value.X, Chords, x), y);

    /// <summary>The same crooked line, with x measured along a path. It is unchanged at the first bend.</summary>
    internal LineFrame Unrolled((double[] X, double[] Left) path)
    {
        var (chords, left) = Bends!.Value;
        var beside = Array.ConvertAll(chords, chord => Core.Numerics.Interpolation.linear(path.X, path.Left, chord));
        var arcs = new double[chords.Length];
        for (var k = 0; k < arcs.Length; k++)
        {
            arcs[k] =
                k == 0 ? chords[0] : arcs[k - 1] + double.Hypot(chords[k] - chords[k - 1], beside[k] - beside[k - 1]);
        }

        return this with
        {
            Bends = (arcs, left),
            Chords = chords,
        };
    }

    /// <summary>How far a map position lies to the left of the line, m.</summary>
    internal double Across(MapPoint point) =>
        Displacement(_origin, point) is var (east, north) ? (north * _direction.X) - (east * _direction.Y) : 0;

    internal void Deconstruct(out MapPoint origin, out MapPoint direction, out MapPoint scale) =>
        (origin, direction, scale) = (_origin, _direction, _scale);

    /// <summary>The largest coordinate, of either sign, between two points of the line.</summary>
    internal double Extent(double first, double last) =>
        (Bends?.X ?? [])
            .Append(first)
            .Append(last)
            .Select(x => ToMap(x))
            .Max(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)));

    /// <summary>A distance in one measure from that in another. Beyond the ends, the two run alike.</summary>
    private static double Continued(double[] from, double[] to, double at) =>
        Core.Numerics.Interpolation.linear(from, to, at) + (at - Math.Clamp(at, from[0], from[^1]));

    private MapPoint OnAxis(double chord, double left) =>
        new(
            _origin.X + (((chord * _direction.X) - (left * _direction.Y)) / _scale.X),
            _origin.Y + (((chord * _direction.Y) + (left * _direction.X)) / _scale.Y)
        );

    private MapPoint Displacement(MapPoint from, MapPoint to) =>
        new((IsGeographic ? Longitude(to.X - from.X) : to.X - from.X) * _scale.X, (to.Y - from.Y) * _scale.Y);
}
