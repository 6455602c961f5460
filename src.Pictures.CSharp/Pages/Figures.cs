using System.Diagnostics;
using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Draws the figures that the stages of the main job describe.</summary>
internal static class Figures
{
    /// <summary>The percentile at which traces are clipped. Raw shots have a few very loud samples.</summary>
    private const double TraceClip = 97;

    public static void Show(HtmlPage page, IEnumerable<ReportSection> sections, Drawing drawing)
    {
        foreach (var section in sections)
        {
            page.Section(section.Heading, section.Explanation);
            if (section.Table.Length > 0)
            {
                page.Table(section.Table);
            }

            Array.ForEach(section.Rows, row => Show(page, drawing, row.Height, Array.ConvertAll(row.Figures, Draw)));
        }
    }

    /// <summary>Puts pictures side by side, and disposes of them.</summary>
    public static void Show(HtmlPage page, Drawing drawing, int height, params Plot[] plots) =>
        page.Pictures(
            plots.Select(plot =>
            {
                using (plot)
                {
                    drawing.Cancellation.ThrowIfCancellationRequested();
                    return (
                        plot.Axes.Title.Label.Text,
                        Canvas.Png(plot, Canvas.UsualWidth / plots.Length, height, drawing.Warn)
                    );
                }
            })
        );

    private static Plot Draw(Figure figure) =>
        figure switch
        {
            Figure.OfGrid(var grid, var title) => GridPicture.Draw(grid, title),
            Figure.OfTraces(var traces, var title, var scale) => GridPicture.Draw(
                traces.ToGrid(),
                title,
                range: GridPicture.CommonRange([(scale ?? traces).ToGrid()], TraceClip)
            ),
            Figure.Amplitudes(var curves) => SpectrumPictures.Amplitudes("Amplitude spectra", curves),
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
