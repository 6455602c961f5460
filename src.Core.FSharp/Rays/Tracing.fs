namespace Seismic.Core.Rays

open Seismic.Core

/// Single rays in smooth media. A ray ends exactly on its target, or says why it did not.
[<RequireQualifiedAccess>]
module Tracing =
    /// The ray from a position and a slowness, which need not lie on H = 0. Its time and parameter start from 0.
    let resume (settings: RaySettings) (hamiltonian: IHamiltonian) (target: RayTarget) (start: RayPoint) : Ray =
        fst (RayMarch.run settings hamiltonian None target start)

    /// The ray from a position, with its slowness along a direction. In isotropic rock the ray sets out that way too.
    let kinematic
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : Ray =
        resume settings hamiltonian target (RayMarch.launch hamiltonian position direction)

    /// As `cartesian`, from a position and a slowness.
    let internal cartesianFrom
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (start: RayPoint)
        : CartesianRay =
        let ray, state = RayMarch.run settings hamiltonian (Some(ParaxialPassenger(hamiltonian, None))) target start
        {
            Ray = ray
            Propagator = Propagator(6, fun row column -> state[RayState.Extra + 6 * column + row])
        }

    /// The ray with its propagator in Cartesian coordinates. It works for any Hamiltonian.
    let cartesian
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : CartesianRay =
        cartesianFrom settings hamiltonian target (RayMarch.launch hamiltonian position direction)

    /// The ray with its propagator in ray-centred coordinates, for any Hamiltonian.
    let dynamic
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : DynamicRay =
        let start = RayMarch.launch hamiltonian position direction
        let passenger = CentredPassenger(hamiltonian, direction)
        passenger.Finish(RayMarch.run settings hamiltonian (Some passenger) target start)

    /// How the ray's end responds, to first order, when `change` is added to the Hamiltonian.
    let response
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (change: IPhaseFunction)
        (target: RayTarget)
        (position: Vector3D)
        (direction: Vector3D)
        : RayResponse =
        let passenger = ParaxialPassenger(hamiltonian, Some change)
        let ray, state =
            RayMarch.run settings hamiltonian (Some passenger) target (RayMarch.launch hamiltonian position direction)
        {
            Ray = ray
            Position = Vector3D.Load(state, RayState.Extra)
            Slowness = Vector3D.Load(state, RayState.Extra + 3)
            Time = state[RayState.Extra + 6] * 1.0<s oneWay>
        }
