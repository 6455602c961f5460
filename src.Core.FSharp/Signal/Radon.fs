namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Numerics.Lanes

/// The Radon transform d(t, x) = Σ_q m(t − q g(x), q), where `shapes` holds g of each trace and `delays` the q. With
/// z = exp(−iω Δq g), a trace is a polynomial in z, which Horner's scheme sums for a vector of frequencies at a time.
/// Only frequencies up to `top` pass, each with its `weight`. Each thread needs its own.
[<Sealed>]
type internal RadonOperator(job: Job, time: Axis, shapes: float[], delays: Axis, top: float, weight: float -> float) =
    let reach = max (abs delays.First) (abs delays.Last) * Array.max (Array.map abs shapes)
    let spectra = SurveyBand.spectra job (time.Count + int (reach / time.Step) + 8) time.Step top 1
    let stride, traces, lanes = spectra.Stride, shapes.Length, Vector<float32>.Count
    let analysis = spectra.Analysis(0.0, fun f -> Complex(weight f * Taper.between top (0.9 * top) f, 0.0))
    let synthesis = spectra.Synthesis 0.0

    /// exp(−iω delay g) for each trace, laid out as its coefficients are.
    let turns (delay: float) =
        let table = Array.zeroCreate<float32>(2 * stride * traces)
        for trace in 0 .. traces - 1 do
            for i in 0..lanes .. stride - 1 do
                let struct (sine, cosine) =
                    Vector.SinCos(float32 (-Math.Tau * delay * shapes[trace]) * load spectra.Frequencies i)
                store table (2 * stride * trace + i) cosine
                store table (2 * stride * trace + stride + i) sine
        table

    let first, next = turns delays.First, turns delays.Step
    let model, data =
        Array.zeroCreate<float32>(2 * stride * delays.Count), Array.zeroCreate<float32>(2 * stride * traces)

    /// For one vector of frequencies, the running value and the z of every trace, as four vectors. The traces' chains
    /// are independent, so they overlap.
    let chains = allocate lanes (4 * traces)

    let start (i: int) (trace: int) (re: Vector<float32>) (im: Vector<float32>) =
        put chains (4 * trace) 0 re
        put chains (4 * trace) 1 im
        put chains (4 * trace) 2 (load next (2 * stride * trace + i))
        put chains (4 * trace) 3 (load next (2 * stride * trace + stride + i))

    /// The weight that evens out the singular values.
    static member Even(top: float) : float -> float = fun f -> sqrt (f / top)

    new(job: Job, time: Axis, shapes: float[], delays: Axis, top: float) =
        RadonOperator(job, time, shapes, delays, top, RadonOperator.Even top)

    member _.ModelSize: int = time.Count * delays.Count
    member _.DataSize: int = time.Count * traces

    /// Writes the traces of a panel.
    member _.Forward(panel: float32[], result: float32[]) : unit =
        spectra.Forward(panel, time.Count, analysis, model)
        let own = chains
        let inline part (trace: int) (index: int) : Vector<float32> = get own (4 * trace) index
        for block in 0 .. stride / lanes - 1 do
            let i = block * lanes
            for trace in 0 .. traces - 1 do
                start i trace Vector<float32>.Zero Vector<float32>.Zero
            for q in delays.Count - 1 .. -1 .. 0 do
                let mr, mi = load model (2 * stride * q + i), load model (2 * stride * q + stride + i)
                for trace in 0 .. traces - 1 do
                    let sr, si, zr, zi = part trace 0, part trace 1, part trace 2, part trace 3
                    put own (4 * trace) 0 (minus (plus mr sr zr) si zi)
                    put own (4 * trace) 1 (plus (plus mi sr zi) si zr)
            for trace in 0 .. traces - 1 do
                let at = 2 * stride * trace + i
                let zr, zi = load first at, load first (at + stride)
                store data at (real (part trace 0) (part trace 1) zr zi)
                store data (at + stride) (imaginary (part trace 0) (part trace 1) zr zi)
        spectra.Inverse(data, synthesis, time.Count, result, 0, time.Count)

    /// Writes the panel of some traces.
    member _.Adjoint(samples: float32[], result: float32[]) : unit =
        spectra.Forward(samples, time.Count, analysis, data)
        let own = chains
        let inline part (trace: int) (index: int) : Vector<float32> = get own (4 * trace) index
        for block in 0 .. stride / lanes - 1 do
            let i = block * lanes
            for trace in 0 .. traces - 1 do
                let at = 2 * stride * trace + i
                let zr, zi = load first at, load first (at + stride)
                let dr, di = load data at, load data (at + stride)
                start i trace (real dr di zr -zi) (imaginary dr di zr -zi)
            for q in 0 .. delays.Count - 1 do
                let mutable mr, mi = Vector<float32>.Zero, Vector<float32>.Zero
                for trace in 0 .. traces - 1 do
                    let sr, si, zr, zi = part trace 0, part trace 1, part trace 2, part trace 3
                    mr <- mr + sr
                    mi <- mi + si
                    put own (4 * trace) 0 (plus (sr * zr) si zi)
                    put own (4 * trace) 1 (minus (si * zr) sr zi)
                store model (2 * stride * q + i) mr
                store model (2 * stride * q + stride + i) mi
        spectra.Inverse(model, synthesis, time.Count, result, 0, time.Count)

/// The sparse Radon panel of a gather, by iteratively reweighted least squares in time and q (Sacchi and Ulrych, 1995;
/// Trad, Ulrych and Sacchi, 2003).
[<RequireQualifiedAccess>]
module internal Radon =
    /// Few steps are the only regularisation, so that the panel holds what is coherent and leaves the noise.
    let private steps = 6

    /// The panel W u for the u that fits the live samples. With L the transform and M the mute, u solves
    /// W Lᵀ M L W u = W Lᵀ d.
    let private fit (radon: RadonOperator) (live: float32[]) (weights: float32[]) (samples: float32[]) : float32[] =
        let size = radon.ModelSize
        // The solver is done with one result before it asks for the next, so all of them share these.
        let panel, result = Array.zeroCreate<float32> size, Array.zeroCreate<float> size
        let traces = Array.zeroCreate<float32> radon.DataSize
        let weighted (u: float[]) =
            for i in 0 .. size - 1 do
                panel[i] <- weights[i] * float32 u[i]
            panel
        let adjoint (data: float32[]) =
            radon.Adjoint(data, panel)
            for i in 0 .. size - 1 do
                result[i] <- float (weights[i] * panel[i])
            result
        let normal (u: float[]) =
            radon.Forward(weighted u, traces)
            for i in 0 .. traces.Length - 1 do
                traces[i] <- live[i] * traces[i]
            adjoint traces
        let last, _ =
            adjoint samples
            |> Solvers.conjugateGradients (LinearOperator.symmetric size normal) (LinearOperator.symmetric size id)
            |> Solvers.run 0.0 steps
        weighted last.Solution

    /// The envelope of a panel, relative to its largest value at about the same time.
    let private weightsOf (count: int) (radius: int) (panel: float32[]) : float32[] =
        let powers =
            panel
            |> Array.chunkBySize count
            |> Array.map (Array.map (fun m -> float m * float m) >> Smoothing.triangle radius)
        let largest = powers |> Array.reduce (Array.map2 max) |> Smoothing.triangle (4 * radius)
        let floor = 1e-3 * Array.average largest + 1e-30
        // The power 3/8, by roots, which are several times faster.
        let weight (share: float) = float32 (0.02 + sqrt (sqrt (share * sqrt share)))
        powers |> Array.collect (Array.mapi (fun i power -> weight (max power 0.0 / (largest[i] + floor))))

    /// The panel of traces whose amplitudes are about 1. Samples of 0 are muted, and are not fitted. One pass gives the
    /// least-squares panel, and each further one sharpens it.
    let invert (radon: RadonOperator) (passes: int) (period: float) (gather: Gather) : float32[] =
        let live = gather.Data |> Array.map (fun value -> if value = 0.0f then 0.0f else 1.0f)
        let radius = max 1 (int (0.5 * period / gather.Time.Step))
        let mutable panel = fit radon live (Array.create radon.ModelSize 1.0f) gather.Data
        for _ in 2..passes do
            panel <- fit radon live (weightsOf gather.Time.Count radius panel) gather.Data
        panel
