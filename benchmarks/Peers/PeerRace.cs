using Seismic.Api;
using Seismic.Core.Wavefronts;
using static Seismic.Benchmarks.Peers.Stopwatches;

namespace Seismic.Benchmarks.Peers;

/// <summary>Jobs beside Seismic Unix and Madagascar, on one thread and on data made here. Prints a table.</summary>
internal sealed class PeerRace(string folder)
{
    private readonly HashSet<Type> _fallbacks = [];
    private readonly Dictionary<string, double?> _timed = [];

    /// <summary>
    /// Runs the named jobs, or all, and returns the benchmarks against plain loops that stand in for the peers that are
    /// missing.
    /// </summary>
    public static Type[] Run(string earth, string[] only)
    {
        var folder = Directory.CreateTempSubdirectory("seismic-peers-");
        try
        {
            var race = new PeerRace(folder.FullName);
            Console.WriteLine("| job | peer | its time | ours | ratio |\n| --- | --- | --- | --- | --- |");
            (string Name, Action Run)[] jobs =
            [
                ("whole", () => race.WholeProcesses(EarthFile.Read(earth))),
                ("time", race.TimeMigration),
                ("volume", race.VolumeMigration),
                ("eikonal", () => race.Eikonal(EarthFile.Read(earth))),
                ("segy", race.Decoding),
                ("slant", race.SlantStack),
                ("radon", race.Radon),
            ];
            foreach (var job in jobs.Where(job => only.Length == 0 || only.Contains(job.Name)))
            {
                job.Run();
            }

            return [.. race._fallbacks];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Gather Noise(Axis time, IEnumerable<TracePosition> positions)
    {
        var (random, places) = (new Random(1), positions.ToArray());
        return new Gather(
            time,
            places,
            [.. Enumerable.Range(0, time.Count * places.Length).Select(_ => random.NextSingle() - 0.5f)]
        );
    }

    /// <summary>The CMP with each offset changed by up to 16 m, as on a crooked line.</summary>
    private static Gather Scattered(Gather cmp, int seed)
    {
        var random = new Random(seed);
        TracePosition Moved(TracePosition trace, int shift) =>
            TracePosition.Between(trace.SourceX - shift, trace.ReceiverX + shift);
        return new(cmp.Time, cmp.Positions.Select(trace => Moved(trace, random.Next(-8, 9))), cmp.ToGrid().Values);
    }

    private string At(string name) => Path.Combine(folder, name);

    private void Row(string job, string peerLine, double? ours, double scale, string unit, Type? plain = null)
    {
        var theirs = _timed[peerLine] = _timed.GetValueOrDefault(peerLine) ?? Seconds(folder, peerLine);
        string Show(double? seconds) => seconds is null ? "not on PATH" : $"{seconds * scale:G3} {unit}";
        Console.WriteLine(
            $"| {job} | `{peerLine.Split(' ')[0]}` | {Show(theirs)} | {Show(ours)} | {theirs / ours:F1} |"
        );
        if (theirs is null && plain is not null)
        {
            _fallbacks.Add(plain);
        }
    }

    /// <summary>
    /// The installed tool, from start to exit, on 200 shots of 121 receivers over a model 10 km long.
    /// </summary>
    private void WholeProcesses(LayeredEarth earth)
    {
        var line = Modelling
            .Run(
                earth,
                new()
                {
                    Shots = Axis.Distance(0, 50, 200),
                    Offsets = Axis.Range(Quantity.Offset, -1500, 1500, 25),
                    Times = Axis.Time(0, 0.004, 751),
                    Noise = 0.3,
                }
            )
            .Survey;
        var velocity = earth.ToGrid(Axis.Depth(0, 10, 281), Axis.Distance(-1500, 25, 541)).Grid;
        PeerFiles.WriteSu(At("shots.su"), line.Gathers(GatherKind.CommonShot));
        PeerFiles.WriteSu(At("some.su"), line.Gathers(GatherKind.CommonShot).Where((_, shot) => shot % 10 == 0));
        PeerFiles.WriteSu(At("cmps.su"), line.Gathers(GatherKind.CommonMidpoint));
        PeerFiles.WriteSu(At("crooked.su"), line.Gathers(GatherKind.CommonMidpoint).Select(Scattered));
        PeerFiles.WriteFloats(At("columns.bin"), velocity.Values.ToArray());
        PeerFiles.WriteFloats(
            At("rows.bin"),
            from row in Enumerable.Range(0, 281)
            from column in Enumerable.Range(0, 541)
            select velocity[row, column]
        );
        GridFile.Write(At("v.rsf"), velocity);
        double? Ours(string arguments) => Seconds(folder, $"seismic {arguments} --threads 1 --quiet --out ours.rsf");
        Row(
            "semblance",
            "suvelan fv=1400 dv=30 nv=101 <cmps.su >peer",
            Ours("semblance cmps.su --velocities 1400:4400:30 --t 0:3:0.02"),
            1,
            "s",
            typeof(SemblanceBenchmarks)
        );
        Row(
            "the same, with no offset repeated",
            "suvelan fv=1400 dv=30 nv=101 <crooked.su >peer",
            Ours("semblance crooked.su --velocities 1400:4400:30 --t 0:3:0.02"),
            1,
            "s"
        );
        Row(
            "Kirchhoff depth, with tables",
            "rayt2d vfile=columns.bin tfile=times.bin nz=281 dz=10 nx=541 dx=25 fx=-1500 nzo=57 dzo=50 nxo=271"
                + " dxo=50 nxs=131 dxs=100 fxs=-1500 aperx=5000 fa=-80 na=81 nt=501 dt=0.006"
                + " && sukdmig2d ttfile=times.bin nzt=57 dzt=50 fzt=0 nxt=271 dxt=50 fxt=-1500 ns=131 ds=100"
                + " fs=-1500 dxm=12.5 nxo=401 dxo=25 fxo=0 nzo=561 dzo=5 aperx=3000 angmax=60 v0=1400 dvz=1"
                + " <shots.su >peer",
            Ours("migrate depth shots.su --velocity v.rsf --x 0:10000:25 --z 0:2800:5 --aperture 3000 --max-angle 60"),
            1,
            "s",
            typeof(DepthKernelBenchmarks)
        );
        const string WavePeer =
            "sumigpreffd vfile=rows.bin nxo=541 dx=25 nz=281 dz=10 nxshot=20 fmax=18 f1=3 f2=6 f3=35 f4=40"
            + " lpad=60 rpad=60 <some.su >peer";
        const string Wave =
            "migrate wave some.su --velocity v.rsf --x=-1500:12000:25 --z 0:2800:10 --band 3:40 --aperture 1500";
        Row("wave equation, 20 shots", WavePeer, Ours(Wave), 1, "s", typeof(ShotMigrationBenchmarks));
        Row("the same, both by Fourier finite differences", WavePeer, Ours($"{Wave} --method ffd"), 1, "s");
    }

    private void TimeMigration()
    {
        const int Cmps = 400,
            Offsets = 16,
            Reach = 80;
        var (time, x) = (Axis.Time(0, 0.004, 751), Axis.Distance(0, 12.5, Cmps));
        var data = Noise(
            time,
            from half in Enumerable.Range(0, Offsets)
            from cmp in Enumerable.Range(0, Cmps)
            select TracePosition.Between(x[cmp] - (12.5 * half), x[cmp] + (12.5 * half))
        );
        var velocity = new RmsVelocity(Grid.Tabulate(Quantity.Velocity, time, x, (t, _) => 1800 + (500 * t)));
        GridFile.Write(At("rms.rsf"), velocity.Grid);
        GridFile.Write(
            At("cube.rsf"),
            new Grid(Quantity.Amplitude, [time, x, new Axis(Quantity.Offset, 0, 12.5, Offsets)], data.ToGrid().Values)
        );
        var survey = Survey.From(data);
        var ours = Seconds(() =>
            Migration.Time(
                survey,
                velocity,
                new()
                {
                    Threads = 1,
                    X = x,
                    Aperture = 12.5 * Reach,
                    MaxAngle = 90,
                }
            )
        );
        var contributions = (double)Offsets * time.Count * ((Cmps * ((2 * Reach) + 1)) - (Reach * (Reach + 1)));
        Row(
            "Kirchhoff time, per contribution",
            $"sfmig2 vel=rms.rsf apt={Reach} verb=n datapath=./ <cube.rsf >peer.rsf",
            ours,
            1e9 / contributions,
            "ns",
            typeof(KirchhoffBenchmarks)
        );
    }

    private void VolumeMigration() =>
        Row(
            "Kirchhoff depth in 3-D, per contribution",
            VolumeRace.Peer,
            VolumeRace.Seconds(folder),
            1e9 / VolumeRace.Contributions,
            "ns"
        );

    private void Eikonal(LayeredEarth earth)
    {
        var layered = earth.ToGrid(Axis.Depth(0, 10, 281), Axis.Distance(-1500, 25, 541));
        var model = new DepthVelocity(
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 5, 1001), Axis.Distance(0, 5, 2001), (z, x) =>
                1800 + (0.6 * z) + (200 * Math.Sin(x / 900))
            )
        );
        GridFile.Write(At("fine.rsf"), model.Grid);
        var ours = Seconds(() => Traveltimes.FirstArrivals(model, 5000, 0));
        const string Peer = "sfeikonal yshot=5000 zshot=0 datapath=./ <fine.rsf >peer.rsf";
        var nodes = model.Grid.Values.Length;
        Row("eikonal, per node of one source", Peer, ours, 1e9 / nodes, "ns");

        // The peer gets one table's grid for as many sources, since a small grid is cheaper for it too.
        foreach (var (name, velocity) in new[] { ("smooth", model), ("layered", layered) })
        {
            TraveltimeTables Tables() => TraveltimeTables.Compute(new Job(1), velocity, 0, 10_000, 3000, 2800);
            var tables = Tables();
            var x = Axis.Distance(2000, 35, 175);
            var shots = (int)(tables.Nodes / (x.Count * tables.Depths.Count));
            GridFile.Write(At($"{name}.rsf"), velocity.Grid.Resample(tables.Depths, x));
            GridFile.Write(
                At("shots.rsf"),
                Grid.Tabulate(Quantity.Amplitude, Axis.Depth(0, 1, 3), Axis.Distance(0, 1, shots), (axis, _) =>
                    axis == 1 ? 5045 : 0
                )
            );
            Row(
                $"eikonal, per node of tables in a {name} model",
                $"sfeikonal shotfile=shots.rsf datapath=./ <{name}.rsf >peer.rsf",
                Seconds(() => Tables()),
                1e9 / tables.Nodes,
                "ns"
            );
        }
    }

    private void Decoding()
    {
        const int Traces = 30_000,
            Samples = 1500;
        PeerFiles.WriteIbm(At("ibm.sgy"), Traces, Samples);
        Survey Open() => Survey.Open(At("ibm.sgy"), new() { Threads = 1 });
        using var survey = Open();
        var opening = Seconds(() => Open().Dispose());
        var reading = Seconds(() =>
            Enumerable.Range(0, Traces).Chunk(12).ToList().ForEach(block => survey.Read(block))
        );
        Row("SEG-Y decoding, per sample", "segyread tape=ibm.sgy >/dev/null", reading, 1e9 / Traces / Samples, "ns");
        Row(
            "the same, with the header scan and geometry",
            "segyread tape=ibm.sgy >/dev/null",
            opening + reading,
            1e9 / Traces / Samples,
            "ns"
        );

        using var file = File.OpenHandle(At("ibm.sgy"));
        var (block, length) = (new byte[1 << 17], RandomAccess.GetLength(file));
        var copying = Seconds(() =>
        {
            for (var at = 0L; at < length; at += block.Length)
            {
                RandomAccess.Read(file, block, at);
            }
        });
        Row(
            "the file only copied, twice",
            "segyread tape=ibm.sgy >/dev/null",
            2 * copying,
            1e9 / Traces / Samples,
            "ns"
        );
    }

    /// <summary>One flattened CMP of 60 offsets, and about 100 parabolas out to 1.5 s at the far one.</summary>
    private void Radon()
    {
        var gather = Noise(
            Axis.Time(0, 0.004, 751),
            Enumerable.Range(1, 60).Select(k => TracePosition.Between(-25 * k, 25 * k))
        );
        PeerFiles.WriteSu(At("cmp.su"), [gather]);
        Row(
            "Radon demultiple of a CMP",
            "suradon choose=1 igopt=1 offref=3000 pmin=-120 pmax=1536 dp=18 pmula=36 pmulb=36 f1=50 f2=55 <cmp.su >peer",
            Seconds(() => Core.Signal.RadonMultiples.removeFromFlat(new Job(1), 0.04, gather)),
            1e3,
            "ms"
        );
    }

    private void SlantStack()
    {
        const int Shots = 24,
            Receivers = 241,
            Slopes = 401;
        var time = Axis.Time(0, 0.004, 2001);
        var data = Noise(
            time,
            from shot in Enumerable.Range(0, Shots)
            from channel in Enumerable.Range(-Receivers / 2, Receivers)
            select TracePosition.Between(25 * shot, (25 * shot) + (12.5 * channel))
        );
        var survey = Survey.From(data);
        PeerFiles.WriteSu(At("shot.su"), survey.Gathers(GatherKind.CommonShot).Take(1));
        var ours =
            Seconds(() =>
                TauP.Transform(
                    survey,
                    new() { Threads = 1, Slownesses = new Axis(Quantity.Slowness, -5e-4, 1e-3 / (Slopes - 1), Slopes) }
                )
            ) / Shots;
        Row(
            "slant stack, per contribution",
            $"sutaup option=2 dx=12.5 xmin=-1500 pmin=-0.0005 pmax=0.0005 np={Slopes} <shot.su >peer",
            ours,
            1e9 / Receivers / Slopes / time.Count,
            "ns"
        );
    }
}
