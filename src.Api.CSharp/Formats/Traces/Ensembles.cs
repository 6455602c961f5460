namespace Seismic.Api.Formats;

/// <summary>How a file's traces are sorted, as SEG-Y's code, and the most that one gather has.</summary>
internal readonly record struct Ensembles(int Code, int Traces)
{
    public const int AsRecorded = 1;
    public const int ByCdp = 2;
    public const int BySource = 5;

    public static readonly Ensembles Stack = new(4, 1);

    private static readonly (GatherKind Kind, int Code)[] Orders =
    [
        (GatherKind.CommonShot, BySource),
        (GatherKind.CommonMidpoint, ByCdp),
        (GatherKind.CommonReceiver, 6),
        (GatherKind.CommonOffset, 7),
    ];

    public static Ensembles Of(Geometry geometry) =>
        geometry.IsStacked ? Stack : First(Orders.Select(order => (order.Code, geometry.Gathers(order.Kind))));

    public static Ensembles Of(TraceFacts[] facts)
    {
        int[][] By<T>(Func<TraceFacts, T> key) =>
            [.. Enumerable.Range(0, facts.Length).GroupBy(trace => key(facts[trace]), (_, traces) => traces.ToArray())];
        return Array.TrueForAll(facts, trace => trace.Offset == 0 && trace.Source == trace.Receiver)
            ? Stack
            : First(
                new[] { (BySource, By(trace => trace.Source)), (ByCdp, By(trace => trace.Cdp)) }.OrderBy(order =>
                    order.Item2.Length == 1
                )
            );
    }

    /// <summary>The first order in which the traces of every gather follow each other; else code 0, unknown.</summary>
    private static Ensembles First(IEnumerable<(int Code, int[][] Gathers)> orders) =>
        orders
            .Where(order =>
                order.Gathers.Any(traces => traces.Length > 1)
                && order.Gathers.All(traces => traces.Max() - traces.Min() < traces.Length)
            )
            .Select(order => new Ensembles(order.Code, order.Gathers.Max(traces => traces.Length)))
            .FirstOrDefault(new Ensembles(0, 1));
}
