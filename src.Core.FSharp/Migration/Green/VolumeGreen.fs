namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// The Green's functions of a volume's first arrivals. τ is bilinear in the column's place and in the station's.
[<Sealed>]
type internal VolumeGreen(tables: VolumeTables, column: ColumnLayout) =
    inherit TableGreen(tables.Depths, column, 3)

    let sources, stride, lanes = tables.Sources, tables.Stride, Vector<float32>.Count

    /// τ from each source to the present column, and the turn in which it was last interpolated.
    let blended, turns = Array.zeroCreate<float32>(sources.Count * stride), Array.zeroCreate<int> sources.Count

    /// The velocity on the rows, by the same differences that the rays' gradients have.
    let speeds = Array.zeroCreate<float32>(stride + 2 * Lanes.Widest)

    let mutable turn = 0
    let mutable here = SurfacePoint()
    let mutable around = Unchecked.defaultof<Cell>

    /// Where a source's τ starts in `blended`.
    member private _.Ready(source: int) : int =
        if turns[source] <> turn then
            turns[source] <- turn
            let table, first = tables.Of source, around.Corner * stride
            let nextY, nextX = around.NextY * stride, around.NextX * stride
            let alongY, alongX = Lanes.all (float32 around.AlongY), Lanes.all (float32 around.AlongX)
            for run in 0 .. stride / lanes - 1 do
                let i = first + run * lanes
                let near = Vector.Lerp(Lanes.load table i, Lanes.load table (i + nextY), alongY)
                let far = Vector.Lerp(Lanes.load table (i + nextX), Lanes.load table (i + nextX + nextY), alongY)
                Lanes.store blended (source * stride + run * lanes) (Vector.Lerp(near, far, alongX))
        source * stride

    /// Writes τ on the rows, and in the place of the slopes what the station's move adds to it.
    member private this.Interpolate(station: Sighting) : unit =
        let cell = sources.Around(float here.Y + station.LagY, float here.X + station.LagX)
        let a, b = this.Ready cell.Corner, this.Ready(cell.Corner + cell.NextY)
        let c, d = this.Ready(cell.Corner + cell.NextX), this.Ready(cell.Corner + cell.NextX + cell.NextY)
        let alongY, alongX = Lanes.all (float32 cell.AlongY), Lanes.all (float32 cell.AlongX)
        let moveY = Lanes.all (float32 (station.MoveY / sources.Y.Step))
        let moveX = Lanes.all (float32 (station.MoveX / sources.X.Step))
        let tau, change, all = this.Slowness, this.Slope, blended
        for run in 0 .. stride / lanes - 1 do
            let i = run * lanes
            let first, second = Lanes.load all (a + i), Lanes.load all (c + i)
            let nearRise, farRise = Lanes.load all (b + i) - first, Lanes.load all (d + i) - second
            let near = Lanes.plus first nearRise alongY
            let across = Lanes.plus second farRise alongY - near
            Lanes.store tau i (Lanes.plus near across alongX)
            Lanes.store change i (across * moveX + Lanes.plus nearRise (farRise - nearRise) alongX * moveY)
        this.DifferentiateDown()

    override this.MoveTo(point: SurfacePoint) : unit =
        base.MoveTo point
        turn <- turn + 1
        here <- point
        around <- tables.Columns.Around(float point.Y, float point.X)
        this.Interpolate(Unchecked.defaultof<Sighting>)
        for k in 0 .. tables.Depths.Count - 1 do
            let local = this.Slowness[k] + this.RowDepths[k] * this.ByDepth[k]
            speeds[k] <- 1.0f / MathF.Max(local, 0.25f * this.Slowness[k])

    /// The cosine is v ∂T/∂z. Each derivative of T has a part from τ and one from r.
    override this.OnRows(station: Sighting) : unit =
        this.Interpolate station
        let squaredLag = Lanes.all (float32 (station.LagX * station.LagX + station.LagY * station.LagY))
        let outward = Lanes.all (float32 (station.LagX * station.MoveX + station.LagY * station.MoveY))
        let tau, byDepth, slope, cosine, depths = this.Slowness, this.ByDepth, this.Slope, this.Cosine, this.RowDepths
        for run in 0 .. (tables.Depths.Count - 1) / lanes do
            let k = run * lanes
            let depth = Lanes.load depths k
            let distance = Vector.SquareRoot(Lanes.plus squaredLag depth depth)
            let radial = Lanes.load tau k / distance
            Lanes.store slope k (distance * Lanes.load slope k + radial * outward)
            Lanes.store cosine k ((distance * Lanes.load byDepth k + radial * depth) * Lanes.load speeds k)
