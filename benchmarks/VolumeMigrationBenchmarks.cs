using Seismic.Api;

namespace Seismic.Benchmarks;

/// <summary>3-D time migration of a stack of 61 by 61 traces of 351 samples, on one thread and on all.</summary>
public class VolumeMigrationBenchmarks
{
    private static readonly Axis Bins = Axis.Distance(0, 25, 61);
    private static readonly Axis Times = Axis.Time(0, 0.004, 351);
    private static readonly Random Noise = new(1);
    private readonly Survey3D _stack = Survey3D.From(
        new Grid(
            Quantity.Amplitude,
            [Times, Bins, Bins],
            [.. Enumerable.Range(0, Times.Count * Bins.Count * Bins.Count).Select(_ => Noise.NextSingle() - 0.5f)]
        )
    );
    private readonly RmsVelocity3D _ellipse = RmsVelocity3D.FromAzimuths(
        new[] { 2000.0, 2100, 2200 }.Select(RmsVelocity3D.Constant),
        [0, 60, 120]
    );

    [Benchmark(Baseline = true)]
    public object OneThread() => Migration.Time(_stack, _ellipse, new() { Threads = 1 });

    [Benchmark]
    public object AllCores() => Migration.Time(_stack, _ellipse);
}
