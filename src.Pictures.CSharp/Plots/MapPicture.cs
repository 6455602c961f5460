using ScottPlot;
using Seismic.Core.Interpretation;

namespace Seismic.Pictures;

/// <summary>A horizon from above, with its contours and its wells.</summary>
internal static class MapPicture
{
    public static Plot Draw(
        PickedHorizon horizon,
        IEnumerable<Well> wells,
        IEnumerable<Top> tops,
        bool inFeet,
        Action<string> warn
    )
    {
        var (scale, length) = inFeet ? (1 / Api.Formats.TraceFile.MetresPerFoot, "ft") : (1, "m");
        var (down, unit) = horizon.Vertical == Quantity.Depth ? (scale, length) : (1, "s");
        Vector3D Scaled(Vector3D point) => new(scale * point.X, scale * point.Y, down * point.Z);
        var map = HorizonConversion.ToMap(new(horizon.Name, horizon.Vertical, horizon.Points.Select(Scaled)));
        var (y, x) = (map.Vertical, map.X);
        float[] known = [.. map.Values.ToArray().Where(float.IsFinite)];
        var (least, most) = ((double)known.Min(), (double)known.Max());
        var interval = HorizonConversion.ContourInterval(least, most);
        var plot = GridPicture.Draw(
            map,
            FormattableString.Invariant($"{horizon.Name}, with contours every {interval:G4} {unit}")
        );
        (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text) = ($"x ({length})", $"y ({length})");
        plot.Axes.GetPanels().OfType<ScottPlot.Panels.ColorBar>().Single().Label = $"{map.Quantity} ({unit})";
        void Mark(Vector3D place, string name)
        {
            Post(plot, place, name);
            if (
                Math.Abs(x.IndexOf(place.X) - x.Nearest(place.X)) + Math.Abs(y.IndexOf(place.Y) - y.Nearest(place.Y))
                > 2
            )
            {
                warn($"{name} lies off the map.");
            }
        }

        // In a map y grows upward, and highs are red.
        var colours = plot.GetPlottables<ScottPlot.Plottables.Heatmap>().Single();
        colours.FlipVertically ^= true;
        colours.Colormap = colours.Colormap.Reversed();
        colours.Smooth = false;
        foreach (var piece in Contours(map, interval))
        {
            plot.Add.Line(piece).LineStyle.Color = Colors.Black.WithAlpha(0.7);
        }

        foreach (var well in wells)
        {
            plot
                .Add.ScatterLine(
                    well.Points.Select(Scaled).Select(point => new Coordinates(point.X, point.Y)).ToArray(),
                    Colors.Black
                )
                .LineWidth = 2;
            Mark(Scaled(well.Points[0]), well.Name);
        }

        foreach (var own in tops.GroupBy(top => top.Well))
        {
            // Of a well's tops, that of this horizon is the one of its name, or else the nearest to it.
            var top = own.MinBy(top =>
                top.Horizon == horizon.Name ? -1 : Math.Abs(Scaled(top.Point).Z - ((least + most) / 2))
            )!;
            Mark(Scaled(top.Point), top.Well);
        }

        plot.Axes.SetLimits(x.First - x.Step, x.Last + x.Step, y.First - y.Step, y.Last + y.Step);
        plot.Axes.Rules.Add(new ScottPlot.AxisRules.SquareZoomOut(plot.Axes.Bottom, plot.Axes.Left));
        return plot;
    }

    private static void Post(Plot plot, Vector3D place, string name)
    {
        plot.Add.Marker(place.X, place.Y, MarkerShape.FilledCircle, 13, Colors.White);
        plot.Add.Marker(place.X, place.Y, MarkerShape.FilledCircle, 8, Colors.Black);
        var label = plot.Add.Text(PlainText.Printable(name), place.X, place.Y);
        (label.LabelFontSize, label.LabelBackgroundColor, label.OffsetX) = (14, Colors.White.WithAlpha(0.7), 8);
    }

    /// <summary>The pieces of the contours within each cell that has four values, by marching squares.</summary>
    private static IEnumerable<CoordinateLine> Contours(Grid map, double interval)
    {
        (int Row, int Column)[] around = [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)];
        return from row in Enumerable.Range(0, map.Vertical.Count - 1)
            from column in Enumerable.Range(0, map.X.Count - 1)
            let corners = Array.ConvertAll(around, step => new Vector3D(
                map.X[column + step.Column],
                map.Vertical[row + step.Row],
                map[row + step.Row, column + step.Column] / interval
            ))
            where Array.TrueForAll(corners, corner => corner.IsFinite)
            let first = (int)Math.Floor(corners.Min(corner => corner.Z)) + 1
            from level in Enumerable.Range(first, (int)Math.Floor(corners.Max(corner => corner.Z)) + 1 - first)
            from ends in corners
                .Zip(corners.Skip(1))
                .Where(side => (side.First.Z < level) != (side.Second.Z < level))
                .Select(side =>
                    side.First + ((level - side.First.Z) / (side.Second.Z - side.First.Z) * (side.Second - side.First))
                )
                .Chunk(2)
            select new CoordinateLine(ends[0].X, ends[0].Y, ends[1].X, ends[1].Y);
    }
}
