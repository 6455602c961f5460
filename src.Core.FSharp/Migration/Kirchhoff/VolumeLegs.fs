namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// A 3-D velocity at the places of an image's columns.
[<Sealed>]
type internal VolumeSlowness(velocity: RmsVelocity3D, times: Axis) =
    let places = ColumnLayout(times).Places
    let length, own = places.Length, velocity.Parts[0]

    let resampled (part: Grid) =
        let result = Pages.zeros (Grid.SizeOf [ Axis(Quantity.Index, 0.0, 1.0, length); part.Axes[1]; part.X ])
        for i in 0 .. length - 1 do
            let struct (above, below, share) = part.Vertical.Bracket places[i]
            for column in 0 .. part.ColumnCount - 1 do
                result[column * length + i] <- Single.Lerp(part[above, column], part[below, column], float32 share)
        result

    let parts = Array.map resampled velocity.Parts

    /// Writes W's entry xx, xy or yy, by this index, down the column at a point.
    member _.Column(entry: int, x: float, y: float, target: float32[]) : unit =
        if parts.Length = 1 && entry = 1 then
            Array.Clear target
        else
            let part, across = parts[entry % parts.Length], own.Axes[1]
            let struct (left, right, alongX) = own.X.Bracket x
            let struct (front, back, alongY) = across.Bracket y
            for block in 0 .. length / Vector<float32>.Count - 1 do
                let i = block * Vector<float32>.Count
                let inline along (line: int) =
                    let near = Lanes.load part ((line * across.Count + front) * length + i)
                    near + (Lanes.load part ((line * across.Count + back) * length + i) - near) * float32 alongY
                let near = along left
                Lanes.store target i (near + (along right - near) * float32 alongX)

/// Legs in three dimensions: T² = τ² + ΔᵀWΔ, with Δ from the column to the station (Valente, 2013, eqs. 2.4 and 2.11).
/// The weight of a trace is the sum over its two legs of τ √det W/T², which for one velocity is the cos θ/(v r) of
/// Bleistein et al. (2001) for common offset. An instance holds buffers, so each thread needs its own.
[<Sealed>]
type internal VolumeLegs
    (slowness: VolumeSlowness, column: ColumnLayout, maxAngle: float, foldGain: (float -> float) option) =
    let perPlace () = Array.zeroCreate<float32> column.Places.Length
    let xx, xy, yy = perPlace (), perPlace (), perPlace ()
    let struct (zeroAt, oneAt) = LegWeights.Fade maxAngle

    /// One-way time τ.
    let taus = column.Places |> Array.map (fun time -> float32 (0.5 * max time 0.0))

    /// τ √det W at each node, with the gain for the fold.
    let weights = Array.zeroCreate<float32> column.Nodes

    /// For each node, a distance beyond which no station is within the largest angle of it or of any above.
    let reaches = Array.zeroCreate<float> column.Nodes

    /// Turns to the column at a point, and writes 1/depth for each of its nodes.
    member _.MoveTo(x: float, y: float, inverseDepths: float32[]) : unit =
        slowness.Column(0, x, y, xx)
        slowness.Column(1, x, y, xy)
        slowness.Column(2, x, y, yy)
        let mutable reach = 0.0f
        for k in 0 .. column.Nodes - 1 do
            let i = column.Samples + k
            let area = sqrt (xx[i] * yy[i] - xy[i] * xy[i])
            inverseDepths[k] <- sqrt area / (taus[i] + 1e-9f)
            let gain = foldGain |> Option.fold (fun _ gain -> gain (1.0 / float inverseDepths[k])) 1.0
            weights[k] <- taus[i] * area * float32 gain
            // W's smaller eigenvalue belongs to the fastest azimuth.
            let greater = 0.5f * (xx[i] + yy[i]) + sqrt (0.25f * (xx[i] - yy[i]) * (xx[i] - yy[i]) + xy[i] * xy[i])
            reach <- MathF.Max(reach, taus[i] * sqrt greater / area)
            reaches[k] <- float reach * sqrt (1.0 - zeroAt * zeroAt) / max zeroAt 1e-9

    /// Writes the times of a station at (dx, dy) from one place to the last.
    member private _.Time(dx: float32, dy: float32, first: int, leg: Leg) : unit =
        let byXx, byXy, byYy = Lanes.all (dx * dx), Lanes.all (2.0f * dx * dy), Lanes.all (dy * dy)
        let times, vertical, along, mixed, across = leg.Time, taus, xx, xy, yy
        for run in first / Vector<float32>.Count .. vertical.Length / Vector<float32>.Count - 1 do
            let i = run * Vector<float32>.Count
            let tau = Lanes.load vertical i
            let lateral = Lanes.load along i * byXx + Lanes.load mixed i * byXy + Lanes.load across i * byYy
            Lanes.store times i (Vector.SquareRoot(tau * tau + lateral + Lanes.all 1e-12f))

    /// Writes the leg to a station at (dx, dy) from the column. Its slope is `byX` ∂T/∂x + `byY` ∂T/∂y.
    member this.Trace(dx: float32, dy: float32, byX: float32, byY: float32, leg: Leg) : unit =
        let reached = Array.BinarySearch(reaches, float (sqrt (dx * dx + dy * dy)))
        leg.First <- Math.Clamp((if reached < 0 then ~~~reached else reached) - 1, 0, column.Samples / Block.Size)
        this.Time(dx, dy, leg.First * Block.Size, leg)
        let limit, rate = Lanes.all (float32 zeroAt), Lanes.all (float32 (1.0 / (oneAt - zeroAt)))
        for run in leg.First / Vector<float32>.Count .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            let i = column.Samples + k
            let inverse = Vector<float32>.One / Lanes.load leg.Time i
            let ramp = Lanes.unitClamp ((Lanes.load taus i * inverse - limit) * rate)
            let taper = ramp * ramp * (Lanes.all 3.0f - ramp - ramp)
            let slope =
                Lanes.load xx i * (dx * byX) + Lanes.load xy i * (dy * byX + dx * byY) + Lanes.load yy i * (dy * byY)
            Lanes.store leg.Slope k (slope * inverse)
            Lanes.store leg.Spreading k taper
            Lanes.store leg.Obliquity k (taper * Lanes.load weights k * inverse * inverse)
