namespace Seismic.Api;

/// <summary>Refuses at once a job that could only end by running out of memory.</summary>
internal static class MemoryBudget
{
    /// <summary>Throws unless so many copies of a grid on these axes fit in this machine and each in one array.</summary>
    public static void Require(string what, int copies, string remedy, params Axis[] axes)
    {
        var samples = axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        var needed = sizeof(float) * samples * copies;
        var limit = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, (double)sizeof(float) * Array.MaxLength * copies);
        if (needed > limit)
        {
            var shape = string.Join(" by ", axes.Select(axis => axis.Count));
            throw new ArgumentException(FormattableString.Invariant(
                $"{what} of {shape} samples needs {needed / 1e9:G3} GB of memory, and the limit here is {limit / 1e9:G3} GB. {remedy}"));
        }
    }
}
