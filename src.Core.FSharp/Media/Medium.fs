namespace Seismic.Core

open System

/// A velocity and its derivatives at a point.
[<Struct>]
type VelocitySample = {
    /// The velocity.
    Velocity: float<m / s>
    /// ∇v, 1/s.
    Gradient: Vector3D
    /// ∇∇v, 1/(m s). Only dynamic ray tracing reads it.
    Hessian: Matrix3
}

/// A region between two corners, which may be infinite.
[<Struct>]
type Box = {
    /// The smallest x, y and z.
    Low: Vector3D
    /// The largest x, y and z.
    High: Vector3D
} with

    /// All of space.
    static member Everywhere: Box = {
        Low = Vector3D(-infinity, -infinity, -infinity)
        High = Vector3D(infinity, infinity, infinity)
    }

    /// The distance from a point to the nearest face; negative outside.
    member this.Clearance(point: Vector3D) : float<m> =
        let low, high = point - this.Low, this.High - point
        Math.Min(Math.Min(Math.Min(low.X, high.X), Math.Min(low.Y, high.Y)), Math.Min(low.Z, high.Z)) * 1.0<m>

/// A smooth isotropic velocity in 3-D. A 2-D medium is one that does not vary with y. It must be safe to call from any
/// thread.
type IMedium =
    /// Where it is defined. A ray stops at the edge, but its last step may sample a little beyond.
    abstract Domain: Box

    /// The velocity and its derivatives.
    abstract Sample: point: Vector3D -> VelocitySample

/// Media given by formulas.
[<AbstractClass; Sealed>]
type Medium =
    /// v = `atOrigin` + `gradient`·x, in which rays are circles.
    static member Gradient(atOrigin: float<m / s>, gradient: Vector3D) : IMedium =
        Require.that
            (Double.IsFinite(float atOrigin) && gradient.IsFinite)
            "A velocity and its gradient must be finite."
        {
            new IMedium with
                member _.Domain = Box.Everywhere
                member _.Sample point = {
                    Velocity = atOrigin + gradient.Dot point * 1.0<m / s>
                    Gradient = gradient
                    Hessian = Matrix3()
                }
        }

    /// The same velocity everywhere.
    static member Constant(velocity: float<m / s>) : IMedium = Medium.Gradient(velocity, Vector3D())

    /// A medium from a function that gives the derivatives too.
    static member FromSamples(domain: Box, sample: Func<Vector3D, VelocitySample>) : IMedium = {
        new IMedium with
            member _.Domain = domain
            member _.Sample point = sample.Invoke point
    }

    /// A medium from the velocity alone. Its derivatives are central differences over `step`, at 13 calls a sample; a
    /// thousandth of the size of the smallest feature is a good step.
    static member FromVelocity(domain: Box, step: float<m>, velocity: Func<Vector3D, float<m / s>>) : IMedium =
        Require.positive "difference step" step
        let h = float step
        let x, y, z = Vector3D(h, 0.0, 0.0), Vector3D(0.0, h, 0.0), Vector3D(0.0, 0.0, h)
        let sample (point: Vector3D) =
            let centre = float (velocity.Invoke point)
            let inline around (shift: Vector3D) =
                let after, before = float (velocity.Invoke(point + shift)), float (velocity.Invoke(point - shift))
                struct ((after - before) / (2.0 * h), (after - 2.0 * centre + before) / (h * h))
            let struct (vx, vxx), struct (vy, vyy), struct (vz, vzz) = around x, around y, around z
            let inline mixed (diagonal: Vector3D) (own: float) =
                let struct (_, bend) = around diagonal
                0.5 * (bend - own)
            {
                Velocity = centre * 1.0<m / s>
                Gradient = Vector3D(vx, vy, vz)
                Hessian =
                    Matrix3.Symmetric(
                        vxx,
                        vyy,
                        vzz,
                        mixed (x + y) (vxx + vyy),
                        mixed (x + z) (vxx + vzz),
                        mixed (y + z) (vyy + vzz)
                    )
            }
        Medium.FromSamples(domain, sample)
