namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// A model on a grid, and the bodies whose surfaces are the jumps in it.
[<NoEquality; NoComparison>]
type internal Edged = { Gridded: DepthVelocity; Bodies: Body[] }

/// A waveform inversion cannot move a jump. It lays a lobe of velocity along one that is misplaced, and so blurs it. Lowering a surface
/// by δ changes the vertical time across it by δ times the step of slowness, so the time in the lobe says how far the surface should go,
/// as in a level set (Lewis, Starr and Vigh, 2012).
[<RequireQualifiedAccess>]
module internal Edges =
    /// A step of slowness of less than this share cannot be told from the changes around it.
    let private leastStep = 0.05

    /// The move of a surface at an x, for a lobe that reaches so far to each side.
    let private shift (reach: float) (before: Grid, after: Grid) (depth: float) (x: float) : float =
        let z = before.Vertical
        let step = 1.0 / before.At(depth - z.Step, x) - 1.0 / before.At(depth + z.Step, x)
        let delay =
            seq { -reach .. 0.5 * z.Step .. reach }
            |> Seq.sumBy (fun off -> 1.0 / after.At(depth + off, x) - 1.0 / before.At(depth + off, x))
        if abs step * before.At(depth, x) < leastStep then
            0.0
        else
            Math.Clamp(0.5 * z.Step * delay / step, -0.5 * reach, 0.5 * reach)

    /// The model after a pass with this shortest period, with each lobe taken into its surface. Where a body is too thin for its two lobes
    /// to be apart, it is left as the pass made it.
    let sharpened (period: float) (before: Edged) (after: DepthVelocity) : Edged =
        let grid = after.Grid
        let z, x, data = grid.Vertical, grid.X, Array.copy grid.Data
        let moved (body: Body) (surface: Contour) =
            let reachAt (at: float) =
                let reach = max (2.0 * z.Step) (0.25 * period * before.Gridded.Grid.At(surface.Depth at, at))
                if body.Thickness at > 2.0 * reach && surface.Depth at + reach < z.Last then
                    Some reach
                else
                    None
            let lowered (at: float) =
                reachAt at
                |> Option.fold
                    (fun depth reach -> depth + shift reach (before.Gridded.Grid, grid) depth at)
                    (surface.Depth at)
            let next = Contour.Fit(surface.Knots, lowered)
            for column in 0 .. x.Count - 1 do
                for reach in Option.toList (reachAt x[column]) do
                    let old, depth = surface.Depth x[column], next.Depth x[column]
                    let upper, lower = grid.At(old - reach, x[column]), grid.At(old + reach, x[column])
                    for row in z.Nearest(old - reach) .. z.Nearest(old + reach) do
                        let below = Math.Clamp((z[row] - depth) / z.Step + 0.5, 0.0, 1.0)
                        data[column * z.Count + row] <- float32 (1.0 / Double.Lerp(1.0 / upper, 1.0 / lower, below))
            next
        let bodies =
            before.Bodies
            |> Array.map (fun body -> { body with Top = moved body body.Top; Base = moved body body.Base })
        {
            Gridded = DepthVelocity(Grid.Own(Quantity.Velocity, grid.Axes, data))
            Bodies = bodies
        }
