using ScottPlot;
using Seismic.Core.Conversion;

namespace Seismic.Pictures;

/// <summary>Rays, and their wavefronts or the interfaces that they cross, over a velocity.</summary>
internal static class RayPicture
{
    private const int MostWavefronts = 500;

    public static Grid Backdrop(LayeredEarth earth) =>
        earth
            .ToGrid(
                Axis.Depth(0, 1.1 * earth.Bottom / 599, 600),
                Axis.Distance(earth.FirstX, (earth.LastX - earth.FirstX) / 899, 900)
            )
            .Grid;

    public static Plot Draw(
        Grid velocity,
        LayeredEarth? earth,
        IReadOnlyList<Ray> rays,
        double? wavefrontInterval,
        string title
    )
    {
        var latest = rays.Max(ray => ray.End.Time);
        if (wavefrontInterval is { } given && !(given > latest / MostWavefronts))
        {
            throw new ArgumentException(
                $"The wavefronts must be above {latest / MostWavefronts:G2} s apart for these rays."
            );
        }

        var plot = GridPicture.Draw(velocity, title);
        void Line(IEnumerable<Vector3D> points, Color colour, float width) =>
            plot
                .Add.ScatterLine(points.Select(point => new Coordinates(point.X, point.Z)).ToArray(), colour)
                .LineWidth = width;

        foreach (var horizon in earth?.Interfaces ?? [])
        {
            Line(velocity.X.Coordinates().Select(x => Vector3D.InPlane(x, horizon.Depth(x))), Colors.Black, 1.5f);
        }

        foreach (var ray in rays)
        {
            Line(
                ray.Points.Select(point => point.Position),
                ray.Stop == RayStop.Reached || earth is null ? Colors.White : Colors.White.WithAlpha(0.4),
                1.2f
            );
        }

        for (
            var time = wavefrontInterval ?? double.MaxValue;
            time <= latest * (1 + 1e-9);
            time += wavefrontInterval ?? 0
        )
        {
            RayTracer.Wavefront(rays, time).ToList().ForEach(piece => Line(piece, Colors.Black, 1.2f));
        }

        return plot;
    }

    /// <summary>About forty image rays of a section, ten of their wavefronts, and a cross where they failed.</summary>
    public static Plot Draw(Grid velocity, ImageRays rays)
    {
        var every = Math.Max(1, rays.Time.Count / 10);
        var plot = GridPicture.Draw(
            velocity,
            FormattableString.Invariant(
                $"Image rays, and wavefronts every {every * rays.Time.Step:G3} s of two-way time"
            )
        );
        void Line(int count, Func<int, Vector3D> point, Color colour) =>
            plot
                .Add.ScatterLine(
                    Enumerable.Range(0, count).Select(point).Select(at => new Coordinates(at.X, at.Z)).ToArray(),
                    colour
                )
                .LineWidth = 1.2f;

        for (var ray = 0; ray < rays.Count; ray += Math.Max(1, rays.Count / 40))
        {
            Line(rays.Time.Count, sample => rays.Position(sample, ray), Colors.White);
        }

        for (var sample = every; sample < rays.Time.Count; sample += every)
        {
            Line(rays.Count, ray => rays.Position(sample, ray), Colors.Black);
        }

        Canvas.AddDots(
            plot,
            rays.Stop == ConversionStop.Finished ? [] : [new(rays.StopPoint.X, rays.StopPoint.Z)],
            Colors.Magenta,
            18,
            MarkerShape.Eks
        );
        return plot;
    }
}
