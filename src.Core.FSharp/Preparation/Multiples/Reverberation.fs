namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Removes the reverberation of shallow water, whose near offsets are too far for surface multiples to be predicted.
///
/// A plane wave of slope p repeats after T √(1 − p²w²), for water of velocity w and vertical time T, and it does so at
/// both ends of its path (Backus, 1959). Each sample takes its p from the moveout of the primaries, and short filters
/// predict it from the samples one and two such periods before.
[<RequireQualifiedAccess>]
module Reverberation =
    /// Five taps, a sixth of a period apart, allow for the floor's change of phase with angle and an error of its depth.
    let private taps = 5

    /// The traces that share their filters.
    let private group = 24

    let private damping = 0.02

    /// The trace as it was `order` periods of the water before, and a little more, for each tap.
    let private echoes
        (period: float)
        (sea: WaterLayer)
        (primaries: RmsVelocity)
        (shot: Gather)
        (trace: int)
        : float32[][] =
        let time, position = shot.Time, shot.Positions[trace]
        let offset, x = abs (float position.Offset), float position.Midpoint
        let vertical = 0.5 * (sea.TimeAt(float position.SourceX) + sea.TimeAt(float position.ReceiverX))
        let lagAt (t: float) =
            let closer (v: float) _ = primaries.Grid.At(sqrt (max 0.0 (t * t - pown (offset / v) 2)), x)
            let v = Seq.fold closer (primaries.Grid.At(t, x)) (seq { 1..2 })
            vertical * sqrt (max 0.0 (1.0 - pown (offset * float sea.Velocity / (v * v * max t 1e-9)) 2))
        let lags = Array.init time.Count (fun i -> lagAt time[i])
        Array.init (2 * taps) (fun k ->
            let order, shift = float (1 + k / taps), float (k % taps - taps / 2) * period / 6.0
            Array.init time.Count (fun i ->
                // An echo that lies within the wavelet's own length would predict the primary.
                let clear = Taper.between (1.2 * period) (1.8 * period) lags[i]
                float32 (
                    clear * Interpolation.cubic (shot.Trace trace) (time.IndexOf(time[i] - order * lags[i] - shift))
                )))

    /// A shot, in the order of its receivers, without what the water repeats. `period` is the dominant period.
    let remove (period: float<s>) (sea: WaterLayer) (primaries: RmsVelocity) (shot: Gather) : Gather =
        Require.positive "dominant period" period
        let count, size = shot.Time.Count, 2 * taps
        let level = Filters.agc (12.0 * period) shot
        let result = Array.copy shot.Data
        for traces in Sweep.parts (shot.Count / group) [| 0 .. shot.Count - 1 |] do
            let delayed = traces |> Array.map (echoes (float period) sea primaries shot)
            let sums = Array.zeroCreate<float>((size + 1) * (size + 1))
            for trace, own in Array.zip traces delayed do
                let samples = shot.Samples trace
                let gains = Array.map2 (fun a b -> if b = 0.0f then 0.0f else a / b) (level.Samples trace) samples
                let weighted = Array.append own [| samples |] |> Array.map (Array.map2 (*) gains)
                for a in 0..size do
                    for b in 0..a do
                        sums[a * (size + 1) + b] <-
                            sums[a * (size + 1) + b] + Vectors.inner weighted[a] 0 weighted[b] 0 count
            let wanted = Array.sub sums (size * (size + 1)) size
            let entry (a: int) (b: int) =
                sums[a * (size + 1) + b] * (if a = b then 1.0 + damping else 1.0) + (if a = b then 1e-9 else 0.0)
            let filter = Banded.solveDense entry wanted
            for trace, own in Array.zip traces delayed do
                for k in 0 .. size - 1 do
                    Vectors.accumulate result (trace * count) (float32 -filter[k]) own[k] 0 count
        Gather.Own(shot.Time, shot.Positions, result)
