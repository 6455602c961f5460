using ScottPlot;
using Seismic.Core.Stacking;

namespace Seismic.Pictures;

/// <summary>Pictures of a line's layout, its shots, its picks and its gathers.</summary>
internal static class SurveyPictures
{
    public static Plot StackingChart(Survey survey, IReadOnlyList<int> rejected)
    {
        var plot = Canvas.Create("Stacking chart", "Midpoint (m)", "Offset (m)");
        void Mark(IEnumerable<int> traces, Color colour, MarkerShape shape, float size) =>
            Canvas.AddDots(
                plot,
                traces.Select(i => new Coordinates(survey.Positions[i].Midpoint, survey.Positions[i].Offset)),
                colour,
                size,
                shape
            );

        // Whole shots are skipped, so that the pattern of the spread stays true.
        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        var every = 1 + (survey.Positions.Length / 6000);
        Mark(
            shots.Where((_, i) => i % every == 0).SelectMany(shot => shot),
            Colors.SteelBlue,
            MarkerShape.FilledCircle,
            survey.Positions.Length > 2000 ? 2 : 4
        );
        Mark(rejected.Take(6000), Colors.Red, MarkerShape.Eks, 9);
        return plot;
    }

    public static Plot Fold(Geometry geometry)
    {
        var plot = Canvas.Create("Fold", "Midpoint (m)", "Traces per CMP");
        var line = plot.Add.ScatterLine(
            Enumerable
                .Range(0, geometry.Bins.Count)
                .Select(bin => new Coordinates(geometry.Bins[bin], geometry.Fold[bin]))
                .ToArray(),
            Colors.SteelBlue
        );
        line.LineWidth = 2;
        plot.Axes.SetLimitsY(0, 1.1 * geometry.Fold.Max());
        return plot;
    }

    public static Plot Spectrum(PickedVelocity picked, int index)
    {
        var x = picked.Spectra.X[index];
        var panel = picked.Spectra.Slice(index);
        var plot = GridPicture.Draw(panel, $"x = {x:F0} m");
        var times = Enumerable.Range(0, panel.Vertical.Count).Select(i => panel.Vertical[i]);
        plot
            .Add.ScatterLine(
                times.Select(time => new Coordinates(picked.Velocity.At(time, x), time)).ToArray(),
                Colors.White
            )
            .LineWidth = 2;
        Canvas.AddDots(
            plot,
            picked.Picks.Where(pick => pick.X == x).Select(pick => new Coordinates(pick.Velocity, pick.Time)),
            Colors.OrangeRed,
            8,
            MarkerShape.OpenCircle
        );
        return plot;
    }

    /// <summary>Gathers from along the line, side by side. Offset grows to the right within each.</summary>
    public static Plot Gathers(Grid gathers, string title, int count = 9)
    {
        var (rows, offsets) = (gathers.Vertical.Count, gathers.Axes[1].Count);
        int[] columns = [.. Enumerable.Range(1, count).Select(k => k * gathers.X.Count / (count + 1)).Distinct()];
        var width = offsets + 1;
        var values = new float[rows * width * columns.Length];
        foreach (var (k, column) in columns.Index())
        {
            gathers.Values.Slice(column * rows * offsets, rows * offsets).CopyTo(values.AsSpan(k * rows * width));
        }

        var plot = GridPicture.Draw(
            new Grid(
                Quantity.Amplitude,
                [gathers.Vertical, new Axis(Quantity.Index, 0, 1, width * columns.Length)],
                values
            ),
            title,
            98
        );
        var within = gathers.Axes[1];
        plot.Axes.Bottom.Label.Text =
            $"Distance of each gather (m); within it, {$"{within.Quantity}".ToLowerInvariant()}s {within.First:G5} to {within.Last:G5} {within.Quantity.Unit()}";
        plot.Axes.Bottom.SetTicks(
            [.. columns.Select((_, k) => (k * width) + ((offsets - 1) / 2.0))],
            [.. columns.Select(column => $"{gathers.X[column]:F0}")]
        );
        for (var k = 1; k <= columns.Length; k++)
        {
            var gap = plot.Add.HorizontalSpan((k * width) - 1.5, (k * width) - 0.5, Colors.White);
            gap.LineWidth = 0;
        }

        return plot;
    }
}
