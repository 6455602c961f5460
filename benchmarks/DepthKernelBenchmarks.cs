using Microsoft.FSharp.Core;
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
        var tiles = TileModule.partition(plan.Geometry, data.Positions, FuncConvert.FromFunc((int _) => true));
        var tile = TileModule.create(0.05, data.Positions, tiles[1]);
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

    [Benchmark(Baseline = true)]
    public void Plain() => Sum(KernelChoice.Plain);

    [Benchmark]
    public void Portable() => Sum(KernelChoice.Portable);

    [Benchmark]
    public void Fastest() => Sum(KirchhoffKernel.fastest);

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
