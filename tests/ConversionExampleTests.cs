using System.Diagnostics;
using System.Globalization;

namespace Seismic.Tests;

public sealed class ConversionExampleTests : Sandbox
{
    [Fact]
    public void TheVolumeExampleRecoversItsAnomalyByBothRoutes()
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, "VolumeConversion.dll"), Folder, "41"]) { RedirectStandardOutput = true })!;
        var rows = process.StandardOutput.ReadToEnd().Split('\n');
        process.WaitForExit();
        double Largest(string route) => double.Parse(rows.Single(row => row.Contains(route, StringComparison.Ordinal)).Split('|')[2], CultureInfo.InvariantCulture);
        Assert.InRange(Largest("three azimuths"), 0, 1);
        Assert.InRange(Largest("one azimuth"), 0, 1);
        Assert.InRange(Largest("vertical stretch"), 10, 20);
    }
}
