namespace Seismic.Core

open System
open System.Runtime.Intrinsics
open Seismic.Core.Conversion
open Seismic.Core.Numerics

/// w = ln v at a point, and its derivatives along the surface.
[<Struct; NoComparison; NoEquality>]
type internal LevelSample = { W: float; ByX: float; ByY: float }

/// The unknown of tomography in 3-D: a cubic spline of w = ln v on (z, y, x). Beyond its knots, the edges continue.
[<Sealed>]
type internal LogVolume(spline: Spline) =
    /// Grids that stand for the spline have so many samples to a knot.
    static let samplesPerKnot = 4

    let z, y, x = spline.Knots[0], spline.Knots[1], spline.Knots[2]
    let coefficients, height, slab = spline.Data, spline.Shape[0], spline.Shape[0] * spline.Shape[1]

    static let finer (parts: int) (knots: Axis) =
        Axis(knots.Quantity, knots.First, knots.Step / float parts, parts * (knots.Count - 1) + 1)

    member _.Spline: Spline = spline
    member _.Size: int = coefficients.Length
    member _.Z: Axis = z
    member _.Y: Axis = y
    member _.X: Axis = x

    member _.At(point: Vector3D) : LevelSample =
        let inX, inY = Math.Clamp(point.X, x.First, x.Last), Math.Clamp(point.Y, y.First, y.Last)
        let down = CubicBasis(z, Math.Clamp(point.Z, z.First, z.Last))
        let across, along = CubicBasis(y, inY), CubicBasis(x, inX)
        let mutable value, byX, byY = Vector256<float>.Zero, Vector256<float>.Zero, Vector256<float>.Zero
        for i in 0..3 do
            let first = (along.First + i) * slab + across.First * height + down.First
            let inline column (j: int) = Vector256.Create(coefficients, first + j * height)
            let a, b, c, d = column 0, column 1, column 2, column 3
            let inline mixed (taps: Vector256<float>) =
                (a * taps.GetElement 0 + b * taps.GetElement 1) + (c * taps.GetElement 2 + d * taps.GetElement 3)
            let plane, weight = mixed across.Value, along.Value.GetElement i
            value <- value + plane * weight
            byX <- byX + plane * along.Slope.GetElement i
            byY <- byY + mixed across.Slope * weight
        {
            W = Vector256.Sum(value * down.Value)
            ByX = if inX = point.X then Vector256.Sum(byX * down.Value) else 0.0
            ByY = if inY = point.Y then Vector256.Sum(byY * down.Value) else 0.0
        }

    member this.Velocity(point: Vector3D) : float = exp (this.At point).W

    member _.WithCoefficients(values: float[]) : LogVolume = LogVolume(Spline(3, spline.Knots, ReadOnlySpan values))

    /// The velocity on a grid that covers the knots, and is fine enough to be interpolated linearly.
    member _.ToGrid() : Grid =
        let axes = [| finer (2 * samplesPerKnot) z; finer samplesPerKnot y; finer samplesPerKnot x |]
        Grid.Own(Quantity.Velocity, axes, spline.On axes |> Array.map (exp >> float32))

    /// The least-squares fit of a velocity on these knots.
    static member Fit(z: Axis, y: Axis, x: Axis, velocity: Vector3D -> float) : LogVolume =
        let depths, surface = finer 2 z, Surface(finer 2 y, finer 2 x)
        let values =
            Array.init (depths.Count * surface.Count) (fun k ->
                log (velocity (surface.Position(k / depths.Count) + Vector3D(0.0, 0.0, depths[k % depths.Count]))))
        LogVolume(Spline.Fit(3, [ z; y; x ], surface.Below depths, ReadOnlySpan values))
