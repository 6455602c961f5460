using ScottPlot;
using Seismic.Core.Interpretation;

namespace Seismic.Pictures;

/// <summary>A well tie against time: the logs, the drift, the synthetic beside the traces, and the wavelet.</summary>
internal static class TiePicture
{
    private const int Height = 900;
    private const int Copies = 5;

    /// <summary>The share of the window that is shown beyond each of its ends.</summary>
    private const double Margin = 0.05;

    public static byte[] Png(SyntheticTie tie, Action<string> warn)
    {
        var (first, last) = (tie.Window.First, tie.Window.Last);
        var (top, bottom) = (first - (Margin * (last - first)), last + (Margin * (last - first)));
        Plot Track(string title, string label, IEnumerable<double> values, IEnumerable<double> times)
        {
            var plot = Canvas.Create(title, label, string.Empty);
            Coordinates[] points =
            [
                .. values
                    .Zip(times, (value, time) => new Coordinates(value, time))
                    .Where(point => point.Y >= top && point.Y <= bottom),
            ];
            if (points.Any(point => double.IsFinite(point.X)))
            {
                plot.Add.ScatterLine(points, Colors.Black).LineWidth = 1;
            }

            plot.Axes.AutoScale();
            return plot;
        }

        double[] shots = [.. tie.Drifts.Select(drift => TimeAt(tie, drift.Depth))];
        var drift = Track(
            shots.Length > 0 ? "Drift" : "No check shots",
            "Shots less sonic (ms)",
            tie.Drifts.Select(own => 1000 * own.Applied),
            shots
        );
        Overlays.Marks(
            drift,
            tie.Drifts.Zip(shots, (own, time) => new Coordinates(1000 * own.Measured, time))
                .Where(point => point.Y >= top && point.Y <= bottom)
        );
        drift.Axes.AutoScale();
        if (shots.Length == 0)
        {
            drift.Axes.Bottom.TickLabelStyle.ForeColor = Colors.Transparent;
        }

        var sonic = Track(
            tie.Log.Name,
            "Velocity (m/s)",
            tie.Log.Slownesses.Select(slowness => 1 / slowness),
            tie.LogTimes
        );
        sonic.YLabel("Time (s)");
        (Plot Plot, int Width)[] tracks =
        [
            (sonic, 270),
            (Track("Density", "kg/m³", tie.Log.Densities, tie.LogTimes), 230),
            (drift, 230),
            (Traces(tie), 700),
        ];
        foreach (var (plot, _) in tracks)
        {
            plot.Axes.SetLimitsY(bottom, top);
        }

        var wavelet = Canvas.Create("Wavelet", "Amplitude", "Time (ms)");
        var peak = tie.Wavelet.Values.ToArray().Max(Math.Abs);
        var lags = tie.Wavelet.Vertical;
        wavelet
            .Add.ScatterLine(
                lags.Coordinates()
                    .Select((lag, k) => new Coordinates(tie.Wavelet.Values[k] / peak, 1000 * lag))
                    .ToArray(),
                Colors.Black
            )
            .LineWidth = 2;
        wavelet.Axes.SetLimits(-1.1, 1.1, 1000 * lags.Last, 1000 * lags.First);
        List<(byte[], int)> panels = [];
        foreach (var (plot, width) in tracks.Append((wavelet, 230)))
        {
            using (plot)
            {
                panels.Add((Canvas.Png(plot, width, Height, warn), width));
            }
        }

        return Canvas.SideBySide(panels, Height);
    }

    private static double TimeAt(SyntheticTie tie, double depth) =>
        tie.LogTimes[Math.Min(tie.LogTimes.Length - 1, tie.Log.Points.Count(point => point.Z < depth))];

    /// <summary>Copies of the synthetic, set into the traces at the well and scaled to their size.</summary>
    private static Plot Traces(SyntheticTie tie)
    {
        var (time, before) = (tie.Traces.Vertical, tie.Traces.X.Nearest(0) + 1);
        var (traces, gain) = (tie.Traces.Values.ToArray(), (float)(1 / Math.Max(0.1, tie.Match.Correlation)));
        float[] values =
        [
            .. traces[..(before * time.Count)],
            .. Enumerable
                .Repeat(tie.Synthetic.Values.ToArray(), Copies)
                .SelectMany(trace => trace)
                .Select(value => gain * value),
            .. traces[((before - 1) * time.Count)..],
        ];
        var across = new Axis(Quantity.Index, 1, 1, values.Length / time.Count);
        var match = tie.Match;
        var title = FormattableString.Invariant(
            $"Correlation {match.Correlation:F2}{(tie.BeatsChance ? null : ", as by chance")}, shift {1000 * match.Shift:F1} ms, phase {Math.Round(match.Phase) + 0.0}°"
        );
        var plot = Overlays.Wiggles(new(Quantity.Amplitude, [time, across], values), title, GridPicture.UsualClip);
        plot.Axes.Left.Label.Text = string.Empty;
        plot.Axes.Bottom.Label.Text = "Traces, with the synthetic (shaded) at the well";
        var shade = plot.Add.Rectangle(before + 0.5, before + Copies + 0.5, tie.Window.First, tie.Window.Last);
        (shade.FillColor, shade.LineWidth) = (Colors.OrangeRed.WithAlpha(0.2), 0);
        return plot;
    }
}
