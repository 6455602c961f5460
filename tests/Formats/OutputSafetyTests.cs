using System.Diagnostics;

namespace Seismic.Tests;

/// <summary>What an output may replace, and what is refused before the work.</summary>
public sealed class OutputSafetyTests : Sandbox
{
    private const string Earth = "layer 2000\ninterface 0 100 300 100\nlayer 2500\n";
    private static readonly Grid Section = Grid.Tabulate(
        Quantity.Amplitude,
        Axis.Time(0, 0.004, 5),
        Axis.Distance(0, 25, 3),
        (t, x) => t + x
    );

    [Theory]
    [InlineData("model ~earth.txt --out ~", "line.sgy")]
    [InlineData("convert ~in.sgy ~field.sgy", "field.sgy")]
    [InlineData("select ~in.sgy --out ~field.su", "field.su")]
    [InlineData("stack ~in.sgy --velocity 2000 --out ~field", "field")]
    public void AnotherProgramsSurveyIsNotReplaced(string command, string name)
    {
        var field = new SegyBuilder { Su = name.EndsWith(".su") }.Build()[..^7];
        Store(name, field);
        Store("earth.txt", Earth);
        Store("in.sgy", new SegyBuilder().Build());
        Assert.Contains("did not write", Attempt(command).Error);
        Assert.Equal(field, File.ReadAllBytes(At(name)));
    }

    [Fact]
    public void ACommandReplacesItsOwnResultUntilSomethingElseChangesIt()
    {
        Store("earth.txt", Earth);
        Store("in.sgy", new SegyBuilder().Build());
        string[] commands =
        [
            "model ~earth.txt --out ~model",
            "convert ~in.sgy ~line.sgy",
            "sort ~in.sgy --by co --out ~a.su",
        ];
        Assert.All([.. commands, .. commands], command => Assert.Equal(0, Attempt(command).Code));
        Assert.Contains("not modelled", Attempt("model ~earth.txt --out ~").Error);
        File.SetLastWriteTimeUtc(At("a.su"), new DateTime(2020, 1, 1));
        Assert.Contains("did not write", Attempt(commands[2]).Error);
    }

    [Fact]
    public void AReadOnlyFileStaysAndAReplacedOneKeepsItsPermissions()
    {
        new FileInfo(Store("kept.rsf", "old")).IsReadOnly = true;
        Assert.Contains(
            "read-only",
            Assert.Throws<SeismicFileException>(() => GridFile.Write(At("kept.rsf"), Section)).Message
        );
        new FileInfo(At("kept.rsf")).IsReadOnly = false;
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
            File.SetUnixFileMode(At("kept.rsf"), Mode);
            GridFile.Write(At("kept.rsf"), Section);
            Assert.Equal(Mode, File.GetUnixFileMode(At("kept.rsf")));
        }
    }

    [Fact]
    public void APipeIsNotReplacedButAnEmptyFileIs()
    {
        GridFile.Write(Store("empty", []), Section);
        Assert.Equal(Section.Values.ToArray(), Read("empty").Values.ToArray());
        if (!OperatingSystem.IsWindows())
        {
            using var making = Process.Start("mkfifo", [At("pipe")]);
            making.WaitForExit();
            File.CreateSymbolicLink(At("link"), At("pipe"));
            Assert.All(["pipe", "link"], name =>
                Assert.Contains(
                    "a pipe",
                    Assert.Throws<SeismicFileException>(() => GridFile.Write(At(name), Section)).Message
                )
            );
        }
    }

    [Theory]
    [InlineData("stack ~in.sgy --velocity 2000 --out --quiet", "--out needs a value")]
    [InlineData("migrate time ~in.sgy --velocity 2000 --out ~a.rsf --gathers ~a.rsf", "two outputs")]
    [InlineData("stack ~in.sgy --velocity 2000 --out ~in.sgy/deep/a.rsf", "is a file")]
    [InlineData("sort ~in.sgy --by cs --out ~a.csv", "not written as a table")]
    [InlineData("rays ~earth.txt --normal 0:300:1e-5 --out ~rays.csv", "limit of 100000")]
    [InlineData("model ~layers.txt --out ~model", "at most 500 layers")]
    [InlineData("dix ~row.csv --out ~a.rsf", "limit of 100000")]
    public void IsRefusedBeforeAnyStage(string command, string message)
    {
        Store("in.sgy", new SegyBuilder().Build());
        Store("earth.txt", Earth);
        Store(
            "layers.txt",
            string.Concat(Enumerable.Range(1, 600).Select(k => $"layer 2000\ninterface 0 {k} 300 {k}\n"))
        );
        Store("row.csv", string.Concat(Enumerable.Repeat("1.5,", 30_000)));
        Assert.Matches($"^error: .*{message}", Attempt(command).Error);
        Assert.Equal(4, Files.Length);
    }
}
