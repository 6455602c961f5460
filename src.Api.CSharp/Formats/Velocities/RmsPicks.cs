using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>A velocity analysis as a table that a person can edit and give back.</summary>
public static class RmsPicks
{
    /// <summary>A spectrum has about so many times in a period.</summary>
    private const double TimesPerPeriod = 3;

    /// <summary>
    /// A function at least every half spread: the fitted velocity at its strongest reflections, between them where it bends, and at the first
    /// and last time. The main job's own table is <see cref="ImagingResult.Picks"/>.
    /// </summary>
    public static IReadOnlyList<VelocityPick> Of(PickedVelocity picked)
    {
        ArgumentNullException.ThrowIfNull(picked);
        return PickTable.ofFit(null, TimesPerPeriod * picked.Spectra.Vertical.Step, picked);
    }

    /// <summary>Writes those functions as <c>x,time,vrms</c>, in m, s and m/s.</summary>
    public static void Write(Stream stream, PickedVelocity picked) => WriteTable(stream, Of(picked));

    /// <summary>
    /// Reads picks of RMS velocity along a line, for <see cref="ImagingOptions.StartPicks"/>, from any table or cards that
    /// <see cref="VelocityFile"/> reads.
    /// </summary>
    /// <exception cref="SeismicFileException">The file cannot be read, or holds a grid.</exception>
    public static IReadOnlyList<VelocityPick> Read(string path, Survey line, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(line);
        return VelocityFile.ReadWithPicks(path, line, options).Picks
            ?? throw new SeismicFileException(path, "it holds a grid, and not picks. Read it as an RMS velocity.");
    }

    internal static void WriteTable(Stream stream, IEnumerable<VelocityPick> picks) =>
        Formats.CsvWriter.Write(
            stream,
            "x,time,vrms",
            picks.Select(pick => new[] { pick.X, pick.Time, pick.Velocity })
        );

    /// <summary>The rows of a table of ours as they stand, where no line is known.</summary>
    internal static VelocityPick[] ReadRows(string path)
    {
        using var file = new Formats.InputFile(path);
        var table = new Formats.Table(file, ["x", "time", "vrms"]);
        table.CheckSize("time", "s", Formats.VelocityUnits.UsualRecord, "ms");
        var rows = table.Column("x", "m").Zip(table.Column("time", "s"), table.Column("vrms", "m/s"));
        return [.. rows.Select(row => new VelocityPick(row.First, row.Second, row.Third, 1))];
    }
}
