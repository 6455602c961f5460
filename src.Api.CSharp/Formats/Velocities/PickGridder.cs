using Seismic.Api.Surveys;
using Seismic.Core.Numerics;

namespace Seismic.Api.Formats;

/// <summary>Puts velocity functions on a grid: linear within and between them, and level beyond their ends.</summary>
internal sealed class PickGridder(InputFile file, VelocityPicks source, Survey? line, ReadOptions options)
{
    /// <summary>Enough samples along an axis that the corners of the functions are hardly cut.</summary>
    private const int Samples = 400;

    /// <summary>Functions with fewer values than this, or with values more seconds apart than the next, are picks.</summary>
    private const int FewestRows = 10;
    private const double CoarsestTime = 0.05;

    /// <summary>A function with more values than this was sampled, and not picked.</summary>
    private const int MostPicks = 100;

    /// <summary>
    /// The grid. If the functions cannot be placed, it is on their own numbers, and its layout says why.
    /// </summary>
    public StoredGrid Grid()
    {
        var functions = source.Picks.GroupBy(pick => pick.Place).ToList();
        var (place, problem) =
            functions.Count == 1 ? (PlaceOfOnly, null) : Placement([.. functions.Select(function => function.Key)]);
        var placed = functions
            .GroupBy(
                function => place(function.Key),
                (x, same) => (X: x, Picks: source.InOrder(file, same.SelectMany(function => function)))
            )
            .OrderBy(function => function.X)
            .ToList();
        var (first, last, deepest) = (placed[0].X, placed[^1].X, source.Picks.Max(pick => pick.Vertical));
        var usual = Math.Clamp(
            Strays.fence(source.Picks.Select(pick => pick.Vertical)).Item2,
            Math.Abs(deepest) / 20,
            Math.Abs(deepest)
        );
        if (StrayPicks.Among(source.Picks, pick => pick.Vertical, pick => place(pick.Place)) is [var stray, ..])
        {
            options.Warn(
                $"{file.Path}: the pick in row {source.Picks[stray].Line} lies far from all the others. Check it."
            );
        }

        var (positions, order) = (
            placed.Select(function => function.X).ToArray(),
            placed.Select((_, index) => (double)index).ToArray()
        );
        var across = problem is null ? Quantity.Distance : Quantity.Index;
        var own = OwnAxes([.. placed.Select(function => function.Picks.At)], positions, across);
        var vertical =
            own is var (down, _) ? down
            : deepest > 1e-6 ? Axis.Covering(source.Vertical, 0, deepest, Statistics.roundDown(usual / Samples))
            : new Axis(source.Vertical, 0, 1, 1);
        var x =
            line is not null && problem is null ? line.Geometry.Bins
            : own is var (_, along) ? along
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
            Picks =
                own is null && placed.TrueForAll(function => function.Picks.At.Length <= MostPicks)
                    ?
                    [
                        .. from function in placed
                        from pick in function.Picks.At.Zip(function.Picks.Velocities)
                        select new Core.Stacking.VelocityPick(function.X, pick.First, pick.Second, 1),
                    ]
                    : null,
            Label = new(source.Kind, SpacingOf([.. placed.Select(function => function.Picks.At)], positions)),
        };
    }

    /// <summary>How much of two ranges together they have in common.</summary>
    public static double Overlap(double first, double last, double otherFirst, double otherLast) =>
        (Math.Min(last, otherLast) - Math.Max(first, otherFirst))
        / (Math.Max(last, otherLast) - Math.Min(first, otherFirst));

    /// <summary>The axis of evenly spaced values, as far as their digits show; null for others.</summary>
    private static Axis? Even(Quantity quantity, double[] values)
    {
        var step = values.Length > 1 ? (values[^1] - values[0]) / (values.Length - 1) : 1;
        return
            step > 1e-9
            && values.Index().All(value => Math.Abs(value.Item - values[0] - (value.Index * step)) < 0.01 * step)
            ? new(quantity, values[0], Math.Round(step, 10), values.Length)
            : null;
    }

    /// <summary>The axes of a table that is a grid already, and is finer than picks are; null for any other.</summary>
    private (Axis Vertical, Axis X)? OwnAxes(double[][] functions, double[] positions, Quantity across) =>
        Even(source.Vertical, functions[0]) is { Count: >= FewestRows } vertical
        && (source.Vertical == Quantity.Depth || vertical.Step <= CoarsestTime || vertical.Count > Samples)
        && (positions.Length > 1 || vertical.Count > Samples / 2)
        && Array.TrueForAll(functions, function => function.SequenceEqual(functions[0]))
        && Even(across, positions) is { } x
            ? (vertical, x)
            : null;

    /// <summary>The median gaps within and between functions in time; null unless there are some of both.</summary>
    private PickSpacing? SpacingOf(double[][] times, double[] positions)
    {
        static IEnumerable<double> Gaps(double[] values) =>
            values.Zip(values.Skip(1), (before, after) => after - before);
        var spacing = new PickSpacing(
            Statistics.median([.. times.SelectMany(Gaps)]),
            Statistics.median([.. Gaps(positions)])
        );
        return source.Vertical == Quantity.Time && !source.MayJump && spacing is { Time: > 0, X: > 0 } ? spacing : null;
    }

    /// <summary>One function holds for the whole line, so it need not say where it is. It keeps a place that lies on the line.</summary>
    private double PlaceOfOnly(MapPoint place)
    {
        if (line?.Geometry.Bins is not { } bins)
        {
            return 0;
        }

        var x = source.Place == PickPlace.Cdp && CdpScale.Numbers(line) ? CdpScale.Of(line).At(place.X) : place.X;
        return x >= bins.First && x <= bins.Last ? x : bins.First;
    }

    private (Func<MapPoint, double> Place, string? Problem) Placement(MapPoint[] places)
    {
        var scale = line is null ? null : CdpScale.Of(line);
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
