using System.Collections.Immutable;
using Microsoft.FSharp.Core;
using Seismic.Core.Signal;
using Plans = Seismic.Core.Signal.Preparation;

namespace Seismic.Api;

/// <summary>One step of preparation. It judges from the traces whether they need it, and says what it did.</summary>
internal abstract class PreparationStep
{
    public abstract PreparationState Run(PreparationState state, PreparationContext job);

    /// <summary>Changes each gather once, and keeps the result.</summary>
    protected static ITraceSource EachGather(
        Job job,
        ITraceSource traces,
        int[][] gathers,
        Func<Gather, Gather> change
    ) => Sweep.map(job, TraceStore.Room, traces, gathers, FuncConvert.FromFunc(change));
}

/// <summary>What every step of one preparation may use.</summary>
internal sealed record PreparationContext(
    PreparationOptions Options,
    IProgress<JobProgress>? Progress,
    CancellationToken Cancellation
)
{
    /// <summary>Whether the data decide how multiples are removed.</summary>
    public bool ChoosesMultiples => Options.Multiples is null && !Skips(PreparationSteps.Multiples);

    public bool Asks(MultipleRemoval method) => Options.Multiples?.HasFlag(method) ?? false;

    public Job Begin(string what) => Options.Begin(what, Progress, Cancellation);

    /// <summary>Whether a step is not to be chosen from the data.</summary>
    public bool Skips(PreparationSteps step) =>
        Options.Skip.HasFlag(step) || Options.Skip.HasFlag(PreparationSteps.All);
}

/// <summary>The traces after some steps, and what those steps did.</summary>
internal sealed record PreparationState(Survey Survey)
{
    /// <summary>The traces that were dropped, and the filters that treat each trace alone.</summary>
    public PreparationPlan Plan { get; init; } = Plans.nothing;

    public WaterLayer? Water { get; init; }

    public LandLine? Land { get; init; }

    /// <summary>The prediction of surface multiples, which knows the wavelet.</summary>
    public Demultipled? Demultipled { get; init; }

    /// <summary>The dominant period of the present traces, s.</summary>
    public double Period => SpectrumModule.period(SpectrumModule.ofSurvey(Survey.Traces));

    public ImmutableList<Setting> Settings { get; init; } = [];

    /// <summary>The steps that the report shows as before, after and removed.</summary>
    public ImmutableList<Change> Changes { get; init; } = [];

    public PreparationState Noting(params IEnumerable<Setting> more) =>
        this with
        {
            Settings = Settings.AddRange(more),
        };

    /// <summary>The state with other samples for the same traces.</summary>
    public PreparationState Holding(ITraceSource traces) =>
        this with
        {
            Survey = Survey.View(traces, [.. Enumerable.Range(0, Survey.Positions.Length)]),
        };

    /// <summary>As <see cref="Holding"/>, with a section of the report that shows the change.</summary>
    public PreparationState Showing(ITraceSource traces, string heading, string explanation)
    {
        var next = Holding(traces);
        return next with { Changes = Changes.Add(new(heading, explanation, Survey, next.Survey)) };
    }
}

/// <summary>The same traces before and after one step.</summary>
internal sealed record Change(string Heading, string Explanation, Survey Before, Survey After);
