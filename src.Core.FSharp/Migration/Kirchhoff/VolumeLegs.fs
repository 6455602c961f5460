namespace Seismic.Core.Migration

open System
open System.Numerics
open System.Runtime.Intrinsics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Numerics.Pack

/// A 3-D velocity at the times of an image, in columns that are padded to whole vectors.
[<Sealed>]
type internal VolumeSlowness(velocity: RmsVelocity3D, times: Axis) =
    let length, own = Wide.padded times.Count, velocity.Parts[0]

    let resampled (part: Grid) =
        let result = Pages.zeros (Grid.SizeOf [ Axis(Quantity.Index, 0.0, 1.0, length); part.Axes[1]; part.X ])
        for i in 0 .. length - 1 do
            let struct (above, below, share) = part.Vertical.Bracket times[i]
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

/// What the legs of one column of a volume share, sample by sample.
type internal VolumeColumn = {
    /// One-way time τ.
    Times: float32[]
    Xx: float32[]
    Xy: float32[]
    Yy: float32[]
    /// τ √det W, with the gain for the fold.
    Weights: float32[]
    /// For each run of sixteen samples, a distance beyond which no station is within the largest angle of it or of any
    /// above.
    Reaches: float[]
}

module private VolumeLegKernel =
    let inline fill
        (one: ^V)
        (column: VolumeColumn)
        (zeroAt: float32)
        (rate: float32)
        (dx: float32)
        (dy: float32)
        (byX: float32)
        (byY: float32)
        (leg: Leg)
        : unit =
        let lanes = sizeof< ^V> / sizeof<float32>
        let inline over (values: float32[]) = { Data = values; Start = 0; Width = lanes }
        let times, xx, xy, yy, weights =
            over column.Times, over column.Xx, over column.Xy, over column.Yy, over column.Weights
        let time, slope, spreading, obliquity = over leg.Time, over leg.Slope, over leg.Spreading, over leg.Obliquity
        for i in leg.First / lanes .. column.Times.Length / lanes - 1 do
            let tau: ^V = get times i 0
            let alongX = plus (get xx i 0 *% dx) (get xy i 0) (all dy)
            let alongY = plus (get xy i 0 *% dx) (get yy i 0) (all dy)
            let total = root (plus (plus (plus (all 1e-12f) tau tau) alongX (all dx)) alongY (all dy))
            let inverse = one /. total
            let ramp = unitClamp (plus (all -zeroAt) tau inverse *% rate)
            let taper = ramp *. ramp *. (all 3.0f -. ramp -. ramp)
            put time i 0 total
            put slope i 0 (plus (alongX *% byX) alongY (all byY) *. inverse)
            put spreading i 0 taper
            put obliquity i 0 (taper *. get weights i 0 *. (inverse *. inverse))

/// Legs in three dimensions: T² = τ² + ΔᵀWΔ, with Δ from the column to the station (Valente, 2013, eqs. 2.4 and 2.11).
/// The weight of a trace is the sum over its two legs of τ √det W/T², which for one velocity is the cos θ/(v r) of
/// Bleistein et al. (2001) for common offset. An instance holds buffers, so each thread needs its own.
[<Sealed>]
type internal VolumeLegs
    (slowness: VolumeSlowness, times: Axis, maxAngle: float, foldGain: (float -> float) option, wide: bool) =
    let length = Wide.padded times.Count
    let zeros () = Array.zeroCreate<float32> length
    let struct (zeroAt, oneAt) = Leg.fade maxAngle

    let column = {
        Times = Array.init length (fun i -> if i < times.Count then float32 (0.5 * max times[i] 0.0) else 0.0f)
        Xx = zeros ()
        Xy = zeros ()
        Yy = zeros ()
        Weights = zeros ()
        Reaches = Array.zeroCreate (length / Wide.Count)
    }

    /// Turns to the column at a point, and writes 1/depth for each of its samples.
    member _.MoveTo(x: float, y: float, inverseDepths: float32[]) : unit =
        slowness.Column(0, x, y, column.Xx)
        slowness.Column(1, x, y, column.Xy)
        slowness.Column(2, x, y, column.Yy)
        let mutable reach = 0.0f
        for block in 0 .. length / Vector<float32>.Count - 1 do
            let i = block * Vector<float32>.Count
            let xx, xy, yy, tau =
                Lanes.load column.Xx i, Lanes.load column.Xy i, Lanes.load column.Yy i, Lanes.load column.Times i
            let area = Vector.SquareRoot(xx * yy - xy * xy)
            Lanes.store column.Weights i (tau * area)
            Lanes.store inverseDepths i (Vector.SquareRoot area / (tau + Lanes.all 1e-9f))
            // W's smaller eigenvalue belongs to the fastest azimuth.
            let greater = (xx + yy) * 0.5f + Vector.SquareRoot((xx - yy) * (xx - yy) * 0.25f + xy * xy)
            let deepest = tau * Vector.SquareRoot greater / area
            for lane in 0 .. Vector<float32>.Count - 1 do
                reach <- MathF.Max(reach, deepest[lane])
            column.Reaches[i / Wide.Count] <- float reach * sqrt (1.0 - zeroAt * zeroAt) / max zeroAt 1e-9
        match foldGain with
        | Some gain ->
            for i in 0 .. times.Count - 1 do
                column.Weights[i] <- column.Weights[i] * float32 (gain (1.0 / float inverseDepths[i]))
        | None -> ()

    /// Writes the leg to a station at (dx, dy) from the column. Its slope is `byX` ∂T/∂x + `byY` ∂T/∂y.
    member _.Trace(dx: float, dy: float, byX: float32, byY: float32, leg: Leg) : unit =
        let distance, rate = sqrt (dx * dx + dy * dy), float32 (1.0 / (oneAt - zeroAt))
        let mutable run = 0
        while run < column.Reaches.Length && column.Reaches[run] < distance do
            run <- run + 1
        leg.First <- run * Wide.Count
        if wide then
            VolumeLegKernel.fill
                Vector512<float32>.One
                column
                (float32 zeroAt)
                rate
                (float32 dx)
                (float32 dy)
                byX
                byY
                leg
        else
            VolumeLegKernel.fill Vector<float32>.One column (float32 zeroAt) rate (float32 dx) (float32 dy) byX byY leg
