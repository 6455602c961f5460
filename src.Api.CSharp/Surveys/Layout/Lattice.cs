using System.Numerics;

namespace Seismic.Api.Surveys;

/// <summary>A point of a plane, as x + iy in metres, with the numbers of the bin that it lies in.</summary>
internal readonly record struct BinnedPoint(int Inline, int Crossline, Complex Point);

/// <summary>The affine map from inline and crossline numbers to the points of a plane.</summary>
internal sealed record Lattice(Complex Origin, Complex PerInline, Complex PerCrossline)
{
    private const int Probes = 33;

    /// <summary>Whether inlines and crosslines meet at a right angle, to within 3 degrees.</summary>
    public bool IsRectangular =>
        Math.Abs(Math.Cos((PerInline / PerCrossline).Phase)) < 0.05
        && Math.Min(PerInline.Magnitude, PerCrossline.Magnitude) > 1e-6;

    /// <summary>The least-squares lattice; null if the numbers lie along one line.</summary>
    public static Lattice? Fit(IReadOnlyList<BinnedPoint> points)
    {
        var (meanI, meanJ) = (
            points.Average(point => (double)point.Inline),
            points.Average(point => (double)point.Crossline)
        );
        var mean = new Complex(
            points.Average(point => point.Point.Real),
            points.Average(point => point.Point.Imaginary)
        );
        double ii = 0,
            ij = 0,
            jj = 0;
        Complex ip = 0,
            jp = 0;
        foreach (var (inline, crossline, point) in points)
        {
            var (i, j) = (inline - meanI, crossline - meanJ);
            (ii, ij, jj, ip, jp) = (
                ii + (i * i),
                ij + (i * j),
                jj + (j * j),
                ip + (i * (point - mean)),
                jp + (j * (point - mean))
            );
        }

        var determinant = (ii * jj) - (ij * ij);
        var (perInline, perCrossline) = (((jj * ip) - (ij * jp)) / determinant, ((ii * jp) - (ij * ip)) / determinant);
        return determinant > 1e-9 * ii * jj
            ? new(mean - (meanI * perInline) - (meanJ * perCrossline), perInline, perCrossline)
            : null;
    }

    /// <summary>
    /// The rectangular lattice on which unnumbered points lie, if there is one. Near neighbours give a first guess,
    /// which is fitted to ever more distant points so that its error never reaches half a bin.
    /// </summary>
    public static Lattice? Find(Complex[] all)
    {
        Complex[] points = [.. all.Distinct().OrderBy(point => (point.Real, point.Imaginary))];
        var centre = new Complex(points.Average(point => point.Real), points.Average(point => point.Imaginary));
        var (seed, extent) = (
            points.MinBy(point => (point - centre).Magnitude),
            points.Max(point => (point - centre).Magnitude)
        );

        // Coordinates are often rounded to whole metres, which splits one bin's midpoint into several.
        var apart = Math.Min(1.5, extent / 100);
        Complex[] Neighbours(Func<Complex, bool> wanted) =>
            [
                .. Enumerable
                    .Range(0, Probes)
                    .Select(k => points[(long)k * points.Length / Probes])
                    .Select(probe =>
                        points
                            .Select(point => point - probe)
                            .Where(step => Square(step) > apart * apart && wanted(step))
                            .DefaultIfEmpty()
                            .MinBy(Square)
                    )
                    .Where(step => step != Complex.Zero),
            ];
        var east = Complex.FromPolarCoordinates(
            1,
            Neighbours(_ => true)
                .Aggregate(Complex.Zero, (sum, step) => sum + Complex.FromPolarCoordinates(1, 4 * step.Phase))
                .Phase / 4
        );
        Complex Step(Complex direction) =>
            direction
            * Statistics.median([
                .. Neighbours(step =>
                        step * Complex.Conjugate(direction) is var turned
                        && Math.Abs(turned.Imaginary) < 0.2 * Math.Abs(turned.Real)
                    )
                    .Select(step => step.Magnitude),
            ]);
        var lattice = new Lattice(seed, Step(east * Complex.ImaginaryOne), Step(east));
        for (
            var radius = 3 * Math.Max(lattice.PerInline.Magnitude, lattice.PerCrossline.Magnitude);
            lattice.IsRectangular;
            radius *= 2
        )
        {
            BinnedPoint[] near =
            [
                .. points.Where(point => Square(point - seed) <= radius * radius).Select(lattice.Bin),
            ];
            lattice = Fit(near) ?? lattice;
            if (near.Length == points.Length)
            {
                return lattice.IsRectangular && lattice.Misfit(near, 1, 1) < 0.2 ? lattice : null;
            }
        }

        return null;
    }

    public Complex At(double inline, double crossline) => Origin + (inline * PerInline) + (crossline * PerCrossline);

    public BinnedPoint Bin(Complex point) =>
        Numbers(point) is var (inline, crossline)
            ? new((int)Math.Round(inline), (int)Math.Round(crossline), point)
            : default;

    /// <summary>
    /// The RMS distance of points from the centres of their bins, in bins. Points spread evenly over their bins give
    /// 0.41.
    /// </summary>
    public double Misfit(IEnumerable<BinnedPoint> points, long inlineStep, long crosslineStep) =>
        Math.Sqrt(
            points.Average(point =>
                Numbers(point.Point) is var (inline, crossline)
                    ? Square(new((inline - point.Inline) / inlineStep, (crossline - point.Crossline) / crosslineStep))
                    : 0
            )
        );

    private static double Square(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private static double Cross(Complex a, Complex b) => (a.Real * b.Imaginary) - (a.Imaginary * b.Real);

    private (double Inline, double Crossline) Numbers(Complex point) =>
        (
            Cross(point - Origin, PerCrossline) / Cross(PerInline, PerCrossline),
            Cross(PerInline, point - Origin) / Cross(PerInline, PerCrossline)
        );
}
