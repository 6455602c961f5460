namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// The Green's functions of a line's first arrivals.
[<Sealed>]
type internal LineGreen(tables: TraveltimeTables, column: ColumnLayout) =
    inherit TableGreen(tables.Depths, column, 2)

    /// Keeps 0/0 out of the rows that only pad the tables.
    static let underflow = 1e-30f

    let mean = { tables.NewColumn() with Slowness = base.Slowness }
    let mutable here = 0.0

    override _.MoveTo(point: SurfacePoint) : unit =
        base.MoveTo point
        here <- float point.X

    /// Each derivative of T has a part from τ and one from r.
    override this.OnRows(station: Sighting) : unit =
        tables.Column(here + station.LagX, here, mean)
        this.DifferentiateDown()
        let { Slowness = tau; ByX = byX; BySource = bySource } = mean
        let byDepth, slope, cosine, depths = this.ByDepth, this.Slope, this.Cosine, this.RowDepths
        let lag, move = Lanes.all (float32 station.LagX), Lanes.all (float32 station.MoveX)
        for run in 0 .. (tables.Depths.Count - 1) / Vector<float32>.Count do
            let k = run * Vector<float32>.Count
            let depth = Lanes.load depths k
            let distance = Vector.SquareRoot(depth * depth + lag * lag)
            let radial = Lanes.load tau k / distance
            let across = distance * Lanes.load byX k - radial * lag
            let down = distance * Lanes.load byDepth k + radial * depth
            Lanes.store slope k ((distance * Lanes.load bySource k + radial * lag) * move)
            Lanes.store cosine k (down / Vector.SquareRoot(across * across + down * down + Lanes.all underflow))

    override this.Angles(station: Sighting, angles: float32[]) : unit =
        this.OnRows station
        let lag = float32 station.LagX
        // The gradient of T, times r. The cosines are not needed, so their row holds the angles.
        for k in 0 .. tables.Depths.Count - 1 do
            let depth, tau = this.RowDepths[k], mean.Slowness[k]
            let square = depth * depth + lag * lag
            this.Cosine[k] <- MathF.Atan2(square * mean.ByX[k] - tau * lag, square * this.ByDepth[k] + tau * depth)
        for run in 0 .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            Lanes.store angles k (this.AtNode(this.Cosine, k))
