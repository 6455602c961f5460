namespace Seismic.Core.Tomography

open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Chooses the passes of a waveform inversion from the signal and the noise.
[<RequireQualifiedAccess>]
module internal WaveformBands =
    /// Neighbouring shots agree this well where the signal has three times the power of the noise.
    let private leastCoherence = 0.75

    /// A band may end about this much above the last without skipping a cycle that the last has fitted.
    let private growth = 1.3

    /// The cost grows as the cube of the last band's top. It ends at this share of the dominant frequency, where the
    /// model has all the detail that migration needs.
    let private last = 0.5

    /// Waves measure the velocity along their path only if it is some wavelengths long. On a short spread the bands go on until the
    /// longest paths hold so many, or to the dominant frequency of the strong arrivals.
    let private leastCycles = 5.0

    /// The time at which the farthest trace of a shot has had half its energy, in the median shot.
    let private longestPath (shots: Shot[]) (source: ITraceSource) : float =
        let ofShot (shot: Shot) =
            let far = Seq.init shot.Traces.Length id |> Seq.maxBy (fun k -> abs shot.Offsets[k])
            let sums =
                (source.Read [| shot.Traces[far] |]).Samples 0 |> Array.scan (fun sum a -> sum + pown (float a) 2) 0.0
            source.Time[Array.findIndex (fun sum -> sum >= 0.5 * Array.last sums) sums]
        max source.Time.Step (Statistics.median (Array.map ofShot (Sweep.some 24 shots)))

    /// Whether the longest paths hold too few cycles of a band to fix the velocity along them.
    let isShort (band: Band) (shots: Shot[]) (source: ITraceSource) : bool =
        float band.High * longestPath shots source < (1.0 - Rounding.slack) * leastCycles

    /// The lowest frequency from which traces agree with those of the next shot at the same offset. Swell and wind are
    /// alike on neighbouring channels, but not on two records. If none agree, it is that of the best agreement.
    let lowest (dominant: float) (shots: Shot[]) (source: ITraceSource) : float =
        let transform = TraceSpectrum(source.Time.Count, source.Time.Step)
        let spectrumOf (trace: int) =
            transform.Forward((Filters.timePower 0.5 (source.Read [| trace |])).Trace 0).ToArray()
        let count = min transform.Count (int (dominant / transform.Step) + 2)
        let pairs = [|
            for shot, next in Sweep.some 24 (Array.pairwise shots) do
                for k in Sweep.some 12 [| 0 .. shot.Traces.Length - 1 |] do
                    let twin =
                        Seq.init next.Traces.Length id |> Seq.minBy (fun j -> abs (next.Offsets[j] - shot.Offsets[k]))
                    spectrumOf shot.Traces[k], spectrumOf next.Traces[twin]
        |]
        let smoothed (value: int -> float) = Smoothing.triangle (max 1 (count / 30)) (Array.init count value)
        let coherences =
            pairs
            |> Array.map (fun (a, b) ->
                let shared = smoothed (fun f -> (a[f] * Complex.Conjugate b[f]).Real)
                let total = smoothed (fun f -> 0.5 * (pown a[f].Magnitude 2 + pown b[f].Magnitude 2) + 1e-60)
                Array.map2 (/) shared total)
            |> Array.transpose
            |> Array.map Statistics.median
        // A longer wave would not fit into the record a few times.
        let first = min (count - 1) (int (max (0.1 * dominant) (5.0 / source.Time.Last) / transform.Step))
        let enough = min leastCoherence (Array.max coherences[first..])
        transform.Step * float (first + Array.findIndex (fun value -> value >= enough) coherences[first..])

    /// Early arrivals from the lowest band up, since they fix the long wavelengths; then the reflections, likewise.
    let passes (shots: Shot[]) (source: ITraceSource) : WaveformPass[] =
        let dominant = 1.0 / Spectrum.period (Spectrum.ofSurvey source)
        let low = lowest dominant shots source
        let first = 1.25 * low
        let loudest = 1.0 / Spectrum.period (Spectrum.measure (Traces.sample 256 source))
        let top = List.max [ first; last * dominant; min loudest (leastCycles / longestPath shots source) ]
        let rises = int (round (log (top / first) / log growth))
        let tops = Array.init (rises + 1) (fun k -> first * (top / first) ** (float k / float (max 1 rises)))
        let pass (early: bool) (high: float) = { Band = Band(low * 1.0<Hz>, high * 1.0<Hz>); Early = early }
        // The highest bands cost the most, and early arrivals gain little from them.
        Array.append
            (Array.map (pass true) tops[.. max (min 1 rises) (rises - 2)])
            (Array.map (pass false) tops[min 1 rises ..])
