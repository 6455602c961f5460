namespace Seismic.Core.Signal

open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Correlating a vibrator's sweep leaves a zero-phase wavelet, whose low cut rings long before the wave comes. With the
/// phase of a causal low cut it has a front again, and its first peak stays at the wave's time. That phase would blur the
/// front of a wavelet that is causal already, which tells the two kinds of record apart.
[<RequireQualifiedAccess>]
module internal Precursor =
    /// The corners that are tried, as shares of the dominant frequency: in thirds of an octave, from one octave below it to four.
    let private corners = [| for third in 3..12 -> 2.0 ** (-float third / 3.0) |]

    /// The phase moves energy within a swing too, which can sharpen any front by up to this factor.
    let private byChance = 1.25

    /// Amplitudes below this share of a trace's loudest are taken for silence.
    let private silence = 1e-3

    /// The phase of Butterworth's high-pass of the second order.
    let private causal (corner: float) (time: Axis) : Gather -> Gather =
        let phase (frequency: float) =
            let u = Complex(0.0, frequency / corner)
            Complex.FromPolarCoordinates(1.0, (-1.0 / (u * u + sqrt 2.0 * u + 1.0)).Phase)
        Filters.through (TraceSpectrum(time.Count, time.Step).Response phase)

    /// The logarithm of the largest rise of amplitude, from the two periods before a time to the half period after it.
    let private front (period: int) (trace: float32[]) : float =
        let sums = trace |> Array.scan (fun sum value -> sum + float value * float value) 0.0
        let mean (first: int) (next: int) = (sums[next] - sums[first]) / float (next - first)
        let half, floor =
            max 1 (period / 2), silence * silence * pown (float (Array.max (Array.map abs trace))) 2 + 1e-100
        let rise (i: int) = (mean i (i + half) + floor) / (mean (max 0 (i - 2 * period)) i + floor)
        0.5 * log (seq { period .. trace.Length - half } |> Seq.fold (fun most i -> max most (rise i)) 1.0)

    /// The traces with a front, if they are correlated ones.
    let remove (period: float) (source: ITraceSource) : ITraceSource option =
        let sample, time = Traces.sample 128 source, source.Time
        let sharpness (gather: Gather) =
            Array.init gather.Count (gather.Samples >> front (max 2 (int (period / time.Step)))) |> Array.average
        let best =
            corners
            |> Array.map (fun share -> causal (share / period) time)
            |> Array.maxBy (fun change -> sharpness (change sample))
        if sharpness (best sample) - sharpness sample > log byChance then
            Some(Traces.map best source)
        else
            None
