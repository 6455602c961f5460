namespace Seismic.Core.Signal

open Seismic.Core

/// The spectrum of some traces, to look at.
[<RequireQualifiedAccess>]
module AmplitudeSpectrum =
    let private below (loudest: Spectrum) (spectrum: Spectrum) : Grid =
        let peak = max (Array.max loudest.Power) System.Double.Epsilon
        let frequencies = Axis(Quantity.Frequency, 0.0, spectrum.Step, spectrum.Power.Length)
        Grid.Own(
            Quantity.Amplitude,
            [ frequencies ],
            spectrum.Power |> Array.map (fun power -> float32 (sqrt (power / peak)))
        )

    /// Their RMS amplitude on one axis of frequency, with a peak of 1. Every trace counts equally, however loud.
    let measure (gather: Gather) : Grid =
        let spectrum = Spectrum.measure gather
        below spectrum spectrum

    /// The spectra of states of one gather, with their true sizes. The first has a peak of 1.
    let internal compared (states: Gather[]) : Grid[] =
        let spectra = states |> Array.map (Spectrum.summed (fun _ -> 1.0))
        Array.map (below spectra[0]) spectra
