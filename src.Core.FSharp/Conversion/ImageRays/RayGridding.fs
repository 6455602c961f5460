namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// For each node of a grid in depth, the image ray through it: its two-way time and where it leaves the surface.
type DepthMaps = {
    /// The two-way time, s.
    Time: Grid
    /// The x at which the ray leaves the surface, m.
    SurfaceX: Grid
    /// The y at which the ray leaves the surface, m. Null for a section.
    SurfaceY: Grid
    /// Q, the width of the ray tube over its width at the surface. In a volume it is det Q, the ratio of areas.
    Spreading: Grid
    /// 1 where a valid ray arrives, and 0 where the other grids only continue their nearest values.
    Reached: Grid
}

/// The velocity and the maps on a grid in depth, while they are filled in.
[<Sealed>]
type internal DepthNodes(rays: ImageRays, z: Axis, surface: Surface) =
    let field () = Pages.zeros (Grid.SizeOf(surface.Below z))
    let velocity, time, originX, spreading, reached = field (), field (), field (), field (), field ()
    let originY = if surface.IsVolume then field () else [||]
    let table = rays.Table

    /// Gives a node the values of the ray from `origin` at a two-way time.
    member _.Set(row: int, column: int, at: float, origin: Vector3D, covered: bool) : unit =
        let node, cell = column * z.Count + row, table.Surface.Around(origin.Y, origin.X)
        let struct (above, below, down) = rays.Time.Bracket at
        let inline sample (values: float32[]) =
            let stride = table.Time.Count
            float32 (Double.Lerp(cell.Blend(values, stride, above), cell.Blend(values, stride, below), down))
        velocity[node] <- sample table.Velocity
        spreading[node] <- sample table.Spreading
        time[node] <- float32 at
        originX[node] <- float32 origin.X
        if originY.Length > 0 then originY[node] <- float32 origin.Y
        reached[node] <-
            if covered && z[row] >= 0.0 && at <= rays.Time.Last + 0.01 * rays.Time.Step then
                1.0f
            else
                0.0f

    member _.Finish() : Grid * DepthMaps =
        let grid (quantity: Quantity) (values: float32[]) = Grid.Own(quantity, surface.Below z, values)
        grid Quantity.Velocity velocity,
        {
            Time = grid Quantity.Time time
            SurfaceX = grid Quantity.Distance originX
            SurfaceY = if surface.IsVolume then grid Quantity.Distance originY else null
            Spreading = grid Quantity.Spreading spreading
            Reached = grid Quantity.Coverage reached
        }

/// From image rays to a regular grid, by inverting the map from surface position to position at each depth. Below its
/// end a ray continues straight down at its last velocity.
[<RequireQualifiedAccess>]
module internal RayGridding =
    /// Depths are taken so many at a time, so that each ray is read in runs.
    [<Literal>]
    let private Block = 16

    /// Writes a ray's x shift, y shift and time at each depth of a block.
    let private cross (rays: ImageRays) (ray: int) (depths: float[]) (crossings: float32[]) : unit =
        let table, last = rays.Table, rays.Time.Count - 1
        let start = ray * table.Time.Count
        let found = Array.BinarySearch(table.Depth, start, last + 1, float32 depths[0])
        let mutable row = max 0 ((if found >= 0 then found else ~~~found) - start - 1)
        for level in 0 .. depths.Length - 1 do
            while row < last && float table.Depth[start + row + 1] <= depths[level] do
                row <- row + 1
            let above = table.Shift(row, ray)
            let step =
                if row < last then
                    table.Shift(row + 1, ray) - above
                else
                    Vector3D(0.0, 0.0, 0.5 * float table.Velocity[start + last] * rays.Time.Step)
            let part, at = max 0.0 (depths[level] - above.Z) / step.Z, 3 * (ray * Block + level)
            crossings[at] <- float32 (above.X + part * step.X)
            crossings[at + 1] <- float32 (above.Y + part * step.Y)
            crossings[at + 2] <- float32 ((float row + part) * rays.Time.Step)

    let private shiftAt (origins: Surface) (crossings: float32[]) (level: int) (origin: Vector3D) : Vector3D =
        let cell = origins.Around(origin.Y, origin.X)
        Vector3D(cell.Blend(crossings, 3 * Block, 3 * level), cell.Blend(crossings, 3 * Block, 3 * level + 1), 0.0)

    /// The origin of the ray through `target`, by Newton's method, and whether it was found. Steps are damped once they
    /// have had time to converge, since the map is only piecewise smooth.
    let private originOf (origins: Surface) (crossings: float32[]) (level: int) (target: Vector3D) (guess: Vector3D) =
        let hx, hy = 0.01 * origins.X.Step, 0.01 * origins.Y.Step
        let mutable origin = guess
        let mutable shift = shiftAt origins crossings level origin
        let mutable steps = 0
        while steps < 40 && (origin + shift - target).Length > 0.01 * hx do
            let byX = (1.0 / hx) * (shiftAt origins crossings level (origin + Vector3D(hx, 0.0, 0.0)) - shift)
            let byY =
                if origins.Y.Count = 1 then
                    Vector3D()
                else
                    (1.0 / hy) * (shiftAt origins crossings level (origin + Vector3D(0.0, hy, 0.0)) - shift)
            let jacobian, miss = Matrix2(1.0 + byX.X, byY.X, byX.Y, 1.0 + byY.Y), origin + shift - target
            let inverse = if jacobian.Determinant > 0.02 then jacobian.Inverse else Matrix2(1.0, 0.0, 0.0, 1.0)
            let step =
                Vector3D(inverse.M11 * miss.X + inverse.M12 * miss.Y, inverse.M21 * miss.X + inverse.M22 * miss.Y, 0.0)
            origin <- origin - (if steps < 6 then 1.0 else 0.4) * step
            shift <- shiftAt origins crossings level origin
            steps <- steps + 1
        struct (origin, steps < 40)

    let grid (job: Job) (rays: ImageRays) (z: Axis) (surface: Surface) : Grid * DepthMaps =
        let nodes, origins = DepthNodes(rays, z, surface), rays.Table.Surface
        let fill (crossings: float32[]) (block: int) =
            let depths = Array.init (min Block (z.Count - block * Block)) (fun level -> z[block * Block + level])
            for ray in 0 .. rays.Count - 1 do
                cross rays ray depths crossings
            for column in 0 .. surface.Count - 1 do
                let target = surface.Position column
                let mutable guess = target - shiftAt origins crossings 0 target
                for level in 0 .. depths.Length - 1 do
                    let struct (origin, found) = originOf origins crossings level target guess
                    let time = origins.Around(origin.Y, origin.X).Blend(crossings, 3 * Block, 3 * level + 2)
                    nodes.Set(
                        block * Block + level,
                        column,
                        time,
                        origin,
                        found && origins.Covers(origin.Y, origin.X, 0.005)
                    )
                    guess <- origin
        job.ForWith((z.Count + Block - 1) / Block, (fun () -> Array.zeroCreate (3 * Block * rays.Count)), fill)
        nodes.Finish()
