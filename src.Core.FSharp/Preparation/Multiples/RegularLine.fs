namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A marine line as if a source and a receiver had stood at every node of one grid. Each trace is made from the nearest
/// that were recorded, in either direction, so this fills the near gap, dead channels and missing shots alike.
[<Sealed>]
type internal RegularLine(sea: WaterLayer, period: float, geometry: Geometry, like: ITraceSource, dead: int[]) =
    /// The most nodes in a spread. Memory grows with their square.
    static let mostNodes = 256.0

    /// The share by which RMS velocity grows below the floor, in the time that the direct wave takes to cross the spread.
    /// Offsets change little, so it need not be right.
    static let growth = 0.4

    /// A trace that is at most this many times as far as the nearest is about as near.
    static let asNear = 1.21

    let time, positions, bins = like.Time, like.Positions, geometry.Bins
    let step = max (float geometry.ReceiverSpacing) (float geometry.FarOffset / mostNodes)
    let origin = positions |> Seq.map (fun position -> float position.SourceX) |> Seq.min
    let water = float sea.Velocity
    let compaction = growth * water / float geometry.FarOffset

    let live =
        let dropped = Set.ofSeq dead
        Array.init bins.Count (geometry.Cmp >> Array.filter (dropped.Contains >> not))

    /// The nearest trace in midpoint and offset, and the next if it is about as near, as in the middle of a gap. Any that are
    /// just as near as those come too, so that the order of the search decides nothing.
    let nearest (midpoint: float) (offset: float) : int[] =
        let distance (trace: int) =
            Double.Hypot(float positions[trace].Midpoint - midpoint, abs (float positions[trace].Offset) - offset)
        let centre, seen = bins.Nearest midpoint, ResizeArray<int>()
        let mutable least, ring = infinity, 0
        while ring < bins.Count && float (ring - 1) * bins.Step <= asNear * least do
            for bin in (if ring = 0 then [ centre ] else [ centre - ring; centre + ring ]) do
                for trace in (if bin >= 0 && bin < bins.Count then live[bin] else [||]) do
                    let own = distance trace
                    least <- min least own
                    if own <= asNear * least + Rounding.slack * step then seen.Add trace
            ring <- ring + 1
        let sorted = seen.ToArray() |> Array.map distance |> Array.sort
        let limit = if sorted.Length > 1 && sorted[1] < asNear * sorted[0] then sorted[1] else sorted[0]
        seen.ToArray() |> Array.filter (fun trace -> distance trace <= limit + Rounding.slack * step)

    /// A point source's amplitudes fall faster than a line source's by the root of time.
    let toLineSource = Array.init time.Count (fun i -> float32 (sqrt (max time[i] period)))

    member _.Time: Axis = time
    member _.Step: float = step
    member _.Period: float = period

    /// The nodes that the longest offset spans.
    member _.Spread: int = Rounding.nearest (float geometry.FarOffset / step)

    member _.NodeAt(x: float) : int = Rounding.nearest ((x - origin) / step)

    /// The position of a trace between two nodes.
    member _.Between(first: int, second: int) : TracePosition =
        TracePosition.Between((origin + step * float first) * 1.0<m>, (origin + step * float second) * 1.0<m>)

    /// When the sea floor's reflection of an order arrives: 1 for the primary, and 2 for the first multiple.
    member _.FloorTime(order: int, position: TracePosition) : float =
        Double.Hypot(float order * sea.TimeAt(float position.Midpoint), float position.Offset / water)

    /// Adds a trace as it would be at another position, by differential moveout and the change in the water's depth.
    member _.Move
        (trace: ReadOnlySpan<float32>, from: TracePosition, onto: TracePosition, weight: float, target: Span<float32>)
        : unit =
        let floor = sea.TimeAt(float onto.Midpoint)
        let deeper = sea.TimeAt(float from.Midpoint) - floor
        let wider = float (from.Offset * from.Offset - onto.Offset * onto.Offset)
        if abs deeper + abs wider / (water * water * floor) < 1e-3 * period then
            for i in 0 .. time.Count - 1 do
                target[i] <- target[i] + float32 weight * trace[i]
        else
            let direct = float onto.Offset / water
            let reflected = Double.Hypot(floor, direct)
            for i in 0 .. time.Count - 1 do
                // The floor's reflection moves as a whole. In shallow water, moveout would stretch it by half.
                let t = Double.Lerp(reflected, time[i], Taper.between period (4.0 * period) (time[i] - reflected))
                let vertical = sqrt (Math.Max(t * t - direct * direct, 0.0))
                let velocity = water * (1.0 + compaction * Math.Max(vertical - floor, 0.0))
                let squared = t * t + wider / (velocity * velocity) + deeper * (2.0 * vertical + deeper)
                if squared > 0.0 then
                    target[i] <-
                        target[i]
                        + float32 (weight * Interpolation.cubic trace (time.IndexOf(sqrt squared + time[i] - t)))

    /// The traces from a node to itself and to the `count` − 1 nodes after it, as a line source would give them, and
    /// silent before the sea floor.
    member this.Row(source: ITraceSource, node: int, count: int) : float32[] =
        let wanted = Array.init count (fun h -> this.Between(node, node + h))
        let chosen = wanted |> Array.map (fun position -> nearest (float position.Midpoint) (float position.Offset))
        let recorded, row = source.Read(Array.concat chosen), Array.zeroCreate<float32>(count * time.Count)
        let mutable next = 0
        for h in 0 .. count - 1 do
            let trace = row.AsSpan(h * time.Count, time.Count)
            for _ in chosen[h] do
                this.Move(recorded.Trace next, recorded.Positions[next], wanted[h], 1.0 / float chosen[h].Length, trace)
                next <- next + 1
            let arrival = this.FloorTime(1, wanted[h])
            for i in 0 .. time.Nearest arrival do
                trace[i] <-
                    trace[i] * float32 (Taper.between (arrival - 1.25 * period) (arrival - 0.75 * period) time[i])
            for i in 0 .. time.Count - 1 do
                trace[i] <- trace[i] * toLineSource[i]
        row

    /// Gives a line source's trace the amplitudes of a point source's.
    member _.ToPointSource(trace: Span<float32>) : unit =
        for i in 0 .. time.Count - 1 do
            trace[i] <- trace[i] / toLineSource[i]
