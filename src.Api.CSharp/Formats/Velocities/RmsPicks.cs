using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>A velocity analysis as a table that a person can edit and give back.</summary>
public static class RmsPicks
{
    /// <summary>The fit is smooth over half a spread, which is this many analysis points.</summary>
    private const int Every = 4;

    /// <summary>
    /// A function every half spread: the fitted velocity at the times of its picks, and at the first and last time.
    /// </summary>
    public static IReadOnlyList<VelocityPick> Of(PickedVelocity picked)
    {
        ArgumentNullException.ThrowIfNull(picked);
        var (points, time) = (picked.Spectra.X, picked.Velocity.Grid.Vertical);
        var byPoint = picked.Picks.ToLookup(pick => points.Nearest(pick.X), pick => pick.Time);
        return
        [
            .. from point in Points(picked)
            from t in byPoint[point]
                .Append(time.First)
                .Append(time.Last)
                .Select(t => Math.Round(t, 5))
                .Distinct()
                .Order()
            select new VelocityPick(points[point], t, Math.Round(picked.Velocity.At(t, points[point]), 1), 1),
        ];
    }

    /// <summary>Writes those functions as <c>x,time,vrms</c>, in m, s and m/s.</summary>
    public static void Write(Stream stream, PickedVelocity picked) =>
        Formats.CsvWriter.Write(
            stream,
            "x,time,vrms",
            Of(picked).Select(pick => new[] { pick.X, pick.Time, pick.Velocity })
        );

    /// <summary>The rows of such a table, as they stand. <see cref="VelocityFile"/> makes a velocity of them.</summary>
    internal static VelocityPick[] Read(string path)
    {
        using var file = new Formats.InputFile(path);
        var table = new Formats.Table(file, ["x", "time", "vrms"]);
        table.CheckSize("time", "s", Formats.VelocityUnits.UsualRecord, "ms");
        var rows = table.Column("x", "m").Zip(table.Column("time", "s"), table.Column("vrms", "m/s"));
        return [.. rows.Select(row => new VelocityPick(row.First, row.Second, row.Third, 1))];
    }

    /// <summary>The analysis points that have a function.</summary>
    internal static int[] Points(PickedVelocity picked)
    {
        var last = picked.Spectra.X.Count - 1;
        var spans = Math.Max(1, (last + Every - 1) / Every);
        return [.. Enumerable.Range(0, spans + 1).Select(k => k * last / spans).Distinct()];
    }
}
