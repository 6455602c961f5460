using ScottPlot;

namespace Seismic.Pictures;

/// <summary>
/// A picture, with depth or time growing downward, labelled axes and a colour bar. Amplitudes are grey, with black positive, and
/// anything else is in colour.
/// </summary>
public sealed class Picture
{
    private const int Smallest = 200;
    private const int Largest = 10000;

    private readonly Func<Plot> _draw;

    private Picture(Func<Plot> draw) => _draw = draw;

    /// <summary>A grid of two axes, such as an image or a velocity; or nine of the gathers in one on (depth, offset or angle, x).</summary>
    /// <exception cref="ArgumentException">The grid is a volume, or has another number of axes.</exception>
    public static Picture OfGrid(Grid grid, string title = "")
    {
        ArgumentNullException.ThrowIfNull(grid);
        ArgumentNullException.ThrowIfNull(title);
        return grid switch
        {
            { Axes.Length: 2 } => new(() => GridPicture.Draw(grid, title)),
            { Quantity: Quantity.Amplitude, Axes: [_, { Quantity: not Quantity.Distance }, _] } => new(() =>
                SurveyPictures.Gathers(grid, title)
            ),
            _ => throw new ArgumentException(
                "Only a section or its gathers can be drawn. Take a Slice of this grid.",
                nameof(grid)
            ),
        };
    }

    /// <summary>Traces side by side.</summary>
    public static Picture OfTraces(Gather traces, string title = "")
    {
        ArgumentNullException.ThrowIfNull(traces);
        return OfGrid(traces.ToGrid(), title);
    }

    /// <summary>The paths of rays in the plane of a line, over a velocity.</summary>
    /// <param name="rays">The rays, with their paths kept.</param>
    /// <param name="velocity">The velocity, whose grid sets the limits of the picture.</param>
    /// <param name="wavefronts">The one-way time between the wavefronts that are drawn, s; none if null.</param>
    /// <param name="title">The title.</param>
    public static Picture OfRays(
        IEnumerable<Ray> rays,
        DepthVelocity velocity,
        double? wavefronts = null,
        string title = ""
    )
    {
        ArgumentNullException.ThrowIfNull(rays);
        ArgumentNullException.ThrowIfNull(velocity);
        ArgumentNullException.ThrowIfNull(title);
        Ray[] all = [.. rays];
        return all.Length > 0 && velocity.Grid is { Vertical.Count: > 1, X.Count: > 1 }
            ? new(() => RayPicture.Draw(velocity.Grid, null, all, wavefronts, title))
            : throw new ArgumentException(
                "A picture needs at least one ray, and a velocity on a grid of depths and x."
            );
    }

    /// <summary>The picture as PNG, so many pixels wide and high.</summary>
    public byte[] ToPng(int width = Canvas.UsualWidth, int height = 750)
    {
        if (Math.Min(width, height) < Smallest || Math.Max(width, height) > Largest)
        {
            throw new ArgumentException(
                $"A picture has from {Smallest} to {Largest} pixels to a side, not {width} by {height}."
            );
        }

        using var plot = _draw();
        return Canvas.Png(plot, width, height, new JobOptions().Warn);
    }

    /// <summary>Writes a PNG file, so many pixels wide and high. An earlier file is replaced only by a whole one.</summary>
    public void Save(string path, int width = Canvas.UsualWidth, int height = 750)
    {
        using var output = new OutputFiles();
        output.Write(Canvas.PngName(path), stream => stream.Write(ToPng(width, height)));
        output.Commit();
    }
}
