namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core.Numerics

/// The paths between one surface station and one image column. Two legs make a diffraction time, and a weight that is
/// the obliquity of each times the spreading of the other.
[<Sealed>]
type internal Leg(column: ColumnLayout) =
    // Vectors start at any node, and so may run over.
    let room (length: int) = Array.zeroCreate<float32>(length + 2 * Lanes.Widest)

    /// One-way time at each place, s.
    member val Time: float32[] = room column.Places.Length

    /// The change of time when the station moves by a bin, s. This and the rest are given at the nodes.
    member val Slope: float32[] = room column.Nodes

    /// √T on a line and 1 in a volume, tapered by angle.
    member val Spreading: float32[] = room column.Nodes

    /// That times the ray's amplitude and the gain for the fold.
    member val Obliquity: float32[] = room column.Nodes

    /// The ray's angle from the vertical, in radians, if gathers by angle are made.
    member val Angle: float32[] = room column.Nodes

    /// The size of its change with the station's x, 1/m.
    member val Turn: float32[] = room column.Nodes

    /// The first block with any weight. The samples above it have no times.
    member val First: int = 0 with get, set

/// Makes the legs of one column from its Green's functions. `maxAngle` is in radians. Each thread needs its own.
[<Sealed>]
type internal LegMaker(green: GreenFunctions, column: ColumnLayout, dimensions: int, maxAngle: float) =
    /// Weights fade over the last quarter of the angles.
    static let untapered = 0.75

    let leastCosine = float32 (cos maxAngle)
    let fadeRate = float32 (1.0 / (cos (untapered * maxAngle) - cos maxAngle))

    /// What the weight at each node is multiplied by.
    member val Gains: float32[] = Array.zeroCreate column.Nodes

    /// Writes a leg's angles, from those of two stations a bin to each side. It must come before `Trace`.
    member _.Steer(station: Sighting, leg: Leg) : unit =
        green.Angles({ station with LagX = station.LagX - station.MoveX }, leg.Angle)
        green.Angles({ station with LagX = station.LagX + station.MoveX }, leg.Turn)
        for run in 0 .. column.Nodes / Vector<float32>.Count - 1 do
            let k = run * Vector<float32>.Count
            let before, after = Lanes.load leg.Angle k, Lanes.load leg.Turn k
            Lanes.store leg.Angle k ((before + after) * 0.5f)
            Lanes.store leg.Turn k (Vector.Abs(after - before) * float32 (0.5 / station.MoveX))

    member this.Trace(station: Sighting, leg: Leg) : unit =
        green.AtNodes(station, leg.Time, leg.Slope)
        let limit, rate = Lanes.all leastCosine, Lanes.all fadeRate
        let mutable first = column.Nodes
        for run in column.Nodes / Vector<float32>.Count - 1 .. -1 .. 0 do
            let k = run * Vector<float32>.Count
            let ramp = Lanes.unitClamp ((Lanes.load green.Cosines k - limit) * rate)
            let mutable spreading = ramp * ramp * (Lanes.all 3.0f - ramp - ramp)
            if dimensions = 2 then
                spreading <- spreading * Lanes.root (Lanes.load leg.Time (column.Samples + k))
            Lanes.store leg.Spreading k spreading
            Lanes.store leg.Obliquity k (spreading * Lanes.load green.Amplitudes k * Lanes.load this.Gains k)
            let weighted = Lanes.signs (Vector.GreaterThan<float32>(ramp, Vector<float32>.Zero))
            if weighted <> 0u then
                first <- k + BitOperations.TrailingZeroCount weighted
        leg.First <- Math.Clamp(first - 1, 0, column.Samples / Block.Size)
        green.AtSamples(station, leg.First * Block.Size, leg.Time)
