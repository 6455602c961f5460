using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>The positions of traces along their line, and the line's place on the map.</summary>
internal sealed record Stations(TracePosition[] Positions, LineFrame Frame);

/// <summary>Builds a line's geometry from whichever of its headers' fields are filled in.</summary>
internal sealed class StationReader(TraceFile file, TraceFacts[] facts, LineFrame? given)
{
    private readonly double _lengthUnit = file.InFeet ? TraceFile.MetresPerFoot : 1;

    /// <summary>The stations of some traces, in <paramref name="frame"/> if one is given; or null, with the reason and the remedy.</summary>
    public static Stations? TryRead(TraceFile file, int[] traces, ReadOptions options, LineFrame? frame, out string? problem)
    {
        var facts = Array.ConvertAll(traces, trace => file.Facts[trace]);
        var reader = new StationReader(file, facts, frame);
        bool Varies<T>(Func<TraceFacts, T> field) => facts.Select(field).Distinct().Skip(1).Any();
        problem = null;
        if (facts.Length == 0)
        {
            problem = "every trace is marked dead or auxiliary (bytes 29-30).";
        }
        else if (Varies(trace => (trace.Source, trace.Receiver)) && Array.Exists(facts, trace => trace.Receiver != default) && (Array.Exists(facts, trace => trace.Source != default) || Varies(trace => trace.Offset)))
        {
            return reader.FromPoints(trace => trace.Source, trace => trace.Receiver, ref problem);
        }
        else if (Varies(trace => trace.Midpoint) || (facts[0].Midpoint != default && !Varies(trace => trace.Cdp)))
        {
            return reader.FromMidpoints(trace => trace.Midpoint, ref problem);
        }
        else if (!Varies(trace => trace.Offset) && facts[0].Offset == 0 && (Varies(trace => trace.Source) || Varies(trace => trace.Receiver)))
        {
            return reader.FromMidpoints(Varies(trace => trace.Source) ? trace => trace.Source : trace => trace.Receiver, ref problem);
        }
        else if (Varies(trace => trace.Inline) && Varies(trace => trace.Crossline) && IsAreal([.. facts.Select(trace => new MapPoint(trace.Inline, trace.Crossline))], false))
        {
            problem = "this is a 3-D survey, and only 2-D lines can be processed.";
        }
        else if (!Varies(trace => trace.Cdp) && !Varies(trace => trace.Offset))
        {
            problem = "the trace headers give no geometry: no coordinates (bytes 73-88 or 181-188), CDP numbers (21-24) or offsets (37-40).";
        }
        else if (options.CmpSpacing is null && (Varies(trace => trace.Cdp) || facts[0].Cdp == 0))
        {
            problem = Varies(trace => trace.Cdp)
                ? "the trace headers give CDP numbers but no coordinates. Pass the distance between CDPs with --cmp-spacing."
                : "the trace headers give offsets, but no coordinates or CDP numbers. To read them as one CMP, pass any --cmp-spacing.";
        }
        else
        {
            var spacing = options.CmpSpacing ?? 1;
            Require.positive("CMP spacing", spacing);
            return new Stations(Array.ConvertAll(facts, trace => reader.Around(trace.Cdp * spacing, trace)), LineFrame.Straight);
        }

        return null;
    }

    /// <summary>Whether points cover an area. A crooked line can be wide too, but at each x it is narrow.</summary>
    private static bool IsAreal(MapPoint[] points, bool geographic)
    {
        var distinct = points.Distinct().ToList();
        var frame = LineFrame.Fit(distinct, geographic);
        var along = distinct.Select(point => (X: frame.Project(point), Point: point)).OrderBy(station => station.X).ToList();
        var length = along[^1].X - along[0].X;
        var widths = along.Chunk(Math.Max(3, along.Count / 50))
            .Select(part => part.Max(station => frame.Distance(station.Point, part[0].Point)) - (part[^1].X - part[0].X));
        return distinct.Count >= 6 && Statistics.median([.. widths]) > 0.08 * length;
    }

    private TracePosition Around(double midpoint, TraceFacts trace) =>
        TracePosition.Between(midpoint - (0.5 * trace.Offset * _lengthUnit), midpoint + (0.5 * trace.Offset * _lengthUnit));

    private Stations? FromMidpoints(Func<TraceFacts, MapPoint> midpoint, ref string? problem) =>
        FromPoints(midpoint, midpoint, ref problem) is { } centres
            ? centres with { Positions = [.. centres.Positions.Zip(facts, (centre, trace) => Around(centre.Midpoint, trace))] }
            : null;

    private Stations? FromPoints(Func<TraceFacts, MapPoint> source, Func<TraceFacts, MapPoint> receiver, ref string? problem)
    {
        var geographic = IsGeographic(source, receiver);
        MapPoint Convert(MapPoint point) => geographic
            ? new(SecondsOfArc(point.X), SecondsOfArc(point.Y))
            : new(point.X * _lengthUnit, point.Y * _lengthUnit);
        var pairs = Array.ConvertAll(facts, trace => (Source: Convert(source(trace)), Receiver: Convert(receiver(trace))));
        var stations = pairs.Select(pair => pair.Source).Concat(pairs.Select(pair => pair.Receiver)).Distinct().OrderBy(point => (point.X, point.Y)).ToArray();
        var frame = given is not null && given.IsGeographic == geographic ? given : LineFrame.Fit(stations, geographic);
        var departure = stations.Max(frame.Departure);
        if (departure > 0 && IsAreal(Array.ConvertAll(pairs, pair => new MapPoint((pair.Source.X + pair.Receiver.X) / 2, (pair.Source.Y + pair.Receiver.Y) / 2)), geographic))
        {
            problem = "this is a 3-D survey, and only 2-D lines can be processed.";
            return null;
        }

        if (departure > 0.01 * (stations.Max(frame.Project) - stations.Min(frame.Project)))
        {
            file.Warn(FormattableString.Invariant($"the line is crooked: stations lie up to {departure:F0} m from the straight line on which they are projected."));
        }

        var positions = Array.ConvertAll(pairs, pair =>
        {
            var (from, to) = (frame.Project(pair.Source), frame.Project(pair.Receiver));
            return new TracePosition(from, to, (to < from ? -1 : 1) * frame.Distance(pair.Source, pair.Receiver));
        });
        return new Stations(positions, frame);
    }

    /// <summary>Headers that claim angles are believed unless the coordinates differ by just the offsets.</summary>
    private bool IsGeographic(Func<TraceFacts, MapPoint> source, Func<TraceFacts, MapPoint> receiver)
    {
        if (facts[0].Units is not (2 or 3 or 4))
        {
            return false;
        }

        double[] ratios = [.. facts.Where(trace => trace.Offset != 0).Select(trace => LineFrame.Straight.Distance(source(trace), receiver(trace)) / Math.Abs((double)trace.Offset))];
        var lengths = Math.Abs(Statistics.median(ratios) - 1) < 0.1
            || Array.Exists(facts, trace => Math.Abs(SecondsOfArc(source(trace).X)) > 360 * 3600 || Math.Abs(SecondsOfArc(source(trace).Y)) > 90 * 3600);
        file.Warn(lengths
            ? "the headers call the coordinates angles, but their values show that they are lengths, and they are read so."
            : "the coordinates are longitudes and latitudes, and are projected on a local plane.");
        return !lengths;
    }

    private double SecondsOfArc(double value) => facts[0].Units switch
    {
        2 => value,
        3 => 3600 * value,
        _ => (3600 * Math.Truncate(value / 10000)) + (60 * Math.Truncate(value % 10000 / 100)) + (value % 100),
    };
}
