namespace Seismic.Core.Tomography

open System
open MathNet.Numerics.LinearAlgebra
open Seismic.Core
open Seismic.Core.Numerics

/// An event across a patch of neighbouring sources and receivers, fitted below the sample.
type internal PatchEvent = {
    /// The time at the patch's centre, where the envelope of the stack peaks.
    Time: float
    SourceSlope: float
    ReceiverSlope: float
    /// The standard errors of the time and of the two slopes.
    Errors: Vector3D
    Semblance: float
    /// The RMS of the traces' delays from the fitted surface, s.
    Scatter: float
    /// The peak of the stack's envelope.
    Amplitude: float
    /// The phase of the stack at `Time`, in radians.
    Phase: float
}

/// Traces around one source and one receiver, on which events are fitted with a surface whose squared time is
/// quadratic. That is exact for any plane under a constant velocity; a surface quadratic in time would bias the slopes
/// by a percent.
[<Sealed>]
type internal Patch(gather: Gather, traces: int[], centre: TracePosition, period: float) =
    /// Samples of an event's window, eight to a period.
    static let half = 8

    let tick, time = period / 8.0, gather.Time
    let shifts =
        traces
        |> Array.map (fun i ->
            float (gather.Positions[i].SourceX - centre.SourceX),
            float (gather.Positions[i].ReceiverX - centre.ReceiverX))
    let sourceReach, receiverReach =
        shifts |> Array.map (fst >> abs) |> Array.max, shifts |> Array.map (snd >> abs) |> Array.max
    let taper =
        Array.init (2 * half + 1) (fun k ->
            Taper.between (float half + 1.0) (0.4 * float half) (abs (float (k - half))))

    /// 1, u, w, u², uw and w² for each trace, with the shifts u and w scaled to ±1.
    let terms =
        shifts
        |> Array.map (fun (ds, dr) ->
            let u, w = ds / sourceReach, dr / receiverReach
            [| 1.0; u; w; u * u; u * w; w * w |])

    let covariance =
        let design = CreateMatrix.DenseOfRowArrays terms
        // The ridge matters only for a curvature that too few shots leave undetermined.
        (design.TransposeThisAndMultiply design
         + CreateMatrix.DenseOfDiagonalArray [| 0.0; 1e-6; 1e-6; 1e-3; 1e-3; 1e-3 |])
            .Inverse()

    let window (trace: int) (at: float) =
        let samples = gather.Trace traces[trace]
        let values = Array.zeroCreate (2 * half + 1)
        for k in 0 .. 2 * half do
            values[k] <- Interpolation.cubic samples (time.IndexOf(at + tick * float (k - half)))
        values

    /// The windows at these times, their mean, and their semblance.
    let align (times: float[]) =
        let windows = Array.mapi window times
        let pilot =
            windows
            |> Array.reduce (fun sum own -> Vectors.add sum 1.0 own)
            |> Vectors.scale (1.0 / float windows.Length)
        let energy (values: float[]) = Vectors.dot (Array.map2 (*) taper values) values
        windows, pilot, energy pilot / (Array.averageBy energy windows + 1e-30)

    /// The delay of a window behind the pilot, within a quarter of a period.
    let delay (tapered: float[]) (own: float[]) =
        let correlation (lag: int) =
            let mutable sum = 0.0
            for k in max 0 -lag .. min (2 * half) (2 * half - lag) do
                sum <- sum + tapered[k] * own[k + lag]
            sum
        let values = Array.init 7 (fun k -> correlation (k - 3))
        let best = Array.IndexOf(values, Array.max values[1..5], 1)
        tick * (float (best - 3) + Interpolation.peak values[best - 1] values[best] values[best + 1])

    /// The delays of windows that are nearly aligned, to first order. In noise this is steadier than a correlation's
    /// peak.
    let smallDelays (pilot: float[]) (windows: float[][]) =
        let at k = pilot[Math.Clamp(k, 0, 2 * half)]
        let rate = Array.init pilot.Length (fun k -> (8.0 * (at (k + 1) - at (k - 1)) - at (k + 2) + at (k - 2)) / 12.0)
        let tapered = Array.map2 (*) taper rate
        let own, scale = Vectors.dot tapered pilot, tick / (Vectors.dot tapered rate + 1e-30)
        windows
        |> Array.map (fun values -> Math.Clamp(scale * (own - Vectors.dot tapered values), -2.0 * tick, 2.0 * tick))

    /// The analytic signal at sample k of a window, by a direct Hilbert transform.
    let analytic (values: float[]) (k: int) =
        let mutable turned = 0.0
        for j in (k + 1) % 2 .. 2 .. 2 * half do
            turned <-
                turned
                + 2.0 / Math.PI
                  * values[j]
                  * Taper.between (float half + 1.0) (0.7 * float half) (abs (float (j - half)))
                  / float (k - j)
        System.Numerics.Complex(values[k], turned)

    /// The terms of the squared time of a plane.
    let plane (at: float) (sourceSlope: float) (receiverSlope: float) =
        let a, b = sourceSlope * sourceReach, receiverSlope * receiverReach
        [| at * at; 2.0 * at * a; 2.0 * at * b; a * a; 2.0 * a * b; b * b |]

    let timesOf (surface: float[]) = terms |> Array.map (fun row -> sqrt (max 0.0 (Vectors.dot row surface)))

    /// The slant stack across the shots, of their beams along the receiver's slope: the source slope with the most
    /// power.
    member _.SourceSlope(at: float, receiverSlope: float, maxSlope: float) : float =
        let side = int (ceil (maxSlope * sourceReach / tick))
        let length = 2 * (side + half) + 1
        let beams =
            Array.indexed shifts
            |> Array.groupBy (snd >> fst)
            |> Array.map (fun (ds, members) ->
                let beam = Array.zeroCreate<float> length
                for trace, (_, dr) in members do
                    let samples = gather.Trace traces[trace]
                    for k in 0 .. length - 1 do
                        beam[k] <-
                            beam[k]
                            + Interpolation.cubic
                                samples
                                (time.IndexOf(at + receiverSlope * dr + tick * float (k - side - half)))
                ds / sourceReach, beam)
        let power (step: int) =
            let stack =
                beams
                |> Array.fold
                    (fun sum (u, beam) ->
                        Vectors.add sum 1.0 (Array.sub beam (side + int (round (u * float step))) (2 * half + 1)))
                    (Array.zeroCreate (2 * half + 1))
            Vectors.dot (Array.map2 (*) taper stack) stack
        float (Seq.maxBy power (seq { -side .. side })) * tick / sourceReach

    /// Refines a plane: the traces' delays behind their stack are fitted by a quadratic, and the stack is made again.
    member _.Refine(at: float, sourceSlope: float, receiverSlope: float) : PatchEvent =
        let mutable surface, scatter, amplitude, semblance = plane at sourceSlope receiverSlope, 0.0, 0.0, 0.0
        let mutable phase = 0.0
        for pass in 1..4 do
            let times = timesOf surface
            let windows, pilot, coherence = align times
            let delays =
                if pass > 2 then
                    smallDelays pilot windows
                else
                    let tapered = Array.map2 (*) taper pilot
                    // The taper makes even the pilot seem delayed behind itself.
                    windows |> Array.map (delay tapered >> (+) -(delay tapered pilot))
            // The envelope's peak is broad, so noise would move it far unless it is smoothed over most of a period.
            let sizes =
                Array.init 15 (fun k -> (analytic pilot (half - 7 + k)).Magnitude)
                |> Array.windowed 7
                |> Array.map (fun e -> (e[0] + e[6] + 2.0 * (e[1] + e[5]) + 3.0 * (e[2] + e[4]) + 4.0 * e[3]) / 16.0)
            let top = Array.IndexOf(sizes, Array.max sizes[1..7], 1)
            let between = Interpolation.peak sizes[top - 1] sizes[top] sizes[top + 1]
            let aims = Array.map2 (fun time delay -> time + delay + tick * (float (top - 4) + between)) times delays
            let moments =
                (terms, Array.map2 (fun time aim -> aim * aim - time * time) times aims)
                ||> Array.fold2 (fun sum row own -> Vectors.add sum own row) (Array.zeroCreate 6)
            phase <- (analytic pilot (half - 4 + top)).Phase + Math.Tau * between * tick / period
            surface <- Vectors.add surface 1.0 ((covariance * CreateVector.Dense moments).ToArray())
            scatter <- Vectors.norm (Vectors.add aims -1.0 (timesOf surface)) / sqrt (float (traces.Length - 6))
            amplitude <- sizes[top]
            semblance <- coherence
        // Interference and changes of phase shift neighbouring traces alike, so errors cannot be taken as low as the
        // scatter.
        let error (term: int) = Double.Hypot(scatter, period / 50.0) * sqrt covariance[term, term]
        let centreTime = sqrt (max (tick * tick) surface[0])
        {
            Time = centreTime
            SourceSlope = surface[1] / (2.0 * centreTime * sourceReach)
            ReceiverSlope = surface[2] / (2.0 * centreTime * receiverReach)
            Errors = Vector3D(3.0 * error 0, error 1 / sourceReach, error 2 / receiverReach)
            Semblance = semblance
            Scatter = scatter
            Amplitude = amplitude
            Phase = phase
        }
