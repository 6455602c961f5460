using System.Collections.Immutable;

namespace Seismic.Tests;

/// <summary>Traces and picks that come through the API are checked as those of a file are.</summary>
public sealed class OwnTracesTests
{
    private static readonly Axis Times = Axis.Time(0, 0.004, 40);
    private static readonly TracePosition[] Positions =
    [
        .. Enumerable.Range(0, 20).Select(k => TracePosition.Between(25 * k, 25 * k)),
    ];

    [Fact]
    public void ANaNIsReadAsZeroAndTheCallersTracesStayAsTheyWere()
    {
        var (spoilt, survey) = (Traces(float.NaN), Survey.From(Traces(float.NaN)));
        Assert.Equal(Image(Survey.From(Traces(0))), Image(survey));
        Assert.Contains("NaN", Assert.Single(survey.Warnings));
        Image(Survey.From(spoilt));
        Assert.Equal(float.NaN, spoilt.Trace(7)[20]);
    }

    [Fact]
    public void ASourceMustGiveTheTracesThatItIsAskedFor()
    {
        Assert.Contains(
            "asked for 2 traces",
            Assert.Throws<ArgumentException>(() => Survey.From(new Source(indices => indices[..1])).Read(0, 1)).Message
        );
        Assert.Contains(
            "another position",
            Assert
                .Throws<ArgumentException>(() => Survey.From(new Source(indices => [.. indices.Order()])).Read(1, 0))
                .Message
        );
    }

    [Fact]
    public void AStrayPickIsNamedAndDoesNotWidenTheModel()
    {
        List<NipPick> picks =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(k => (X: 50.0 * k, Time: 0.2 + (0.1 * (k % 4))))
                .Select(at => new NipPick(at.X, at.Time, 0, 1 / (4e6 * at.Time), 0, 0, 0, 1)),
        ];
        picks[11] = new NipPick(550_000, 0.5, 0, 5e-7, 0, 0, 0, 1);
        List<string> warnings = [];
        var result = Tomography.Nip(picks, new() { Iterations = 1, OnWarning = warnings.Add });
        Assert.StartsWith("Pick 12 lies far", warnings[0]);
        Assert.Equal(PickStatus.Invalid, result.Points[11].Status);
        Assert.InRange(result.UsualAxes().X.Last, 1950, 5000);
    }

    private static Gather Traces(float odd) =>
        new(Times, Positions, [.. Enumerable.Range(0, 800).Select(k => k == 300 ? odd : MathF.Sin(k))]);

    private static float[] Image(Survey survey) =>
        Migration.Time(survey, RmsVelocity.Constant(2000)).Image.Values.ToArray();

    private sealed class Source(Func<int[], int[]> change) : ITraceSource
    {
        private readonly ITraceSource _traces = Traces(0);

        public Axis Time => _traces.Time;

        public ImmutableArray<TracePosition> Positions => _traces.Positions;

        public Gather Read(int[] indices) => _traces.Read(change(indices));
    }
}
