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

    /// Another grid on these positions and a vertical axis, by linear interpolation.
    member this.Resample(grid: Grid, vertical: Axis) : Grid =
        let own: Surface = Surface.Of grid
        let rows = Array.map grid.Vertical.Bracket (vertical.Coordinates())
        let values, height = Pages.zeros (Grid.SizeOf(this.Below vertical)), grid.Vertical.Count
        for column in 0 .. this.Count - 1 do
            let at = this.Position column
            let cell = own.Around(at.Y, at.X)
            for i in 0 .. rows.Length - 1 do
                let struct (above, below, down) = rows[i]
                values[column * rows.Length + i] <-
                    float32 (
                        Double.Lerp(cell.Blend(grid.Data, height, above), cell.Blend(grid.Data, height, below), down)
                    )
        Grid.Own(grid.Quantity, this.Below vertical, values)

    /// The section of a grid on (…, y, x) at an index of y.
    static member Inline(grid: Grid, index: int) : Grid =
        let across = grid.Axes[grid.Axes.Length - 2].Count
        let size = grid.Data.Length / across / grid.X.Count
        let values = Array.init grid.X.Count (fun i -> Array.sub grid.Data ((i * across + index) * size) size)
        Grid.Own(grid.Quantity, grid.Axes.RemoveAt(grid.Axes.Length - 2), Array.concat values)

    static member Of(grid: Grid) : Surface =
        Require.that
            (grid.Axes.Length = 2 || (grid.Axes.Length = 3 && grid.Axes[1].Quantity = Quantity.Distance))
            "The grid must be a section on (vertical, x) or a volume on (vertical, y, x)."
        Surface((if grid.Axes.Length = 3 then grid.Axes[1] else null), grid.X)
