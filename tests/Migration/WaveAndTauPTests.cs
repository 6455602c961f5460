using System.Globalization;
using System.Text.RegularExpressions;

namespace Seismic.Tests;

/// <summary>The tool on flat reflectors at 500, 800 and 1100 m under 2000 m/s.</summary>
public sealed class WaveAndTauPTests : Sandbox
{
    private static readonly byte[] Line = SegyBuilder.FlatLine().Build();

    public WaveAndTauPTests()
    {
        Store("line.sgy", Line);
        File.WriteAllText(At("top.csv"), "x,time\n0,0.25\n1500,0.3\n");
    }

    [Theory]
    [InlineData("wave ~line.sgy --velocity 2000")]
    [InlineData("wave ~line.sgy --velocity 2000 --method ffd --terms 2 --branch-cut 15 --illumination")]
    [InlineData("taup ~line.sgy --velocity 2000")]
    [InlineData("taup ~line.sgy --velocity 2000 --datum ~top.csv --velocity 2000")]
    public void ReflectorsLandAtTheirDepthsAndTheGathersAddUp(string job)
    {
        Run($"migrate {job} --x 600:700:25 --z 0:1200:10 --gathers ~gathers.rsf --out ~image.rsf");
        var (image, gathers) = (Read("image.rsf"), Read("gathers.rsf").Slice(2));
        Assert.All([50, 80, 110], row =>
        {
            Assert.Equal(row, Enumerable.Range(row - 9, 19).MaxBy(k => image[k, 2]));
            Assert.Equal(1, Enumerable.Range(0, gathers.X.Count).Sum(k => gathers[row, k]) / image[row, 2], 1e-3);
        });
    }

    [Fact]
    public void AStackIsMigratedAtItsOwnAmplitude()
    {
        static double Pulse(double t) => Math.Exp(-Math.Pow(t / 0.03, 2)) * Math.Cos(2 * Math.PI * 25 * t);
        GridFile.Write(
            At("stack.rsf"),
            Grid.Tabulate(Quantity.Amplitude, Axis.Time(0, 0.004, 200), Axis.Distance(0, 12.5, 161), (t, _) =>
                Pulse(t - 0.4)
            )
        );
        Run("migrate wave ~stack.rsf --velocity 2000 --z 0:600:10 --band 2:70 --out ~image.rsf");
        Assert.All(Enumerable.Range(30, 21), row =>
            Assert.Equal(Pulse((row - 40) * 0.01), Read("image.rsf")[row, 80], 0.03)
        );
    }

    [Fact]
    public void StoredPanelsGiveTheVelocityUnderTheDatum()
    {
        Run("redatum ~line.sgy --velocity 2000 --datum ~top.csv --out ~panels.sgy");
        Run(
            "taup semblance ~panels.sgy --velocity 2000 --datum ~top.csv --velocities 1500:2600:50"
                + " --x 500:500:1 --out ~scan.rsf"
        );
        var scan = Read("scan.rsf");
        var row = scan.Vertical.Nearest(0.8 - 0.2667);
        Assert.Equal(2000, scan.Axes[1][Enumerable.Range(0, scan.Axes[1].Count).MaxBy(k => scan[row, k])], 100.0);
    }

    [Fact]
    public void ShotsGoToPanelsAndBack()
    {
        Store("short.sgy", (SegyBuilder.FlatLine() with { Traces = 48, Samples = 180 }).Build());
        Run("taup forward ~short.sgy --out ~panels.rsf");
        Run("taup inverse ~short.sgy --panels ~panels.rsf --out ~back.sgy");
        var (before, after) = (Read("short.sgy").Values.ToArray(), Read("back.sgy").Values.ToArray());
        Assert.InRange(
            Math.Sqrt(before.Zip(after, (a, b) => (a - b) * (a - b)).Sum() / before.Sum(a => a * a)),
            0,
            0.05
        );
    }

    [Fact]
    public void ALayerIsPickedAndImagedFromStoredPanels()
    {
        const string Above = "--velocity 2000 --datum ~top.csv";
        File.WriteAllText(
            At("earth.txt"),
            "layer 2000\ninterface -2000 250 3000 250\nlayer 2600\ninterface -2000 700 3000 700\nlayer 3200"
        );
        File.WriteAllText(At("top.csv"), "x,time\n-2000,0.25\n3000,0.25\n");
        Run("model ~earth.txt --shots=-500:1500:25 --offsets=-1200:1200:25 --t 0:0.9:0.004 --x 0:100:50 --out ~model");
        Run($"redatum ~model/line.sgy {Above} --out ~panels.rsf");
        Run($"velan ~panels.rsf {Above} --velocities 1800:4000:100 --out ~below.rsf");
        Run($"migrate taup ~panels.rsf {Above} --velocity ~below.rsf --x 500:500:1 --z 0:900:5 --out ~image.rsf");
        var image = Read("image.rsf");
        Assert.Equal(2600, Read("below.rsf").At(0.346, 500), 60.0);
        Assert.Equal(700, 5 * Enumerable.Range(0, 181).MaxBy(row => image[row, 0]), 12.0);
        Assert.Equal(0, image.At(200, 500));
        Assert.Contains(
            "fixes a velocity",
            Attempt($"velan ~panels.rsf {Above} --velocities 1800:2400:200 --out ~v.rsf").Error
        );
        Assert.Contains(
            "seem to lie on a datum",
            Run("migrate taup ~panels.rsf --velocity 2600 --x 500:500:1 --out ~image.rsf").Error
        );
    }

    [Fact]
    public void LayersThatDoNotSuitTheInputAreRefused()
    {
        const string Above = "--velocity 2000 --datum ~top.csv --out ~v.rsf";
        Run("taup forward ~line.sgy --p 0:1e-4:1e-4 --out ~panels.rsf");
        Assert.Contains("not redatumed", Attempt($"velan ~panels.rsf {Above}").Error);
        Assert.Contains("for tau-p panels", Attempt($"velan ~line.sgy {Above}").Error);
        Assert.DoesNotContain("v.rsf", Files);
    }

    [Fact]
    public void ABranchCutThatAmplifiesIsWarnedOf()
    {
        const string Job =
            "migrate wave ~line.sgy --velocity 2000 --x 0:25:25 --z 0:3000:50 --aperture 0 --band 30:50"
            + " --out ~image.rsf --quiet";
        Assert.Empty(Run(Job).Error);
        Assert.Contains("grow", Run($"{Job} --branch-cut 50").Error);
    }

    [Fact]
    public void ADatumThatStopsShortIsWarnedOf()
    {
        File.WriteAllText(At("kilometres.csv"), "x,time\n0,0.25\n1.5,0.3\n");
        Assert.Contains(
            "continued level",
            Run(
                "redatum ~line.sgy --velocity 2000 --datum ~kilometres.csv --p 0:1e-4:1e-4 --out ~panels.rsf --quiet"
            ).Error
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AClusterGetsTheImageOfOneProcess(bool wave)
    {
        using var line = Survey.Open(At("line.sgy"));
        var (x, z, rms) = (Axis.Distance(600, 25, 3), Axis.Depth(400, 20, 10), RmsVelocity.Constant(2000));
        Grid Image(ICluster? cluster) =>
            wave
                ? WaveMigration
                    .Run(
                        line,
                        DepthVelocity.Constant(2000),
                        new()
                        {
                            X = x,
                            Z = z,
                            CompensateIllumination = true,
                            Cluster = cluster,
                        }
                    )
                    .Image
                : TauP.Migrate(
                    line,
                    [rms, rms],
                    [DatumFile.Read(At("top.csv"))],
                    new()
                    {
                        X = x,
                        Vertical = z,
                        Cluster = cluster,
                    }
                ).Image;
        var alone = Image(null).Values.ToArray();
        Assert.True(alone.Max() > 0);
        Assert.All(ThreadCluster.Run(2, Image), grid =>
            Assert.InRange(grid.Values.ToArray().Zip(alone, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4 * alone.Max())
        );
    }

    [Theory]
    [InlineData("migrate taup ~line.sgy --velocity 2000 --datum ~top.csv", "1 velocity and 1 datum")]
    [InlineData("migrate taup ~line.sgy --velocity 2000 --velocity 3000", "2 velocities and 0 datums")]
    [InlineData("redatum ~line.sgy --velocity 2000 --velocity 3000 --datum ~top.csv", "one velocity for each datum")]
    [InlineData(
        "redatum ~line.sgy --velocity 2000 --datum ~top.csv --velocity 3000 --datum ~crossing.csv",
        "crosses datum 1"
    )]
    [InlineData("redatum ~line.sgy --velocity 2000 --datum ~milliseconds.csv", "cannot be in s")]
    [InlineData("redatum ~line.sgy --velocity 2000 --datum ~late.csv", "leaves the record")]
    [InlineData("redatum ~line.sgy --velocity 2000 --datum ~line.sgy", "line.sgy")]
    [InlineData("migrate taup ~stack.rsf --velocity 2000", "stacked")]
    [InlineData("migrate taup ~single.sgy --velocity 2000", "needs shot gathers")]
    [InlineData("migrate taup ~line.sgy --velocity 2000 --p=-1:1:0.1", "s/m")]
    [InlineData("migrate taup ~line.sgy --velocity 2000 --t 0:1:0.004 --z 0:900:5", "not both")]
    [InlineData("migrate taup ~line.sgy --velocity 2000 --max-angle 0", "largest angle")]
    [InlineData("taup semblance ~stack.rsf --velocities 1500:2500:100", "Tau-p panels")]
    [InlineData("migrate wave ~single.sgy --velocity 2000", "needs shot gathers")]
    [InlineData("migrate wave ~line.sgy --velocity 2000 --terms 0", "Padé terms")]
    [InlineData("migrate wave ~line.sgy --velocity 2000 --branch-cut 120", "branch cut")]
    [InlineData("migrate wave ~line.sgy --velocity 2000 --x 50000:51000:25", "beyond the aperture")]
    [InlineData("migrate wave ~line.sgy --velocity 2000 --band 200:300", "Nyquist")]
    public void BadInputGetsOneLineAndWritesNothing(string line, string cause)
    {
        File.WriteAllText(At("crossing.csv"), "x,time\n0,0.5\n1500,0.2\n");
        File.WriteAllText(At("milliseconds.csv"), "x,time\n0,250\n1500,300\n");
        File.WriteAllText(At("late.csv"), "x,time\n0,2.5\n1500,3\n");
        Store(
            "single.sgy",
            new SegyBuilder { Geometry = trace => SegyBuilder.Between(25 * trace, (25 * trace) + 100) }.Build()
        );
        GridFile.Write(
            At("stack.rsf"),
            Grid.Tabulate(Quantity.Amplitude, Axis.Time(0, 0.004, 50), Axis.Distance(0, 10, 9), (t, _) =>
                Math.Sin(100 * t)
            )
        );
        var before = Files;
        var outcome = Attempt($"{line} --out ~out.rsf --quiet");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(before, Files);
    }

    [Fact]
    public void RedatumingFlattensWhatKirchhoffTimeMigrationDistorts()
    {
        var output = Execute("FastLayer", "grids");
        double Error(string name) =>
            double.Parse(Regex.Match(output, $@"{name} \| (\S+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.InRange(Error("kirchhoff"), 30, 400);
        Assert.InRange(Error("taup"), 0, 3);
    }
}
