using System.Text.Json;

namespace Seismic.Tests;

public sealed class LandJobTests : Sandbox
{
    private static readonly SegyBuilder Flat = SegyBuilder.FlatLine();

    private static readonly double[] Reflectors = [0.5, 0.8, 1.1];

    private static double Offset(int trace) => 25.0 * (1 + (trace % 24));

    private static double Direct(int trace, int i, double velocity) =>
        SegyBuilder.Ricker((0.004 * i) - 0.04 - (Offset(trace) / velocity));

    [Fact]
    public void TheTrialsAreRecordedAndTheStackIsWritten()
    {
        var random = new Random(1);
        double Sample(int trace, int i) =>
            Flat.Sample(trace, i)
            + (3 * Direct(trace, i, 1900))
            + (8 * Direct(trace, i, 800))
            + (0.2 * (random.NextDouble() - 0.5));
        Store("line.sgy", (Flat with { Sample = Sample }).Build());
        Run("run ~line.sgy --method dix --out ~result");
        using var quality = JsonDocument.Parse(File.ReadAllText(At("result/quality.json")));
        var trials = quality.RootElement.GetProperty("trials").EnumerateArray().ToList();
        Assert.Superset(
            new HashSet<string?> { "band", "fan", "whitening", "top mute", "gain", "inside mute" },
            trials.Select(trial => trial.GetProperty("step").GetString()).ToHashSet()
        );
        Assert.All(trials, trial =>
            Assert.True(trial.GetProperty("scores").TryGetProperty(trial.GetProperty("chosen").GetString()!, out _))
        );
        var tried = File.ReadAllText(At("result/report.html"))
            .Split("<details>")
            .Where(part => part.Contains("<span>tried"))
            .ToList();
        Assert.Equal(trials.Count, tried.Count);
        Assert.All(trials.Zip(tried), pair =>
            Assert.Matches(
                $"(?is)<h3>{pair.First.GetProperty("step")}(, first pass)?</h3>.*, chosen.*alt=\"Before, after, (removed|difference).*alt=\"Amplitude spectra",
                pair.Second
            )
        );
        Assert.Equal([Quantity.Time, Quantity.Distance], Read("result/stack.rsf").Axes.Select(axis => axis.Quantity));
    }

    /// <summary>Each receiver is up to 8 ms late in the reflections, but not in the first breaks.</summary>
    [Fact]
    public void TheBandIsChosenAgainOnceLargeStaticsAreKnown()
    {
        var random = new Random(1);
        double Sample(int trace, int i)
        {
            var late = 0.008 * Math.Sin(1.7 * Math.Pow((2 * (trace / 24)) + (trace % 24), 2));
            return (3 * Direct(trace, i, 1900))
                + Reflectors.Sum(t0 => SegyBuilder.Ricker((0.004 * i) - late - double.Hypot(t0, Offset(trace) / 2000)))
                + (0.3 * (random.NextDouble() - 0.5));
        }

        using var line = Survey.Open(Store("line.sgy", (Flat with { Sample = Sample }).Build()));
        var steps = Preparation.Prepare(line).Trials.Select(trial => trial.Step).ToList();
        Assert.InRange(steps.IndexOf("residual statics"), 0, steps.IndexOf("band") - 1);
    }

    /// <summary>Receivers a metre apart, and reflections of 60 m/s under the sound in the air.</summary>
    [Fact]
    public void ReflectionsInVerySlowSoilAreFound()
    {
        var random = new Random(1);
        double Sample(int trace, int i) =>
            Reflectors.Sum(t0 => SegyBuilder.Ricker((0.004 * i) - double.Hypot(t0, (1 + (trace % 24)) / 60.0)))
            + (3 * SegyBuilder.Ricker((0.004 * i) - 0.04 - ((1 + (trace % 24)) / 340.0)))
            + (0.2 * (random.NextDouble() - 0.5));
        var soil = Flat with
        {
            Sample = Sample,
            Geometry = trace => SegyBuilder.Between(2 * (trace / 24), (2 * (trace / 24)) + 1 + (trace % 24)),
        };
        Store("line.sgy", soil.Build());
        Run("run ~line.sgy --method dix --out ~result");
        Assert.Equal(60, Read("result/rms.rsf").At(0.8, 25), 2.0);
    }

    [Fact]
    public void AGivenModelHoldsForARecordThatStartsBeforeItsShot()
    {
        var early = Flat with { Sample = (trace, i) => Flat.Sample(trace, i - 25), Words = _ => [new(109, 2, -100)] };
        Store("line.sgy", early.Build());
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 500, 4), Axis.Distance(0, 500, 5), (_, _) => 2000)
        );
        Run("run ~line.sgy --velocity ~v.rsf --method dix --out ~result");
        Assert.Equal(2000, Read("result/rms.rsf").At(0.8, 600), 1.0);
        var image = Read("result/image.rsf");
        Assert.Equal(800, Enumerable.Range(700, 200).MaxBy(z => image.At(z, 600)), 8.0);
    }

    /// <summary>Each trace is a spike whose sign follows from its offset, so that no two offsets agree at any velocity.</summary>
    [Fact]
    public void ALineWithNothingToPickLeavesAReportAndTakesAGivenVelocity()
    {
        Store("line.sgy", (Flat with { Sample = (trace, i) => trace % 24 == 3 && i == 150 ? 1 : 0 }).Build());
        var outcome = Attempt("run ~line.sgy --skip all --out ~result");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("report.html shows the shots", outcome.Error);
        var page = File.ReadAllText(At("result/report.html"));
        Assert.All(["As recorded", "Amplitude spectra", "Semblance", "Brute stack"], part =>
            Assert.Contains(part, page)
        );
        Assert.Equal(Quantity.Time, Read("result/stack.rsf").Vertical.Quantity);

        Store("picks.csv", "x,time,vrms\n0,0.2,1800\n0,1.2,1800\n");
        Run("run ~line.sgy --skip all --velocity ~picks.csv --z 0:800:10 --out ~result");
        Assert.Equal(1800, Read("result/velocity.rsf").At(400, 600), 20.0);

        var image = File.ReadAllBytes(At("result/image.rsf"));
        Assert.Contains("holds no image", Attempt("run ~line.sgy --skip all --out ~result").Error);
        Assert.Equal(image, File.ReadAllBytes(At("result/image.rsf")));
    }

    [Fact]
    public void AFanAndAnInsideMuteCanBeChosenByHand()
    {
        Store("line.sgy", (Flat with { Sample = (trace, i) => Direct(trace, i, 2500) }).Build());
        double Energy(string flags, int channel)
        {
            Run($"prepare ~line.sgy --skip all {flags} --out ~done.sgy");
            using var done = Survey.Open(At("done.sgy"));
            return done.Read([channel]).ToGrid().Values.ToArray().Sum(value => (double)value * value);
        }

        var whole = Energy("--fan 500", 12);
        Assert.InRange(Energy("--fan 5000", 12) / whole, 0, 0.02);
        Assert.Equal(0, Energy("--inside-mute 0:0,400:0.05", 12), 1e-9);
        Assert.Equal(1, Energy("--inside-mute 0:0,300:0.05", 12) / whole, 0.01);
    }

    [Fact]
    public void AFanThatCannotActIsRefused()
    {
        Store("line.sgy", (Flat with { Traces = 6 }).Build());
        Assert.Contains("eight or more traces", Attempt("prepare ~line.sgy --fan 1500 --out ~done.sgy").Error);
    }

    [Fact]
    public void AFanTakesTheGivenGainAndSparesTheGivenVelocities()
    {
        var random = new Random(1);
        double Sample(int trace, int i) =>
            Flat.Sample(trace, i) + (3 * Direct(trace, i, 1900)) + (0.2 * (random.NextDouble() - 0.5));
        Store("line.sgy", (Flat with { Sample = Sample }).Build());
        Assert.Contains("after AGC of 0.9 s", Run("prepare ~line.sgy --fan 900 --agc 0.9 --out ~done.sgy").Error);

        Store("picks.csv", "x,time,vrms\n0,0.2,1000\n0,1.2,1000\n");
        Run("run ~line.sgy --velocity ~picks.csv --method dix --out ~result");
        using var quality = JsonDocument.Parse(File.ReadAllText(At("result/quality.json")));
        var fans = quality
            .RootElement.GetProperty("trials")
            .EnumerateArray()
            .Last(trial => trial.GetProperty("step").GetString() == "fan");
        Assert.Equal("1100 m/s", fans.GetProperty("scores").EnumerateObject().Last().Name);
    }

    [Theory]
    [InlineData("amplitude")]
    [InlineData("fk")]
    public void SpectraAreDrawnOfTracesAndNotOfVelocities(string kind)
    {
        Store("line.sgy", Flat.Build());
        Run($"plot ~line.sgy --spectrum {kind} --out ~spectrum.png");
        using var picture = SkiaSharp.SKBitmap.Decode(At("spectrum.png"));
        Assert.Contains(picture.Pixels, pixel => pixel.Red != pixel.Blue);
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 9), Axis.Distance(0, 10, 9), (_, _) => 1500)
        );
        Assert.Contains("needs traces", Attempt($"plot ~v.rsf --spectrum {kind} --out ~v.png").Error);
    }
}
