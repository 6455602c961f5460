using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Pictures of wells.</summary>
internal static class WellPictures
{
    /// <summary>A log is drawn in so many intervals, which are still finer than any model from reflections.</summary>
    private const int MostIntervals = 80;

    /// <summary>Draws wells over a section in depth.</summary>
    public static Plot Mark(Plot section, IEnumerable<Well> wells)
    {
        foreach (var well in wells)
        {
            Coordinates[] path = [new(well.X, 0), .. well.Points.Select(point => new Coordinates(point.X, point.Z))];
            section.Add.ScatterLine(path, Colors.OrangeRed).LineWidth = 3;
        }

        return section;
    }

    /// <summary>The well's interval velocity beside those of the model before and after the tie.</summary>
    public static Plot Velocities(Well well, DepthVelocity before, DepthVelocity after, Axis z)
    {
        var plot = Canvas.Create($"{well.Name} at x = {well.X:F0} m", "Velocity (m/s)", "Depth (m)");
        void Add(string name, Color colour, IEnumerable<Coordinates> points)
        {
            var line = plot.Add.ScatterLine(points.ToArray(), colour);
            line.LineWidth = 2;
            line.LegendText = name;
        }

        var every = 1 + (well.Depths.Length / MostIntervals);
        var levels = well.Depths.Zip(well.Times).Where((_, k) => k % every == 0).Prepend((0, 0)).ToArray();
        Add(
            "Well",
            Colors.Black,
            from pair in levels.Zip(levels.Skip(1))
            where pair.Second.Item2 > pair.First.Item2
            let velocity = 2 * (pair.Second.Item1 - pair.First.Item1) / (pair.Second.Item2 - pair.First.Item2)
            from depth in new[] { pair.First.Item1, pair.Second.Item1 }
            select new Coordinates(velocity, depth)
        );
        Add(
            "Before the tie",
            Colors.SteelBlue,
            z.Coordinates().Select(at => new Coordinates(before.At(at, well.PointAt(at).X), at))
        );
        Add(
            "After",
            Colors.OrangeRed,
            z.Coordinates().Select(at => new Coordinates(after.At(at, well.PointAt(at).X), at))
        );
        plot.ShowLegend(Alignment.UpperRight);
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsY(z.Last, z.First);
        return plot;
    }
}
