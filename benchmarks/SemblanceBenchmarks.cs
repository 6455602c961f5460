using Seismic.Core.Signal;

namespace Seismic.Benchmarks;

/// <summary>The sums along hyperbolas for one gather and 100 velocities.</summary>
public class SemblanceBenchmarks
{
    private readonly HyperbolaSums _sums = new(NoiseSurvey.Create(1), 1.5);

    [Benchmark(Baseline = true)]
    public void Plain() => Scan(velocity => SemblanceKernel.plain(_sums, (float)(1 / (velocity * velocity))));

    [Benchmark]
    public void Portable() => Scan(velocity => SemblanceKernel.run(new Job(1).Portable, _sums, velocity));

    [Benchmark]
    public void Widest() => Scan(velocity => SemblanceKernel.run(new Job(1), _sums, velocity));

    private static void Scan(Action<double> sum)
    {
        for (var k = 0; k < 100; k++)
        {
            sum(1400 + (30 * k));
        }
    }
}
