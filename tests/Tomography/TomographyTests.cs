using System.Globalization;

namespace Seismic.Tests;

/// <summary>
/// CRS, picking and tomography through the tool, on flat reflectors at 500, 800 and 1100 m under 2000 m/s.
/// </summary>
public sealed class TomographyTests : Sandbox
{
    private const string SlopeHeader = "source_x,receiver_x,time,source_slope,receiver_slope";

    public TomographyTests() => Store("line.sgy", SegyBuilder.FlatLine().Build());

    [Fact]
    public void SlopesLeadToTheVelocityAndTheReflectors()
    {
        Run("pick slopes ~line.sgy --out ~picks.csv");
        Run("tomo stereo ~picks.csv --start 1700 --out ~tomo");
        AssertRecovered(PickFile.ReadSlopes(At("picks.csv")).Count);
        Assert.StartsWith(
            "iteration,grid,used,scatter,time,source_slope,receiver_slope",
            File.ReadAllText(At("tomo/misfit.csv"))
        );
    }

    [Fact]
    public void CrsAttributesLeadToTheVelocityAndTheReflectors()
    {
        Run("crs ~line.sgy --v0 2000 --operator hyperbolic --out ~crs");
        Assert.Equal(0, Read("crs/angle.rsf").At(0.8, 650), 0.5);
        Assert.Equal(1, 800 * Read("crs/knip.rsf").At(0.8, 650), 0.02);
        Assert.Equal(1, Read("crs/stack.rsf").At(0.8, 650), 0.1);
        Assert.All(Crs.FileNames, name => Assert.True(File.Exists(At($"crs/{Path.ChangeExtension(name, "png")}"))));
        Run("dix ~crs/rms.rsf --out ~dix.rsf");
        Assert.Equal(2000, Read("dix.rsf").At(0.7, 650), 40.0);
        Run("pick nip ~crs --out ~picks.csv");
        Run(
            "tomo nip ~picks.csv --start homogeneous"
                + " --regularise laplacian=2,gradient-x=10,gradient-z=5,damping=1 --out ~tomo"
        );
        AssertRecovered(PickFile.ReadNip(At("picks.csv")).Count);
    }

    [Theory]
    [InlineData("nip", "kirchhoff", "NIP-wave tomography, as asked")]
    [InlineData("stereo", "wave", "stereotomography, as asked")]
    public void TheMainJobTakesTheRouteThatIsAskedFor(string method, string migration, string said)
    {
        Assert.Contains(
            said,
            Run(
                $"run ~line.sgy --method {method} --migration {migration} --x 400:900:25 --z 0:1300:5 --out ~result"
            ).Output
        );
        var image = Read("result/image.rsf");
        Assert.Equal(800, image.Vertical[Enumerable.Range(140, 40).MaxBy(i => image[i, 10])], 10.0);
        Assert.All(
            ["Before tomography", "alt=\"Coverage\"", migration == "wave" ? "Extrapolator" : "Largest ray angle"],
            part => Assert.Contains(part, File.ReadAllText(At("result/report.html")))
        );
    }

    [Fact]
    public void WithTooFewShotsTheMainJobKeepsDixAndSaysWhy()
    {
        var builder = SegyBuilder.FlatLine();
        using var line = Survey.Open(
            Store("sparse.sgy", (builder with { Traces = 48 }).Build()),
            new() { CmpSpacing = 100 }
        );
        var result = Imaging.Run(line);
        Assert.Equal(VelocityMethod.Dix, result.Method);
        Assert.Contains("three shots", result.Reason);
        Assert.Throws<ArgumentException>(() => Imaging.Run(line, new() { Method = VelocityMethod.Stereo }));
    }

    [Fact]
    public void AnUnusablePickIsCountedAndKeepsItsRow()
    {
        File.WriteAllLines(At("picks.csv"), [SlopeHeader, "0,500,-1,0,0", .. ExactPicks(60, 1)]);
        Assert.Contains("1 have impossible values", Run("tomo stereo ~picks.csv --out ~tomo").Error);
        Assert.StartsWith("NaN,NaN", File.ReadAllLines(At("tomo/points.csv"))[1]);
        Assert.Equal(62, File.ReadAllLines(At("tomo/points.csv")).Length);
    }

    [Theory]
    [InlineData(SlopeHeader, 5, 1, "at least 20")]
    [InlineData(SlopeHeader, 60, 1000, "cannot be in s/m")]
    [InlineData("source_x,receiver_x,time,source_slope (s/m),receiver_slope (s/m)", 60, 1000, "No velocity allows")]
    [InlineData("source_x,receiver_x,time,source_slope,dip", 60, 1, "receiver_slope")]
    public void BadPicksAreRefused(string header, int count, double slopeScale, string message)
    {
        File.WriteAllLines(At("picks.csv"), [header, .. ExactPicks(count, slopeScale)]);
        var outcome = Attempt("tomo stereo ~picks.csv --out ~tomo");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(message, outcome.Error);
        Assert.False(Directory.Exists(At("tomo")));
    }

    [Fact]
    public void TheCrsStackRefusesAnImpossibleSurfaceVelocityAndAStack()
    {
        Assert.Contains("impossible here", Attempt("crs ~line.sgy --v0 9000 --out ~crs").Error);
        Run("stack ~line.sgy --velocity 2000 --out ~stack.sgy");
        Assert.Contains("CRS stack", Attempt("crs ~stack.sgy --v0 2000 --out ~crs").Error.Split("error: ")[1]);
        Assert.False(Directory.Exists(At("crs")));
    }

    private static IEnumerable<string> ExactPicks(int count, double slopeScale) =>
        Enumerable
            .Range(0, count)
            .Select(k =>
            {
                var (offset, time) = (500.0, double.Hypot(0.5 + (0.3 * (k % 3)), 0.25));
                var slope = slopeScale * offset / (2000.0 * 2000 * time);
                return string.Create(
                    CultureInfo.InvariantCulture,
                    $"{20 * k},{(20 * k) + offset},{time},{-slope},{slope}"
                );
            });

    private void AssertRecovered(int picks)
    {
        Assert.Equal(2000, Read("tomo/velocity.rsf").At(600, 650), 40.0);
        Assert.InRange(Read("tomo/coverage.rsf").At(400, 650), 1, 2 * picks);
        double[] depths =
        [
            .. File.ReadLines(At("tomo/points.csv"))
                .Skip(1)
                .Select(row => double.Parse(row.Split(',')[1], CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(picks, depths.Length);
        Assert.InRange(
            depths.Count(z => new[] { 500, 800, 1100 }.Any(known => Math.Abs(z - known) < 15)),
            0.9 * picks,
            picks
        );
    }
}
