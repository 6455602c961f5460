namespace Seismic.Core

open Seismic.Core.Rays

/// Two unit vectors in a ray's wavefront and one along its slowness, right-handed. Along the ray they turn as little as they can.
[<Struct>]
type RayBasis = {
    /// At the start, the one in the ray's vertical plane.
    E1: Vector3D
    /// At the start, the horizontal one.
    E2: Vector3D
    /// The wavefront's normal. In isotropic rock it is the ray's direction.
    Tangent: Vector3D
}

/// How a point of a ray moves in traveltime: U = dx/dτ, which leaves the wavefront obliquely in anisotropic rock, and η = dp/dτ.
[<Struct; NoComparison; NoEquality>]
type internal RayMotion = {
    Slowness: Vector3D
    Velocity: Vector3D
    Turning: Vector3D
} with

    static member At(hamiltonian: IHamiltonian, point: RayPoint) : RayMotion =
        let sample = hamiltonian.Evaluate(point.Position, point.Slowness)
        let perTime = 1.0 / point.Slowness.Dot sample.BySlowness
        {
            Slowness = point.Slowness
            Velocity = perTime * sample.BySlowness
            Turning = -perTime * sample.ByPosition
        }

    /// The vector f = e − (e·U) p, which reads the coordinate along e and is blind to a move along the ray.
    member this.Dual(along: Vector3D) : Vector3D = along - along.Dot this.Velocity * this.Slowness

    /// The ray-centred coordinates of a shift.
    member this.Across(basis: RayBasis, shift: Vector3D) : struct (float * float) =
        struct ((this.Dual basis.E1).Dot shift, (this.Dual basis.E2).Dot shift)

    /// The change of time for a shift, to second order, apart from the wavefront's curvature.
    member this.Delay(shift: Vector3D) : float =
        let ahead = this.Slowness.Dot shift
        ahead * (1.0 + this.Turning.Dot(shift - 0.5 * ahead * this.Velocity))

/// The shape of a wavefront at a ray's start.
type WaveSource =
    /// A point source.
    | Point = 0
    /// A plane across the ray, as for an image ray.
    | Plane = 1

/// A ray with its propagator in ray-centred coordinates (Valente, 2013, eqs. 3.9–3.15). The q are a neighbour's distances
/// within the wavefront, at the same traveltime, and the p are its slowness along the same two vectors.
[<Sealed>]
type DynamicRay
    internal
    (
        ray: Ray,
        hamiltonian: IHamiltonian,
        startBasis: RayBasis,
        endBasis: RayBasis,
        propagator: Propagator,
        caustics: int[]
    ) =
    let block (row: int) (column: int) =
        Matrix2(
            propagator[row, column],
            propagator[row, column + 1],
            propagator[row + 1, column],
            propagator[row + 1, column + 1]
        )

    /// The ray.
    member _.Ray: Ray = ray

    member internal _.With(other: Ray) : DynamicRay =
        DynamicRay(other, hamiltonian, startBasis, endBasis, propagator, caustics)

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

    /// The geometrical spreading of a point source, √|det Q₂| / v at the start, m. It is the distance in constant,
    /// isotropic velocity.
    member this.Spreading: float<m> =
        sqrt (abs (this.Q WaveSource.Point).Determinant) * ray.Start.Slowness.Length * 1.0<m>

    /// The caustics passed. A point focus counts twice. Where the slowness surface is convex, this is the KMAH index.
    member _.Caustics(source: WaveSource) : int = caustics[int source]

    /// The wavefront's curvature at the end, v P Q⁻¹, in 1/m. It is positive for a wave that diverges, and is not
    /// finite on a caustic.
    member this.Curvature(source: WaveSource) : Matrix2 =
        (1.0 / ray.End.Slowness.Length) * (this.P source * (this.Q source).Inverse)

    /// The time, to second order, between points that lie these shifts away from the ray's start and end.
    member this.ParaxialTime(startShift: Vector3D, endShift: Vector3D) : float<s oneWay> =
        let before, after = RayMotion.At(hamiltonian, ray.Start), RayMotion.At(hamiltonian, ray.End)
        let first, last = before.Across(startBasis, startShift), after.Across(endBasis, endShift)
        let inverse = (this.Q WaveSource.Point).Inverse
        let atEnd = after.Delay endShift + 0.5 * (this.P WaveSource.Point * inverse).Form(last, last)
        let atStart = 0.5 * (inverse * this.Q WaveSource.Plane).Form(first, first) - before.Delay startShift
        ray.End.Time + (atEnd + atStart - inverse.Form(first, last)) * 1.0<s oneWay>

/// The basis vectors e₁ and e₂, then the columns of the ray-centred propagator, for any Hamiltonian:
///
///     dQ/dζ = A Q + B P        dP/dζ = −C Q − Aᵀ P
///
/// A unit qᵢ is the move uᵢ = (eᵢ, nᵢ p) in phase space, with nᵢ = η·eᵢ, and a unit pᵢ is the move wᵢ = (0, fᵢ). Both keep H at 0.
/// With W the Hessian of H as a bilinear form, and s = dτ/dζ,
///
///     Aᵢⱼ = W(wᵢ, uⱼ) + s (fᵢ·p) nⱼ/p·p        Bᵢⱼ = W(wᵢ, wⱼ)        Cᵢⱼ = W(uᵢ, uⱼ) + 2 s nᵢ nⱼ.
///
/// In isotropic rock A = 0, B = s v² and C = s V/v, where V holds the velocity's second derivatives across the ray.
[<Sealed>]
type internal CentredPassenger(hamiltonian: IHamiltonian, direction: Vector3D) =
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
            hamiltonian,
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
            let s, hessian = rate[RayState.Time], hamiltonian.Hessian(Vector3D.Load(state, RayState.Position), slowness)
            let motion = {
                Slowness = slowness
                Velocity = (1.0 / s) * Vector3D.Load(rate, RayState.Position)
                Turning = (1.0 / s) * turning
            }
            let inline form (a: Phase) (b: Phase) =
                a.Position.Dot(hessian.XX.Apply b.Position)
                + a.Slowness.Dot(hessian.PX.Apply b.Position + hessian.PP.Apply b.Slowness)
                + b.Slowness.Dot(hessian.PX.Apply a.Position)
            let inline n (e: Vector3D) = motion.Turning.Dot e
            let inline u (e: Vector3D) : Phase = { Position = e; Slowness = n e * slowness }
            let inline w (e: Vector3D) : Phase = { Position = Vector3D(); Slowness = motion.Dual e }
            let inline matrix (entry: Vector3D -> Vector3D -> float) =
                Matrix2(entry e1 e1, entry e1 e2, entry e2 e1, entry e2 e2)
            let a = matrix (fun i j -> form (w i) (u j) - s * (motion.Dual i).Dot along * n j)
            let b = matrix (fun i j -> form (w i) (w j))
            let c = matrix (fun i j -> form (u i) (u j) + 2.0 * s * n i * n j)
            for column in 0..3 do
                let at = first + 4 * column
                let q1, q2, p1, p2 = state[at], state[at + 1], state[at + 2], state[at + 3]
                rate[at] <- a.M11 * q1 + a.M12 * q2 + b.M11 * p1 + b.M12 * p2
                rate[at + 1] <- a.M21 * q1 + a.M22 * q2 + b.M21 * p1 + b.M22 * p2
                rate[at + 2] <- -(c.M11 * q1 + c.M12 * q2 + a.M11 * p1 + a.M21 * p2)
                rate[at + 3] <- -(c.M21 * q1 + c.M22 * q2 + a.M12 * p1 + a.M22 * p2)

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
