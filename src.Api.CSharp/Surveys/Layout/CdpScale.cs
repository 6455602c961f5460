using System.Runtime.InteropServices;
using Seismic.Core.Numerics;

namespace Seismic.Api.Surveys;

/// <summary>
/// Between CDP numbers and x along a line: among the line's own CDPs by interpolation, and beyond them at their mean
/// spacing.
/// </summary>
internal sealed class CdpScale
{
    /// <summary>The share of a CDP's spacing by which <see cref="Corners"/> may move it.</summary>
    private const double Slack = 0.1;

    private readonly double[] _numbers;
    private readonly double[] _positions;
    private readonly (double[] X, double[] Numbers) _byX;

    /// <summary>A scale through two or more CDPs of different numbers.</summary>
    public CdpScale(IEnumerable<(double Number, double X)> cdps)
    {
        (double Number, double X)[] known = [.. cdps.Order()];
        (_numbers, _positions) = (Array.ConvertAll(known, cdp => cdp.Number), Array.ConvertAll(known, cdp => cdp.X));
        known = [.. known.OrderBy(cdp => cdp.X).DistinctBy(cdp => cdp.X)];
        _byX = (Array.ConvertAll(known, cdp => cdp.X), Array.ConvertAll(known, cdp => cdp.Number));
        RunsAlongLine = Spacing != 0;
    }

    public double First => _numbers[0];

    public double Last => _numbers[^1];

    /// <summary>Whether x tells a trace's number. It does not if the field holds something else.</summary>
    public bool RunsAlongLine { get; private set; }

    private double Spacing => (_positions[^1] - _positions[0]) / (Last - First);

    /// <summary>The scale of some traces, or null if their headers number no CDPs.</summary>
    public static CdpScale? Fit(TraceSet set, TracePosition[] positions)
    {
        Dictionary<int, (double Sum, int Count)> sums = [];
        for (var trace = 0; trace < positions.Length; trace++)
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, set.Facts[trace].Cdp, out _);
            entry = (entry.Sum + positions[trace].Midpoint, entry.Count + 1);
        }

        if (sums.Count < 2)
        {
            return null;
        }

        var scale = new CdpScale(sums.Select(cdp => ((double)cdp.Key, cdp.Value.Sum / cdp.Value.Count)));
        var step = (scale.Last - scale.First) / (sums.Count - 1);
        var probes = Enumerable
            .Range(0, Math.Min(positions.Length, 500))
            .Select(k => (int)(k * 0.6180339887 % 1 * positions.Length));
        var forward = scale
            ._positions.Zip(scale._positions.Skip(1))
            .Count(pair => (pair.Second - pair.First) * scale.Spacing > 0);
        scale.RunsAlongLine =
            forward > 0.75 * (sums.Count - 1)
            && Statistics.median([
                .. probes.Select(trace => Math.Abs(scale.NumberAt(positions[trace].Midpoint) - set.Facts[trace].Cdp)),
            ])
                <= 2 * step;
        return scale;
    }

    /// <summary>A line whose headers number no CDPs has its bins numbered from 1, as they are when it is written.</summary>
    public static CdpScale Of(Survey line) =>
        line.Frame.Labels.Cdps
        ?? new(
            new[] { 1, Math.Max(line.Geometry.Bins.Count, 2) }.Select(number =>
                ((double)number, line.Geometry.Bins[number - 1])
            )
        );

    /// <summary>Whether a line's headers number its CDPs.</summary>
    public static bool Numbers(Survey? line) => line?.Frame.Labels.Cdps is not null;

    public double At(double cdp) =>
        Interpolation.linear(_numbers, _positions, cdp) + ((cdp - Math.Clamp(cdp, First, Last)) * Spacing);

    public double NumberAt(double x) =>
        Interpolation.linear(_byX.X, _byX.Numbers, x) + ((x - Math.Clamp(x, _byX.X[0], _byX.X[^1])) / Spacing);

    /// <summary>The same numbers on a line whose x is greater by a distance.</summary>
    public CdpScale Shifted(double distance) =>
        new(_numbers.Zip(_positions, (number, x) => (number, x + distance))) { RunsAlongLine = RunsAlongLine };

    /// <summary>The few CDPs between which the others are evenly spaced: two, on a regular line.</summary>
    public IEnumerable<(double Number, double X)> Corners()
    {
        var (start, low, high, slack) = (
            0,
            double.NegativeInfinity,
            double.PositiveInfinity,
            Slack * Math.Abs(Spacing)
        );
        double Slope(int to, double by) => (_positions[to] + by - _positions[start]) / (_numbers[to] - _numbers[start]);
        yield return (First, _positions[0]);
        for (var k = 1; k < _numbers.Length; k++)
        {
            // The range of slopes that pass near every CDP since the last corner.
            if (Slope(k, 0) < low || Slope(k, 0) > high)
            {
                (start, low, high) = (k - 1, double.NegativeInfinity, double.PositiveInfinity);
                yield return (_numbers[start], _positions[start]);
            }

            (low, high) = (Math.Max(low, Slope(k, -slack)), Math.Min(high, Slope(k, slack)));
        }

        yield return (Last, _positions[^1]);
    }
}
