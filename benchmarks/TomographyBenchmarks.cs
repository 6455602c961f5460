using Seismic.Api;

namespace Seismic.Benchmarks;

/// <summary>
/// One step on each of the four grids, on the same knots, for exact picks of flat reflectors in a constant gradient.
/// </summary>
[MemoryDiagnoser]
public class TomographyBenchmarks
{
    private SlopePick[] _picks = [];

    [Params(5_000, 50_000)]
    public int Picks { get; set; }

    [GlobalSetup]
    public void MakePicks()
    {
        var random = new Random(1);
        _picks =
        [
            .. Enumerable
                .Range(0, Picks)
                .Select(_ =>
                {
                    var (x, z) = (10_000 * random.NextDouble(), 300 + (2200 * random.NextDouble()));
                    var half = z * (0.1 + (0.5 * random.NextDouble()));
                    var slope =
                        (Time(half + 0.5, z) - Time(half - 0.5, z)) * (1 + (0.01 * (random.NextDouble() - 0.5)));
                    return new SlopePick(x - half, x + half, 2 * Time(half, z), -slope, slope, 0, 0, 0, 1);
                }),
        ];
    }

    [Benchmark]
    public object Stereo() =>
        Tomography.Stereo(
            _picks,
            new()
            {
                Spacing = 150,
                Iterations = 1,
                HomogeneousStart = true,
            }
        );

    private static double Time(double lag, double depth)
    {
        const double Surface = 1800,
            Gradient = 0.6;
        return Math.Acosh(
                1
                    + (
                        Gradient
                        * Gradient
                        * ((lag * lag) + (depth * depth))
                        / (2 * Surface * (Surface + (Gradient * depth)))
                    )
            ) / Gradient;
    }
}
