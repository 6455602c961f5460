namespace Seismic.Tests;

public sealed class ClusterTests : Sandbox
{
    private static readonly RmsVelocity Rms = RmsVelocity.Constant(2000);
    private static readonly Axis Depths = Axis.Depth(0, 10, 120);

    private static readonly Dictionary<string, Func<Survey, ICluster?, Grid>> Jobs = new()
    {
        ["semblance"] = (line, cluster) =>
            VelocityAnalysis.Semblance(line, new Axis(Quantity.Velocity, 1500, 250, 5), new() { Cluster = cluster }),
        ["stack"] = (line, cluster) => VelocityAnalysis.Stack(line, Rms, new() { Cluster = cluster }),
        ["time"] = (line, cluster) => Migration.Time(line, Rms, new() { Cluster = cluster }).Image,
        ["depth"] = (line, cluster) =>
            Migration
                .Depth(
                    line,
                    DepthVelocity.Constant(2000),
                    new()
                    {
                        Cluster = cluster,
                        Vertical = Depths,
                        Gathers = true,
                    }
                )
                .Gathers!,
        ["crs"] = (line, cluster) => Crs.Stack(line, 2000, new() { Cluster = cluster }).Sections.Stack,
        ["run"] = (line, cluster) =>
            Imaging
                .Run(
                    line,
                    new()
                    {
                        Cluster = cluster,
                        Z = Depths,
                        Method = VelocityMethod.Stereo,
                    }
                )
                .Image,
    };

    public static TheoryData<string> Names => [.. Jobs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryMemberGetsTheResultOfOneProcess(string name)
    {
        using var line = Survey.Open(
            Store(
                "line.sgy",
                (SegyBuilder.FlatLine() with { Traces = 24 * (name is "time" or "depth" ? 70 : 21) }).Build()
            )
        );
        var alone = Jobs[name](line, null).Values.ToArray();
        var largest = alone.Max(Math.Abs);
        Assert.True(largest > 0);
        Assert.All(ThreadCluster.Run(3, cluster => Jobs[name](line, cluster)), grid =>
            Assert.InRange(grid.Values.ToArray().Zip(alone, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-5 * largest)
        );
    }

    [Fact]
    public void AVolumeIsMigratedByTheMembersTogether()
    {
        GridFile.Write(
            At("stack.rsf"),
            new Grid(
                Quantity.Amplitude,
                [Axis.Time(0, 0.008, 40), Axis.Distance(0, 25, 30), Axis.Distance(0, 25, 60)],
                [.. Enumerable.Range(0, 40 * 30 * 60).Select(k => MathF.Sin(0.7f * k))]
            )
        );
        using var stack = Survey3D.Open(At("stack.rsf"));
        float[] Image(ICluster? cluster) =>
            Migration
                .Time(stack, RmsVelocity3D.Constant(2000), new() { Cluster = cluster, Aperture = 150 })
                .Image.Values.ToArray();
        var alone = Image(null);
        Assert.All(ThreadCluster.Run(2, Image), image =>
            Assert.InRange(image.Zip(alone, (a, b) => Math.Abs(a - b)).Max() / alone.Max(), 0, 1e-5)
        );
    }

    [Fact]
    public void EachMemberReadsOnlyItsPart()
    {
        using var line = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var counts = ThreadCluster.Run(2, cluster =>
        {
            var counted = new Counted(line.Read(Enumerable.Range(0, line.Positions.Length)));
            VelocityAnalysis.Stack(Survey.From(counted), Rms, new() { Cluster = cluster });
            return counted.Count;
        });
        Assert.Equal(line.Positions.Length, counts.Sum());
        Assert.All(counts, count => Assert.InRange(count, 0.4 * line.Positions.Length, 0.6 * line.Positions.Length));
    }

    private sealed class Counted(ITraceSource inner) : ITraceSource
    {
        private int _count;

        public int Count => _count;

        public Axis Time => inner.Time;

        public System.Collections.Immutable.ImmutableArray<TracePosition> Positions => inner.Positions;

        public Gather Read(int[] traces)
        {
            Interlocked.Add(ref _count, traces.Length);
            return inner.Read(traces);
        }
    }
}
