using System.Text.Json;
using Seismic.Core.Interpretation;

namespace Seismic.Tests;

public sealed class BodyTests : Sandbox
{
    private const string Job = "run ~model/line.sgy --z 0:1500:10 --out ~result";

    /// <summary>The top and the base of the salt in <c>examples/salt.txt</c>.</summary>
    private static double Top(double x) => 1047 - (420 * Math.Exp(-Math.Pow((x - 1900) / 620, 2))) + (0.01 * x);

    private static double Base(double x) => 1050 + (0.01 * x);

    private double RmsError(string name, Func<double, double> truth) =>
        Math.Sqrt(
            HorizonFile
                .Read(At(name))
                .Horizons.Single()
                .Points.Where(point => Math.Abs(point.X - 1900) < 500)
                .Average(point => Math.Pow(point.Z - truth(point.X), 2))
        );

    [Fact]
    public void SaltIsFoundWrittenAndTakenBack()
    {
        File.Copy(Checkout.At("examples/salt.txt"), At("salt.txt"));
        Run(
            "model ~salt.txt --waves --frequency 14 --shots 600:4000:50 --offsets -1800:-50:50 --t 0:1.7:0.008 --noise 0.02 --out ~model"
        );
        Assert.Contains("with a sharp body", Run(Job).Output);
        Assert.Equal(4500, Read("result/velocity.rsf").At(850, 1900), 200.0);
        Assert.InRange(RmsError("result/body-top.csv", Top), 0, 30);
        Assert.InRange(RmsError("result/body-base.csv", Base), 0, 30);
        Assert.Contains("Depth image, with the surfaces", File.ReadAllText(At("result/report.html")));

        // The body is found whatever is imaged, and moves with a tie.
        var crest = Read("result/velocity.rsf").At(850, 1900);
        Run($"{Job} --z 0:300:20");
        Assert.Matches(
            FormattableString.Invariant($"{crest:F0} m/s, under"),
            File.ReadAllText(At("result/report.html"))
        );
        Run($"{Job} --delta 0.1");
        var lifted = HorizonFile
            .Read(At("result/body-base.csv"))
            .Horizons[0]
            .Points.MinBy(point => Math.Abs(point.X - 1900))
            .Z;
        Assert.InRange(lifted, 950, 1020);
        Assert.InRange(
            Read("result/velocity.rsf").At(lifted - 20, 1900) - Read("result/velocity.rsf").At(lifted + 20, 1900),
            1000,
            2500
        );

        var edited = string.Join(
            '\n',
            Enumerable
                .Range(10, 19)
                .Select(k => FormattableString.Invariant($"{100 * k},{Top(100 * k)}"))
                .Prepend("x,depth")
        );
        Store("result/body-top.csv", edited);
        const string Given = $"{Job} --body-top ~result/body-top.csv --body-velocity 4500";
        Assert.Contains("with a sharp body, as asked", Run(Given).Output);
        Assert.Equal(edited, File.ReadAllText(At("result/body-top.csv")));
        var model = Read("result/velocity.rsf");
        Assert.Equal(4500, model.At(Top(1900) + 20, 1900), 0.5);
        Assert.InRange(model.At(Top(1900) - 20, 1900), 2000, 2700);
        Assert.InRange(RmsError("result/body-base.csv", Base), 0, 25);
        Assert.Equal(19, JobSettings.Read(At("result/settings.json")).Imaging.BodyTop!.Points.Length);
        Assert.Contains("body 1", Run(Given).Error);

        Run($"{Job} --settings ~result/settings.json --no-body");
        Assert.False(File.Exists(At("result/body-base.csv")));
    }

    [Fact]
    public void ALineWithoutABodyIsLeftAloneAndCanBeMigratedInReverseTime()
    {
        using var line = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var usual = new ImagingOptions { Z = Axis.Depth(0, 10, 101), X = Axis.Distance(600, 25, 5) };
        var found = Imaging.Run(line, usual);
        var smooth = Imaging.Run(line, usual with { NoBody = true, Migration = DepthMigration.ReverseTime });
        Assert.Empty(found.Bodies);
        Assert.Equal(smooth.Velocity.Grid.Values.ToArray(), found.Velocity.Grid.Values.ToArray());
        Assert.Equal(DepthMigration.ReverseTime, smooth.Migration);
        int Peak(Grid image) => Enumerable.Range(40, 20).MaxBy(row => Math.Abs(image[row, 2]));
        Assert.InRange(Peak(smooth.Image) - Peak(found.Image), -1, 1);
    }

    [Theory]
    [InlineData("--body-velocity 4500 --no-body", "ruled out")]
    [InlineData("--body-velocity 4500 --method nip", "Only stereotomography")]
    [InlineData("--body-velocity 4500 --eta 0.1", "cannot have an eta")]
    [InlineData("--body-velocity 4500 --delta 0.1", "stretches the model")]
    [InlineData("--body-velocity 4.5", "m/s")]
    [InlineData("--body-top ~time.csv", "a horizon in Depth is needed")]
    [InlineData("--body-top ~far.csv", "under the midpoints")]
    [InlineData("--body-top ~deep.csv --body-base ~shallow.csv", "nowhere below its top")]
    public void AnImpossibleBodyIsRefusedAtOnce(string flags, string words)
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        Store("time.csv", "x,time\n0,0.5\n1000,0.6");
        Store("far.csv", "x,depth\n90000,500\n91000,600");
        Store("deep.csv", "x,depth\n0,800\n1000,800");
        Store("shallow.csv", "x,depth\n0,500\n1000,500");
        var outcome = Attempt($"run ~line.sgy {flags} --out ~result");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(words, outcome.Error);
        Assert.False(Directory.Exists(At("result")));
    }

    [Fact]
    public void AHorizonComesBackFromJson()
    {
        var options = new ImagingOptions
        {
            BodyBase = new PickedHorizon("salt", Quantity.Depth, [new(1, 0, 500), new(2, 0, 510)]),
        };
        var back = JsonSerializer.Deserialize<ImagingOptions>(JsonSerializer.Serialize(options))!.BodyBase!;
        Assert.Equal(("salt", Quantity.Depth, 510), (back.Name, back.Vertical, back.Points[1].Z));
    }
}
