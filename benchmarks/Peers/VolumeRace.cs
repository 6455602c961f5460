using Seismic.Api;

namespace Seismic.Benchmarks.Peers;

/// <summary>
/// A 3-D depth migration in which every trace reaches every sample of the image, so that both programs make the same contributions.
/// The peer is given its traveltime tables, and ours are part of our time.
/// </summary>
internal static class VolumeRace
{
    private const double Velocity = 2500;
    private static readonly Axis Time = Axis.Time(0, 0.004, 626);
    private static readonly Axis Side = Axis.Distance(750, 25, 21);
    private static readonly Axis Depths = Axis.Depth(1000, 5, 301);

    /// <summary>Three source lines across three receiver lines.</summary>
    private static readonly TracePosition3D[] Places =
    [
        .. from sourceLine in Enumerable.Range(0, 3)
        from shot in Enumerable.Range(0, 21)
        from receiverLine in Enumerable.Range(0, 3)
        from channel in Enumerable.Range(0, 21)
        select new TracePosition3D(
            new(800 + (200 * sourceLine), Side[shot]),
            new(Side[channel], 800 + (200 * receiverLine))
        ),
    ];

    public static string Peer =>
        "sukdmig3d ttfile=tables.su fxgd=0 dxgd=50 fygd=0 dygd=50 nxt=41 nyt=41 nxs=6 nys=6 ixsf=15 iysf=15 ixsr=2 iysr=2"
        + " nzs=16 fzs=1000 dzs=100 nxo=21 nyo=21 fxo=750 fyo=750 dxo=25 dyo=25 nzo=301 fzo=1000 dzo=5 xaper=1000 yaper=1000"
        + " dxm=25 <patch.su >peer";

    public static double Contributions => (double)Places.Length * Side.Count * Side.Count * Depths.Count;

    /// <summary>Writes the peer's files to a folder, and gives our time.</summary>
    public static double Seconds(string folder)
    {
        var random = new Random(1);
        float[] noise = [.. Enumerable.Range(0, Time.Count * Places.Length).Select(_ => random.NextSingle() - 0.5f)];
        PeerFiles.WriteSu(
            Path.Combine(folder, "patch.su"),
            Time.Step,
            Places.Zip(noise.Chunk(Time.Count), (place, samples) => (Words(place), samples))
        );
        // For each of 6 by 6 columns and 16 depths, the milliseconds to 41 by 41 stations around it.
        PeerFiles.WriteSu(
            Path.Combine(folder, "tables.su"),
            Time.Step,
            from column in Enumerable.Range(0, 36)
            from level in Enumerable.Range(10, 16)
            from y in Enumerable.Range(-20, 41)
            select (
                new (int, double)[] { (41, 41), (45, 41) },
                Enumerable
                    .Range(-20, 41)
                    .Select(x => (float)(1000 * new Vector3D(50 * x, 50 * y, 100 * level).Length / Velocity))
                    .ToArray()
            )
        );
        var (survey, wide) = (Survey3D.From(Time, Places, noise, Side, Side), Axis.Distance(0, 2000, 2));
        var model = new Grid(
            Quantity.Velocity,
            [Axis.Depth(0, 3000, 2), wide, wide],
            [.. Enumerable.Repeat((float)Velocity, 8)]
        );
        var options = new MigrationOptions
        {
            Threads = 1,
            Vertical = Depths,
            Aperture = 1000,
            MaxAngle = 90,
        };
        return Stopwatches.Seconds(() => Migration.DepthVolume(survey, model, options));
    }

    private static (int, double)[] Words(TracePosition3D place) =>
        [(73, place.Source.X), (77, place.Source.Y), (81, place.Receiver.X), (85, place.Receiver.Y)];
}
