using ScottPlot;

namespace Seismic.Cli.Pictures;

/// <summary>Wiggle traces, and what can be drawn over a section.</summary>
internal static class Overlays
{
    private const int MostWiggles = 400;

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

    public static void Marks(Plot plot, IEnumerable<Coordinates> points) =>
        Canvas.AddDots(plot, points, Colors.OrangeRed, 6);
}
