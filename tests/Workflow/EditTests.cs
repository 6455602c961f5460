using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace Seismic.Tests;

public sealed class EditTests : Sandbox
{
    private const string Job = "run ~line.sgy --z 0:1300:10 --method dix --out ~result";

    public EditTests() => Store("line.sgy", SegyBuilder.FlatLine().Build());

    [Fact]
    public void EditedPicksAndAGivenModelAreObeyed()
    {
        Run(Job);
        var rows = File.ReadAllLines(At("result/picks.csv"));
        Assert.Equal("x,time,vrms", rows[0]);
        Store(
            "edited.csv",
            string.Join('\n', [rows[0], .. rows[1..].Select(row => row[..row.LastIndexOf(',')] + ",2200")])
        );
        Assert.Contains("Resumed after velocity picking.", Run($"{Job} --velocity ~edited.csv").Error);
        Assert.Equal(2200, Read("result/rms.rsf").At(0.8, 650), 5.0);
        Assert.Equal(2200, Read("result/velocity.rsf").At(800, 650), 10.0);

        GridFile.Write(
            At("model.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 100, 15), Axis.Distance(0, 2000, 2), (z, _) =>
                1900 + (0.2 * z)
            )
        );
        Assert.Contains("the one given", Run($"{Job} --velocity ~model.rsf").Output);
        Assert.Equal(2060, Read("result/velocity.rsf").At(800, 650), 0.1);
    }

    [Fact]
    public void ATableThatIsEditedWhereItLiesStaysAsItIs()
    {
        Run(Job);
        const string Edited = "# Mine\r\nx,time,vrms\r\n400,0.5,2000\r\n400,0.8,2033\r\n400,1.1,2020\r\n";
        Store("result/picks.csv", Edited);
        Assert.DoesNotContain("picks.csv", Run($"{Job} --velocity ~result/picks.csv").Error);
        Assert.Equal(Edited, File.ReadAllText(At("result/picks.csv")));
        Assert.Equal(2033, Read("result/rms.rsf").At(0.8, 400), 0.5);

        // The settings hold the picks too.
        Run("run ~line.sgy --settings ~result/settings.json --out ~other");
        Assert.Equal(
            "x,time,vrms\n400,0.5,2000\n400,0.8,2033\n400,1.1,2020\n",
            File.ReadAllText(At("other/picks.csv"))
        );
        Assert.Contains("picks.kept-1.csv", Run(Job).Error);
        Assert.Equal(Edited, File.ReadAllText(At("result/picks.kept-1.csv")));
    }

    [Fact]
    public void TheTableOfASurveyInFeetComesBackWithNoQuestionAndTheSameModel()
    {
        var line = SegyBuilder.FlatLine();
        Store("feet.sgy", (line with { Binary = [new(3255, 2, 2)] }).Build());
        using var survey = Survey.Open(At("feet.sgy"));
        var first = Imaging.Run(survey, new() { Method = VelocityMethod.Dix });
        first.Save(At("result"));
        List<string> warnings = [];
        var picks = RmsPicks.Read(At("result/picks.csv"), survey, new() { OnWarning = warnings.Add });
        Assert.Empty(warnings);
        Assert.Equal(first.Picks, picks);
        var second = Imaging.Run(survey, new() { Method = VelocityMethod.Dix, StartPicks = picks });
        Assert.Equal(first.Velocity.Grid.Values.ToArray(), second.Velocity.Grid.Values.ToArray());

        RmsPicks.Read(
            Store("feet.csv", "x,time,vrms\n10,0.5,2000\n1300,0.5,2000\n"),
            survey,
            new() { OnWarning = warnings.Add }
        );
        Assert.Contains(warnings, warning => warning.Contains("--feet-per-second"));
        Assert.Contains(
            "a grid",
            Assert.Throws<SeismicFileException>(() => RmsPicks.Read(At("result/rms.rsf"), survey)).Message
        );
    }

    [Fact]
    public void TheReportHasEveryWarningAndTheLastOfTwoFlagsHolds()
    {
        Store("own.csv", "x,time,vrms\n400,500,2000\n600,500,2000\n");
        Directory.CreateDirectory(At("result"));
        Store("result/rms.rsf", "Not a result.");
        var outcome = Run(
            $"{Job} --method nip --velocity ~none.csv --method dix --velocity ~own.csv --eta 0.1 --eta 0"
        );
        var page = WebUtility.HtmlDecode(File.ReadAllText(At("result/report.html")));
        var warnings = Regex
            .Matches(outcome.Error, "warning: (?!The result is)(.*?)\r?\n")
            .Select(match => match.Groups[1].Value)
            .ToList();
        Assert.Equal(3, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(warning, page));
        Assert.Contains("Dix inversion, as asked", outcome.Output);
    }

    [Fact]
    public void TheReportsCommandRepeatsTheJobAndItsSegyTellsItsHistory()
    {
        Run("run ~line.sgy --method dix --format segy --out ~result");
        var first = Read("result/image.rsf");
        var command = Regex
            .Match(File.ReadAllText(At("result/report.html")), "<pre>seismic (.*)</pre>")
            .Groups[1]
            .Value;
        Assert.Contains("--z 0:", command);
        Directory.Delete(At("result"), recursive: true);
        Run(WebUtility.HtmlDecode(command));
        Assert.Equal(first.Values.ToArray(), Read("result/image.sgy").Values.ToArray());

        var text = CodePagesEncodingProvider
            .Instance.GetEncoding(37)!
            .GetString(File.ReadAllBytes(At("result/image.sgy")), 0, 3200);
        Assert.All(["Source: line.sgy", "Polarity:", "Depth migration: Kirchhoff", "BYTES 21-24"], part =>
            Assert.Contains(part, text)
        );
        Assert.Equal(3, Read("result/gathers.sgy").Axes.Length);
        Assert.Equal(2000, VelocityFile.ReadDepth(At("result/velocity.sgy")).At(800, 650), 40.0);
        Assert.Equal(
            0.8,
            0.001 * Enumerable.Range(700, 200).MaxBy(ms => Read("result/time-image.sgy").At(0.001 * ms, 650)),
            0.004
        );
    }

    [Theory]
    [InlineData("migrat time", "`migrate`")]
    [InlineData("migrate dpeth", "`depth`")]
    [InlineData("run ~line.sgy --out ~result --metod dix", "`--method`")]
    public void AMistypedWordGetsASuggestion(string line, string meant) =>
        Assert.Contains($"Did you mean {meant}?", Attempt(line).Error);

    [Fact]
    public void EachWayOfPlottingChangesThePicture()
    {
        Store("shots.sgy", (SegyBuilder.FlatLine() with { Words = trace => [new(9, 4, 1 + (trace / 24))] }).Build());
        Store("breaks.csv", "trace,source_x,receiver_x,time\n50,100,150,0.3\n");
        Run("velan ~line.sgy --picks ~picks.csv --spectra ~spectra.rsf --out ~rms.rsf");
        Run("stack ~line.sgy --velocity ~picks.csv --out ~stack.rsf");
        string[] ways =
        [
            "~shots.sgy",
            "~shots.sgy --agc 0",
            "~shots.sgy --record 3",
            "~shots.sgy --record 3 --wiggle",
            "~shots.sgy --record 3 --breaks ~breaks.csv",
            "~stack.rsf",
            "~stack.rsf --window 0.4:0.9 --x 200:800",
            "~stack.rsf --overlay ~rms.rsf",
            "~spectra.rsf",
            "~spectra.rsf --picks ~picks.csv",
        ];
        string Drawn(string way)
        {
            Run($"plot {way} --width 400 --out ~picture.png");
            return Convert.ToBase64String(File.ReadAllBytes(At("picture.png")));
        }

        Assert.Equal(ways.Length, ways.Select(Drawn).Distinct().Count());
        Assert.Contains("from 1 to 21", Attempt("plot ~shots.sgy --record 99 --out ~picture.png").Error);
    }
}
