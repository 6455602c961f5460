namespace Seismic.Core.Interpretation

open System
open System.Collections.Immutable
open System.Text.Json.Serialization
open Seismic.Core
open Seismic.Core.Conversion

/// The points of a horizon or a fault, in any order. Each z is a migrated two-way time in s or a depth in m, and is NaN
/// in a hole. On a line, y is the distance beside it.
[<Sealed; AllowNullLiteral>]
type PickedHorizon internal (name: string, vertical: Quantity, points: Vector3D[], deviations: float<m>[]) =
    do Require.that (vertical = Quantity.Time || vertical = Quantity.Depth) "A horizon lies in time or in depth."

    /// A horizon with a copy of the points.
    new(name: string, vertical: Quantity, points: seq<Vector3D>) =
        PickedHorizon(name, vertical, Seq.toArray points, [||])

    [<JsonConstructor>]
    private new(vertical: Quantity, name: string, points: ImmutableArray<Vector3D>) =
        Require.that (not points.IsDefault) "A horizon needs its points."
        PickedHorizon(name, vertical, Seq.toArray points, [||])

    /// The name by which tops refer to it.
    member _.Name: string = name

    /// Time or depth.
    member _.Vertical: Quantity = vertical

    /// The points.
    member val Points: ImmutableArray<Vector3D> = ImmutableArray.CreateRange points

    /// One standard deviation of each depth; none unless it has been tied to wells.
    [<JsonIgnore>]
    member val Deviations: ImmutableArray<float<m>> = ImmutableArray.CreateRange deviations

/// Moves horizons along image rays: time migration shows a point of the earth where and when its ray reaches the
/// surface (Hubral, 1977). A point keeps its rank. One that no ray reaches keeps its x and y, and gets a z of NaN.
[<RequireQualifiedAccess>]
module Horizons =
    /// A section serves points that lie beside it by up to this share of its length. Beyond half of that, a line is given
    /// a crooked path of its own.
    let private width = 0.02

    /// Newton's method has found a ray when it passes this close to its point, as a share of the depth.
    let private tolerance = 1e-6

    let private mostSteps = 20

    /// Whether a ray leaves the surface at a place.
    let internal covers (rays: ImageRays) (place: Vector3D) : bool =
        let surface = rays.Table.Surface
        surface.Covers(place.Y, place.X, 1.0)
        && (surface.IsVolume || surface.X.Count = 1 || abs place.Y <= width * (surface.X.Last - surface.X.First))

    /// Where the ray from x and y is at the time z. Beyond their times the rays go straight on.
    let private reached (rays: ImageRays) (start: Vector3D) : Vector3D =
        let table, position = rays.Table, rays.Time.IndexOf start.Z
        let cell, row = table.Surface.Around(start.Y, start.X), Math.Clamp(int position, 0, rays.Time.Count - 2)
        let inline mix (a: Vector3D) (b: Vector3D) (share: float) = a + share * (b - a)
        let inline along (ray: int) = mix (table.Shift(row, ray)) (table.Shift(row + 1, ray)) (position - float row)
        let inline across (ray: int) = mix (along ray) (along (ray + cell.NextY)) cell.AlongY
        Vector3D(start.X, start.Y, 0.0) + mix (across cell.Corner) (across (cell.Corner + cell.NextX)) cell.AlongX

    /// The start and the time of the ray through a point, by Newton's method.
    let private source (rays: ImageRays) (point: Vector3D) : Vector3D =
        let last = rays.Time.Last
        let bottom = (reached rays (Vector3D(point.X, point.Y, last))).Z
        let length, time = 1e-4 * bottom, 1e-4 * last
        let mutable guess, steps = Vector3D(point.X, point.Y, last * point.Z / bottom), 0
        let mutable here = reached rays guess
        while here.IsFinite && (point - here).Length > tolerance * bottom && steps < mostSteps do
            let a = reached rays (guess + Vector3D(length, 0.0, 0.0)) - here
            let b = reached rays (guess + Vector3D(0.0, length, 0.0)) - here
            let c = reached rays (guess + Vector3D(0.0, 0.0, time)) - here
            let miss = point - here
            let cramer =
                Vector3D(length * miss.Dot(b.Cross c), length * miss.Dot(c.Cross a), time * miss.Dot(a.Cross b))
            guess <- guess + (1.0 / a.Dot(b.Cross c)) * cramer
            here <- if guess.IsFinite then reached rays guess else guess
            steps <- steps + 1
        if (point - here).Length <= tolerance * bottom then guess else Vector3D(nan, nan, nan)

    let private hasRay (rays: ImageRays) (start: Vector3D) : bool =
        let slack = 1e-3 * rays.Time.Step
        start.Z >= -slack && start.Z <= rays.Time.Last + slack && covers rays start

    let private moved
        (job: Job)
        (rays: ImageRays)
        (horizon: PickedHorizon)
        (into: Quantity)
        (move: Vector3D -> Vector3D)
        =
        Require.that (horizon.Vertical <> into) $"The horizon {horizon.Name} is in {into} already."
        Require.that (rays.Time.Count > 1) "The image rays end at the surface, so they move no horizon."
        let points, block = Array.zeroCreate horizon.Points.Length, 4096
        job.For(
            (points.Length + block - 1) / block,
            fun part ->
                for i in part * block .. min points.Length ((part + 1) * block) - 1 do
                    let point = horizon.Points[i]
                    let result = if point.IsFinite then move point else point
                    points[i] <- if result.IsFinite then result else Vector3D(point.X, point.Y, nan)
        )
        PickedHorizon(horizon.Name, into, points, [||])

    /// A horizon in migrated time, in depth.
    let toDepth (job: Job) (rays: ImageRays) (horizon: PickedHorizon) : PickedHorizon =
        moved job rays horizon Quantity.Depth (fun point ->
            if hasRay rays point then reached rays point else Vector3D(nan, nan, nan))

    /// A horizon in depth, in migrated time.
    let toTime (job: Job) (rays: ImageRays) (horizon: PickedHorizon) : PickedHorizon =
        moved job rays horizon Quantity.Time (fun point ->
            let start = source rays point
            if hasRay rays start then start else Vector3D(nan, nan, nan))

    /// The most nodes along either side of a map.
    let private mostNodes = 500.0

    /// A horizon's z on (y, x), with NaN in its holes. The nodes are half as far apart as its points, if they are few.
    let map (horizon: PickedHorizon) : Grid =
        let points = horizon.Points |> Seq.filter _.IsFinite |> Seq.toArray
        let x, y = points |> Array.map _.X, points |> Array.map _.Y
        Require.that
            (points.Length > 2 && Array.max x > Array.min x && Array.max y > Array.min y)
            $"The points of {horizon.Name} cover no area, so they make no map. Draw them on a section."
        let spacing = Numerics.Scattered.spacing (x, y)
        let step = max (0.5 * spacing) (max (Array.max x - Array.min x) (Array.max y - Array.min y) / mostNodes)
        let over (at: float[]) = Axis.Covering(Quantity.Distance, Array.min at, Array.max at, step)
        let east, north = over x, over y
        let values =
            points
            |> Seq.map (fun point -> Vector3D(east.IndexOf point.X, north.IndexOf point.Y, point.Z))
            |> Numerics.Scattered.gridded (east.Count, north.Count) (1.6 * max 1.0 (spacing / step))
        Grid.Own(horizon.Vertical, [ north; east ], Array.map float32 values)
