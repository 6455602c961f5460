namespace Seismic.Core

open System
open System.Collections.Generic
open System.Collections.Immutable

/// Where a trace was recorded.
[<Struct>]
type TracePosition = {
    /// The source's position along the line.
    SourceX: float<m>
    /// The receiver's position along the line.
    ReceiverX: float<m>
    /// The true distance between them, negative when the receiver has the smaller x. On a crooked line it
    /// exceeds the difference of the two positions.
    Offset: float<m>
} with

    /// Halfway between source and receiver.
    member this.Midpoint: float<m> = 0.5 * (this.SourceX + this.ReceiverX)

    /// A source and a receiver on a straight line.
    static member Between(sourceX: float<m>, receiverX: float<m>) : TracePosition = {
        SourceX = sourceX
        ReceiverX = receiverX
        Offset = receiverX - sourceX
    }

/// A point of the recording surface.
[<Struct>]
type SurfacePoint(x: float<m>, y: float<m>) =
    /// The position along a volume's last axis.
    member _.X: float<m> = x

    /// The position along a volume's middle axis.
    member _.Y: float<m> = y

/// Where a trace of a 3-D survey was recorded, in the frame of its bin grid.
[<Struct>]
type TracePosition3D = {
    /// The source's x and y.
    Source: SurfacePoint
    /// The receiver's x and y.
    Receiver: SurfacePoint
} with

    /// Halfway between source and receiver.
    member this.Midpoint: SurfacePoint =
        SurfacePoint(0.5 * (this.Source.X + this.Receiver.X), 0.5 * (this.Source.Y + this.Receiver.Y))

    /// The distance between source and receiver.
    member this.Offset: float<m> =
        Double.Hypot(float (this.Receiver.X - this.Source.X), float (this.Receiver.Y - this.Source.Y)) * 1.0<m>

    /// The position seen along x, with the true offset.
    member internal this.AlongX: TracePosition = {
        SourceX = this.Source.X
        ReceiverX = this.Receiver.X
        Offset = if this.Receiver.X < this.Source.X then -this.Offset else this.Offset
    }

/// Traces that are fetched in blocks, so that a survey need not fit in memory.
type ITraceSource =
    /// The time axis that all traces share.
    abstract Time: Axis

    /// The position of every trace.
    abstract Positions: ImmutableArray<TracePosition>

    /// The traces with these indices, in that order. It must always give the same samples, from any thread.
    abstract Read: indices: int[] -> Gather

/// Immutable traces in memory, with their positions.
and [<Sealed>] Gather private (positions: ImmutableArray<TracePosition>, time: Axis, data: float32[]) =
    do
        time.Expect(Quantity.Time, "axis of a gather")
        Require.that
            (int64 data.Length = int64 time.Count * int64 positions.Length)
            $"{positions.Length} traces of {time.Count} samples cannot be made from {data.Length} values."

    /// A gather with a copy of the samples, which come trace after trace.
    new(time: Axis, positions: IEnumerable<TracePosition>, samples: ReadOnlySpan<float32>) =
        Gather(ImmutableArray.CreateRange positions, time, samples.ToArray())

    /// Takes over an array that nothing else will change.
    static member internal Own(time: Axis, positions: IEnumerable<TracePosition>, samples: float32[]) : Gather =
        Gather(ImmutableArray.CreateRange positions, time, samples)

    /// The columns of a section on (time, x) as zero-offset traces.
    static member FromSection(section: Grid) : Gather =
        Require.that (section.Axes.Length = 2) $"A section needs two axes, not {section.Axes.Length}."
        let at i = TracePosition.Between(section.X[i] * 1.0<m>, section.X[i] * 1.0<m>)
        Gather.Own(section.Vertical, Seq.init section.X.Count at, section.Data)

    /// The time axis.
    member _.Time: Axis = time

    /// The position of every trace.
    member _.Positions: ImmutableArray<TracePosition> = positions

    /// The number of traces.
    member _.Count: int = positions.Length

    /// The samples of one trace.
    member _.Trace(index: int) : ReadOnlySpan<float32> = ReadOnlySpan(data, index * time.Count, time.Count)

    member internal _.Data: float32[] = data

    /// A copy of one trace.
    member internal _.Samples(index: int) : float32[] = Array.sub data (index * time.Count) time.Count

    /// The absolute offset of every trace.
    member internal _.Distances: float[] = [| for position in positions -> abs (float position.Offset) |]

    /// The samples on (time, trace number), counting from 1.
    member _.ToGrid() : Grid =
        Grid.Own(Quantity.Amplitude, [ time; Axis(Quantity.Index, 1.0, 1.0, positions.Length) ], data)

    /// A new gather, made by letting `change` alter a copy of each trace.
    member internal this.MapTraces(change: int -> float32[] -> unit) : Gather =
        let result = Array.zeroCreate data.Length
        let trace = Array.zeroCreate time.Count
        for index in 0 .. this.Count - 1 do
            this.Trace(index).CopyTo(Span trace)
            change index trace
            trace.CopyTo(result, index * time.Count)
        Gather(positions, time, result)

    interface ITraceSource with
        member _.Time = time
        member _.Positions = positions

        member this.Read indices =
            Gather.Own(time, indices |> Array.map (fun i -> positions[i]), Array.collect this.Samples indices)

/// Lazy views of a trace source.
[<RequireQualifiedAccess>]
module Traces =
    /// The source with a transform applied to every block that is read. The transform must treat each trace alone.
    let map (transform: Gather -> Gather) (source: ITraceSource) : ITraceSource = {
        new ITraceSource with
            member _.Time = source.Time
            member _.Positions = source.Positions
            member _.Read indices = transform (source.Read indices)
    }

    /// The traces with these indices, in that order.
    let select (indices: int[]) (source: ITraceSource) : ITraceSource =
        let chosen = Array.copy indices
        let positions = ImmutableArray.CreateRange(chosen |> Array.map (fun i -> source.Positions[i]))
        {
            new ITraceSource with
                member _.Time = source.Time
                member _.Positions = positions
                member _.Read wanted = source.Read(wanted |> Array.map (fun i -> chosen[i]))
        }

    /// The traces without their samples before a time, unless that would leave too few to show a wave.
    let internal since (start: float) (source: ITraceSource) : ITraceSource =
        let whole = source.Time
        match whole.Nearest start with
        | first when first = 0 || whole.Count - first < 8 -> source
        | first ->
            let time = Axis(whole.Quantity, whole[first], whole.Step, whole.Count - first)
            {
                new ITraceSource with
                    member _.Time = time
                    member _.Positions = source.Positions

                    member _.Read indices =
                        let gather = source.Read indices
                        let samples = Array.init gather.Count (fun k -> (gather.Samples k)[first..])
                        Gather.Own(time, gather.Positions, Array.concat samples)
            }

    /// The same traces at other positions.
    let internal placed (positions: ImmutableArray<TracePosition>) (source: ITraceSource) : ITraceSource = {
        new ITraceSource with
            member _.Time = source.Time
            member _.Positions = positions

            member _.Read indices =
                Gather.Own(source.Time, indices |> Array.map (fun i -> positions[i]), (source.Read indices).Data)
    }

    /// The same traces with their sources and receivers exchanged.
    let internal reciprocal (source: ITraceSource) : ITraceSource =
        let exchange (at: TracePosition) = { SourceX = at.ReceiverX; ReceiverX = at.SourceX; Offset = -at.Offset }
        placed (ImmutableArray.CreateRange(source.Positions |> Seq.map exchange)) source

    /// About `count` traces from all over the survey. A trace is drawn by its absolute offset and its distance from the
    /// middle of the line. So the sample is the same for any order, origin, direction or size, and with sources and
    /// receivers exchanged, and it does not change when some other trace is dropped.
    let internal sample (count: int) (source: ITraceSource) : Gather =
        let all = source.Positions
        let midpoints = Array.init all.Length (fun i -> float all[i].Midpoint)
        let offsets = Array.init all.Length (fun i -> abs (float all[i].Offset))
        let middle = 0.5 * (Array.min midpoints + Array.max midpoints)
        let size = Array.max midpoints - middle + Array.max offsets
        // Weyl (1916): a quadratic with irrational terms is spread evenly, modulo 1, over any lattice of stations.
        let isDrawn (i: int) =
            let u, w = offsets[i] / size, abs (midpoints[i] - middle) / size
            let turns = 1e4 * ((u + sqrt 2.0) * (u + sqrt 3.0 * w) + sqrt 5.0 * (w + sqrt 7.0) * w) + 0.5
            turns - floor turns < float count / float all.Length
        let sorted (indices: int[]) =
            let coordinates (pick: TracePosition -> float<m>) = Array.init all.Length (fun i -> float (pick all[i]))
            Ordering.by (coordinates _.SourceX) (coordinates _.ReceiverX) indices
        let drawn = Array.init all.Length id |> Array.filter isDrawn
        // Traces that share a few positions are drawn together or not at all, and then a stride must do.
        if 2 * drawn.Length >= min count all.Length && drawn.Length <= 2 * count then
            source.Read(sorted drawn)
        else
            let order, taken = sorted (Array.init all.Length id), min count all.Length
            source.Read(Array.init taken (fun k -> order[int (int64 k * int64 all.Length / int64 taken)]))
