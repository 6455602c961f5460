using Seismic.Core.Migration;

namespace Seismic.Benchmarks;

/// <summary>A whole migration on one thread, filters and legs included, with each form of the inner sum.</summary>
public class KirchhoffBenchmarks
{
    private readonly Gather _data = NoiseSurvey.Create(16);
    private KirchhoffOperator _operator = null!;

    [Params(Quantity.Depth, Quantity.Time)]
    public Quantity Domain { get; set; }

    public static KirchhoffOperator Plan(Gather data, Quantity domain)
    {
        var (geometry, x) = (new Geometry(data.Positions), Axis.Distance(-2500, 25, 231));
        var vertical = domain == Quantity.Depth ? Axis.Depth(0, 5, 561) : data.Time;
        var settings = new KirchhoffSettings(vertical, x, 3000, 60, null, 50);
        var velocity = Grid.Tabulate(Quantity.Velocity, vertical, x, (down, along) =>
            1500 + (2000 * down / vertical.Last) + (0.02 * along)
        );
        return domain == Quantity.Depth
            ? Kirchhoff.depth(Job.Default, settings, new DepthVelocity(velocity), data.Time, geometry, data.Positions)
            : Kirchhoff.time(settings, new RmsVelocity(velocity), data.Time, geometry, data.Positions);
    }

    [GlobalSetup]
    public void Setup() => _operator = Plan(_data, Domain);

    [Benchmark(Baseline = true)]
    public object Plain() => _operator.Migrate(new Job(1), KernelChoice.Plain, _data, null);

    [Benchmark]
    public object Portable() => _operator.Migrate(new Job(1), KernelChoice.Portable, _data, null);

    [Benchmark]
    public object Fastest() => _operator.Migrate(new Job(1), _data, null);

    [Benchmark]
    public object FastestOnAllCores() => _operator.Migrate(Job.Default, _data, null);
}
