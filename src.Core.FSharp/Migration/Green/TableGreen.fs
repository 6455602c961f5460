namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The Green's functions of first arrivals, on a line or in a volume. Tables give the mean slowness τ on their own `coarse` rows,
/// which is interpolated to the image's depths. Then T = τ r, where r is the distance from the station.
[<AbstractClass>]
type internal TableGreen(coarse: Axis, column: ColumnLayout, dimensions: int) =
    inherit GreenFunctions(column)

    let perRow () = Array.zeroCreate<float32>(Lanes.padded coarse.Count + 2 * Lanes.Widest)
    let slowness, byDepth, slope, cosine = perRow (), perRow (), perRow (), perRow ()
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

    member val RowDepths: float32[] = Array.init slowness.Length (fun row -> float32 (max coarse[row] column.Hair))

    /// On the rows: τ, its derivative in depth, the change of time with the station's move, and the ray's cosine.
    member _.Slowness: float32[] = slowness
    member _.ByDepth: float32[] = byDepth
    member _.Slope: float32[] = slope
    member _.Cosine: float32[] = cosine

    /// Writes those for a station.
    abstract OnRows: station: Sighting -> unit

    /// Writes `ByDepth` from `Slowness`.
    member _.DifferentiateDown() : unit =
        let perStep = float32 (1.0 / coarse.Step)
        byDepth[0] <- (slowness[1] - slowness[0]) * perStep
        for run in 0 .. (coarse.Count - 1) / Vector<float32>.Count do
            let k = run * Vector<float32>.Count
            Lanes.store byDepth (k + 1) ((Lanes.load slowness (k + 2) - Lanes.load slowness k) * (0.5f * perStep))
        byDepth[coarse.Count - 1] <- byDepth[coarse.Count - 2]

    /// Values on the rows, at a vector of nodes from the k-th on.
    member inline this.AtNode(values: float32[], k: int) : Vector<float32> =
        Lookup.interpolate &values[0] &this.NodeRows[k] (Lanes.load this.NodeFractions k)

    member val NodeRows: int[] = rows[column.Samples ..]
    member val NodeFractions: float32[] = fractions[column.Samples ..]

    override this.MoveTo(_: SurfacePoint) : unit = Array.Copy(depths, column.Samples, this.Depths, 0, column.Nodes)

    override this.AtNodes(station: Sighting, times: float32[], slopes: float32[]) : unit =
        this.OnRows station
        let lag = station.LagX * station.LagX + station.LagY * station.LagY
        let squaredLag = Lanes.all (float32 (lag + column.Hair * column.Hair))
        let cosines, amplitudes = this.Cosines, this.Amplitudes
        for run in 0 .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            let depth, tau = Lanes.load depths (column.Samples + k), this.AtNode(slowness, k)
            let square = depth * depth + squaredLag
            let amplitude = Vector.MaxNative(depth, Vector<float32>.Zero) / square
            Lanes.store times (column.Samples + k) (tau * Vector.SquareRoot square)
            Lanes.store slopes k (this.AtNode(slope, k))
            Lanes.store cosines k (this.AtNode(cosine, k))
            Lanes.store amplitudes k (if dimensions = 3 then amplitude * tau else amplitude)

    override _.AtSamples(station: Sighting, first: int, times: float32[]) : unit =
        let squaredLag = Lanes.all (float32 (station.LagX * station.LagX + station.LagY * station.LagY))
        // Fields would be read again at every step.
        let tau, places, shares, steps, z = slowness, rows, fractions, offsets, depths
        for run in first / Vector<float32>.Count .. column.Samples / Vector<float32>.Count - 1 do
            let i = run * Vector<float32>.Count
            let depth, fraction = Lanes.load z i, Lanes.load shares i
            let local =
                if samplesAreClose then
                    Lookup.within &tau[places[i]] (Lanes.load steps i) fraction
                else
                    Lookup.interpolate &tau[0] &places[i] fraction
            Lanes.store times i (local * Vector.SquareRoot(Vector.MultiplyAddEstimate(depth, depth, squaredLag)))
