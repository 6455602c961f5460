using System.Diagnostics;

namespace Seismic.Tests;

public sealed class ExampleTests : Sandbox
{
    [Fact]
    public void TheFSharpExampleVerifiesItsOwnMediumAndIntegrator() =>
        Assert.Equal(7, Execute("OwnMedium").Split('\n').Count(line => line.TrimEnd().EndsWith(" ok", StringComparison.Ordinal)));

    /// <summary>In v₀ + g z, the ray at 45° returns at 2v₀/g after (2/g) ln cot 22.5°.</summary>
    [Fact]
    public void TheCSharpFanMatchesItsClosedForm() => Assert.Contains("45 degrees: Reached at x = 5000.0 m after 2.9379 s", Execute("RayFan"));

    [Fact]
    public void TheCSharpMainJobWritesItsResults()
    {
        Assert.Contains("Migration aperture", Execute("DepthImage", Store("line.sgy", SegyBuilder.FlatLine().Build()), At("result")));
        Assert.Equal(2000, Read("result/velocity.rsf").At(600, 650), 40.0);
    }

    private static string Execute(string example, params string[] arguments)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, $"{example}.dll"), .. arguments]) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output);
        return output;
    }
}
