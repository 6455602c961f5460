using ScottPlot;

namespace Seismic.Cli.Pictures;

/// <summary>Rays, and their wavefronts or the interfaces that they cross, over a velocity.</summary>
internal static class RayPicture
{
    private const int MostWavefronts = 500;

    public static Grid Backdrop(LayeredEarth earth) =>
        earth.ToGrid(Axis.Depth(0, 1.1 * earth.Bottom / 599, 600), Axis.Distance(earth.FirstX, (earth.LastX - earth.FirstX) / 899, 900)).Grid;

    public static Plot Draw(Grid velocity, LayeredEarth? earth, IReadOnlyList<Ray> rays, double? wavefrontInterval, string title)
    {
        var latest = rays.Max(ray => ray.End.Time);
        if (wavefrontInterval is { } given && !(given > latest / MostWavefronts))
        {
            throw new ArgumentException($"--wavefronts must be above {latest / MostWavefronts:G2} s for these rays.");
        }

        var plot = GridPicture.Draw(velocity, title);
        void Line(IEnumerable<Vector3D> points, Color colour, float width) =>
            plot.Add.ScatterLine(points.Select(point => new Coordinates(point.X, point.Z)).ToArray(), colour).LineWidth = width;

        foreach (var horizon in earth?.Interfaces ?? [])
        {
            Line(velocity.X.Coordinates().Select(x => Vector3D.InPlane(x, horizon.Depth(x))), Colors.Black, 1.5f);
        }

        foreach (var ray in rays)
        {
            Line(ray.Points.Select(point => point.Position), ray.Stop == RayStop.Reached || earth is null ? Colors.White : Colors.White.WithAlpha(0.4), 1.2f);
        }

        for (var time = wavefrontInterval ?? double.MaxValue; time <= latest * (1 + 1e-9); time += wavefrontInterval ?? 0)
        {
            RayTracer.Wavefront(rays, time).ToList().ForEach(piece => Line(piece, Colors.Black, 1.2f));
        }

        return plot;
    }
}
