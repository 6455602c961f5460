namespace Seismic.Core

open System
open System.Collections.Generic
open Seismic.Core.Numerics

/// A horizon on a time-migrated image, at which one layer ends and the next begins. It is straight between its
/// points, and level beyond them.
[<Sealed; AllowNullLiteral>]
type Datum(x: IEnumerable<float<m>>, times: IEnumerable<float<s>>) =
    let knots, values = x |> Seq.map float |> Seq.toArray, times |> Seq.map float |> Seq.toArray

    do
        Require.that
            (knots.Length = values.Length)
            $"A datum needs a time for each x, not {values.Length} for {knots.Length}."
        Require.that (knots.Length > 0) "A datum needs at least one point."
        Require.that (Array.forall Double.IsFinite knots) "Every x of a datum must be finite."
        Array.Sort(knots, values)
        for k in 0 .. knots.Length - 1 do
            if not (Double.IsFinite values[k] && values[k] > 0.0) then
                Require.fail
                    $"The datum leaves the record: its time at x = {knots[k]:G6} m is {values[k]:G6} s, and it must be positive."
            if k > 0 && knots[k] = knots[k - 1] && values[k] <> values[k - 1] then
                Require.fail $"The datum has two times at x = {knots[k]:G6} m."

    member internal _.Knots: float[] = knots

    /// The migrated two-way time at an x.
    member _.TimeAt(x: float<m>) : float<s> = Interpolation.linear knots values (float x) * 1.0<s>
