namespace Seismic.Core

open System

/// A surface between two regions of the earth.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Boundary =
    /// The top of the land, by its depth below the datum. What lies above it is the work of statics.
    | Ground of depth: (SurfacePoint -> float<m>)
    /// The base of the sea, at which rays refract.
    | SeaFloor of WaterLayer
    /// The region goes on downward.
    | Open

/// What is known of a region's velocity before its reflections are inverted.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Content =
    /// One value, which is held.
    | Uniform of float<m / s>
    /// A smooth field that is to be found.
    | Sought

/// A part of the earth, from the base of the region above it down to its own.
[<NoEquality; NoComparison>]
type internal Region = { Content: Content; Base: Boundary }

/// Regions between surfaces, from the datum down. A smooth model is the case of one region. Sharp bodies lie within the
/// region that is sought, as part of its `LogModel`.
[<NoEquality; NoComparison>]
type internal Earth = { Regions: Region list }

[<RequireQualifiedAccess>]
module internal Earth =
    let smooth: Earth = { Regions = [ { Content = Content.Sought; Base = Boundary.Open } ] }

    /// The earth under one more region.
    let under (cover: Region) (earth: Earth) : Earth = { Regions = cover :: earth.Regions }

    /// The earth under the sea, if there is one.
    let underSea (sea: WaterLayer option) (earth: Earth) : Earth =
        match sea with
        | Some water -> under { Content = Content.Uniform water.Velocity; Base = Boundary.SeaFloor water } earth
        | None -> earth

    /// The sea, if there is one.
    let sea (earth: Earth) : WaterLayer option =
        earth.Regions
        |> List.tryPick (fun region ->
            match region.Base with
            | Boundary.SeaFloor water -> Some water
            | _ -> None)

    /// The point of the surface at a line's x.
    let onLine (x: float) : SurfacePoint = SurfacePoint(x * 1.0<m>, 0.0<m>)

    /// The depth at which the rock begins under a line's x. Depths of rock count from here, not from the datum.
    let top (earth: Earth) (x: float) : float =
        match earth.Regions.Head.Base with
        | Boundary.Ground depth -> max 0.0 (float (depth (onLine x)))
        | Boundary.SeaFloor water -> float (water.DepthAt(x * 1.0<m>))
        | Boundary.Open -> 0.0

    /// The median of `top` along an axis.
    let usualTop (earth: Earth) (x: Axis) : float = Statistics.median (x.Coordinates() |> Array.map (top earth))

    /// A smooth model with the earth's sharp surfaces put in.
    let over (earth: Earth) (model: DepthVelocity) : DepthVelocity =
        sea earth |> Option.fold (fun rock water -> water.Over rock) model

    /// Blanks what lies above the ground, in a depth image or in gathers that no one else holds yet.
    let clearAboveGround (earth: Earth) (grid: Grid) : unit =
        match earth.Regions.Head.Base with
        | Boundary.Ground _ when grid.Vertical.Quantity = Quantity.Depth ->
            let z = grid.Vertical
            let perX = grid.ColumnCount / grid.X.Count
            for column in 0 .. grid.ColumnCount - 1 do
                let above = Rounding.up (z.IndexOf(top earth grid.X[column / perX]))
                Array.Clear(grid.Data, column * z.Count, Math.Clamp(above, 0, z.Count))
        | _ -> ()
