namespace Seismic.Api.Surveys;

/// <summary>
/// The x of CDP numbers along a line: between the line's own CDPs by interpolation, and beyond them at their mean
/// spacing.
/// </summary>
internal sealed class CdpScale
{
    private readonly double[] _numbers;
    private readonly double[] _positions;

    /// <summary>
    /// A line whose headers number no CDPs has its bins numbered from 1, as they are when it is written.
    /// </summary>
    public CdpScale(Survey line)
    {
        var bins = line.Geometry.Bins;
        (double Number, double X)[] known = Numbers(line)
            ?
            [
                .. line
                    .Positions.Select(
                        (position, trace) => (line.Set!.Facts[line.Stored![trace]].Cdp, position.Midpoint)
                    )
                    .GroupBy(
                        trace => trace.Cdp,
                        (cdp, traces) => ((double)cdp, traces.Average(trace => trace.Midpoint))
                    )
                    .Order(),
            ]
            : [(1, bins.First), (Math.Max(bins.Count, 2), bins[Math.Max(bins.Count, 2) - 1])];
        (_numbers, _positions) = (Array.ConvertAll(known, cdp => cdp.Number), Array.ConvertAll(known, cdp => cdp.X));
    }

    public double First => _numbers[0];

    public double Last => _numbers[^1];

    /// <summary>Whether a line's headers number its CDPs.</summary>
    public static bool Numbers(Survey? line) =>
        line is { Set.Facts: var facts, Stored: { } stored }
        && Array.Exists(stored, trace => facts[trace].Cdp != facts[stored[0]].Cdp);

    public double At(double cdp) =>
        Core.Numerics.Interpolation.linear(_numbers, _positions, cdp)
        + ((cdp - Math.Clamp(cdp, First, Last)) * (_positions[^1] - _positions[0]) / (Last - First));
}
