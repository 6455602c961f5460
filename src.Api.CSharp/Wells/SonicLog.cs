namespace Seismic.Api.Formats;

/// <summary>Turns the sonic curve of a log into depth against time.</summary>
internal static class SonicLog
{
    private const double WaterVelocity = 1500;

    /// <summary>The ground above the log gets the velocity of so many metres at its top.</summary>
    private const double TopLength = 50;

    /// <summary>The names of compressional slowness, the most processed first.</summary>
    private static readonly string[] Names = ["DTCO", "DTC", "DTP", "DT4P", "DT", "DTLN", "DTL", "AC", "SONIC", "SON"];

    /// <summary>The well, with depths below a datum of this elevation.</summary>
    public static Well Read(InputFile file, LasFile las, double x, double datum, WellOptions options)
    {
        var sonic = Names.SelectMany(name => las.Curves.Skip(1).Where(curve => curve.Name == name)).FirstOrDefault()
            ?? throw file.Error(
                $"it has no sonic curve, such as DT. Its curves are {TableText.Quote(string.Join(", ", las.Curves.Select(curve => curve.Name)))}."
            );
        var metres = LasFile.Metres(las.Curves[0].Unit)
            ?? LasFile.Metres(las.Fact("STRT")?.Unit ?? string.Empty)
            ?? throw file.Error($"its first curve, {las.Curves[0].Name}, must be a depth in M or FT.");
        double? Elevation(params string[] names) =>
            las.Number(names) * (LasFile.Metres(las.Fact(names)?.Unit ?? string.Empty) ?? metres);

        var bushing = options.KellyBushing ?? Elevation("EKB", "KB", "EREF", "ELEV", "EDF", "DF", "APD", "APDAT");
        if (bushing is null)
        {
            options.Warn($"{file.Path} gives no kelly bushing, so depths count from the datum. Give --kelly-bushing.");
        }

        var rows = las.Values(las.Curves[0])
            .Zip(las.Values(sonic), (depth, value) =>
                (Depth: (metres * depth) - (bushing - datum ?? 0), Slowness: value * Scale(file, sonic))
            )
            .Where(row => double.IsFinite(row.Depth) && double.IsFinite(row.Slowness))
            .OrderBy(row => row.Depth)
            .DistinctBy(row => row.Depth)
            .ToList();
        var wild = rows.RemoveAll(row => !VelocityLimits.possible(1 / row.Slowness));
        if (wild > 0)
        {
            options.Warn($"{file.Path}: {wild} values of {sonic.Name} are no rock's, and are bridged like nulls.");
        }

        rows.RemoveAll(row => row.Depth < 0);
        Require.that(rows.Count > 1, $"the curve {sonic.Name} has fewer than two values below the datum.");
        var top = rows[0].Depth;
        var rock = 1 / rows.TakeWhile(row => row.Depth < top + TopLength).Average(row => row.Slowness);
        var water = Math.Clamp(-Elevation("EGL", "GL") ?? 0, 0, top);
        var above = 2 * ((water / WaterVelocity) + ((top - water) / rock));
        options.Warn(
            FormattableString.Invariant(
                $"{file.Path}: the log starts {top:F0} m below the datum. The time to there, {above:F3} s, assumes {water:F0} m of water and then {rock:F0} m/s. Only the differences of its times are measured."
            )
        );
        return Well.OfSonic(
            las.Fact("WELL")?.Value ?? Path.GetFileName(file.Path),
            x,
            [.. rows.Select(row => row.Depth)],
            [.. rows.Select(row => row.Slowness)],
            above
        );
    }

    /// <summary>The factor from a curve's unit to s/m.</summary>
    private static double Scale(InputFile file, LasFile.Entry sonic) =>
        sonic.Unit.ToUpperInvariant().Replace("USPF", "US/F").Split('/') is [var time, var length]
        && UnitNames.Parse(time.Replace('\u039C', 'U')) is ("s", var seconds)
        && LasFile.Metres(length) is { } metres
            ? seconds / metres
            : throw file.Error($"the curve {sonic.Name} is in {TableText.Quote(sonic.Unit)}, not in US/F or US/M.");
}
