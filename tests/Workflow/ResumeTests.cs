using System.Collections.Concurrent;
using System.Diagnostics;

namespace Seismic.Tests;

public sealed class ResumeTests : Sandbox
{
    private const string Job = "run ~line.sgy --z 0:1300:10 --out ~result";
    private static readonly ImagingOptions Options = new() { Z = Axis.Depth(0, 10, 131) };

    public ResumeTests() => Store("line.sgy", SegyBuilder.FlatLine().Build());

    [Fact]
    public void StagesAreReusedUnlessTheInputOrASettingChangedOrTheyAreDamaged()
    {
        var options = Options with { StageFolder = At("stages") };
        using var line = Survey.Open(At("line.sgy"));
        var (first, second) = (Imaging.Run(line, options), Imaging.Run(line, options));
        Assert.Empty(first.Resumed);
        Assert.Equal(
            [
                "velocity picking",
                "conversion",
                "first migration",
                "tomography",
                "second migration",
                "migration for bodies",
            ],
            second.Resumed
        );
        Assert.Equal(first.Gathers.Values.ToArray(), second.Gathers.Values.ToArray());
        Assert.Equal(first.Velocity.Grid.Values.ToArray(), second.Velocity.Grid.Values.ToArray());
        Assert.Equal(first.Settings, second.Settings);
        Assert.Equal(first.Warnings, second.Warnings);

        var damaged = File.ReadAllBytes(At("stages/first-migration.stage"));
        damaged[damaged.Length / 2] ^= 1;
        Store("stages/first-migration.stage", damaged);
        Store("stages/second-migration.stage", damaged[..10]);
        Assert.Equal(
            ["velocity picking", "conversion", "tomography", "migration for bodies"],
            Imaging.Run(line, options).Resumed
        );

        var other = options with { Z = Axis.Depth(0, 10, 120) };
        Assert.Equal(
            ["velocity picking", "conversion", "tomography", "migration for bodies"],
            Imaging.Run(line, other).Resumed
        );
        Imaging.Run(line, options);
        options = options with { Method = VelocityMethod.Dix };
        Assert.Equal(["velocity picking", "conversion", "first migration"], Imaging.Run(line, options).Resumed);
        Assert.Empty(Imaging.Run(line, options with { SurfaceVelocity = 2100 }).Resumed);
        var bytes = File.ReadAllBytes(At("line.sgy"));
        bytes[^((350 - 143) * 4)] ^= 0x80;
        using var changed = Survey.Open(Store("changed.sgy", bytes));
        Assert.Empty(Imaging.Run(changed, options with { SurfaceVelocity = 2100 }).Resumed);
    }

    [Fact]
    public void AskingForWaveformInversionKeepsTheStagesBeforeIt()
    {
        // With no tomography, and cancelled as the inversion begins, this stays quick.
        var options = Options with { StageFolder = At("stages"), Method = VelocityMethod.Dix };
        using var line = Survey.Open(At("line.sgy"));
        Imaging.Run(line, options);
        using var stop = new CancellationTokenSource();
        var watcher = new CancelAt("Waveform inversion", stop);
        Assert.Throws<OperationCanceledException>(() =>
            Imaging.Run(line, options with { RefineWaveform = true }, watcher, stop.Token)
        );
        Assert.DoesNotContain("Picking velocities", watcher.Begun);
        Assert.DoesNotContain("Migrating", watcher.Begun);
    }

    [Fact]
    public void ACancelledJobKeepsItsFinishedStages()
    {
        using var line = Survey.Open(At("line.sgy"));
        using var stop = new CancellationTokenSource();
        var options = Options with { StageFolder = At("stages") };
        Assert.Throws<OperationCanceledException>(() =>
            Imaging.Run(line, options, new CancelAt("Tomography", stop), stop.Token)
        );
        Assert.Equal(["velocity picking", "conversion", "first migration"], Imaging.Run(line, options).Resumed);
    }

    [Fact]
    public void AKilledJobLeavesNoResultAndResumes()
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "Seismic.Cli.dll"), .. Job.Replace("~", string.Empty).Split(' ')]
        )
        {
            WorkingDirectory = Folder,
            RedirectStandardError = true,
        };
        using (var process = Process.Start(start)!)
        {
            while (process.StandardError.ReadLine() is not (null or "Picking slopes")) { }

            process.Kill();
            process.WaitForExit();
        }

        Assert.False(File.Exists(At("result/image.rsf")));
        Assert.Contains("Resumed after velocity picking, conversion, first migration", Run(Job).Error);
        Assert.Equal(
            [
                ".stages",
                ".written.sha256",
                "gathers.rsf",
                "image.rsf",
                "picks.csv",
                "quality.json",
                "report.html",
                "rms.rsf",
                "settings.json",
                "stack.rsf",
                "trust.rsf",
                "uncertainty.rsf",
                "velocity.rsf",
            ],
            Directory.GetFileSystemEntries(At("result")).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void StagesThatCannotBeWrittenCostOnlyAWarning()
    {
        using var line = Survey.Open(At("line.sgy"));
        var result = Imaging.Run(
            line,
            Options with
            {
                Method = VelocityMethod.Dix,
                StageFolder = At("line.sgy/stages"),
                OnWarning = _ => { },
            }
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("could not be written", StringComparison.Ordinal));
        Assert.Equal(2000, result.Velocity.At(600, 650), 40.0);
    }

    [Fact]
    public void AFailedWriteOfTheResultsKeepsTheStagesAndWritesNothing()
    {
        using var line = Survey.Open(At("line.sgy"));
        var options = Options with { Method = VelocityMethod.Dix, StageFolder = At("stages") };
        Directory.CreateDirectory(At("result/gathers.rsf"));
        Assert.Throws<SeismicFileException>(() => Imaging.Run(line, options).Save(At("result")));
        Assert.Empty(Directory.GetFiles(At("result")));
        Assert.Equal(3, Imaging.Run(line, options).Resumed.Count);
    }

    private sealed class CancelAt(string stage, CancellationTokenSource stop) : IProgress<JobProgress>
    {
        public ConcurrentQueue<string> Begun { get; } = [];

        public void Report(JobProgress value)
        {
            Begun.Enqueue(value.Stage);
            if (value.Stage == stage)
            {
                stop.Cancel();
            }
        }
    }
}
