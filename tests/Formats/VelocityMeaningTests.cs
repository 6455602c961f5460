namespace Seismic.Tests;

/// <summary>A velocity is not taken for another kind, another unit or another quantity.</summary>
public sealed class VelocityMeaningTests : Sandbox
{
    [Theory]
    [InlineData("rsf")]
    [InlineData("sgy")]
    [InlineData("csv")]
    public void OurOwnFilesSayWhichKindTheyAre(string format)
    {
        Store("picks", "x,t,vrms\n0,0,1500\n0,1,2000\n500,0,1500\n500,1,2000\n");
        Run($"convert ~picks ~first.{format}");
        Run($"convert ~first.{format} ~rms.{format}");
        Run($"dix ~rms.{format} --out ~dix.{format}");
        Assert.Contains("holds RMS velocities", Attempt($"to-depth ~rms.{format} --out ~a.rsf").Error);
        Assert.Contains("holds interval velocities", Attempt($"dix ~dix.{format} --out ~a.rsf").Error);
    }

    [Fact]
    public void AVolumeSaysItsKindTooAndAnUnlabelledFileIsTakenAsItIsGiven()
    {
        var volume = new Grid(
            Quantity.Velocity,
            [Axis.Time(0, 0.1, 2), Axis.Distance(0, 25, 2), Axis.Distance(0, 25, 2)],
            [.. Enumerable.Repeat(2000f, 8)]
        );
        using var output = new OutputFiles();
        output.WriteVelocity(At("v.rsf"), volume, VelocityKind.Rms);
        output.Commit();
        Assert.Contains("holds RMS", Attempt("to-depth ~v.rsf --out ~a.rsf").Error);
        var old = Checkout.At("tests/Stored/crs/rms.rsf");
        Assert.Equal(VelocityFile.ReadRms(old).At(0.2, 300), VelocityFile.ReadDix(old).At(0.2, 300));
    }

    [Theory]
    [InlineData("label=Slowness", "holds slowness")]
    [InlineData("unit=s/km", "holds slowness")]
    [InlineData("label=Density", "holds density")]
    [InlineData("unit=g/cc", "g/cc")]
    [InlineData("label=Traveltime", "holds traveltime")]
    [InlineData("label1=Elevation", "elevation")]
    [InlineData("o1=-90", "mostly negative")]
    public void AGridOfSomethingElseIsRefused(string keys, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<SeismicFileException>(() => VelocityFile.ReadDepth(Rsf($"d1=10 d2=10 {keys}", _ => 2.2f)))
                .Message
        );

    [Theory]
    [InlineData(100, "time v\n2 600\n4 1200\n", 0.003, "milliseconds")]
    [InlineData(4000, "time v\n2 600\n4 1200\n", 3, "Check their unit")]
    [InlineData(4000, "Interval velocities\ntime v\n0 600\n1 1200\n", 0.5, "speaks of interval")]
    public void TimesAndTitlesAreCheckedAgainstTheSurvey(int interval, string table, double middle, string warning)
    {
        using var line = Survey.Open(Store("line.sgy", new SegyBuilder { Binary = [new(3217, 2, interval)] }.Build()));
        List<string> warnings = [];
        Assert.Equal(
            900,
            VelocityFile.ReadRms(Store("picks", table), line, new() { OnWarning = warnings.Add }).At(middle, 0),
            0.01
        );
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void AnAxisOfCdpNumbersIsPlacedByTheLine()
    {
        using var line = Survey.Open(
            Store(
                "line.sgy",
                new SegyBuilder
                {
                    Geometry = trace => [new(21, 4, 100 + trace), new(181, 4, 2000 - (25 * trace))],
                }.Build()
            )
        );
        var path = Rsf("d1=0.1 o2=100 d2=4 label2=CDP", k => 2000 + (40 * (k / 10)));
        Assert.Equal(2060, VelocityFile.ReadRms(path, line).At(0.1, 1850), 0.01);
    }

    [Theory]
    [InlineData("0 1500\n500 1500\n500 2500\n1000 2600\n")]
    [InlineData("1000 2600\n500 2500\n500 1500\n0 1500\n")]
    public void AnInterfaceMayBeGivenTwice(string rows)
    {
        var model = VelocityFile.ReadDepth(Store("layers", $"depth velocity\n{rows}"));
        Assert.Equal([1500, 2501], new[] { 495, 505 }.Select(z => Math.Round(model.At(z, 0))));
    }

    [Theory]
    [InlineData("x,one_way_time,slope,curvature\n0,600,0,1e-7\n", "one_way_time (ms)")]
    [InlineData("x,one_way_time,slope,curvature\n0,0.6,0.2,1e-7\n", "slope (s/km)")]
    [InlineData("x,time\n0,600\n100,620\n", "time (ms)")]
    public void PicksAndDatumsInAnotherUnitAskForIt(string table, string remedy) =>
        Assert.Contains(
            remedy,
            Assert
                .Throws<SeismicFileException>(() =>
                    table.Contains("slope") ? PickFile.ReadNip(Store("t", table)) : DatumFile.Read(Store("t", table))
                )
                .Message
        );

    [Fact]
    public void AnRmsVelocityThatStartsLateKeepsItsOverburden()
    {
        // A second of water over rock of 3000 m/s puts 1.8 s at 750 + 1200 m.
        var late = Grid.Tabulate(Quantity.Velocity, Axis.Time(1, 0.01, 101), Axis.Distance(0, 25, 4), (t, _) =>
            Math.Sqrt(((1500 * 1500) + (9e6 * (t - 1))) / t)
        );
        Assert.All([Conversion.ToDix(new(late)).Velocity.Grid, Conversion.ToPlainDix(late).Interval], dix =>
            Assert.Equal(1950, Depth(dix, 1.8, 0), 5.0)
        );
    }

    [Fact]
    public void SparsePicksAreSmoothedAtTheirOwnSpacing()
    {
        // One function of nine is 4% too fast at 1.4 s, which moves that depth by tens of metres.
        var rows =
            from k in Enumerable.Range(0, 9)
            from j in Enumerable.Range(1, 18)
            select $"{1000 * k},{0.2 * j:F1},{(2000 + (50 * j)) * (k == 4 && j == 7 ? 1.04 : 1):F0}";
        Store("picks", string.Join('\n', rows.Prepend("x,t,vrms")));
        Run("convert ~picks ~rms.rsf");
        Assert.All(["picks", "rms.rsf"], name =>
        {
            var rms = VelocityFile.ReadRms(At(name));
            var (smooth, plain) = (Conversion.ToDix(rms), Conversion.ToPlainDix(rms.Grid).Interval);
            double Step(Grid dix) => Depth(dix, 1.4, 4000) - Depth(dix, 1.4, 3000);
            Assert.InRange(smooth.LateralLength, 1000, 1e9);
            Assert.InRange(Step(smooth.Velocity.Grid), 0, Step(plain) / 2);
            Assert.Equal(Depth(plain, 3, 0), Depth(smooth.Velocity.Grid, 3, 0), 10.0);
        });
    }

    private static double Depth(Grid dix, double time, double x) =>
        Enumerable.Range(0, 1000).Average(k => dix.At((k + 0.5) * time / 1000, x)) * time / 2;

    private string Rsf(string keys, Func<int, float> value)
    {
        Store("samples", [.. Enumerable.Range(0, 40).SelectMany(k => BitConverter.GetBytes(value(k)))]);
        return Store("v.rsf", $"n1=10 n2=4 {keys} in=samples");
    }
}
