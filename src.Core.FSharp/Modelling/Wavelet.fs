namespace Seismic.Core.Modelling

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The source wavelet and the noise of synthetic data.
[<RequireQualifiedAccess>]
module Wavelet =
    /// The zero-phase Ricker wavelet of a peak frequency, which is 1 at time zero.
    let ricker (frequency: float<Hz>) (time: float<s>) : float =
        let square = (Math.PI * frequency * time) ** 2.0
        (1.0 - 2.0 * square) * exp -square

    /// Convolves every trace with a Ricker wavelet, so that a spike of one sample becomes a wavelet of its height.
    let convolve (frequency: float<Hz>) (gather: Gather) : Gather =
        Require.positive "peak frequency" frequency
        let spectrum = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let response =
            spectrum.Response(fun f ->
                let square = (f / float frequency) ** 2.0
                Complex(2.0 * square * exp -square / (sqrt Math.PI * float frequency * gather.Time.Step), 0.0))
        gather.MapTraces(fun _ trace -> spectrum.Filter(response, Span trace))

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
