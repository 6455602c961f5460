namespace Seismic.Core.Migration

open System
open Seismic.Core
open Seismic.Core.Numerics

[<RequireQualifiedAccess>]
module internal Handover =
    /// The share of what comes at a time below a datum that belongs to the layer under it. The layer above goes on
    /// for about a period, so that one velocity images the datum's whole wavelet.
    let share (period: float) (time: float) : float = Taper.between (0.75 * period) (1.25 * period) time

/// Layers between datums. Each has an RMS velocity whose time counts from its own top.
[<Sealed>]
type internal Overburden(velocities: RmsVelocity[], datums: Datum[], tau: Axis) =
    do
        for k in 0 .. datums.Length - 1 do
            // Both are straight between their points, so it is at those that they come closest.
            for x in Array.append datums[k].Knots (if k > 0 then datums[k - 1].Knots else [||]) do
                let time = float (datums[k].TimeAt(x * 1.0<m>))
                if time >= tau.Last then
                    Require.fail
                        $"Datum {k + 1} leaves the record: at x = {x:G6} m its time is {time:G6} s, and the record ends at {tau.Last:G6} s. Datum times are two-way, in seconds."
                if k > 0 && time <= float (datums[k - 1].TimeAt(x * 1.0<m>)) then
                    Require.fail
                        $"Datum {k + 1} crosses datum {k} at x = {x:G6} m. Give the datums from the top down, each wholly below the last."

    member _.Datums: int = datums.Length

    /// The two-way time of a layer's top. Beyond the last datum it is infinite.
    member _.Top(layer: int, x: float) : float =
        if layer = 0 then 0.0
        elif layer > datums.Length then infinity
        else float (datums[layer - 1].TimeAt(x * 1.0<m>))

    /// A layer's velocity at a time below its top.
    member _.Velocity(layer: int, time: float, x: float) : float =
        let grid = velocities[layer].Grid
        if grid.Data.Length = 1 then float grid.Data[0] else grid.At(time, x)

    /// Times from a layer's top down to `last`, and the distances that a vertical ray covers in them by Dix's formula.
    member this.Descent(layer: int, x: float, last: float) : float[] * float[] =
        let grid = velocities[layer].Grid.Vertical
        let steps = if grid.Count = 1 then 1 else max 1 (int (ceil (last / max tau.Step (0.5 * grid.Step))))
        let times, depths = Array.init (steps + 1) (fun k -> last * float k / float steps), Array.zeroCreate (steps + 1)
        let mutable before = 0.0
        for k in 1..steps do
            let v = this.Velocity(layer, times[k], x)
            let integral = v * v * times[k]
            if integral <= before then
                Require.fail
                    $"The RMS velocity of layer {layer + 1} falls too fast at x = {x:G6} m, {times[k]:G4} s below its top, to be turned into depth. Smooth it."
            depths[k] <- depths[k - 1] + 0.5 * sqrt ((integral - before) * times[1])
            before <- integral
        times, depths

    /// The depth of a layer's top along a vertical ray.
    member this.Depth(layer: int, x: float) : float =
        Seq.init layer id
        |> Seq.sumBy (fun above ->
            this.Descent(above, x, this.Top(above + 1, x) - this.Top(above, x)) |> snd |> Array.last)

    /// The depth and the velocity at which a layer's equivalent medium has the datum at its foot.
    member this.Foot(layer: int, x: float) : struct (float * float) =
        let time = this.Top(layer + 1, x) - this.Top(layer, x)
        let v = this.Velocity(layer, time, x)
        struct (this.Depth(layer, x) + 0.5 * v * time, v)

    /// Whether the reflection from a datum may be total within an offset, at some of these x. It may if the velocity
    /// under the datum is not known.
    member this.ReflectsTotally(offset: float, x: Axis) : bool =
        let isTotal (layer: int) (at: float) =
            let struct (depth, above) = this.Foot(layer, at)
            layer + 1 >= velocities.Length
            || offset / Double.Hypot(offset, 2.0 * depth) > above / this.Velocity(layer + 1, 0.0, at)
        Seq.init datums.Length id |> Seq.exists (fun layer -> x.Coordinates() |> Array.exists (isTotal layer))

    /// The stations on the datum under a layer, given those at its top.
    member this.LevelBelow(limit: AngleLimit, layer: int, top: Level, x: Axis) : Level =
        let at = x.Coordinates()
        PlaneArrivals.below
            limit
            top
            x
            (at |> Array.map (fun x -> this.Depth(layer + 1, x)))
            (at |> Array.map (fun x -> this.Foot(layer, x)))

    /// For each sample of an image in time or in depth, the time below a layer's top and the layer's share in it.
    /// Its top is handed over by muting its panels, and its foot here.
    member this.Samples(layer: int, vertical: Axis, x: float, period: float) : struct (float * float)[] =
        let top = this.Top(layer, x)
        let thickness = this.Top(layer + 1, x) - top
        let last = min (thickness + 1.25 * period) (tau.Last - top)
        let timeOf =
            if vertical.Quantity = Quantity.Time then
                fun time -> time - top
            else
                let (times, depths), start = this.Descent(layer, x, last), this.Depth(layer, x)
                fun depth ->
                    if depth - start > Array.last depths then
                        infinity
                    else
                        Interpolation.linear depths times (depth - start)
        Array.init vertical.Count (fun i ->
            let time = timeOf vertical[i]
            if time <= 0.0 || time > last then
                struct (Math.Clamp(time, 0.0, last), 0.0)
            else
                struct (time,
                        (if layer = 0 then 1.0 else Taper.between (0.25 * period) (0.75 * period) time)
                        * (1.0 - Handover.share period (time - thickness))))
