namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// Deals what a trace adds to an image column among the angles of reflection θ = |αᵣ − αₛ|/2, where α is a leg's angle at the
/// image point.
///
/// The image is a mean over offsets of sums that each keep a reflection's amplitude. At a fixed dip, the angle changes with the
/// half-offset h by
///
///     ∂θ/∂h = 2 aₛ aᵣ/(aₛ + aᵣ),    a = |∂α/∂x| for the leg's station.
///
/// That, over the share of the traces in a unit of h, turns the mean into a density over θ. Each trace is spread under a triangle
/// that reaches its neighbours in offset, so that shallow gathers have no holes.
[<Sealed>]
type internal AngleClasses(angles: Axis, offsets: Axis, positions: ImmutableArray<TracePosition>) =
    let first, step =
        float32 (Units.radians (angles.First * 1.0<deg>)), float32 (Units.radians (angles.Step * 1.0<deg>))
    let classOf (length: float) = offsets.Nearest(length + Rounding.slack * offsets.Step)

    /// The half-offsets that a trace of each class stands for, times the fold.
    let spans =
        let counts = Array.zeroCreate<float> offsets.Count
        for position in positions do
            counts[classOf (abs (float position.Offset))] <- counts[classOf (abs (float position.Offset))] + 1.0
        // The first class may reach below an offset of 0, where there is nothing to stand for.
        let width (index: int) = min offsets.Step (offsets[index] + 0.5 * offsets.Step)
        counts |> Array.mapi (fun index count -> float32 (0.5 * width index * float positions.Length / max 1.0 count))

    /// Adds the column in `sum.Image`, which is of one trace, to the gather that starts at `start`, and clears it.
    member _.Deal(sum: Contribution, offset: float, gathers: float32[], start: int) : unit =
        let source, receiver, span, apart =
            sum.Source, sum.Receiver, spans[classOf offset], float32 (0.5 * offsets.Step)
        for k in max source.First receiver.First .. sum.Samples / Block.Size - 1 do
            let angle = 0.25f * abs (receiver.Angle[k] + receiver.Angle[k + 1] - source.Angle[k] - source.Angle[k + 1])
            let down, up = source.Turn[k] + source.Turn[k + 1], receiver.Turn[k] + receiver.Turn[k + 1]
            let rate = down * up / (down + up + Single.Epsilon)
            let reach = max step (rate * apart)
            let lowest, highest =
                int (MathF.Ceiling((angle - reach - first) / step)), int (MathF.Floor((angle + reach - first) / step))
            for index in max 0 lowest .. min (angles.Count - 1) highest do
                // The second triangle is the part of the first that reaches across θ = 0.
                let own = first + step * float32 index
                let share = max 0.0f (1.0f - abs (own - angle) / reach) + max 0.0f (1.0f - (own + angle) / reach)
                let at = k * Block.Size
                Vectors.accumulate
                    gathers
                    (start + index * sum.Samples + at)
                    (share * span * rate / reach)
                    sum.Image
                    at
                    Block.Size
        Array.Clear sum.Image
