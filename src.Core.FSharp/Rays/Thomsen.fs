namespace Seismic.Core

open System
open System.Runtime.CompilerServices
open Seismic.Core.Rays

/// A squared velocity c(x) times a square q(p) of part of the slowness, with the derivatives of c and q.
[<Struct; NoComparison; NoEquality>]
type private Term = {
    C: float
    CX: Vector3D
    CXX: Matrix3
    Q: float
    QP: Vector3D
} with

    /// For the velocity v times a ratio r.
    static member Of(v: inref<VelocitySample>, r: inref<VelocitySample>, part: Vector3D) : Term =
        let size = float v.Velocity * float r.Velocity
        let slope = float r.Velocity * v.Gradient + float v.Velocity * r.Gradient
        let mixed = Matrix3.Outer(v.Gradient, r.Gradient)
        let bend = float r.Velocity * v.Hessian + float v.Velocity * r.Hessian + mixed + mixed.Transposed
        {
            C = (if size > 0.0 then size * size else nan)
            CX = 2.0 * size * slope
            CXX = Matrix3.Outer(2.0 * slope, slope) + 2.0 * size * bend
            Q = part.Dot part
            QP = 2.0 * part
        }

/// H = ½(G − 1), where G is the qP eigenvalue of the acoustic medium of Alkhalifah (2000):
///
///     G = ½(a + b + R)      R² = (a − b)² + 4 n b      a = vₕ² p⊥²      b = v² p∥²      n = vₙₘₒ² p⊥²
///
/// G is of second degree in p, so the parameter of the rays is traveltime. `across` and `nmo` are vₕ/v and vₙₘₒ/v.
[<Sealed>]
type internal ThomsenHamiltonian(medium: IMedium, across: IMedium, nmo: IMedium, axis: Vector3D) =
    static let one = { Velocity = 1.0<m / s>; Gradient = Vector3D(); Hessian = Matrix3() }
    let parallelPart = Matrix3.Outer(2.0 * axis, axis)
    let normalPart = Matrix3.Diagonal 2.0 - parallelPart

    member private _.Both(position: Vector3D, slowness: Vector3D) : struct (PhaseSample * PhaseHessian) =
        let v, wide, narrow, unit = medium.Sample position, across.Sample position, nmo.Sample position, one
        let along = axis.Dot slowness * axis
        let a, b, n =
            Term.Of(&v, &wide, slowness - along), Term.Of(&v, &unit, along), Term.Of(&v, &narrow, slowness - along)
        let ua, ub, un = a.C * a.Q, b.C * b.Q, n.C * n.Q
        let root = sqrt ((ua - ub) * (ua - ub) + 4.0 * un * ub)
        // The derivatives of R and of H by a, b and n.
        let ra, rb, rn = (ua - ub) / root, (ub - ua + 2.0 * un) / root, 2.0 * ub / root
        let ha, hb, hn = 0.25 * (1.0 + ra), 0.25 * (1.0 + rb), 0.25 * rn
        let byX = struct (a.Q * a.CX, b.Q * b.CX, n.Q * n.CX)
        let byP = struct (a.C * a.QP, b.C * b.QP, n.C * n.QP)
        let inline sum (wa: float) (wb: float) (wn: float) (struct (da: Vector3D, db: Vector3D, dn: Vector3D)) =
            wa * da + wb * db + wn * dn
        // The second derivatives of H by a, b and n, between two sets of their derivatives.
        let inline curved (struct (la, lb, ln) as left) (struct (ma, mb, mn) as right) =
            (0.25 / root)
            * (Matrix3.Outer(la - lb, ma - mb)
               + Matrix3.Outer(2.0 * (lb: Vector3D), mn)
               + Matrix3.Outer(2.0 * (ln: Vector3D), mb)
               - Matrix3.Outer(sum ra rb rn left, sum ra rb rn right))
        struct ({
                    Value = 0.25 * (ua + ub + root) - 0.5
                    ByPosition = sum ha hb hn byX
                    BySlowness = sum ha hb hn byP
                },
                {
                    XX = ha * a.Q * a.CXX + hb * b.Q * b.CXX + hn * n.Q * n.CXX + curved byX byX
                    PX = Matrix3.Outer(a.QP, ha * a.CX + hn * n.CX) + Matrix3.Outer(b.QP, hb * b.CX) + curved byP byX
                    PP = (ha * a.C + hn * n.C) * normalPart + hb * b.C * parallelPart + curved byP byP
                })

    interface IHamiltonian with
        member _.Medium = medium

        member this.Evaluate(position, slowness) =
            let struct (sample, _) = this.Both(position, slowness)
            sample

        member this.Hessian(position, slowness) =
            let struct (_, hessian) = this.Both(position, slowness)
            hessian

        member _.SlownessAlong(position, direction) =
            let square (ratio: IMedium) = pown (float (ratio.Sample position).Velocity) 2
            let b = pown (axis.Dot direction) 2
            let a, n = square across * (1.0 - b), square nmo * (1.0 - b)
            let g = 0.5 * (a + b + sqrt ((a - b) * (a - b) + 4.0 * n * b))
            (1.0 / (float (medium.Sample position).Velocity * sqrt g)) * direction

/// The same rays in the plane y = 0, for a vertical axis and δ = 0, as H = v φ(p) − 1 with v²φ² = G. Tomography traces
/// millions of them. Their neighbours leave out the second derivatives of vₕ/v, which is far smoother than v.
[<Struct; NoComparison; NoEquality>]
type internal EtaExpansion =
    val Medium: VelocitySample
    val Phi: float
    /// ∂φ/∂p.
    val Heading: Vector3D
    /// ∂H/∂x, as far as it comes from vₕ/v.
    val Drift: Vector3D
    /// φ is of first degree, so ∂²φ/∂p∂p = Curvature Across Acrossᵀ.
    val Curvature: float
    val Across: Vector3D

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    new(medium: VelocitySample, across: VelocitySample, slowness: Vector3D) =
        let ratio, x, z = float across.Velocity, slowness.X * slowness.X, slowness.Z * slowness.Z
        let wide = ratio * ratio
        let gap = wide * x - z
        let inverse = 1.0 / sqrt (gap * gap + 4.0 * x * z)
        // The derivatives of R by pₓ² and by p_z².
        let rx, rz = (wide * gap + 2.0 * z) * inverse, (2.0 * x - gap) * inverse
        let phi = sqrt (0.5 * (wide * x + z + 1.0 / inverse))
        let half = 0.5 / phi
        let heading = Vector3D(half * slowness.X * (wide + rx), 0.0, half * slowness.Z * (1.0 + rz))
        let bends = wide + rx + 1.0 + rz + 2.0 * inverse * (x * (wide * wide - rx * rx) + z * (1.0 - rz * rz))
        {
            Medium = medium
            Phi = phi
            Heading = heading
            Drift = float medium.Velocity * half * ratio * x * (1.0 + gap * inverse) * across.Gradient
            Curvature = half * (bends - 2.0 * heading.Dot heading) / (x + z)
            Across = Vector3D(slowness.Z, 0.0, -slowness.X)
        }

    interface IExpansion with
        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member this.Gradient() = {
            Position = this.Phi * this.Medium.Gradient + this.Drift
            Slowness = float this.Medium.Velocity * this.Heading
        }

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member this.Bend move = {
            Position =
                this.Heading.Dot move.Slowness * this.Medium.Gradient
                + this.Phi * this.Medium.Hessian.Apply move.Position
            Slowness =
                this.Medium.Gradient.Dot move.Position * this.Heading
                + float this.Medium.Velocity * this.Curvature * this.Across.Dot move.Slowness * this.Across
        }

/// The Hamiltonians of P waves in transversely isotropic media, in 2-D and 3-D. Their parameter is traveltime, and the
/// medium gives the velocity along the axis of symmetry.
[<AbstractClass; Sealed>]
type Thomsen =
    /// A smooth √(1 + 2 parameter), on knots two samples apart.
    static member private Ratio(grid: Grid) : IMedium =
        if grid.Data |> Array.forall ((=) grid.Data[0]) then
            Medium.Constant(sqrt (1.0 + 2.0 * float grid.Data[0]) * 1.0<m / s>)
        else
            let knots (axis: Axis) =
                let whole = Axis(axis.Quantity, axis.First, max axis.Step (axis.Last - axis.First), 2)
                Spline.KnotsOver(whole, max (2.0 * axis.Step) (whole.Step / 200.0))
            LogModel.Fit(3, knots grid.Vertical, knots grid.X, fun z x -> sqrt (1.0 + 2.0 * grid.At(z, x)))

    /// With ε and δ that vary with depth and x, about an axis in any direction.
    static member Hamiltonian(medium: IMedium, anisotropy: Anisotropy, axis: Vector3D) : IHamiltonian =
        ArgumentNullException.ThrowIfNull anisotropy
        anisotropy.Expect Quantity.Depth
        Require.that (axis.IsFinite && axis.Length > 0.0) "The axis of symmetry needs a direction."
        ThomsenHamiltonian(medium, Thomsen.Ratio anisotropy.Epsilon, Thomsen.Ratio anisotropy.Delta, axis.Unit)

    /// The same about the vertical.
    static member Hamiltonian(medium: IMedium, anisotropy: Anisotropy) : IHamiltonian =
        Thomsen.Hamiltonian(medium, anisotropy, Vector3D(0.0, 0.0, 1.0))
