namespace Seismic.Core.Rays

open System
open System.Collections.Immutable
open Seismic.Core

/// Families of rays, traced on all of a job's threads, and the wavefronts that they carry.
[<RequireQualifiedAccess>]
module Fans =
    let private each (job: Job) (trace: 'Start -> 'Traced) (starts: seq<'Start>) : ImmutableArray<'Traced> =
        let all = Seq.toArray starts
        ImmutableArray.CreateRange(job.Init(all.Length, fun i -> trace all[i]))

    /// Rays from one point.
    let fromPoint
        (job: Job)
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (source: Vector3D)
        (directions: seq<Vector3D>)
        : ImmutableArray<Ray> =
        each job (Tracing.kinematic settings hamiltonian target source) directions

    /// Parallel rays from points of a plane that is perpendicular to them.
    let fromPlane
        (job: Job)
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (starts: seq<Vector3D>)
        (direction: Vector3D)
        : ImmutableArray<Ray> =
        each job (fun start -> Tracing.kinematic settings hamiltonian target start direction) starts

    /// Image rays, which leave the surface straight down (Hubral, 1977). In 2-D, the Dix velocity at the end of one is
    /// v/Q₁.
    let image
        (job: Job)
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (target: RayTarget)
        (starts: seq<Vector3D>)
        : ImmutableArray<DynamicRay> =
        each job (fun start -> Tracing.dynamic settings hamiltonian target start (Vector3D(0.0, 0.0, 1.0))) starts

    /// Normal rays, which leave a reflector at right angles at these x, up to the surface. The curvature of a point
    /// source at the end of one is K_NIP.
    let normal
        (job: Job)
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (reflector: Horizon)
        (xs: seq<float<m>>)
        : ImmutableArray<DynamicRay> =
        each
            job
            (fun x ->
                Tracing.dynamic
                    settings
                    hamiltonian
                    RayTarget.Surface
                    (Vector3D.InPlane(x, reflector.Depth x))
                    (-reflector.Normal x))
            xs

    /// Where a ray is at a time, from its kept path; nothing if it ended sooner. The cubic through the four nearest points is as
    /// accurate as a fourth-order integrator. It needs no slowness, which is not along the ray in anisotropic rock.
    let private positionAt (time: float<s oneWay>) (ray: Ray) : Vector3D option =
        let points = ray.Points |> Seq.distinctBy _.Time |> Seq.toArray
        points
        |> Array.tryFindIndex (fun point -> point.Time >= time * (1.0 - 1e-12))
        |> Option.map (fun next ->
            let first = max 0 (min (next - 2) (points.Length - 4))
            let nodes = points[first .. first + 3]
            let weight (node: RayPoint) =
                nodes
                |> Array.filter (fun other -> other.Time <> node.Time)
                |> Array.fold (fun product other -> product * (time - other.Time) / (node.Time - other.Time)) 1.0
            nodes |> Array.fold (fun (sum: Vector3D) node -> sum + weight node * node.Position) (Vector3D()))

    /// The wavefront of a family of rays with kept paths at one time: its points in the order of the rays, in pieces
    /// that are split wherever a ray has ended.
    let wavefront (time: float<s oneWay>) (rays: seq<Ray>) : ImmutableArray<ImmutableArray<Vector3D>> =
        Require.within "wavefront's time" 0.0 infinity time
        let pieces = ResizeArray [ ResizeArray() ]
        for ray in rays do
            match positionAt time ray with
            | Some position -> pieces[pieces.Count - 1].Add position
            | None -> pieces.Add(ResizeArray())
        ImmutableArray.CreateRange(
            pieces |> Seq.filter (fun piece -> piece.Count > 0) |> Seq.map ImmutableArray.CreateRange
        )
