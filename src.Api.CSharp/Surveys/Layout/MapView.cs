using Seismic.Core.Conversion;
using Seismic.Core.Numerics;

namespace Seismic.Api.Surveys;

/// <summary>
/// A grid along the map's axes, for a survey whose bins are turned against them. Its volumes are made on the survey's own
/// <see cref="Y"/> and <see cref="X"/>, and interpolated.
/// </summary>
internal sealed record MapView(VolumeFrame Own, Axis MapY, Axis MapX, Axis Y, Axis X)
{
    /// <summary>The frame of the grid.</summary>
    public VolumeFrame Frame => new(LineFrame.Straight with { Labels = Own.Axis.Labels }, null);

    /// <summary>The view of ranges in map coordinates; null unless both are given and the survey's frame is not the map's.</summary>
    public static MapView? Of(BinGrid bins, Axis? y, Axis? x)
    {
        if (y is null || x is null || bins.Frame.IsOfMap || bins.Frame.Axis.IsGeographic)
        {
            return null;
        }

        var (across, along) = Covering(y, x, bins.Frame.FromMap, (bins.Y, bins.X));
        Require.that(
            across.First < bins.Y.Last
                && across.Last > bins.Y.First
                && along.First < bins.X.Last
                && along.Last > bins.X.First,
            FormattableString.Invariant(
                $"With both an x and a y range, the grid is in map coordinates, and this one misses the survey, whose first bin is at {bins.Frame.ToMap(bins.X.First, bins.Y.First).X:F0}, {bins.Frame.ToMap(bins.X.First, bins.Y.First).Y:F0}."
            )
        );
        return new(bins.Frame, y, x, across, along);
    }

    /// <summary>A velocity whose grid is turned against a frame, on a grid of that frame with the same steps.</summary>
    public static Grid Turned(Grid velocity, VolumeFrame from, VolumeFrame to)
    {
        var (y, x) = Covering(
            velocity.Axes[1],
            velocity.X,
            point => to.FromMap(from.ToMap(point.X, point.Y)),
            (velocity.Axes[1], velocity.X)
        );
        return Resampled(velocity, y, x, (along, across) => from.FromMap(to.ToMap(along, across)));
    }

    /// <summary>A grid on (…, y, x) of the survey's frame, on the map's axes.</summary>
    public Grid Of(Grid grid) => Resampled(grid, MapY, MapX, (east, north) => Own.FromMap(new(east, north)));

    /// <summary>The nodes of two lattices that cover a rectangle after a change of frame, with one more to each side.</summary>
    private static (Axis Y, Axis X) Covering(
        Axis y,
        Axis x,
        Func<MapPoint, SurfacePoint> place,
        (Axis Y, Axis X) lattices
    )
    {
        SurfacePoint[] corners =
        [
            .. from along in new[] { x.First, x.Last }
            from across in new[] { y.First, y.Last }
            select place(new(along, across)),
        ];
        static Axis Over(Axis lattice, IEnumerable<double> at)
        {
            var (first, last) = (
                Math.Floor(lattice.IndexOf(at.Min())) - 1,
                Math.Ceiling(lattice.IndexOf(at.Max())) + 1
            );
            return Axis.Range(
                Quantity.Distance,
                lattice.First + (first * lattice.Step),
                lattice.First + (last * lattice.Step),
                lattice.Step
            );
        }

        return (
            Over(lattices.Y, corners.Select(corner => corner.Y)),
            Over(lattices.X, corners.Select(corner => corner.X))
        );
    }

    /// <summary>Amplitudes are interpolated by cubics. Anything else is interpolated linearly, which cannot overshoot.</summary>
    private static Grid Resampled(Grid grid, Axis y, Axis x, Func<double, double, SurfacePoint> place)
    {
        var from = new Surface(grid.Axes[^2], grid.X);
        var size = grid.Data.Length / from.Count;
        Axis[] axes = [.. grid.Axes.SkipLast(2), y, x];
        var values = new float[Grid.SizeOf(axes)];
        IEnumerable<(int Index, double Weight)> Taps(Axis axis, double at)
        {
            var (below, _, share) = axis.Bracket(at);
            double Cubic(int k) =>
                Interpolation.cubic([k == 0 ? 1 : 0, k == 1 ? 1 : 0, k == 2 ? 1 : 0, k == 3 ? 1 : 0], 1 + share);
            double[] weights =
                grid.Quantity == Quantity.Amplitude
                    ? [Cubic(0), Cubic(1), Cubic(2), Cubic(3)]
                    : [0, 1 - share, share, 0];
            return weights
                .Select((weight, k) => (Math.Clamp(below - 1 + k, 0, axis.Count - 1), weight))
                .Where(tap => tap.weight != 0);
        }

        for (var column = 0; column < y.Count * x.Count; column++)
        {
            var at = place(x[column / y.Count], y[column % y.Count]);
            foreach (var (i, alongX) in Taps(from.X, at.X))
            {
                foreach (var (j, alongY) in Taps(from.Y, at.Y))
                {
                    Vectors.accumulate(
                        values,
                        column * size,
                        (float)(alongX * alongY),
                        grid.Data,
                        ((i * from.Y.Count) + j) * size,
                        size
                    );
                }
            }
        }

        return Grid.Own(grid.Quantity, axes, values);
    }
}
