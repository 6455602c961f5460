namespace Seismic.Core.Conversion

open Seismic.Core

/// A smooth medium fitted to a section or to a volume on (z, y, x). Beyond the grid it continues to second order
/// sideways and to first order downward, within a factor of two in velocity, because a kink would focus the rays that
/// leave.
[<Sealed>]
type internal GridMedium(velocity: Grid, smoothing: float) =
    let z, surface = velocity.Vertical, Surface.Of velocity
    let knots = [| for axis in velocity.Axes -> Spline.KnotsOver(axis, max smoothing (2.0 * axis.Step)) |]

    let spline =
        // An axis with too few samples to fix the spline is filled in linearly.
        let filled (axis: Axis) =
            if axis.Count >= 10 then
                axis
            else
                Axis(axis.Quantity, axis.First, axis.Step * float (max 1 (axis.Count - 1)) / 12.0, 13)
        let depths, columns = filled z, Surface((if surface.IsVolume then filled surface.Y else null), filled surface.X)
        let values = Array.zeroCreate (Grid.SizeOf(columns.Below depths))
        for column in 0 .. columns.Count - 1 do
            let position = columns.Position column
            for row in 0 .. depths.Count - 1 do
                values[column * depths.Count + row] <- surface.Sample(velocity, depths[row], position)
        SplineMedium.ForRays(4, knots, Seq.toArray (columns.Below depths), values)

    /// A spline's second axis is its x, which in a volume is the grid's y.
    static let swapped (vector: Vector3D) = Vector3D(vector.Y, vector.X, vector.Z)

    let inside (point: Vector3D) =
        if surface.IsVolume then
            let own = spline.Sample(swapped point)
            let hessian = Matrix3(swapped own.Hessian.Y, swapped own.Hessian.X, swapped own.Hessian.Z)
            { own with Gradient = swapped own.Gradient; Hessian = hessian }
        else
            spline.Sample point

    /// The shortest distance between knots.
    member _.Detail: float = knots |> Array.map (fun axis -> if axis.Count > 2 then axis.Step else 100.0) |> Array.min

    member _.Sample(point: Vector3D) : VelocitySample =
        let inline held (axis: Axis) (at: float) =
            if at > axis.Last then axis.Last
            elif at >= axis.First then at
            else axis.First
        let nearest = Vector3D(held surface.X point.X, held surface.Y point.Y, held z point.Z)
        let edge, beyond = inside nearest, point - nearest
        if beyond.Dot beyond = 0.0 then
            edge
        else
            let h, v = edge.Hessian, float edge.Velocity
            let hessian = if beyond.Z = 0.0 then h else Matrix3(h.X, h.Y, Vector3D(h.Z.X, h.Z.Y, 0.0))
            let change = hessian.Apply beyond
            {
                Velocity = max (0.5 * v) (min (2.0 * v) (v + (edge.Gradient + 0.5 * change).Dot beyond)) * 1.0<m / s>
                Gradient = edge.Gradient + change
                Hessian = hessian
            }
