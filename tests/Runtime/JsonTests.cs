using System.Text.Json;

namespace Seismic.Tests;

public sealed class JsonTests : Sandbox
{
    public static TheoryData<Type> Options =>
        [.. typeof(JobOptions).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(JobOptions)))];

    [Theory]
    [MemberData(nameof(Options))]
    public void EveryKindOfOptionsComesBack(Type type)
    {
        var options = (JobOptions)Activator.CreateInstance(type)! with { Threads = 3, OnWarning = _ => { } };
        var text = JsonSerializer.Serialize(options, type);
        var back = (JobOptions)JsonSerializer.Deserialize(text, type)!;
        Assert.Equal(3, back.Threads);
        Assert.Equal(text, JsonSerializer.Serialize(back, type));
    }

    [Fact]
    public void WhatAJobIsGivenComesBackWhole()
    {
        var (z, x) = (Axis.Depth(0, 10, 3), Axis.Distance(-5, 25, 2));
        var options = new ImagingOptions
        {
            Z = z,
            StartModel = new(Grid.Tabulate(Quantity.Velocity, z, x, (depth, along) => 2000.123 + depth + along)),
            StartRms = RmsVelocity.Constant(1800),
            Wells = [new("A", [new(1, 2, 100), new(3, 4, 200)], [0.1, 0.2], true)],
            Preparation = new() { Mute = new([0, 100], [0.1, 0.3], 0.02), Water = new(1480, x, [100, 120]) },
        };
        var back = JsonSerializer.Deserialize<ImagingOptions>(JsonSerializer.Serialize(options))!;
        Assert.Equal(z, back.Z);
        Assert.Equal(options.StartModel.Grid.Values.ToArray(), back.StartModel!.Grid.Values.ToArray());
        Assert.Equal(1800, back.StartRms!.Grid.Values[0]);
        Assert.Equal("A", Assert.Single(back.Wells).Name);
        Assert.Equal(110, back.Preparation!.Water!.DepthAt(7.5), 1e-9);
        Assert.Equal(0.02, back.Preparation.Mute!.Ramp);
        Assert.Equal(JsonSerializer.Serialize(options), JsonSerializer.Serialize(back));
    }

    [Fact]
    public void CodeIsNotDroppedInSilence() =>
        Assert.All<object>(
            [
                new ImagingOptions { OwnStages = [new("Mine", input => input.Velocity)] },
                new TomographyOptions { Regularisers = [Regularisers.Damping(1)] },
                new WaveformOptions { Misfit = new CorrelationMisfit() },
                new RayOptions { Target = RayTarget.Surface },
            ],
            options => Assert.Throws<NotSupportedException>(() => JsonSerializer.Serialize(options))
        );

    [Fact]
    public void QualityComesBack()
    {
        using var line = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var quality = Imaging.Run(line, new() { Method = VelocityMethod.Dix }).Quality;
        var text = JsonSerializer.Serialize(quality);
        var back = JsonSerializer.Deserialize<Assessment>(text)!;
        Assert.Equal(quality.Verdict, back.Verdict);
        Assert.Equal(text, JsonSerializer.Serialize(back));
    }

    [Fact]
    public void SettingsRepeatAJobAndFlagsOverrideThem()
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        Run("run ~line.sgy --method dix --band 5:50 --mute 0:0.1,1000:0.5 --cmp-spacing 25 --z 0:1000:10 --out ~first");
        Run("run ~line.sgy --settings ~first/settings.json --out ~again");
        Assert.All(["image.rsf", "settings.json"], name =>
            Assert.Equal(File.ReadAllBytes(At($"first/{name}")), File.ReadAllBytes(At($"again/{name}")))
        );

        Run("run ~line.sgy --settings ~first/settings.json --z 0:900:20 --out ~coarse");
        var kept = JobSettings.Read(At("coarse/settings.json"));
        Assert.Equal((20, 25), (Read("coarse/image.rsf").Vertical.Step, kept.Reading.CmpSpacing));
        Assert.Equal(50, kept.Imaging.Preparation!.Band!.High);
    }

    [Theory]
    [InlineData("""{ "Imaging": { "Metod": "Dix" } }""")]
    [InlineData("""{ "Imaging": { "Method": "Guess" } }""")]
    [InlineData("""{ "Imaging": { "Z": { "Quantity": "Depth", "First": 0, "Step": -1, "Count": 5 } } }""")]
    [InlineData("""{ "Imaging": null }""")]
    [InlineData("""{ "Imaging": { "Method": 77 } }""")]
    [InlineData("""{ "Imaging": { "Preparation": { "Band": { "High": 60 } } } }""")]
    [InlineData("null")]
    [InlineData("{")]
    public void WrongSettingsAreRefused(string text)
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        Store("settings.json", text);
        var outcome = Attempt("run ~line.sgy --settings ~settings.json --out ~out");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("not the settings of a job", outcome.Error);
    }
}
