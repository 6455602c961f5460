namespace Seismic.Api.Formats;

/// <summary>Settles the units that a velocity's file leaves open.</summary>
internal static class VelocityUnits
{
    /// <summary>No record lasts as many seconds as this, unless its survey shows otherwise.</summary>
    public const double LongestRecord = 50;

    /// <summary>Only records of the deep crust last as many seconds as this.</summary>
    public const double UsualRecord = 20;

    /// <summary>Few models reach as many kilometres as this.</summary>
    public const double DeepestModel = 30;

    /// <summary>Faster than the top of the mantle, m/s, and usual for sediments in ft/s.</summary>
    private const double LikelyFeet = 9000;

    /// <summary>
    /// Whether times with no unit, which end at <paramref name="last"/>, are milliseconds. For a very short or a very
    /// long record, that is the unit in which they fit it.
    /// </summary>
    public static bool AreMilliseconds(double last, Survey? line) =>
        line?.Time.Last is > 0 and var record
            ? last > LongestRecord
                ? last > 3 * record
                : last > 5 * record && last / 1000 > 0.2 * record
            : last > LongestRecord;

    /// <summary>Whether depths with no unit are kilometres: in metres they would end where the record has hardly begun.</summary>
    public static bool AreKilometres(double last, double slowest, Survey line) =>
        last is > 0 and < DeepestModel && last < 0.02 * slowest * line.Time.Last;

    /// <summary>Warns of what the survey, or the velocities' own size, makes doubtful. They are in SI units by now.</summary>
    public static void WarnOfDoubts(
        string path,
        Axis vertical,
        double fastest,
        bool unitStated,
        Survey? line,
        ReadOptions options
    )
    {
        if (
            !unitStated
            && !options.FeetPerSecond
            && (fastest > LikelyFeet || line is { Frame.Labels.InFeet: true })
            && VelocityLimits.possible(fastest)
        )
        {
            options.Warn(
                FormattableString.Invariant(
                    $"{path}: its velocities are read as m/s, although {(fastest > LikelyFeet ? $"they reach {fastest:F0}" : "the survey is in feet")}. If they are ft/s, pass --feet-per-second."
                )
            );
        }

        if (
            vertical is { Quantity: Quantity.Time, Count: > 1 }
            && line is not null
            && (vertical.First > line.Time.Last || vertical.Last < 0.01 * line.Time.Last)
        )
        {
            options.Warn(
                FormattableString.Invariant(
                    $"{path}: its times are {vertical.First:G6} to {vertical.Last:G6} seconds, and the record ends at {line.Time.Last:G6}. Check their unit."
                )
            );
        }
    }

    /// <summary>Whether velocities are too small to be anything but km/s. A few bad ones do not hide that.</summary>
    public static bool AreKilo(float[] values) =>
        values.All(value => !(value >= VelocityLimits.slowest))
        && values.Count(value => value > 0) > 0.5 * values.Length;

    public static string KiloDecision(double fastest, ReadOptions options) =>
        $"velocities are read as {(options.FeetPerSecond ? "kft" : "km")}/s{(fastest < 1 ? " (if they are slownesses, invert them first)" : string.Empty)}";

    /// <summary>The metres per second in a value that the caller may have declared to be in ft/s.</summary>
    public static double FeetFactor(string path, bool unitStated, ReadOptions options)
    {
        if (options.FeetPerSecond && unitStated)
        {
            options.Warn($"{path}: it states the unit of its velocities, so --feet-per-second is not used.");
        }

        return options.FeetPerSecond && !unitStated ? TraceFile.MetresPerFoot : 1;
    }

    /// <summary>The grid in m/s, metres and seconds, with a warning for each thing that was decided.</summary>
    public static Grid InSi(string path, StoredGrid stored, Quantity vertical, ReadOptions options, Survey? line = null)
    {
        if (stored.Format == FileFormat.Text)
        {
            return stored.Grid;
        }

        var (axes, values) = (stored.Grid.Axes.ToArray(), stored.Grid.Data);

        // Most programs store depth in the header's time fields with no mark. A velocity that we wrote does say which
        // it is.
        if (
            vertical == Quantity.Depth
            && axes[0].Quantity == Quantity.Time
            && stored is { Format: FileFormat.Segy or FileFormat.Su, UnitStated: false }
        )
        {
            // An interval such as 10 is whole metres, and not thousandths, if the traces are far wider apart than that.
            var whole = axes[0].Step <= 1e-4 && axes[^1] is { Quantity: Quantity.Distance, Step: >= 2, Count: > 1 };
            var perSecond = 1000 * (stored.InFeet ? TraceFile.MetresPerFoot : 1);
            axes[0] = Axis.Depth(
                perSecond * axes[0].First,
                options.Interval ?? ((whole ? 1000 : 1) * perSecond * axes[0].Step),
                axes[0].Count
            );
            options.Warn(
                FormattableString.Invariant(
                    $"{path}: the headers do not say that the file is in depth. It is read with a depth step of {axes[0].Step:G6} m; --interval gives another."
                )
            );
        }

        var kilo = axes[0].Quantity == vertical && AreKilo(values);
        List<string> decisions = kilo ? [KiloDecision(values.Max(), options)] : [];
        foreach (
            var k in stored.AxesWithoutUnit.Where(k =>
                axes[k].Count > 1 && !(stored.OnCdps && k > 0 && double.IsInteger(axes[k].Step))
            )
        )
        {
            var (factor, unit) = axes[k] switch
            {
                { Quantity: Quantity.Time, Last: var last } when AreMilliseconds(last, line) => (1e-3, "milliseconds"),
                { Quantity: Quantity.Depth or Quantity.Distance, Step: var step } when step < (kilo ? 1 : 0.1) =>
                    options.FeetPerSecond ? (1000 * TraceFile.MetresPerFoot, "kilofeet") : (1000, "kilometres"),
                { Quantity: Quantity.Depth or Quantity.Distance } when options.FeetPerSecond && !stored.UnitStated => (
                    TraceFile.MetresPerFoot,
                    "feet"
                ),
                _ => (1.0, null),
            };
            if (unit is not null)
            {
                axes[k] = new Axis(axes[k].Quantity, factor * axes[k].First, factor * axes[k].Step, axes[k].Count);
                decisions.Add($"coordinates of axis {k + 1} are read as {unit}");
            }
        }

        if (stored is { InFeet: true, UnitStated: false } && !options.FeetPerSecond)
        {
            decisions.Add(
                "velocities are taken to be metric although its lengths are in feet; if they are not, pass --feet-per-second"
            );
        }

        if (decisions.Count > 0)
        {
            options.Warn($"{path}: the {string.Join(", and the ", decisions)}.");
        }

        var scale = (kilo ? 1000 : 1) * FeetFactor(path, stored.UnitStated, options);
        if (axes[0] is { Count: > 1, First: < 0 } down && -down.First > down.Last && down.Quantity == Quantity.Depth)
        {
            throw new SeismicFileException(
                path,
                FormattableString.Invariant(
                    $"its depths, {down.First:G6} to {down.Last:G6} m, are mostly negative, as elevations are. Depth must grow downward."
                )
            );
        }

        if (axes[0].Quantity == vertical)
        {
            WarnOfDoubts(path, axes[0], scale * values.Max(), stored.UnitStated || stored.InFeet, line, options);
        }

        return Grid.Own(
            Quantity.Velocity,
            axes,
            scale == 1 ? values : Array.ConvertAll(values, value => (float)(scale * value))
        );
    }
}
