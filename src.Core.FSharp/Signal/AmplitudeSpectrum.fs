namespace Seismic.Core.Signal

open Seismic.Core

/// The spectrum of some traces, to look at.
[<RequireQualifiedAccess>]
module AmplitudeSpectrum =
    /// Their RMS amplitude on one axis of frequency, with a peak of 1. Every trace counts equally, however loud.
    let measure (gather: Gather) : Grid =
        let spectrum = Spectrum.measure gather
        let peak = max (Array.max spectrum.Power) System.Double.Epsilon
        let frequencies = Axis(Quantity.Frequency, 0.0, spectrum.Step, spectrum.Power.Length)
        Grid.Own(
            Quantity.Amplitude,
            [ frequencies ],
            spectrum.Power |> Array.map (fun power -> float32 (sqrt (power / peak)))
        )
