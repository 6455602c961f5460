namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// Where and how the ray of a pick enters the model.
[<Struct; NoComparison; NoEquality>]
type internal Entry = {
    X: float
    Z: float
    /// dz/dx of the surface that it enters by.
    Tilt: float
    /// p·(1, Tilt) of the downgoing ray, which that surface preserves.
    Tangential: float
    /// The time spent before the entry.
    Time: float
    /// ∂X/∂slope.
    XBySlope: float
    /// ∂Tangential/∂slope.
    TangentialBySlope: float
}

/// What is known of η.
[<RequireQualifiedAccess; NoComparison>]
type internal Eta =
    | Zero
    | Given of eta: float
    | Sought
    /// It has been found, and this is vₕ/v.
    | Found of across: IMedium

/// How the rays of stereotomography travel through the model that it seeks.
[<Sealed>]
type Propagation private (hamiltonian: Func<IMedium, IHamiltonian> option, water: WaterLayer option, eta: Eta) =
    /// From depth 0, in an isotropic model.
    static member Isotropic: Propagation = Propagation(None, None, Eta.Zero)

    /// With the Hamiltonian that `make` builds on each trial model. The speeds of all directions must scale with the
    /// model's velocity, as they do when Thomsen's parameters are held fixed.
    member _.With(make: Func<IMedium, IHamiltonian>) : Propagation =
        ArgumentNullException.ThrowIfNull make
        Propagation(Some make, water, Eta.Zero)

    /// Straight through known water, and refracted at its floor. Only the rock below is sought.
    member _.Under(sea: WaterLayer) : Propagation =
        ArgumentNullException.ThrowIfNull sea
        Propagation(hamiltonian, Some sea, eta)

    /// With a vertical axis of symmetry and this η in all the rock. The model is then the NMO velocity, as if δ were 0.
    member _.WithEta(value: float) : Propagation =
        let known = Anisotropy.Constant(value, 0.0)
        if value = 0.0 then
            Propagation(None, water, Eta.Zero)
        else
            Propagation(Some(Func<_, _>(fun rock -> Thomsen.Hamiltonian(rock, known))), water, Eta.Given value)

    /// The same with a smooth η that is found along with the velocity, if the picks call for one.
    member _.SeekingEta() : Propagation = Propagation(None, water, Eta.Sought)

    member internal _.Eta: Eta = eta

    /// With the η that makes vₕ/v this.
    member internal _.Widened(across: IMedium) : Propagation =
        let make (rock: IMedium) : IHamiltonian =
            ThomsenHamiltonian(rock, across, Medium.Constant 1.0<m / s>, Vector3D(0.0, 0.0, 1.0))
        Propagation(Some(Func<_, _> make), water, Eta.Found across)

    /// vₕ/v, if the rays have an η.
    member internal _.Across: IMedium option =
        match eta with
        | Eta.Given value -> Some(Medium.Constant(sqrt (1.0 + 2.0 * value) * 1.0<m / s>))
        | Eta.Found across -> Some across
        | _ -> None

    member internal _.Hamiltonian: Func<IMedium, IHamiltonian> option = hamiltonian
    member internal _.Water: WaterLayer option = water

    /// The entry of the ray that leaves depth 0 against a slope ∂T/∂x. It holds NaN if the water allows no such slope.
    member internal _.Enter(x: float, slope: float) : Entry =
        match water with
        | None -> {
            X = x
            Z = 0.0
            Tilt = 0.0
            Tangential = -slope
            Time = 0.0
            XBySlope = 0.0
            TangentialBySlope = -1.0
          }
        | Some sea ->
            let squared = 1.0 / float (sea.Velocity * sea.Velocity)
            let vertical = sqrt (squared - slope * slope)
            let tangent = -slope / vertical
            let mutable depth = float (sea.DepthAt(x * 1.0<m>))
            // Newton's method, for which a few steps are enough on a smooth floor.
            for _ in 1 .. (if Double.IsFinite tangent then 5 else 0) do
                let at = x + tangent * depth
                let closing = max 0.2 (1.0 - tangent * sea.TiltAt at)
                depth <- depth + (float (sea.DepthAt(at * 1.0<m>)) - depth) / closing
            let at = x + tangent * depth
            let tilt = if Double.IsFinite at then sea.TiltAt at else nan
            {
                X = at
                Z = depth
                Tilt = tilt
                Tangential = -slope + tilt * vertical
                Time = depth * squared / vertical
                XBySlope = -depth * squared / (pown vertical 3 * (1.0 - tangent * tilt))
                TangentialBySlope = -1.0 + tilt * tangent
            }
