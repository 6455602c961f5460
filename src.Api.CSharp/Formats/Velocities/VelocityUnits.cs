namespace Seismic.Api.Formats;

/// <summary>Settles the units that a velocity's file leaves open.</summary>
internal static class VelocityUnits
{
    /// <summary>Whether velocities are too small to be anything but km/s. A few bad ones do not hide that.</summary>
    public static bool AreKilo(float[] values) =>
        values.All(value => !(value >= VelocityLimits.slowest))
        && values.Count(value => value > 0) > 0.5 * values.Length;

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
    public static Grid InSi(string path, StoredGrid stored, Quantity vertical, ReadOptions options)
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
            var perSecond = 1000 * (stored.InFeet ? TraceFile.MetresPerFoot : 1);
            axes[0] = Axis.Depth(
                perSecond * axes[0].First,
                options.Interval ?? (perSecond * axes[0].Step),
                axes[0].Count
            );
            options.Warn(
                FormattableString.Invariant(
                    $"{path}: the headers do not say that the file is in depth. It is read with a depth step of {axes[0].Step:G6} m; --interval gives another."
                )
            );
        }

        var kilo = axes[0].Quantity == vertical && AreKilo(values);
        List<string> decisions = kilo ? [$"velocities are read as {(options.FeetPerSecond ? "kft" : "km")}/s"] : [];
        foreach (var k in stored.AxesWithoutUnit.Where(k => axes[k].Count > 1))
        {
            var (factor, unit) = axes[k] switch
            {
                { Quantity: Quantity.Time, Last: > VelocityPicks.LongestRecord } => (1e-3, "milliseconds"),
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
        return Grid.Own(
            Quantity.Velocity,
            axes,
            scale == 1 ? values : Array.ConvertAll(values, value => (float)(scale * value))
        );
    }
}
