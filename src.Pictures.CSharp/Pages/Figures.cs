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
