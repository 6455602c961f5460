namespace Seismic.Core

open Seismic.Core.Rays

/// Two unit vectors across a ray and one along it, right-handed. Along the ray they turn as little as they can.
[<Struct>]
type RayBasis = {
    /// At the start, the one in the ray's vertical plane.
    E1: Vector3D
    /// At the start, the horizontal one.
    E2: Vector3D
    /// The ray's direction.
    Tangent: Vector3D
} with

    member internal this.Across(shift: Vector3D) : struct (float * float) =
        struct (this.E1.Dot shift, this.E2.Dot shift)

/// The shape of a wavefront at a ray's start.
type WaveSource =
    /// A point source.
    | Point = 0
    /// A plane across the ray, as for an image ray.
    | Plane = 1

/// A ray in an isotropic medium with its propagator in ray-centred coordinates (Valente, 2013, eqs. 3.9–3.15).
[<Sealed>]
type DynamicRay
    internal
    (ray: Ray, medium: IMedium, startBasis: RayBasis, endBasis: RayBasis, propagator: Propagator, caustics: int[]) =
    let block (row: int) (column: int) =
        Matrix2(
            propagator[row, column],
            propagator[row, column + 1],
            propagator[row + 1, column],
            propagator[row + 1, column + 1]
        )

    /// The second-order change of time for a shift along the ray, which comes from the velocity's gradient alone.
    let alongRay (point: RayPoint) (basis: RayBasis) (shift: Vector3D) =
        let along = basis.Tangent.Dot shift
        -point.Slowness.Dot point.Slowness
        * along
        * (medium.Sample point.Position).Gradient.Dot(shift - 0.5 * along * basis.Tangent)

    /// The ray.
    member _.Ray: Ray = ray

    member internal _.With(other: Ray) : DynamicRay =
        DynamicRay(other, medium, startBasis, endBasis, propagator, caustics)

    /// The basis at the start.
    member _.StartBasis: RayBasis = startBasis

    /// The basis, transported to the end.
    member _.EndBasis: RayBasis = endBasis

    /// 4×4, on (q₁, q₂, p₁, p₂).
    member _.Propagator: Propagator = propagator

    /// Q₂ for a point source, in m²/s, or Q₁ for a plane.
    member _.Q(source: WaveSource) : Matrix2 = block 0 (if source = WaveSource.Point then 2 else 0)

    /// P₂ for a point source, or P₁ for a plane, in s/m².
    member _.P(source: WaveSource) : Matrix2 = block 2 (if source = WaveSource.Point then 2 else 0)

    /// The geometrical spreading of a point source, √|det Q₂| / v at the start. It is the distance in constant
    /// velocity.
    member this.Spreading: float<m> =
        sqrt (abs (this.Q WaveSource.Point).Determinant) * ray.Start.Slowness.Length * 1.0<m>

    /// The caustics passed (the KMAH index). A point focus counts twice.
    member _.Caustics(source: WaveSource) : int = caustics[int source]

    /// The wavefront's curvature at the end, v P Q⁻¹, in 1/m. It is positive for a wave that diverges, and is not
    /// finite on a caustic.
    member this.Curvature(source: WaveSource) : Matrix2 =
        (1.0 / ray.End.Slowness.Length) * (this.P source * (this.Q source).Inverse)

    /// The time, to second order, between points that lie these shifts away from the ray's start and end.
    member this.ParaxialTime(startShift: Vector3D, endShift: Vector3D) : float<s oneWay> =
        let first, last, inverse =
            startBasis.Across startShift, endBasis.Across endShift, (this.Q WaveSource.Point).Inverse
        let atEnd =
            ray.End.Slowness.Dot endShift
            + alongRay ray.End endBasis endShift
            + 0.5 * (this.P WaveSource.Point * inverse).Form(last, last)
        let atStart =
            0.5 * (inverse * this.Q WaveSource.Plane).Form(first, first)
            - ray.Start.Slowness.Dot startShift
            - alongRay ray.Start startBasis startShift
        ray.End.Time + (atEnd + atStart - inverse.Form(first, last)) * 1.0<s oneWay>

/// The basis vectors e₁ and e₂, then the columns of the ray-centred propagator: dQ/dτ = v²P and dP/dτ = −V Q/v, where V
/// holds the velocity's second derivatives across the ray.
[<Sealed>]
type internal CentredPassenger(medium: IMedium, direction: Vector3D) =
    static let first = RayState.Extra + 6

    let startBasis =
        let tangent = direction.Unit
        // e₂ is +y for every ray in the plane y = 0, so that e₁ stays in that plane.
        let level =
            if tangent.Y = 0.0 then
                Vector3D(0.0, 1.0, 0.0)
            else
                Vector3D(-tangent.Y, tangent.X, 0.0).Unit
        { E1 = level.Cross tangent; E2 = level; Tangent = tangent }

    let caustics = [| 0; 0 |]
    let previous = [| Matrix2(); Matrix2(1.0, 0.0, 0.0, 1.0) |]

    member _.Finish(ray: Ray, state: float[]) : DynamicRay =
        let tangent = if ray.Steps = 0 then startBasis.Tangent else ray.End.Slowness.Unit
        let basis = {
            E1 = Vector3D.Load(state, RayState.Extra)
            E2 = Vector3D.Load(state, RayState.Extra + 3)
            Tangent = tangent
        }
        DynamicRay(
            ray,
            medium,
            startBasis,
            basis,
            Propagator(4, fun row column -> state[first + 4 * column + row]),
            caustics
        )

    interface IPassenger with
        member _.Start(start, length) =
            let size (row: int) = if row < 2 then length else start.Slowness.Length
            let state = Array.append (Array.zeroCreate 6) (Array.init 16 (fun k -> if k / 4 = k % 4 then 1.0 else 0.0))
            startBasis.E1.Store(state, 0)
            startBasis.E2.Store(state, 3)
            state, Array.append (Array.create 6 1.0) (Array.init 16 (fun k -> size (k % 4) / size (k / 4)))

        member _.Rate(state, rate) =
            let slowness, turning = Vector3D.Load(state, RayState.Slowness), Vector3D.Load(rate, RayState.Slowness)
            let e1, e2 = Vector3D.Load(state, RayState.Extra), Vector3D.Load(state, RayState.Extra + 3)
            let along = (-1.0 / slowness.Dot slowness) * slowness
            (e1.Dot turning * along).Store(rate, RayState.Extra)
            (e2.Dot turning * along).Store(rate, RayState.Extra + 3)
            let sample = medium.Sample(Vector3D.Load(state, RayState.Position))
            let v, perParameter = float sample.Velocity, rate[RayState.Time]
            let spread, focus = perParameter * v * v, -perParameter / v
            let bent = sample.Hessian.Apply e1
            let v11, v12, v22 = e1.Dot bent, e2.Dot bent, e2.Dot(sample.Hessian.Apply e2)
            for column in 0..3 do
                let at = first + 4 * column
                rate[at] <- spread * state[at + 2]
                rate[at + 1] <- spread * state[at + 3]
                rate[at + 2] <- focus * (v11 * state[at] + v12 * state[at + 1])
                rate[at + 3] <- focus * (v12 * state[at] + v22 * state[at + 1])

        /// Each negative eigenvalue of Q_before⁻¹ Q is a direction in which the ray tube turned inside out.
        member _.Accept state =
            for source in 0..1 do
                let at = first + 8 * (1 - source)
                let q = Matrix2(state[at], state[at + 4], state[at + 1], state[at + 5])
                if previous[source].Determinant <> 0.0 then
                    let change = previous[source].Inverse * q
                    if change.Determinant < 0.0 then
                        caustics[source] <- caustics[source] + 1
                    elif change.M11 + change.M22 < 0.0 then
                        caustics[source] <- caustics[source] + 2
                if q.Determinant <> 0.0 then previous[source] <- q
