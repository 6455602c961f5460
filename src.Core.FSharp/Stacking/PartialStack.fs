namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A CMP gather in few traces that still show its moveout.
[<RequireQualifiedAccess>]
module internal PartialStack =
    /// At most so many traces, on other times, in the order of their distances. Each is the mean of some neighbours in distance, which
    /// are first moved to their mean distance. That takes so little moveout that a rough velocity serves.
    let reduce (velocity: RmsVelocity) (most: int) (times: Axis) (gather: Gather) : Gather =
        let x, distances = gather.Positions |> Seq.averageBy _.Midpoint, gather.Distances
        let zeroOffset = times.Coordinates() |> Array.map (max 0.0)
        let speeds = zeroOffset |> Array.map (fun time -> velocity.Grid.At(time, float x))
        let stack (members: int[]) =
            let distance = members |> Array.averageBy (Array.get distances)
            // Where hyperbolas cross, the shallower counts.
            let arrivals =
                Array.map2 (fun t v -> Double.Hypot(t, distance / v)) zeroOffset speeds
                |> Array.scan max 0.0
                |> Array.tail
            let sample (time: float) =
                let speed = Interpolation.linear arrivals speeds time
                let moved (trace: int) =
                    let square = time * time + (pown distances[trace] 2 - distance * distance) / (speed * speed)
                    Interpolation.cubic (gather.Trace trace) (gather.Time.IndexOf(sqrt (max 0.0 square)))
                float32 (Array.averageBy moved members)
            TracePosition.Between(x - 0.5<m> * distance, x + 0.5<m> * distance), Array.map sample (times.Coordinates())
        let positions, traces =
            Array.init gather.Count id
            |> Array.sortBy (Array.get distances)
            |> Sweep.parts most
            |> Array.map stack
            |> Array.unzip
        Gather.Own(times, positions, Array.concat traces)
