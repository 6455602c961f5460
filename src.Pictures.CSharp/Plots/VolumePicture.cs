using Seismic.Core.Interpretation;

namespace Seismic.Pictures;

/// <summary>A section or a map that is cut from a volume, with where it lies and the label of its horizontal axis.</summary>
internal sealed record Slice(Grid Grid, string Title, string Across);

/// <summary>Slices of a volume on (vertical, y, x), side by side in one range of colours.</summary>
internal static class VolumePicture
{
    /// <summary>Draws the slices whose position is given, or else three through the centre.</summary>
    public static byte[] Png(
        Grid volume,
        string name,
        (double? X, double? Y, double? Level) at,
        double clip,
        PickedHorizon[] horizons,
        Action<string> warn
    )
    {
        var (down, y, x) = (volume.Vertical, volume.Axes[1], volume.X);
        var (row, j, i) = (Index(down, at.Level, "--level"), Index(y, at.Y, "--y"), Index(x, at.X, "--at"));
        var all = at is (null, null, null);
        List<Slice> slices =
        [
            .. new[]
            {
                all || at.Y is not null ? AlongX(volume, j) : null,
                all || at.X is not null ? AlongY(volume, i) : null,
                all || at.Level is not null ? Level(volume, row) : null,
            }.OfType<Slice>(),
        ];
        var range = GridPicture.CommonRange(slices.Select(slice => slice.Grid), clip);
        var (width, height) = slices.Count == 1 ? (1200, 750) : (640, 520);
        List<(byte[] Png, int Width)> panels = [];
        foreach (var slice in slices)
        {
            using var plot = Draw(slice, name, range);
            if (slice.Grid.Vertical.Quantity != Quantity.Distance)
            {
                var alongX = slice.Across[0] == 'x';
                foreach (var (rank, horizon) in horizons.Index())
                {
                    Overlays.Horizon(
                        plot,
                        rank,
                        horizon,
                        slice.Grid,
                        point => alongX ? new(point.X, point.Y - y[j], point.Z) : new(point.Y, point.X - x[i], point.Z),
                        (alongX ? y : x).Step
                    );
                }
            }

            panels.Add((Canvas.Png(plot, width, height, warn), width));
        }

        return Canvas.SideBySide(panels, height);
    }

    public static Slice AlongX(Grid volume, int index) =>
        new(
            Core.Conversion.Surface.Inline(volume, index),
            FormattableString.Invariant($"y = {volume.Axes[1][index]:G7} m"),
            "x (m)"
        );

    public static Slice AlongY(Grid volume, int index) =>
        new(volume.Slice(index), FormattableString.Invariant($"x = {volume.X[index]:G7} m"), "y (m)");

    public static Slice Level(Grid volume, int row) =>
        new(
            Grid.Own(
                volume.Quantity,
                volume.Axes.Skip(1),
                [.. Enumerable.Range(0, volume.ColumnCount).Select(column => volume[row, column])]
            ),
            FormattableString.Invariant($"{volume.Vertical[row]:G6} {volume.Vertical.Quantity.Unit()}"),
            "x (m)"
        );

    public static ScottPlot.Plot Draw(Slice slice, string name, (double Low, double High) range)
    {
        var plot = GridPicture.Draw(slice.Grid, $"{name} at {slice.Title}", range: range);
        plot.Axes.Bottom.Label.Text = slice.Across;
        return slice.Grid.Vertical.Quantity == Quantity.Distance ? Map(plot, slice.Grid) : plot;
    }

    /// <summary>Turns the picture of a grid on (y, x) into a map, in which y grows upward.</summary>
    public static ScottPlot.Plot Map(ScottPlot.Plot plot, Grid map)
    {
        var y = map.Vertical;
        (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text) = ("x (m)", "y (m)");
        plot.GetPlottables<ScottPlot.Plottables.Heatmap>().Single().FlipVertically ^= true;
        plot.Axes.SetLimitsY(y.First - (y.Step / 2), y.Last + (y.Step / 2));
        return plot;
    }

    private static int Index(Axis axis, double? at, string flag) =>
        at is not { } value ? axis.Count / 2
        : value >= axis.First - axis.Step && value <= axis.Last + axis.Step ? axis.Nearest(value)
        : throw new ArgumentException(
            FormattableString.Invariant(
                $"{flag} {value} lies outside the volume, which runs from {axis.First:G7} to {axis.Last:G7} {axis.Quantity.Unit()}."
            )
        );
}
