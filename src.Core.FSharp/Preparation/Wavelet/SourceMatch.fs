namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The one filter A that best turns the predicted multiples M of a line into its data D. The prediction holds the
/// wavelet twice and lacks the −1 of the sea surface, so A is minus the inverse of the wavelet, with its ghosts, bubble,
/// delay and polarity (Verschuur, Berkhout and Wapenaar, 1992).
type internal SourceMatch = {
    /// Hz between the entries, which are those of a `TraceSpectrum`.
    Step: float
    /// A.
    Response: Complex[]
    /// The amplitude spectrum of the data, with a peak of 1.
    Amplitude: float[]
    /// The share of the data's power that A M explains, at each frequency.
    Coherence: float[]
    /// The share of the data's energy, from the first multiple on, that A M explains.
    Explained: float
    /// How late the wavelet's energy comes, s.
    Delay: float
}

[<RequireQualifiedAccess>]
module internal SourceMatch =
    /// The filter lasts about so many periods to each side, which holds an air gun's bubble.
    let private memory = 16.0

    /// Whitening raises no frequency that is weaker than this share of the peak, 20 dB down, for noise rules there.
    let private weakest = 0.1

    /// The sums over some traces of |D|², |M|², and the real and imaginary parts of D M*, one after the other. Samples
    /// are weighted by time, and count from `opening` on.
    let sums (period: float) (opening: TracePosition -> float) (predicted: Gather) (data: Gather) : float[] =
        let time = data.Time
        let spectrum = TraceSpectrum(time.Count, time.Step)
        let count, result = spectrum.Count, Array.zeroCreate<float>(4 * spectrum.Count)
        for trace in 0 .. data.Count - 1 do
            let start = opening data.Positions[trace]
            let window (t: float) =
                t
                * Taper.between (start - 4.0 * period) (start - 2.0 * period) t
                * Taper.between time.Last (time.Last - 4.0 * period) t
            let weights = Array.init time.Count (fun i -> float32 (window time[i]))
            let transformed (gather: Gather) =
                spectrum.Forward(ReadOnlySpan(Array.map2 (*) weights (gather.Samples trace))).ToArray()
            let d, m = transformed data, transformed predicted
            for k in 0 .. count - 1 do
                let cross = d[k] * Complex.Conjugate m[k]
                result[k] <- result[k] + d[k].Real * d[k].Real + d[k].Imaginary * d[k].Imaginary
                result[count + k] <- result[count + k] + m[k].Real * m[k].Real + m[k].Imaginary * m[k].Imaginary
                result[2 * count + k] <- result[2 * count + k] + cross.Real
                result[3 * count + k] <- result[3 * count + k] + cross.Imaginary
        result

    /// A wavelet's inverse begins no sooner than this many periods before its peak.
    let private lead = 2.5

    /// A whitened response without the lags that only fit primaries. Over flat layers every shot holds the same
    /// primaries, so that they do not average out. Their level shows in the lags before the inverse can begin.
    let private withoutChance
        (period: float)
        (time: Axis)
        (step: float)
        (band: float[])
        (response: Complex[])
        : Complex[] =
        let reach = min (memory * period) (0.45 / step)
        let lags = Axis.Range(Quantity.Time, -reach, reach, time.Step).Coordinates()
        let turn (k: int) (lag: float) = Complex.FromPolarCoordinates(1.0, Math.Tau * float k * step * lag)
        let tap (weight: int -> float) (lag: float) =
            2.0 * step * time.Step * (response |> Seq.mapi (fun k a -> weight k * (a * turn k lag).Real) |> Seq.sum)
        let taps = Array.map (tap (fun _ -> 1.0)) lags
        let power =
            lags
            |> Array.map (fun lag -> pown (tap (Array.get band) lag) 2)
            |> Smoothing.triangle (int (0.75 * period / time.Step))
        // Smoothing the spectra has weighted the lags by the square of a sinc.
        let window = lags |> Array.map (fun lag -> pown (MathNet.Numerics.Trig.Sinc(lag / (memory * period))) 4)
        let opening = lags[Array.IndexOf(power, Array.max power)] - lead * period
        let early = lags |> Array.sumBy (fun lag -> if lag < opening then 1 else 0)
        let chance = Array.sum power[.. early - 1] / (Array.sum window[.. early - 1] + 1e-300)
        let noise = taps |> Array.mapi (fun i a -> a * min 1.0 (3.0 * chance * window[i] / (power[i] + 1e-300)))
        response
        |> Array.mapi (fun k a -> Array.fold2 (fun (sum: Complex) lag (n: float) -> sum - n * turn k -lag) a lags noise)

    /// Wiener's filter from such sums. They are whitened before they are smoothed, so that the steep edges of the band
    /// do not bias it.
    let ofSums (period: float) (time: Axis) (total: float[]) : SourceMatch =
        let parts, step = Array.splitInto 4 total, TraceSpectrum(time.Count, time.Step).Step
        let smooth = Smoothing.triangle (max 1 (int (1.0 / (memory * period * step))))
        let relative (power: float[]) =
            let peak = Array.max power + 1e-300
            power |> Array.map (fun p -> sqrt (max p 0.0 / peak))
        let amplitude = relative (smooth parts[0])
        let broad = relative (Smoothing.triangle (int (0.2 / (period * step))) parts[0]) |> Array.map ((+) 0.01)
        let whitened (power: int) (values: float[]) = smooth (Array.map2 (fun v a -> v / pown a power) values broad)
        let energy, real, imaginary = whitened 4 parts[1], whitened 3 parts[2], whitened 3 parts[3]
        let power = whitened 2 parts[0]
        let floor = 1e-3 * energy[Array.IndexOf(broad, Array.max broad)] + 1e-300
        let response =
            Array.init energy.Length (fun k -> Complex(real[k], imaginary[k]) / (energy[k] + floor))
            |> withoutChance period time step broad
            |> Array.mapi (fun k a -> a / broad[k])
        let removed (k: int) =
            let a = response[k]
            2.0 * (a.Real * parts[2][k] + a.Imaginary * parts[3][k]) - a.Magnitude ** 2.0 * parts[1][k]
        let strength (delay: float) =
            response
            |> Array.mapi (fun k a ->
                a * amplitude[k] ** 2.0 * Complex.FromPolarCoordinates(1.0, -Math.Tau * float k * step * delay))
            |> Array.reduce (+)
            |> Complex.Abs
        {
            Step = step
            Response = response
            Amplitude = amplitude
            Coherence =
                Array.init energy.Length (fun k ->
                    (real[k] * real[k] + imaginary[k] * imaginary[k]) / ((energy[k] + floor) * power[k] + 1e-300))
            Explained = Seq.sum (Seq.init response.Length removed) / (Array.sum parts[0] + 1e-300)
            Delay = Seq.init 321 (fun k -> float (k - 160) * period / 20.0) |> Seq.maxBy strength
        }

    /// Filters each trace by a response on the frequencies of a match.
    let filter (response: Complex[]) (gather: Gather) : Gather =
        let spectrum = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let real = spectrum.Response(fun frequency -> response[int (round (frequency / spectrum.Step))])
        gather.MapTraces(fun _ trace -> spectrum.Filter(real, Span trace))

    /// The filter that leaves a white zero-phase wavelet, timed from the sea surface, whose peak is positive where the
    /// impedance rises. Frequencies with far less than the usual coherence hold only noise, and fade out.
    let zeroPhase (found: SourceMatch) : Complex[] =
        let coherence = Smoothing.triangle (found.Coherence.Length / 50) found.Coherence
        let usual = Vectors.dot coherence found.Amplitude / Array.sum found.Amplitude
        Array.init coherence.Length (fun k ->
            let amplitude, trust = found.Amplitude[k], Taper.between (0.05 * usual) (0.4 * usual) coherence[k]
            let gain = trust * amplitude / (amplitude * amplitude + weakest * weakest)
            Complex.FromPolarCoordinates(gain, (-found.Response[k]).Phase))
