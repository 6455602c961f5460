namespace Seismic.Core.Migration

open System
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
/// That, times the area of midpoint and h that a trace has to itself, turns the mean into a density over θ. Each trace is spread under a triangle
/// that reaches its neighbours in offset, so that shallow gathers have no holes.
[<Sealed>]
type internal AngleClasses(angles: Axis, offsets: Axis, survey: TiledSurvey, count: int) =
    let first, step =
        float32 (Units.radians (angles.First * 1.0<deg>)), float32 (Units.radians (angles.Step * 1.0<deg>))
    /// A trace stands for no more than this many mean spacings on either side, so a gap in the line stays a gap.
    let widestReach = 2.0

    /// The area of midpoint and half-offset that each trace stands for, over the weight that the image gives it.
    let spans =
        let result = Array.zeroCreate<float32> count
        let classOf (trace: int) =
            offsets.Nearest(float (survey.Stations trace).Offset + Rounding.slack * offsets.Step)
        for index, traces in Array.groupBy classOf (Array.init count id) do
            // The first class may reach below an offset of 0, where there is nothing to stand for.
            let width = 0.5 * min offsets.Step (offsets[index] + 0.5 * offsets.Step)
            let places =
                traces |> Array.groupBy (fun trace -> float (survey.Stations trace).Midpoint.X) |> Array.sortBy fst
            let gaps = places |> Array.pairwise |> Array.map (fun ((left, _), (right, _)) -> right - left)
            let usual = if gaps.Length = 0 then survey.BinX else Array.average gaps
            let reach (side: int) = min (0.5 * defaultArg (Array.tryItem side gaps) usual) (widestReach * usual)
            for k, (_, together) in Array.indexed places do
                for trace in together do
                    result[trace] <-
                        float32 (width * (reach (k - 1) + reach k) / float together.Length / survey.Measure trace)
        result

    /// Adds the column in `sum.Image`, which is of one trace, to the gather that starts at `start`, and clears it.
    member _.Deal(sum: Contribution, trace: int, gathers: float32[], start: int) : unit =
        let source, receiver, span, apart = sum.Source, sum.Receiver, spans[trace], float32 (0.5 * offsets.Step)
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
