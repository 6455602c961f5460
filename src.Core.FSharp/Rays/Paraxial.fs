namespace Seismic.Core

open Seismic.Core.Rays

/// A ray with its propagator in Cartesian coordinates, between equal values of the Hamiltonian's parameter.
type CartesianRay = {
    /// The ray.
    Ray: Ray
    /// 6×6, on (x, y, z, pₓ, p_y, p_z).
    Propagator: Propagator
}

/// The first-order change of a ray's end, at a fixed start, starting direction and parameter.
type RayResponse = {
    /// The unchanged ray.
    Ray: Ray
    /// δx, m.
    Position: Vector3D
    /// δp, s/m.
    Slowness: Vector3D
    /// δτ.
    Time: float<s oneWay>
} with

    /// The change of the time to the unchanged ray's end point, δτ − p·δx.
    member this.TimeAtFixedEnd: float<s oneWay> = this.Time - this.Ray.End.Slowness.Dot this.Position * 1.0<s oneWay>

/// Small changes (δx, δp) of a ray, which obey the linearised Hamilton equations (Melo, 2009, eq. 2.12). Without a
/// change of the Hamiltonian there are six, the columns of the propagator. With one there is a single one, followed by
/// δτ.
[<Sealed>]
type internal ParaxialPassenger(hamiltonian: IHamiltonian, change: IPhaseFunction option) =
    let columns = if change.IsSome then 1 else 6

    interface IPassenger with
        member _.Start(start, length) =
            let p = start.Slowness.Length
            let size (row: int) = if row < 3 then length else p
            match change with
            | None ->
                Array.init 36 (fun k -> if k / 6 = k % 6 then 1.0 else 0.0),
                Array.init 36 (fun k -> size (k % 6) / size (k / 6))
            | Some delta ->
                // The slowness keeps its direction and takes the length that keeps H at 0 (Melo, 2009, eq. 2.21).
                let state = Array.zeroCreate 7
                if p > 0.0 then
                    let rate = start.Slowness.Dot(hamiltonian.Evaluate(start.Position, start.Slowness).BySlowness)
                    (-delta.Evaluate(start.Position, start.Slowness).Value / rate * start.Slowness).Store(state, 3)
                // The change may be of any size, so it has no say in the step.
                state, Array.create 7 infinity

        member _.Rate(state, rate) =
            let position, slowness = Vector3D.Load(state, RayState.Position), Vector3D.Load(state, RayState.Slowness)
            let expansion = GeneralExpansion(Unchecked.defaultof<PhaseSample>, hamiltonian.Hessian(position, slowness))
            let forcing =
                if change.IsSome then
                    change.Value.Evaluate(position, slowness)
                else
                    Unchecked.defaultof<PhaseSample>
            for column in 0 .. columns - 1 do
                let at = RayState.Extra + 6 * column
                let move = { Position = Vector3D.Load(state, at); Slowness = Vector3D.Load(state, at + 3) }
                let bend = RayEngine.neighbour expansion move
                let flow = RayEngine.flow { Position = forcing.ByPosition; Slowness = forcing.BySlowness }
                let drift = bend.Position + flow.Position
                drift.Store(rate, at)
                (bend.Slowness + flow.Slowness).Store(rate, at + 3)
                if change.IsSome then
                    rate[at + 6] <- move.Slowness.Dot(Vector3D.Load(rate, RayState.Position)) + slowness.Dot drift

        member _.Accept _ = ()
