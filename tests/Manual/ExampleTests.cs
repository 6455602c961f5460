namespace Seismic.Tests;

public sealed class ExampleTests : Sandbox
{
    [Fact]
    public void TheFSharpExampleVerifiesItsOwnMediumAndIntegrator() =>
        Assert.Equal(
            7,
            Execute("OwnMedium").Split('\n').Count(line => line.TrimEnd().EndsWith(" ok", StringComparison.Ordinal))
        );

    /// <summary>In v₀ + g z, the ray at 45° returns at 2v₀/g after (2/g) ln cot 22.5°.</summary>
    [Fact]
    public void TheCSharpFanMatchesItsClosedForm() =>
        Assert.Contains("45 degrees: Reached at x = 5000.0 m after 2.9379 s", Execute("RayFan"));

    [Fact]
    public void TheCSharpMainJobWritesItsResults()
    {
        Assert.Contains(
            "Migration aperture",
            Execute("DepthImage", Store("line.sgy", SegyBuilder.FlatLine().Build()), At("result"))
        );
        Assert.Equal(2000, Read("result/velocity.rsf").At(600, 650), 40.0);
    }

    [Fact]
    public void TheFSharpRayMatchesItsClosedForm() =>
        Assert.Contains("Reached at x = 5000.0 m after 2.2034 s", Execute("OneRay"));

    [Fact]
    public void TheStepsImageAReflectorAtItsDepth()
    {
        Store("line.sgy", SegyBuilder.FlatLine().Build());
        Assert.Contains("Gather flatness", Execute("Steps"));
        var image = Read("image.sgy");
        Assert.Equal(800, Enumerable.Range(700, 200).MaxBy(z => image.At(z, 650)), 10.0);
    }

    [Fact]
    public void BothTomographiesPlaceASmallFold()
    {
        File.WriteAllLines(
            At("earth.txt"),
            [
                "layer 2000",
                "interface 0 400 1000 370 2000 400",
                "layer 2500",
                "interface 0 800 1000 750 2000 800",
                "layer 3000",
            ]
        );
        var rows = Rows(Execute("Tomographies", "earth.txt", "out"));
        Assert.Equal(["dix", "stereo", "nip"], rows.Select(row => row[0]));
        Assert.All(rows[1..], row => Assert.InRange(Number(row[3]), 0, 20));
    }

    [Fact]
    public void EachRegulariserRecoversAGradient()
    {
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 111), Axis.Distance(0, 50, 41), (z, _) =>
                2000 + (100 * Math.Floor(z / 200))
            )
        );
        var rows = Rows(Execute("Regularisers", "out", "v.rsf"));
        Assert.Equal(5, rows.Length);
        Assert.All(rows, row => Assert.InRange(Number(row[3]), 0, 3));
    }

    /// <summary>
    /// The offsets start beyond the depth of the reflector, where the fourth-order operator could trade t₀ for K_NIP.
    /// </summary>
    [Fact]
    public void TheCrsComparisonFindsAShallowReflectorWithoutNearOffsets()
    {
        var first = Rows(
            Execute("CrsOperators", Checkout.At("examples/three-layers.txt"), "out", "fourth-order", "24")
        )[0];
        Assert.InRange(Number(first[3]), 0, 3);
        Assert.InRange(Number(first[5]), 0.95, 1);
    }

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static string[][] Rows(string table) =>
        [
            .. table
                .Split('\n')
                .Where(line => line.StartsWith('|'))
                .Skip(2)
                .Select(line =>
                    line.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                ),
        ];
}
