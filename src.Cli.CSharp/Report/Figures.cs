using System.Diagnostics;
using ScottPlot;
using Seismic.Cli.Pictures;

namespace Seismic.Cli.Report;

/// <summary>Draws the figures that the stages of the main job describe.</summary>
internal static class Figures
{
    /// <summary>The percentile at which traces are clipped. Raw shots have a few very loud samples.</summary>
    private const double TraceClip = 97;

    public static Plot Draw(Figure figure) =>
        figure switch
        {
            Figure.OfGrid(var grid, var title) => GridPicture.Draw(grid, title),
            Figure.OfTraces(var traces, var title, var scale) => GridPicture.Draw(
                traces.ToGrid(),
                title,
                range: GridPicture.CommonRange([(scale ?? traces).ToGrid()], TraceClip)
            ),
            Figure.OfWell(var well, var before, var after, var z) => WellPictures.Velocities(well, before, after, z),
            Figure.Spectrum(var picked, var index) => SurveyPictures.Spectrum(picked, index),
            Figure.Picks(var refinement) => TomographyPictures.Picks(refinement),
            Figure.OfNearSurface(var model) => TomographyPictures.NearSurface(model, model.Depths, model.X),
            Figure.Convergence(var tomography) => TomographyPictures.Convergence(tomography),
            Figure.Points(var tomography, var z, var x) => TomographyPictures.Points(tomography, z, x),
            _ => throw new UnreachableException(),
        };
}
