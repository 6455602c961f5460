namespace Seismic.Core

open System

/// Sorts of trace indices. Keys that are tuples would be compared through boxes, which is many times slower.
[<RequireQualifiedAccess>]
module internal Ordering =
    /// The indices by their `first` key, then by their `second`, and then by themselves.
    let by (first: float[]) (second: float[]) (indices: int[]) : int[] =
        let order (a: int) (b: int) =
            if first[a] <> first[b] then first[a].CompareTo first[b]
            elif second[a] <> second[b] then second[a].CompareTo second[b]
            else a - b
        let sorted = Array.copy indices
        let mutable k = 1
        while k < sorted.Length && order sorted[k - 1] sorted[k] < 0 do
            k <- k + 1
        if k < sorted.Length then Array.Sort(sorted, Comparison order)
        sorted
