using System.Numerics;

namespace Seismic.Api.Surveys;

/// <summary>
/// Finds the bin grid of a 3-D survey, from its inline and crossline numbers or else from its midpoints or its stations.
/// </summary>
internal static class VolumeLayoutReader
{
    /// <summary>The layout, or null if the traces form a line.</summary>
    public static SurveyLayout? Read(TraceSet set, MapStations? stations, ReadOptions options)
    {
        if (stations is { RunEast: true } && !set.Varies(trace => trace.Inline))
        {
            return null;
        }

        var numbered = CoverArea(set.Facts.Select(trace => (trace.Inline, trace.Crossline)));
        if (stations is null)
        {
            return numbered ? FromNumbersAlone(set, options) : null;
        }

        var midpoints = stations.Midpoints();
        var plane = LineFrame.Plane(midpoints.MinBy(point => (point.X, point.Y)), stations.IsGeographic);
        Complex Local(MapPoint point) => new(plane.Project(point), plane.Across(point));
        Func<int, (Complex, Complex)>? ends = stations.MidpointsOnly
            ? null
            : trace => (Local(stations.Sources[trace]), Local(stations.Receivers[trace]));
        var points = Array.ConvertAll(midpoints, Local);
        if (numbered)
        {
            // Midpoints scatter over their bins, so the headers' own bin centres define the grid better, where there
            // are some.
            BinnedPoint[] binned =
            [
                .. set.Facts.Zip(points, (trace, point) => new BinnedPoint(trace.Inline, trace.Crossline, point)),
            ];
            BinnedPoint[] centres =
            [
                .. set.Facts.Select(trace => new BinnedPoint(
                    trace.Inline,
                    trace.Crossline,
                    Local(stations.Convert(trace.Midpoint))
                )),
            ];
            var (inlines, crosslines) = Ranges(binned);
            if (
                !AreTooMany(inlines, crosslines, binned.Length)
                && new[] { centres, binned }
                    .Select(Lattice.Fit)
                    .FirstOrDefault(fit =>
                        fit is { IsRectangular: true } && fit.Misfit(binned, inlines.Step, crosslines.Step) < 1
                    )
                    is { } fitted
            )
            {
                return Place(set, plane, fitted, binned, ends, keepNumbers: true);
            }
        }

        // A narrow stack is a volume if its traces fill a grid. A narrow prestack swath without numbers is a wide line.
        var wide = CoverArea(midpoints, stations.IsGeographic) && !ShareOnePath(stations, plane);
        var stacked =
            Array.TrueForAll(set.Facts, trace => trace.Offset == 0)
            && stations.Sources.SequenceEqual(stations.Receivers);
        var lattice = wide || stacked ? Lattice.Find(points) : null;
        if (
            !wide
            && (lattice is null || !CoverArea(points.Select(lattice.Bin).Select(bin => (bin.Inline, bin.Crossline))))
        )
        {
            return null;
        }

        if (lattice is null && ends is not null && !stacked)
        {
            static SurfacePoint At(Complex point) => new(point.Real, point.Imaginary);
            lattice = StationLattice.Find([
                .. Enumerable
                    .Range(0, points.Length)
                    .Select(ends)
                    .Select(pair => new TracePosition3D(At(pair.Item1), At(pair.Item2))),
            ]);
        }

        if (options.CmpSpacing is { } spacing)
        {
            var east = lattice is null ? Complex.One : lattice.PerCrossline / lattice.PerCrossline.Magnitude;
            lattice = new(
                lattice?.Origin ?? 0,
                east * Complex.ImaginaryOne * (options.InlineSpacing ?? spacing),
                east * spacing
            );
        }

        if (lattice is null)
        {
            return new UnknownLayout(
                "this is a 3-D survey whose midpoints lie on no rectangular grid, and bytes 189 and 193 do not number one. Name the bytes of the inline and crossline numbers with --header, or pass the size of the bins with --cmp-spacing.",
                true
            );
        }

        if (numbered)
        {
            set.Warn(
                "the inline and crossline numbers do not fit the coordinates, so the bins are found from the midpoints. If the numbers are in other bytes, name them with --header."
            );
        }

        return Place(set, plane, lattice, Array.ConvertAll(points, lattice.Bin), ends, keepNumbers: false);
    }

    private static SurveyLayout FromNumbersAlone(TraceSet set, ReadOptions options)
    {
        var (inlines, crosslines) = Ranges([
            .. set.Facts.Select(trace => new BinnedPoint(trace.Inline, trace.Crossline, 0)),
        ]);
        if (options.CmpSpacing is not { } spacing)
        {
            return new UnknownLayout(
                $"this is a 3-D survey of inlines {inlines} and crosslines {crosslines}, with no coordinates. Pass the distance between crosslines with --cmp-spacing, and with --inline-spacing that between inlines if it differs.",
                true
            );
        }

        var (north, east) = (
            new Complex(0, (options.InlineSpacing ?? spacing) / inlines.Step),
            new Complex(spacing / crosslines.Step, 0)
        );
        var lattice = new Lattice(-(inlines.First * north) - (crosslines.First * east), north, east);
        return Place(
            set,
            LineFrame.Straight,
            lattice,
            [
                .. set.Facts.Select(trace => new BinnedPoint(
                    trace.Inline,
                    trace.Crossline,
                    lattice.At(trace.Inline, trace.Crossline)
                )),
            ],
            null,
            keepNumbers: true
        );
    }

    /// <summary>
    /// A line cut from a volume has both numbers too, but hardly more bins than inlines and crosslines together.
    /// </summary>
    private static bool CoverArea(IEnumerable<(int Inline, int Crossline)> numbers)
    {
        var bins = numbers.ToHashSet();
        var (inlines, crosslines) = (
            bins.DistinctBy(bin => bin.Inline).Count(),
            bins.DistinctBy(bin => bin.Crossline).Count()
        );
        return bins.Count >= Math.Max(inlines + crosslines, 1.5 * Math.Max(inlines, crosslines));
    }

    /// <summary>Whether points cover an area. A crooked line can be wide too, but at each x it is narrow.</summary>
    private static bool CoverArea(MapPoint[] points, bool geographic)
    {
        var distinct = points.Distinct().ToList();
        var frame = LineFrame.Fit(distinct, geographic);
        var along = distinct
            .Select(point => (X: frame.Project(point), Point: point))
            .OrderBy(station => station.X)
            .ToList();
        var widths = along
            .Chunk(Math.Max(3, along.Count / 50))
            .Select(part =>
                part.Max(station => frame.Distance(station.Point, part[0].Point)) - (part[^1].X - part[0].X)
            );
        return distinct.Count >= 6 && Statistics.median([.. widths]) > 0.08 * (along[^1].X - along[0].X);
    }

    /// <summary>
    /// Whether sources and receivers follow one track. Its bends scatter the midpoints over an area, but it is still a
    /// line.
    /// </summary>
    private static bool ShareOnePath(MapStations stations, LineFrame plane)
    {
        MapPoint[] Sorted(MapPoint[] points) => [.. points.Distinct().OrderBy(point => (point.X, point.Y))];
        var (sources, receivers) = (Sorted(stations.Sources), Sorted(stations.Receivers));
        var gaps = sources
            .Chunk(1 + (sources.Length / 50))
            .Select(part => receivers.Min(receiver => plane.Distance(part[0], receiver)));
        return !CoverArea(receivers, stations.IsGeographic)
            && !CoverArea(sources, stations.IsGeographic)
            && Statistics.median([.. gaps]) < 0.03 * receivers.Max(receiver => plane.Distance(receivers[0], receiver));
    }

    private static bool AreTooMany(NumberRange inlines, NumberRange crosslines, int traces) =>
        (double)inlines.Count * crosslines.Count > Math.Min(1e8, 1e4 + (100.0 * traces));

    private static (NumberRange Inlines, NumberRange Crosslines) Ranges(BinnedPoint[] points) =>
        (NumberRange.Of(points.Select(point => point.Inline)), NumberRange.Of(points.Select(point => point.Crossline)));

    /// <summary>Turns the plane so that x follows the side of the grid that is nearest to east.</summary>
    private static SurveyLayout Place(
        TraceSet set,
        LineFrame plane,
        Lattice lattice,
        BinnedPoint[] binned,
        Func<int, (Complex, Complex)>? ends,
        bool keepNumbers
    )
    {
        var (inlines, crosslines) = Ranges(binned);
        if (AreTooMany(inlines, crosslines, binned.Length))
        {
            return new UnknownLayout(
                $"this is a 3-D survey of {inlines.Count} by {crosslines.Count} bins, far too many for its {binned.Length} traces. Check its coordinates and numbers, or pass a wider --cmp-spacing.",
                true
            );
        }

        var (acrossInlines, alongInlines) = (lattice.PerInline * inlines.Step, lattice.PerCrossline * crosslines.Step);
        Complex[] sides = [acrossInlines * (inlines.Count - 1), alongInlines * (crosslines.Count - 1)];
        var angle =
            sides
                .Aggregate(Complex.Zero, (sum, side) =>
                    sum + Complex.FromPolarCoordinates(side.Magnitude * side.Magnitude, 4 * side.Phase)
                )
                .Phase / 4;
        var aligned =
            Math.Abs(angle) * sides.Max(side => side.Magnitude)
            < 0.005 * Math.Min(acrossInlines.Magnitude, alongInlines.Magnitude);
        angle =
            aligned ? 0
            : angle < 1e-3 - (Math.PI / 4) ? angle + (Math.PI / 2)
            : angle;

        var turn = Complex.FromPolarCoordinates(1, -angle);
        var inlinesFollowX = Math.Abs((alongInlines * turn).Real) > Math.Abs((alongInlines * turn).Imaginary);
        var (alongX, alongY) = inlinesFollowX ? (crosslines, inlines) : (inlines, crosslines);
        var (stepX, stepY) = inlinesFollowX
            ? ((alongInlines * turn).Real, (acrossInlines * turn).Imaginary)
            : ((acrossInlines * turn).Real, (alongInlines * turn).Imaginary);
        (stepX, stepY) = (Tidy(stepX, alongX.Count), Tidy(stepY, alongY.Count));
        var corner =
            (lattice.At(inlines.Middle, crosslines.Middle) * turn)
            - new Complex(Math.Abs(stepX) * (alongX.Count - 1) / 2, Math.Abs(stepY) * (alongY.Count - 1) / 2);
        var origin = aligned && !plane.IsGeographic ? Complex.Zero : corner;
        var x = Axis.Distance(Math.Round((corner - origin).Real, 3) + 0.0, Math.Abs(stepX), (int)alongX.Count);
        var y = Axis.Distance(Math.Round((corner - origin).Imaginary, 3) + 0.0, Math.Abs(stepY), (int)alongY.Count);
        var (onX, onY) = (alongX.Along(x, stepX > 0, isX: true), alongY.Along(y, stepY > 0, isX: false));
        var frame = new VolumeFrame(
            plane.Turned((origin / turn).Real, (origin / turn).Imaginary, angle) with
            {
                Labels = SurveyLabels.Of(set, null),
            },
            !keepNumbers ? null
                : inlinesFollowX ? (onY, onX)
                : (onX, onY)
        );

        if (
            ends is null
            && Array.Exists(set.Facts, trace => Math.Abs(trace.Offset) * set.LengthUnit > BinGrid.NoOffset)
        )
        {
            set.Warn(
                "the headers give offsets but not their azimuths, so sources and receivers are placed along the inlines."
            );
        }

        SurfacePoint InFrame(Complex point) =>
            (point * turn) - origin is var turned ? new(turned.Real, turned.Imaginary) : default;
        var positions = new TracePosition3D[binned.Length];
        for (var trace = 0; trace < positions.Length; trace++)
        {
            var half = 0.5 * set.Facts[trace].Offset * set.LengthUnit * alongInlines / alongInlines.Magnitude;
            var (source, receiver) = ends?.Invoke(trace) ?? (binned[trace].Point - half, binned[trace].Point + half);
            positions[trace] = new(InFrame(source), InFrame(receiver));
        }

        return new VolumeLayout(positions, new BinGrid(frame, y, x, positions));
    }

    /// <summary>The roundest step that moves the far end of the grid by under 0.5% of a bin.</summary>
    private static double Tidy(double step, long count) =>
        Enumerable
            .Range(0, 9)
            .Select(digits => Math.Round(step, digits))
            .FirstOrDefault(round => Math.Abs(round - step) * count < 0.005 * Math.Abs(step), step);

    /// <summary>The evenly spaced numbers among which some given ones are.</summary>
    private readonly record struct NumberRange(long First, long Step, long Count)
    {
        public double Middle => First + (0.5 * Step * (Count - 1));

        private long Last => First + (Step * (Count - 1));

        public static NumberRange Of(IEnumerable<int> numbers)
        {
            long[] distinct = [.. numbers.Distinct().Order().Select(number => (long)number)];
            var step = Math.Max(
                1,
                (long)
                    distinct.Aggregate(BigInteger.Zero, (divisor, number) =>
                        BigInteger.GreatestCommonDivisor(divisor, number - distinct[0])
                    )
            );
            return new(distinct[0], step, ((distinct[^1] - distinct[0]) / step) + 1);
        }

        public Numbering Along(Axis axis, bool growing, bool isX)
        {
            var perMetre = (growing ? Step : -Step) / axis.Step;
            return new((growing ? First : Last) - (perMetre * axis.First), isX ? perMetre : 0, isX ? 0 : perMetre);
        }

        public override string ToString() => $"{First} to {Last}";
    }
}
