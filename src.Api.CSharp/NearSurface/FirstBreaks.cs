using Seismic.Core.NearSurface;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Picks first breaks.</summary>
public static class FirstBreaks
{
    private const int MostListed = 8;

    /// <summary>
    /// The first breaks of raw shots, with times as recorded, before any static. Traces are numbered as in the
    /// survey's files. Reversed receivers, and shots whose time or place is wrong, are warned of.
    /// </summary>
    /// <exception cref="ArgumentException">The traces are stacked, or do not form shots.</exception>
    public static BreakPicks Pick(
        Survey survey,
        JobOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var job = options.Begin("Picking first breaks", progress, cancellationToken);
        var picks = BreakPicking.pick(job, survey.Geometry, survey.Acquisition.AsRecorded);
        if (survey.Set?.Facts.Any(trace => trace.Heights.Corrected) == true)
        {
            options.Warn(
                "The headers say that statics have been applied (bytes 103-104), so the first breaks include them."
            );
        }

        WarnOfFaults(survey.Acquisition, picks, options);
        return new(
            [.. picks.Breaks.Select(survey.Acquisition.Placed)],
            picks.Period,
            picks.AreCorrelated,
            picks.Impossible,
            picks.Reversed,
            picks.Mistimed,
            picks.Misplaced
        );
    }

    internal static void WarnOfFaults(Acquisition line, BreakPicks picks, JobOptions options)
    {
        if (picks.Reversed.Length > 0)
        {
            var receivers = picks.Reversed.Select(trace => Math.Round(line.Traces.Positions[trace].ReceiverX, 1));
            options.Warn($"The receivers at x = {List(receivers)} m are wired in reverse, and are taken as such.");
        }

        if (picks.Impossible > 0)
        {
            options.Warn(
                $"{picks.Impossible} first breaks are too early for any rock, or far later than the nearer ones allow, and are left out."
            );
        }

        if (picks.Mistimed.Length > 0)
        {
            options.Warn($"{Describe(picks.Mistimed)} Check their triggers.");
        }

        if (picks.Misplaced.Length > 0)
        {
            options.Warn(
                $"The shots at x = {List(picks.Misplaced)} m are loudest somewhere else. Check their coordinates."
            );
        }
    }

    internal static string Describe(IReadOnlyList<MistimedShot> shots) =>
        $"The times of the shots at x = {List(shots.Select(shot => shot.X))} m differ from their reciprocals by "
        + $"{List(shots.Select(shot => Math.Round(1000 * shot.Excess, 1)), distinct: false)} ms.";

    internal static string List(IEnumerable<double> values, bool distinct = true)
    {
        double[] all = [.. distinct ? values.Distinct().Order() : values];
        return string.Join(", ", all.Take(MostListed).Select(value => FormattableString.Invariant($"{value:0.#}")))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : string.Empty);
    }
}
