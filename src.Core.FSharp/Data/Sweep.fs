namespace Seismic.Core

open System

/// Traces that a step has made and that are too costly to make again. Each is written once, before any is read.
type internal ITraceStore =
    inherit ITraceSource

    /// Keeps the traces with these indices, whose samples come trace after trace.
    abstract Write: indices: int[] * samples: float32[] -> unit

/// Makes an empty store for traces like these.
type internal Room = delegate of like: ITraceSource -> ITraceStore

/// Work that goes along a line in windows, so that its memory does not grow with the line.
[<RequireQualifiedAccess>]
module internal Sweep =
    /// The items that are in memory at once. It is enough to keep many threads busy.
    let private window = 32

    let inMemory: Room =
        Room(fun like ->
            let traces = Array.zeroCreate<float32[]> like.Positions.Length
            {
                new ITraceStore with
                    member _.Time = like.Time
                    member _.Positions = like.Positions

                    member _.Read indices =
                        let positions = indices |> Array.map (fun i -> like.Positions[i])
                        Gather.Own(like.Time, positions, indices |> Array.collect (fun i -> traces[i]))

                    member _.Write(indices, samples) =
                        let count = like.Time.Count
                        indices |> Array.iteri (fun k i -> traces[i] <- Array.sub samples (k * count) count)
            })

    /// Makes the items from 0 to `count` − 1, and gives each to `consume` on every member of a cluster. A member works
    /// on one stretch of them. `enter` is told the items of each window, and returns what makes one. Collective.
    let over<'T when 'T: unmanaged>
        (job: Job)
        (count: int)
        (enter: int[] -> int -> 'T[])
        (consume: int -> 'T[] -> unit)
        : unit =
        let own, rounds = job.Own [| 0 .. count - 1 |], (count + window - 1) / window
        for round in 0 .. rounds - 1 do
            let items = own[own.Length * round / rounds .. own.Length * (round + 1) / rounds - 1]
            let made =
                if items.Length = 0 then
                    [||]
                else
                    let make = enter items
                    job.Silent.Init(items.Length, fun k -> make items[k])
            Array.iter2 consume (Array.concat (job.Joined [| items |])) (job.Joined made)
            job.Report(float (round + 1) / float rounds)

    /// New samples for groups of traces that together hold every trace once. Collective.
    let into
        (job: Job)
        (room: Room)
        (like: ITraceSource)
        (groups: int[][])
        (enter: int[] -> int -> Gather)
        : ITraceSource =
        let store = room.Invoke like
        over job groups.Length (fun items -> enter items >> _.Data) (fun g samples -> store.Write(groups[g], samples))
        store

    /// Each group of traces, changed on its own. Collective.
    let map (job: Job) (room: Room) (source: ITraceSource) (groups: int[][]) (change: Gather -> Gather) : ITraceSource =
        into job room source groups (fun _ g -> change (source.Read groups[g]))

    /// At most `count` of the items, evenly spread.
    let some (count: int) (items: 'T[]) : 'T[] =
        let taken = Math.Min(count, items.Length)
        Array.init taken (fun k -> items[int ((2L * int64 k + 1L) * int64 items.Length / (2L * int64 taken))])
