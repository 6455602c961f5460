namespace Seismic.Core.Signal

open Seismic.Core

/// Finds traces that are silent, or far louder or weaker than the channels beside them.
[<RequireQualifiedAccess>]
module internal BadTraces =
    [<Struct>]
    type private Level = { Whole: float; Late: float; Peak: float }

    /// Standard deviations, so that a channel stuck at one value counts as silent.
    let private level (gather: Gather) (index: int) : Level =
        let deviation (first: int) =
            let trace = gather.Trace(index).Slice first
            let mutable sum, squares = 0.0, 0.0
            for value in trace do
                let shifted = float value - float trace[0]
                sum <- sum + shifted
                squares <- squares + shifted * shifted
            sqrt (max 0.0 (squares / float trace.Length - (sum / float trace.Length) ** 2.0))
        let mutable peak = 0.0f
        for value in gather.Trace index do
            peak <- System.MathF.Max(peak, abs value)
        {
            Whole = deviation 0
            Late = deviation (gather.Time.Count / 2)
            Peak = float peak
        }

    let private inGather (gather: Gather) : bool[] =
        let levels = Array.init gather.Count (level gather)
        levels
        |> Array.mapi (fun i own ->
            let neighbours = [|
                for j in max 0 (i - 4) .. min (levels.Length - 1) (i + 4) do
                    if j <> i && levels[j].Whole > 0.0 then levels[j]
            |]
            if own.Whole = 0.0 then
                true
            elif neighbours.Length < 3 then
                false
            else
                // Early amplitudes change fast with offset on good traces, so loudness is judged on the late half.
                let typical = neighbours |> Array.map _.Whole |> Statistics.median
                let late = neighbours |> Array.map _.Late |> Statistics.median
                let noisy = own.Late > 5.0 * late && own.Late > 0.5 * typical
                let weak = own.Whole < 0.05 * typical && own.Late < 0.2 * late
                let spiked = own.Peak > 20.0 * (neighbours |> Array.map _.Peak |> Statistics.quantile 0.8)
                noisy || weak || spiked)

    /// The indices of the bad traces, in increasing order.
    let find (job: Job) (geometry: Geometry) (source: ITraceSource) : int[] =
        let lines (shot: int[]) =
            Spreads.ofShot (shot |> Array.map (fun trace -> source.Positions[trace]))
            |> Array.map (Array.map (Array.get shot))
        let shots = geometry.Gathers GatherKind.CommonShot |> Array.collect lines
        let comparable = 2 * shots.Length < source.Positions.Length
        let groups = (if comparable then shots else [| Array.concat shots |]) |> Array.collect (Array.chunkBySize 2048)
        job.Share(
            groups.Length,
            fun g -> Array.zip groups[g] (inGather (source.Read groups[g])) |> Array.filter snd |> Array.map fst
        )
        |> Array.concat
        |> Array.sort
