using System.Globalization;
using System.Text;

namespace Seismic.Tests;

public sealed class RayTests : Sandbox
{
    private const string Flat =
        "# two flat interfaces\nlayer 2000\ninterface 0 500, 2000 500\nLAYER 3000  # sand\n\ninterface (0 1100)"
        + " (2000 1100)\nlayer 4000\n";

    public RayTests()
    {
        File.WriteAllText(At("earth.txt"), Flat);
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 20, 101), Axis.Distance(0, 20, 301), (z, _) =>
                1500 + (0.6 * z)
            )
        );
    }

    [Fact]
    public void ModellingWritesShotsASectionTheVelocityAndTheAttributes()
    {
        Run("model ~earth.txt --shots 500:1500:50 --offsets 0:400:25 --multiples 2 --out ~out");
        var section = Read("out/zero-offset.rsf");
        Assert.Equal(0.2 / 1000, section.At(0.5, 1000), 1e-8);
        Assert.Equal(0.96 / 7 / 2800, section.At(0.9, 1000), 1e-8);
        Assert.Equal(0.96 * -0.2 / 49 / 4600, section.At(1.3, 1000), 1e-9);
        using var line = Survey.Open(At("out/line.sgy"));
        Assert.Equal((21 * 17, 12.5), (line.Positions.Length, line.Geometry.Bins.Step));
        Assert.Equal(section.Column(section.X.Nearest(500)).ToArray(), line.Read(0).Trace(0).ToArray());
        Assert.Equal(3000, Read("out/velocity.rsf").At(800, 1000));
        var multiple = Rows("out/attributes.csv").Single(row => row[0] == 1000 && row[6] == 1);
        Assert.Equal([1000, 1.3, 0, 1 / 2300.0, 0, 2, 1, 1000, 500], multiple, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void TheDefaultSurveyCanBeImaged()
    {
        var modelled = Modelling.Run(EarthFile.Parse(Flat), new() { Noise = 0.3 });
        Assert.Equal(
            Math.Sqrt(((0.5 * 4e6) + (0.4 * 9e6)) / 0.9),
            Imaging.Run(modelled.Survey).Picked.Velocity.At(0.9, 1000),
            50.0
        );
    }

    [Fact]
    public void NoiseFollowsItsSeedAndItsLevel()
    {
        float[] Samples(double noise, int seed) =>
            Modelling
                .Run(
                    EarthFile.Parse(Flat),
                    new()
                    {
                        Shots = Axis.Distance(1000, 1, 1),
                        X = Axis.Distance(0, 1, 1),
                        Noise = noise,
                        Seed = seed,
                    }
                )
                .Survey.Gathers(GatherKind.CommonShot)
                .Single()
                .ToGrid()
                .Values.ToArray();
        var (clean, noisy) = (Samples(0, 1), Samples(0.5, 1));
        Assert.Equal(noisy, Samples(0.5, 1));
        Assert.NotEqual(noisy, Samples(0.5, 2));
        Assert.Equal(0.25, clean.Zip(noisy, (a, b) => Math.Pow(a - b, 2)).Sum() / clean.Sum(a => (double)a * a), 1e-4);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("iso-8859-1")]
    public void ADescriptionIsReadInAnyEncoding(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        foreach (var mark in new[] { encoding.GetPreamble(), [] })
        {
            var path = Store(
                "other.txt",
                [.. mark, .. encoding.GetBytes($"# Rosário\r\n{Flat.ReplaceLineEndings("\r\n")}")]
            );
            Assert.True(EarthFile.Recognises(path));
            Assert.Equal(1100, EarthFile.Read(path).Bottom);
        }
    }

    [Theory]
    [InlineData("layer 2000\nlayer 3000", "line 2: \"interface\" is expected")]
    [InlineData("layer 2,5", "line 1: \"2,5\" is not a number")]
    [InlineData("layer -2000", "line 1: The velocity -2000")]
    [InlineData("layer 2000\ninterface 0 100 50\nlayer 3000", "line 2: An interface needs")]
    [InlineData("layer 2000\ninterface 50 100 0 100\nlayer 3000", "must increase")]
    [InlineData("layer 2000 2.1\ninterface 0 100 50 100\nlayer 3000", "line 3: Give a density")]
    [InlineData("layer 2000\ninterface 0 100 50 100", "need 2 layers")]
    [InlineData(
        "layer 2000\ninterface 0 100 900 300\nlayer 3000\ninterface 0 200 900 250\nlayer 4000",
        "Interface 2 crosses or touches interface 1 near x = 900"
    )]
    public void AWrongDescriptionIsRefusedWithItsLine(string text, string cause)
    {
        File.WriteAllText(At("bad.txt"), text);
        var outcome = Attempt("model ~bad.txt --out ~out");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.False(Directory.Exists(At("out")));
    }

    [Theory]
    [InlineData("~v.rsf --source 100,0 --angles 45:45:1", 5100, 0, 2.93791)]
    [InlineData("~v.rsf --source 100,0 --receiver 5100,0", 5100, 0, 2.93791)]
    [InlineData("~v.rsf --image 300:300:1 --time 0.5 --wavefronts 0.1", 300, 874.647, 0.5)]
    [InlineData("~earth.txt --source 100,0 --angles 45:45:1 --reflector 1", 1100, 0, 0.707107)]
    [InlineData("~earth.txt --source 100,0 --receiver 1100,0 --reflector 1", 1100, 0, 0.707107)]
    [InlineData("~earth.txt --normal 700:700:1 --multiple", 700, 0, 0.65)]
    public void RaysEndWhereTheyShould(string arguments, double x, double z, double time)
    {
        Run($"rays {arguments} --out ~rays.csv --picture ~rays.png");
        var end = Rows("rays.csv")[^1];
        Assert.Equal(x, end[1], 0.02);
        Assert.Equal(z, end[2], 0.02);
        Assert.Equal(time, end[3], 1e-5);
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(At("rays.png"))[1..4]);
    }

    [Theory]
    [InlineData("~v.rsf --source -50,0", 1, "outside")]
    [InlineData("~v.rsf", 1, "--source")]
    [InlineData("~v.rsf --normal 0:100:10", 1, "does not apply")]
    [InlineData("~earth.txt --source 100,0 --reflector 7", 1, "no interface numbered 7")]
    [InlineData("~earth.txt --source 100,0 --angles 50:50:1", 0, "critical angle")]
    public void RaysThatCannotBeTracedAreExplained(string arguments, int code, string cause)
    {
        var outcome = Attempt($"rays {arguments} --out ~rays.csv");
        Assert.Equal(code, outcome.Code);
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public void TheInvariantsCanBeMeasuredFromCSharp()
    {
        var medium = Medium.FromVelocity(Box.Everywhere, 0.5, point =>
            2000 + (0.5 * point.Z) + (200 * Math.Sin(point.X / 500))
        );
        var tracer = new RayTracer(medium, new() { Target = RayTarget.Time(0.6), Integrator = Integrators.Symplectic });
        var (start, direction) = (Vector3D.InPlane(100, 0), Vector3D.AtAngle(20));
        Assert.All(
            [
                Verification.HamiltonianDrift(tracer.Hamiltonian, tracer.Trace(start, direction)),
                Verification.SymplecticDefect(tracer.TraceCartesian(start, direction).Propagator),
                Verification.BasisDefect(tracer.TraceDynamic(start, direction)),
                Verification.Reciprocity(tracer, start, direction),
                Verification.PropagatorError(tracer, start, direction),
                Verification.DerivativeError(medium, start, 0.5),
                Verification.DerivativeError(tracer.Hamiltonian, start, direction, 0.5),
            ],
            error => Assert.InRange(error, 0, 1e-5)
        );
    }

    private double[][] Rows(string name) =>
        [
            .. File.ReadLines(At(name))
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
                ),
        ];
}
