namespace Seismic.Tests;

public sealed class StaticsTests : Sandbox
{
    private const double Velocity = 1800;

    [Fact]
    public void TracesFromHillsAndShotHolesMatchThoseRecordedOnTheDatum()
    {
        using var survey = Survey.Open(
            Store("line.sgy", Hills().Build()),
            new() { DatumElevation = 90, ReplacementVelocity = Velocity }
        );
        Assert.InRange(WorstError(survey, 90), 0, 0.01);
        Assert.Contains("elevation of 90 m, with 1800 m/s (as given)", Assert.Single(survey.Warnings));
    }

    [Fact]
    public void WithNoFlagTheDatumIsTheMedianAndTheVelocityComesFromTheFile()
    {
        var hills = Hills();
        using var stated = Survey.Open(
            Store("stated.sgy", (hills with { Words = trace => [.. hills.Words(trace), new(93, 2, 1800)] }).Build())
        );
        var heights = stated.Positions.Select(position => Height(position.ReceiverX)).Order().ToList();
        Assert.InRange(
            WorstError(stated, (heights[(heights.Count / 2) - 1] + heights[heights.Count / 2]) / 2),
            0,
            0.01
        );

        var raw = hills with
        {
            Sample = (trace, i) =>
                hills.Sample(trace, i) + (5 * SegyBuilder.Ricker((0.004 * i) - 0.04 - (Offset(trace) / Velocity))),
        };
        using var measured = Survey.Open(Store("raw.sgy", raw.Build()));
        var found = System.Text.RegularExpressions.Regex.Match(
            Assert.Single(measured.Warnings),
            @"with (\d+) m/s \(from the first arrivals"
        );
        Assert.InRange(int.Parse(found.Groups[1].Value), 0.95 * Velocity, 1.05 * Velocity);

        using var assumed = Survey.Open(Store("bare.sgy", hills.Build()));
        Assert.Matches("assumed.*--replacement-velocity", Assert.Single(assumed.Warnings));
    }

    [Theory]
    [InlineData("prepared.sgy")]
    [InlineData("prepared.su")]
    public void StaticsAreReportedAndAppliedOnlyOnce(string name)
    {
        Store("line.sgy", Hills().Build());
        Run("sort ~line.sgy --by cmp --out ~sorted.sgy");
        Assert.Contains(
            "Elevation statics: ",
            Run($"prepare ~sorted.sgy --skip all --datum-elevation 90 --replacement-velocity 1800 --out ~{name}").Error
        );
        using var survey = Survey.Open(At(name));
        Assert.Empty(survey.Warnings);
        Assert.InRange(WorstError(survey, 90), 0, 0.01);
    }

    [Fact]
    public void ATowedSurveyIsRaisedToSeaLevelOnlyIfItHasNoGhosts()
    {
        var path = Store("line.sgy", new SegyBuilder { Words = _ => [new(41, 4, -7), new(49, 4, 5)] }.Build());
        using var ghosted = Survey.Open(path);
        using var survey = Survey.Open(path, new() { ReplacementVelocity = 1500 });
        Assert.Equal([7f, 8f, 9f, 10f], ghosted.Read(1).Trace(0)[..4].ToArray());
        Assert.Contains("get no static", Assert.Single(ghosted.Warnings));
        Assert.Equal([0f, 0f, 7f, 8f], survey.Read(1).Trace(0)[..4].ToArray().Select(value => MathF.Round(value, 3)));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(-7, false)]
    public void ATowedSurveyGetsNoLandStepsEvenIfItsFloorIsNotFound(int elevation, bool isLand)
    {
        var flat = SegyBuilder.FlatLine();
        var line = flat with
        {
            Words = _ => [new(41, 4, elevation)],
            Sample = (trace, i) =>
                flat.Sample(trace, i)
                + (5 * SegyBuilder.Ricker((0.004 * i) - 0.04 - (25 * (1 + (trace % 24)) / 1900.0))),
        };
        using var survey = Survey.Open(Store("line.sgy", line.Build()));
        Assert.Equal(isLand, Preparation.Prepare(survey).Settings.Any(step => step.Name == "Residual statics"));
    }

    [Fact]
    public void LevelGroundStacksAndTheFlagGetNoShift()
    {
        using var level = Survey.Open(Store("level.sgy", new SegyBuilder { Words = _ => [new(41, 4, 350)] }.Build()));
        using var stack = Survey.Open(
            Store(
                "stack.sgy",
                new SegyBuilder { Geometry = trace => [new(181, 4, 25 * trace), new(41, 4, 10 * trace)] }.Build()
            )
        );
        using var asked = Survey.Open(
            Store("asked.sgy", new SegyBuilder { Words = trace => [new(41, 4, 10 * trace)] }.Build()),
            new() { Statics = false }
        );
        Assert.All([level, stack, asked], survey =>
            Assert.Equal((0, 7f), (survey.Warnings.Count, survey.Read(1).Trace(0)[0]))
        );
    }

    [Fact]
    public void AbsurdElevationsAreRefusedWithTheFlagThatIgnoresThem()
    {
        Store("line.sgy", new SegyBuilder { Words = trace => [new(41, 4, 100000 * trace)] }.Build());
        Assert.Contains("--no-statics", Attempt("stack ~line.sgy --velocity 2000 --out ~stack.rsf").Error);
        Run("stack ~line.sgy --velocity 2000 --no-statics --out ~stack.rsf");
    }

    private static double Height(double x) => Math.Round(100 + (20 * Math.Sin(x / 130)), 1);

    private static double Offset(int trace) => 25 * (1 + (trace % 24));

    /// <summary>
    /// The reflection of a flat line, as if recorded at an elevation of 0, delayed by vertical paths above that.
    /// </summary>
    private static double Arrival(double offset, double sourceHeight, double receiverHeight) =>
        double.Hypot(0.5, offset / 2000) + ((sourceHeight + receiverHeight) / Velocity);

    private static SegyBuilder Hills() =>
        SegyBuilder.FlatLine() with
        {
            Traces = 8 * 24,
            Samples = 250,
            Words = trace =>
                [
                    new(69, 2, -10),
                    new(41, 4, (long)Math.Round(10 * Height((50 * (trace / 24)) + Offset(trace)))),
                    new(45, 4, (long)Math.Round(10 * Height(50 * (trace / 24)))),
                    new(49, 4, 125),
                ],
            Sample = (trace, i) =>
                SegyBuilder.Ricker(
                    (0.004 * i)
                        - Arrival(
                            Offset(trace),
                            Height(50 * (trace / 24)) - 12.5,
                            Height((50 * (trace / 24)) + Offset(trace))
                        )
                ),
        };

    private static double WorstError(Survey survey, double datum) =>
        survey
            .Positions.Select(
                (position, trace) =>
                    survey
                        .Read(trace)
                        .Trace(0)
                        .ToArray()
                        .Select(
                            (value, i) =>
                                Math.Abs(
                                    value - SegyBuilder.Ricker((0.004 * i) - Arrival(position.Offset, datum, datum))
                                )
                        )
                        .Max()
            )
            .Max();
}
