namespace Seismic.Benchmarks;

/// <summary>Split-spread shots of noise, 50 m apart, with 121 receivers to 1500 m and 3 s at 4 ms.</summary>
internal static class NoiseSurvey
{
    public static Gather Create(int shots)
    {
        var random = new Random(1);
        var time = Axis.Time(0, 0.004, 751);
        TracePosition[] positions =
        [
            .. from shot in Enumerable.Range(0, shots)
            from channel in Enumerable.Range(-60, 121)
            select TracePosition.Between(50 * shot, (50 * shot) + (25 * channel)),
        ];
        return new Gather(
            time,
            positions,
            [.. Enumerable.Range(0, time.Count * positions.Length).Select(_ => random.NextSingle() - 0.5f)]
        );
    }
}
