namespace Seismic.Core

open System
open Seismic.Core.Numerics

/// The third derivatives of a function in a vertical plane.
[<Struct; NoComparison; NoEquality>]
type internal PlaneThirds = { XXX: float; XXZ: float; XZZ: float; ZZZ: float }

/// The unknown of tomography: a spline of w = ln v on (z, x). In w the velocity cannot turn negative, and a penalty
/// means the same at any scale. Beyond its knots, the edges continue. Bodies may lie in that smooth field, best each
/// below or beside those before it. Their unknowns follow the spline's.
[<Sealed>]
type internal LogModel(spline: Spline, bodies: Body[]) =
    let medium, z, x = SplineMedium(spline, SplineVariable.LogVelocity), spline.Knots[0], spline.Knots[1]

    /// The first unknown of each body, and the end of the last's.
    let firsts = bodies |> Array.scan (fun first body -> first + body.Size) spline.Data.Length

    new(spline: Spline) = LogModel(spline, [||])

    member _.Spline: Spline = spline
    member _.Bodies: Body[] = bodies

    /// The number of the spline's coefficients.
    member _.Size: int = spline.Data.Length

    /// That of all the unknowns.
    member _.Unknowns: int = Array.last firsts

    member _.Z: Axis = z
    member _.X: Axis = x

    /// w and its derivatives.
    member _.At(atX: float, atZ: float) : PlaneSample =
        let inX, inZ = Math.Clamp(atX, x.First, x.Last), Math.Clamp(atZ, z.First - z.Step, z.Last)
        let p = medium.InPlane(inX, inZ)
        if inX = atX && inZ = atZ then
            p
        else
            let across, down = (if inX = atX then 1.0 else 0.0), (if inZ = atZ then 1.0 else 0.0)
            {
                F = p.F
                X = across * p.X
                Z = down * p.Z
                XX = across * p.XX
                XZ = 0.0
                ZZ = down * p.ZZ
            }

    /// The same in a body, continued beyond its surfaces, or for −1 in the smooth field.
    member this.In(body: int, atX: float, atZ: float) : PlaneSample =
        if body < 0 then
            this.At(atX, atZ)
        else
            let field = if bodies[body].Share > 0.0 then this.At(atX, atZ) else Unchecked.defaultof<PlaneSample>
            { field with F = field.F + bodies[body].Level }

    /// The top of the first body is surface 0, its base is 1, and so on.
    member _.Surface(index: int) : Contour = if index % 2 = 0 then bodies[index / 2].Top else bodies[index / 2].Base

    /// The first unknown of a surface.
    member _.SurfaceColumn(index: int) : int = firsts[index / 2] + index % 2 * bodies[index / 2].Top.Size

    /// The unknown of a body's level, or −1 if that is known.
    member _.LevelColumn(body: int) : int = if bodies[body].Filling = Filling.Given then -1 else firsts[body + 1] - 1

    /// The smooth field's velocity, in the form that `Fit` takes.
    member this.Velocity (atZ: float) (atX: float) : float = exp (this.At(atX, atZ)).F

    /// The same on a grid.
    member this.Field(depths: Axis, along: Axis) : DepthVelocity =
        let at (down: float) (place: float) =
            Math.Clamp(this.Velocity down place, VelocityLimits.slowest, VelocityLimits.fastest)
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, depths, along, at))

    /// That with the bodies. Where two overlap the first counts, as it does for rays.
    member this.Whole(depths: Axis, along: Axis) : DepthVelocity =
        Array.foldBack (fun (body: Body) -> body.Over) bodies (this.Field(depths, along))

    /// The model with one more body.
    member _.With(body: Body) : LogModel = LogModel(spline, Array.append bodies [| body |])

    /// The velocity and its derivatives.
    member this.Sample(point: Vector3D) : VelocitySample =
        let w = this.At(point.X, point.Z)
        let v = exp w.F
        {
            Velocity = v * 1.0<m / s>
            Gradient = Vector3D(v * w.X, 0.0, v * w.Z)
            Hessian =
                Matrix3.Symmetric(v * (w.XX + w.X * w.X), 0.0, v * (w.ZZ + w.Z * w.Z), 0.0, v * (w.XZ + w.X * w.Z), 0.0)
        }

    interface IMedium with
        member _.Domain = Box.Everywhere
        member this.Sample point = this.Sample point

    /// The third derivatives of w.
    member _.Third(atX: float, atZ: float) : PlaneThirds =
        if atX < x.First || atX > x.Last || atZ > z.Last then
            Unchecked.defaultof<PlaneThirds>
        else
            let down, along = SplineBasis(z, spline.Degree, atZ), SplineBasis(x, spline.Degree, atX)
            let mutable xxx, xxz, xzz, zzz = 0.0, 0.0, 0.0, 0.0
            for k in 0 .. spline.Degree do
                let column = Taps.Load(spline.Data, (along.First + k) * spline.Shape[0] + down.First, spline.Degree)
                xxx <- xxx + along.Third[k] * down.Value.Dot column
                xxz <- xxz + along.Bend[k] * down.Slope.Dot column
                xzz <- xzz + along.Slope[k] * down.Bend.Dot column
                zzz <- zzz + along.Value[k] * down.Third.Dot column
            { XXX = xxx; XXZ = xxz; XZZ = xzz; ZZZ = zzz }

    member _.WithCoefficients(coefficients: float[]) : LogModel =
        LogModel(Spline(spline.Degree, spline.Knots, ReadOnlySpan coefficients), bodies)

    /// The model after a change of all its unknowns.
    member _.Moved(change: float[]) : LogModel =
        let coefficients = spline.Data |> Array.mapi (fun k own -> own + change[k])
        LogModel(
            Spline(spline.Degree, spline.Knots, ReadOnlySpan coefficients),
            bodies |> Array.mapi (fun k body -> body.Moved(change, firsts[k]))
        )

    /// The least-squares fit of a velocity, given as a function of (z, x), on these knots.
    static member Fit(degree: int, z: Axis, x: Axis, velocity: float -> float -> float) : LogModel =
        let finer (axis: Axis) = Axis(axis.Quantity, axis.First, axis.Step / 4.0, 4 * axis.Count - 3)
        let rows, columns = finer z, finer x
        let values =
            Array.init (rows.Count * columns.Count) (fun k ->
                log (velocity rows[k % rows.Count] columns[k / rows.Count]))
        LogModel(Spline.Fit(degree, [ z; x ], [ rows; columns ], ReadOnlySpan values))
