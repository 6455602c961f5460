namespace Seismic.Core.Workflow

open Seismic.Core

/// The same traces before and after a change.
[<NoEquality; NoComparison>]
type internal Changed = { Kind: GatherKind; Before: Gather; After: Gather }

/// What a step of preparation did to one gather, or would have done.
[<NoEquality; NoComparison>]
type internal StepView = {
    Step: string
    /// The trial, with the candidate that is shown: the one that was taken, or else the best of those that lost.
    Tried: (Trial * string) option
    Applied: bool
    Traces: Changed
}

/// Chooses the gather on which a change is shown.
[<RequireQualifiedAccess>]
module internal Changed =
    /// Shots, unless the line came as CMP gathers and has only a trace or two of each.
    let usualKind (line: Acquisition) : GatherKind =
        if 2 * line.Indices.Length >= line.Geometry.ShotCount * line.Geometry.NominalFold then
            GatherKind.CommonShot
        else
            GatherKind.CommonMidpoint

    /// The gathers from the middle of the line outward.
    let private outward (kind: GatherKind) (line: Acquisition) : int[][] =
        let all = line.Geometry.Gathers kind
        Array.indexed all |> Array.sortBy (fun (k, _) -> abs (k - all.Length / 2)) |> Array.map snd

    /// The middle gather of a kind, and what a change makes of it.
    let by (kind: GatherKind) (change: Gather -> Gather) (line: Acquisition) : Changed =
        let before = line.Traces.Read((outward kind line)[0])
        { Kind = kind; Before = before; After = change before }

    /// As `by`, for a change that comes after another.
    let byLater (kind: GatherKind) (first: Gather -> Gather) (change: Gather -> Gather) (line: Acquisition) : Changed =
        let earlier = by kind first line
        { earlier with Before = earlier.After; After = change earlier.After }

    /// The gather nearest to the middle in which two states of a line differ. A trace that the second has lost is silent.
    let between (before: Acquisition) (after: Acquisition) : Changed =
        let kind, places = usualKind before, after.Indices |> Array.mapi (fun place index -> index, place) |> dict
        let pair (traces: int[]) : Changed =
            let first = before.Traces.Read traces
            let kept =
                [| 0 .. traces.Length - 1 |] |> Array.filter (fun k -> places.ContainsKey before.Indices[traces[k]])
            let second = after.Traces.Read(kept |> Array.map (fun k -> places[before.Indices[traces[k]]]))
            let copy (k: int) (result: float32[]) =
                let found = System.Array.BinarySearch(kept, k)
                if found >= 0 then (second.Samples found).CopyTo(result, 0) else System.Array.Clear result
            { Kind = kind; Before = first; After = first.MapTraces copy }
        let gathers = outward kind before
        gathers
        |> Seq.map pair
        |> Seq.tryFind (fun own -> own.Before.Data <> own.After.Data)
        |> Option.defaultWith (fun () -> pair gathers[0])
