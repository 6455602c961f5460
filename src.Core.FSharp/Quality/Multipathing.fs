namespace Seismic.Core.Quality

open Seismic.Core
open Seismic.Core.Tomography

/// Whether the surfaces of bodies fold the wavefronts below them. Beyond a fold, the strong arrival is not the first.
[<RequireQualifiedAccess>]
module internal Multipathing =
    /// Rays crowd where they fold, so one in twenty already carries much of the energy. A smooth pillow folds a few times fewer.
    let strong = 0.05

    /// Fans of so many rays, out to this sine, leave from so many places.
    let private rays, private widest, private places = 41, 0.7, 48

    /// Of the rays that leave a body through its base, the share that have touched a caustic when they reach a depth. `roof` is the top of the rock.
    let share (model: LogModel) (roof: float -> float) (x: Axis) (bottom: float) : float =
        let ray = RefractedRay model
        let folded = [|
            for at in Sweep.some places (x.Coordinates()) do
                for k in 0 .. rays - 1 do
                    let sine = widest * (2.0 * float k / float (rays - 1) - 1.0)
                    let start, normal = Vector3D(at, 0.0, roof at), Vector3D(sine, 0.0, sqrt (1.0 - sine * sine))
                    let longest = 2.0 * bottom / model.Velocity start.Z at
                    let isDone (node: RayNode) = node.Z > bottom || node.Z < 0.0
                    if
                        ray.Trace(start, normal, longest, 4 * model.Z.Count, 2 * model.Bodies.Length, isDone)
                        && ray.Refractions.Exists(fun own -> own.Surface % 2 = 1)
                    then
                        ray.Nodes.Exists(fun own -> own.Node.Q2 < 0.0)
        |]
        if folded.Length = 0 then 0.0 else Statistics.share id folded
