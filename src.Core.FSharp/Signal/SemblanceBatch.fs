namespace Seismic.Core.Signal

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// CMPs whose absolute offsets are all among `Offsets`, which increase and may repeat.
type internal CmpBatch = { Offsets: float[]; Bins: int[] }

[<RequireQualifiedAccess>]
module internal CmpBatch =
    /// Two vectors, which share the work of finding a sample.
    let width: int = 2 * Vector<float32>.Count

    /// Where each of some increasing offsets lies among others, to a millimetre; nothing if one is missing.
    let places (all: float[]) (some: float[]) : int[] option =
        let found = ResizeArray()
        for k in 0 .. all.Length - 1 do
            if found.Count < some.Length && abs (all[k] - some[found.Count]) < 1e-3 then
                found.Add k
        if found.Count = some.Length then Some(found.ToArray()) else None

    /// The traces of a CMP by increasing absolute offset, and those offsets.
    let sorted (geometry: Geometry) (positions: ImmutableArray<TracePosition>) (bin: int) : int[] * float[] =
        let traces = Array.copy (geometry.Cmp bin)
        let offsets = Array.zeroCreate traces.Length
        for k in 0 .. traces.Length - 1 do
            offsets[k] <- abs (float positions[traces[k]].Offset)
        Array.Sort(offsets, traces)
        traces, offsets

    /// On a regular line, every few CMPs repeat the same offsets. On any other, most batches hold one CMP.
    let partition (geometry: Geometry) (positions: ImmutableArray<TracePosition>) : CmpBatch[] = [|
        for stretch in Array.chunkBySize (16 * width) [| 0 .. geometry.Bins.Count - 1 |] do
            let batches = ResizeArray<float[] * ResizeArray<int>>()
            for bin in
                stretch |> Array.sortWith (fun a b -> compare ((geometry.Cmp b).Length, a) ((geometry.Cmp a).Length, b)) do
                let _, offsets = sorted geometry positions bin
                match batches.FindIndex(fun (all, bins) -> bins.Count < width && (places all offsets).IsSome) with
                | -1 -> batches.Add((offsets, ResizeArray [ bin ]))
                | index -> (snd batches[index]).Add bin
            for offsets, bins in batches -> { Offsets = offsets; Bins = bins.ToArray() }
    |]

/// The semblance of a batch, with a CMP in each lane. The CMPs share their hyperbolas, so the inner loop has no square root
/// and no shuffle. Each thread needs its own.
[<Sealed>]
type internal BatchSemblance(time: Axis, maxStretch: float, centres: int[], radius: int) =
    let width, lanes, length = CmpBatch.width, Vector<float32>.Count, Wide.padded time.Count

    /// Each trace ends in two rows of zeros, at which muted samples point.
    let stride = (time.Count + 2) * width
    let squaredTimes, limits = HyperbolaSums.SquaredTimesOf time, HyperbolaSums.LimitsOf(time, maxStretch)
    let coherent, total = Array.zeroCreate<float32>(length * width), Array.zeroCreate<float32>(length * width)
    let quotient = Array.zeroCreate<float32> width
    let mutable samples, rows, fractions = Array.empty<float32>, Array.empty<float32>, Array.empty<float32>

    /// Lays the traces out on (lane, time, offset).
    member private _.Load(batch: CmpBatch, geometry: Geometry, source: ITraceSource) : unit =
        if samples.Length < batch.Offsets.Length * stride then
            samples <- Array.zeroCreate (batch.Offsets.Length * stride)
            rows <- Array.zeroCreate (batch.Offsets.Length * lanes)
            fractions <- Array.zeroCreate (batch.Offsets.Length * lanes)
        Array.Clear samples
        let target, count = samples, time.Count
        for lane in 0 .. batch.Bins.Length - 1 do
            let traces, offsets = CmpBatch.sorted geometry source.Positions batch.Bins[lane]
            let data, places = (source.Read traces).Data, (CmpBatch.places batch.Offsets offsets).Value
            for k in 0 .. places.Length - 1 do
                let first = places[k] * stride + lane
                for i in 0 .. count - 1 do
                    target[first + i * width] <- data[k * count + i]

    /// Finds, for a vector of times and each offset, the place and the fraction of the hyperbola. Gives the number of
    /// offsets that are not wholly muted. Places are whole numbers, held as the bits of floats.
    member private _.Locate(first: int, squaredOffsets: float32[], squaredSlowness: float32) : int =
        let times, limit = Lanes.load squaredTimes first, Lanes.load limits first
        let origin, last = Lanes.all (float32 (time.First / time.Step)), Lanes.all (float32 (time.Count - 1))
        let mutable k = 0
        while k < squaredOffsets.Length
              && Vector.LessThanOrEqualAny(times + Lanes.all (squaredOffsets[k] * squaredSlowness), limit) do
            let squared = times + Lanes.all (squaredOffsets[k] * squaredSlowness)
            let inside = Vector.MinNative(Vector.MaxNative(Vector.SquareRoot squared - origin, Vector.Zero), last)
            let position =
                Vector.ConditionalSelect<float32>(
                    Vector.LessThanOrEqual<float32>(squared, limit),
                    inside,
                    last + Vector.One
                )
            let index = Vector.ConvertToInt32Native position
            Lanes.store rows (k * lanes) (Vector.AsVectorSingle(index * width + Vector<int>(k * stride)))
            Lanes.store fractions (k * lanes) (position - Vector.ConvertToSingle index)
            k <- k + 1
        k

    /// (Σa)² and N Σa² at one time.
    member private _.Sum(row: int, offsets: int) : unit =
        let data, places, parts, zero = samples, rows, fractions, Vector<float32>.Zero
        let half, next = Vector<float32>.Count, 2 * Vector<float32>.Count
        let mutable sumA, sumB, energyA, energyB = zero, zero, zero, zero
        let mutable deadA, deadB, k = Vector<int>.Zero, Vector<int>.Zero, row % half
        let finish = offsets * half
        while k < finish do
            let at, fraction = BitConverter.SingleToInt32Bits places[k], Lanes.all parts[k]
            let a, b = Lanes.load data at, Lanes.load data (at + half)
            let a = Vector.MultiplyAddEstimate(Lanes.load data (at + next) - a, fraction, a)
            let b = Vector.MultiplyAddEstimate(Lanes.load data (at + next + half) - b, fraction, b)
            sumA <- sumA + a
            sumB <- sumB + b
            energyA <- Vector.MultiplyAddEstimate(a, a, energyA)
            energyB <- Vector.MultiplyAddEstimate(b, b, energyB)
            deadA <- deadA + Vector.AsVectorInt32(Vector.Equals<float32>(a, zero))
            deadB <- deadB + Vector.AsVectorInt32(Vector.Equals<float32>(b, zero))
            k <- k + half
        Lanes.store coherent (row * next) (sumA * sumA)
        Lanes.store coherent (row * next + half) (sumB * sumB)
        Lanes.store total (row * next) (energyA * Vector.ConvertToSingle(deadA + Vector<int> offsets))
        Lanes.store total (row * next + half) (energyB * Vector.ConvertToSingle(deadB + Vector<int> offsets))

    /// Adds up each window, and writes each CMP's quotients from its start on.
    member private _.Finish(result: float32[], starts: int[], shift: int) : unit =
        let zero, half = Vector<float32>.Zero, Vector<float32>.Count
        for k in 0 .. centres.Length - 1 do
            for part in 0..1 do
                let mutable above, below = zero, zero
                for i in max 0 (centres[k] - radius) .. min (length - 1) (centres[k] + radius) do
                    above <- above + Lanes.load coherent ((2 * i + part) * half)
                    below <- below + Lanes.load total ((2 * i + part) * half)
                Lanes.store
                    quotient
                    (part * half)
                    (Vector.MinNative(above / below, Vector.One)
                     &&& Vector.GreaterThan<float32>(below, Lanes.all 1e-30f))
            for lane in 0 .. starts.Length - 1 do
                result[starts[lane] + shift + k] <- quotient[lane]

    /// Writes the batch's part of a volume on (time, velocity, x).
    member this.Scan
        (batch: CmpBatch, geometry: Geometry, source: ITraceSource, velocities: Axis, result: float32[])
        : unit =
        this.Load(batch, geometry, source)
        let squaredOffsets =
            batch.Offsets |> Array.map (fun offset -> float32 (offset * offset / (time.Step * time.Step)))
        let starts = batch.Bins |> Array.map (fun bin -> bin * velocities.Count * centres.Length)
        for v in 0 .. velocities.Count - 1 do
            for block in 0 .. length / lanes - 1 do
                let offsets =
                    this.Locate(block * lanes, squaredOffsets, float32 (1.0 / (velocities[v] * velocities[v])))
                for row in block * lanes .. block * lanes + lanes - 1 do
                    this.Sum(row, offsets)
            this.Finish(result, starts, v * centres.Length)
