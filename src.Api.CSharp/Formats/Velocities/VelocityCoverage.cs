namespace Seismic.Api;

/// <summary>Warns when a velocity is used beyond its grid, where its edges continue.</summary>
internal static class VelocityCoverage
{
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
