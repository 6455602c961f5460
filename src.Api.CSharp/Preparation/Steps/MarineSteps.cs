using Microsoft.FSharp.Core;
using Seismic.Core.Signal;

namespace Seismic.Api;

/// <summary>Looks for the sea floor, which makes a line marine for the steps that follow.</summary>
internal sealed class SeaFloorStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job) =>
        state with
        {
            Water = job.Options.Water ?? (job.Skips(PreparationSteps.Sea) ? null : Find(state.Survey, job)),
        };

    public static WaterLayer? Find(Survey survey, PreparationContext job) =>
        SeaFloor.find(job.Begin("Preparing"), survey.Geometry, survey.Traces)?.Value;
}

/// <summary>Cuts swell and bursts out of marine shots, before they can get a trace dropped.</summary>
internal sealed class SwellStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (job.Options.SwellUpTo is null && (state.Water is null || job.Skips(PreparationSteps.Swell)))
        {
            return state;
        }

        var (traces, period) = (state.Survey.Traces, state.Period);
        var shots = state.Survey.Geometry.Gathers(GatherKind.CommonShot);
        var work = job.Begin("Removing swell");
        if ((job.Options.SwellUpTo ?? Swell.reach(work, period, shots, traces)?.Value) is not { } top)
        {
            return state.Noting(new Setting("Swell and bursts", "none found"));
        }

        return state
            .Noting(Setting.Of("Swell and bursts", $"cut out up to {top:G3} Hz"))
            .Showing(
                EachGather(work, traces, shots, shot => Swell.attenuate(period, top, shot)),
                "Swell and bursts",
                "Where a channel is, for a moment and at one frequency, far louder than those on both sides, it is "
                    + "cut down to their level."
            );
    }
}

/// <summary>Predicts the surface multiples from the data, and subtracts them.</summary>
internal sealed class SurfaceMultipleStep : PreparationStep
{
    private const string Name = "Surface multiples";

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        var (survey, asked) = (state.Survey, job.Asks(MultipleRemoval.Surface));
        Require.that(
            !asked || state.Water is not null,
            "No sea floor was found, and predicting surface multiples needs it. Give it with --water."
        );
        if (state.Water is not { } sea || !(asked || job.ChoosesMultiples))
        {
            return state;
        }

        // A multiple bounces anywhere under the spread, so shots must have been fired all along one, and recorded whole.
        var geometry = survey.Geometry;
        var shotLength = (geometry.ShotCount - 1) * geometry.ShotSpacing;
        var channels = (double)survey.Positions.Length / geometry.ShotCount;
        var spread = geometry.FarOffset - geometry.NearOffset;
        if (!asked && (shotLength < spread / 2 || channels * geometry.ReceiverSpacing < spread / 2))
        {
            return state.Noting(new Setting(Name, "not predicted: the shots are too few or not whole"));
        }

        var work = job.Begin("Predicting multiples");
        if (
            SurfaceMultiples.removeInto(work, TraceStore.Room, asked, sea, geometry, survey.Traces)?.Value
            is not { } found
        )
        {
            return state.Noting(new Setting(Name, "none that the data predict"));
        }

        var share = 100 * found.Explained;
        return (state with { Demultipled = found })
            .Noting(Setting.Of(Name, $"predicted and subtracted; they were {share:F0}% of the late near traces"))
            .Showing(
                found.Primaries,
                Name,
                "The multiples are predicted by convolving the line with itself, and subtracted through short filters. "
                    + "What was removed should repeat the sea floor and the reflections below it."
            );
    }
}

/// <summary>Makes the data zero-phase with the wavelet that the multiples revealed, and picks the floor again.</summary>
internal sealed class WaveletStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (
            state.Demultipled is not { } found
            || job.Skips(PreparationSteps.Wavelet)
            || job.Options.Deconvolution is not null
        )
        {
            return state;
        }

        var shots = state.Survey.Geometry.Gathers(GatherKind.CommonShot);
        var shaped = state
            .Noting(
                Setting.Of(
                    "Wavelet",
                    $"made zero-phase and {1000 * found.Delay:F0} ms earlier; a rise of impedance is positive"
                )
            )
            .Showing(
                EachGather(job.Begin("Shaping the wavelet"), state.Survey.Traces, shots, found.ToZeroPhase),
                "Wavelet",
                "The filter that matches the predicted multiples to the data is the inverse of the wavelet, with its "
                    + "ghosts and bubble. After it, each reflection is one symmetric pulse."
            );
        return shaped with { Water = job.Options.Water ?? SeaFloorStep.Find(shaped.Survey, job) ?? state.Water };
    }
}

/// <summary>Silences the water above the floor. It comes last, so that the gains do not see its edge.</summary>
internal sealed class WaterMuteStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (state.Water is not { } sea || job.Skips(PreparationSteps.Mute) || job.Options.Mute is not null)
        {
            return state;
        }

        var period = state.Period;
        var mute = FuncConvert.FromFunc<Gather, Gather>(gather => SeaFloor.muteWater(sea, period, gather));
        return state.Holding(Traces.map(mute, state.Survey.Traces));
    }
}
