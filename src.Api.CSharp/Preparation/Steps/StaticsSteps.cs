using Seismic.Api.Surveys;
using Seismic.Core.NearSurface;
using Seismic.Core.Signal;

namespace Seismic.Api;

/// <summary>A step that shifts traces, which it may not do to a line whose statics are declined or applied already.</summary>
internal abstract class StaticsStep : PreparationStep
{
    public sealed override PreparationState Run(PreparationState state, PreparationContext job) =>
        state.Land is { } land && !job.Skips(PreparationSteps.Statics) && state.Survey.Set?.AllowsStatics != false
            ? Run(state, land, job)
            : state;

    protected abstract PreparationState Run(PreparationState state, LandLine land, PreparationContext job);

    /// <summary>The state with other samples, whose headers will record these further statics.</summary>
    protected static PreparationState Recording(PreparationState state, ITraceSource traces, StationStatics? statics)
    {
        var survey = state.Survey;
        var total = statics is null ? null : DatumStatics.Adding(survey, [.. survey.Positions.Select(statics.Of)]);
        return state with { Survey = survey.View(traces, [.. Enumerable.Range(0, survey.Positions.Length)], total) };
    }
}

/// <summary>
/// Picks first breaks, mends reversed receivers, applies refraction statics, and moves the traces to a floating datum.
/// </summary>
internal sealed class RefractionStep : StaticsStep
{
    private const string Name = "Refraction statics";

    /// <summary>Station delays of this share of a period cost a stack 6% of its amplitude.</summary>
    private const double LeastRoughness = 0.04;

    /// <summary>Reflections this much slower than the first arrivals are shear waves, with statics of their own.</summary>
    private const double LeastVelocityRatio = 0.7;

    /// <summary>Knots are so many receivers apart. The stations' own terms give the shorter wavelengths.</summary>
    private const double KnotReceivers = 5;

    private const int Iterations = 4;

    protected override PreparationState Run(PreparationState state, LandLine land, PreparationContext job)
    {
        var survey = state.Survey;
        var picks = BreakPicking.pick(
            job.Begin("Picking first breaks"),
            survey.Geometry,
            FirstBreaks.AsRecorded(survey)
        );
        if (job.Options.FirstBreaks is { } given)
        {
            picks = FirstBreaks.Replaced(survey, picks, given);
            state = state.Noting(new Setting("First breaks", $"{picks.Breaks.Length}, as given"));
        }

        FirstBreaks.WarnOfFaults(survey, picks, job.Options);
        var elevation = DatumStatics.ShiftsOf(survey);
        var (found, outcome) = Refraction(survey, land, picks, job);

        // A mute that is given has its times on the flat datum.
        if (
            survey.Statics?.Velocity is { } rock
            && elevation.Max(Math.Abs) > picks.Period / 2
            && job.Options.Mute is null
        )
        {
            var ratio = found.Refraction is null
                ? 0
                : Math.Min(1, RefractionStatics.weathering([.. picks.Breaks]) / rock);
            double[] weathering =
            [
                .. survey.Positions.Select(position => -ratio * (found.Refraction?.Of(position) ?? 0)),
            ];
            found = found with { Floating = new(survey.Geometry, rock, elevation, weathering) };
        }

        var next = state.Noting(new Setting(Name, outcome)) with { Land = found };
        if (found is { Refraction: null, Floating: null } && picks.Reversed.IsEmpty)
        {
            return next;
        }

        var shifts = found.Floating?.Shifts ?? new double[elevation.Length];
        shifts = [.. shifts.Zip(survey.Positions, (shift, position) => shift + (found.Refraction?.Of(position) ?? 0))];
        var mended = Statics.apply(shifts, BreakPicking.rewired(picks, survey.Traces));
        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        return Recording(next, EachGather(job.Begin(Name), mended, shots, shot => shot), found.Refraction)
            .Noting(new Setting("Reversed traces mended", $"{picks.Reversed.Length}"));
    }

    private static (LandLine Land, string Outcome) Refraction(
        Survey survey,
        LandLine land,
        BreakPicks picks,
        PreparationContext job
    )
    {
        if (job.Options.FirstBreaks is null && 2 * picks.Breaks.Length < survey.Positions.Length)
        {
            return (land, "none: most traces have no clear first break");
        }

        var refractor = RefractionStatics.refractor([.. picks.Breaks]);
        if (refractor < 0 || land.SlowestReflection < LeastVelocityRatio * refractor)
        {
            return (land, "none: the reflections are far slower than the first arrivals");
        }

        var (work, elevation) = (job.Begin("First-arrival tomography"), DatumStatics.ShiftsOf(survey));
        FirstBreak[] breaks = [.. picks.Breaks.Select(pick => FirstBreaks.Placed(survey, pick))];
        var roughness = RefractionStatics.roughness(
            work,
            breaks,
            [.. picks.Breaks.Select(pick => elevation[pick.Trace - 1])]
        );
        if (roughness < LeastRoughness * picks.Period)
        {
            return (
                land,
                FormattableString.Invariant($"not needed: the stations' delays differ by {1000 * roughness:G2} ms")
            );
        }

        var options = new BreakTomographyOptions
        {
            Spacing = KnotReceivers * survey.Geometry.ReceiverSpacing,
            Iterations = Iterations,
            DatumElevation = survey.Statics?.Datum,
        };
        var model = BreakInversion.invert(work, options.Settings, breaks);
        if (!BreakTomography.Explains(model, breaks))
        {
            return (land, "none: no model explains the first breaks");
        }

        var replacement = survey.Statics?.Velocity ?? refractor;
        var statics = RefractionStatics.find(work, replacement, breaks, model);
        double[] shifts = [.. survey.Positions.Select(position => 1000 * statics.Of(position))];
        return (
            land with
            {
                Model = model,
                Refraction = statics,
            },
            FormattableString.Invariant(
                $"{shifts.Min():F0} to {shifts.Max():F0} ms, replacing the weathering with {replacement:F0} m/s"
            )
        );
    }
}

/// <summary>Applies residual statics, iterated with the velocities, and brings the traces to the flat datum.</summary>
internal sealed class ResidualStaticsStep : StaticsStep
{
    private const string Name = "Residual statics";

    /// <summary>Statics that are fitted to noise raise the likeness of a CMP's traces by about 1%.</summary>
    private const double LeastGain = 1.03;

    /// <summary>Statics that gain this much had blurred the velocities, which are then picked again.</summary>
    private const double LargeGain = 1.2;

    protected override PreparationState Run(PreparationState state, LandLine land, PreparationContext job)
    {
        var (geometry, work) = (state.Survey.Geometry, job.Begin(Name));
        var shots = geometry.Gathers(GatherKind.CommonShot);
        var traces = EachGather(work.Part(0, 0.1), state.Survey.Traces, shots, shot => shot);
        ITraceSource Shifted(ResidualFit fit) => Statics.apply([.. traces.Positions.Select(fit.Statics.Of)], traces);

        var velocity = LandLine.Moveout(work.Part(0.1, 0.3), geometry, traces)?.Velocity;
        var fit = velocity is null ? null : ResidualStatics.find(work.Part(0.3, 0.6), velocity, geometry, traces);
        if (fit?.Gain > LargeGain && LandLine.Moveout(work.Part(0.6, 0.7), geometry, Shifted(fit)) is { } sharper)
        {
            velocity = sharper.Velocity;
            fit = ResidualStatics.find(work.Part(0.7, 0.9), velocity, geometry, traces);
        }

        fit = fit?.Gain > LeastGain ? fit : null;
        var result = fit is null ? traces : Shifted(fit);
        result = land.Floating?.ToFlat(velocity ?? RmsVelocity.Constant(land.SlowestReflection), result) ?? result;
        var next = state with { Land = land with { Residual = fit?.Statics } };
        return Recording(
                next,
                result == traces ? traces : EachGather(work.Part(0.9, 1), result, shots, shot => shot),
                fit?.Statics
            )
            .Noting(
                fit is null
                    ? new(Name, "not needed")
                    : Setting.Of(
                        Name,
                        $"{1000 * fit.Statics.Rms:F1} ms RMS at a station; CMPs are {100 * (fit.Gain - 1):F0}% more alike"
                    )
            );
    }
}
