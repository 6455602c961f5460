namespace Seismic.Core

open System
open System.Runtime.CompilerServices
open Seismic.Core.Numerics

/// What the spline of a medium describes.
type SplineVariable =
    /// v.
    | Velocity = 0
    /// v², as in Melo (2009, eq. 2.5).
    | SquaredVelocity = 1
    /// ln v, with v in m/s, as tomography uses it.
    | LogVelocity = 2

/// A value and its derivatives in a vertical plane.
[<Struct; NoComparison; NoEquality>]
type internal PlaneSample = { F: float; X: float; Z: float; XX: float; XZ: float; ZZ: float }

/// A medium given by a spline on (z, x) or (z, x, y).
[<Sealed>]
type SplineMedium(spline: Spline, variable: SplineVariable) =
    do Require.that (spline.Knots.Length = 2 || spline.Knots.Length = 3) "A medium's spline needs two or three axes."

    let degree, coefficients, rows = spline.Degree, spline.Data, spline.Shape[0]
    let z, x = spline.Knots[0], spline.Knots[1]
    let y = if spline.Knots.Length = 3 then spline.Knots[2] else null
    let slab = rows * spline.Shape[1]

    /// The spline.
    member _.Spline: Spline = spline

    /// What it describes.
    member _.Variable: SplineVariable = variable

    /// The same medium on knots half as far apart.
    member _.Refined() : SplineMedium = SplineMedium(spline.Refined(), variable)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Plane(down: inref<SplineBasis>, along: inref<SplineBasis>, start: int) : PlaneSample =
        let first = start + along.First * rows + down.First
        let a, b = Taps.Load(coefficients, first, degree), Taps.Load(coefficients, first + rows, degree)
        let c, d = Taps.Load(coefficients, first + 2 * rows, degree), Taps.Load(coefficients, first + 3 * rows, degree)
        let e = if degree = 4 then Taps.Load(coefficients, first + 4 * rows, degree) else Taps()
        let inline across (taps: Taps) = Taps(taps.Dot a, taps.Dot b, taps.Dot c, taps.Dot d, taps.Dot e)
        let value, slope, bend = across down.Value, across down.Slope, across down.Bend
        {
            F = along.Value.Dot value
            X = along.Slope.Dot value
            Z = along.Value.Dot slope
            XX = along.Bend.Dot value
            XZ = along.Slope.Dot slope
            ZZ = along.Value.Dot bend
        }

    /// The spline's own value and derivatives at a point of a 2-D medium.
    member internal this.InPlane(atX: float, atZ: float) : PlaneSample =
        let down, along = SplineBasis(z, degree, atZ), SplineBasis(x, degree, atX)
        this.Plane(&down, &along, 0)

    member private this.InSpace(point: Vector3D) : VelocitySample =
        let down, along, across =
            SplineBasis(z, degree, point.Z), SplineBasis(x, degree, point.X), SplineBasis(y, degree, point.Y)
        let mutable value = 0.0
        let mutable gradient = Vector3D()
        let mutable hessian = Matrix3()
        for k in 0..degree do
            let p = this.Plane(&down, &along, (across.First + k) * slab)
            let w, slope = across.Value[k], across.Slope[k]
            value <- value + w * p.F
            gradient <- gradient + Vector3D(w * p.X, slope * p.F, w * p.Z)
            hessian <-
                hessian
                + Matrix3.Symmetric(w * p.XX, across.Bend[k] * p.F, w * p.ZZ, slope * p.X, w * p.XZ, slope * p.Z)
        { Velocity = value * 1.0<m / s>; Gradient = gradient; Hessian = hessian }

    /// The velocity and its derivatives.
    member this.Sample(point: Vector3D) : VelocitySample =
        let own =
            if isNull y then
                let p = this.InPlane(point.X, point.Z)
                {
                    Velocity = p.F * 1.0<m / s>
                    Gradient = Vector3D(p.X, 0.0, p.Z)
                    Hessian = Matrix3.Symmetric(p.XX, 0.0, p.ZZ, 0.0, p.XZ, 0.0)
                }
            else
                this.InSpace point
        if variable = SplineVariable.LogVelocity then
            let v = exp (float own.Velocity)
            {
                Velocity = v * 1.0<m / s>
                Gradient = v * own.Gradient
                Hessian = v * (own.Hessian + Matrix3.Outer(own.Gradient, own.Gradient))
            }
        elif variable = SplineVariable.Velocity || own.Velocity <= 0.0<m / s> then
            own
        else
            let v = sqrt (float own.Velocity)
            let gradient = (0.5 / v) * own.Gradient
            {
                Velocity = v * 1.0<m / s>
                Gradient = gradient
                Hessian = (1.0 / v) * (0.5 * own.Hessian - Matrix3.Outer(gradient, gradient))
            }

    /// The least-squares fit to a velocity on (z, x) or (z, x, y), with knots at most `spacing` apart.
    static member Fit(velocity: Grid, spacing: float<m>, degree: int, variable: SplineVariable) : SplineMedium =
        Require.positive "knot spacing" spacing
        velocity.Vertical.Expect(Quantity.Depth, "velocity")
        let transform (v: float) =
            match variable with
            | SplineVariable.Velocity -> v
            | SplineVariable.SquaredVelocity -> v * v
            | _ -> log v
        let knots = velocity.Axes |> Seq.map (fun axis -> Spline.KnotsOver(axis, float spacing))
        SplineMedium(
            Spline.Fit(degree, knots, velocity.Axes, ReadOnlySpan(velocity.Data |> Array.map (float >> transform))),
            variable
        )

    interface IMedium with
        member _.Domain = {
            Low = Vector3D(x.First, (if isNull y then -infinity else y.First), z.First)
            High = Vector3D(x.Last, (if isNull y then infinity else y.Last), z.Last)
        }

        member this.Sample point = this.Sample point
