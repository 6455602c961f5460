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

    /// The median of its velocity.
    member _.Velocity: float<m / s> = velocity

    /// The body with this number, from 1, within an image. `moved` gives the depth to which a later step has taken a (depth, x).
    static member internal Of
        (number: int, body: Body, model: DepthVelocity, moved: float -> float -> float)
        : SharpBody =
        let z = model.Grid.Vertical
        let places = model.Grid.X.Coordinates() |> Array.filter (fun x -> body.Thickness x > 0.0)
        let depthOf (surface: Contour) (x: float) =
            if surface.Depth x < 2.0 * z.Last then moved (surface.Depth x) x else infinity
        let horizon (name: string) (surface: Contour) =
            let points = places |> Array.map (fun x -> Vector3D(x, 0.0, depthOf surface x))
            PickedHorizon($"{name} {number}", Quantity.Depth, points |> Array.filter (fun point -> point.Z <= z.Last))
        let inside (x: float) = model.Grid.At(0.5 * (depthOf body.Top x + min z.Last (depthOf body.Base x)), x)
        SharpBody(
            horizon "top" body.Top,
            horizon "base" body.Base,
            Statistics.median (Array.map inside places) * 1.0<m / s>
        )
