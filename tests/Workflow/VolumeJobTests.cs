namespace Seismic.Tests;

/// <summary>The jobs of a small 3-D land survey whose times are in closed form.</summary>
public sealed class VolumeJobTests : Sandbox
{
    private const string Middle = "--x 500:1100:50 --y 500:1100:50";
    private static readonly Lazy<Survey3D> Modelled = new(() => Demo3D.Model());

    private static Survey3D Shots => Modelled.Value;

    [Fact]
    public void RawShotsGiveTheEarthAndASecondRunResumes()
    {
        var middle = Axis.Distance(500, 50, 13);
        var options = new ImagingOptions
        {
            X = middle,
            Y = middle,
            StageFolder = At("stages"),
        };
        var result = Imaging.RunVolume(Shots, options);
        Assert.InRange(Demo3D.VelocityError(result.Velocity), 0, 0.02);
        Assert.InRange(Demo3D.DepthError(result.Image), 0, 8);
        Assert.NotEqual(Verdict.Unreliable, result.Quality.Verdict);
        Assert.Contains(result.Quality.Reasons, reason => reason.Contains("2-D", StringComparison.Ordinal));
        result.Save(At("result"), segy: true);
        Assert.Equal(result.Image.Values.ToArray(), VolumeFile.Read(At("result/image.sgy")).Values.ToArray());

        var again = Imaging.RunVolume(Shots, options);
        Assert.Contains("migration", again.Resumed);
        Assert.Equal(result.Image.Values.ToArray(), again.Image.Values.ToArray());
    }

    [Fact]
    public void AWellTiesAModelThatIsTooFast()
    {
        var truth = Demo3D.Velocity;
        VolumeFile.Write(
            At("fast.rsf"),
            new(Quantity.Velocity, truth.Axes, [.. truth.Values.ToArray().Select(v => 1.04f * v)])
        );
        var levels = Enumerable
            .Range(1, 9)
            .Select(k =>
                FormattableString.Invariant($"800,800,{100 * k},{Math.Log(1 + (0.6 * 100 * k / 1900)) / 0.6}")
            );
        Store("well.csv", "x,y,depth,owt\n" + string.Join('\n', levels));
        Shots.Save(At("shots.sgy"));
        Run($"run ~shots.sgy --method dix --velocity ~fast.rsf --well ~well.csv {Middle} --out ~tied --quiet");
        Assert.InRange(Demo3D.VelocityError(VolumeFile.Read(At("tied/velocity.rsf"))), 0, 0.005);
        Assert.InRange(Demo3D.DepthError(VolumeFile.Read(At("tied/image.rsf"))), 0, 10);
        Assert.Contains("Fold", File.ReadAllText(At("tied/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void PicksStackAndAStackAloneGiveAnImageInDepth()
    {
        Shots.Save(At("shots.sgy"));
        Run("velan ~shots.sgy --out ~rms.rsf --picks ~picks.csv --quiet");
        Run("stack ~shots.sgy --velocity ~picks.csv --out ~stack.sgy --quiet");
        Run($"run ~stack.sgy --velocity ~picks.csv {Middle} --out ~result --quiet");
        Assert.InRange(Demo3D.DepthError(VolumeFile.Read(At("result/image.rsf"))), 0, 12);
        Assert.Contains("velocity", Attempt("run ~stack.sgy --out ~none").Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void StationsThatStrayAreBinnedWithNoNumbers(double degrees)
    {
        var (random, turn) = (
            new Random(1),
            System.Numerics.Complex.FromPolarCoordinates(1, double.DegreesToRadians(degrees))
        );
        var strays = new Dictionary<SurfacePoint, System.Numerics.Complex>();
        Word[] Words(int at, SurfacePoint station)
        {
            strays.TryAdd(station, new(4 * (random.NextDouble() - 0.5), 4 * (random.NextDouble() - 0.5)));
            var place = turn * (new System.Numerics.Complex(station.X, station.Y) + strays[station]);
            return
            [
                new(at, 4, (long)(10 * (500_000 + place.Real))),
                new(at + 4, 4, (long)(10 * (6_000_000 + place.Imaginary))),
            ];
        }

        var file = new SegyBuilder
        {
            Traces = Shots.Positions.Length,
            Samples = 4,
            Geometry = k =>
                [new(71, 2, -10), .. Words(73, Shots.Positions[k].Source), .. Words(81, Shots.Positions[k].Receiver)],
        };
        using var survey = Survey3D.Open(Store("strays.sgy", file.Build()));
        Assert.Equal(25, survey.Bins.X.Step, 0.1);
        Assert.Equal(25, survey.Bins.Y.Step, 0.1);
        Assert.Equal(Shots.Bins.LargestFold, survey.Bins.LargestFold);
        Assert.Equal(Shots.Positions.Length, survey.Bins.Fold.Values.ToArray().Sum());
    }

    [Theory]
    [InlineData(700, 100)]
    [InlineData(100, 700)]
    public void MembersOfAClusterGiveTheImageOfOne(double first, double step)
    {
        var (side, z) = (Axis.Distance(first, step, 3), Axis.Depth(200, 10, 30));
        float[] Image(ICluster? cluster) =>
            Migration
                .DepthVolume(
                    Shots,
                    Demo3D.Velocity,
                    new()
                    {
                        X = side,
                        Y = side,
                        Vertical = z,
                        Cluster = cluster,
                    }
                )
                .Image.Values.ToArray();
        var alone = Image(null);
        Assert.All(ThreadCluster.Run(2, Image), own =>
            Assert.InRange(own.Zip(alone, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4 * alone.Max())
        );
    }

    [Fact]
    public void WhatCannotBeDoneIsRefusedAtOnce()
    {
        string Refusal(ImagingOptions options) =>
            Assert.ThrowsAny<ArgumentException>(() => Imaging.RunVolume(Shots, options)).Message;
        var fine = Axis.Distance(0, 0.05, 24_000);
        Assert.Contains("--x, --y or --z", Refusal(new() { X = fine, Y = fine }), StringComparison.Ordinal);
        Assert.Contains(
            "beyond the survey",
            Refusal(new() { Y = Axis.Distance(9000, 25, 3) }),
            StringComparison.Ordinal
        );
        Axis[] elsewhere = [Axis.Time(0, 1, 2), Axis.Distance(9000, 500, 2), Axis.Distance(0, 500, 2)];
        var foreign = new Grid(Quantity.Velocity, elsewhere, [.. Enumerable.Repeat(2000f, 8)]);
        Assert.Contains("outside the 3-D survey", Refusal(new() { StartVolume = foreign }), StringComparison.Ordinal);
        Assert.Contains("2-D", Refusal(new() { Method = VelocityMethod.Nip }), StringComparison.Ordinal);
    }
}
