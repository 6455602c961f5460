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

    /// The velocity at these depths and the input's x. Below the last time, the last velocity continues.
    let toDepth (z: Axis) (velocity: DixVelocity) : DepthVelocity =
        z.Expect(Quantity.Depth, "output axis")
        let grid = velocity.Grid
        let result = Pages.zeros (Grid.SizeOf [ z; grid.X ])
        for i in 0 .. grid.X.Count - 1 do
            let knots, values = depths grid i, grid.Column(i).ToArray() |> Array.map float
            for j in 0 .. z.Count - 1 do
                result[i * z.Count + j] <- float32 (Interpolation.linear knots values z[j])
        DepthVelocity(Grid.Own(Quantity.Velocity, [ z; grid.X ], result))
