namespace Seismic.Core.NearSurface

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Surface-consistent gains and deconvolution (Taner and Koehler, 1981). The logarithm of each trace's spectrum is split
/// into a term for its source, one for its receiver, and a smooth background that belongs to the earth. The stations'
/// terms are removed as minimum-phase filters.
[<Sealed>]
type StationFilters private (stations: StationIndex, responses: Complex[][], spread: float) =
    /// The stations' filters are straight between this many frequencies, which divide the signal's power evenly.
    static let bands = 8

    /// Levels within this many nepers, a quarter of a decibel, are never outliers.
    static let leastScatter = 0.03

    /// The evidence for the stations' filters: the standard deviation of their levels, dB.
    member _.Spread: float = spread

    /// The traces that were measured, with the stations made alike.
    member _.Apply(source: ITraceSource) : ITraceSource =
        Require.that (source.Positions.Length = stations.Source.Length) "These filters were measured on other traces."
        let response (trace: int) =
            Array.map2 (*) responses[stations.Source[trace]] responses[stations.Receiver[trace]]
        {
            new ITraceSource with
                member _.Time = source.Time
                member _.Positions = source.Positions
                member _.Read indices = source.Read indices |> MinimumPhase.filtered (fun k -> response indices[k])
        }

    /// Measures raw shots. Their levels are taken below the mute, where the reflections are.
    static member Measure(job: Job, mute: Mute option, geometry: Geometry, source: ITraceSource) : StationFilters =
        StationFilters.MeasureIn(job, Option.foldBack Filters.mute mute >> Filters.timePower 1.0, geometry, source)

    /// Measures what `reflections` leaves of each shot.
    static member internal MeasureIn
        (job: Job, reflections: Gather -> Gather, geometry: Geometry, source: ITraceSource)
        : StationFilters =
        let time, stations = source.Time, StationIndex(geometry, source.Positions)
        let mean = Spectrum.measure (reflections (Traces.sample 800 source))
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
            (StationTerms.fit (Job 1) stations points leastScatter (Array.map measured levels)).Terms
        let terms, logs = job.Silent.Init(centres.Length, ofBand), Array.map MinimumPhase.logSpectrum shapes
        let inverse (station: int) =
            Array.init mean.Power.Length (fun k ->
                let mutable sum = Complex.Zero
                for band in 0 .. logs.Length - 1 do
                    sum <- sum - terms[band][station] * logs[band][k]
                Complex.Exp sum)
        let spread = 20.0 / log 10.0 * Statistics.rms (Array.concat terms)
        StationFilters(stations, job.Part(0.5, 1.0).Init(stations.Count, inverse), spread)
