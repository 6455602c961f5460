namespace Seismic.Core

open System
open System.Collections.Immutable
open System.Text.Json.Serialization
open Seismic.Core.Numerics

/// A well: points whose z is their depth below the datum, against vertical two-way times. `anchored` says that the times
/// were measured from the datum, as by check shots; those of a sonic log alone are right only in their differences.
[<Sealed; AllowNullLiteral>]
type Well(name: string, points: seq<Vector3D>, times: seq<float<s>>, anchored: bool) =
    let places, late = Seq.toArray points, times |> Seq.map float |> Seq.toArray
    let down = places |> Array.map _.Z

    do
        Require.that
            (down.Length > 0 && down.Length = late.Length)
            "A well needs one time for each depth, and at least one."
        Require.that
            (Array.forall Double.IsFinite late && places |> Array.forall _.IsFinite)
            "A well's place, depths and times must be finite."
        for k in 1 .. down.Length - 1 do
            if down[k] <= down[k - 1] then
                Require.fail $"The well's depths must grow, but {down[k]:G6} m follows {down[k - 1]:G6} m."
            if late[k] <= late[k - 1] then
                Require.fail
                    $"The well's times must grow with depth, but it has {late[k - 1]:G6} s at {down[k - 1]:G6} m and {late[k]:G6} s at {down[k]:G6} m."
        let mean = 2.0 * Array.last down / Array.last late
        Require.that
            (VelocityLimits.possible mean)
            $"The well reaches {Array.last down:G6} m in {Array.last late:G6} s, which no rock allows. Depths are positive downward in m, and times are two-way in s."

    /// A vertical well on a line.
    new(name: string, x: float<m>, depths: seq<float<m>>, times: seq<float<s>>, anchored: bool) =
        Well(name, depths |> Seq.map (fun depth -> Vector3D.InPlane(x, depth)), times, anchored)

    [<JsonConstructor>]
    private new(name: string, anchored: bool, points: ImmutableArray<Vector3D>, times: ImmutableArray<float<s>>) =
        Require.that (not points.IsDefault && not times.IsDefault) "A well needs its points and its times."
        Well(name, points, times, anchored)

    /// Its name.
    member _.Name: string = name

    /// The place of its first point along the line.
    [<JsonIgnore>]
    member _.X: float<m> = places[0].X * 1.0<m>

    /// The points, from the top down. On a line, y is the distance beside it.
    member val Points: ImmutableArray<Vector3D> = ImmutableArray.CreateRange places

    /// The depths, from the top down.
    [<JsonIgnore>]
    member val Depths: ImmutableArray<float<m>> = ImmutableArray.CreateRange(Seq.map ((*) 1.0<m>) down)

    /// The time of each.
    member val Times: ImmutableArray<float<s>> = ImmutableArray.CreateRange(Seq.map ((*) 1.0<s>) late)

    /// Whether the time of the first depth was measured.
    member _.Anchored: bool = anchored

    /// The time of a depth, along straight lines between the points and from the datum; NaN below the last point.
    member _.TimeAt(depth: float<m>) : float<s> =
        if float depth > Array.last down then nan * 1.0<s>
        elif float depth < down[0] then late[0] * float depth / down[0] * 1.0<s>
        else Interpolation.linear down late (float depth) * 1.0<s>

    /// The point at a depth. Above its first and below its last, the well is vertical.
    member _.PointAt(depth: float<m>) : Vector3D =
        let found = Array.BinarySearch(down, float depth)
        let next = if found >= 0 then found else ~~~found
        let above, below = places[max 0 (next - 1)], places[min next (places.Length - 1)]
        let share = if below.Z > above.Z then (float depth - above.Z) / (below.Z - above.Z) else 0.0
        Vector3D(Double.Lerp(above.X, below.X, share), Double.Lerp(above.Y, below.Y, share), float depth)

    /// The well of a sonic log, given as slownesses at growing depths. Gaps, which are NaN, are bridged by straight
    /// lines. `above` is the two-way time to the first depth that has a value.
    static member OfSonic
        (name: string, x: float<m>, depths: float<m>[], slownesses: float<s / m>[], above: float<s>)
        : Well =
        let known, values = Array.zip depths slownesses |> Array.filter (snd >> float >> Double.IsFinite) |> Array.unzip
        Require.that (known.Length > 1) "The sonic log has fewer than two values."
        let times =
            Array.init (known.Length - 1) (fun k -> (known[k + 1] - known[k]) * (values[k] + values[k + 1]))
            |> Array.scan (+) above
        Well(name, x, known, times, false)
