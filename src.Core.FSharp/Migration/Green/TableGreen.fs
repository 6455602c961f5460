namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// The Green's functions of a line's first arrivals. The tables give the mean slowness τ on their own rows, which is
/// interpolated to the image's depths. Then T = τ r, where r is the distance from the station.
[<Sealed>]
type internal TableGreen(tables: TraveltimeTables, column: ColumnLayout) =
    inherit GreenFunctions(column)

    /// Keeps 0/0 out of the rows that only pad the tables.
    static let underflow = 1e-30f

    let coarse = tables.Depths
    let mean = tables.NewColumn()
    let perRow () = Array.zeroCreate<float32> mean.Slowness.Length
    let byDepth, slope, cosine = perRow (), perRow (), perRow ()
    let rowDepths = Array.init mean.Slowness.Length (fun row -> float32 (max coarse[row] column.Hair))
    let depths = Array.map float32 column.Places

    /// The row of the tables above each place, and how far the place lies toward the next.
    let rows, fractions =
        column.Places
        |> Array.map (fun depth ->
            let struct (above, _, fraction) = coarse.Bracket depth
            above, float32 fraction)
        |> Array.unzip

    /// Each place's row, counted from that of the first place in its vector.
    let offsets = rows |> Array.mapi (fun i row -> row - rows[i - i % Vector<float32>.Count])

    let samplesAreClose =
        offsets[.. column.Samples - 1] |> Array.forall (fun offset -> offset < Vector<float32>.Count)
    let mutable here = 0.0

    /// Writes the slope and the cosine on the rows. Each derivative of T has a part from τ and one from r.
    member private _.Differentiate(station: Sighting) : unit =
        let { Slowness = tau; ByX = byX; BySource = bySource } = mean
        let lag, move = Lanes.all (float32 station.LagX), Lanes.all (float32 station.MoveX)
        let perStep = float32 (1.0 / coarse.Step)
        byDepth[0] <- (tau[1] - tau[0]) * perStep
        for run in 0 .. (coarse.Count - 1) / Vector<float32>.Count do
            let k = run * Vector<float32>.Count
            Lanes.store byDepth (k + 1) ((Lanes.load tau (k + 2) - Lanes.load tau k) * (0.5f * perStep))
        byDepth[coarse.Count - 1] <- byDepth[coarse.Count - 2]
        for run in 0 .. (coarse.Count - 1) / Vector<float32>.Count do
            let k = run * Vector<float32>.Count
            let depth = Lanes.load rowDepths k
            let distance = Vector.SquareRoot(depth * depth + lag * lag)
            let radial = Lanes.load tau k / distance
            let across = distance * Lanes.load byX k - radial * lag
            let down = distance * Lanes.load byDepth k + radial * depth
            Lanes.store slope k ((distance * Lanes.load bySource k + radial * lag) * move)
            Lanes.store cosine k (down / Vector.SquareRoot(across * across + down * down + Lanes.all underflow))

    override this.MoveTo(point: SurfacePoint) : unit =
        here <- float point.X
        Array.Copy(depths, column.Samples, this.Depths, 0, column.Nodes)

    override this.AtNodes(station: Sighting, times: float32[], slopes: float32[]) : unit =
        tables.Column(here + station.LagX, here, mean)
        this.Differentiate station
        let squaredLag = Lanes.all (float32 (station.LagX * station.LagX + column.Hair * column.Hair))
        let cosines, amplitudes = this.Cosines, this.Amplitudes
        for run in 0 .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            let i = column.Samples + k
            let depth, fraction = Lanes.load depths i, Lanes.load fractions i
            let square = depth * depth + squaredLag
            Lanes.store times i (Lookup.interpolate &mean.Slowness[0] &rows[i] fraction * Vector.SquareRoot square)
            Lanes.store slopes k (Lookup.interpolate &slope[0] &rows[i] fraction)
            Lanes.store cosines k (Lookup.interpolate &cosine[0] &rows[i] fraction)
            Lanes.store amplitudes k (Vector.MaxNative(depth, Vector<float32>.Zero) / square)

    override this.Angles(station: Sighting, angles: float32[]) : unit =
        tables.Column(here + station.LagX, here, mean)
        this.Differentiate station
        let lag = float32 station.LagX
        // The gradient of T, times r. The cosines are not needed, so their row holds the angles.
        for k in 0 .. coarse.Count - 1 do
            let square, tau = rowDepths[k] * rowDepths[k] + lag * lag, mean.Slowness[k]
            cosine[k] <- MathF.Atan2(square * mean.ByX[k] - tau * lag, square * byDepth[k] + tau * rowDepths[k])
        for run in 0 .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            let i = column.Samples + k
            Lanes.store angles k (Lookup.interpolate &cosine[0] &rows[i] (Lanes.load fractions i))

    override _.AtSamples(station: Sighting, first: int, times: float32[]) : unit =
        let squaredLag = Lanes.all (float32 (station.LagX * station.LagX))
        // Fields would be read again at every step.
        let tau, places, shares, steps, z = mean.Slowness, rows, fractions, offsets, depths
        for run in first / Vector<float32>.Count .. column.Samples / Vector<float32>.Count - 1 do
            let i = run * Vector<float32>.Count
            let depth, fraction = Lanes.load z i, Lanes.load shares i
            let local =
                if samplesAreClose then
                    Lookup.within &tau[places[i]] (Lanes.load steps i) fraction
                else
                    Lookup.interpolate &tau[0] &places[i] fraction
            Lanes.store times i (local * Vector.SquareRoot(Vector.MultiplyAddEstimate(depth, depth, squaredLag)))
