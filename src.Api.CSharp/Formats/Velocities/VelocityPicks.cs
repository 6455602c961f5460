using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>What the positions of velocity picks are.</summary>
internal enum PickPlace
{
    Cdp,
    X,
    Map,

    /// <summary>CDP numbers or x: a table with no header does not say.</summary>
    Unnamed,
}

/// <summary>
/// One velocity, with the line of its file for messages. <c>Place.Y</c> is 0 unless the place is on the map.
/// </summary>
internal readonly record struct VelocityPick(int Line, MapPoint Place, double Vertical, double Velocity);

/// <summary>
/// Velocity functions as a text file gives them. Values are in SI units where the file states its own.
/// </summary>
internal sealed record VelocityPicks(string Form, IReadOnlyList<VelocityPick> Picks, PickPlace Place)
{
    /// <summary>No record lasts as many seconds as this, and none ends within as many milliseconds.</summary>
    public const double LongestRecord = 50;

    public Quantity Vertical { get; init; } = Quantity.Time;

    public bool VerticalUnitStated { get; init; }

    public bool VelocityUnitStated { get; init; }

    /// <summary>Whether the file calls its velocities interval ones; null if it does not say.</summary>
    public bool? AreInterval { get; init; } = false;

    /// <summary>
    /// Reads any of the text forms. Where a table has both kinds of velocity, <paramref name="interval"/> chooses.
    /// </summary>
    public static VelocityPicks Read(
        InputFile file,
        Quantity vertical,
        bool? interval,
        Survey? line,
        ReadOptions options
    )
    {
        var lines = TextFile.ReadLines(file);
        var found = VelocityCards.ReadHandvel(file, lines)
            ?? VelocityCards.ReadParameters(file, lines)
            ?? VelocityTable.Read(file, lines, vertical, interval, CdpScale.Numbers(line));
        if (found.Picks.Count == 0)
        {
            throw file.Error("it holds no velocities.");
        }

        return found.AreInterval is { } stated && interval == !stated && found.Vertical == vertical
            ? throw file.Error(
                stated
                    ? "it holds interval velocities, and RMS velocities are needed here."
                    : "it holds RMS velocities, and interval velocities are needed here. `seismic dix` makes them."
            )
            : found.InSiUnits(file, options);
    }

    private VelocityPicks InSiUnits(InputFile file, ReadOptions options)
    {
        var kilo = !VelocityUnitStated && VelocityUnits.AreKilo([.. Picks.Select(pick => (float)pick.Velocity)]);
        var last = Picks.Max(pick => pick.Vertical);
        var (verticalFactor, verticalUnit) =
            VerticalUnitStated ? (1, null)
            : Vertical == Quantity.Time && last > LongestRecord ? (1e-3, "times are read as milliseconds")
            : Vertical == Quantity.Depth && kilo && last < VelocityLimits.slowest
                ? (1000.0, "depths are read as kilometres")
            : (1, (string?)null);
        if (
            new[] { verticalUnit, kilo ? $"velocities are read as {(options.FeetPerSecond ? "kft" : "km")}/s" : null }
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
                : Math.Abs(pick.Vertical) > (Vertical == Quantity.Time ? 20 * LongestRecord : 1e7)
                    ? (FormattableString)$"{pick.Vertical:G6} {Vertical.Unit()} is beyond any survey."
                : Math.Abs(pick.Place.X) + Math.Abs(pick.Place.Y) > 1e10
                    ? (FormattableString)$"the position {pick.Place.X:G6} is beyond any survey."
                : null;
            if (problem is not null)
            {
                throw file.Error($"row {pick.Line}: {FormattableString.Invariant(problem)}");
            }
        }

        return this with
        {
            Picks = picks,
        };
    }
}
