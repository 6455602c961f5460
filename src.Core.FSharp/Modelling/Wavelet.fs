namespace Seismic.Core.Modelling

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The source wavelet and the noise of synthetic data.
[<RequireQualifiedAccess>]
module Wavelet =
    /// The spectrum at f Hz of the zero-phase Ricker wavelet (1 − 2a) exp(−a), a = (π f₀ t)², sampled on this axis.
    let internal spectrum (frequency: float<Hz>) (time: Axis) (f: float) : float =
        let square = (f / float frequency) ** 2.0
        2.0 * square * exp -square / (sqrt Math.PI * float frequency * time.Step)

    /// Convolves every trace with a Ricker wavelet, so that a spike of one sample becomes a wavelet of its height.
    let convolve (frequency: float<Hz>) (gather: Gather) : Gather =
        Require.positive "peak frequency" frequency
        let transform = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let response = transform.Response(fun f -> Complex(spectrum frequency gather.Time f, 0.0))
        gather.MapTraces(fun _ trace -> transform.Filter(response, Span trace))

    /// Adds Gaussian noise in the wavelet's band, whose RMS is `level` times the data's. A seed always gives the same.
    let addNoise (seed: int) (level: float) (frequency: float<Hz>) (gather: Gather) : Gather =
        Require.within "noise level" 0.0 1e6 level
        let random = Random seed
        let normal _ =
            float32 (sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (2.0 * Math.PI * random.NextDouble()))
        let noise = convolve frequency (Gather.Own(gather.Time, gather.Positions, Array.init gather.Data.Length normal))
        let size (values: float32[]) = sqrt (values |> Array.sumBy (fun value -> float value * float value))
        let scale = float32 (level * size gather.Data / max (size noise.Data) 1e-30)
        Gather.Own(
            gather.Time,
            gather.Positions,
            Array.map2 (fun signal added -> signal + scale * added) gather.Data noise.Data
        )
