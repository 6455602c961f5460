using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Pictures of picks, and of how a tomography fitted them.</summary>
internal static class TomographyPictures
{
    private const int MostPoints = 8000;
    private const int MostShots = 12;

    /// <summary>The model, with a short bar along the dip at each scattering point. Outliers are grey dots.</summary>
    public static Plot Points(TomographyResult result, Axis z, Axis x)
    {
        var plot = GridPicture.Draw(result.Velocity(z, x).Grid, "Scattering points on the model");
        var half = (x.Last - x.First) / 500;
        var shown = Thinned(result.Points);
        Coordinates[] bars =
        [
            .. from point in shown
            where point.Status == PickStatus.Used
            from side in new[] { -half, half, double.NaN }
            select new Coordinates(
                point.X + (side * double.CosPi(point.Dip / 180)),
                point.Z + (side * double.SinPi(point.Dip / 180))
            ),
        ];
        Canvas.AddDots(
            plot,
            shown.Where(point => point.Status == PickStatus.Outlier).Select(point => new Coordinates(point.X, point.Z)),
            Colors.Gray,
            3
        );
        plot.Add.ScatterLine(bars, Colors.Black).LineWidth = 1;
        return plot;
    }

    /// <summary>
    /// Where the picks lie in the data, with the offsets' moveout taken out by each pick's own velocity.
    /// </summary>
    public static Plot Picks(Refinement refinement)
    {
        static double ZeroOffsetTime(SlopePick pick) =>
            Math.Sqrt(
                Math.Max(
                    0,
                    Math.Pow(pick.Time, 2) - Math.Pow((pick.ReceiverX - pick.SourceX) / pick.EffectiveVelocity, 2)
                )
            );
        var plot = Canvas.Create("Picks", "Midpoint (m)", "Time after moveout (s)");
        var places = refinement
            .Slopes.Select(pick => new Coordinates((pick.SourceX + pick.ReceiverX) / 2, ZeroOffsetTime(pick)))
            .Concat(refinement.NipWaves.Select(pick => new Coordinates(pick.X, 2 * pick.OneWayTime)));
        var marked = Thinned([
            .. places.Zip(refinement.Tomography.Points, (place, point) => (Place: place, point.Status)),
        ]);
        Canvas.AddDots(
            plot,
            marked.Where(pick => pick.Status == PickStatus.Used).Select(pick => pick.Place),
            Colors.SteelBlue,
            3
        );
        Canvas.AddDots(
            plot,
            marked.Where(pick => pick.Status != PickStatus.Used).Select(pick => pick.Place),
            Colors.Red,
            3
        );
        plot.Axes.SetLimitsY(1.05 * marked.Max(pick => pick.Place.Y), 0);
        return plot;
    }

    /// <summary>The near-surface model where rays have crossed it, under the line of the ground.</summary>
    public static Plot NearSurface(BreakModel model, Axis z, Axis x)
    {
        var plot = GridPicture.DrawWhere(
            model.Velocity(z, x).Grid,
            model.Coverage(z, x),
            "Velocity where first arrivals pass"
        );
        Coordinates[] ground = [.. x.Coordinates().Select(at => new Coordinates(at, model.Ground(at)))];
        plot.Add.ScatterLine(ground, Colors.Black).LineWidth = 1;
        return plot;
    }

    /// <summary>The picks along the line in blue, or red if they are not used, and the model's times in black.</summary>
    public static Plot Breaks(IReadOnlyList<FirstBreak> breaks, BreakModel model)
    {
        var plot = Canvas.Create("First breaks, and the model's times in black", "Receiver (m)", "Time (s)");
        var shots = breaks
            .Zip(model.Residuals, (pick, fit) => (Pick: pick, Fit: fit))
            .GroupBy(pair => pair.Pick.SourceX)
            .ToList();
        foreach (var shot in shots.OrderBy(shot => shot.Key).Where((_, k) => k % ((shots.Count / MostShots) + 1) == 0))
        {
            foreach (var used in shot.GroupBy(pair => pair.Fit.Status == PickStatus.Used))
            {
                var dots = used.Select(pair => new Coordinates(pair.Pick.ReceiverX, pair.Pick.Time));
                Canvas.AddDots(plot, dots, used.Key ? Colors.SteelBlue : Colors.Red, 4);
            }

            Coordinates[] curve =
            [
                .. shot.Select(pair => new Coordinates(pair.Pick.ReceiverX, pair.Pick.Time - pair.Fit.Residual))
                    .OrderBy(point => point.X),
            ];
            plot.Add.ScatterLine(curve, Colors.Black).LineWidth = 1;
        }

        plot.Axes.SetLimitsY(1.05 * breaks.Max(pick => pick.Time), 0);
        return plot;
    }

    public static Plot Convergence(TomographyResult result)
    {
        var plot = Canvas.Create("Convergence", "Iteration", "Misfit (% of the start's)");
        foreach (var (kind, first) in result.History[0].Misfits.Index())
        {
            var line = plot.Add.Scatter(
                result
                    .History.Select(step => new Coordinates(
                        step.Iteration,
                        100 * step.Misfits[kind].Value / Math.Max(first.Value, 1e-300)
                    ))
                    .ToArray()
            );
            line.LegendText = first.Name;
        }

        foreach (
            var (_, after) in result
                .History.Zip(result.History.Skip(1))
                .Where(pair => pair.First.Level != pair.Second.Level)
        )
        {
            plot.Add.VerticalLine(after.Iteration - 0.5, 1, Colors.Gray, LinePattern.Dashed);
        }

        plot.Axes.SetLimitsY(0, 120);
        plot.ShowLegend(Alignment.UpperRight);
        return plot;
    }

    private static T[] Thinned<T>(IReadOnlyList<T> items) =>
        [.. items.Where((_, i) => i * 0.6180339887 % 1 * items.Count < MostPoints)];
}
