namespace Seismic.Api;

/// <summary>Refuses at once a job that could only end by running out of memory.</summary>
internal static class MemoryBudget
{
    private static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>
    /// Throws unless so many copies of a grid on these axes fit in this machine and each in one array.
    /// </summary>
    public static void Require(string what, int copies, string remedy, params Axis[] axes)
    {
        var samples = axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        var shape = string.Join(" by ", axes.Select(axis => axis.Count));
        var (bytes, limit) = (
            sizeof(float) * samples * copies,
            Math.Min(Available, (double)sizeof(float) * Array.MaxLength * copies)
        );
        if (bytes > limit)
        {
            throw new TooLargeException(
                Refusal($"{what} of {shape} samples", bytes, limit, remedy),
                axes,
                bytes / limit
            );
        }
    }

    /// <summary>Throws unless so many bytes fit in this machine, and are at most <paramref name="ceiling"/>.</summary>
    public static void Require(string what, double bytes, string remedy, double ceiling = double.MaxValue)
    {
        if (Math.Min(Available, ceiling) is var limit && bytes > limit)
        {
            throw new ArgumentException(Refusal(what, bytes, limit, remedy));
        }
    }

    private static string Refusal(string what, double bytes, double limit, string remedy) =>
        FormattableString.Invariant(
            $"{what} needs {bytes / 1e9:G3} GB of memory, and the limit here is {limit / 1e9:G3} GB. {remedy}"
        );
}
