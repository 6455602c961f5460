namespace Seismic.Core

open System
open System.Runtime.Intrinsics
open Seismic.Core.Numerics

/// The depth of a surface, and its first two derivatives along the line.
[<Struct; NoComparison; NoEquality>]
type internal ContourSample = { Depth: float; Tilt: float; Bend: float }

/// A surface z(x) that a tomography can move: a cubic B-spline on even knots, level beyond them. Its unknowns are its
/// coefficients over the knots' spacing.
[<Sealed>]
type internal Contour(knots: Axis, coefficients: float[]) =
    member _.Knots: Axis = knots
    member _.Coefficients: float[] = coefficients
    member _.Size: int = coefficients.Length

    /// The first coefficient that counts at an x, and the weights of four in the depth and in the tilt.
    member _.Basis(x: float) : struct (int * Vector256<float> * Vector256<float>) =
        let inside = Math.Clamp(x, knots.First, knots.Last)
        let basis = CubicBasis(knots, inside)
        struct (basis.First, basis.Value, (if inside = x then basis.Slope else Vector256<float>.Zero))

    member _.Depth(x: float) : float =
        let basis = CubicBasis(knots, Math.Clamp(x, knots.First, knots.Last))
        Vector256.Dot(basis.Value, Vector256.Create(coefficients, basis.First))

    member this.At(x: float) : ContourSample =
        if x < knots.First || x > knots.Last then
            { Depth = this.Depth x; Tilt = 0.0; Bend = 0.0 }
        else
            let basis = CubicBasis(knots, x)
            let near = Vector256.Create(coefficients, basis.First)
            {
                Depth = Vector256.Dot(basis.Value, near)
                Tilt = Vector256.Dot(basis.Slope, near)
                Bend = Vector256.Dot(basis.Bend, near)
            }

    /// The surface after a change of its unknowns, which start at this index.
    member _.Moved(change: float[], first: int) : Contour =
        Contour(knots, coefficients |> Array.mapi (fun k own -> own + knots.Step * change[first + k]))

    /// The least-squares fit of a depth that is known at every x.
    static member Fit(knots: Axis, depth: float -> float) : Contour =
        let samples = Axis(knots.Quantity, knots.First, knots.Step / 4.0, 4 * knots.Count - 3)
        Contour(
            knots,
            Spline.Fit(3, [ knots ], [ samples ], ReadOnlySpan(Array.map depth (samples.Coordinates()))).Data
        )
