using System.Diagnostics;
using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Draws the figures that the stages of the main job describe.</summary>
internal static class Figures
{
    /// <summary>Writes sections, each folded under its heading unless it is to be <paramref name="open"/>.</summary>
    public static void Show(HtmlPage page, IEnumerable<ReportSection> sections, Drawing drawing, bool open)
    {
        foreach (var section in sections)
        {
            void Content()
            {
                if (section.Table.Length > 0)
                {
                    page.Table(section.Table);
                }

                Array.ForEach(section.Rows, row =>
                    Show(page, drawing, row.Height, Array.ConvertAll(row.Figures, Draw), row.Shares)
                );
            }

            page.Folded(section.Heading, section.Status, section.Explanation, Content, open);
        }
    }

    /// <summary>Puts pictures side by side, and disposes of them.</summary>
    public static void Show(HtmlPage page, Drawing drawing, int height, params Plot[] plots) =>
        Show(page, drawing, height, plots, null);

    /// <summary>The three slices through the middle of a volume, in one range of colours.</summary>
    public static void Middle(
        HtmlPage page,
        Drawing drawing,
        Grid volume,
        string name,
        (double, double)? range = null
    ) =>
        Slices(
            page,
            drawing,
            name,
            range,
            [
                [.. Cuts(volume).Select(cut => cut.At(cut.Count / 2))],
            ]
        );

    /// <summary>Its slices at the quarters of each axis, in one range of colours: the middle sections whole, and the rest in rows.</summary>
    public static void Quarters(HtmlPage page, Drawing drawing, Grid volume, string name)
    {
        Slice[] At((int Count, Func<int, Slice> At) cut, params int[] quarters) =>
            [.. quarters.Select(quarter => quarter * cut.Count / 4).Distinct().Select(cut.At)];
        var cuts = Cuts(volume);
        Slices(
            page,
            drawing,
            name,
            null,
            [At(cuts[0], 2), At(cuts[1], 2), At(cuts[0], 1, 3), At(cuts[1], 1, 3), At(cuts[2], 1, 2, 3)]
        );
    }

    private static (int Count, Func<int, Slice> At)[] Cuts(Grid volume) =>
        [
            (volume.Axes[1].Count, index => VolumePicture.AlongX(volume, index)),
            (volume.X.Count, index => VolumePicture.AlongY(volume, index)),
            (volume.Vertical.Count, row => VolumePicture.Level(volume, row)),
        ];

    private static void Slices(HtmlPage page, Drawing drawing, string name, (double, double)? range, Slice[][] rows)
    {
        var colours = range
            ?? GridPicture.CommonRange(rows.SelectMany(row => row).Select(slice => slice.Grid), GridPicture.UsualClip);
        foreach (var row in rows)
        {
            Show(
                page,
                drawing,
                row.Length switch
                {
                    1 => 520,
                    2 => 420,
                    _ => 340,
                },
                Array.ConvertAll(row, slice => VolumePicture.Draw(slice, name, colours))
            );
        }
    }

    private static void Show(HtmlPage page, Drawing drawing, int height, Plot[] plots, int[]? shares) =>
        page.Pictures(
            plots.Select(
                (plot, k) =>
                {
                    using (plot)
                    {
                        drawing.Cancellation.ThrowIfCancellationRequested();
                        var width = Canvas.UsualWidth * (shares?[k] ?? 1) / (shares?.Sum() ?? plots.Length);
                        return (
                            plot.Axes.Title.Label.Text,
                            width,
                            height,
                            Canvas.Jpeg(plot, width, height, drawing.Warn)
                        );
                    }
                }
            )
        );

    private static Plot Draw(Figure figure) =>
        figure switch
        {
            Figure.OfGrid(var grid, var title, var label) => GridPicture.Draw(grid, title, label: label),
            Figure.Outlined(var grid, var title, var bodies) => Overlays.Bodies(
                GridPicture.Draw(grid, title),
                grid,
                bodies
            ),
            Figure.OfTraces(var traces, var title) => GridPicture.Draw(
                traces.ToGrid(),
                title,
                ComparisonPicture.TraceClip
            ),
            Figure.Compared(var panels, var gained) => ComparisonPicture.Draw(panels, gained),
            Figure.Amplitudes(var curves, var oneLevel) => SpectrumPictures.Amplitudes(
                "Amplitude spectra",
                curves,
                oneLevel
            ),
            Figure.Wavenumbers(var traces) => SpectrumPictures.Wavenumbers("F-k spectrum as recorded", traces),
            Figure.OfWell(var well, var before, var after, var z) => WellPictures.Velocities(well, before, after, z),
            Figure.Spectrum(var picked, var index) => SurveyPictures.Spectrum(picked, index),
            Figure.Picks(var refinement) => TomographyPictures.Picks(refinement),
            Figure.OfNearSurface(var model) => TomographyPictures.NearSurface(model, model.Depths, model.X),
            Figure.Convergence(var tomography) => TomographyPictures.Convergence(tomography),
            Figure.Points(var tomography, var z, var x) => TomographyPictures.Points(tomography, z, x),
            _ => throw new UnreachableException(),
        };
}
