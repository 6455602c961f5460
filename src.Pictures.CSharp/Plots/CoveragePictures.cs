using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Maps of how the traces of a 3-D survey fill its bins.</summary>
internal static class CoveragePictures
{
    public const string Explanation =
        "A high nearest offset leaves holes in the shallow image, and a low farthest one leaves the velocity unmeasured. Azimuths count from "
        + "x toward y. Their spread is 0 where all traces of a bin have one azimuth, and 1 where they have all alike.";

    /// <summary>The maps, in two rows.</summary>
    public static Plot[][] Of(BinGrid bins) =>
        [
            [
                Map(bins.Fold, "Fold", "Traces"),
                Map(bins.NearestOffsets, "Nearest offset", "Offset (m)"),
                Map(bins.FarthestOffsets, "Farthest offset", "Offset (m)"),
            ],
            [
                VolumePicture.Map(GridPicture.Draw(bins.Azimuths, "Mean azimuth", range: (-90, 90)), bins.Azimuths),
                VolumePicture.Map(
                    GridPicture.Draw(bins.AzimuthSpread, "Spread of azimuths", range: (0, 1), label: "Spread"),
                    bins.AzimuthSpread
                ),
            ],
        ];

    public static byte[] Png(BinGrid bins, Action<string> warn)
    {
        const int Width = 560;
        const int Height = 440;
        List<(byte[] Png, int Width)> rows = [];
        foreach (var row in Of(bins))
        {
            rows.Add(
                (
                    Canvas.SideBySide([.. row.Select(plot => (Canvas.Png(plot, Width, Height, warn), Width))], Height),
                    row.Length * Width
                )
            );
            Array.ForEach(row, plot => plot.Dispose());
        }

        return Canvas.Stacked(rows, Height);
    }

    private static Plot Map(Grid map, string title, string label) =>
        VolumePicture.Map(GridPicture.Draw(map, title, label: label), map);
}
