using Seismic.Api;

namespace Seismic.Benchmarks;

/// <summary>
/// The work that a cluster divides, the work that each member repeats, and the messages. Prints a table.
/// </summary>
internal static class RankCosts
{
    private const int Members = 4;

    private const string Heading =
        "| job | divided | repeated | collective calls | their results |\n| --- | --- | --- | --- | --- |";

    /// <summary>The jobs of the 3-D demo.</summary>
    public static void RunVolume()
    {
        var survey = Demo3D.Model();
        Console.WriteLine(Heading);
        Row("Kirchhoff depth in 3-D", cluster =>
            Migration.DepthVolume(survey, Demo3D.Velocity, new() { Threads = 1, Cluster = cluster })
        );
        Row("`run` in 3-D", cluster => Imaging.RunVolume(survey, new() { Threads = 1, Cluster = cluster }));
    }

    public static void Run(string earthPath, bool mainJobOnly)
    {
        var earth = EarthFile.Read(earthPath);
        var line = Modelling
            .Run(
                earth,
                new()
                {
                    Shots = Axis.Distance(0, 50, 200),
                    Offsets = Axis.Range(Quantity.Offset, -1500, 1500, 25),
                    Times = Axis.Time(0, 0.004, 751),
                    Noise = 0.1,
                }
            )
            .Survey;
        var velocity = earth.ToGrid(Axis.Depth(0, 10, 281), Axis.Distance(-1500, 25, 541));
        Console.WriteLine(Heading);
        if (!mainJobOnly)
        {
            Row("Kirchhoff depth", cluster =>
                Migration.Depth(line, velocity, new() { Threads = 1, Cluster = cluster })
            );
            Row("wave equation", cluster =>
                WaveMigration.Run(line, velocity, new() { Threads = 1, Cluster = cluster })
            );
        }

        Row("`run`", cluster => Imaging.Run(line, new() { Threads = 1, Cluster = cluster }));
    }

    /// <summary>N members take divided + N × repeated of processor time.</summary>
    private static void Row(string job, Action<ICluster> work)
    {
        var (several, together) = MeteredCluster.Run(Members, work);
        var alone = MeteredCluster.Run(1, work).Seconds;
        var repeated = (together - alone) / (Members - 1);
        Console.WriteLine(
            $"| {job} | {alone - repeated:F1} s | {repeated:F1} s | {several.Calls} | {several.Bytes / 1e6:F0} MB |"
        );
    }
}
