namespace Seismic.Core.Tomography

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Waves

/// A recorded shot as one pass sees it: in its band, on the times of its steps, and weighted.
type internal SeenShot = {
    Spread: WaveSpread
    Positions: TracePosition[]
    /// Without the weights.
    Plain: float32[][]
    Weights: float32[][]
    Traces: float32[][]
}

/// The comparison of recorded and modelled shots in one pass, on a mesh that suits its band and `model`.
[<Sealed>]
type internal WaveformFit(job: Job, settings: WaveformSettings, pass: WaveformPass, model: Grid, source: ITraceSource) =
    /// A pass may raise the fastest velocity by this factor.
    static let growth = 1.1

    /// Sediment is about this much denser than water. That step gives most of the floor's reflection and its multiples.
    static let floorDensity = 1.9

    /// A trace's strong arrivals start where it has had this share of its energy.
    static let onsetShare = 0.03

    /// In an early pass, the weight falls by e in this share of the record. In a late one, it levels the trace as far as
    /// `quietest` of its power.
    static let decayShare, quietest = 0.25, 0.01

    let low, high, bottom = float pass.Band.Low, float pass.Band.High, model.Vertical.Last
    let aperture = 0.15 * bottom

    let mesh =
        let stations = [|
            for p in source.Positions do
                yield! [ float p.SourceX; float (p.SourceX + p.Offset) ]
        |]
        let ratio = if settings.Water.IsSome then floorDensity else 1.0
        WaveMesh.over
            model
            ratio
            growth
            settings.FreeSurface
            high
            (Array.min stations - aperture, Array.max stations + aperture, bottom)

    let density =
        settings.Water
        |> Option.map (fun sea ->
            let at (z: float) (x: float) =
                Double.Lerp(
                    1.0,
                    floorDensity,
                    Math.Clamp((z - float (sea.DepthAt(x * 1.0<m>))) / mesh.Cell + 0.5, 0.0, 1.0)
                )
            Grid.Tabulate(Quantity.Amplitude, mesh.Z, mesh.X, at))

    let lead = 1.2 / max low (0.25 * high)
    let steps = Axis.Covering(Quantity.Time, -lead, source.Time.Last, mesh.Step)

    let weighted (weights: float32[]) (trace: float32[]) =
        let product = Array.zeroCreate trace.Length
        for i in 0 .. trace.Length - 1 do
            product[i] <- weights[i] * trace[i]
        product

    let fade = steps.Coordinates() |> Array.map (Taper.between source.Time.Last (source.Time.Last - 2.0 / high))

    /// The weights of a trace in time. They rise toward its strong first arrival, so that the noise before that does not
    /// count. After it they fall, or rise as the trace fades.
    let weightsOf (trace: float32[]) =
        let power = trace |> Array.map (fun value -> float value * float value)
        let sums = Array.scan (+) 0.0 power
        let onset = steps[Array.findIndex (fun sum -> sum >= onsetShare * Array.last sums) sums]
        let envelope = Smoothing.triangle (int (4.0 / high / mesh.Step)) power
        let loudest = Array.max envelope + 1e-60
        let decay = decayShare * source.Time.Last
        Array.init trace.Length (fun i ->
            let after =
                if pass.Early then
                    exp (-max 0.0 (steps[i] - onset) / decay)
                else
                    1.0 / sqrt (max 0.0 envelope[i] / loudest + quietest)
            float32 (fade[i] * Taper.between (onset - 4.0 / high) (onset - 2.0 / high) steps[i] * after / sqrt loudest))

    /// Traces with silence before them, back to the first step. The band spreads an early arrival into that.
    let padded (gather: Gather) : Gather =
        let time = gather.Time
        let before = max 0 (int (ceil ((time.First - steps.First) / time.Step)))
        Gather.Own(
            Axis(Quantity.Time, time.First - float before * time.Step, time.Step, time.Count + before),
            gather.Positions,
            Array.concat [ for k in 0 .. gather.Count - 1 -> Array.append (Array.zeroCreate before) (gather.Samples k) ]
        )

    let compare (shot: SeenShot) (modelled: float32[][]) =
        Array.init modelled.Length (fun k ->
            let misfit =
                match settings.Misfit with
                | :? PlacedMisfit as placed -> placed.At(shot.Positions[k], steps)
                | plain -> plain
            let struct (value, slope) = misfit.Compare(shot.Traces[k], weighted shot.Weights[k] modelled[k])
            if slope.Length <> steps.Count || not (Double.IsFinite value) then
                Require.fail $"A misfit must be finite, and have a derivative for each of the {steps.Count} samples."
            value, weighted shot.Weights[k] slope)

    member _.Mesh: WaveMesh = mesh

    member _.Steps: Axis = steps

    member _.Medium(velocity: Grid) : WaveMedium = WaveMedium(mesh, velocity, density)

    /// The live traces of shots. The root of time turns a point source's decay into a line source's, and they get the time step's dispersion, so that it cancels. Under a free surface
    /// a station is a dipole, whose depth changes only the wavelet.
    member _.See(shots: Shot[]) : SeenShot[] =
        let see (shot: Shot) =
            let gather = source.Read shot.Traces |> Filters.timePower 0.5 |> padded |> Filters.bandPass pass.Band
            let loudest = gather.Data |> Array.fold (fun most value -> max most (abs value)) 1e-30f
            let live = [| 0 .. gather.Count - 1 |] |> Array.filter (gather.Samples >> Array.exists ((<>) 0.0f))
            let dispersed = TimeDispersion.add steps pass.Band
            let plain =
                live
                |> Array.map (
                    gather.Samples
                    >> Array.map (fun value -> value / loudest)
                    >> WaveShots.retimed gather.Time steps
                    >> dispersed
                )
            let weights = Array.map weightsOf plain
            {
                Spread = {
                    Source = shot.Source
                    Receivers = live |> Array.map (fun k -> shot.Source + shot.Offsets[k])
                    Depth = if settings.FreeSurface then 0.3 * mesh.Cell else 0.0
                    Aperture = aperture
                }
                Positions = live |> Array.map (fun k -> gather.Positions[k])
                Plain = plain
                Weights = weights
                Traces = Array.map2 weighted weights plain
            }
        job.Silent.Init(shots.Length, fun k -> see shots[k]) |> Array.filter (fun shot -> shot.Plain.Length > 0)

    /// The modelled traces of shots. Collective.
    member _.Model(medium: WaveMedium, wavelet: float32[], shots: SeenShot[]) : float32[][][] =
        WaveShots.map job.Silent shots.Length (fun fields k ->
            Array.concat (WaveShot(job, fields, medium, shots[k].Spread, wavelet).Record()))
        |> Array.map (Array.chunkBySize steps.Count)

    /// The wavelet that best explains the nearer traces, on which the model has least effect (Pratt, 1999). It is kept
    /// short, so that it cannot stand in for the earth. Collective.
    member this.Wavelet(medium: WaveMedium, shots: SeenShot[]) : float32[] =
        let flat = Band(0.0<Hz>, pass.Band.High)
        let pulse = WaveShots.pulse steps (fun f -> Complex(flat.Response(f * 1.0<Hz>), 0.0))
        let transform, pilots = TraceSpectrum(steps.Count, steps.Step), Sweep.some 10 shots
        let shared, power = Array.zeroCreate<Complex> transform.Count, Array.zeroCreate<float> transform.Count
        let spectrumOf (trace: float32[]) =
            let size = sqrt (Vectors.inner trace 0 trace 0 trace.Length) + 1e-30
            transform
                .Forward(ReadOnlySpan(Array.map2 (fun value f -> float32 (float value * f / size)) trace fade))
                .ToArray()
        for shot, modelled in Array.zip pilots (this.Model(medium, pulse, pilots)) do
            let nearest =
                Array.init modelled.Length id
                |> Array.sortBy (fun k -> abs (shot.Spread.Receivers[k] - shot.Spread.Source))
            for k in Sweep.some 12 nearest[.. nearest.Length / 3] do
                let ours, theirs = spectrumOf modelled[k], spectrumOf shot.Plain[k]
                for f in 0 .. power.Length - 1 do
                    shared[f] <- shared[f] + theirs[f] * Complex.Conjugate ours[f]
                    power[f] <- power[f] + pown ours[f].Magnitude 2
        let damping, wavelet = 1e-4 * Array.max power + 1e-60, Array.copy pulse
        transform.Filter(
            transform.Response(fun f -> let k = int (round (f / transform.Step)) in shared[k] / (power[k] + damping)),
            Span wavelet
        )
        let cut =
            wavelet
            |> Array.mapi (fun i value ->
                value * float32 (Taper.between -lead (-0.6 * lead) steps[i] * Taper.between (2.0 * lead) lead steps[i]))
        let peak = cut |> Array.fold (fun most value -> max most (abs value)) 1e-30f
        cut |> Array.map (fun value -> value / peak)

    /// The sum of the traces' misfits, and its gradient by ln v. Collective.
    member _.Gradient(medium: WaveMedium, wavelet: float32[], shots: SeenShot[]) : float * Grid =
        let values = Array.zeroCreate<float32> shots.Length
        let image (fields: WaveFields) (k: int) =
            let reply (modelled: float32[][]) =
                let misfits, slopes = Array.unzip (compare shots[k] modelled)
                values[k] <- float32 (Array.sum misfits)
                slopes
            WaveShot(job, fields, medium, shots[k].Spread, wavelet).Image(WaveShots.meetings mesh (1.4 * high), reply)
        let gradient, _ = WaveShots.sum job.Silent mesh shots.Length image
        job.Sum values
        Array.sumBy float values, gradient

    /// The mean misfit of a trace, and the share of the traces that have skipped a cycle: they correlate negatively, and
    /// well at some lag within a period. Collective.
    member this.Judge(medium: WaveMedium, wavelet: float32[], shots: SeenShot[]) : float * float =
        let modelled, period = this.Model(medium, wavelet, shots), int (1.0 / (0.75 * high * mesh.Step))
        let skipped (recorded: float32[]) (ours: float32[]) =
            let at (lag: int) = Vectors.inner recorded (max 0 lag) ours (max 0 -lag) (steps.Count - abs lag)
            let whole = sqrt (Vectors.inner recorded 0 recorded 0 steps.Count * Vectors.inner ours 0 ours 0 steps.Count)
            at 0 < 0.0 && seq { -period .. period } |> Seq.exists (fun lag -> at lag > 0.5 * whole)
        let judged =
            (shots, modelled)
            ||> Array.map2 (fun shot ours ->
                compare shot ours
                |> Array.mapi (fun k (value, _) -> value, skipped shot.Traces[k] (weighted shot.Weights[k] ours[k])))
            |> Array.concat
        Require.that (judged.Length > 0) "The shots that are held out of the waveform inversion are silent."
        Array.averageBy fst judged, judged |> Array.averageBy (fun (_, skip) -> if skip then 1.0 else 0.0)
