/// Surveys made from closed-form times, so that they owe nothing to the code under test.
module Seismic.PropertyTests.Synthetic

open System
open Seismic.Core

let ricker frequency time =
    let square = (Math.PI * frequency * time) ** 2.0
    if square > 30.0 then 0.0 else (1.0 - 2.0 * square) * exp -square

let record samples = Axis.Time(0.0<s>, 0.004<s>, samples)

let spread (shots: seq<float>) (offsets: seq<float>) = [|
    for shot in shots do
        for offset in offsets -> TracePosition.Between(shot * 1.0<m>, (shot + offset) * 1.0<m>)
|]

/// Traces whose sample at (source x, receiver x, time) is given.
let traces (time: Axis) (positions: TracePosition[]) (sample: float -> float -> float -> float) =
    let trace (p: TracePosition) =
        Array.init time.Count (fun i -> float32 (sample (float p.SourceX) (float p.ReceiverX) time[i]))
    Gather(time, positions, ReadOnlySpan(Array.collect trace positions))

/// 25 Hz reflections given as (zero-offset time, moveout velocity, amplitude) at each midpoint.
let hyperbolas (time: Axis) (positions: TracePosition[]) (events: float -> (float * float * float) list) =
    let trace (p: TracePosition) =
        let arrivals =
            events (float p.Midpoint) |> List.map (fun (t0, v, size) -> Double.Hypot(t0, float p.Offset / v), size)
        Array.init time.Count (fun i ->
            float32 (arrivals |> List.sumBy (fun (t, size) -> size * ricker 25.0 (time[i] - t))))
    Gather(time, positions, ReadOnlySpan(Array.collect trace positions))

let withNoise level (gather: Gather) =
    let random = Random 7
    gather.MapTraces(fun _ trace ->
        for i in 0 .. trace.Length - 1 do
            trace[i] <- trace[i] + float32 (level * (2.0 * random.NextDouble() - 1.0)))

let values (gather: Gather) = Array.map float gather.Data
let size (gather: Gather) = Numerics.Vectors.norm (values gather)
let apart (a: Gather) (b: Gather) = Numerics.Vectors.norm (Numerics.Vectors.add (values a) -1.0 (values b))
let decibels (ratio: float) = 20.0 * log10 ratio

/// The amplitude with which `part` is present in `whole`.
let shareOf (part: Gather) (whole: Gather) = Numerics.Vectors.dot (values part) (values whole) / pown (size part) 2

/// The time between two points where the velocity is v0 + gx x + gz z.
let gradientTime v0 gx gz (x1, z1) (x2, z2) =
    let squared = gx * gx + gz * gz
    let at x z = v0 + gx * x + gz * z
    Math.Acosh(1.0 + squared * ((x2 - x1) ** 2.0 + (z2 - z1) ** 2.0) / (2.0 * at x1 z1 * at x2 z2)) / sqrt squared

let depthModel (z: Axis) (x: Axis) (velocity: float -> float -> float) =
    DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, velocity))

let depths first last step = Axis.Range(Quantity.Depth, first, last, step)
let distances first last step = Axis.Range(Quantity.Distance, first, last, step)
