using ScottPlot;

namespace Seismic.Pictures;

/// <summary>States of one gather side by side, with one gain and one scale, so that what differs is the traces' own.</summary>
internal static class ComparisonPicture
{
    /// <summary>The percentile at which traces are clipped. Raw shots have a few very loud samples.</summary>
    public const double TraceClip = 97;

    /// <summary>The gain follows the level over windows of which so many fill the record.</summary>
    private const int Windows = 8;

    /// <summary>The gain is at most this many times its least, or it would raise what is left in a mute.</summary>
    private const double MostGain = 1000;

    public static Plot Draw((string Name, Gather Traces)[] panels, bool gained)
    {
        var first = panels[0].Traces;
        var (rows, width) = (first.Time.Count, first.Count + Math.Max(1, first.Count / 30));
        var gain = gained ? Gain(first) : [.. Enumerable.Repeat(1f, rows)];
        var values = new float[rows * ((width * (panels.Length - 1)) + first.Count)];
        Array.Fill(values, float.NaN);
        foreach (var (k, (_, traces)) in panels.Index())
        {
            for (var i = 0; i < traces.Data.Length; i++)
            {
                values[(k * width * rows) + i] = traces.Data[i] * gain[i % rows];
            }
        }

        Grid Section(float[] samples) =>
            Grid.Own(Quantity.Amplitude, [first.Time, new Axis(Quantity.Index, 0, 1, samples.Length / rows)], samples);
        var title = string.Join(", ", panels.Select((panel, k) => k == 0 ? panel.Name : panel.Name.ToLowerInvariant()));
        var plot = GridPicture.Draw(
            Section(values),
            $"{title}, on one scale",
            range: GridPicture.CommonRange([Section(values[..first.Data.Length])], TraceClip)
        );

        // After the gain, amplitudes have no unit to show.
        Array.ForEach([.. plot.Axes.GetPanels().OfType<ScottPlot.Panels.ColorBar>()], plot.Axes.Remove);
        plot.Axes.Bottom.Label.Text = string.Empty;
        plot.Axes.Bottom.SetTicks(
            [.. panels.Select((_, k) => (k * width) + ((first.Count - 1) / 2.0))],
            [.. panels.Select(panel => panel.Name)]
        );
        return plot;
    }

    /// <summary>The inverse of the mean size of the live samples around each time.</summary>
    private static float[] Gain(Gather traces)
    {
        var rows = traces.Time.Count;
        double[] sizes = new double[rows],
            live = new double[rows];
        for (var i = 0; i < traces.Data.Length; i++)
        {
            sizes[i % rows] += Math.Abs(traces.Data[i]);
            live[i % rows] += traces.Data[i] == 0 ? 0 : 1;
        }

        double[] levels =
        [
            .. Core
                .Numerics.Smoothing.triangle(rows / Windows, sizes)
                .Zip(Core.Numerics.Smoothing.triangle(rows / Windows, live), (size, count) =>
                    count > 0 ? size / count : 0
                ),
        ];
        var top = levels.Max();
        return Array.ConvertAll(levels, level => top > 0 ? (float)(top / Math.Max(level, top / MostGain)) : 1);
    }
}
