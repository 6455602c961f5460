namespace Seismic.Core.Rays

open Seismic.Core

/// Rays between two points, by shooting: Q₂ tells how far to turn the ray to cancel its miss.
[<RequireQualifiedAccess>]
module TwoPoint =
    let private miss (receiver: Vector3D) (shot: DynamicRay) = (receiver - shot.Ray.End.Position).Length

    /// Newton's method from one direction. A turn that makes the miss worse is halved.
    let private aim
        (hamiltonian: IHamiltonian)
        (shoot: Vector3D -> DynamicRay)
        (receiver: Vector3D)
        (tolerance: float)
        (direction: Vector3D)
        : DynamicRay =
        let mutable best, share, tries = shoot direction, 1.0, 0
        while miss receiver best > tolerance && share > 1e-3 && tries < 60 && best.Ray.Steps > 0 do
            let across = RayMotion.At(hamiltonian, best.Ray.End).Across(best.EndBasis, receiver - best.Ray.End.Position)
            let inverse = (best.Q WaveSource.Point).Inverse
            let basis = best.StartBasis
            let turn =
                (1.0 / best.Ray.Start.Slowness.Length)
                * (inverse.Form((1.0, 0.0), across) * basis.E1 + inverse.Form((0.0, 1.0), across) * basis.E2)
            let trial =
                if turn.IsFinite then
                    shoot (basis.Tangent + share * min 1.0 (0.4 / turn.Length) * turn)
                else
                    best
            if miss receiver trial < miss receiver best then
                best <- trial
                share <- min 1.0 (2.0 * share)
            else
                share <- 0.5 * share
            tries <- tries + 1
        best

    /// The earliest ray found from a source to a receiver, to a millionth of their distance. The search starts from the
    /// straight line and from directions up to 80° above and below it, so it can miss a narrow branch. If none arrives, this is the
    /// nearest, with the stop `NotConverged`.
    let trace
        (job: Job)
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (source: Vector3D)
        (receiver: Vector3D)
        : DynamicRay =
        let chord = receiver - source
        Require.that (chord.IsFinite && chord.Length > 0.0) "A ray needs two different, finite points."
        let slownesses =
            Array.init 33 (fun k ->
                (RayMarch.launch hamiltonian (source + float k / 32.0 * chord) chord).Slowness.Length)
        let straight = max (Array.average slownesses) slownesses[0] * chord.Length
        // A ray ends on the plane through the receiver that faces the source. The earliest ray is no later than the
        // straight path, so one that takes twice as long has gone astray.
        let target =
            RayTarget(fun point ->
                max (chord.Unit.Dot(point.Position - receiver) / chord.Length) (float point.Time / straight - 2.0))
        let shoot = Tracing.dynamic settings hamiltonian target source
        let vertical = Vector3D(0.0, 0.0, 1.0) - chord.Unit.Z * chord.Unit
        let side = if vertical.Length > 1e-6 then vertical.Unit else Vector3D(1.0, 0.0, 0.0)
        let tolerance = 1e-6 * chord.Length
        let shots =
            job.Init(
                17,
                fun k ->
                    aim
                        hamiltonian
                        shoot
                        receiver
                        (1e-3 * tolerance)
                        (chord.Unit + tan (Units.radians (10.0<deg> * float (k - 8))) * side)
            )
        let withStop (stop: RayStop) (shot: DynamicRay) = shot.With { shot.Ray with Stop = stop }
        match shots |> Array.filter (fun shot -> miss receiver shot <= tolerance) with
        | [||] when shots[8].Ray.Steps = 0 -> shots[8]
        | [||] -> shots |> Array.minBy (miss receiver) |> withStop RayStop.NotConverged
        | found -> found |> Array.minBy _.Ray.End.Time |> withStop RayStop.Reached
