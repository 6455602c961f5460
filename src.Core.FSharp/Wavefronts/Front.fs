namespace Seismic.Core.Wavefronts

open System
open System.Runtime.CompilerServices
open Seismic.Core

/// A binary heap of grid nodes by time, in which a node's time can be changed.
[<Sealed>]
type internal Front(nodes: int) =
    // A front is far smaller than its grid, so these grow as it does.
    let mutable times = Array.zeroCreate<float> 1024
    let mutable members = Array.zeroCreate<int> 1024
    // The place of each node in the heap, which counts from 1; 0 if it is not there.
    let places = Pages.allocate<int> nodes
    let mutable count = 0

    member _.IsEmpty: bool = count = 0

    /// The time of the earliest node.
    member _.Earliest: float = times[1]

    /// Moves a node up from a place until its parent is no later.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Rise(start: int, node: int, time: float) : unit =
        let keys, held, where = times, members, places
        let mutable place = start
        while place > 1 && keys[place >>> 1] > time do
            let parent = held[place >>> 1]
            keys[place] <- keys[place >>> 1]
            held[place] <- parent
            where[parent] <- place
            place <- place >>> 1
        keys[place] <- time
        held[place] <- node
        where[node] <- place

    /// Moves a hole down to a leaf by way of the earlier children, and gives that leaf. The choice of child cannot be
    /// predicted, so it is made by arithmetic. The place after the last holds infinity.
    member private _.Sink(start: int) : int =
        let keys, held, where, last = times, members, places, count
        let mutable place = start
        while 2 * place <= last do
            let left = 2 * place
            let child = left + int (Unsafe.BitCast<bool, byte>(keys[left + 1] < keys[left]))
            keys[place] <- keys[child]
            held[place] <- held[child]
            where[held[child]] <- place
            place <- child
        place

    member this.Set(node: int, time: float) : unit =
        let place = places[node]
        if place = 0 then
            count <- count + 1
            if count + 1 = times.Length then
                Array.Resize(&times, 2 * times.Length)
                Array.Resize(&members, times.Length)
            times[count + 1] <- infinity
            this.Rise(count, node, time)
        else
            this.Rise((if time > times[place] then this.Sink place else place), node, time)

    /// Removes and returns the earliest node.
    member this.Pop() : int =
        let node, last, time = members[1], members[count], times[count]
        times[count] <- infinity
        count <- count - 1
        if count > 0 then this.Rise(this.Sink 1, last, time)
        places[node] <- 0
        node
