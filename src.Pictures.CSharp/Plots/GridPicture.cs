using ScottPlot;

namespace Seismic.Pictures;

/// <summary>
/// Draws a grid of two axes, with the first running downward: amplitudes in grey about zero, anything else in colour.
/// </summary>
internal static class GridPicture
{
    public const double UsualClip = 99;
    private const int MostCells = 2000;

    public static Plot Draw(
        Grid grid,
        string title,
        double clip = UsualClip,
        (double Low, double High)? range = null,
        string? label = null
    )
    {
        var plot = Canvas.Create(title, Canvas.Label(grid.X.Quantity), Canvas.Label(grid.Vertical.Quantity));
        AddMap(plot, grid, clip, range, label);
        return plot;
    }

    /// <summary>Adds a grid and its colour bar to a picture.</summary>
    public static ScottPlot.Plottables.Heatmap AddMap(
        Plot plot,
        Grid grid,
        double? clip,
        (double Low, double High)? range,
        string? label = null
    )
    {
        var (across, cells, bounds) = (grid.X, Cells(grid), Bounds(grid));

        // A map is coloured anew at each change of its style, so it gets its cells last.
        var map = plot.Add.Heatmap(new double[2, 2]);
        map.NaNCellColor = Colors.White;
        map.Smooth = across.Quantity != Quantity.Index || across.Count > 300;
        map.Colormap = grid.Quantity switch
        {
            Quantity.Amplitude => new ScottPlot.Colormaps.Grayscale().Reversed(),
            Quantity.Coherence or Quantity.Coverage or Quantity.Probability => new ScottPlot.Colormaps.Viridis(),
            _ => new ScottPlot.Colormaps.Turbo(),
        };
        var (low, high) = range ?? RangeOf(cells, grid.Quantity == Quantity.Amplitude ? clip : null);
        map.ManualRange = new ScottPlot.Range(low, high > low ? high : low + 1);
        map.Intensities = cells;
        map.Rectangle = bounds;
        map.Update();
        Canvas.AddColourBar(plot, map, label ?? Canvas.Label(grid.Quantity));
        plot.HideGrid();
        plot.Axes.SetLimits(bounds.Left, bounds.Right, bounds.Top, bounds.Bottom);
        return map;
    }

    /// <summary>The outer edges of a grid's cells.</summary>
    public static CoordinateRect Bounds(Grid grid)
    {
        var (down, across) = (grid.Vertical, grid.X);
        return new(
            across.First - (across.Step / 2),
            across.Last + (across.Step / 2),
            down.First - (down.Step / 2),
            down.Last + (down.Step / 2)
        );
    }

    /// <summary>
    /// Draws a grid only where <paramref name="mask"/> is positive, with colours that span the middle 96% of those
    /// values.
    /// </summary>
    public static Plot DrawWhere(Grid grid, Grid mask, string title)
    {
        float[] values =
        [
            .. grid.Values.ToArray().Zip(mask.Values.ToArray(), (value, shown) => shown > 0 ? value : float.NaN),
        ];
        float[] sorted = [.. values.Where(float.IsFinite).DefaultIfEmpty().Order()];
        return Draw(
            new Grid(grid.Quantity, grid.Axes, values),
            title,
            range: (sorted[sorted.Length / 50], sorted[^(1 + (sorted.Length / 50))])
        );
    }

    /// <summary>One range of colours for several grids of one quantity.</summary>
    public static (double Low, double High) CommonRange(IEnumerable<Grid> grids, double clip)
    {
        (double Low, double High)[] ranges =
        [
            .. grids.Select(grid => RangeOf(Cells(grid), grid.Quantity == Quantity.Amplitude ? clip : null, blank: 0)),
        ];
        var (low, high) = (ranges.Min(range => range.Low), ranges.Max(range => range.High));
        return low == 0 && high == 0 ? (-1, 1) : (low, high);
    }

    private static (double Low, double High) RangeOf(double[,] cells, double? clip, double blank = 1)
    {
        var values = new double[cells.Length];
        Buffer.BlockCopy(cells, 0, values, 0, sizeof(double) * cells.Length);
        values = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        if (clip is not { } percentile)
        {
            return (values.Min(), values.Max());
        }

        double[] sizes =
        [
            .. values
                .Where((value, i) => value != 0 && (i % 7 == 0 || values.Length < 100_000 || percentile == 100))
                .Select(Math.Abs),
        ];
        Array.Sort(sizes);
        var limit = sizes.Length > 0 ? sizes[(int)((sizes.Length - 1) * percentile / 100)] : blank;
        return (-limit, limit);
    }

    /// <summary>The samples by row and column, thinned to what a picture can show.</summary>
    public static double[,] Cells(Grid grid)
    {
        var (rows, columns) = (Math.Clamp(grid.Vertical.Count, 2, MostCells), Math.Clamp(grid.X.Count, 2, MostCells));
        var cells = new double[rows, columns];
        for (var column = 0; column < columns; column++)
        {
            var trace = grid.Column((int)((column + 0.5) * grid.X.Count / columns));
            for (var row = 0; row < rows; row++)
            {
                cells[row, column] =
                    trace[(int)((row + 0.5) * trace.Length / rows)] is var value && float.IsFinite(value)
                        ? value
                        : double.NaN;
            }
        }

        return cells;
    }
}
