using System.Globalization;

namespace Seismic.Tests;

public sealed class CrsMultipleTests : Sandbox
{
    /// <summary>The primaries come at 0.3 and 0.5 s, and the multiple of the second layer at 0.7 s.</summary>
    [Fact]
    public void TheToolListsAMultipleWithItsLayer()
    {
        File.WriteAllLines(
            At("earth.txt"),
            ["layer 2000", "interface 0 300 2000 300", "layer 2600", "interface 0 560 2000 560", "layer 2000"]
        );
        Run("model ~earth.txt --shots 500:900:50 --offsets 50:500:50 --t 0:0.9:0.004 --multiples 2 --out ~model");
        Run("crs ~model/line.sgy --v0 2000 --multiples ~multiples.csv --out ~crs");
        var row = Assert.Single(File.ReadLines(At("multiples.csv")), line =>
            line.StartsWith("850,", StringComparison.Ordinal)
        );
        var times = row.Split(',')[1..4]
            .Select(text => Math.Round(double.Parse(text, CultureInfo.InvariantCulture), 2));
        Assert.Equal([0.7, 0.3, 0.5], times);
    }
}
