namespace Seismic.Core

open System
open System.Text.Json.Serialization

/// Evenly spaced, increasing coordinates, in the unit of their quantity.
[<Sealed; AllowNullLiteral>]
type Axis(quantity: Quantity, first: float, step: float, count: int) =
    do
        Require.that (Double.IsFinite first) "An axis must start at a finite value."
        Require.positive "step of an axis" step
        Require.that (count >= 1) "An axis needs at least one sample."

    /// What the coordinates measure.
    member _.Quantity: Quantity = quantity

    /// The first coordinate.
    member _.First: float = first

    /// The distance between neighbours.
    member _.Step: float = step

    /// The number of samples.
    member _.Count: int = count

    /// The last coordinate.
    [<JsonIgnore>]
    member _.Last: float = first + step * float (count - 1)

    /// The coordinate of a sample.
    member _.Item
        with get (index: int): float = first + step * float index

    /// Every coordinate.
    member this.Coordinates() : float[] = Array.init count (fun index -> this[index])

    /// The fractional index of a coordinate, which may lie off the axis.
    member _.IndexOf(coordinate: float) : float = (coordinate - first) / step

    /// The index of the sample nearest to a coordinate.
    member _.Nearest(coordinate: float) : int =
        int (Math.Clamp(floor ((coordinate - first) / step + 0.5), 0.0, float (count - 1)))

    /// The samples nearest to the two ends of a stretch. An end that lies halfway between two takes the outer one.
    member internal this.Ends(centre: float, radius: float) : struct (int * int) =
        let reach = radius + Rounding.slack * step
        struct (this.Nearest(centre - reach), this.Nearest(centre + reach))

    /// The two samples around a coordinate and the weight of the second. Beyond an end, the end is repeated.
    member internal _.Bracket(coordinate: float) : struct (int * int * float) =
        let position = Math.Clamp((coordinate - first) / step, 0.0, float (count - 1))
        let below = int position
        struct (below, min (below + 1) (count - 1), position - float below)

    /// A two-way time axis.
    static member Time(first: float<s>, step: float<s>, count: int) : Axis =
        Axis(Quantity.Time, float first, float step, count)

    /// A depth axis.
    static member Depth(first: float<m>, step: float<m>, count: int) : Axis =
        Axis(Quantity.Depth, float first, float step, count)

    /// An axis along the line.
    static member Distance(first: float<m>, step: float<m>, count: int) : Axis =
        Axis(Quantity.Distance, float first, float step, count)

    /// The axis from `first` up to `last`, which is included when it falls on a step.
    static member Range(quantity: Quantity, first: float, last: float, step: float) : Axis =
        Require.positive "step of a range" step
        Require.that (last >= first) $"A range must not end ({last:G6}) before it starts ({first:G6})."
        let steps = floor ((last - first) / step + Rounding.slack)
        Require.that (steps < 1e9) $"The range {first:G6}:{last:G6}:{step:G6} has too many samples."
        Axis(quantity, first, step, int steps + 1)

    /// The shortest axis of this step that starts at `first` and reaches `last`.
    static member internal Covering(quantity: Quantity, first: float, last: float, step: float) : Axis =
        Axis.Range(quantity, first, max first last + step * (1.0 - 1e-5), step)

    /// The shortest axis of this step that covers a range and has its middle sample at the middle of it, so that it does not
    /// depend on which way the coordinates run.
    static member internal Around(quantity: Quantity, first: float, last: float, step: float) : Axis =
        let side = max 0 (Rounding.up (0.5 * (last - first) / step))
        Axis(quantity, 0.5 * (first + last) - step * float side, step, 2 * side + 1)

    /// Raises unless the axis measures the expected quantity.
    member internal _.Expect(expected: Quantity, role: string) : unit =
        Require.that (quantity = expected) $"The {role} must be in {expected}, but it is in {quantity}."

    override _.Equals(other: obj) : bool =
        match other with
        | :? Axis as axis -> (axis.Quantity, axis.First, axis.Step, axis.Count) = (quantity, first, step, count)
        | _ -> false

    override _.GetHashCode() : int = HashCode.Combine(quantity, first, step, count)

    /// The axis as `first:last:step`.
    override this.ToString() : string = FormattableString.Invariant $"{first:G7}:{this.Last:G7}:{step:G7}"
