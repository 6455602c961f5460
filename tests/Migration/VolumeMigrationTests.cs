namespace Seismic.Tests;

/// <summary>A stacked SEG-Y cube, turned 25° on the map, of a diffractor at 0.3 s under its bin 20 by 18.</summary>
public sealed class VolumeMigrationTests : Sandbox
{
    private const int Side = 41;
    private const double Step = 20;
    private const double Turn = 25 * Math.PI / 180;

    private static readonly byte[] Cube = new SegyBuilder
    {
        Traces = Side * Side,
        Samples = 130,
        Geometry = trace =>
            OnMap(trace % Side, trace / Side) is var (east, north)
                ?
                [
                    new(71, 2, -100),
                    new(181, 4, (long)(100 * east)),
                    new(185, 4, (long)(100 * north)),
                    new(189, 4, 1 + (trace / Side)),
                    new(193, 4, 1 + (trace % Side)),
                ]
                : [],
        Sample = (trace, i) =>
            Math.Exp(
                -Math.Pow(
                    (
                        (0.004 * i)
                        - double.Hypot(0.3, Step * double.Hypot((trace % Side) - 20, (trace / Side) - 18) / 1000)
                    ) / 0.01,
                    2
                )
            ),
    }.Build();

    public VolumeMigrationTests() => Store("cube.sgy", Cube);

    [Theory]
    [InlineData("--velocity 2000")]
    [InlineData("--velocity ~rms.rsf --gathers ~gathers.rsf")]
    [InlineData("--velocity ~rms.rsf --azimuth 0 --velocity ~rms.rsf --velocity ~rms.rsf --azimuth 60,120")]
    public void TheDiffractorFocusesAtItsPlaceOnTheMap(string velocity)
    {
        var frame = GridFile.ReadFrame(At("cube.sgy")).Volume!;
        Axis[] axes = [Axis.Time(0, 1, 2), Axis.Distance(-2000, 4000, 2), Axis.Distance(-2000, 4000, 2)];
        VolumeFile.Write(At("rms.rsf"), new Grid(Quantity.Velocity, axes, [.. Enumerable.Repeat(2000f, 8)]), frame);
        Run($"migrate time ~cube.sgy {velocity} --t 0.26:0.34:0.004 --x 300:500:20 --y 260:460:20 --out ~image.sgy");
        var image = VolumeFile.Read(At("image.sgy"));
        var peak = image.Values.IndexOf(image.Values.ToArray().Max());
        var (column, y) = (peak / image.Vertical.Count, image.Axes[1]);
        var (east, north) = OnMap(20, 18);
        var expected = GridFile.ReadFrame(At("image.sgy")).Volume!.FromMap(new(east, north));
        Assert.Equal(0.3, image.Vertical[peak % image.Vertical.Count], 0.009);
        Assert.InRange(double.Hypot(image.X[column / y.Count] - expected.X, y[column % y.Count] - expected.Y), 0, 0.5);
    }

    [Theory]
    [InlineData("time ~cube.sgy --velocity 2000 --velocity 2100 --azimuth 0,90", "at least three")]
    [InlineData("time ~cube.sgy --velocity 2000 --velocity 2100 --velocity 2200", "needs an azimuth")]
    [InlineData("time ~cube.sgy --velocity 2000 --y 9000:9100:20", "beyond the aperture")]
    [InlineData("time ~line.sgy --velocity 2000 --y 0:100:20", "needs a 3-D survey")]
    [InlineData("time ~line.sgy --velocity 2000 --azimuth 30", "no --azimuth")]
    [InlineData("depth ~cube.sgy --velocity 2000 --y 9000:9100:20", "beyond the aperture")]
    [InlineData("depth ~cube.sgy --velocity 2000 --gathers ~gathers.sgy", "gathers of a 3-D survey")]
    [InlineData("wave ~cube.sgy --velocity 2000", "3-D")]
    public void BadInputGetsOneLineAndWritesNothing(string line, string cause)
    {
        Store("line.sgy", new SegyBuilder().Build());
        var outcome = Attempt($"migrate {line} --out ~out.rsf --quiet");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(["cube.sgy", "line.sgy"], Files);
    }

    private static (double East, double North) OnMap(int i, int j) =>
        (
            500000 + (Step * ((i * Math.Cos(Turn)) - (j * Math.Sin(Turn)))),
            6000000 + (Step * ((i * Math.Sin(Turn)) + (j * Math.Cos(Turn))))
        );
}
