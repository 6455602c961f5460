namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The trigger's pulse, which a cable passes to its channels at the instant of the shot. No wave is everywhere at once, so
/// whatever the far traces share at that instant, and dies away before anything else comes, is not from the ground.
[<RequireQualifiedAccess>]
module internal Crosstalk =
    /// The pulse's power has fallen by at least this factor when the far traces are quietest.
    let private leastDecay = 4.0

    /// Fewer traces, or fewer samples, could be alike by chance.
    let private fewest = 4

    /// The first principal component of some rows, of unit length, and the share of their energy that it holds.
    let private principal (rows: float[][]) : float[] * float =
        let unit (vector: float[]) = Vectors.scale (1.0 / Vectors.norm vector) vector
        let improve (shape: float[]) (_: int) =
            rows
            |> Array.fold (fun sum row -> Vectors.add sum (Vectors.dot row shape) row) (Array.zeroCreate shape.Length)
            |> unit
        let shape = Seq.fold improve (unit (Array.maxBy Vectors.norm rows)) (seq { 1..8 })
        shape,
        Array.sumBy (fun row -> pown (Vectors.dot row shape) 2) rows
        / Array.sumBy (fun row -> Vectors.dot row row) rows

    let private powerOf (rows: float[][]) : float[] = Array.transpose rows |> Array.map (fun own -> Vectors.dot own own)

    /// The far half of some traces, from the sample `first` to where they are quietest, if they are far louder before any wave
    /// can have reached them.
    let private burst (first: int) (sample: Gather) : float[][] option =
        let distances = sample.Distances
        let reach = Array.max distances
        let far = [|
            for k in 0 .. sample.Count - 1 do
                let trace = (sample.Samples k)[first..] |> Array.map float
                if distances[k] > 0.5 * reach && Vectors.norm trace > 0.0 then
                    Vectors.scale (1.0 / Vectors.norm trace) trace
        |]
        let silent = max fewest (Rounding.down (0.5 * reach / VelocityLimits.fastest / sample.Time.Step))
        if far.Length < fewest || far[0].Length <= silent then
            None
        else
            let power = powerOf far |> Smoothing.triangle silent
            let least = Array.scan min infinity power[silent..]
            let falling = power[silent..] |> Seq.indexed |> Seq.takeWhile (fun (i, own) -> own <= leastDecay * least[i])
            let quietest = silent + fst (Seq.minBy snd falling)
            if Array.max power[..silent] > leastDecay * power[quietest] then
                Some(far |> Array.map (fun trace -> trace[..quietest]))
            else
                None

    /// The size of the pulse in a trace. Near the source the wave comes before the pulse ends, so the fit stops where its
    /// standard error is least.
    let private sizeIn (pulse: float[]) (trace: ReadOnlySpan<float32>) : float =
        let mutable shared, own, whole = 0.0, 0.0, 0.0
        let mutable best, least = 0.0, infinity
        for i in 0 .. pulse.Length - 1 do
            shared <- shared + pulse[i] * float trace[i]
            own <- own + pulse[i] * pulse[i]
            whole <- whole + pown (float trace[i]) 2
            let variance = (whole - shared * shared / own) / (float i * own)
            if i + 1 >= fewest && variance < least then
                best <- shared / own
                least <- variance
        best

    /// Subtracts the shape that most of a burst has.
    let private subtracted (first: int) (rows: float[][]) (source: ITraceSource) : ITraceSource =
        match principal rows with
        | pulse, share when share > 0.5 ->
            let subtract (_: int) (trace: float32[]) =
                let size = sizeIn pulse (ReadOnlySpan(trace, first, pulse.Length))
                pulse |> Array.iteri (fun i value -> trace[first + i] <- trace[first + i] - float32 (size * value))
            source |> Traces.map _.MapTraces(subtract)
        | _ -> source

    /// Turns every trace down by as much as the far ones stand above their quietest. A wave that comes meanwhile keeps its lead
    /// over the burst. The record then starts at the burst's peak, or its rise out of a silence would still pass for a front.
    let private levelled (first: int) (rows: float[][]) (source: ITraceSource) : ITraceSource =
        let power = powerOf rows |> Smoothing.triangle 1
        let gains =
            power
            |> Array.map (fun own -> if own > Array.last power then float32 (sqrt (Array.last power / own)) else 1.0f)
        source
        |> Traces.map
            _.MapTraces(fun _ trace -> gains |> Array.iteri (fun i gain -> trace[first + i] <- trace[first + i] * gain))
        |> Traces.since source.Time[first + Array.IndexOf(power, Array.max power)]

    /// The traces without the pulse, if they have one. What differs from channel to channel is turned down.
    let remove (source: ITraceSource) : ITraceSource option =
        let first = source.Time.Nearest 0.0
        let treated (remedy: int -> float[][] -> ITraceSource -> ITraceSource) (traces: ITraceSource) =
            burst first (Traces.sample 256 traces) |> Option.map (fun rows -> remedy first rows traces)
        treated subtracted source |> Option.map (fun own -> defaultArg (treated levelled own) own)
