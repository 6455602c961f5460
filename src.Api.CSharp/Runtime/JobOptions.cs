using System.Diagnostics;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Logging;

namespace Seismic.Api;

/// <summary>How far a long call has come.</summary>
/// <param name="Stage">What it is doing, such as "Migrating".</param>
/// <param name="Fraction">How much of that stage is done, from 0 to 1.</param>
public readonly record struct JobProgress(string Stage, double Fraction)
{
    private readonly double? _overall;

    /// <summary>How much of the whole call is done, from 0 to 1. It never falls. In a call of several stages it is an estimate.</summary>
    public double Overall
    {
        get => _overall ?? Fraction;
        init => _overall = value;
    }
}

/// <summary>The options that every call has. JSON leaves out those that belong to one process: its listeners and its cluster.</summary>
public record JobOptions
{
    /// <summary>The number of threads; all cores if null. The result is the same, bit for bit, at any number.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Hears what was odd about the input and what was done about it. If null, warnings go to <see cref="Logger"/>, or
    /// without one to <see cref="Trace"/>.
    /// </summary>
    [JsonIgnore]
    public Action<string>? OnWarning { get; init; }

    /// <summary>Hears the start of each stage as information, and the warnings unless <see cref="OnWarning"/> takes them.</summary>
    [JsonIgnore]
    public ILogger? Logger { get; init; }

    /// <summary>
    /// The processes that divide the work; none if null. Each must make the same call, and gets the whole result.
    /// </summary>
    [JsonIgnore]
    public ICluster? Cluster { get; init; }

    /// <summary>Gives the options of one step this job's threads, cluster and place for warnings.</summary>
    internal T Lend<T>(T step, Action<string>? warn = null)
        where T : JobOptions =>
        step with
        {
            Threads = Threads,
            Cluster = Cluster,
            OnWarning = warn ?? OnWarning,
            Logger = Logger,
        };

    internal void Warn(string message)
    {
        if (OnWarning is not null)
        {
            OnWarning(message);
        }
        else if (Logger is not null)
        {
            Logger.LogWarning("{Warning}", message);
        }
        else
        {
            Trace.TraceWarning(message);
        }
    }

    /// <summary>Starts a stage. Its reports come one at a time, only ever grow, and are at least 1% apart.</summary>
    internal Job Begin(string stage, IProgress<JobProgress>? progress, CancellationToken cancellation)
    {
        if (stage.Length > 0)
        {
            Logger?.LogInformation("{Stage}", stage);
        }

        var gate = new Lock();
        var reported = -1;
        void Report(double fraction)
        {
            lock (gate)
            {
                if ((int)(100 * fraction) > reported)
                {
                    reported = (int)(100 * fraction);
                    progress?.Report(new JobProgress(stage, fraction));
                }
            }
        }

        var job = new Job(Threads ?? Environment.ProcessorCount, Report, cancellation).Among(Cluster);
        job.Report(0);
        return job;
    }
}
