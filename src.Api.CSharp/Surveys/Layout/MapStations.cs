using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>
/// The map positions of traces, in metres or seconds of arc, from whichever of the headers' fields are filled in.
/// </summary>
internal sealed class MapStations
{
    private readonly TraceSet _set;
    private readonly double _firstLongitude;

    private MapStations(TraceSet set, Func<TraceFacts, MapPoint> source, Func<TraceFacts, MapPoint>? receiver = null)
    {
        _set = set;
        var ratio = receiver is null ? double.NaN : DistancePerOffset(set.Facts, source, receiver);
        IsGeographic = AreAngles(source, ratio);
        _firstLongitude = IsGeographic ? SecondsOfArc(source(set.Facts[0]).X) : 0;
        MidpointsOnly = receiver is null || ratio == 0;
        Sources = Array.ConvertAll(set.Facts, trace => Convert(source(trace)));
        Receivers = receiver is null ? Sources : Array.ConvertAll(set.Facts, trace => Convert(receiver(trace)));
        if (!IsGeographic && ratio is (> 0 and < 0.8) or > 1.25)
        {
            set.Warn(
                FormattableString.Invariant(
                    $"the coordinates give offsets {ratio:G3} times those in bytes 37-40. The coordinates are used; check their scalar (bytes 71-72) and unit."
                )
            );
        }
    }

    public MapPoint[] Sources { get; }

    public MapPoint[] Receivers { get; }

    public bool IsGeographic { get; }

    /// <summary>
    /// Whether source and receiver are both the midpoint, so that the offset must come from its own field.
    /// </summary>
    public bool MidpointsOnly { get; }

    /// <summary>
    /// Whether all have one northing, as when headers hold only x. Such stations are a straight line without any fit.
    /// </summary>
    public bool RunEast =>
        !IsGeographic
        && Sources[0].Y is var northing
        && Array.TrueForAll(Sources, point => point.Y == northing)
        && Array.TrueForAll(Receivers, point => point.Y == northing);

    /// <summary>The stations, or null if the headers hold no coordinates.</summary>
    public static MapStations? Read(TraceSet set)
    {
        var facts = set.Facts;
        if (
            Array.Find(facts, trace => trace.Units is 2 or 3 or 4) is { Units: > 0 } angles
            && Array.Exists(facts, trace => trace.Units is >= 1 and <= 4 && trace.Units != angles.Units)
        )
        {
            set.Warn(
                "the traces give different units for their coordinates (bytes 89-90), and the first trace's is used."
            );
        }

        var noOffsets = Array.TrueForAll(facts, trace => trace.Offset == 0);
        if (
            set.Varies(trace => (trace.Source, trace.Receiver))
            && Array.Exists(facts, trace => trace.Receiver != default)
            && (Array.Exists(facts, trace => trace.Source != default) || set.Varies(trace => trace.Offset))
        )
        {
            // Stacking programs zero the offset, and leave each CMP with the stations of its first trace.
            if (
                noOffsets
                && Array.Exists(facts, trace => trace.StackedTraces > 1 && trace.Source != trace.Receiver)
                && facts.DistinctBy(trace => trace.Cdp).Count() == facts.Length
            )
            {
                set.Warn(
                    "each CDP has one summed trace, of offset 0, so this is read as a stack although its sources and receivers differ."
                );
                return new(
                    set,
                    set.Varies(trace => trace.Midpoint)
                        ? trace => trace.Midpoint
                        : trace => Halfway(trace.Source, trace.Receiver)
                );
            }

            return new(set, trace => trace.Source, trace => trace.Receiver);
        }

        Func<TraceFacts, MapPoint>? station =
            !noOffsets ? null
            : set.Varies(trace => trace.Source) ? trace => trace.Source
            : set.Varies(trace => trace.Receiver) ? trace => trace.Receiver
            : null;
        if (set.Varies(trace => trace.Midpoint) || (facts[0].Midpoint != default && !set.Varies(trace => trace.Cdp)))
        {
            // Before revision 1 these bytes were free, and many cubes have their line numbers there.
            if (station is null || Extent(facts, station) / Extent(facts, trace => trace.Midpoint) is > 0.5 and < 2)
            {
                return new(set, trace => trace.Midpoint);
            }

            var numbers = Extent(facts, station) > Extent(facts, trace => trace.Midpoint);
            set.Warn(
                $"the coordinates in bytes 73-88 and 181-188 disagree, and the {(numbers ? "former" : "latter")} are used. --header names the right bytes."
            );
            return new(set, numbers ? station : trace => trace.Midpoint);
        }

        var onePosition =
            facts[0].Source != facts[0].Receiver
            && facts[0].Receiver != default
            && !set.Varies(trace => (trace.Source, trace.Receiver, trace.Cdp, trace.Offset));
        return station is not null ? new(set, station)
            : onePosition ? new(set, trace => trace.Source, trace => trace.Receiver)
            : null;
    }

    public MapPoint[] Midpoints() => [.. Sources.Zip(Receivers, Halfway)];

    /// <summary>A point of a header in the unit of the stations. Longitudes run on across the antimeridian.</summary>
    public MapPoint Convert(MapPoint point) =>
        IsGeographic
            ? new(_firstLongitude + LineFrame.Longitude(SecondsOfArc(point.X) - _firstLongitude), SecondsOfArc(point.Y))
            : new(point.X * _set.LengthUnit, point.Y * _set.LengthUnit);

    private static double DistancePerOffset(
        TraceFacts[] facts,
        Func<TraceFacts, MapPoint> source,
        Func<TraceFacts, MapPoint> receiver
    )
    {
        List<double> ratios = new(facts.Length);
        foreach (var trace in facts)
        {
            if (trace.Offset != 0)
            {
                ratios.Add(LineFrame.Straight.Distance(source(trace), receiver(trace)) / Math.Abs(trace.Offset));
            }
        }

        return Statistics.median([.. ratios]);
    }

    /// <summary>The diagonal of the box that holds some points of the headers.</summary>
    private static double Extent(TraceFacts[] facts, Func<TraceFacts, MapPoint> point) =>
        double.Hypot(
            facts.Max(trace => point(trace).X) - facts.Min(trace => point(trace).X),
            facts.Max(trace => point(trace).Y) - facts.Min(trace => point(trace).Y)
        );

    private static MapPoint Halfway(MapPoint from, MapPoint to) => new((from.X + to.X) / 2, (from.Y + to.Y) / 2);

    /// <summary>Headers that claim angles are believed unless the coordinates differ by just the offsets.</summary>
    private bool AreAngles(Func<TraceFacts, MapPoint> source, double distancePerOffset)
    {
        if (_set.Facts[0].Units is not (2 or 3 or 4))
        {
            return false;
        }

        var lengths =
            Math.Abs(distancePerOffset - 1) < 0.1
            || Array.Exists(_set.Facts, trace =>
                Math.Abs(SecondsOfArc(source(trace).X)) > 360 * 3600
                || Math.Abs(SecondsOfArc(source(trace).Y)) > 90 * 3600
            );
        _set.Warn(
            lengths
                ? "the headers call the coordinates angles, but their values show that they are lengths, and they are read so."
                : "the coordinates are longitudes and latitudes, and are projected on a local plane."
        );
        return !lengths;
    }

    private double SecondsOfArc(double value) =>
        _set.Facts[0].Units switch
        {
            2 => value,
            3 => 3600 * value,
            _ => (3600 * Math.Truncate(value / 10000)) + (60 * Math.Truncate(value % 10000 / 100)) + (value % 100),
        };
}
