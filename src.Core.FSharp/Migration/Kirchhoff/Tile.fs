namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// Two traces whose source and receiver have changed places have the same operator, so they are added before they are
/// migrated. The one with the positive offset stands for both.
[<Sealed>]
type internal Reciprocals(resolution: float, positions: ImmutableArray<TracePosition>) =
    let twins = Array.create positions.Length -1

    do
        let midpoints = Array.init positions.Length (fun i -> round (float positions[i].Midpoint / resolution))
        let lengths = Array.init positions.Length (fun i -> round (abs (float positions[i].Offset) / resolution))
        let order = Ordering.by midpoints lengths (Array.init positions.Length id)
        for k in 1 .. order.Length - 1 do
            let a, b = order[k - 1], order[k]
            let opposed = positions[a].Offset * positions[b].Offset < 0.0<m^2>
            if opposed && midpoints[a] = midpoints[b] && lengths[a] = lengths[b] && twins[a] < 0 then
                twins[a] <- b
                twins[b] <- a

    /// The trace's reciprocal, or −1.
    member _.TwinOf(trace: int) : int = twins[trace]

    member _.IsMigrated(trace: int) : bool = twins[trace] < 0 || positions[trace].Offset > 0.0<m>

    /// Each of these traces, with its reciprocal added.
    member _.Read(source: ITraceSource, traces: int[]) : Gather =
        let own, paired =
            source.Read traces, [| 0 .. traces.Length - 1 |] |> Array.filter (fun k -> twins[traces[k]] >= 0)
        if paired.Length = 0 then
            own
        else
            let others, count = source.Read(paired |> Array.map (fun k -> twins[traces[k]])), own.Time.Count
            let sums = Array.copy own.Data
            for other in 0 .. paired.Length - 1 do
                let sum = sums.AsSpan(paired[other] * count, count)
                let added = others.Trace other
                for i in 0 .. sum.Length - 1 do
                    sum[i] <- sum[i] + added[i]
            Gather.Own(own.Time, own.Positions, sums)

/// Traces that share few stations, so that each leg serves many of them and everything stays in the cache.
type internal Tile = {
    Traces: int[]
    Stations: float[]
    /// For each trace, the index of its source among the stations.
    Sources: int[]
    Receivers: int[]
    Midpoints: float[]
    /// Absolute.
    Offsets: float[]
}

[<RequireQualifiedAccess>]
module internal Tile =
    [<Literal>]
    let Size = 768

    /// The traces that are `kept`, in strips of neighbouring shots, cut by receiver. The order depends on the positions and not on the file.
    let partition (geometry: Geometry) (positions: ImmutableArray<TracePosition>) (kept: int -> bool) : int[][] =
        let shots = geometry.Gathers GatherKind.CommonShot
        let sources = Array.init positions.Length (fun i -> float positions[i].SourceX)
        let receivers = Array.init positions.Length (fun i -> float positions[i].ReceiverX)
        let perStrip = max 28 (Size * shots.Length / positions.Length)
        shots
        |> Array.chunkBySize perStrip
        |> Array.collect (fun strip ->
            Array.concat strip |> Array.filter kept |> Ordering.by receivers sources |> Array.chunkBySize Size)

    /// Stations are set out from the midpoint by the true offset, and merged when closer than `resolution`.
    let create (resolution: float) (positions: ImmutableArray<TracePosition>) (traces: int[]) : Tile =
        let midpoints = traces |> Array.map (fun i -> float positions[i].Midpoint)
        let offsets = traces |> Array.map (fun i -> float positions[i].Offset)
        let ends side =
            Array.map2 (fun midpoint offset -> round ((midpoint + side * offset) / resolution)) midpoints offsets
        let sources, receivers = ends -0.5, ends 0.5
        let stations = Array.append sources receivers |> Array.distinct |> Array.sort
        {
            Traces = traces
            Stations = Vectors.scale resolution stations
            Sources = sources |> Array.map (fun station -> Array.BinarySearch(stations, station))
            Receivers = receivers |> Array.map (fun station -> Array.BinarySearch(stations, station))
            Midpoints = midpoints
            Offsets = Array.map abs offsets
        }

    /// Reads these traces, and writes their filtered copies one after another.
    let fill
        (job: Job)
        (filters: Threading.ThreadLocal<FilterBank>)
        (read: int[] -> Gather)
        (traces: int[])
        (bank: float32[])
        : unit =
        let batches = Array.chunkBySize 32 traces
        job.For(
            batches.Length,
            fun batch -> filters.Value.Fill(read batches[batch], bank, 32 * batch * (bank.Length / Size))
        )
