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
    public void TheFSharpPipelineComputesWhatRunDoes()
    {
        var onASlope = SegyBuilder.FlatLine() with
        {
            Words = trace => [new(41, 4, 100 + (trace / 24) + (trace % 24 / 2)), new(45, 4, 100 + (trace / 24))],
        };
        Store("line.sgy", onASlope.Build());
        Assert.Contains("elevation statics", Run("run ~line.sgy --out ~tool").Error);
        Assert.Contains("Stereo: the gathers' flatness", Execute("Pipeline", "line.sgy", "core"));
        Assert.All(["rms", "velocity", "gathers", "image", "uncertainty"], name =>
        {
            var (ofTool, ofCore) = (Read($"tool/{name}.rsf"), Read($"core/{name}.rsf"));
            Assert.Equal(ofTool.Axes.ToArray(), ofCore.Axes.ToArray());
            Assert.Equal(ofTool.Values.ToArray(), ofCore.Values.ToArray());
        });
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

    /// <summary>
    /// The starting model has no lateral change, and no such model comes within 3% of this one. Its reflectors are flat,
    /// so smoothing along them, alone, forbids just that gradient and must fit the picks worst.
    /// </summary>
    [Fact]
    public void EachRegulariserThatAllowsALateralGradientRecoversIt()
    {
        GridFile.Write(
            At("v.rsf"),
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 111), Axis.Distance(0, 50, 41), (z, x) =>
                2400 + (0.3 * x) + (100 * Math.Floor(z / 200))
            )
        );
        var rows = Rows(Execute("Regularisers", "out", "v.rsf"));
        Assert.Equal(5, rows.Length);
        Assert.All(rows.Where(row => row[0] != "`dip`"), row => Assert.InRange(Number(row[^1]), 0, 1.5));
        Assert.Equal("`dip`", rows.MaxBy(row => Number(row[2]))![0]);
    }

    /// <summary>
    /// The offsets start beyond the depth of the reflector, where the fourth-order operator could trade t₀ for K_NIP.
    /// </summary>
    [Fact]
    public void TheFourthOrderStackFindsEveryEventWithoutNearOffsets()
    {
        var rows = Rows(Execute("CrsOperators", Checkout.At("examples/three-layers.txt"), "out", "fourth-order", "24"));
        Assert.Equal(4, rows.Length);
        Assert.InRange(Number(rows[0][3]), 0, 3);
        Assert.InRange(Number(rows[0][5]), 0.95, 1);
        Assert.All(rows, row => Assert.InRange(Number(row[3]), 0, 5));
        Assert.All(rows, row => Assert.InRange(Number(row[5]), 0.9, 1));
    }

    [Fact]
    public void AnOperatorOfOnesOwnFindsAPlane()
    {
        var found = Words(Execute("OwnMoveout"));
        Assert.Equal(10, Number(found["angle"][1]), 0.3);
        Assert.Equal(500, Number(found["radius"][1]), 10.0);
        Assert.Equal(1, Number(found["amplitude"][1]), 0.05);
    }

    [Fact]
    public void TracesInMemoryAreImaged() => Assert.Contains("at 800 m", Execute("InMemory"));

    /// <summary>Isotropic rays can only find the horizontal velocity, 2000 √1.2.</summary>
    [Fact]
    public void AHamiltonianAndARegulariserOfOnesOwnReachTheTomography()
    {
        var found = Words(Execute("OwnTomography"));
        Assert.Equal(2191, Number(found["isotropic"][1]), 20.0);
        Assert.Equal(2000, Number(found["elliptical"][1]), 20.0);
        Assert.Equal(2000, Number(found["layered"][1]), 20.0);
        Assert.InRange(Number(found["layered"][^1]), 0, 0.1 * Number(found["elliptical"][^1]));
        Assert.InRange(Number(found["derivatives"][1]), 0, 1e-5);
    }

    /// <summary>Sideways, qP has v √(1 + 2ε), and qSV its vertical speed.</summary>
    [Fact]
    public void ElasticWavesFromAFormulaKeepTheInvariants()
    {
        var found = Words(Execute("ElasticRays"));
        Assert.Equal(3000 * Math.Sqrt(1.4), Number(found["qP"][1]), 0.1);
        Assert.Equal(1600, Number(found["qSV"][1]), 0.1);
        Assert.All(found.Values, words => Assert.InRange(Number(words[^1]), 0, 1e-6));
    }

    [Fact]
    public void AMisfitOfOnesOwnFindsALens()
    {
        var found = Words(Execute("OwnMisfit"));
        Assert.Equal(1, Number(found["derivative"][1]), 0.02);
        Assert.InRange(Number(found["misfit"][1]), 0, 0.3);
        Assert.Equal(150, Number(found["lens"][1]), 30.0);
    }

    [Fact]
    public void LeastSquaresExplainReflectionsThatNeitherOperatorMade()
    {
        var found = Words(Execute("LeastSquares"));
        Assert.InRange(Number(found["kirchhoff"][1]), 0, 0.25);
        Assert.InRange(Number(found["born"][1]), 0, 0.05);
        Assert.All(found.Values, words => Assert.Equal(250, Number(words[5]), 10.0));
        Assert.All(found.Values, words => Assert.InRange(Number(words[^1]), 0, 1e-4));
    }

    [Fact]
    public void TheTomographyResolvesOnlyWhereItHasPicks()
    {
        var found = Words(Execute("Resolution"));
        Assert.InRange(Number(found["400"][2]), 0.8, 1.05);
        Assert.InRange(Number(found["1350"][2]), -0.1, 0.3);
        Assert.InRange(Number(found["1350"][4]) / Number(found["400"][4]), 5, 100);
        Assert.InRange(Number(found["jacobian"][1]), 0, 1e-10);
    }

    [Fact]
    public void AMultipleIsPredictedAndPartedFromAPrimary()
    {
        var found = Words(Execute("Multiples"));
        Assert.Equal(Number(found["predicted"][^1]), Number(found["predicted"][1]), 0.006);
        Assert.InRange(Number(found["radon"][1]), 0, 0.05);
    }

    [Fact]
    public void AScriptDrawsThreePictures()
    {
        Execute("Drawing");
        Assert.Equal(["gathers.png", "rays.png", "velocity.png"], Files);
        Assert.All(Files, name => Assert.Equal("PNG"u8, File.ReadAllBytes(At(name)).AsSpan(1, 3)));
    }

    [Fact]
    public void AServiceImagesAStream()
    {
        Assert.Contains(
            "Information: Judging the result",
            Execute("Service", Store("line.sgy", SegyBuilder.FlatLine().Build()))
        );
        var image = Read("image.sgy");
        Assert.Equal(800, Enumerable.Range(700, 200).MaxBy(z => image.At(z, 650)), 15.0);
        Assert.Contains("\"Verdict\"", File.ReadAllText(At("assessment.json")));
        Assert.Contains("the upload", File.ReadAllText(At("report.html")));
    }

    /// <summary>The reflector is at 800 m in 2000 m/s, and so near 760 m in 1900 m/s.</summary>
    [Fact]
    public void StepsOfOnesOwnReachTheResult()
    {
        Assert.Contains(
            "as your own stage",
            Execute("OwnSteps", Store("line.sgy", SegyBuilder.FlatLine().Build()), "out")
        );
        Assert.Equal(1900, Read("out/velocity.rsf").At(600, 650), 1.0);
        var image = Read("out/image.rsf");
        Assert.Equal(755, Enumerable.Range(650, 200).MaxBy(z => -image.At(z, 650)), 15.0);
    }

    [Fact]
    public void GathersByAngleGiveBackTheAmplitudes()
    {
        var found = Words(Execute("AngleGathers"));
        Assert.Equal(9, found.Count);
        Assert.All(found.Values, words => Assert.Equal(Number(words[3]), Number(words[1]), 0.04));
    }

    private static Dictionary<string, string[]> Words(string output) =>
        output
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '))
            .ToDictionary(words => words[0]);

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
