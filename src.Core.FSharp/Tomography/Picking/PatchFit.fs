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

    static let taper =
        Array.init (2 * half + 1) (fun k ->
            Taper.between (float half + 1.0) (0.4 * float half) (abs (float (k - half))))

    /// The weights that give the Hilbert transform of a window at each of its samples.
    static let hilbert =
        Array.init (2 * half + 1) (fun k ->
            Array.init (2 * half + 1) (fun j ->
                let fade = Taper.between (float half + 1.0) (0.7 * float half) (abs (float (j - half)))
                if (k - j) % 2 = 0 then 0.0 else 2.0 / Math.PI * fade / float (k - j)))

    static let energy (values: float[]) =
        let mutable sum = 0.0
        for k in 0 .. values.Length - 1 do
            sum <- sum + taper[k] * values[k] * values[k]
        sum

    /// Adds to `sums` as many of `values`, from `first` on.
    static let addTo (sums: float[]) (first: int) (values: float[]) =
        for k in 0 .. sums.Length - 1 do
            sums[k] <- sums[k] + values[first + k]

    let tick, time = period / 8.0, gather.Time
    let shifts =
        traces
        |> Array.map (fun i ->
            float (gather.Positions[i].SourceX - centre.SourceX),
            float (gather.Positions[i].ReceiverX - centre.ReceiverX))
    let sourceReach, receiverReach =
        shifts |> Array.map (fst >> abs) |> Array.max, shifts |> Array.map (snd >> abs) |> Array.max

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

    /// The traces of each shot, with its shift scaled to ±1.
    let shots =
        Array.init traces.Length id
        |> Array.groupBy (fun trace -> fst shifts[trace])
        |> Array.map (fun (ds, members) -> ds / sourceReach, members)

    /// Adds a trace around a time to a window of odd length.
    let addWindow (trace: int) (at: float) (values: float[]) =
        let first = time.IndexOf(at - tick * float (values.Length / 2))
        Interpolation.addCubics (gather.Trace traces[trace]) first (tick / time.Step) values

    let window (trace: int) (at: float) =
        let values = Array.zeroCreate<float>(2 * half + 1)
        addWindow trace at values
        values

    /// The windows at these times, their mean, and their semblance.
    let align (times: float[]) =
        let windows = Array.mapi window times
        let sum = Array.zeroCreate<float>(2 * half + 1)
        Array.iter (addTo sum 0) windows
        let pilot = Vectors.scale (1.0 / float windows.Length) sum
        windows, pilot, energy pilot / (Array.averageBy energy windows + 1e-30)

    /// The delay of a window behind the pilot, within a quarter of a period.
    let delay (tapered: float[]) (own: float[]) =
        let values = Array.zeroCreate<float> 7
        for lag in -3 .. 3 do
            values[lag + 3] <- Vectors.dotFrom tapered (max 0 -lag) own (max 0 lag) (2 * half + 1 - abs lag)
        let mutable best = 1
        for k in 2..5 do
            if values[k] > values[best] then best <- k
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
    let analytic (values: float[]) (k: int) = System.Numerics.Complex(values[k], Vectors.dot hilbert[k] values)

    /// The terms of the squared time of a plane.
    let plane (at: float) (sourceSlope: float) (receiverSlope: float) =
        let a, b = sourceSlope * sourceReach, receiverSlope * receiverReach
        [| at * at; 2.0 * at * a; 2.0 * at * b; a * a; 2.0 * a * b; b * b |]

    let timesOf (surface: float[]) = terms |> Array.map (fun row -> sqrt (max 0.0 (Vectors.dot row surface)))

    /// The slant stack across the shots, of their beams along the receiver's slope: the source slope with the most
    /// power.
    member _.SourceSlope(at: float, receiverSlope: float, maxSlope: float) : float =
        let side = int (ceil (maxSlope * sourceReach / tick))
        let beam (members: int[]) =
            let sum = Array.zeroCreate<float>(2 * (side + half) + 1)
            for trace in members do
                addWindow trace (at + receiverSlope * snd shifts[trace]) sum
            sum
        let beams, stack = shots |> Array.map (snd >> beam), Array.zeroCreate<float>(2 * half + 1)
        let power (step: int) =
            Array.Clear stack
            for k in 0 .. shots.Length - 1 do
                addTo stack (side + int (round (fst shots[k] * float step))) beams[k]
            energy stack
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
