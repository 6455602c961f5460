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

    /// <summary>
    /// Writes the RMS velocity of a 3-D survey, on (time, y, x), as <c>x,y,time,vrms</c> on the map: a function of about 16 times every
    /// quarter of the longest offset.
    /// </summary>
    public static void WriteVolume(Stream stream, Survey3D survey, Grid velocity)
    {
        const int Times = 16;
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        VelocityLimits.volume(Quantity.Time, "RMS velocity", velocity);
        var rms = VolumePicking.points(survey.Acquisition.Geometry.Area.Value).Resample(velocity, velocity.Vertical);
        var (time, y, x, frame) = (rms.Vertical, rms.Axes[1], rms.X, survey.Frame);
        static IEnumerable<int> Every(int step, Axis axis) =>
            Enumerable.Range(0, axis.Count).Where(k => k % step == 0 || k == axis.Count - 1);
        Formats.CsvWriter.Write(
            stream,
            "x,y,time,vrms",
            from i in Every(2, x)
            from j in Every(2, y)
            let place = frame.ToMap(x[i], y[j])
            from row in Every(1 + (time.Count / Times), time)
            select new[]
            {
                Math.Round(place.X, 2),
                Math.Round(place.Y, 2),
                time[row],
                Math.Round(rms[row, (i * y.Count) + j], 1),
            }
        );
    }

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
