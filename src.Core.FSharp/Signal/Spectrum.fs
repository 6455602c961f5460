namespace Seismic.Core.Signal

open Seismic.Core
open Seismic.Core.Numerics

/// The mean power spectrum of some traces, from which bands, windows and grid steps are chosen.
type internal Spectrum = {
    /// Hz between entries, which start at zero.
    Step: float
    Power: float[]
}

[<RequireQualifiedAccess>]
module internal Spectrum =
    /// The sum of the traces' powers, each divided by what `divisor` makes of its whole.
    let summed (divisor: float -> float) (gather: Gather) : Spectrum =
        let transform = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let total, own = Array.zeroCreate<float> transform.Count, Array.zeroCreate<float> transform.Count
        for index in 0 .. gather.Count - 1 do
            let coefficients = transform.Forward(gather.Trace index)
            for k in 0 .. own.Length - 1 do
                own[k] <-
                    coefficients[k].Real * coefficients[k].Real + coefficients[k].Imaginary * coefficients[k].Imaginary
            let sum = Array.sum own
            if sum > 0.0 then
                for k in 0 .. own.Length - 1 do
                    total[k] <- total[k] + own[k] / divisor sum
        { Step = transform.Step; Power = total }

    /// Every trace counts equally, so that a few loud ones do not speak for the survey. The powers add up to 1, unless all are silent.
    let measure (gather: Gather) : Spectrum =
        let total = summed id gather
        {
            total with
                Power = Vectors.scale (1.0 / max (Array.sum total.Power) 1e-30) total.Power
        }

    /// The spectrum of a sample of the survey, with early and late times given equal weight.
    let ofSurvey (source: ITraceSource) : Spectrum =
        let length = float source.Time.Count * source.Time.Step * 1.0<s>
        source |> Traces.sample 256 |> Filters.agc (length / 3.0) |> measure

    /// What stands above the white noise, which the upper half of the frequencies shows.
    let aboveWhite (spectrum: Spectrum) : Spectrum =
        let white = Statistics.median spectrum.Power[spectrum.Power.Length / 2 ..]
        let excess = spectrum.Power |> Array.map (fun power -> max 0.0 (power - white))
        {
            spectrum with
                Power = Vectors.scale (1.0 / max (Array.sum excess) 1e-30) excess
        }

    /// The frequency below which this fraction of the power lies, Hz. It lies between the entries, so that it changes
    /// only a little when they do.
    let quantile (fraction: float) (spectrum: Spectrum) : float =
        let below = spectrum.Power |> Array.scan (+) 0.0
        match below |> Array.tryFindIndex (fun sum -> sum > fraction) with
        | Some next -> spectrum.Step * max 1.0 (float next - 0.5 - (below[next] - fraction) / spectrum.Power[next - 1])
        | None -> spectrum.Step * float (max 1 (spectrum.Power.Length / 2 - 1))

    /// The period of the median frequency, s.
    let period (spectrum: Spectrum) : float = 1.0 / quantile 0.5 spectrum

    /// The highest frequency that carries appreciable power, Hz.
    let top (spectrum: Spectrum) : float = quantile 0.98 spectrum
