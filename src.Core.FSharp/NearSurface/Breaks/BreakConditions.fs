namespace Seismic.Core.NearSurface

open System
open System.Collections.Generic
open Seismic.Core
open Seismic.Core.Tomography
open Seismic.Core.Wavefronts

/// The first arrivals of one source, as mean slowness T/r on a grid.
[<Sealed; AllowNullLiteral>]
type internal SourceField(z: Axis, x: Axis, mean: float[], source: Vector3D) =
    let at (down: float) (along: float) =
        let struct (top, bottom, lower) = z.Bracket down
        let struct (left, right, across) = x.Bracket along
        let inline column (ix: int) = Double.Lerp(mean[ix * z.Count + top], mean[ix * z.Count + bottom], lower)
        Double.Lerp(column left, column right, across)

    member _.Source: Vector3D = source
    member _.Bottom: float = z.Last

    /// The direction in which the ray through a point runs back to the source: −∇T, with T = τ r.
    member _.Back(point: Vector3D) : Vector3D =
        let away = point - source
        let up, down = Math.Max(point.Z - 0.5 * z.Step, z.First), point.Z + 0.5 * z.Step
        let byX = (at point.Z (point.X + 0.5 * x.Step) - at point.Z (point.X - 0.5 * x.Step)) / x.Step
        let byZ = (at down point.X - at up point.X) / (down - up)
        -(at point.Z point.X * away + away.Dot away * Vector3D(byX, 0.0, byZ)).Unit

/// A point of quadrature on a ray, in the model's coordinates, and the time that it stands for.
[<Struct>]
type private PathNode = { Along: float; Stretched: float; Share: float }

/// First-arrival tomography's condition: g is the model's time less the pick's. The second and third data are the z of
/// the source and of the receiver, and have no error.
///
/// The eikonal equation on a coarse grid finds the fastest path, and the time is integrated along that in the model
/// itself. By Fermat's principle the grid's error then counts only to second order, and ∂T/∂w = −∫ds/v along the path.
[<Sealed>]
type internal BreakConditions(frame: GroundFrame, reach: float, model: LogModel) =
    /// The longest ray crosses at most this many cells, and at least half as many.
    static let cellsPerRay = 80.0

    /// The air is this much slower than the ground below it, so that no path cuts across a valley.
    static let airy = 0.3

    /// A step of a path, in cells: under one, so that it misses none.
    static let stride = 0.7

    /// Cells are flat, as the near surface's layers are.
    static let flatness = 3.0

    /// One small inset gives the direction of the rays near the source, which is all that is wanted of it.
    static let insets = { Levels = 1; Radius = 3.0 }

    /// Within this many cells of the ground, the velocity changes too fast for one point of quadrature to a step.
    static let shallow = 6.0

    let width = max (min frame.Spacing (2.0 * reach / cellsPerRay)) (reach / cellsPerRay)
    let height = width / flatness
    let highest, lowest = frame.Relief
    let depths = Axis.Covering(Quantity.Depth, highest, lowest + frame.Bottom, height)
    let along = Extent(frame.First, frame.Last).Widened(2.0 * width).Nodes width
    let columns = Dictionary<int, float[]>()
    let nodes = ResizeArray<PathNode>()
    let mutable field: SourceField = null

    /// The air begins a cell above the ground.
    let velocity (z: float) (x: float) =
        let depth = z - frame.Ground x
        frame.Velocity(model, depth, x) * (if depth < -height then airy else 1.0)

    let medium = { Cells = CellSlowness.ofFunction velocity; Stretches = None }
    let cellsBelow = medium.Cells depths

    let solve (source: Vector3D) =
        let struct (first, last) = along.Ends(source.X, reach + width)
        let ground = [| for ix in first..last -> frame.Ground along[ix] |]
        let top = depths.Nearest(min source.Z (Array.min ground) - height)
        let bottom = depths.Nearest(max source.Z (Array.max ground) + frame.Bottom)
        let column (ix: int) =
            if not (columns.ContainsKey ix) then
                columns[ix] <- cellsBelow along[ix]
            columns[ix][top..bottom]
        let z = Axis(Quantity.Depth, depths[top], height, bottom - top + 1)
        let x = Axis(Quantity.Distance, along[first], width, last - first + 1)
        let cells = Array.collect column [| first..last |]
        SourceField(
            z,
            x,
            Eikonal.march (Job 1) insets { Z = z; X = x; SourceZ = source.Z; SourceX = source.X } medium cells,
            source
        )

    let inCells (step: Vector3D) = sqrt (pown (step.X / width) 2 + pown (step.Z / height) 2)

    /// Adds the Gauss points of a segment.
    let cross (from: Vector3D) (upTo: Vector3D) =
        let count = if from.Z - frame.Ground from.X < shallow * height then 2 else 1
        let length = (upTo - from).Length / float count
        for k in 0 .. count - 1 do
            let point = from + (0.5 + (float k - 0.5 * float (count - 1)) / sqrt 3.0) * (upTo - from)
            let stretched = frame.Level(point.Z - frame.Ground point.X, point.X)
            nodes.Add {
                Along = point.X
                Stretched = stretched
                Share = length / model.Velocity stretched point.X
            }

    /// Walks from the receiver to the source by the midpoint rule, never above the ground. False if it gets lost.
    let walk (receiver: Vector3D) =
        let held (point: Vector3D) =
            Vector3D(point.X, 0.0, Math.Min(Math.Max(point.Z, frame.Ground point.X), field.Bottom))
        let advance (from: Vector3D) (cells: float) (heading: Vector3D) =
            held (from + (cells / inCells heading) * heading)
        let limit = 8 * (depths.Count + int cellsPerRay)
        let mutable point = receiver
        let mutable heading = field.Back receiver
        let mutable arrived = false
        nodes.Clear()
        while not arrived && point.IsFinite && nodes.Count < limit do
            let left = field.Source - point
            heading <- if inCells left <= 1.0 then -left else field.Back(advance point (0.5 * stride) heading)
            // Within a cell or two of the source the grid no longer resolves the ray.
            arrived <- inCells left <= 2.0 && heading.Dot left <= 0.0
            let next = if arrived then field.Source else advance point stride heading
            if next.IsFinite then cross point next
            point <- next
        arrived

    interface IConditions with
        member _.Rays = []

        member _.Evaluate(pick, { Adjusted = data }, _) =
            let source = Vector3D(pick.First, 0.0, data.Y)
            if isNull field || (field.Source - source).Length > 0.0 then
                field <- solve source
            if walk (Vector3D(pick.Second, 0.0, data.Z)) then
                let deepest = nodes |> Seq.maxBy _.Stretched
                ValueSome {
                    Unchecked.defaultof<Condition> with
                        Gap = (nodes |> Seq.sumBy _.Share) - data.X
                        ByPlace = 0.0
                        ByData = Vector3D(-1.0, 0.0, 0.0)
                        X = deepest.Along
                        Z = deepest.Stretched
                }
            else
                ValueNone

        member _.Differentiate row =
            for node in nodes do
                row.Add(node.Along, node.Stretched, { Unchecked.defaultof<PlaneSample> with F = -node.Share })
