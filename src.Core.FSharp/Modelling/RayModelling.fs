namespace Seismic.Core.Modelling

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Rays

/// Synthetic traces of a layered earth, by ray tracing. There are no diffractions, head waves or direct waves.
[<RequireQualifiedAccess>]
module RayModelling =
    /// Ricker wavelets at exact times, each turned by the phase of its amplitude.
    let private synthesise
        (spectrum: TraceSpectrum)
        (time: Axis)
        (frequency: float<Hz>)
        (rays: seq<LayeredRay>)
        (trace: Span<float32>)
        =
        let reach = 2.0 / float frequency
        let heard =
            rays
            |> Seq.map (fun ray -> float ray.Ray.End.Time - time.First, ray.Amplitude)
            |> Seq.filter (fun (delay, _) -> delay > -reach && delay < time.Last - time.First + reach)
            |> Seq.toArray
        let response (f: float) =
            if f > 4.5 * float frequency then
                Complex.Zero
            else
                let mutable sum = Complex.Zero
                for delay, amplitude in heard do
                    sum <- sum + amplitude * Complex.FromPolarCoordinates(1.0, -2.0 * Math.PI * f * delay)
                Wavelet.spectrum frequency time f * sum
        let padded = Array.zeroCreate<float32> spectrum.Samples
        padded[0] <- 1.0f
        spectrum.Filter(spectrum.Response response, Span padded)
        padded.AsSpan(0, time.Count).CopyTo trace

    /// The traces of these events at these positions, with a Ricker wavelet of a peak frequency.
    let traces
        (job: Job)
        (earth: LayeredEarth)
        (events: seq<Reflection>)
        (frequency: float<Hz>)
        (time: Axis)
        (positions: ImmutableArray<TracePosition>)
        : Gather =
        Require.positive "peak frequency" frequency
        Require.that
            (float frequency * time.Step <= 0.2)
            $"A Ricker wavelet of {float frequency:G4} Hz is aliased at an interval of {time.Step:G4} s. Use at most {0.2 / float frequency:G3} s."
        let samples = Pages.zeros (Grid.SizeOf [ time; Axis(Quantity.Index, 0.0, 1.0, positions.Length) ])
        let shots, wanted =
            Array.init positions.Length id |> Array.groupBy (fun i -> positions[i].SourceX), Seq.toArray events
        // The extra samples keep wavelets at the ends of a short record from wrapping round.
        let length = time.Count + int (min 1e6 (4.0 / float frequency / time.Step))
        job.ForWith(
            shots.Length,
            (fun () -> TraceSpectrum(length, time.Step)),
            fun spectrum shot ->
                let source, channels = shots[shot]
                let found =
                    wanted
                    |> Array.map (fun event ->
                        Layered.arrivals earth event source (channels |> Seq.map (fun i -> positions[i].ReceiverX)))
                for k in 0 .. channels.Length - 1 do
                    synthesise
                        spectrum
                        time
                        frequency
                        (found |> Seq.collect (fun rays -> rays[k]))
                        (samples.AsSpan(channels[k] * time.Count, time.Count))
        )
        Gather.Own(time, positions, samples)

    /// The section that coincident sources and receivers would record, on (time, x).
    let zeroOffset
        (job: Job)
        (earth: LayeredEarth)
        (events: seq<Reflection>)
        (frequency: float<Hz>)
        (time: Axis)
        (x: Axis)
        : Grid =
        let positions =
            ImmutableArray.CreateRange(Seq.init x.Count (fun i -> TracePosition.Between(x[i] * 1.0<m>, x[i] * 1.0<m>)))
        Grid.Own(Quantity.Amplitude, [ time; x ], (traces job earth events frequency time positions).Data)
