namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Interpretation

/// Rock between two surfaces across which the velocity jumps, such as salt or a carbonate.
[<Sealed>]
type SharpBody internal (top: PickedHorizon, bottom: PickedHorizon, velocity: float<m / s>) =
    /// Its top in depth, with a point at each x of the image at which it is present.
    member _.Top: PickedHorizon = top

    /// Its base, likewise. That has no points where it lies below the image, or was not found.
    member _.Base: PickedHorizon = bottom

    /// The median of its velocity along the line, as the tomography found it.
    member _.Velocity: float<m / s> = velocity

    /// The body with this number, from 1, in a smooth field and on an image's axes.
    static member internal Of(number: int, body: Body, field: LogModel, z: Axis, x: Axis) : SharpBody =
        let present (along: Axis) = along.Coordinates() |> Array.filter (fun at -> body.Thickness at > 0.0)
        let horizon (name: string) (surface: Contour) =
            let points = present x |> Array.map (fun at -> Vector3D(at, 0.0, surface.Depth at))
            PickedHorizon($"{name} {number}", Quantity.Depth, points |> Array.filter (fun point -> point.Z <= z.Last))
        let inside (at: float) =
            body.Velocity(field.Velocity (0.5 * (body.Top.Depth at + min field.Z.Last (body.Base.Depth at))) at)
        let places = Array.append (present body.Top.Knots) (present x)
        SharpBody(
            horizon "top" body.Top,
            horizon "base" body.Base,
            (if places.Length = 0 then inside x.First else Statistics.median (Array.map inside places)) * 1.0<m / s>
        )
