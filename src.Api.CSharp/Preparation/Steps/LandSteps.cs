using Seismic.Core.NearSurface;

namespace Seismic.Api;

/// <summary>Subtracts mains hum, before it can get a trace dropped.</summary>
internal sealed class HumStep : PreparationStep
{
    /// <summary>One humming channel in a hundred is worth a pass over the line, and chance gives far fewer.</summary>
    private const double LeastShare = 0.01;

    private static readonly double[] Mains = [50, 60];

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        var survey = state.Survey;
        if (job.Skips(PreparationSteps.Hum) || state.Water is not null || survey.Geometry.IsStacked)
        {
            return state;
        }

        var (share, mains) = Mains.Max(frequency => (Hum.share(frequency, survey.Traces), frequency));
        if (share < LeastShare)
        {
            return state;
        }

        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        return state
            .Noting(
                Setting.Of(
                    "Mains hum",
                    $"{mains} Hz and its harmonics, subtracted from {100 * share:F0}% of the traces"
                )
            )
            .Showing(
                EachGather(job.Begin("Removing hum"), survey.Traces, shots, shot => Hum.subtract(mains, shot)),
                "Mains hum",
                "Steady sinusoids are fitted to the quiet parts of each trace that hums, and subtracted."
            );
    }
}

/// <summary>Looks for first arrivals and reflections, which make a line a land line for the steps that follow.</summary>
internal sealed class LandStep : PreparationStep
{
    private const PreparationSteps Users =
        PreparationSteps.Statics | PreparationSteps.GroundRoll | PreparationSteps.Stations;

    public override PreparationState Run(PreparationState state, PreparationContext job) =>
        state.Water is not null || job.Skips(Users) || Surveys.Towing.IsTowed(state.Survey)
            ? state
            : state with
            {
                Land = LandLine.Find(job.Begin("Preparing"), state.Survey),
            };
}

/// <summary>Makes the stations alike in level and spectrum.</summary>
internal sealed class StationStep : PreparationStep
{
    /// <summary>Stations that differ by less than this, in dB, cost a stack under 2% of its signal-to-noise power.</summary>
    private const double LeastSpread = 1;

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (state.Land is null || job.Skips(PreparationSteps.Stations))
        {
            return state;
        }

        var (survey, work) = (state.Survey, job.Begin("Matching the stations"));
        var mute = Core.Signal.Preparation.chooseFilters(survey.Traces).Mute;
        var filters = StationFilters.Measure(work.Part(0, 0.7), mute, survey.Geometry, survey.Traces);
        if (filters.Spread < LeastSpread)
        {
            return state.Noting(new Setting("Stations' gains and spectra", "alike already"));
        }

        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        return state
            .Noting(
                Setting.Of("Stations' gains and spectra", $"made alike; they differed by {filters.Spread:F1} dB RMS")
            )
            .Holding(EachGather(work.Part(0.7, 1), filters.Apply(survey.Traces), shots, shot => shot));
    }
}

/// <summary>Makes the wavelet of an impulsive source zero-phase. The first breaks must have been picked before.</summary>
internal sealed class LandWaveletStep : PreparationStep
{
    private const string Name = "Wavelet";

    /// <summary>Thin layers ring causally too, and sharpen even a zero-phase wavelet's traces by up to this.</summary>
    private const double LeastSharpening = 1.05;

    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (state.Land is not { } land || job.Skips(PreparationSteps.Wavelet) || job.Options.Deconvolution is not null)
        {
            return state;
        }

        var (wavelet, survey) = (land.Wavelet, state.Survey);
        var gain = 100 * (wavelet.Sharpening - 1);
        if (wavelet.Sharpening < LeastSharpening)
        {
            return state.Noting(
                Setting.Of(Name, $"left as it is: without its minimum phase, kurtosis changes by {gain:F0}%")
            );
        }

        var shots = survey.Geometry.Gathers(GatherKind.CommonShot);
        return state
            .Noting(Setting.Of(Name, $"made zero-phase from minimum phase, which raises the kurtosis by {gain:F0}%"))
            .Holding(EachGather(job.Begin("Shaping the wavelet"), survey.Traces, shots, wavelet.ToZeroPhase));
    }
}
