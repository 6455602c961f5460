namespace Seismic.Core.Rays

open System.Runtime.CompilerServices
open Seismic.Core

/// A point of phase space, or a small change or a rate of one.
[<Struct; NoComparison; NoEquality>]
type internal Phase = {
    Position: Vector3D
    Slowness: Vector3D
} with

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Plus(step: float, rate: inref<Phase>) : Phase = {
        Position = this.Position + step * rate.Position
        Slowness = this.Slowness + step * rate.Slowness
    }

/// A Hamiltonian to second order about one point of phase space.
type internal IExpansion =
    /// (∂H/∂x, ∂H/∂p).
    abstract Gradient: unit -> Phase

    /// The change of the gradient that a small move from the point makes.
    abstract Bend: move: Phase -> Phase

/// Any Hamiltonian, through its public interface.
[<Struct; NoComparison; NoEquality>]
type internal GeneralExpansion(sample: PhaseSample, hessian: PhaseHessian) =
    /// Scaled by 1/(p·∂H/∂p), which makes traveltime the parameter of the ray.
    static member InTime(hamiltonian: IHamiltonian, at: Phase) : GeneralExpansion =
        let sample = hamiltonian.Evaluate(at.Position, at.Slowness)
        let hessian = hamiltonian.Hessian(at.Position, at.Slowness)
        let scale = 1.0 / at.Slowness.Dot sample.BySlowness
        GeneralExpansion(
            {
                sample with
                    ByPosition = scale * sample.ByPosition
                    BySlowness = scale * sample.BySlowness
            },
            { XX = scale * hessian.XX; PX = scale * hessian.PX; PP = scale * hessian.PP }
        )

    interface IExpansion with
        member _.Gradient() = { Position = sample.ByPosition; Slowness = sample.BySlowness }

        member _.Bend move = {
            Position = hessian.XX.Apply move.Position + hessian.PX.Transposed.Apply move.Slowness
            Slowness = hessian.PX.Apply move.Position + hessian.PP.Apply move.Slowness
        }

/// H = v|p| − 1, from one sample of the medium. Its parameter is traveltime, and its rays keep the medium's speed even
/// where long steps let H drift.
[<Struct; NoComparison; NoEquality>]
type internal IsotropicExpansion =
    val Medium: VelocitySample
    val Size: float
    val Normal: Vector3D

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    new(medium: VelocitySample, slowness: Vector3D) =
        let size = slowness.Length
        { Medium = medium; Size = size; Normal = (1.0 / size) * slowness }

    interface IExpansion with
        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member this.Gradient() = {
            Position = this.Size * this.Medium.Gradient
            Slowness = float this.Medium.Velocity * this.Normal
        }

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member this.Bend move =
            let lengthening, turning = this.Normal.Dot move.Slowness, float this.Medium.Velocity / this.Size
            {
                Position = lengthening * this.Medium.Gradient + this.Size * this.Medium.Hessian.Apply move.Position
                Slowness =
                    (this.Medium.Gradient.Dot move.Position - turning * lengthening) * this.Normal
                    + turning * move.Slowness
            }

/// A ray with two of its neighbours, to first order.
[<Struct; NoComparison; NoEquality>]
type internal RayTube = {
    Ray: Phase
    First: Phase
    Second: Phase
} with

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Plus(step: float, rate: inref<RayTube>) : RayTube = {
        Ray = this.Ray.Plus(step, &rate.Ray)
        First = this.First.Plus(step, &rate.First)
        Second = this.Second.Plus(step, &rate.Second)
    }

/// The ray equations of the whole library. The general tracer, tomography and the image rays are its instances, each
/// compiled for its own kind of expansion.
[<RequireQualifiedAccess>]
module internal RayEngine =
    /// Hamilton's equations, dx/dζ = ∂H/∂p and dp/dζ = −∂H/∂x. Being linear, they turn a change of the gradient into the
    /// rate of a neighbouring ray as well (Melo, 2009, eq. 2.12).
    let inline flow (gradient: Phase) : Phase = { Position = gradient.Slowness; Slowness = -gradient.Position }

    /// The rate of a neighbour.
    let neighbour<'Expansion when 'Expansion :> IExpansion> (expansion: 'Expansion) (move: Phase) : Phase =
        flow (expansion.Bend move)

    /// The rate of a whole tube.
    let rate<'Expansion when 'Expansion :> IExpansion> (expansion: 'Expansion) (tube: inref<RayTube>) : RayTube =
        let mutable local = expansion
        {
            Ray = flow (local.Gradient())
            First = flow (local.Bend tube.First)
            Second = flow (local.Bend tube.Second)
        }

    /// The neighbour that starts a unit step `across` away with a parallel slowness, as in a plane wave. `first` is the
    /// ray's rate in traveltime.
    let planeNeighbour (ray: Phase) (first: Phase) (across: Vector3D) : Phase = {
        Position = across
        Slowness = first.Slowness.Dot across * ray.Slowness
    }

    /// The neighbour from the same point whose slowness is turned by a unit `across`, and kept on H = 0.
    let pointNeighbour (ray: Phase) (first: Phase) (across: Vector3D) : Phase = {
        Position = Vector3D()
        Slowness = across - first.Position.Dot across * ray.Slowness
    }

    /// One fourth-order Runge–Kutta step from a tube whose rate is `first`. `carry` integrates whatever travels along:
    /// it gets its value so far, and the weight, the tube and the rate of each stage.
    let inline step
        ([<InlineIfLambda>] rateOf: RayTube -> RayTube)
        ([<InlineIfLambda>] carry: 'Load -> float -> RayTube -> RayTube -> 'Load)
        (length: float)
        (tube: RayTube)
        (first: RayTube)
        (load: 'Load)
        : struct (RayTube * 'Load) =
        let mutable sum = tube.Plus(length / 6.0, &first)
        let mutable carried = carry load (length / 6.0) tube first
        let mutable latest = first
        for stage in 2..4 do
            let trial = tube.Plus((if stage = 4 then length else 0.5 * length), &latest)
            let weight = if stage = 4 then length / 6.0 else length / 3.0
            latest <- rateOf trial
            sum <- sum.Plus(weight, &latest)
            carried <- carry carried weight trial latest
        struct (sum, carried)
