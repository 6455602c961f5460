using System.Text.Json;

namespace Seismic.Tests;

public sealed class LandJobTests : Sandbox
{
    private static readonly SegyBuilder Flat = SegyBuilder.FlatLine();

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
        Assert.Contains("<h2>Trials</h2>", File.ReadAllText(At("result/report.html")));
        Assert.Equal([Quantity.Time, Quantity.Distance], Read("result/stack.rsf").Axes.Select(axis => axis.Quantity));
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
