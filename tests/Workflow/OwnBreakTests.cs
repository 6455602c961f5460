namespace Seismic.Tests;

public sealed class OwnBreakTests : Sandbox
{
    private static double Offset(int trace) => 25.0 * (1 + (trace % 24));

    /// <summary>About half the receivers, in no order, are 8 ms late.</summary>
    private static double Delay(int trace) =>
        Math.Sin(1.7 * Math.Pow((2 * (trace / 24)) + (trace % 24), 2)) > 0 ? 0.008 : 0;

    [Fact]
    public void StaticsFollowTheFirstBreaksThatAreGiven()
    {
        var flat = SegyBuilder.FlatLine();
        double Sample(int trace, int i) =>
            flat.Sample(trace, i) + (3 * SegyBuilder.Ricker((0.004 * i) - 0.04 - (Offset(trace) / 1900)));
        Store("line.sgy", (flat with { Sample = Sample }).Build());
        var rows = Enumerable
            .Range(0, flat.Traces)
            .Select(trace => FormattableString.Invariant($"{trace + 1},{(Offset(trace) / 1900) + Delay(trace)}"));
        Store("breaks.csv", string.Join('\n', ["trace,time", .. rows]));

        // The line's own breaks start late, as under an even weathering, but its reflections do not.
        var own = Run("prepare ~line.sgy --out ~own.sgy");
        Assert.Contains("Refraction statics: none: the stack is better without them", own.Error);
        var outcome = Run("prepare ~line.sgy --breaks ~breaks.csv --statics ~statics.csv --out ~given.sgy");
        Assert.Contains("First breaks: 504, as given", outcome.Error);
        var late = File.ReadLines(At("statics.csv"))
            .Skip(1)
            .Select(row => double.Parse(row.Split(',')[4], System.Globalization.CultureInfo.InvariantCulture))
            .Index()
            .ToLookup(shift => Delay(shift.Index) > 0, shift => shift.Item);
        Assert.InRange(late[false].Average() - late[true].Average(), 0.006, 0.010);
    }

    [Fact]
    public void FourSkippedStepsAreNotAll()
    {
        var flat = SegyBuilder.FlatLine();
        Store(
            "line.sgy",
            (
                flat with
                {
                    Sample = (trace, i) => flat.Sample(trace, i) + Math.Sin((0.4 * Math.PI * i) + (trace * trace)),
                }
            ).Build()
        );
        Assert.Contains("50 Hz", Run("prepare ~line.sgy --skip rejection,band,mute,gain --out ~four.sgy").Error);
        Assert.DoesNotContain("50 Hz", Run("prepare ~line.sgy --skip all --out ~all.sgy").Error);
    }
}
