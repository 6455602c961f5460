namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Wavefronts

/// One direction's upwind differences at a node: ∂t = Weight (t − Time), and likewise for the origin.
[<Struct; NoComparison; NoEquality>]
type private Upwind = { Weight: float; Time: float; Origin: float }

/// From the velocity along image rays to a regular section, by fast marching (Cameron, Fomel and Sethian, 2007) on
///
///     |∇τ| = 1/v(γ, τ)        ∇τ·∇γ = 0        τ = 0 and γ = x at the surface,
///
/// with second-order differences. It reads only the velocity of the rays, and finds their paths anew.
[<RequireQualifiedAccess>]
module internal FastMarching =
    /// Two-way time, and origin less the first x, on (z, x). The depths start at zero.
    let private march (job: Job) (rays: ImageRays) (z: Axis) : float[] * float[] =
        let table, x, rows = rays.Table, rays.Table.Surface.X, z.Count
        let times, origins = Array.create (rows * x.Count) infinity, Array.zeroCreate<float>(rows * x.Count)
        let known, front = Array.zeroCreate<bool> times.Length, Front times.Length
        let slowness (time: float) (origin: float) =
            let cell, struct (above, below, down) = table.Surface.Around(0.0, x.First + origin), rays.Time.Bracket time
            let stride = table.Time.Count
            2.0
            / Double.Lerp(cell.Blend(table.Velocity, stride, above), cell.Blend(table.Velocity, stride, below), down)
        let upwind (node: int) (index: int) (axis: Axis) (stride: int) =
            let inline timeAt (shift: int) =
                if uint32 (index + shift) < uint32 axis.Count && known[node + shift * stride] then
                    times[node + shift * stride]
                else
                    infinity
            let side = if timeAt -1 <= timeAt 1 then -1 else 1
            let near, far = node + side * stride, node + 2 * side * stride
            if timeAt side = infinity then
                { Weight = 0.0; Time = infinity; Origin = 0.0 }
            elif timeAt (2 * side) <= times[near] then
                {
                    Weight = 1.5 / axis.Step
                    Time = (4.0 * times[near] - times[far]) / 3.0
                    Origin = (4.0 * origins[near] - origins[far]) / 3.0
                }
            else
                { Weight = 1.0 / axis.Step; Time = times[near]; Origin = origins[near] }
        let update (row: int) (column: int) =
            let node = column * rows + row
            if uint32 row < uint32 rows && uint32 column < uint32 x.Count && not known[node] then
                let down, along = upwind node row z 1, upwind node column x rows
                let a = if down.Time <= along.Time then down else along
                let b = if down.Time <= along.Time then along else down
                let wa, wb, gap = a.Weight * a.Weight, b.Weight * b.Weight, b.Time - a.Time
                let mutable time = a.Time
                let mutable origin = a.Origin
                // The velocity depends on the unknowns, weakly enough for substitution to converge.
                for _ in 1..4 do
                    let s = slowness time origin
                    if s <= a.Weight * gap then
                        time <- a.Time + s / a.Weight
                        origin <- a.Origin
                    else
                        time <- a.Time + (wb * gap + sqrt ((wa + wb) * s * s - wa * wb * gap * gap)) / (wa + wb)
                        let pull = wb * (time - b.Time)
                        origin <- Double.Lerp(a.Origin, b.Origin, pull / (pull + wa * (time - a.Time)))
                times[node] <- time
                origins[node] <- origin
                front.Set(node, time)
        for column in 0 .. x.Count - 1 do
            times[column * rows] <- 0.0
            origins[column * rows] <- x[column] - x.First
            known[column * rows] <- true
        for column in 0 .. x.Count - 1 do
            update 1 column
        let mutable accepted = 0
        while not front.IsEmpty do
            let node = front.Pop()
            known[node] <- true
            update (node % rows - 1) (node / rows)
            update (node % rows + 1) (node / rows)
            update (node % rows) (node / rows - 1)
            update (node % rows) (node / rows + 1)
            accepted <- accepted + 1
            if accepted % 4096 = 0 then
                job.Report(float accepted / float times.Length)
        times, origins

    let grid (job: Job) (rays: ImageRays) (z: Axis) (surface: Surface) : Grid * DepthMaps =
        let x, bottom = rays.Table.Surface.X, max z.Last 1.0
        let cells = max 200 z.Count
        let depths = Axis(Quantity.Depth, 0.0, bottom / float cells, cells + 1)
        let section (values: float[]) = Grid.Own(Quantity.Time, [ depths; x ], Array.map float32 values)
        let times, origins = march job rays depths
        let time, origin, nodes = section times, section origins, DepthNodes(rays, z, surface)
        let fill (column: int) =
            let at = surface.X[column]
            for row in 0 .. z.Count - 1 do
                let t = time.At(z[row], at)
                let sample, margin = rays.Time.Nearest t, 0.005 * x.Step
                let covered =
                    x.Count = 1
                    || at >= rays.Position(sample, 0).X - margin && at <= rays.Position(sample, x.Count - 1).X + margin
                let start = if x.Count = 1 then at else x.First + origin.At(z[row], at)
                nodes.Set(row, column, t, Vector3D(start, 0.0, 0.0), covered)
        job.Silent.For(surface.Count, fill)
        nodes.Finish()
