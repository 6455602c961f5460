using Seismic.Core.Signal;

namespace Seismic.Api;

/// <summary>Spiking or gapped deconvolution. It assumes a minimum-phase wavelet, so it runs only when asked for.</summary>
internal sealed class DeconvolutionStep : PreparationStep
{
    public override PreparationState Run(PreparationState state, PreparationContext job)
    {
        if (job.Options.Deconvolution is not var (gap, length))
        {
            return state;
        }

        var shots = state.Survey.Geometry.Gathers(GatherKind.CommonShot);
        var work = job.Begin("Deconvolving");
        return state
            .Noting(Setting.Of("Deconvolution", $"{(gap == 0 ? "spiking" : $"gap of {gap:G3} s")}, {length:G3} s long"))
            .Showing(
                EachGather(work, state.Survey.Traces, shots, shot => Deconvolution.predictive(gap, length, shot)),
                "Deconvolution",
                "What the past of each trace predicts after the gap is taken away."
            );
    }
}
