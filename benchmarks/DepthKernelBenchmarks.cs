using Seismic.Core.Migration;

namespace Seismic.Benchmarks;

/// <summary>
/// The sums of one tile of traces into 11 columns across the aperture, with the filters and the legs made beforehand.
/// </summary>
public class DepthKernelBenchmarks
{
    private readonly List<(
        Contribution Sum,
        (int Start, float Offset, float Scale, Leg Down, Leg Up)[] Traces
    )> _columns = [];
    private readonly float[] _bank;
    private readonly float[] _image = new float[1024];

    public DepthKernelBenchmarks()
    {
        var data = NoiseSurvey.Create(16);
        var plan = KirchhoffBenchmarks.Plan(data, Quantity.Depth).Plan;
        var tile = TileModule.create(0.05, data.Positions, TileModule.partition(plan.Geometry, data.Positions)[1]);
        var filter = new FilterBank(plan.Layout);
        _bank = new float[TileModule.Size * plan.Layout.Size];
        filter.Fill(((ITraceSource)data).Read(tile.Traces), _bank, 0);

        for (var column = 10; column < plan.X.Count; column += 21)
        {
            var worker = new ColumnWorker(plan);
            List<(int, float, float, Leg, Leg)> traces = [];
            worker.Pair(tile, column, (_, down, up) =>
                traces.Add((worker.Sum.Start, worker.Sum.Offset, worker.Sum.Scale, down, up))
            );
            _columns.Add((worker.Sum, [.. traces]));
        }
    }

    /// <summary>The vectors of sixteen image samples that the sums go through.</summary>
    internal int Vectors =>
        _columns.Sum(column =>
            column.Traces.Sum(trace =>
                (column.Sum.InverseDepths.Length - Math.Max(trace.Down.First, trace.Up.First)) / 16
            )
        );

    [Benchmark(Baseline = true)]
    public void Plain() => Sum(KernelChoice.Plain);

    [Benchmark]
    public void Portable() => Sum(KernelChoice.Portable);

    [Benchmark]
    public void Widest() => Sum(Job.Default.UsesAvx512 ? KernelChoice.Avx512 : KernelChoice.Portable);

    private void Sum(KernelChoice kernel)
    {
        foreach (var (sum, traces) in _columns)
        {
            foreach (var (start, offset, scale, down, up) in traces)
            {
                (sum.Start, sum.Offset, sum.Scale) = (start, offset, scale);
                KirchhoffKernel.run(kernel, sum, down, up, _bank, _image, 0);
            }
        }
    }
}
