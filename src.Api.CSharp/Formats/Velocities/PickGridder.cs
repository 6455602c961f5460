using Seismic.Api.Surveys;
using Seismic.Core.Numerics;

namespace Seismic.Api.Formats;

/// <summary>Puts velocity functions on a grid: linear within and between them, and level beyond their ends.</summary>
internal sealed class PickGridder(InputFile file, VelocityPicks source, Survey? line, ReadOptions options)
{
    /// <summary>Enough samples along an axis that the corners of the functions are hardly cut.</summary>
    private const int Samples = 400;

    /// <summary>
    /// The grid. If the functions cannot be placed, it is on their own numbers, and its layout says why.
    /// </summary>
    public StoredGrid Grid()
    {
        var functions = source.Picks.GroupBy(pick => pick.Place).ToList();
        var (place, problem) =
            functions.Count == 1
                ? (_ => line?.Geometry.Bins.First ?? 0, null)
                : Placement([.. functions.Select(function => function.Key)]);
        var placed = functions
            .GroupBy(
                function => place(function.Key),
                (x, same) => (X: x, Picks: InOrder(same.SelectMany(function => function)))
            )
            .OrderBy(function => function.X)
            .ToList();
        var (first, last, deepest) = (placed[0].X, placed[^1].X, source.Picks.Max(pick => pick.Vertical));
        var vertical =
            deepest > 1e-6
                ? Axis.Covering(source.Vertical, 0, deepest, Statistics.roundDown(deepest / Samples))
                : new Axis(source.Vertical, 0, 1, 1);
        var across = problem is null ? Quantity.Distance : Quantity.Index;
        var x =
            line is not null && problem is null ? line.Geometry.Bins
            : last - first > 1e-6
                ? Axis.Covering(
                    across,
                    first,
                    last,
                    Statistics.roundDown((last - first) / Math.Clamp(4 * placed.Count, Samples / 2, 10 * Samples))
                )
            : new Axis(across, first, 1, 1);
        if (placed.Count > 1 && (last < x.First || first > x.Last))
        {
            throw file.Error(
                FormattableString.Invariant(
                    $"its velocities lie at x = {first:G7} to {last:G7} m, and the line at {x.First:G7} to {x.Last:G7} m. Check that they belong together."
                )
            );
        }

        if (placed.Count > 1 && Math.Max(first - x.First, x.Last - last) > 2 * x.Step)
        {
            options.Warn(
                FormattableString.Invariant(
                    $"{file.Path}: its velocities cover x = {first:G7} to {last:G7} m of the line's {x.First:G7} to {x.Last:G7} m. The first and the last are extended."
                )
            );
        }

        MemoryBudget.Require($"{file.Path}: a velocity grid", 1, "Pass a wider --cmp-spacing.", vertical, x);
        var (positions, order) = (
            placed.Select(function => function.X).ToArray(),
            placed.Select((_, index) => (double)index).ToArray()
        );
        var values = new float[vertical.Count * x.Count];
        for (var column = 0; column < x.Count; column++)
        {
            var index = Interpolation.linear(positions, order, x[column]);
            var (before, after) = (placed[(int)index].Picks, placed[(int)Math.Ceiling(index)].Picks);
            for (var row = 0; row < vertical.Count; row++)
            {
                values[(column * vertical.Count) + row] = (float)
                    double.Lerp(
                        Interpolation.linear(before.At, before.Velocities, vertical[row]),
                        Interpolation.linear(after.At, after.Velocities, vertical[row]),
                        index % 1
                    );
            }
        }

        return new(
            Core.Grid.Own(Quantity.Velocity, [vertical, x], values),
            FileFormat.Text,
            line is null ? null : new(line.Frame, null),
            problem is null ? null : new UnknownLayout(problem)
        )
        {
            Encoding = $"{source.Form}: {source.Picks.Count} velocities at {functions.Count} places",
            UnitStated = true,
        };
    }

    /// <summary>How much of two ranges together they have in common.</summary>
    private static double Overlap(double first, double last, double otherFirst, double otherLast) =>
        (Math.Min(last, otherLast) - Math.Max(first, otherFirst))
        / (Math.Max(last, otherLast) - Math.Min(first, otherFirst));

    private (double[] At, double[] Velocities) InOrder(IEnumerable<VelocityPick> function)
    {
        var picks = function.DistinctBy(pick => (pick.Vertical, pick.Velocity)).OrderBy(pick => pick.Vertical).ToList();
        return
            Enumerable.Range(1, picks.Count - 1).FirstOrDefault(i => picks[i].Vertical == picks[i - 1].Vertical)
                is > 0
                    and var twice
            ? throw file.Error(
                FormattableString.Invariant(
                    $"rows {picks[twice - 1].Line} and {picks[twice].Line} give two velocities for one place, at {picks[twice].Vertical:G6} {source.Vertical.Unit()}."
                )
            )
            : ([.. picks.Select(pick => pick.Vertical)], [.. picks.Select(pick => pick.Velocity)]);
    }

    private (Func<MapPoint, double> Place, string? Problem) Placement(MapPoint[] places)
    {
        var scale = line is null ? null : new CdpScale(line);
        switch (source.Place == PickPlace.Unnamed ? NameColumn(places, scale) : source.Place)
        {
            case PickPlace.X:
                return (place => place.X, null);
            case PickPlace.Map:
                var frame = line?.Frame ?? LineFrame.Fit(places, geographic: false);
                return (
                    frame.Project,
                    line is null
                        ? "its velocities are at map positions. Name the line that they lie along with --line."
                        : null
                );
            case PickPlace.Cdp when scale is not null:
                if (!CdpScale.Numbers(line))
                {
                    options.Warn($"{file.Path}: the line has no CDP numbers, so its first CMP is taken for CDP 1.");
                }

                return (place => scale.At(place.X), null);
            case PickPlace.Cdp:
                return (
                    place => place.X * (options.CmpSpacing ?? 1),
                    options.CmpSpacing is not null
                        ? null
                        : "its velocities are at CDP numbers. Name the line that they belong to with --line, or pass the distance between CDPs with --cmp-spacing."
                );
            default:
                return (place => place.X, $"its first column may be CDP numbers or x. {VelocityTable.Expected}");
        }
    }

    /// <summary>
    /// An unnamed column is x if it has fractions, and otherwise whichever matches the line far better.
    /// </summary>
    private PickPlace NameColumn(MapPoint[] places, CdpScale? scale)
    {
        var (first, last) = (places.Min(place => place.X), places.Max(place => place.X));
        var (asCdp, asX) = scale is null
            ? (0, 0)
            : (
                Overlap(first, last, scale.First, scale.Last),
                Overlap(first, last, line!.Geometry.Bins.First, line.Geometry.Bins.Last)
            );
        var kind =
            Array.Exists(places, place => !double.IsInteger(place.X)) || asX > Math.Max(0.3, 2 * asCdp) ? PickPlace.X
            : asCdp > Math.Max(0.3, 2 * asX) || (line is null && options.CmpSpacing is not null) ? PickPlace.Cdp
            : PickPlace.Unnamed;
        if (kind != PickPlace.Unnamed)
        {
            options.Warn(
                $"{file.Path}: it has no header, and its columns are read as {(kind == PickPlace.X ? "x" : "CDP")}, {source.Vertical.ToString().ToLowerInvariant()} and velocity."
            );
        }

        return kind;
    }
}
