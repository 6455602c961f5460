namespace Seismic.Core.Numerics

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Seismic.Core

/// `SplineBasis` for the cubic, with its four weights in one vector.
[<Struct; NoComparison; NoEquality>]
type internal CubicBasis =
    /// The index of the first coefficient.
    val First: int
    val Value: Vector256<float>
    val Slope: Vector256<float>
    val Bend: Vector256<float>

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    new(knots: Axis, coordinate: float) =
        let rate = 1.0 / knots.Step
        let position = (coordinate - knots.First) * rate
        let cell = Math.Max(0, Math.Min(Double.ConvertToIntegerNative<int> position, knots.Count - 2))
        let t = Vector256.Create(position - float cell)
        // The Taylor series of the weights about the start of the cell.
        let value, slope = Vector256.Create(1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0, 0.0), Vector256.Create(-0.5, 0.0, 0.5, 0.0)
        let bend, third = Vector256.Create(1.0, -2.0, 1.0, 0.0), Vector256.Create(-1.0, 3.0, -3.0, 1.0)
        {
            First = cell
            Value = value + t * slope + t * t * (bend * 0.5 + t * (third * (1.0 / 6.0)))
            Slope = (slope + t * (bend + t * (third * 0.5))) * rate
            Bend = (bend + t * third) * (rate * rate)
        }
