using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>
/// Makes the headers of traces that come with none: on the map, with the survey's CDP numbers, its datum and its unit.
/// </summary>
internal sealed class PlacedHeaders
{
    private readonly LineFrame _frame;
    private readonly double _extent;
    private readonly double _unit;

    /// <summary>Headers for traces whose map coordinates reach <paramref name="extent"/>.</summary>
    public PlacedHeaders(Destination output, LineFrame frame, Axis vertical, double extent)
    {
        // One field gives the unit of both the map and the depths, and few programs read a step with many decimals.
        InFeet =
            frame.Labels.InFeet
            && output.Format == FileFormat.Segy
            && !frame.IsGeographic
            && DepthsInFeet.Suit(vertical);
        if (frame.Labels.InFeet && !InFeet)
        {
            output.Warn(
                "the survey is in feet, but this file's lengths are in metres"
                    + (
                        output.Format == FileFormat.Su ? ", since SU cannot say which."
                        : frame.IsGeographic ? "."
                        : ", since its depth step is no round number of feet."
                    )
            );
        }

        (_frame, _unit) = (frame, InFeet ? TraceFile.MetresPerFoot : 1);
        _extent = extent / _unit;
    }

    public bool InFeet { get; }

    /// <summary>The lines of a text header that tell what these headers hold.</summary>
    public IEnumerable<string> Text =>
        _frame.Labels.Datum is { } datum
            ?
            [
                FormattableString.Invariant(
                    $"DATUM ELEVATION {datum / _unit:G7} {(InFeet ? "FT" : "M")}, IN BYTES 53-60"
                ),
            ]
            : [];

    /// <summary>A big-endian header. A volume's trace lies <paramref name="across"/> to the left of the line.</summary>
    public byte[] Make(TracePosition position, int number, int cdp, double? across = null)
    {
        MapPoint Point(double x) => across is { } left ? _frame.ToMap(x, left) : _frame.ToMap(x);
        return Make(
            [Point(position.SourceX), Point(position.ReceiverX), Point(position.Midpoint)],
            position.Offset,
            number,
            cdp
        );
    }

    /// <summary>That of a trace of a 3-D survey.</summary>
    public byte[] Make(TracePosition3D position, int number, int cdp)
    {
        SurfacePoint[] points = [position.Source, position.Receiver, position.Midpoint];
        return Make(Array.ConvertAll(points, point => _frame.ToMap(point.X, point.Y)), position.Offset, number, cdp);
    }

    /// <summary>The number of the survey's CDP nearest to each x. With no such numbers, they count from 1.</summary>
    public static int[] CdpNumbers(Destination output, CdpScale? scale, Axis x)
    {
        if (scale is not { RunsAlongLine: true })
        {
            if (scale is not null)
            {
                output.Warn("the input's CDP numbers do not run along the line, so its CDPs are numbered from 1.");
            }

            return [.. Enumerable.Range(1, x.Count)];
        }

        var numbers = Array.ConvertAll(x.Coordinates(), at => (int)Math.Floor(scale.NumberAt(at) + 0.5001));
        if (numbers.Distinct().Count() < numbers.Length)
        {
            output.Warn("each trace has the number of the input's nearest CDP, and some share one.");
        }

        return numbers;
    }

    private byte[] Make(MapPoint[] points, double offset, int number, int cdp)
    {
        MapPoint Stored(MapPoint point) =>
            _frame.IsGeographic
                ? point with
                {
                    X = LineFrame.Longitude(point.X),
                }
                : new(point.X / _unit, point.Y / _unit);
        var header = new byte[TraceHeader.Size];
        TraceHeader.InLine.Write(header, number);
        TraceHeader.InFile.Write(header, number);
        TraceHeader.Cdp.Write(header, cdp);
        TraceHeader.Kind.Write(header, TraceHeader.SeismicData);
        TraceHeader.Offset.Write(header, (long)Math.Round(offset / _unit));
        TraceHeader.CoordinateUnits.Write(header, _frame.IsGeographic ? 2 : 1);
        TraceHeader.WritePoints(header, Array.ConvertAll(points, Stored), _extent);
        if (_frame.Labels.Datum / _unit is { } datum)
        {
            TraceHeader.WriteHeights(header, [0, 0, 0, datum, datum, 0, 0]);
        }

        return header;
    }
}
