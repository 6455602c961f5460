using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>Places traces along a line, by their coordinates or else by their CDP numbers and offsets.</summary>
internal static class LineLayoutReader
{
    private const int MostBends = 100;

    public static SurveyLayout Read(TraceSet set, MapStations? stations, ReadOptions options, Survey? along)
    {
        var layout = Place(set, stations, options, along);
        return layout is LineLayout line && !ReferenceEquals(line.Frame, along?.Frame)
            ? line with
            {
                Frame = line.Frame with
                {
                    Labels = SurveyLabels.Of(set, line.Positions) with { Stack = StackTraces.Of(set, line, stations) },
                },
            }
            : layout;
    }

    private static SurveyLayout Place(TraceSet set, MapStations? stations, ReadOptions options, Survey? along)
    {
        if (stations is not null)
        {
            return Project(set, stations, FrameOf(set, stations, along?.Frame, options.AlongCurve));
        }

        var numbered = set.Varies(trace => trace.Cdp);
        if (
            set.Files is [{ SuPositions: var (first, step) }]
            && !(numbered && (CdpScale.Numbers(along) || options.CmpSpacing is not null))
        )
        {
            return new LineLayout(
                [.. set.Facts.Select((trace, k) => Around(first + (step * set.StoredIndex(k)), trace, set))],
                LineFrame.Straight
            );
        }

        if (!numbered && !set.Varies(trace => trace.Offset))
        {
            return new UnknownLayout(
                "the trace headers give no geometry: no coordinates (bytes 73-88 or 181-188), CDP numbers (21-24) or offsets (37-40). If they are in other bytes, name them with --header; if they came apart, give them with --geometry or --spread."
            );
        }

        if (numbered && CdpScale.Numbers(along))
        {
            var scale = CdpScale.Of(along!);
            return new LineLayout(
                Array.ConvertAll(set.Facts, trace => Around(scale.At(trace.Cdp), trace, set)),
                along!.Frame
            );
        }

        if (options.CmpSpacing is null && (numbered || set.Facts[0].Cdp == 0))
        {
            return new UnknownLayout(
                numbered
                    ? "the trace headers give CDP numbers but no coordinates. Pass the distance between CDPs with --cmp-spacing."
                    : "the trace headers give offsets, but no coordinates or CDP numbers. To read them as one CMP, pass any --cmp-spacing; if they are shots, give --geometry or --spread."
            );
        }

        return new LineLayout(
            Array.ConvertAll(set.Facts, trace => Around(trace.Cdp * (options.CmpSpacing ?? 1), trace, set)),
            LineFrame.Straight
        );
    }

    private static TracePosition Around(double midpoint, TraceFacts trace, TraceSet set) =>
        TracePosition.Between(
            midpoint - (0.5 * trace.Offset * set.LengthUnit),
            midpoint + (0.5 * trace.Offset * set.LengthUnit)
        );

    /// <summary>The mean path of some places.</summary>
    private static (double[] X, double[] Left) Bends(IEnumerable<MapPoint> places, LineFrame frame)
    {
        var points = places.Select(point => (X: frame.Project(point), Left: frame.Across(point))).Order().ToList();
        var step = Math.Max(points[^1].X - points[0].X, 1) / MostBends;
        var parts = points.GroupBy(point => Math.Round((point.X - points[0].X) / step)).ToList();
        return (
            [.. parts.Select(part => part.Average(point => point.X))],
            [.. parts.Select(part => part.Average(point => point.Left))]
        );
    }

    private static LineFrame FrameOf(TraceSet set, MapStations stations, LineFrame? given, bool alongCurve)
    {
        if (given is null && stations.RunEast)
        {
            return LineFrame.East(stations.Sources[0].Y);
        }

        var points = stations
            .Sources.Concat(stations.Receivers)
            .Distinct()
            .OrderBy(point => (point.X, point.Y))
            .ToArray();
        var frame =
            given is not null && given.IsGeographic == stations.IsGeographic
                ? given
                : LineFrame.Fit(points, stations.IsGeographic);
        var departure = points.Max(point => Math.Abs(frame.Across(point)));
        if (frame != given && departure > 0.01 * (points.Max(frame.Project) - points.Min(frame.Project)))
        {
            set.Warn(
                FormattableString.Invariant(
                    $"the line is crooked: stations lie up to {departure:F0} m from the straight line{(alongCurve ? ", so x is measured along the path of its receivers" : " on which they are projected. --along-curve follows its bends")}."
                )
            );
            frame = frame with { Bends = Bends(stations.Midpoints(), frame) };
            frame = alongCurve ? frame.Unrolled(Bends(stations.Receivers, frame)) : frame;
        }

        return frame;
    }

    private static LineLayout Project(TraceSet set, MapStations stations, LineFrame frame)
    {
        var positions = new TracePosition[set.Facts.Length];
        for (var trace = 0; trace < positions.Length; trace++)
        {
            var (source, receiver) = (stations.Sources[trace], stations.Receivers[trace]);
            var (from, to) = (frame.Project(source), frame.Project(receiver));
            positions[trace] = stations.MidpointsOnly
                ? Around((from + to) / 2, set.Facts[trace], set)
                : new TracePosition(from, to, (to < from ? -1 : 1) * frame.Distance(source, receiver));
        }

        return new LineLayout(positions, frame);
    }
}
