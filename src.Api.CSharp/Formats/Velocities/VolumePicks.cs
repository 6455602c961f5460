using Seismic.Api.Surveys;
using Seismic.Core.Numerics;

namespace Seismic.Api.Formats;

/// <summary>Puts velocity functions that lie anywhere on a map on a volume: smooth between them, and level beyond.</summary>
internal static class VolumePicks
{
    private const int Rows = 400;

    /// <summary>The most nodes along x or y. Velocity analyses are far fewer.</summary>
    private const int MostNodes = 120;

    /// <summary>The cells between two functions, and in all, that follow a smooth velocity.</summary>
    private const int CellsPerGap = 4,
        FewestCells = 24;

    /// <summary>The volume in a frame: over the bins if they are known, and otherwise over the functions.</summary>
    public static StoredGrid Grid(InputFile file, VelocityPicks source, VolumeFrame frame, BinGrid? bins)
    {
        var placement = new Placement((null, frame));
        var functions = source.Picks.GroupBy(pick => pick.Place).ToList();
        Func<MapPoint, Vector3D> place = source.Place switch
        {
            _ when functions.Count == 1 => _ => default,
            PickPlace.Map => point => placement.FromMap(point, 0),
            PickPlace.Numbers when frame.Numbers is not null => point => placement.FromNumbers(point.X, point.Y, 0),
            PickPlace.Numbers => throw file.Error(
                "its velocities are at inlines and crosslines, and the survey has no such numbers. Give x and y."
            ),
            _ => throw file.Error(
                "its velocities lie along a line. For a 3-D survey they need x and y, or inline and crossline."
            ),
        };
        var points = functions.ConvertAll(function => place(function.Key));
        var places = Tuple.Create(points.Select(point => point.X).ToArray(), points.Select(point => point.Y).ToArray());
        var (x, y) = bins is null ? (Over(places.Item1), Over(places.Item2)) : (Thinned(bins.X), Thinned(bins.Y));
        bool Misses(double[] at, Axis axis) => at.Max() < axis.First - axis.Step || at.Min() > axis.Last + axis.Step;
        if (functions.Count > 1 && (Misses(places.Item1, x) || Misses(places.Item2, y)))
        {
            throw file.Error(
                "its velocities all lie outside the 3-D survey. Check that they belong together, and their unit."
            );
        }

        var deepest = source.Picks.Max(pick => pick.Vertical);
        var vertical =
            deepest > 1e-6
                ? Axis.Covering(source.Vertical, 0, deepest, Statistics.roundDown(deepest / Rows))
                : new Axis(source.Vertical, 0, 1, 1);
        var columns = functions
            .Select(function => source.InOrder(file, function))
            .Select(own =>
                Array.ConvertAll(vertical.Coordinates(), at => Interpolation.linear(own.At, own.Velocities, at))
            )
            .ToList();
        var values = new float[vertical.Count * y.Count * x.Count];
        for (var column = 0; column < y.Count * x.Count; column++)
        {
            var weights = Scattered.weights(places.Item1, places.Item2, x[column / y.Count], y[column % y.Count]);
            foreach (var row in Enumerable.Range(0, vertical.Count))
            {
                values[(column * vertical.Count) + row] = (float)Scattered.blend(weights, k => columns[k][row]);
            }
        }

        return new(Core.Grid.Own(Quantity.Velocity, [vertical, y, x], values), FileFormat.Text, frame)
        {
            Encoding = $"{source.Form}: {source.Picks.Count} velocities at {functions.Count} places",
            UnitStated = true,
            Label = new(source.Kind),
        };
    }

    /// <summary>Functions on a regular lattice get nodes of their own.</summary>
    private static Axis Over(double[] at)
    {
        var (length, gaps) = (at.Max() - at.Min(), Math.Max(1, at.Distinct().Count() - 1));
        var cells = Math.Min(MostNodes - 1, gaps * Math.Max(CellsPerGap, FewestCells / gaps));
        return length > 1e-3 ? Axis.Distance(at.Min(), length / cells, cells + 1) : Axis.Distance(at[0], 1, 1);
    }

    private static Axis Thinned(Axis bins) =>
        Axis.Covering(
            Quantity.Distance,
            bins.First,
            bins.Last,
            bins.Step * Math.Ceiling((double)bins.Count / MostNodes)
        );
}
