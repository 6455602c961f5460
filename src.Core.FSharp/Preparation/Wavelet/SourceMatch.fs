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
    /// The filter's peak over what chance gives at the lags before it can begin, in amplitude.
    Prominence: float
    /// How late the wavelet's energy comes, s.
    Delay: float
}

[<RequireQualifiedAccess>]
module internal SourceMatch =
    /// The filter lasts about so many periods to each side, which holds an air gun's bubble.
    let private memory = 16.0

    /// Whitening raises no frequency that is weaker than this share of the peak, 20 dB down, for noise rules there.
    let private weakest = 0.1

    /// Traces are levelled over so many periods to each side, which leaves the wavelet its shape.
    let private levelling = 6.0

    /// The sums over some traces of |D|², |M|², and the real and imaginary parts of D M*, one after the other. Samples
    /// count from `opening` on, and are weighted by time or levelled.
    let private sumsBy
        (isLevelled: bool)
        (period: float)
        (opening: TracePosition -> float)
        (predicted: Gather)
        (data: Gather)
        : float[] =
        let time = data.Time
        let spectrum = TraceSpectrum(time.Count, time.Step)
        let count, result = spectrum.Count, Array.zeroCreate<float>(4 * spectrum.Count)
        for trace in 0 .. data.Count - 1 do
            let start = opening data.Positions[trace]
            let window (t: float) =
                Taper.between (start - 4.0 * period) (start - 2.0 * period) t
                * Taper.between time.Last (time.Last - 4.0 * period) t
            let gains =
                if isLevelled then
                    let power = data.Samples trace |> Array.map (fun value -> float value * float value)
                    let floor = 1e-6 * Array.average power + 1e-60
                    Smoothing.triangle (int (levelling * period / time.Step)) power
                    |> Array.map (fun own -> 1.0 / sqrt (max own 0.0 + floor))
                else
                    time.Coordinates()
            let weights = gains |> Array.mapi (fun i gain -> float32 (gain * window time[i]))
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

    /// The sums in both ways, end to end. Levelling keeps a strong primary that a multiple crosses from ruling; but in
    /// shallow water it raises the quiet times at which the prediction is poor.
    let sums (period: float) (opening: TracePosition -> float) (predicted: Gather) (data: Gather) : float[] =
        [| false; true |] |> Array.collect (fun isLevelled -> sumsBy isLevelled period opening predicted data)

    /// A wavelet's inverse begins no sooner than this many periods before its peak.
    let private lead = 2.5

    /// A wavelet does not come before its shot, and a gun's delay and ghosts take at most a few periods.
    let private earliest, private latest = -0.75, 4.0

    /// The prediction is largely the data themselves, a round trip in the water later. So a filter that advances it by that trip
    /// fits the primaries, and no delay of over this share of it can be told from that.
    let private ofRoundTrip = 0.75

    /// The delays that a wavelet can be found to have.
    let private delays (period: float) (roundTrip: float) : Axis =
        Axis.Range(Quantity.Time, earliest * period, min (latest * period) (ofRoundTrip * roundTrip), period / 20.0)

    /// Lags that the smoothing has weighted down to less than this show nothing.
    let private leastWindow = 0.02

    /// A whitened response without the lags that only fit primaries. Over flat layers every shot holds the same
    /// primaries, so that they do not average out. Their level shows in the lags before the inverse can begin. The
    /// prominence of its peak comes with it.
    let private withoutChance
        (period: float, roundTrip: float)
        (time: Axis)
        (step: float)
        (band: float[])
        (response: Complex[])
        : Complex[] * float =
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
        let possible = delays period roundTrip
        let peak =
            Seq.init lags.Length id
            |> Seq.filter (fun i -> -lags[i] >= possible.First && -lags[i] <= possible.Last)
            |> Seq.maxBy (Array.get power)
        let echo = lags[peak] - ofRoundTrip * roundTrip
        let opening = max echo (lags[peak] - lead * period)
        let early = lags |> Array.sumBy (fun lag -> if lag < opening then 1 else 0)
        let levels (count: int) = [|
            for i in 0 .. count - 1 do
                if window[i] > leastWindow then power[i] / window[i]
        |]
        // A record of a few periods may have no early lags.
        let chance = Statistics.median (levels (if Array.isEmpty (levels early) then lags.Length else early))
        let noise =
            taps
            |> Array.mapi (fun i a ->
                let byChance = min 1.0 (3.0 * chance * window[i] / (power[i] + 1e-300))
                a * max byChance (Taper.between (echo + 0.5 * period) echo lags[i]))
        response
        |> Array.mapi (fun k a -> Array.fold2 (fun (sum: Complex) lag (n: float) -> sum - n * turn k -lag) a lags noise),
        sqrt (power[peak] / (chance + 1e-300))

    /// Wiener's filter from the sums of one weighting. They are whitened before they are smoothed, so that the steep edges of the band
    /// do not bias it.
    let private wiener (period: float, roundTrip: float) (time: Axis) (total: float[]) : SourceMatch =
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
        let white, prominence =
            Array.init energy.Length (fun k -> Complex(real[k], imaginary[k]) / (energy[k] + floor))
            |> withoutChance (period, roundTrip) time step broad
        let response = white |> Array.mapi (fun k a -> a / broad[k])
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
            Prominence = prominence
            Delay = (delays period roundTrip).Coordinates() |> Array.maxBy strength
        }

    /// Levelling biases a filter's size, so it must make it so many times as prominent.
    let private clearly = 2.0

    /// The better of the two filters that `sums` give. `roundTrip` is the vertical two-way time in the water.
    let ofSums (period: float, roundTrip: float) (time: Axis) (total: float[]) : SourceMatch =
        let both = Array.splitInto 2 total |> Array.map (wiener (period, roundTrip) time)
        if both[1].Prominence > clearly * both[0].Prominence then both[1] else both[0]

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
