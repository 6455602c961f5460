namespace Seismic.Core

open System
open System.Numerics
open System.Runtime.CompilerServices
open Seismic.Core.Numerics

/// The velocity, and the derivatives of its logarithm, at a point in each lane.
[<Struct; NoComparison; NoEquality>]
type internal LaneSample = {
    Velocity: Vector<float32>
    ByX: Vector<float32>
    ByZ: Vector<float32>
    ByXX: Vector<float32>
    ByXZ: Vector<float32>
    ByZZ: Vector<float32>
}

/// Where each lane is along one axis of knots.
[<Struct; NoComparison; NoEquality>]
type internal LaneCells = {
    Cell: Vector<int>
    Fraction: Vector<float32>
    /// Cells per metre; 0 beyond the knots, where the edge continues.
    Rate: Vector<float32>
}

/// One axis of knots, as each lane sees it from its own origin. Whole cells are kept apart from the rest, so that single
/// precision serves on a line of any length. The model goes on for `above` cells before the first knot.
[<Sealed>]
type internal LaneAxis(knots: Axis, above: float32) =
    let wholes, fractions = Array.zeroCreate<float32> Vector<float32>.Count, Array.zeroCreate Vector<float32>.Count
    let rate, cells = float32 (1.0 / knots.Step), float32 (knots.Count - 1)

    member _.Start(lane: int, origin: float) : unit =
        let position = knots.IndexOf origin
        wholes[lane] <- float32 (floor position)
        fractions[lane] <- float32 (position - floor position)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Locate(shift: Vector<float32>) : LaneCells =
        let whole = Lanes.load wholes 0
        let free = Vector.MultiplyAddEstimate(shift, Lanes.all rate, Lanes.load fractions 0)
        let held = Vector.MinNative(Vector.MaxNative(free, -whole - Lanes.all above), Lanes.all cells - whole)
        let cell = Vector.MinNative(Vector.MaxNative(Vector.Floor held, -whole), Lanes.all (cells - 1.0f) - whole)
        {
            Cell = Vector.ConvertToInt32Native(cell + whole)
            Fraction = held - cell
            Rate = Lanes.all rate &&& Vector.Equals<float32>(held, free)
        }

/// The vector form of a cubic `LogModel`, in single precision. A ray stays in a cell for many samples, so each lane keeps
/// the sixteen coefficients of its own, and nothing is gathered. Each thread needs its own.
[<Sealed>]
type internal LanePatches(model: LogModel) =
    let rows, mean = model.Spline.Shape[0], Array.average model.Spline.Data
    let coefficients, usual = model.Spline.Data |> Array.map (fun w -> float32 (w - mean)), float32 (exp mean)
    let down, along = LaneAxis(model.Z, 1.0f), LaneAxis(model.X, 0.0f)
    let patch = Array.zeroCreate<float32>(16 * Vector<float32>.Count)

    /// The first coefficient of each lane's patch.
    let corners = Array.create Vector<int>.Count -1

    /// The cubic B-spline with four coefficients at the fraction t of its cell, and its first two derivatives.
    static member inline private Cubic
        (a: Vector<float32>, b: Vector<float32>, c: Vector<float32>, d: Vector<float32>, t: Vector<float32>)
        : struct (Vector<float32> * Vector<float32> * Vector<float32>) =
        let inline nest (constant: Vector<float32>) (rest: Vector<float32>) =
            Vector.MultiplyAddEstimate(t, rest, constant)
        let slope, bend, third = (c - a) * 0.5f, (c - b) - (b - a), (d - a) + (b - c) * 3.0f
        let value = nest (b + bend * (1.0f / 6.0f)) (nest slope (nest (bend * 0.5f) (third * (1.0f / 6.0f))))
        struct (value, nest slope (nest bend (third * 0.5f)), nest bend third)

    /// The point from which a lane's shifts are measured.
    member _.Start(lane: int, x: float, z: float) : unit =
        along.Start(lane, x)
        down.Start(lane, z)

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    member private _.Move(wanted: Vector<int>) : unit =
        let lanes = Vector<int>.Count
        for lane in 0 .. lanes - 1 do
            if wanted[lane] <> corners[lane] then
                corners[lane] <- wanted[lane]
                // A ray that is no longer finite has no cell.
                let corner = Math.Clamp(wanted[lane], 0, coefficients.Length - 3 * rows - 4)
                for i in 0..3 do
                    let from, into = corner + i * rows, 4 * i * lanes + lane
                    patch[into] <- coefficients[from]
                    patch[into + lanes] <- coefficients[from + 1]
                    patch[into + 2 * lanes] <- coefficients[from + 2]
                    patch[into + 3 * lanes] <- coefficients[from + 3]

    member this.At(shiftX: Vector<float32>, shiftZ: Vector<float32>) : LaneSample =
        let x, z = along.Locate shiftX, down.Locate shiftZ
        let wanted = x.Cell * rows + z.Cell
        if not (Vector.EqualsAll(wanted, Vector<int>(corners, 0))) then
            this.Move wanted
        let inline column (i: int) =
            let inline tap (j: int) = Lanes.load patch ((4 * i + j) * Vector<float32>.Count)
            LanePatches.Cubic(tap 0, tap 1, tap 2, tap 3, z.Fraction)
        let struct (value0, slope0, bend0) = column 0
        let struct (value1, slope1, bend1) = column 1
        let struct (value2, slope2, bend2) = column 2
        let struct (value3, slope3, bend3) = column 3
        let struct (w, byX, byXX) = LanePatches.Cubic(value0, value1, value2, value3, x.Fraction)
        let struct (byZ, byXZ, _) = LanePatches.Cubic(slope0, slope1, slope2, slope3, x.Fraction)
        let struct (byZZ, _, _) = LanePatches.Cubic(bend0, bend1, bend2, bend3, x.Fraction)
        {
            Velocity = Vector.Exp w * usual
            ByX = byX * x.Rate
            ByZ = byZ * z.Rate
            ByXX = byXX * x.Rate * x.Rate
            ByXZ = byXZ * x.Rate * z.Rate
            ByZZ = byZZ * z.Rate * z.Rate
        }
