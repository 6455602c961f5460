using Seismic.Api.Surveys;
using Seismic.Core.NearSurface;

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
        var picks = BreakPicking.pick(job, survey.Geometry, AsRecorded(survey));
        if (survey.Set?.Facts.Any(trace => trace.Heights.Corrected) == true)
        {
            options.Warn(
                "The headers say that statics have been applied (bytes 103-104), so the first breaks include them."
            );
        }

        WarnOfFaults(survey, picks, options);
        return new(
            [.. picks.Breaks.Select(pick => Placed(survey, pick))],
            picks.Period,
            picks.Reversed,
            picks.Mistimed,
            picks.Misplaced
        );
    }

    /// <summary>The traces without the statics that opening the survey gave them.</summary>
    internal static ITraceSource AsRecorded(Survey survey)
    {
        if (survey is not { Statics: not null, Set: { } set, Stored: { } stored })
        {
            return survey.Traces;
        }

        var positions = new TracePosition[set.Facts.Length];
        for (var trace = 0; trace < stored.Length; trace++)
        {
            positions[stored[trace]] = survey.Positions[trace];
        }

        return Core.Traces.select(stored, new FileTraces(set, [.. positions], quiet: true));
    }

    /// <summary>The number, from 1, that a trace of the survey has in its files.</summary>
    internal static int NumberOf(Survey survey, int trace) =>
        survey.Set?.NumberOf(survey.Stored![trace]) ?? (trace + 1);

    /// <summary>A pick of the survey's traces, with the number and the heights that the survey's files give.</summary>
    internal static FirstBreak Placed(Survey survey, FirstBreak pick)
    {
        if (survey is not { Set: { } set, Stored: { } stored })
        {
            return pick;
        }

        var heights = set.Facts[stored[pick.Trace - 1]].Heights;
        return new(
            NumberOf(survey, pick.Trace - 1),
            pick.SourceX,
            pick.ReceiverX,
            pick.Time,
            pick.TimeError,
            pick.Distance,
            Math.Round(heights.SourceElevation * set.LengthUnit, 3),
            Math.Round(heights.SourceDepth * set.LengthUnit, 3),
            Math.Round(heights.ReceiverElevation * set.LengthUnit, 3)
        );
    }

    /// <summary>
    /// The picks with someone's own times, whose traces are numbered as in the files. Those of dropped traces are left out.
    /// </summary>
    internal static BreakPicks Replaced(Survey survey, BreakPicks picks, IReadOnlyList<FirstBreak> given)
    {
        var indices = Enumerable.Range(0, survey.Positions.Length).ToDictionary(trace => NumberOf(survey, trace));
        FirstBreak[] own =
        [
            .. from pick in given
            where indices.ContainsKey(pick.Trace) && pick.Time >= 0 && double.IsFinite(pick.Time)
            let trace = indices[pick.Trace]
            let at = survey.Positions[trace]
            orderby trace
            select new FirstBreak(
                trace + 1,
                at.SourceX,
                at.ReceiverX,
                pick.Time,
                pick.TimeError,
                Math.Abs(at.Offset),
                0,
                0,
                0
            ),
        ];
        Require.that(own.Length > 0, "No first break that was given has a time and the number of a live trace.");
        return new([.. own], picks.Period, picks.Reversed, [.. ShotFaults.mistimed(own)], picks.Misplaced);
    }

    internal static void WarnOfFaults(Survey survey, BreakPicks picks, JobOptions options)
    {
        if (picks.Reversed.Length > 0)
        {
            var receivers = picks.Reversed.Select(trace => Math.Round(survey.Positions[trace].ReceiverX, 1));
            options.Warn($"The receivers at x = {List(receivers)} m are wired in reverse, and are taken as such.");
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

    private static string List(IEnumerable<double> values, bool distinct = true)
    {
        double[] all = [.. distinct ? values.Distinct().Order() : values];
        return string.Join(", ", all.Take(MostListed).Select(value => FormattableString.Invariant($"{value:0.#}")))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : string.Empty);
    }
}
