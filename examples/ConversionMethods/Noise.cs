using Seismic.Core;

namespace ConversionMethods;

/// <summary>Seeded errors that are correlated, as those of picked velocities are.</summary>
internal static class Noise
{
    /// <summary>
    /// The section with relative errors of this standard deviation, averaged twice over so many samples and traces to
    /// each side.
    /// </summary>
    public static Grid Add(Grid clean, double level, int samples, int traces)
    {
        var (random, rows) = (new Random(1), clean.Vertical.Count);
        double[] noise = [.. Enumerable.Range(0, clean.Values.Length).Select(_ => random.NextDouble() - 0.5)];
        foreach (var (stride, radius) in new[] { (1, samples), (1, samples), (rows, traces), (rows, traces) })
        {
            var source = noise;
            noise =
            [
                .. source.Select(
                    (_, i) =>
                        Enumerable
                            .Range(-radius, (2 * radius) + 1)
                            .Sum(k => source[(i + (k * stride) + source.Length) % source.Length])
                ),
            ];
        }

        var scale = level / Math.Sqrt(noise.Average(value => value * value));
        return new Grid(
            clean.Quantity,
            clean.Axes,
            [.. clean.Values.ToArray().Zip(noise, (v, error) => (float)(v * (1 + (scale * error))))]
        );
    }
}
