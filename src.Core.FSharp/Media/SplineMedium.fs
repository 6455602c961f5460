namespace Seismic.Core

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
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
    /// A fit that misses a velocity by this share is at a contrast of about 1.5, where its ringing reaches 5%.
    static let worstMiss = 0.2

    /// Enough to bring the time across a contrast of ten within 1%.
    static let scalings = 12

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

    member private _.InCubic(atX: float, atZ: float) : PlaneSample =
        let down, along = CubicBasis(z, atZ), CubicBasis(x, atX)
        let inline column (k: int) = Vector256.Create(coefficients, (along.First + k) * rows + down.First)
        let a, b, c, d = column 0, column 1, column 2, column 3
        let inline across (taps: Vector256<float>) =
            (a * taps.GetElement 0 + b * taps.GetElement 1) + (c * taps.GetElement 2 + d * taps.GetElement 3)
        let value, slope = across along.Value, across along.Slope
        {
            F = Vector256.Sum(value * down.Value)
            X = Vector256.Sum(slope * down.Value)
            Z = Vector256.Sum(value * down.Slope)
            XX = Vector256.Sum(across along.Bend * down.Value)
            XZ = Vector256.Sum(slope * down.Slope)
            ZZ = Vector256.Sum(value * down.Bend)
        }

    member private this.InQuartic(atX: float, atZ: float) : PlaneSample =
        let down, along = SplineBasis(z, degree, atZ), SplineBasis(x, degree, atX)
        this.Plane(&down, &along, 0)

    /// The spline's own value and derivatives at a point of a 2-D medium.
    member internal this.InPlane(atX: float, atZ: float) : PlaneSample =
        if degree = 3 then this.InCubic(atX, atZ) else this.InQuartic(atX, atZ)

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

    /// A medium for rays, from velocities on the grid `samples`: the least-squares fit of v, unless that misses a
    /// sample by far. It then rings, may dip toward zero, and crosses a slow layer too soon.
    ///
    /// In its place comes a spline of ln v whose slowness has the samples' integral under every B-spline, so that times
    /// across a contrast are kept. Iterative scaling finds it. Each coefficient is held within the range of the samples
    /// that it covers, so the spline cannot ring.
    static member internal ForRays(degree: int, knots: Axis[], samples: Axis[], velocities: float[]) : SplineMedium =
        let plain = Spline.Fit(degree, knots, samples, ReadOnlySpan velocities)
        let isClose (fitted: float) (velocity: float) = abs (fitted - velocity) <= worstMiss * velocity
        if Array.forall2 isClose (plain.On samples) velocities then
            SplineMedium(plain, SplineVariable.Velocity)
        else
            // Knots closer than the samples would leave some B-splines with nothing to cover.
            let knots =
                Array.map2 (fun (own: Axis) (at: Axis) -> Spline.KnotsOver(at, max own.Step at.Step)) knots samples
            let size = knots |> Array.fold (fun product axis -> product * (axis.Count - 1 + degree)) 1
            let level = Spline(degree, knots, ReadOnlySpan(Array.zeroCreate<float> size))
            let integrals (values: float[]) =
                level.Gather(samples, values, 0.0, fun sum weight value -> sum + weight * value)
            let logs = Array.map log velocities
            let lowest = level.Gather(samples, logs, infinity, fun least _ value -> Math.Min(least, value))
            let highest = level.Gather(samples, logs, -infinity, fun most _ value -> Math.Max(most, value))
            let wanted = integrals (velocities |> Array.map (fun v -> 1.0 / v))
            let rescale (spline: Spline) _ =
                let found = integrals (spline.On samples |> Array.map (fun w -> exp -w))
                let coefficients =
                    spline.Data
                    |> Array.mapi (fun j w ->
                        let change = if wanted[j] > 0.0 then log (found[j] / wanted[j]) else 0.0
                        Math.Clamp(w + change, lowest[j], highest[j]))
                Spline(degree, knots, ReadOnlySpan coefficients)
            SplineMedium(Seq.fold rescale level (seq { 1..scalings }), SplineVariable.LogVelocity)

    /// `ForRays` on a section, by a cubic with knots at most `spacing` apart.
    static member internal ForRays(velocity: Grid, spacing: float<m>) : SplineMedium =
        Require.positive "knot spacing" spacing
        let samples = Seq.toArray velocity.Axes
        let knots = samples |> Array.map (fun axis -> Spline.KnotsOver(axis, float spacing))
        SplineMedium.ForRays(3, knots, samples, Array.map float velocity.Data)

    interface IMedium with
        member _.Domain = {
            Low = Vector3D(x.First, (if isNull y then -infinity else y.First), z.First)
            High = Vector3D(x.Last, (if isNull y then infinity else y.Last), z.Last)
        }

        member this.Sample point = this.Sample point
