namespace Seismic.Tests;

/// <summary>The main job inside an application: awaited, watched and extended.</summary>
public sealed class HostedJobTests : Sandbox
{
    private sealed class Steps : List<JobProgress>, IProgress<JobProgress>
    {
        public void Report(JobProgress value) => Add(value);
    }

    private Survey Line() => Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));

    [Fact]
    public async Task TheOverallShareOnlyRises()
    {
        using var line = Line();
        var steps = new Steps();
        await Imaging.RunAsync(line, null, steps);
        Assert.Equal(steps.Select(step => step.Overall).Order(), steps.Select(step => step.Overall));
        Assert.InRange(steps[0].Overall, 0, 0.1);
        Assert.Equal(1, steps[^1].Overall);
        Assert.InRange(steps.DistinctBy(step => step.Stage).Count(), 5, 100);
    }

    [Fact]
    public async Task ACancelledJobCancelsItsTask()
    {
        using var line = Line();
        using var stop = new CancellationTokenSource();
        var stopping = new OwnStep("Stop", shot =>
        {
            stop.Cancel();
            return shot;
        });
        var task = Imaging.RunAsync(line, new() { Preparation = new() { OwnSteps = [stopping] } }, null, stop.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => task);
        Assert.True(task.IsCanceled);
    }

    [Fact]
    public void AStepThatGivesNoNumbersIsNamed()
    {
        using var line = Line();
        var broken = new OwnStep("Broken", shot => new Gather(
            shot.Time,
            shot.Positions,
            [.. shot.ToGrid().Values.ToArray().Select(_ => float.NaN)]
        ));
        Assert.Contains(
            "\"Broken\"",
            Assert.Throws<ArgumentException>(() => Preparation.Prepare(line, new() { OwnSteps = [broken] })).Message
        );
    }

    /// <summary>Stages that were kept for one function must not be taken for those of another of the same name.</summary>
    [Fact]
    public void AChangedStepIsRunAgainAndKeepsTheMapFrame()
    {
        var onTheMap = SegyBuilder.FlatLine() with { Words = _ => [new(77, 4, 5000), new(85, 4, 5000)] };
        using var line = Survey.Open(Store("line.sgy", onTheMap.Build()));
        ImagingResult Scaled(float factor) =>
            Imaging.Run(
                line,
                new()
                {
                    Method = VelocityMethod.Dix,
                    StageFolder = At("stages"),
                    Preparation = new()
                    {
                        OwnSteps =
                        [
                            new("Scale", shot => new Gather(
                                shot.Time,
                                shot.Positions,
                                [.. shot.ToGrid().Values.ToArray().Select(sample => factor * sample)]
                            )),
                        ],
                    },
                }
            );
        var (plain, reversed) = (Scaled(1), Scaled(-1));
        Assert.Equal(-1, reversed.Image.At(800, 650) / plain.Image.At(800, 650), 0.02);
        reversed.Save(At("out"));
        Assert.NotNull(line.Frame);
        Assert.Equal(line.Frame, GridFile.ReadFrame(At("out/image.rsf")).Line);
    }

    [Fact]
    public void TheToolSortsGathersByAngle()
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        Run(
            "migrate depth ~line.sgy --velocity 2000 --z 0:1000:5 --angles 0:20:5 --gathers ~gathers.rsf --out ~image.rsf"
        );
        var gathers = Read("gathers.rsf");
        Assert.Equal(Axis.Range(Quantity.Angle, 0, 20, 5), gathers.Axes[1]);
        var gather = gathers.Slice(gathers.X.Nearest(650));
        Assert.Equal(800, Enumerable.Range(700, 200).MaxBy(z => gather.At(z, 10)), 5.0);
        Assert.Contains(
            "--gathers",
            Attempt("migrate depth ~line.sgy --velocity 2000 --angles 0:20:5 --out ~image.rsf").Error
        );
    }
}
