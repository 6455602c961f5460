namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Rays

/// Takes events of a migrated gather back to the time and the slopes that they have in the traces, which do not depend on
/// the model that they were migrated in (Guillaume et al., 2008).
///
/// Two rays leave the event at equal angles to its normal, and reach the surface its offset apart. Their times add up to T.
/// Their horizontal slownesses there would be the slopes if the gather were flat. Residual moveout adds
/// ±½ (∂T/∂z)(∂z/∂h), at the receiver and at the source.
[<RequireQualifiedAccess>]
module internal Demigration =
    /// The offset is met to this share, within so many tries.
    let private precision, private mostTries = 0.01, 6

    /// The steps of a ray from the depth of its event.
    let private steps = 24

    /// An event's time is known to this share of a period.
    let private timeError = 0.05

    let private ofEvent (model: LogModel) (period: float) (event: ImageEvent) : SlopePick[] =
        let hamiltonian, point = Hamiltonian.Isotropic model, Vector3D(event.X, 0.0, event.Z)
        let settings = {
            Integrator = Integrators.RungeKutta4
            Step = event.Z / float steps * 1.0<m>
            MaxSteps = 4 * steps
            KeepPath = false
        }
        let up (angle: float) =
            Tracing.kinematic settings hamiltonian RayTarget.Surface point (Vector3D(sin angle, 0.0, -cos angle))
        let pair (opening: float) = up (atan event.Tilt - atan opening), up (atan event.Tilt + atan opening)
        let halfOf (source: Ray, receiver: Ray) =
            if source.Stop = RayStop.Reached && receiver.Stop = RayStop.Reached then
                0.5 * (receiver.End.Position.X - source.End.Position.X)
            else
                nan
        // The offset is nearly in proportion to the tangent of the opening angle.
        let closer (opening: float) =
            let rays = pair opening
            if halfOf rays > 0.0 then Some(rays, opening * event.HalfOffset / halfOf rays) else None
        Seq.unfold closer (event.HalfOffset / event.Z / (1.0 + event.Tilt * event.Tilt))
        |> Seq.truncate mostTries
        |> Seq.tryFind (fun rays -> abs (halfOf rays / event.HalfOffset - 1.0) < precision)
        |> Option.map (fun (source, receiver) ->
            let byDepth = -(source.Start.Slowness.Z + receiver.Start.Slowness.Z)
            let turn, error = 0.5 * byDepth * event.Moveout, byDepth * event.MoveoutError / sqrt 2.0 * 1.0<s / m>
            {
                SourceX = source.End.Position.X * 1.0<m>
                ReceiverX = receiver.End.Position.X * 1.0<m>
                Time = float (source.End.Time + receiver.End.Time) * 1.0<s>
                SourceSlope = (source.End.Slowness.X - turn) * 1.0<s / m>
                ReceiverSlope = (receiver.End.Slowness.X + turn) * 1.0<s / m>
                TimeError = timeError * period * 1.0<s>
                SourceSlopeError = error
                ReceiverSlopeError = error
                Coherence = event.Coherence
            })
        |> Option.toArray

    /// The picks of the events whose rays reach the surface in an isotropic model. Collective.
    let picks (job: Job) (period: float) (model: LogModel) (events: ImageEvent[]) : SlopePick[] =
        job.Share(events.Length, fun k -> ofEvent model period events[k]) |> Array.concat
