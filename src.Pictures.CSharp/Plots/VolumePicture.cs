using Seismic.Core.Interpretation;

namespace Seismic.Pictures;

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
        List<(Grid Grid, string Title, string Across, string Upward)> slices = [];
        if (all || at.Y is not null)
        {
            slices.Add(
                (
                    Cut(volume, down, x, (k, column) => volume[k, (column * y.Count) + j]),
                    $"y = {y[j]:G7} m",
                    "x (m)",
                    Canvas.Label(down.Quantity)
                )
            );
        }

        if (all || at.X is not null)
        {
            slices.Add((volume.Slice(i), $"x = {x[i]:G7} m", "y (m)", Canvas.Label(down.Quantity)));
        }

        if (all || at.Level is not null)
        {
            slices.Add(
                (
                    Cut(volume, y, x, (k, column) => volume[row, (column * y.Count) + k]),
                    $"{down[row]:G6} {down.Quantity.Unit()}",
                    "x (m)",
                    "y (m)"
                )
            );
        }

        var range = GridPicture.CommonRange(slices.Select(slice => slice.Grid), clip);
        var (width, height) = slices.Count == 1 ? (1200, 750) : (640, 520);
        List<(byte[] Png, int Width)> panels = [];
        foreach (var slice in slices)
        {
            using var plot = GridPicture.Draw(slice.Grid, $"{name} at {slice.Title}", clip, range);
            (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text) = (slice.Across, slice.Upward);
            if (slice.Grid.Vertical.Quantity == Quantity.Distance)
            {
                // In a map y grows upward, so the rows are drawn in the other order.
                plot.GetPlottables<ScottPlot.Plottables.Heatmap>().Single().FlipVertically ^= true;
                plot.Axes.SetLimitsY(y.First - (y.Step / 2), y.Last + (y.Step / 2));
            }
            else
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

    private static int Index(Axis axis, double? at, string flag) =>
        at is not { } value ? axis.Count / 2
        : value >= axis.First - axis.Step && value <= axis.Last + axis.Step ? axis.Nearest(value)
        : throw new ArgumentException(
            FormattableString.Invariant(
                $"{flag} {value} lies outside the volume, which runs from {axis.First:G7} to {axis.Last:G7} {axis.Quantity.Unit()}."
            )
        );

    private static Grid Cut(Grid volume, Axis rows, Axis columns, Func<int, int, float> sample) =>
        new(
            volume.Quantity,
            [rows, columns],
            [.. Enumerable.Range(0, rows.Count * columns.Count).Select(k => sample(k % rows.Count, k / rows.Count))]
        );
}
