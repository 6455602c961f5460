using Seismic.Api;
using Seismic.Core.Migration;

namespace Seismic.Benchmarks;

/// <summary>
/// One-way, reverse-time and tau-p migration of the same shots on one thread, with Kirchhoff time migration beside them.
/// </summary>
public class ShotMigrationBenchmarks
{
    private static readonly Axis X = Axis.Distance(-1500, 25, 185);
    private static readonly Axis Z = Axis.Depth(0, 10, 281);
    private static readonly Band Band = new(3, 40);
    private static readonly RmsVelocity Rms = RmsVelocity.Constant(2500);
    private readonly Survey _line = Survey.From(NoiseSurvey.Create(32));
    private readonly DepthVelocity _model = new(
        Grid.Tabulate(Quantity.Velocity, Z, X, (z, x) => 2600 + (0.7 * z) + (0.02 * x))
    );

    [Benchmark]
    public object FiniteDifferences() => Wave(WaveMethod.FiniteDifference, new Job(1));

    [Benchmark]
    public object FiniteDifferencesPortable() => Wave(WaveMethod.FiniteDifference, new Job(1).Portable);

    [Benchmark]
    public object FourierFiniteDifferences() => Wave(WaveMethod.FourierFiniteDifference, new Job(1));

    [Benchmark]
    public object ReverseTime() =>
        ReverseTimeMigration.Run(
            _line,
            _model,
            new()
            {
                X = X,
                Z = Z,
                Band = Band,
                Threads = 1,
            }
        );

    [Benchmark(Baseline = true)]
    public object KirchhoffTime() =>
        Migration.Time(
            _line,
            Rms,
            new()
            {
                X = X,
                Band = Band,
                Threads = 1,
            }
        );

    [Benchmark]
    public object TauPTime() =>
        TauP.Migrate(
            _line,
            [Rms],
            [],
            new()
            {
                X = X,
                Band = Band,
                Threads = 1,
            }
        );

    [Benchmark]
    public object Redatuming() =>
        TauP.Redatum(_line, [Rms], [new Datum([0], [0.6])], new() { Band = Band, Threads = 1 });

    private WaveSums Wave(WaveMethod method, Job job)
    {
        var terms = WavePlanModule.usualTerms(method);
        var settings = new WaveSettings(Z, X, 1500, 70, Band, 20, method, terms, WavePlanModule.usualBranchCut(terms));
        var plan = WavePlanModule.create(job, settings, _model, _line.Time, _line.Geometry, _line.Positions);
        return WaveEquation.sum(job, plan, _line.Traces, [.. Enumerable.Range(0, plan.Windows.Length)], false, null);
    }
}
