namespace Seismic.Core.Signal

open System
open System.Collections.Generic
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// The traces of one source, by increasing offset.
type internal Shot = {
    Source: float
    /// Indices into the survey.
    Traces: int[]
    /// Signed.
    Offsets: float[]
}

[<RequireQualifiedAccess>]
module internal Shots =
    /// The shots of a survey, along the line. Raises if its traces do not form spreads.
    let ofSurvey (task: string) (geometry: Geometry) (positions: ImmutableArray<TracePosition>) : Shot[] =
        Require.that
            (not geometry.IsStacked)
            $"{task} needs shot gathers, but these data are stacked: every offset is 0."
        Require.that
            (geometry.ReceiverSpacing > 0.0<m>)
            $"{task} needs shot gathers, but no source position has more than one receiver. Check the source coordinates, or use Kirchhoff migration."
        geometry.Gathers GatherKind.CommonShot
        |> Array.map (fun traces ->
            let offsets = traces |> Array.map (fun i -> float positions[i].Offset)
            Array.Sort(offsets, traces)
            {
                Source = float positions[traces[0]].SourceX
                Traces = traces
                Offsets = offsets
            })

    /// The length of line that each of some increasing positions stands for. A gap counts for at most twice `spacing`.
    let widths (spacing: float) (positions: float[]) : float[] =
        let gap (k: int) =
            if k < 0 || k + 1 >= positions.Length then
                spacing
            else
                min (positions[k + 1] - positions[k]) (2.0 * spacing)
        Array.init positions.Length (fun k -> 0.5 * (gap (k - 1) + gap k))

    /// `widths`, faded over `fade` metres at both ends, so that the ends of a spread diffract less.
    let taperedWidths (spacing: float) (fade: float) (positions: float[]) : float[] =
        let first, last = positions[0] - spacing, Array.last positions + spacing
        widths spacing positions
        |> Array.mapi (fun k width -> width * Taper.between 0.0 fade (min (positions[k] - first) (last - positions[k])))

    /// Makes parts on all threads and hands them to `add` one at a time, in order, so that a sum of them does not
    /// depend on the threads.
    let sumInOrder
        (job: Job)
        (count: int)
        (scratch: unit -> 'Scratch)
        (make: 'Scratch -> int -> 'Part)
        (add: 'Part -> unit)
        : unit =
        let waiting, next = Dictionary<int, 'Part>(), ref 0
        job.ForWith(
            count,
            scratch,
            fun own index ->
                let part = make own index
                lock waiting (fun () ->
                    waiting[index] <- part
                    while waiting.ContainsKey next.Value do
                        add waiting[next.Value]
                        waiting.Remove next.Value |> ignore<bool>
                        next.Value <- next.Value + 1)
        )
