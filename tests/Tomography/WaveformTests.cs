namespace Seismic.Tests;

public sealed class WaveformTests : Sandbox
{
    private const string Stations = "--shots 200:1000:80 --offsets -600:600:40 --frequency 12";

    private static Grid Earth(double lens) =>
        Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 41), Axis.Distance(0, 10, 121), (z, x) =>
            1800 + (1.5 * z) + (lens * Math.Exp(-Math.Pow((z - 180) / 60, 2) - Math.Pow((x - 600) / 150, 2)))
        );

    [Fact]
    public void ShotsOfALayeredEarthMigrateToItsInterface()
    {
        Store("earth.txt", "layer 2000 2\ninterface 0 300 1200 300\nlayer 2000 2.6\n");
        Run($"model ~earth.txt --waves {Stations} --out ~model");
        Run("migrate rtm ~model/line.sgy --velocity 2000 --x 600:600:10 --z 180:400:2 --out ~image.rsf");
        var image = Read("image.rsf");
        Assert.InRange(image.Vertical.Coordinates().MaxBy(z => image.At(z, 600)), 296, 304);
        Assert.Equal(2000, Read("model/velocity.rsf").At(100, 100));
    }

    [Fact]
    public void AnInversionImprovesItsStartAndResumes()
    {
        Shoot();
        const string Invert =
            "fwi ~model/line.sgy --start ~start.rsf --passes 4:9:early,4:12 --iterations 6 --out ~fwi";
        Assert.Contains("with a free surface", Run(Invert).Error);
        var found = Read("fwi/velocity.rsf");
        Assert.InRange(found.At(180, 600) - Earth(0).At(180, 600), -300, -100);
        Assert.Equal(3, File.ReadAllLines(At("fwi/misfit.csv")).Length);

        var finished = File.GetLastWriteTimeUtc(At("fwi/.stages/waveform-1.stage"));
        File.Delete(At("fwi/.stages/waveform-2.stage"));
        Run(Invert);
        Assert.Equal(finished, File.GetLastWriteTimeUtc(At("fwi/.stages/waveform-1.stage")));
        Assert.Equal(found.Values.ToArray(), Read("fwi/velocity.rsf").Values.ToArray());
    }

    [Fact]
    public void EveryMemberOfAClusterGetsTheModelOfOneProcess()
    {
        Shoot();
        using var line = Survey.Open(At("model/line.sgy"));
        var options = new WaveformOptions
        {
            Passes = [new(new(4, 9), false)],
            Iterations = 2,
            FreeSurface = true,
        };
        float[] Invert(ICluster? cluster) =>
            WaveformInversion
                .Run(line, new(Earth(0)), options with { Cluster = cluster })
                .Velocity.Grid.Values.ToArray();
        var alone = Invert(null);
        Assert.All(ThreadCluster.Run(3, Invert), model =>
            Assert.InRange(model.Zip(alone, (a, b) => Math.Abs(a - b)).Max(), 0, 0.1)
        );
    }

    /// <summary>Ray-traced primaries have no first arrivals, which every acoustic model gives.</summary>
    [Fact]
    public void TheMainJobDeclinesAModelThatDoesNotExplainTheShots()
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        const string Job = "run ~line.sgy --method dix --out ~result";
        Run(Job);
        var before = Read("result/velocity.rsf").Values.ToArray();
        Assert.Contains("model is not kept", Run($"{Job} --refine waveform").Error);
        Assert.Equal(before, Read("result/velocity.rsf").Values.ToArray());
        Assert.Contains("Modelled after", File.ReadAllText(At("result/report.html")));
    }

    [Fact]
    public void ShotsUnderAFreeSurfaceKeepTheirDepthAndAreNotTakenForLand()
    {
        Shoot();
        using var line = Survey.Open(At("model/line.sgy"));
        Assert.Contains(line.Warnings, warning => warning.Contains("towed", StringComparison.Ordinal));
        var settings = Preparation.Prepare(line).Settings;
        Assert.Equal("none", settings.Single(setting => setting.Name == "Elevation statics").Value);
        Assert.DoesNotContain(settings, setting => setting.Name is "Refraction statics" or "Residual statics");
    }

    [Theory]
    [InlineData("model ~true.rsf --free-surface --out ~bad", "needs --waves")]
    [InlineData("model ~true.rsf --waves --free-surface --station-depth 0 --out ~bad", "no pressure on a free surface")]
    [InlineData(
        "model ~true.rsf --waves --frequency 1e5 --shots 600:600:1 --offsets 50:50:1 --t 0:1:1 --out ~bad",
        "the limit is"
    )]
    [InlineData("fwi ~line.sgy --start 2000 --out ~bad", "not one velocity")]
    public void WhatCannotWorkIsRefused(string command, string cause)
    {
        GridFile.Write(At("true.rsf"), Earth(0));
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        var outcome = Attempt(command);
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.False(Directory.Exists(At("bad")));
    }

    [Theory]
    [InlineData("migrate rtm ~line.sgy --velocity 2000 --out ~bad.rsf")]
    [InlineData("fwi ~line.sgy --start ~true.rsf --out ~bad")]
    [InlineData("run ~line.sgy --refine waveform --out ~bad")]
    public void ReceiversOnTheSeaFloorAreRefusedByName(string command)
    {
        GridFile.Write(At("true.rsf"), Earth(0));
        Store("line.sgy", (SegyBuilder.FlatLine() with { Words = _ => [new(41, 4, -300), new(65, 4, 300)] }).Build());
        Assert.Contains("these receivers on the sea floor", Attempt(command).Error);
    }

    [Fact]
    public void TheTrueModelNeedsOnlyTheLastPassAndStaysAndOneThatLiesElsewhereIsQuestioned()
    {
        GridFile.Write(At("true.rsf"), Earth(0));
        Run($"model ~true.rsf --waves {Stations} --out ~model");
        Assert.Contains("Waveform passes: 1,", Run("fwi ~model/line.sgy --start ~true.rsf --out ~fwi").Error);
        var found = Read("fwi/velocity.rsf");
        var errors =
            from x in Enumerable.Range(30, 61)
            from z in Enumerable.Range(0, 21)
            select (found.At(10 * z, 10 * x) / (1800 + (15.0 * z))) - 1;
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.04);

        GridFile.Write(
            At("aside.rsf"),
            new Grid(Quantity.Velocity, [Earth(0).Vertical, Axis.Distance(2000, 10, 121)], Earth(0).Values)
        );
        Assert.Contains(
            "edges are extended",
            Run(
                "fwi ~model/line.sgy --start ~aside.rsf --passes 4:9 --iterations 1 --surface absorbing --out ~aside"
            ).Error
        );
    }

    private void Shoot()
    {
        GridFile.Write(At("true.rsf"), Earth(-250));
        GridFile.Write(At("start.rsf"), Earth(0));
        Run($"model ~true.rsf --waves --free-surface --station-depth 8 {Stations} --out ~model");
    }
}
