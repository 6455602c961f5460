using System.Text.RegularExpressions;

namespace Seismic.Tests;

public sealed class MainJobTests : Sandbox
{
    [Fact]
    public void TheDemoRecoversItsEarth()
    {
        var outcome = Run("demo --out ~demo");
        Assert.InRange(Demo.VelocityError(VelocityFile.ReadDepth(At("demo/velocity.rsf"))), 0, 0.02);
        Assert.InRange(Demo.DepthError(Read("demo/image.rsf")), 0, 10);

        // The Dix model alone is nearly within those limits.
        var errors = Regex.Match(outcome.Output, @"Reflector depth error +([\d.]+) m RMS \(Dix: ([\d.]+) m\)").Groups;
        Assert.InRange(double.Parse(errors[1].Value) / double.Parse(errors[2].Value), 0, 0.7);
        Assert.Matches("Velocity model +stereotomography", outcome.Output);

        using var line = Survey.Open(At("demo/line.sgy"));
        var prepared = Preparation.Prepare(line).Survey;
        var exact = Migration.Depth(prepared, VelocityFile.ReadDepth(At("demo/true-velocity.rsf")));
        Assert.InRange(Demo.DepthError(exact.Image), 0, 2);
    }

    /// <summary>Ripples along the offsets spoil the slopes far beyond their stated errors.</summary>
    [Fact]
    public void PicksThatScatterAreTriedAgainAlsoOnARecordThatStartsEarly()
    {
        double Sample(int trace, int i) =>
            Enumerable
                .Range(1, 5)
                .Sum(k =>
                    SegyBuilder.Ricker(
                        (0.004 * i)
                            - 0.02
                            - double.Hypot(0.2 + (0.2 * k), 25 * (1 + (trace % 24)) / (2000.0 + (k % 2 * 150)))
                            - (0.006 * Math.Sin((trace % 24 / 2.5) + k))
                    )
                );
        var line = SegyBuilder.FlatLine() with { Words = _ => [new(109, 2, -20)], Sample = Sample };
        using var survey = Survey.Open(Store("line.sgy", line.Build()));
        var result = Imaging.Run(survey, new() { Method = VelocityMethod.Stereo });
        Assert.Contains(result.Settings, setting => setting.Name == "Second tomography");
        Assert.InRange(result.Velocity.At(500, 800), 1600, 2600);
    }

    [Fact]
    public void TheReportIsWholeSelfContainedAndEscaped()
    {
        var name = OperatingSystem.IsWindows() ? "a&b.sgy" : "<b>a&b.sgy";
        Store(name, (SegyBuilder.FlatLine() with { Words = _ => [new(115, 2, 999)] }).Build());
        Run($"run ~{name} --x 100:1100:25 --z 200:1300:5 --v0 2000 --method dix --out ~result");
        var page = File.ReadAllText(At("result/report.html"));
        Assert.All(
            [
                "a&amp;b.sgy",
                "trace headers say 999",
                "Stacking chart",
                "Fold",
                "As recorded",
                "Prepared",
                "Velocity analysis",
                "Velocity model",
                "Depth image",
                "Gather flatness",
                "Migration aperture",
            ],
            part => Assert.Contains(part, page)
        );
        Assert.DoesNotContain("<b>", page);
        Assert.All(Regex.Matches(page, "(?:src|href)=\"(.{0,15})"), link =>
            Assert.Matches("^(data:image/jpeg|data:text/javas|#)", link.Groups[1].Value)
        );
        Axis[] axes = [Axis.Depth(200, 5, 221), Axis.Distance(100, 25, 41)];
        Assert.Equal(axes, Read("result/image.rsf").Axes.ToArray());
        Assert.Equal(axes, Read("result/velocity.rsf").Axes.ToArray());
    }

    [Fact]
    public void NoiseIsUnreliableEverywhereThatAVerdictIsGiven()
    {
        var random = new Random(1);
        Store("noise.sgy", (SegyBuilder.FlatLine() with { Sample = (_, _) => random.NextDouble() - 0.5 }).Build());
        var outcome = Attempt("run ~noise.sgy --band 10:40 --strict --z 0:600:10 --out ~result");
        Assert.Equal(2, outcome.Code);
        Assert.Contains("The result is unreliable.", outcome.Error);
        Assert.Contains("Verdict: unreliable", File.ReadAllText(At("result/report.html")));
        using var quality = System.Text.Json.JsonDocument.Parse(File.ReadAllText(At("result/quality.json")));
        Assert.Equal("unreliable", quality.RootElement.GetProperty("verdict").GetString());
        Assert.Equal(0, quality.RootElement.GetProperty("trusted_depth").GetDouble());
        Assert.Equal(Read("result/image.rsf").Axes.ToArray(), Read("result/uncertainty.rsf").Axes.ToArray());
    }

    [Fact]
    public void TheImageDependsNeitherOnThreadsNorOnTheOrderOfTheFile()
    {
        using var survey = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var first = Imaging.Run(survey, new() { Threads = 1 });
        var second = Imaging.Run(survey.Sort(GatherKind.CommonOffset), new() { Threads = 3 });
        Assert.Equal(first.Image.Values.ToArray(), second.Image.Values.ToArray());
        Assert.Equal(2000, first.Velocity.At(600, 650), 40.0);
        Assert.InRange(first.Flatness!.Value, 0.7, 1);
    }

    [Theory]
    [InlineData("Preparing")]
    [InlineData("Picking velocities")]
    [InlineData("Traveltimes")]
    [InlineData("Migrating")]
    public void CancellingStopsWithinTheStage(string stage)
    {
        using var survey = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        using var stop = new CancellationTokenSource();
        var watcher = new Watcher(step => step.Stage == stage, stop);
        Assert.Throws<OperationCanceledException>(() => Imaging.Run(survey, null, watcher, stop.Token));
        Assert.Equal(stage, watcher.Last.Stage);
        Assert.InRange(watcher.Last.Fraction, 0, 0.6);
    }

    [Fact]
    public void ModellingAndMigrationAreAdjoint()
    {
        using var survey = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var velocity = DepthVelocity.Constant(2000);
        var image = Migration.Depth(survey, velocity, new() { Vertical = Axis.Depth(400, 10, 50) }).Image;
        var modelled = Migration.Model(image, velocity, survey).ToGrid().Values.ToArray();
        var data = survey.Read(Enumerable.Range(0, survey.Positions.Length)).ToGrid().Values.ToArray();
        Assert.Equal(
            1,
            modelled.Zip(data, (a, b) => (double)a * b).Sum()
                / image.Values.ToArray().Sum(value => (double)value * value),
            1e-4
        );
    }

    private sealed class Watcher(Func<JobProgress, bool> when, CancellationTokenSource stop) : IProgress<JobProgress>
    {
        public JobProgress Last { get; private set; }

        public void Report(JobProgress value)
        {
            Last = value;
            if (when(value) && value.Fraction > 0)
            {
                stop.Cancel();
            }
        }
    }
}
