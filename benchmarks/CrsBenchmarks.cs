using Seismic.Core.Crs;

namespace Seismic.Benchmarks;

/// <summary>
/// One semblance of the CRS search, on about 600 traces: the operator's times, and the sums along it.
/// </summary>
public class CrsBenchmarks
{
    private static readonly CrsSurface Surface = new(1.5, 2000, 10, 6e-4, 2e-4);
    private readonly Aperture _aperture = new(new TraceBlock(NoiseSurvey.Create(16)));
    private readonly float[] _window = [.. Enumerable.Repeat(1f, 16)];
    private readonly Moveout _operator = Moveouts.NonHyperbolic;
    private readonly Moveout _scalar = new ScalarOnly(Moveouts.NonHyperbolic);
    private readonly Job _job = new(1);

    public CrsBenchmarks() => _aperture.Select(375, 250, 1500, 600);

    [Benchmark(Baseline = true)]
    public double Plain()
    {
        _aperture.Locate(_scalar, Surface);
        return CrsKernel.plain(_aperture, _window);
    }

    [Benchmark]
    public double PlainSumsWithVectorTimes()
    {
        _aperture.Locate(_operator, Surface);
        return CrsKernel.plain(_aperture, _window);
    }

    [Benchmark]
    public double Portable()
    {
        _aperture.Locate(_operator, Surface);
        return CrsKernel.portable(_aperture, _window);
    }

    [Benchmark]
    public double Widest()
    {
        _aperture.Locate(_operator, Surface);
        return CrsKernel.semblance(_job, _aperture, _window);
    }

    private sealed class ScalarOnly(Moveout inner) : Moveout
    {
        public override double Time(CrsSurface surface, double shift, double halfOffset) =>
            inner.Time(surface, shift, halfOffset);
    }
}
