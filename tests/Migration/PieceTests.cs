namespace Seismic.Tests;

public sealed class PieceTests : Sandbox
{
    private const string Job = "migrate time line.sgy --velocity 2000 --x 0:1400:0.15 --aperture 40 --quiet";

    /// <summary>The gathers take 80 MB, and making them whole takes twice that.</summary>
    [Fact]
    public void GathersTooLargeForMemoryAreMadeInPiecesAndEqualTheWhole()
    {
        using var line = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        Execute("Seismic.Cli", 120_000_000, $"{Job} --out image.rsf --gathers gathers.rsf".Split(' '));
        Migration.Save(
            options => Migration.Time(line, RmsVelocity.Constant(2000), options),
            new() { X = Axis.Range(Quantity.Distance, 0, 1400, 0.15), Aperture = 40 },
            At("whole-image.rsf"),
            At("whole-gathers.rsf")
        );
        Assert.InRange(new FileInfo(At("gathers.rsf")).Length, 60_000_000, long.MaxValue);
        Assert.All(["image.rsf", "gathers.rsf"], name =>
        {
            var (pieces, whole) = (Read(name), Read($"whole-{name}"));
            Assert.Equal(whole.Axes.ToArray(), pieces.Axes.ToArray());
            Assert.True(whole.Values.ContainsAnyExcept(0));
            Assert.True(whole.Values.SequenceEqual(pieces.Values));
        });
    }

    [Fact]
    public void PiecesNeedRsfFiles()
    {
        Store("line.sgy", new SegyBuilder().Build());
        Assert.Contains(
            "that needs RSF files",
            Attempt("migrate time ~line.sgy --velocity 2000 --x 0:1e6:1 --t 0:4:0.001 --out ~image.sgy").Error
        );
    }
}
