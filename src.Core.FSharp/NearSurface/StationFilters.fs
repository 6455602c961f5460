namespace Seismic.Core.NearSurface

open System
open System.Numerics
open FftFlat
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Amplitude spectra and their minimum phase, on the frequencies of a `TraceSpectrum`.
[<RequireQualifiedAccess>]
module internal MinimumPhase =
    /// ln A + iφ of the causal wavelet with the logarithm of amplitude ln A, by folding its cepstrum (Kolmogorov's method).
    let logSpectrum (logAmplitude: float[]) : Complex[] =
        let half = logAmplitude.Length - 1
        let transform = FastFourierTransform(2 * half)
        let values = Array.init (2 * half) (fun k -> Complex(logAmplitude[min k (2 * half - k)], 0.0))
        transform.Inverse(Span values)
        for k in 1 .. half - 1 do
            values[k] <- 2.0 * values[k]
            values[2 * half - k] <- Complex.Zero
        transform.Forward(Span values)
        values[..half]

/// Surface-consistent gains and deconvolution (Taner and Koehler, 1981). The logarithm of each trace's spectrum is split
/// into a term for its source, one for its receiver, and a smooth background that belongs to the earth. The stations'
/// terms are removed as minimum-phase filters.
[<Sealed>]
type StationFilters
    private (stations: StationIndex, responses: Complex[][], allPass: Complex[], spread: float, sharpening: float) =
    /// The stations' filters are straight between this many frequencies, which divide the signal's power evenly.
    static let bands = 4

    /// Levels within this many nepers, a quarter of a decibel, are never outliers.
    static let leastScatter = 0.03

    /// The wavelet's spectrum is believed down to this share of its peak power.
    static let whitening = 1e-5

    static let kurtosis (gather: Gather) =
        let ofTrace (trace: float32[]) =
            let squares = trace |> Array.map (fun value -> float value * float value)
            log ((Vectors.dot squares squares + 1e-100) / (pown (Array.sum squares) 2 + 1e-100))
        Array.init gather.Count (gather.Samples >> ofTrace) |> Array.average |> exp

    static let filtered (response: int -> Complex[]) (gather: Gather) =
        let transform = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        gather.MapTraces(fun k trace -> transform.Filter(response k, Span trace))

    /// The evidence for the stations' filters: the standard deviation of their levels, dB.
    member _.Spread: float = spread

    /// The evidence that the wavelet is minimum-phase: the factor by which the kurtosis of the traces grows when that
    /// phase is removed. It is below 1 for a wavelet that is zero-phase already, as that of a correlated sweep.
    member _.Sharpening: float = sharpening

    /// The traces that were measured, with the stations made alike and, if asked, the common wavelet made zero-phase.
    member _.Apply(zeroPhase: bool, source: ITraceSource) : ITraceSource =
        Require.that (source.Positions.Length = stations.Source.Length) "These filters were measured on other traces."
        let response (trace: int) =
            let both =
                Array.map2
                    (fun (a: Complex) b -> a * b)
                    responses[stations.Source[trace]]
                    responses[stations.Receiver[trace]]
            if zeroPhase then Array.map2 (fun (a: Complex) b -> a * b) both allPass else both
        {
            new ITraceSource with
                member _.Time = source.Time
                member _.Positions = source.Positions
                member _.Read indices = source.Read indices |> filtered (fun k -> response indices[k])
        }

    /// Measures raw shots. Their levels are taken below the mute, where the reflections are.
    static member Measure(job: Job, mute: Mute option, geometry: Geometry, source: ITraceSource) : StationFilters =
        let time, stations = source.Time, StationIndex(geometry, source.Positions)
        let reflections = Option.foldBack Filters.mute mute >> Filters.timePower 1.0
        let sample = Traces.sample 800 source
        let mean = Spectrum.measure (reflections sample)
        let centres =
            Array.init bands (fun b -> Spectrum.quantile ((float b + 0.5) / float bands) mean) |> Array.distinct
        let shapes =
            centres
            |> Array.map (fun centre ->
                let own = centres |> Array.map (fun other -> if other = centre then 1.0 else 0.0)
                Array.init mean.Power.Length (fun k -> Interpolation.linear centres own (float k * mean.Step)))
        let levels = Array.zeroCreate<float[]> source.Positions.Length
        job
            .Part(0.0, 0.5)
            .ForWith(
                stations.ShotCount,
                (fun () -> TraceSpectrum(time.Count, time.Step)),
                fun transform shot ->
                    let gather = reflections (source.Read stations.Traces[shot])
                    for k in 0 .. gather.Count - 1 do
                        let power =
                            transform.Forward(gather.Trace k).ToArray()
                            |> Array.map (fun c -> c.Real * c.Real + c.Imaginary * c.Imaginary)
                        levels[stations.Traces[shot][k]] <-
                            shapes |> Array.map (fun shape -> 0.5 * log (Vectors.dot shape power))
            )
        let points =
            StationTerms.byOffsetAndMidpoint
                geometry
                (max (float geometry.FarOffset) geometry.Bins.Step)
                source.Positions
        let ofBand (band: int) =
            let usual = levels |> Array.map (fun own -> own[band]) |> Array.filter Double.IsFinite |> Statistics.median
            let measured (own: float[]) =
                if Double.IsFinite own[band] then
                    { Value = own[band] - usual; Weight = 1.0 }
                else
                    { Value = 0.0; Weight = 0.0 }
            (StationTerms.fit job stations points leastScatter (Array.map measured levels)).Terms
        let terms, logs = Array.init centres.Length ofBand, Array.map MinimumPhase.logSpectrum shapes
        let inverse (station: int) =
            Array.init mean.Power.Length (fun k ->
                let mutable sum = Complex.Zero
                for band in 0 .. logs.Length - 1 do
                    sum <- sum - terms[band][station] * logs[band][k]
                Complex.Exp sum)
        // The far traces are clear of ground roll. Their first arrivals show the wavelet's spectrum furthest above the noise. Smoothing takes out the earth's part.
        let far =
            Array.init sample.Count id
            |> Array.sortBy (fun k -> abs sample.Positions[k].Offset)
            |> Array.skip (sample.Count / 2)
        let sample = (sample :> ITraceSource).Read far
        let whole = Spectrum.measure sample
        let power = Smoothing.triangle (int (0.15 / (Spectrum.period whole * whole.Step))) whole.Power
        let floor = whitening * Array.max power + 1e-100
        let allPass =
            MinimumPhase.logSpectrum (power |> Array.map (fun p -> 0.5 * log (max p 0.0 + floor)))
            |> Array.map (fun value -> Complex.FromPolarCoordinates(1.0, -value.Imaginary))
        // Phase shows best in a broad band, so the evidence is taken with the top 20 dB of the spectrum made level.
        let peak = Array.max power + 1e-100
        let level = power |> Array.map (fun p -> Complex(sqrt (max p 0.0 / peak) / (p / peak + 0.01), 0.0))
        let balance = filtered (fun _ -> level) >> Filters.agc (float time.Count * time.Step / 3.0 * 1.0<s>)
        StationFilters(
            stations,
            job.Part(0.5, 1.0).Init(stations.Count, inverse),
            allPass,
            20.0 / log 10.0 * Statistics.rms (Array.concat terms),
            kurtosis (balance (filtered (fun _ -> allPass) sample)) / kurtosis (balance sample)
        )
