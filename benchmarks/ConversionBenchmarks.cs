using Seismic.Core.Conversion;

namespace Seismic.Benchmarks;

/// <summary>
/// The default Dix inversion and conversion to depth of 351 samples on one thread, as the line grows longer.
/// </summary>
public class ConversionBenchmarks
{
    private readonly Job _job = new(1);
    private DixVelocity _dix = null!;
    private RmsVelocity _rms = null!;

    [Params(400, 1600, 6400)]
    public int Traces { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _dix = new(
            Grid.Tabulate(Quantity.Velocity, Axis.Time(0, 0.004, 351), Axis.Distance(0, 50, Traces), (t, x) =>
                2000 + (700 * t) + (200 * Math.Sin(x / 2000))
            )
        );
        var (clean, random) = (Dix.toRms(_dix).Grid, new Random(1));
        _rms = new(
            Grid.Own(
                Quantity.Velocity,
                clean.Axes,
                Array.ConvertAll(clean.Data, v => v * (0.99f + (0.02f * random.NextSingle())))
            )
        );
    }

    [Benchmark]
    public DixResult Inversion() => Dix.regularised(_job, new DixSettings(2, null, null, null), _rms);

    [Benchmark]
    public DepthConversion<DepthVelocity> ToDepth() =>
        TimeToDepth.section(_job, TimeToDepth.defaults, Axis.Depth(0, 5, 351), _dix);
}
