namespace Seismic.Api;

/// <summary>Warns when a velocity is used beyond its grid, where its edges continue.</summary>
internal static class VelocityCoverage
{
    /// <summary>For a volume on (…, y, x). One that lies wholly beside the survey's bins is of another place, and is refused.</summary>
    public static void Check(JobOptions options, Grid velocity, BinGrid bins, Axis vertical, Axis y, Axis x)
    {
        static bool Misses(Axis have, Axis need) =>
            have.Count > 1 && (have.Last < need.First - need.Step || have.First > need.Last + need.Step);
        Require.that(
            !Misses(velocity.Axes[1], bins.Y) && !Misses(velocity.X, bins.X),
            "The velocities all lie outside the 3-D survey. Check that they belong together, their unit, and that inline and crossline are not swapped."
        );
        Check(options, velocity, vertical, x);
        Check(options, velocity.Slice(0), velocity.Vertical, y);
    }

    public static void Check(JobOptions options, Grid velocity, Axis vertical, Axis x)
    {
        static bool Short(Axis have, Axis need) =>
            have.Count > 1
            && (
                need.Last > have.Last + have.Step
                || Math.Max(need.First, need.Quantity == Quantity.Distance ? need.First : 0) < have.First - have.Step
            );
        foreach (
            var (have, need) in new[] { (velocity.Vertical, vertical), (velocity.X, x) }.Where(pair =>
                Short(pair.Item1, pair.Item2)
            )
        )
        {
            options.Warn(
                FormattableString.Invariant(
                    $"The velocity covers {need.Quantity.ToString().ToLowerInvariant()} {have.First:G6} to {have.Last:G6} {need.Quantity.Unit()}, and {need.First:G6} to {need.Last:G6} is needed. Its edges are extended."
                )
            );
        }
    }
}
