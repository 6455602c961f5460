namespace Seismic.Tests;

/// <summary>
/// Files that version 0.1.0 wrote, and in a folder those of a later one, of a flat reflector at 200 m under 2000 m/s.
/// Every later version must read them, so they are never written again: a new form of a format gets a new file.
/// </summary>
public sealed class StoredFileTests
{
    [Theory]
    [InlineData("line.sgy")]
    [InlineData("line.su")]
    public void Shots(string name)
    {
        using var line = Survey.Open(Stored(name));
        Assert.Empty(line.Warnings);
        Assert.Equal((Axis.Time(0, 0.008, 41), 98), (line.Time, line.Positions.Length));
        Assert.Equal(TracePosition.Between(400, 600), line.Positions[^1]);
        Assert.Equal(double.Hypot(0.2, 0.1), Peak(line.Read(97).ToGrid(), 0), 0.004);
    }

    [Theory]
    [InlineData("velocity.rsf")]
    [InlineData("velocity.sgy")]
    [InlineData("velocity.su")]
    public void AModelInDepth(string name)
    {
        var grid = VelocityFile.ReadDepth(Stored(name)).Grid;
        Assert.Equal([Axis.Depth(0, 50, 7), Axis.Distance(200, 50, 5)], grid.Axes.ToArray());
        Assert.Equal((2000, 2500), (grid.At(100, 300), grid.At(300, 300)));
    }

    [Theory]
    [InlineData("volume.rsf")]
    [InlineData("volume.sgy")]
    public void AVolume(string name)
    {
        var grid = VolumeFile.Read(Stored(name));
        Assert.Equal([Axis.Time(0, 0.1, 5), Axis.Distance(0, 50, 3), Axis.Distance(0, 25, 4)], grid.Axes.ToArray());
        Assert.Equal(2000 + 400 + 100 + (2 * 25), grid.Slice(1)[4, 2]);
    }

    [Theory]
    [InlineData("gathers.rsf", Quantity.Offset)]
    [InlineData("panels.rsf", Quantity.Slowness)]
    public void GathersAndPanels(string name, Quantity second)
    {
        var grid = GridFile.Read(Stored(name));
        Assert.Equal([Quantity.Time, second, Quantity.Distance], grid.Axes.Select(axis => axis.Quantity));
        Assert.Equal(0.2, Peak(grid.Slice(grid.X.Count / 2), grid.Axes[1].Count / 2), 0.012);
    }

    [Fact]
    public void CrsSectionsAndPicks()
    {
        var sections = Crs.Read(Stored("crs"));
        Assert.Equal(2000, sections.SurfaceVelocity);
        Assert.Equal(1, 200 * sections.KNip.At(0.2, 375), 0.05);
        Assert.Equal(2000, PickFile.ReadSlopes(Stored("slopes.csv")).Average(pick => pick.EffectiveVelocity), 60.0);
        Assert.Equal(0.1, PickFile.ReadNip(Stored("nip.csv")).Average(pick => pick.OneWayTime), 0.004);
        Assert.Equal(200, EarthFile.Read(Stored("earth.txt")).Interfaces[0].Depth(300), 1e-9);
    }

    [Theory]
    [InlineData("0.2/picks.csv")]
    [InlineData("0.2/rms.rsf")]
    [InlineData("0.2/rms.sgy")]
    public void AVelocityThatSaysItIsRms(string name)
    {
        Assert.Equal(2000, VelocityFile.ReadRms(Stored(name)).At(0.2, 350), 40.0);
        Assert.Throws<SeismicFileException>(() => VelocityFile.ReadDix(Stored(name)));
    }

    [Fact]
    public void TablesOfAModelAWellAndFirstBreaks()
    {
        var grid = VelocityFile.ReadDepth(Stored("0.2/velocity.csv")).Grid;
        Assert.Equal((2000, 2500), (grid.At(100, 300), grid.At(300, 300)));
        var well = WellFile.Read(Stored("0.2/well.csv"));
        Assert.Equal((300, 0.28), (well.Depths[^1], well.Times[^1]));
        var breaks = BreakFile.Read(Stored("0.2/breaks.csv"));
        Assert.Equal(
            (12, 200, 250, 0.1694764318),
            (breaks.Count, breaks[1].SourceX, breaks[1].ReceiverX, breaks[1].Time)
        );
    }

    private static string Stored(string name) => Checkout.At($"tests/Stored/{name}");

    private static double Peak(Grid grid, int column) =>
        grid.Vertical[Enumerable.Range(0, grid.Vertical.Count).MaxBy(row => grid[row, column])];
}
