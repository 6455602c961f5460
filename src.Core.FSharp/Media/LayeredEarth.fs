namespace Seismic.Core

open System
open System.Collections.Generic
open System.Collections.Immutable
open MathNet.Numerics.Interpolation

/// A smooth interface z(x): the natural cubic spline through some points, continued straight beyond the ends.
[<Sealed>]
type Horizon(xs: IEnumerable<float<m>>, depths: IEnumerable<float<m>>) =
    let knots, values = xs |> Seq.map float |> Seq.toArray, depths |> Seq.map float |> Seq.toArray

    do
        Require.that
            (knots.Length >= 2 && knots.Length = values.Length)
            "An interface needs at least two points, each with an x and a depth."
        Require.that (Array.append knots values |> Array.forall Double.IsFinite) "An interface's points must be finite."
        Require.that
            (knots |> Array.pairwise |> Array.forall (fun (a, b) -> a < b))
            "An interface's x must increase from point to point."

    let spline = CubicSpline.InterpolateNaturalSorted(knots, values)
    let first, last = knots[0], Array.last knots

    /// The x of the points.
    member internal _.Knots: float[] = knots

    /// The largest |z″|.
    member val internal MaxBend: float = knots |> Array.map (spline.Differentiate2 >> abs) |> Array.max

    /// The depth.
    member _.Depth(x: float<m>) : float<m> =
        let inside = Math.Clamp(float x, first, last)
        let beyond = if inside = float x then 0.0 else (float x - inside) * spline.Differentiate inside
        (spline.Interpolate inside + beyond) * 1.0<m>

    /// dz/dx.
    member _.Slope(x: float<m>) : float = spline.Differentiate(Math.Clamp(float x, first, last))

    /// The curvature, which is positive on a dome.
    member this.Curvature(x: float<m>) : float<1 / m> =
        let bend = if float x < first || float x > last then 0.0 else spline.Differentiate2(float x)
        bend / (1.0 + this.Slope x ** 2.0) ** 1.5 * 1.0<1 / m>

    /// The unit normal that points downward.
    member this.Normal(x: float<m>) : Vector3D = Vector3D(-this.Slope x, 0.0, 1.0).Unit

/// A homogeneous acoustic layer.
[<Struct>]
type Layer = {
    /// Its velocity.
    Velocity: float<m / s>
    /// Its density. Only ratios of densities matter.
    Density: float
}

/// Homogeneous layers between smooth interfaces, in 2-D. Layers and interfaces count from 1: interface k is the base of
/// layer k, interface 0 is the free surface at depth 0, and the last layer has no base. The earth spans the x of all
/// the interfaces' points.
[<Sealed>]
type LayeredEarth(layers: IEnumerable<Layer>, interfaces: IEnumerable<Horizon>) =
    let strata, horizons = ImmutableArray.CreateRange layers, ImmutableArray.CreateRange interfaces

    do
        Require.that (horizons.Length >= 1) "A layered earth needs at least one interface."
        Require.that
            (strata.Length = horizons.Length + 1)
            $"{horizons.Length} interfaces need {horizons.Length + 1} layers, not {strata.Length}."
        for layer in strata do
            VelocityLimits.check layer.Velocity
            Require.positive "density" layer.Density

    let knots = horizons |> Seq.collect _.Knots |> Seq.distinct |> Seq.sort |> Seq.toArray
    let first, last = knots[0] * 1.0<m>, Array.last knots * 1.0<m>
    let surface = Horizon([ first; last ], [ 0.0<m>; 0.0<m> ])

    /// Between knots the gap between two interfaces is a cubic, so it is narrowest at a knot or where its slope is 0.
    let extremes (upper: Horizon) (lower: Horizon) = [|
        yield! knots
        for left, right in Array.pairwise knots do
            let slope u =
                lower.Slope(Double.Lerp(left, right, u) * 1.0<m>) - upper.Slope(Double.Lerp(left, right, u) * 1.0<m>)
            let a, c = 2.0 * (slope 0.0 - 2.0 * slope 0.5 + slope 1.0), slope 0.0
            let b = slope 1.0 - a - c
            let q = -0.5 * (b + Math.CopySign(sqrt (b * b - 4.0 * a * c), b))
            for u in [ q / a; c / q ] do
                if u > 0.0 && u < 1.0 then Double.Lerp(left, right, u)
    |]

    do
        for k in 1 .. horizons.Length do
            let upper, lower = (if k = 1 then surface else horizons[k - 2]), horizons[k - 1]
            let gap x = lower.Depth(x * 1.0<m>) - upper.Depth(x * 1.0<m>)
            let narrowest = extremes upper lower |> Array.minBy gap
            let above = if k = 1 then "the surface" else $"interface {k - 1}"
            Require.that (gap narrowest > 0.0<m>) $"Interface {k} crosses or touches {above} near x = {narrowest:G6} m."

    /// The layers, from the top.
    member _.Layers: ImmutableArray<Layer> = strata

    /// The interfaces below the surface, from the top.
    member _.Interfaces: ImmutableArray<Horizon> = horizons

    /// Where the earth starts.
    member _.FirstX: float<m> = first

    /// Where it ends.
    member _.LastX: float<m> = last

    /// The greatest depth of the last interface.
    member _.Bottom: float<m> =
        extremes surface horizons[horizons.Length - 1]
        |> Array.map (fun x -> horizons[horizons.Length - 1].Depth(x * 1.0<m>))
        |> Array.max

    /// An interface by its number; 0 is the surface.
    member internal _.Interface(number: int) : Horizon = if number = 0 then surface else horizons[number - 1]

    /// The mean of a property of the layers over the height of a cell.
    member private _.MeanOf(property: Layer -> float, height: float, depth: float, along: float) : float =
        let below (k: int) =
            let top = horizons[k].Depth(Math.Clamp(along, float first, float last) * 1.0<m>)
            Math.Clamp((depth - float top) / height + 0.5, 0.0, 1.0)
        property strata[0]
        + Array.sum (Array.init horizons.Length (fun k -> below k * (property strata[k + 1] - property strata[k])))

    member internal this.Densities(z: Axis, x: Axis) : Grid =
        Grid.Tabulate(Quantity.Amplitude, z, x, fun depth along -> this.MeanOf(_.Density, z.Step, depth, along))

    /// The velocity on a grid. A cell that an interface cuts gets its mean slowness, which keeps vertical times exact.
    member this.ToGrid(z: Axis, x: Axis) : DepthVelocity =
        let at (depth: float) (along: float) =
            1.0 / this.MeanOf((fun layer -> 1.0 / float layer.Velocity), z.Step, depth, along)
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, at))
