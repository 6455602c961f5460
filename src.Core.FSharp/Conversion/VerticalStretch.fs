namespace Seismic.Core.Conversion

open Seismic.Core
open Seismic.Core.Numerics

/// Time to depth along vertical lines, z = ½∫v dt. It is exact where velocity varies with depth alone.
[<RequireQualifiedAccess>]
module VerticalStretch =
    let private depths (grid: Grid) (column: int) : float[] =
        Dix.integrate 1 grid.Vertical (grid.Column(column).ToArray()) |> Vectors.scale 0.5

    /// As `bottom`, for a section or a volume.
    let internal lastDepth (velocity: Grid) : float =
        Array.init velocity.ColumnCount (depths velocity >> Array.last) |> Statistics.median

    /// The depth that the last time sample reaches, at the median x.
    let bottom (velocity: DixVelocity) : float<m> = lastDepth velocity.Grid * 1.0<m>

    /// `toDepth` for a section or a volume.
    let internal ofGrid (z: Axis) (grid: Grid) : Grid =
        z.Expect(Quantity.Depth, "output axis")
        let axes = grid.Axes.SetItem(0, z)
        let result = Pages.zeros (Grid.SizeOf axes)
        for i in 0 .. grid.ColumnCount - 1 do
            let knots, values = depths grid i, grid.Column(i).ToArray() |> Array.map float
            for j in 0 .. z.Count - 1 do
                result[i * z.Count + j] <- float32 (Interpolation.linear knots values z[j])
        Grid.Own(Quantity.Velocity, axes, result)

    /// The interval velocity at these two-way times, of a section or a volume in depth.
    let internal toTime (time: Axis) (model: Grid) : Grid =
        let z = model.Vertical
        let column (index: int) =
            let speeds = model.Column(index).ToArray() |> Array.map float
            let times =
                Array.pairwise speeds
                |> Array.scan (fun sum (a, b) -> sum + z.Step / a + z.Step / b) (2.0 * z.First / speeds[0])
            time.Coordinates() |> Array.map (Interpolation.linear times speeds >> float32)
        Grid.Own(Quantity.Velocity, model.Axes.SetItem(0, time), Array.concat (Array.init model.ColumnCount column))

    /// The velocity at these depths and the input's x. Below the last time, the last velocity continues.
    let toDepth (z: Axis) (velocity: DixVelocity) : DepthVelocity = DepthVelocity(ofGrid z velocity.Grid)
