namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// The four columns around a surface position, and how far it lies toward the later ones in y and in x.
[<Struct; NoComparison; NoEquality>]
type internal Cell = {
    Corner: int
    NextY: int
    NextX: int
    AlongY: float
    AlongX: float
} with

    /// Bilinear interpolation of the values at `offset + stride * column`.
    member this.Blend(values: float32[], stride: int, offset: int) : float =
        let at, y, x = offset + stride * this.Corner, stride * this.NextY, stride * this.NextX
        let near = Double.Lerp(float values[at], float values[at + y], this.AlongY)
        Double.Lerp(near, Double.Lerp(float values[at + x], float values[at + x + y], this.AlongY), this.AlongX)

/// The positions of the columns of a section or a volume, y varying fastest. A section has the single y of zero.
[<Sealed>]
type internal Surface(y: Axis, x: Axis) =
    let across = if isNull y then Axis(Quantity.Distance, 0.0, 1.0, 1) else y

    member _.IsVolume: bool = not (isNull y)
    member _.Y: Axis = across
    member _.X: Axis = x
    member _.Count: int = across.Count * x.Count

    /// The axes of a grid that hangs from these positions.
    member _.Below(vertical: Axis) : Axis list = if isNull y then [ vertical; x ] else [ vertical; y; x ]

    member _.Position(column: int) : Vector3D = Vector3D(x[column / across.Count], across[column % across.Count], 0.0)

    /// Beyond an edge, the edge's columns.
    member _.Around(atY: float, atX: float) : Cell =
        let struct (front, back, alongY), struct (left, right, alongX) = across.Bracket atY, x.Bracket atX
        {
            Corner = left * across.Count + front
            NextY = back - front
            NextX = (right - left) * across.Count
            AlongY = alongY
            AlongX = alongX
        }

    /// Whether a position lies within `margin` steps of the columns. An axis of one sample stands for all positions.
    member _.Covers(atY: float, atX: float, margin: float) : bool =
        let inline within (axis: Axis) (at: float) =
            axis.Count = 1 || (at >= axis.First - margin * axis.Step && at <= axis.Last + margin * axis.Step)
        within across atY && within x atX

    /// The same kind of surface on other axes. One that is null stays as it is.
    member _.With(otherY: Axis, otherX: Axis) : Surface =
        Require.that (isNull otherY || not (isNull y)) "A section has no y axis: only a volume can be given one."
        Surface((if isNull otherY then y else otherY), (if isNull otherX then x else otherX))

    /// Linear interpolation in a grid that hangs from these positions. Beyond an edge, the edge's value continues.
    member this.Sample(grid: Grid, vertical: float, position: Vector3D) : float =
        let cell, struct (above, below, down) = this.Around(position.Y, position.X), grid.Vertical.Bracket vertical
        let rows = grid.Vertical.Count
        Double.Lerp(cell.Blend(grid.Data, rows, above), cell.Blend(grid.Data, rows, below), down)

    static member Of(grid: Grid) : Surface =
        Require.that
            (grid.Axes.Length = 2 || (grid.Axes.Length = 3 && grid.Axes[1].Quantity = Quantity.Distance))
            "The grid must be a section on (vertical, x) or a volume on (vertical, y, x)."
        Surface((if grid.Axes.Length = 3 then grid.Axes[1] else null), grid.X)
