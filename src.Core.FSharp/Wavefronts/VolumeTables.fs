namespace Seismic.Core.Wavefronts

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics

/// A rectangle of the surface.
[<Struct>]
type internal Rectangle = {
    Least: SurfacePoint
    Most: SurfacePoint
} with

    static member Of(y: Axis, x: Axis) : Rectangle = {
        Least = SurfacePoint(x.First * 1.0<m>, y.First * 1.0<m>)
        Most = SurfacePoint(x.Last * 1.0<m>, y.Last * 1.0<m>)
    }

    member this.Widened(margin: float) : Rectangle =
        let by = margin * 1.0<m>
        {
            Least = SurfacePoint(this.Least.X - by, this.Least.Y - by)
            Most = SurfacePoint(this.Most.X + by, this.Most.Y + by)
        }

    /// The part that lies within another, or else the edge of that which is nearest.
    member this.Within(other: Rectangle) : Rectangle =
        let held (point: SurfacePoint) =
            SurfacePoint(max other.Least.X (min other.Most.X point.X), max other.Least.Y (min other.Most.Y point.Y))
        { Least = held this.Least; Most = held this.Most }

    /// The shortest axes of this step that cover it, about its middle, as its y and its x.
    member this.Nodes(step: float) : Axis * Axis =
        Axis.Around(Quantity.Distance, float this.Least.Y, float this.Most.Y, step),
        Axis.Around(Quantity.Distance, float this.Least.X, float this.Most.X, step)

/// The lattice of a volume's traveltime tables. All parts of one image share it, so that they fit together.
type internal TableLattice = {
    /// A node that is also a source.
    Anchor: SurfacePoint
    /// The distance between nodes on the surface.
    Cell: float
    Depths: Axis
}

/// First-arrival times from the stations in a rectangle of the surface to the points under another. The tables hold the mean
/// slowness τ = T/r from a coarse lattice of sources to one of columns. It is far smoother than T, and constant in one velocity.
[<Sealed>]
type internal VolumeTables private (sources: Surface, columns: Surface, depths: Axis, tables: float32[][]) =
    /// The cells from one source to the next. A ray moves less than its source does, at every depth.
    static let perSource = 2

    /// Rays may swing so many cells out of the box that holds their ends.
    static let margin = 3

    /// The sources that are solved together lie in a block so many wide, and share a box.
    static let blockWidth = 2

    /// The slowness under each node of a surface, averaged over the height of each cell.
    static let slownessOf (job: Job) (velocity: Grid) (depths: Axis) (nodes: Surface) : float32[][] =
        let own = Surface.Of velocity
        let below (node: int) =
            let at = nodes.Position node
            CellSlowness.ofFunction (fun depth _ -> own.Sample(velocity, depth, at)) depths 0.0 |> Array.map float32
        job.Silent.Init(nodes.Count, below)

    member _.Sources: Surface = sources
    member _.Columns: Surface = columns
    member _.Depths: Axis = depths

    /// The length of a column of τ, with its padding.
    member val Stride: int = Lanes.padded depths.Count

    /// τ from one source, column after column.
    member _.Of(source: int) : float32[] = tables[source]

    /// Tables from the `stations` to the columns under the `image`, in a velocity on (depth, y, x). Collective.
    static member Compute
        (job: Job, velocity: Grid, lattice: TableLattice, stations: Rectangle, image: Rectangle)
        : VolumeTables =
        let { Anchor = anchor; Cell = cell; Depths = depths } = lattice
        let covering (step: float) (part: Rectangle) =
            let axis (origin: float<m>) (low: float<m>) (high: float<m>) =
                let first = Rounding.down (float (low - origin) / step)
                let count = max 2 (Rounding.up (float (high - origin) / step) - first + 1)
                Axis(Quantity.Distance, float origin + step * float first, step, count)
            Surface(axis anchor.Y part.Least.Y part.Most.Y, axis anchor.X part.Least.X part.Most.X)
        let sources, columns = covering (float perSource * cell) stations, covering cell image
        let blockLength = max 1 (Vector<float32>.Count / blockWidth)
        let whole (one: Axis) (other: Axis) =
            let reach = float (margin + perSource * blockLength) * cell
            Axis.Covering(Quantity.Distance, min one.First other.First - reach, max one.Last other.Last + reach, cell)
        let nodes = Surface(whole sources.Y columns.Y, whole sources.X columns.X)
        let slowness, stride = slownessOf job velocity depths nodes, Lanes.padded depths.Count
        let blocks = [|
            for xs in Array.chunkBySize blockWidth [| 0 .. sources.X.Count - 1 |] do
                for ys in Array.chunkBySize blockLength [| 0 .. sources.Y.Count - 1 |] ->
                    Array.allPairs xs ys |> Array.map (fun (i, j) -> i * sources.Y.Count + j)
        |]
        let solve (block: int[]) : float32[][] =
            let places: Vector3D[] = Array.map sources.Position block
            let lags (axis: Axis) (at: float[]) =
                let first = min 0 (Rounding.nearest ((axis.First - Array.max at) / cell)) - margin
                let last = max 0 (Rounding.nearest ((axis.Last - Array.min at) / cell)) + margin
                Axis(Quantity.Distance, cell * float first, cell, last - first + 1)
            let y, x = lags columns.Y (places |> Array.map _.Y), lags columns.X (places |> Array.map _.X)
            let sweep = VolumeSweep(depths, y, x)
            let below (lane: int) (iy: int) (ix: int) =
                let at = places[lane]
                slowness[nodes.X.Nearest(at.X + x[ix]) * nodes.Y.Count + nodes.Y.Nearest(at.Y + y[iy])]
            sweep.Solve(job.Silent, block.Length, below)
            places
            |> Array.mapi (fun lane at ->
                let table = Array.zeroCreate<float32>(stride * columns.Count)
                for column in 0 .. columns.Count - 1 do
                    let lag = columns.Position column - at
                    sweep.Copy(lane, y.Nearest lag.Y, x.Nearest lag.X, table.AsSpan(column * stride, stride))
                table)
        // Members whose vectors differ in width would cut other blocks, so then each solves all.
        let own = job.AmongAlike().Own blocks
        let solved, tables = job.Init(own.Length, fun k -> solve own[k]), Array.zeroCreate sources.Count
        (Array.concat (job.Joined own), job.Joined(Array.concat solved))
        ||> Array.iter2 (fun source table -> tables[source] <- table)
        VolumeTables(sources, columns, depths, tables)
