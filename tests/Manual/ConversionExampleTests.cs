using System.Globalization;

namespace Seismic.Tests;

public sealed class ConversionExampleTests : Sandbox
{
    [Fact]
    public void TheVolumeExampleRecoversItsAnomalyByBothRoutes()
    {
        var rows = Execute("VolumeConversion", Folder, "41").Split('\n');
        double Largest(string route) =>
            double.Parse(
                rows.Single(row => row.Contains(route, StringComparison.Ordinal)).Split('|')[2],
                CultureInfo.InvariantCulture
            );
        Assert.InRange(Largest("three azimuths"), 0, 1);
        Assert.InRange(Largest("one azimuth"), 0, 1);
        Assert.InRange(Largest("vertical stretch"), 10, 20);
    }
}
