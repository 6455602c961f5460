using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Pictures of where a result can be believed.</summary>
internal static class TrustPictures
{
    /// <summary>The veil's colour, which the report's script has too.</summary>
    private static readonly Color Tint = new(255, 110, 60);

    private const byte Opacity = 80;

    /// <summary>A section, tinted where the rock is not trusted, with a line at the trusted depth.</summary>
    public static Plot Veiled(Plot section, Assessment quality, WaterLayer? sea)
    {
        var trust = quality.Trust;
        var cells = GridPicture.Cells(
            Grid.Tabulate(trust.Quantity, trust.Vertical, trust.X, (z, x) => z < sea?.DepthAt(x) ? 1 : trust.At(z, x))
        );
        var opacity = new byte[cells.GetLength(0), cells.GetLength(1)];
        for (var row = 0; row < cells.GetLength(0); row++)
        {
            for (var column = 0; column < cells.GetLength(1); column++)
            {
                opacity[row, column] = cells[row, column] > Core.Quality.Trust.enough ? (byte)0 : Opacity;
            }
        }

        var veil = section.Add.Heatmap(cells);
        veil.Rectangle = GridPicture.Bounds(quality.Trust);
        veil.Colormap = new ScottPlot.Colormaps.CustomInterpolated([Tint, Tint]);
        veil.AlphaMap = opacity;
        veil.Update();
        foreach (var depth in Limits(quality).Where(depth => depth < trust.Vertical.Last))
        {
            section.Add.HorizontalLine(depth, 2, Colors.DarkRed, LinePattern.Dashed);
        }

        return section;
    }

    /// <summary>The top of the trusted depths, unless that is the rock's, and their base; nothing if there are none.</summary>
    public static double[] Limits(Assessment quality) =>
        quality.TrustedDepth <= 0 ? []
        : quality.Figures.TryGetValue("trusted_from", out var top) ? [top, quality.TrustedDepth]
        : [quality.TrustedDepth];

    public static Plot Deviation(Assessment quality) =>
        GridPicture.Draw(
            quality.Uncertainty,
            "Uncertainty of depth",
            range: (0, LargestShown(quality)),
            label: "Standard deviation (m)"
        );

    /// <summary>The top of the scale of deviations. Larger ones are not trusted at any depth.</summary>
    public static double LargestShown(Assessment quality) =>
        Math.Min(
            quality.Uncertainty.Values.ToArray().Max(),
            Core.Quality.Trust.tolerable * quality.Uncertainty.Vertical.Last
        );
}
