namespace Seismic.Tests;

public sealed class GeometryTests : Sandbox
{
    private static readonly Dictionary<string, SegyBuilder> Forms = new()
    {
        ["scalar 0"] = With((s, r) => SegyBuilder.Between(s, r)),
        ["positive scalar"] = With((s, r) => [new(71, 2, 5), new(73, 4, s / 5), new(81, 4, r / 5)]),
        ["negative scalar"] = With((s, r) => [new(71, 2, -100), new(73, 4, 100 * s), new(81, 4, 100 * r)]),
        ["feet"] = With((s, r) => [new(71, 2, -100), new(73, 4, (long)(s / 0.003048)), new(81, 4, (long)(r / 0.003048))]) with { Binary = [new(3255, 2, 2)] },
        ["map coordinates"] = With((s, r) => [new(71, 2, -100), .. OnMap(73, s), .. OnMap(81, r)]),
        ["seconds of arc"] = With((s, r) => [new(71, 2, -1000), new(89, 2, 2), .. OnGlobe(73, s), .. OnGlobe(81, r)]),
        ["metres called degrees"] = With((s, r) => [new(89, 2, 3), .. SegyBuilder.Between(s, r)]),
        ["midpoint and offset"] = With((s, r) => [new(37, 4, r - s), new(71, 2, -10), new(181, 4, 5 * (s + r))]),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormGivesTheSamePositions(string form)
    {
        using var survey = Survey.Open(Store("line.sgy", Forms[form].Build()));
        foreach (var (trace, position) in survey.Positions.Index())
        {
            Assert.Equal(50 * (trace / 4), position.SourceX, 0.05);
            Assert.Equal(25 * (1 + (trace % 4)), position.Offset, 0.05);
        }

        Assert.Equal(12.5, survey.Geometry.Bins.Step, 0.01);
        Assert.Equal(12, survey.Geometry.Bins.Count);
    }

    [Fact]
    public void CdpNumbersNeedTheirSpacing()
    {
        var path = Store("line.sgy", With((s, r) => [new(37, 4, r - s), new(21, 4, (s + r) / 25)]).Build());
        Assert.Contains("--cmp-spacing", Assert.Throws<SeismicFileException>(() => Survey.Open(path)).Message);
        using var survey = Survey.Open(path, new() { CmpSpacing = 12.5 });
        Assert.Equal(TracePosition.Between(100, 200), survey.Positions[11]);
    }

    [Fact]
    public void ACrookedLineKeepsItsTrueOffsets()
    {
        static long North(long x) => Math.Abs(x - 100) / 2;
        using var survey = Survey.Open(Store("line.sgy", With((s, r) => [new(73, 4, s), new(77, 4, North(s)), new(81, 4, r), new(85, 4, North(r))]).Build()));
        Assert.Equal(double.Hypot(100, 50), survey.Positions[3].Offset, 1e-9);
        Assert.Contains("crooked", Assert.Single(survey.Warnings));
    }

    [Fact]
    public void AVolumeIsRefusedAsSuch()
    {
        var file = new SegyBuilder { Traces = 100, Geometry = trace => [new(181, 4, 25 * (trace % 10)), new(185, 4, 25 * (trace / 10))] };
        Assert.Contains("3-D", Assert.Throws<SeismicFileException>(() => Survey.Open(Store("cube.sgy", file.Build()))).Message);
    }

    [Fact]
    public void SegyOutputGetsItsMapCoordinatesBack()
    {
        Store("line.sgy", Forms["map coordinates"].Build());
        Run("stack ~line.sgy --velocity 2000 --out ~stack.sgy");
        using var stack = Survey.Open(At("stack.sgy"));
        var first = stack.Frame.ToMap(stack.Positions[0].Midpoint);
        Assert.Equal(451234 + (12.5 * Math.Cos(1.1)), first.X, 0.02);
        Assert.Equal(6789012 + (12.5 * Math.Sin(1.1)), first.Y, 0.02);
    }

    private static SegyBuilder With(Func<long, long, Word[]> words) => new() { Geometry = trace => words(50 * (trace / 4), (50 * (trace / 4)) + (25 * (1 + (trace % 4)))) };

    private static Word[] OnMap(int first, long x) => [new(first, 4, (long)Math.Round(100 * (451234 + (x * Math.Cos(1.1))))), new(first + 4, 4, (long)Math.Round(100 * (6789012 + (x * Math.Sin(1.1)))))];

    /// <summary>Along the 60th parallel, where a second of longitude is 15.444 m.</summary>
    private static Word[] OnGlobe(int first, long x) => [new(first, 4, (long)Math.Round(1000 * (36000 + (x / 15.444)))), new(first + 4, 4, 60 * 3600 * 1000)];
}
