using System.Numerics;
using Microsoft.FSharp.Core;

namespace Seismic.Api.Surveys;

/// <summary>
/// Finds the bins of a prestack 3-D survey whose midpoints stray from their lattice. The lines of stations give one side of a bin and
/// its direction. The other is the period with which the midpoints repeat across those lines.
/// </summary>
internal static class StationLattice
{
    /// <summary>Midpoints repeat with a period if their mean phase in it has at least this length. It holds for strays of a fifth of it.</summary>
    private const double Regular = 0.45;

    /// <summary>The second side is sought within this factor of the first, in steps of the ratio below.</summary>
    private const double MostAspect = 8;
    private const double Fineness = 1.01;

    /// <summary>The patches in which it is sought are so many first sides long and wide.</summary>
    private const double PatchLength = 8;
    private const double PatchWidth = 32;

    /// <summary>A streamer feathers least near its head, so only this share of each spread counts across it.</summary>
    private const double Near = 0.15;

    private const int MostPoints = 20_000;

    /// <summary>The lattice, or null if the shots have no lines of receivers.</summary>
    public static Lattice? Find(TracePosition3D[] traces)
    {
        var (ofReceivers, ofSources) = (
            Step(traces, trace => trace.Source, trace => trace.Receiver),
            Step(traces, trace => trace.Receiver, trace => trace.Source)
        );

        // Nodes on the sea floor are far sparser than the shots above them.
        if (
            (ofSources?.Magnitude < 0.7 * ofReceivers?.Magnitude ? ofSources : ofReceivers ?? ofSources) is not { } step
        )
        {
            return null;
        }

        var (along, side) = (step / step.Magnitude, step.Magnitude / 2);
        double Trailing(TracePosition3D trace) => Math.Abs(((At(trace.Receiver) - At(trace.Source)) / along).Real);
        var limit = Statistics.quantile(Near, Array.ConvertAll(traces, Trailing));
        Complex[] near = [.. traces.Where(trace => Trailing(trace) <= limit).Select(trace => At(trace.Midpoint))];
        var points = Spaced(near);
        var centre = points.Aggregate(Complex.Zero, Complex.Add) / points.Length;
        Complex[] Centred(Complex[] some) => Array.ConvertAll(some, point => point - centre);
        var across = Period(Array.ConvertAll(Centred(near), point => point / along), side) is { } period
            ? Refined(Centred(points), along * Complex.ImaginaryOne * period)
            : null;
        var all = Centred(Spaced(Array.ConvertAll(traces, trace => At(trace.Midpoint))));
        var lengthwise = Refined(all, along * side);
        var extent = 2 * all.Max(point => point.Magnitude);
        var east = Squared(across / Complex.ImaginaryOne ?? lengthwise ?? along, side / extent);
        var (width, length) = (
            across is { } known ? Round(known.Magnitude, 0.25 * side / extent) : Round(side, Stray),
            lengthwise is { } exact ? Round(exact.Magnitude, 0.25 * side / extent) : Round(side, Stray)
        );
        var (perInline, perCrossline) = (east * Complex.ImaginaryOne * width, east * length);

        // Two sources that fire by turns put their midpoints half a bin apart, and neither kind may lie on an edge.
        var start = lengthwise is null ? Shift(all, perCrossline / 2) + (perCrossline / 4) : Shift(all, perCrossline);
        return new(centre + Shift(Centred(points), perInline) + start, perInline, perCrossline);
    }

    /// <summary>The share to which straying stations give their interval.</summary>
    private static double Stray => 0.01;

    private static Complex At(SurfacePoint point) => new(point.X, point.Y);

    /// <summary>An even sample. The golden section keeps it from following the order of a shot's channels.</summary>
    private static Complex[] Spaced(Complex[] points) =>
        [.. points.Where((_, k) => k * 0.6180339887 % 1 * points.Length < MostPoints)];

    /// <summary>The usual step between neighbouring stations of one kind that share a station of the other.</summary>
    private static Complex? Step(
        TracePosition3D[] traces,
        Func<TracePosition3D, SurfacePoint> shared,
        Func<TracePosition3D, SurfacePoint> station
    )
    {
        FSharpFunc<int, SurfacePoint> Of(Func<TracePosition3D, SurfacePoint> end) =>
            FuncConvert.FromFunc<int, SurfacePoint>(trace => end(traces[trace]));
        var gathers = Spreads.byStation(SurveyLayout.OneStation, Of(shared), traces.Length);
        Complex[] steps = [.. Spreads.steps(gathers, Of(station)).Select(step => new Complex(step.X, step.Y))];
        if (steps.Length == 0 || gathers.Length * 4 > traces.Length)
        {
            return null;
        }

        // Steps of a square array point four ways, and those of a line two.
        Complex Mean(int turns) =>
            steps.Aggregate(Complex.Zero, (sum, step) => sum + Complex.FromPolarCoordinates(1, turns * step.Phase));
        var side = Complex.FromPolarCoordinates(1, Mean(4).Phase / 4);
        var along = (Mean(2) / (side * side)).Real >= 0 ? side : side * Complex.ImaginaryOne;
        return along * Statistics.median(Array.ConvertAll(steps, step => step.Magnitude));
    }

    /// <summary>The mean of the points' phases in the wave that has a step as its wavelength.</summary>
    private static Complex Phase(IReadOnlyCollection<Complex> points, Complex step) =>
        points.Aggregate(Complex.Zero, (sum, point) =>
            sum + Complex.FromPolarCoordinates(1, Math.Tau * (point / step).Real)
        ) / Math.Max(1, points.Count);

    /// <summary>The move along a step that puts a node where the points gather.</summary>
    private static Complex Shift(Complex[] points, Complex step) => step * Phase(points, step).Phase / Math.Tau;

    /// <summary>The longest period in y of points whose lines run along x, within patches too small for an error of direction to matter.</summary>
    private static double? Period(Complex[] points, double side)
    {
        var patches = points
            .GroupBy(point =>
                (Math.Floor(point.Real / (PatchLength * side)), Math.Floor(point.Imaginary / (PatchWidth * side)))
            )
            .Where(patch =>
                patch.Max(point => point.Imaginary) - patch.Min(point => point.Imaginary) > 0.5 * PatchWidth * side
            )
            .Select(patch => patch.ToArray())
            .ToList();
        var sample = patches.Where((_, k) => k % (1 + (patches.Count / 32)) == 0).ToList();
        double[] periods =
        [
            .. Enumerable
                .Range(0, (int)(2 * Math.Log(MostAspect) / Math.Log(Fineness)))
                .Select(k => MostAspect * side / Math.Pow(Fineness, k)),
        ];
        var lengths = Array.ConvertAll(periods, period =>
            sample.Select(patch => Phase(patch, new(0, period)).Magnitude).DefaultIfEmpty().Average()
        );
        var least = Math.Max(Regular, 0.8 * lengths.Max());
        var peak = Enumerable
            .Range(1, periods.Length - 2)
            .FirstOrDefault(k => lengths[k] >= least && lengths[k] >= Math.Max(lengths[k - 1], lengths[k + 1]));
        return peak > 0 ? periods[peak] : null;
    }

    /// <summary>
    /// The step near a guess with which points about the origin repeat, if they do. It is fitted to ever more distant points, so that its
    /// error never reaches half a cycle.
    /// </summary>
    private static Complex? Refined(Complex[] points, Complex guess)
    {
        var (step, extent) = (guess, points.Max(point => point.Magnitude));
        for (var radius = PatchLength * guess.Magnitude; radius < 4 * extent; radius *= 1.5)
        {
            var near = Array.FindAll(points, point => point.Magnitude <= radius);
            var (last, nudge) = (step, step.Magnitude / (16 * radius));
            step = (
                from stretch in Enumerable.Range(-2, 5)
                from turn in Enumerable.Range(-2, 5)
                orderby Math.Abs(stretch) + Math.Abs(turn)
                select last * new Complex(1 + (stretch * nudge), turn * nudge)
            ).MaxBy(trial => Phase(near, trial).Magnitude);
        }

        return Phase(points, step).Magnitude >= Regular ? step : null;
    }

    /// <summary>A unit direction. It is an axis of the map if it misses one by under a quarter of this angle, which moves the far end by a bin.</summary>
    private static Complex Squared(Complex direction, double angle)
    {
        var nearest = Math.Round(direction.Phase / (Math.PI / 2)) * (Math.PI / 2);
        var unit = Complex.FromPolarCoordinates(1, nearest);
        return Math.Abs(direction.Phase - nearest) < angle / 4
            ? new(Math.Round(unit.Real), Math.Round(unit.Imaginary))
            : direction / direction.Magnitude;
    }

    /// <summary>The roundest length within a share of one.</summary>
    private static double Round(double length, double share) =>
        new[] { 1, 2, 4, 10, 100, 1000 }
            .Select(parts => Math.Round(length * parts) / parts)
            .FirstOrDefault(round => Math.Abs(round - length) <= share * length, length);
}
