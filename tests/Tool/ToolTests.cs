using System.CommandLine;
using System.Text.Json;
using Seismic.Cli;
using Seismic.Cli.Commands;
using SkiaSharp;

namespace Seismic.Tests;

public sealed class ToolTests : Sandbox
{
    private static readonly byte[] Line = SegyBuilder.FlatLine().Build();

    public ToolTests() => Store("line.sgy", Line);

    [Fact]
    public void TheStepsChainFromShotsToADepthImage()
    {
        Run("prepare ~line.sgy --out ~prepared.su");
        Run("velan ~prepared.su --out ~rms.rsf");
        Run("stack ~prepared.su --velocity ~rms.rsf --out ~stack.sgy");
        Run("dix ~rms.rsf --out ~dix.rsf");
        Run("to-depth ~dix.rsf --z 0:1400:10 --out ~velocity.sgy");
        Run("migrate depth ~prepared.su --velocity ~velocity.sgy --gathers ~gathers.rsf --out ~prestack.rsf");
        Run("migrate depth ~stack.sgy --velocity ~velocity.sgy --z 0:1400:5 --out ~poststack.rsf");
        Run("migrate time ~stack.sgy --velocity ~rms.rsf --out ~time.rsf");
        Assert.Equal(2000, Read("rms.rsf").At(0.8, 600), 20.0);
        Assert.Equal(0.8, Peak(Read("stack.sgy"), 0.7, 0.9), 0.004);
        Assert.Equal(0.8, Peak(Read("time.rsf"), 0.7, 0.9), 0.004);
        Assert.Equal(800, Peak(Read("prestack.rsf"), 700, 900), 10.0);
        Assert.Equal(800, Peak(Read("poststack.rsf"), 700, 900), 10.0);
        Assert.Equal(
            [Quantity.Depth, Quantity.Offset, Quantity.Distance],
            Read("gathers.rsf").Axes.Select(axis => axis.Quantity)
        );
    }

    [Fact]
    public void SemblanceCoversEveryCmpAndPeaksAtTheVelocity()
    {
        Run("semblance ~line.sgy --velocities 1500:2500:100 --t 0:1.2:0.02 --out ~s.rsf");
        var volume = Read("s.rsf");
        Assert.Equal(Axis.Distance(12.5, 12.5, 104), volume.X);
        Assert.Equal(5, Enumerable.Range(0, 11).MaxBy(k => volume.Slice(50)[40, k]));

        using var line = Survey.Open(At("line.sgy"));
        var held = VelocityAnalysis.Semblance(line, volume.Axes[1], new() { Times = volume.Vertical });
        Assert.Equal(held.Values.ToArray(), volume.Values.ToArray());
    }

    [Fact]
    public void APictureHasTheWidthThatIsAskedFor()
    {
        Run("plot ~line.sgy --width 640 --out ~p.png");
        Assert.Equal(new SKSizeI(640, 400), SKBitmap.DecodeBounds(At("p.png")).Size);
    }

    [Fact]
    public void TraveltimesStartFromASourceBetweenNodes()
    {
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 50), Axis.Distance(-200, 10, 60), (_, _) => 2000)
        );
        Run("traveltime ~v.rsf --source -103,7 --out ~t.rsf");
        Assert.Equal(double.Hypot(403, 393) / 2000, Read("t.rsf").At(400, 300), 1e-6);
    }

    [Theory]
    [InlineData("cs", 0, 25, 0, 50)]
    [InlineData("cr", 0, 25, 0, 50)]
    [InlineData("co", 0, 25, 50, 75)]
    [InlineData("cmp", 0, 25, 0, 50)]
    public void SortingMovesHeadersAndSamplesTogether(
        string kind,
        double source1,
        double receiver1,
        double source2,
        double receiver2
    )
    {
        Store("small.sgy", new SegyBuilder().Build());
        Run($"sort ~small.sgy --by {kind} --out ~sorted.sgy");
        using var sorted = Survey.Open(At("sorted.sgy"));
        Assert.Equal(
            [TracePosition.Between(source1, receiver1), TracePosition.Between(source2, receiver2)],
            sorted.Positions[..2].ToArray()
        );
        Assert.All(sorted.Positions.Index(), entry =>
            Assert.Equal(
                7 * ((entry.Item.SourceX / 12.5) + (entry.Item.Offset / 25) - 1),
                sorted.Read(entry.Index).Trace(0)[0]
            )
        );
    }

    [Fact]
    public void PreparationFlagsOverrideTheData()
    {
        Store("ones.sgy", new SegyBuilder { Sample = (_, _) => 1 }.Build());
        Run("prepare ~ones.sgy --skip all --time-power 2 --mute 0:0.02,1000:0.02 --out ~out.sgy");
        Assert.Equal((0, 0.01f), (Read("out.sgy")[5, 0], Read("out.sgy")[25, 0]));
    }

    [Fact]
    public void InfoDescribesTheFile()
    {
        var json = JsonDocument.Parse(Run("info ~line.sgy --json").Output).RootElement;
        Assert.Equal(
            (504, 350, 0.004, 1.0),
            (
                json.GetProperty("traces").GetInt32(),
                json.GetProperty("samples").GetInt32(),
                json.GetProperty("interval").GetDouble(),
                Math.Round(json.GetProperty("maximum").GetDouble(), 2)
            )
        );
        Assert.Equal(6, json.GetProperty("geometry").GetProperty("fold").GetInt32());
        Assert.Contains("A TEST LINE", Run("info ~line.sgy").Output);
    }

    [Fact]
    public void PicturesHaveDepthGrowingDownward()
    {
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 50), Axis.Distance(0, 10, 60), (z, x) =>
                z > 250 && x > 300 ? 4000 : 1500
            )
        );
        Run("plot ~v.rsf --out ~v.png");
        using var picture = SKBitmap.Decode(At("v.png"));
        bool IsRed(int column, int row) => picture.GetPixel(column, row) is var pixel && pixel.Red > 2 * pixel.Blue;
        Assert.Equal(
            [false, false, false, true],
            new[] { IsRed(300, 200), IsRed(850, 200), IsRed(300, 550), IsRed(850, 550) }
        );
    }

    [Theory]
    [InlineData("info ~missing.sgy", "no such file")]
    [InlineData("velan ~empty.sgy --out ~out", "empty")]
    [InlineData("velan ~cut.sgy --out ~out", "trace 504")]
    [InlineData("run ~letter.txt --out ~out", "not a SEG-Y")]
    [InlineData("run ~ --out ~out", "folder")]
    [InlineData("run ~stack.rsf --out ~out", "stacked")]
    [InlineData("run ~line.sgy --out ~line.sgy", "is a file")]
    [InlineData("run ~line.sgy --v0 -5 --out ~out", "impossible")]
    [InlineData("run ~line.sgy --z 0:3000 --out ~out", "first:last:step")]
    [InlineData("run ~line.sgy --z 3000:0:5 --out ~out", "before it starts")]
    [InlineData("run ~line.sgy --x 0:1000:0 --out ~out", "positive")]
    [InlineData("run ~line.sgy --x 0:1e5:0.001 --out ~out", "GB")]
    [InlineData("run ~line.sgy --threads 0 --out ~out", "--threads")]
    [InlineData("run ~line.sgy", "--out")]
    [InlineData("migrate time ~line.sgy --velocity 0 --out ~out", "impossible")]
    [InlineData("migrate time ~line.sgy --velocity NaN --out ~out", "impossible")]
    [InlineData("migrate depth ~line.sgy --velocity ~stack.rsf --out ~out", "stack.rsf")]
    [InlineData("migrate time ~line.sgy --velocity 2000 --band 60:10 --out ~out", "low < high")]
    [InlineData("migrate time ~line.sgy --velocity 2000 --out ~out --gathers ~out", "two outputs")]
    [InlineData("semblance ~line.sgy --velocities 0:3000:50 --out ~out", "impossible")]
    [InlineData("sort ~line.sgy --by cmp --out ~line.sgy", "never overwritten")]
    [InlineData("sort ~line.sgy --by size --out ~out", "cs, cr, co, cmp")]
    [InlineData("frobnicate", "--help")]
    public void BadInputGetsOneLineAndWritesNothing(string line, string cause)
    {
        Store("empty.sgy", []);
        Store("cut.sgy", Line[..^100]);
        File.WriteAllText(At("letter.txt"), string.Concat(Enumerable.Repeat("Dear reader, this is no survey.\n", 400)));
        GridFile.Write(
            At("stack.rsf"),
            Grid.Tabulate(Quantity.Amplitude, Axis.Time(0, 0.004, 50), Axis.Distance(0, 10, 9), (t, _) =>
                Math.Sin(100 * t)
            )
        );
        var before = Files;
        var outcome = Attempt($"{line} --quiet");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(before, Files);
    }

    [Fact]
    public void ProgressIsABarOnATerminalAndPlainLinesElsewhere()
    {
        const string Line = "stack ~line.sgy --velocity 2000 --out ~stack.rsf";
        Assert.Contains("\rStacking             [###############...", Attempt(Line, terminal: true).Error);
        Assert.StartsWith($"Stacking{Environment.NewLine}", Attempt(Line).Error);
        Assert.Equal(new Outcome(0, string.Empty, string.Empty), Attempt($"{Line} --quiet"));
    }

    [Fact]
    public void AnInterruptedJobWritesNothing()
    {
        Assert.Equal(130, Attempt("run ~line.sgy --out ~result", cancellation: new CancellationToken(true)).Code);
        Assert.Equal(["line.sgy"], Files);
    }

    [Fact]
    public void EveryVerbHasHelpAndAnExampleThatParses()
    {
        static IEnumerable<(string Path, Verb Verb)> Verbs(Command command, string path) =>
            command is Verb verb
                ? [(path, verb)]
                : command.Subcommands.SelectMany(child => Verbs(child, $"{path} {child.Name}"));
        Assert.All(Verbs(Tool.Commands(), string.Empty), entry =>
        {
            Assert.Matches(
                $"(?s)--threads.*--quiet.*Example:\n  seismic{entry.Path} ",
                Run($"{entry.Path} --help").Output
            );
            Assert.Empty(Tool.Commands().Parse(entry.Verb.Example).Errors);
        });
    }

    private static double Peak(Grid section, double from, double to) =>
        section.Vertical[
            Enumerable
                .Range(section.Vertical.Nearest(from), (int)((to - from) / section.Vertical.Step))
                .MaxBy(row => section[row, section.X.Nearest(650)])
        ];
}
