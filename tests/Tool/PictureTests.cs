namespace Seismic.Tests;

public sealed class PictureTests : Sandbox
{
    [Fact]
    public void AGridFillsItsAxes()
    {
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 50), Axis.Distance(0, 10, 80), (z, _) => 1500 + z)
        );
        Run("plot ~v.rsf --width 800 --out ~v.png");
        using var picture = SkiaSharp.SKBitmap.Decode(At("v.png"));
        Assert.All([(90, 60), (650, 60), (90, 435), (650, 435)], corner =>
            Assert.NotEqual(SkiaSharp.SKColors.White, picture.GetPixel(corner.Item1, corner.Item2))
        );
    }
}
