namespace Seismic.Core.Numerics

open System
open System.Runtime.CompilerServices
open Seismic.Core

/// The weights of up to five consecutive B-spline coefficients.
[<Struct; NoComparison; NoEquality>]
type internal Taps(a: float, b: float, c: float, d: float, e: float) =
    member _.A: float = a
    member _.B: float = b
    member _.C: float = c
    member _.D: float = d
    member _.E: float = e

    member _.Item
        with get (k: int): float =
            match k with
            | 0 -> a
            | 1 -> b
            | 2 -> c
            | 3 -> d
            | _ -> e

    /// The basis of one degree more, at the fraction t of a cell, by de Boor's recurrence on even knots.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Raised(degree: float, t: float) : Taps =
        let share = 1.0 / degree
        Taps(
            share * (1.0 - t) * a,
            share * ((t + degree - 1.0) * a + (2.0 - t) * b),
            share * ((t + degree - 2.0) * b + (3.0 - t) * c),
            share * ((t + degree - 3.0) * c + (4.0 - t) * d),
            share * (t + degree - 4.0) * d
        )

    /// The derivative of the basis of one degree more, for knots 1/`rate` apart.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Differenced(rate: float) : Taps = Taps(-rate * a, rate * (a - b), rate * (b - c), rate * (c - d), rate * d)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Dot(other: Taps) : float = (a * other.A + b * other.B) + (c * other.C + d * other.D) + e * other.E

    /// The coefficients that a basis of this degree weighs, from `start` on.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Load(values: float[], start: int, degree: int) : Taps =
        Taps(
            values[start],
            values[start + 1],
            values[start + 2],
            values[start + 3],
            (if degree = 4 then values[start + 4] else 0.0)
        )

/// The cubic or quartic B-splines that are not zero at a coordinate, with their derivatives. Beyond the knots, the
/// polynomials of the end cells continue.
[<Struct; NoComparison; NoEquality>]
type internal SplineBasis =
    /// The index of the first coefficient.
    val First: int
    val Value: Taps
    val Slope: Taps
    val Bend: Taps
    val Third: Taps

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    new(knots: Axis, degree: int, coordinate: float) =
        let rate = 1.0 / knots.Step
        let position = (coordinate - knots.First) * rate
        let cell = Math.Clamp(Double.ConvertToIntegerNative<int> position, 0, knots.Count - 2)
        let t = position - float cell
        let linear = Taps(1.0 - t, t, 0.0, 0.0, 0.0)
        let quadratic = linear.Raised(2.0, t)
        let cubic = quadratic.Raised(3.0, t)
        let quartic = degree = 4
        {
            First = cell
            Value = if quartic then cubic.Raised(4.0, t) else cubic
            Slope = (if quartic then cubic else quadratic).Differenced rate
            Bend = (if quartic then quadratic else linear).Differenced(rate).Differenced rate
            Third =
                (if quartic then linear else Taps(1.0, 0.0, 0.0, 0.0, 0.0))
                    .Differenced(rate)
                    .Differenced(rate)
                    .Differenced
                    rate
        }

    /// The weights for a derivative of order 0 to 3.
    member this.Order(order: int) : Taps =
        match order with
        | 0 -> this.Value
        | 1 -> this.Slope
        | 2 -> this.Bend
        | _ -> this.Third
