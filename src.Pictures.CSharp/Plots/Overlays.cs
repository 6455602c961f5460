using ScottPlot;
using Seismic.Core.Interpretation;

namespace Seismic.Pictures;

/// <summary>Wiggle traces, and what can be drawn over a section.</summary>
internal static class Overlays
{
    private const int MostWiggles = 400;

    private static readonly Color[] HorizonColours =
    [
        Colors.Red,
        Colors.DeepSkyBlue,
        Colors.Lime,
        Colors.Gold,
        Colors.Magenta,
        Colors.DarkOrange,
    ];

    /// <summary>Wiggles with their positive lobes filled. An amplitude at the clip reaches the next trace.</summary>
    public static Plot Wiggles(Grid grid, string title, double clip)
    {
        var (down, across) = (grid.Vertical, grid.X);
        if (across.Count > MostWiggles)
        {
            throw new ArgumentException(
                $"{across.Count} wiggles cannot be told apart. Choose at most {MostWiggles} with --x, --record or --cdp."
            );
        }

        var plot = Canvas.Create(title, Canvas.Label(across.Quantity), Canvas.Label(down.Quantity));
        var scale = across.Step / GridPicture.CommonRange([grid], clip).High;
        for (var column = 0; column < across.Count; column++)
        {
            var x = across[column];
            Coordinates[] wiggle =
            [
                .. grid.Column(column)
                    .ToArray()
                    .Select(
                        (value, i) => new Coordinates(x + Math.Clamp(scale * value, -across.Step, across.Step), down[i])
                    ),
            ];
            var lobes = plot.Add.Polygon([
                new(x, down.First),
                .. wiggle.Select(point => new Coordinates(Math.Max(point.X, x), point.Y)),
                new(x, down.Last),
            ]);
            lobes.FillColor = Colors.Black;
            lobes.LineWidth = 0;
            plot.Add.ScatterLine(wiggle, Colors.Black).LineWidth = 0.7f;
        }

        plot.HideGrid();
        plot.Axes.SetLimits(across.First - across.Step, across.Last + across.Step, down.Last, down.First);
        return plot;
    }

    /// <summary>A velocity in translucent colour, with its own bar.</summary>
    public static void Velocity(Plot plot, Grid velocity) =>
        GridPicture.AddMap(plot, velocity, null, null).Opacity = 0.4;

    /// <summary>
    /// Draws the points of a horizon that are nearest to a section, within a reach, and says if there were any.
    /// <paramref name="onSection"/> gives each one's place along the section as x, and its distance from it as y.
    /// </summary>
    public static bool Horizon(
        Plot plot,
        int index,
        PickedHorizon horizon,
        Grid section,
        Func<Vector3D, Vector3D> onSection,
        double reach
    )
    {
        bool Within(Axis axis, double at) => Math.Abs(axis.IndexOf(at) - axis.Nearest(at)) <= 1;
        Coordinates[] points =
        [
            .. from point in horizon.Points.Where(point => point.IsFinite).Select(onSection)
            where Math.Abs(point.Y) <= reach && Within(section.X, point.X) && Within(section.Vertical, point.Z)
            group point by section.X.Nearest(point.X) into column
            let nearest = column.Min(point => Math.Abs(point.Y))
            from point in column
            where Math.Abs(point.Y) <= nearest + (section.X.Step / 2)
            select new Coordinates(point.X, point.Z),
        ];
        if (points.Length > 0)
        {
            var dots = plot.Add.Markers(
                points,
                MarkerShape.FilledCircle,
                4,
                HorizonColours[index % HorizonColours.Length]
            );
            dots.LegendText = PlainText.Printable(horizon.Name);
            plot.ShowLegend(Alignment.UpperRight);
        }

        return points.Length > 0;
    }

    /// <summary>Draws the tops and the bases of a line's bodies.</summary>
    public static Plot Bodies(Plot plot, Grid section, IEnumerable<Core.Workflow.SharpBody> bodies)
    {
        foreach (var (index, horizon) in bodies.SelectMany(body => new[] { body.Top, body.Base }).Index())
        {
            Horizon(plot, index, horizon, section, point => point, 0);
        }

        return plot;
    }

    public static void Marks(Plot plot, IEnumerable<Coordinates> points) =>
        Canvas.AddDots(plot, points, Colors.OrangeRed, 6);
}
