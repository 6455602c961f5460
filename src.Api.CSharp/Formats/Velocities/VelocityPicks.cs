using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>What the positions of velocity picks are.</summary>
internal enum PickPlace
{
    Cdp,
    X,
    Map,

    /// <summary>Inline and crossline.</summary>
    Numbers,

    /// <summary>CDP numbers or x: a table with no header does not say.</summary>
    Unnamed,
}

/// <summary>
/// One velocity, with the line of its file for messages. <c>Place.Y</c> is 0 unless the place has two coordinates.
/// </summary>
internal readonly record struct VelocityPick(int Line, MapPoint Place, double Vertical, double Velocity);

/// <summary>
/// Velocity functions as a text file gives them. Values are in SI units where the file states its own.
/// </summary>
internal sealed record VelocityPicks(string Form, IReadOnlyList<VelocityPick> Picks, PickPlace Place)
{
    /// <summary>No two picks in a row lie this many times apart in time, unless they differ in their unit.</summary>
    private const double UnitJump = 100;

    /// <summary>The thickness, as a share of its depth, that an interface gets if it is given twice.</summary>
    private const double Sharp = 1e-9;

    public Quantity Vertical { get; init; } = Quantity.Time;

    public bool VerticalUnitStated { get; init; }

    public bool VelocityUnitStated { get; init; }

    /// <summary>What the file calls its velocities; null if it does not say.</summary>
    public VelocityKind? Kind { get; init; } = VelocityKind.Rms;

    /// <summary>The kind that its title speaks of.</summary>
    public VelocityKind? Hint { get; init; }

    /// <summary>Whether a velocity may jump, as an interval velocity does at an interface.</summary>
    public bool MayJump { get; private init; }

    /// <summary>
    /// Reads any of the text forms. Where a table has both kinds of velocity, <paramref name="interval"/> chooses.
    /// </summary>
    public static VelocityPicks Read(
        InputFile file,
        Quantity vertical,
        bool? interval,
        Survey? line,
        ReadOptions options,
        Placement? volume = null
    )
    {
        var lines = TextFile.ReadLines(file);
        var found = VelocityCards.ReadCards(file, lines, options)
            ?? VelocityCards.ReadParameters(file, lines)
            ?? VelocityTable.Read(file, lines, vertical, interval, CdpScale.Numbers(line), volume, options);
        if (found.Picks.Count == 0)
        {
            throw file.Error("it holds no velocities.");
        }

        if (found.Vertical == vertical && interval is not null)
        {
            VelocityLabel.Check(
                file.Path,
                found.Kind,
                found.Hint,
                interval.Value ? VelocityKind.Interval : VelocityKind.Rms,
                options
            );
        }

        var mayJump = found.Kind is { } kind
            ? kind == VelocityKind.Interval
            : interval ?? found.Vertical == Quantity.Depth;
        return (found with { MayJump = mayJump }).InSiUnits(file, line, options);
    }

    /// <summary>
    /// One function from the top down. An interface may be given twice, for the velocities on its two sides, if the
    /// rows run in order and so tell which is which.
    /// </summary>
    public (double[] At, double[] Velocities) InOrder(InputFile file, IEnumerable<VelocityPick> function)
    {
        var rows = function.DistinctBy(pick => (pick.Vertical, pick.Velocity)).ToList();
        if (rows[0].Vertical > rows[^1].Vertical)
        {
            rows.Reverse();
        }

        var picks = rows.OrderBy(pick => pick.Vertical).ToList();
        var mayJump = MayJump && picks.SequenceEqual(rows);
        double[] at = [.. picks.Select(pick => pick.Vertical)];
        for (var i = 1; i < picks.Count; i++)
        {
            if (picks[i].Vertical != picks[i - 1].Vertical)
            {
                continue;
            }

            if (!mayJump || (i > 1 && picks[i - 2].Vertical == at[i]))
            {
                throw file.Error(
                    FormattableString.Invariant(
                        $"rows {picks[i - 1].Line} and {picks[i].Line} give two velocities for one place, at {at[i]:G6} {Vertical.Unit()}."
                    )
                );
            }

            at[i - 1] -= Sharp * Math.Max(1, Math.Abs(at[i]));
        }

        return (at, [.. picks.Select(pick => pick.Velocity)]);
    }

    /// <summary>Refuses times or depths that grow upward, or whose rows differ in their unit.</summary>
    private void CheckVertical(InputFile file)
    {
        var (top, bottom) = (Picks.MinBy(pick => pick.Vertical), Picks.MaxBy(pick => pick.Vertical));
        if (-top.Vertical > bottom.Vertical && top.Vertical < 0)
        {
            throw file.Error(
                FormattableString.Invariant(
                    $"row {top.Line}: its {Vertical.ToString().ToLowerInvariant()}s are mostly negative, down to {top.Vertical:G6}, as elevations are. They must grow downward from 0."
                )
            );
        }

        var sorted = Picks
            .Where(pick => pick.Vertical > 0)
            .OrderBy(pick => pick.Vertical)
            .DistinctBy(pick => pick.Vertical)
            .ToList();
        var jump = Enumerable
            .Range(1, Math.Max(0, sorted.Count - 1))
            .LastOrDefault(k => sorted[k].Vertical > UnitJump * sorted[k - 1].Vertical);

        // A first pick at one sample, such as 4 ms, is usual.
        if (
            Vertical == Quantity.Time
            && jump > 0
            && sorted[jump].Vertical > VelocityUnits.LongestRecord
            && (jump > 1 || !double.IsInteger(sorted[0].Vertical))
            && sorted[jump - 1].Vertical > 0.1
        )
        {
            throw file.Error(
                FormattableString.Invariant(
                    $"row {sorted[jump].Line} gives a time of {sorted[jump].Vertical:G6}, and row {sorted[jump - 1].Line} one of {sorted[jump - 1].Vertical:G6}. Give all in seconds, or all in milliseconds."
                )
            );
        }
    }

    private (double Factor, string? Decision) GuessVerticalUnit(bool kilo, Survey? line, ReadOptions options)
    {
        var last = Picks.Max(pick => pick.Vertical);
        if (Vertical == Quantity.Time)
        {
            var doubtful = line is null && last >= VelocityUnits.UsualRecord;
            return VelocityUnits.AreMilliseconds(last, line)
                ? (1e-3, "times are read as milliseconds")
                : (1.0, doubtful ? "times are read as seconds; a column named time_ms is read as milliseconds" : null);
        }

        var slowest = (kilo ? 1000 : 1) * Picks.Min(pick => pick.Velocity);
        var inThousands = line is null
            ? kilo && last < VelocityUnits.DeepestModel
            : VelocityUnits.AreKilometres(last, slowest, line);
        return (inThousands, options.FeetPerSecond && !VelocityUnitStated) switch
        {
            (true, true) => (1000 * TraceFile.MetresPerFoot, "depths are read as kilofeet"),
            (true, false) => (1000, "depths are read as kilometres"),
            (false, true) => (TraceFile.MetresPerFoot, "depths are read as feet"),
            _ => (1, null),
        };
    }

    /// <summary>
    /// Whether the table's x are those of a line in feet, in metres, as they are in the tables that we write for it. Such a table is
    /// metric. In feet it would be over three times as long, and have its middle elsewhere.
    /// </summary>
    private bool IsPlacedInMetres(Survey? line)
    {
        if (Place != PickPlace.X || line is not { Frame.Labels.InFeet: true, Geometry.Bins: var bins })
        {
            return false;
        }

        var (first, last) = (Picks.Min(pick => pick.Place.X), Picks.Max(pick => pick.Place.X));
        return first == last
            ? Math.Abs(first - ((bins.First + bins.Last) / 2)) < bins.Step
            : PickGridder.Overlap(first, last, bins.First, bins.Last) > 0.5;
    }

    private VelocityPicks InSiUnits(InputFile file, Survey? line, ReadOptions options)
    {
        CheckVertical(file);
        var kilo = !VelocityUnitStated && VelocityUnits.AreKilo([.. Picks.Select(pick => (float)pick.Velocity)]);
        var (verticalFactor, verticalUnit) = VerticalUnitStated
            ? (1.0, (string?)null)
            : GuessVerticalUnit(kilo, line, options);
        if (
            new[] { verticalUnit, kilo ? VelocityUnits.KiloDecision(Picks.Max(pick => pick.Velocity), options) : null }
                .OfType<string>()
                .ToList() is
            { Count: > 0 } decisions
        )
        {
            options.Warn($"{file.Path}: the {string.Join(", and the ", decisions)}.");
        }

        var velocityFactor = (kilo ? 1000 : 1) * VelocityUnits.FeetFactor(file.Path, VelocityUnitStated, options);
        var picks = Picks
            .Select(pick =>
                pick with
                {
                    Vertical = pick.Vertical * verticalFactor,
                    Velocity = pick.Velocity * velocityFactor,
                }
            )
            .ToList();
        foreach (var pick in picks)
        {
            FormattableString? problem =
                !VelocityLimits.possible(pick.Velocity)
                    ? (FormattableString)
                        $"the velocity {pick.Velocity:G6} m/s is impossible: it must lie between {VelocityLimits.slowest} and {VelocityLimits.fastest} m/s."
                : Math.Abs(pick.Vertical) > (Vertical == Quantity.Time ? 20 * VelocityUnits.LongestRecord : 1e7)
                    ? (FormattableString)$"{pick.Vertical:G6} {Vertical.Unit()} is beyond any survey."
                : Math.Abs(pick.Place.X) + Math.Abs(pick.Place.Y) > 1e10
                    ? (FormattableString)$"the position {pick.Place.X:G6} is beyond any survey."
                : null;
            if (problem is not null)
            {
                throw file.Error($"row {pick.Line}: {FormattableString.Invariant(problem)}");
            }
        }

        var (first, last) = (picks.Min(pick => pick.Vertical), picks.Max(pick => pick.Vertical));
        var span = last > first ? new Axis(Vertical, first, last - first, 2) : new Axis(Vertical, first, 1, 1);
        VelocityUnits.WarnOfDoubts(
            file.Path,
            span,
            picks.Max(pick => pick.Velocity),
            VelocityUnitStated || IsPlacedInMetres(line),
            line,
            options
        );
        if (
            Vertical == Quantity.Depth
            && picks.Count > 2
            && picks.Where(pick => pick.Vertical == first).Min(pick => pick.Velocity)
                > 1.2 * picks.Where(pick => pick.Vertical == last).Max(pick => pick.Velocity)
        )
        {
            options.Warn(
                $"{file.Path}: its velocities fall with depth. If the depths are elevations, turn them into depths below the datum."
            );
        }

        return this with
        {
            Picks = picks,
        };
    }
}
