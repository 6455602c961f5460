using System.Diagnostics;

namespace Seismic.Api;

/// <summary>How far a long call has come.</summary>
/// <param name="Stage">What it is doing, such as "Migrating".</param>
/// <param name="Fraction">How much of that stage is done, from 0 to 1.</param>
public readonly record struct JobProgress(string Stage, double Fraction);

/// <summary>The options that every call has.</summary>
public record JobOptions
{
    /// <summary>The number of threads; all cores if null. The result is the same, bit for bit, at any number.</summary>
    public int? Threads { get; init; }

    /// <summary>Hears what was odd about the input and what was done about it. If null, warnings go to <see cref="Trace"/>.</summary>
    public Action<string>? OnWarning { get; init; }

    internal void Warn(string message)
    {
        if (OnWarning is null)
        {
            Trace.TraceWarning(message);
        }
        else
        {
            OnWarning(message);
        }
    }

    /// <summary>Starts a stage. Its reports come one at a time, only ever grow, and are at least 1% apart.</summary>
    internal Job Begin(string stage, IProgress<JobProgress>? progress, CancellationToken cancellation)
    {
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

        var job = new Job(Threads ?? Environment.ProcessorCount, Report, cancellation);
        job.Report(0);
        return job;
    }
}
