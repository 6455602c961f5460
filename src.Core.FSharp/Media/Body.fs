namespace Seismic.Core

open System

/// What holds a point of a surface: its normal ray must reach the same wavefront in the same time, as the surface's own
/// reflection did. With no time, the point is held in depth.
[<Struct; NoComparison; NoEquality>]
type internal Anchor = {
    IsOnBase: bool
    X: float
    /// The one-way time, and its standard error.
    Time: float
    Error: float
    /// Where the ray ends, and its slowness there.
    End: Vector3D
    Slowness: Vector3D
}

/// What a body is made of. Its level is ln v, or the step of that.
type internal Filling =
    /// One velocity, which is sought, as in salt.
    | Uniform = 0
    /// The smooth field, times a factor that is sought, as in a bed that compacts with those around it.
    | Raised = 1
    /// One velocity, which is known.
    | Given = 2

/// Rock between a top and a base, across which the velocity jumps. It is absent wherever the base lies above the top, so a
/// body pinches out where the two cross, and a layer is a body in which they never do.
[<NoEquality; NoComparison>]
type internal Body = {
    Top: Contour
    Base: Contour
    Filling: Filling
    Level: float
    /// The standard error of its level.
    Doubt: float
    Anchors: Anchor[]
} with

    /// Its unknowns are those of its top, those of its base, and its level.
    member body.Size: int = body.Top.Size + body.Base.Size + 1

    /// The share of the smooth field's ln v that its own has.
    member body.Share: float = if body.Filling = Filling.Raised then 1.0 else 0.0

    member body.Thickness(x: float) : float = max 0.0 (body.Base.Depth x - body.Top.Depth x)

    /// Whether it nowhere pinches out.
    member body.IsLayer: bool = body.Top.Knots.Coordinates() |> Array.forall (fun x -> body.Thickness x > 0.0)

    member body.Holds(z: float, x: float) : bool = z > body.Top.Depth x && z < body.Base.Depth x

    /// The slope that the steepest twentieth of its top exceeds, under an axis.
    member body.Steepest(x: Axis) : float =
        let slopes = [|
            for at in x.Coordinates() do
                if body.Thickness at > 0.0 then abs (body.Top.At at).Tilt
        |]
        if slopes.Length = 0 then 0.0 else Statistics.quantile 0.95 slopes

    /// Its velocity where the smooth field has this one.
    member body.Velocity(field: float) : float = exp body.Level * (if body.Filling = Filling.Raised then field else 1.0)

    /// The body after a change of its unknowns, which start at this index.
    member body.Moved(change: float[], first: int) : Body = {
        body with
            Top = body.Top.Moved(change, first)
            Base = body.Base.Moved(change, first + body.Top.Size)
            Level = body.Level + (if body.Filling = Filling.Given then 0.0 else change[first + body.Size - 1])
    }

    /// A smooth model with the body in it. A sample that a surface cuts gets the mean slowness of its cell, so that times
    /// through it are right.
    member body.Over(model: DepthVelocity) : DepthVelocity =
        let grid, z = model.Grid, model.Grid.Vertical
        let column (index: int) =
            let top, bottom = body.Top.Depth grid.X[index], body.Base.Depth grid.X[index]
            Array.init z.Count (fun i ->
                let field = float grid[i, index]
                let inside = max 0.0 (min bottom (z[i] + 0.5 * z.Step) - max top (z[i] - 0.5 * z.Step)) / z.Step
                let own = Math.Clamp(body.Velocity field, VelocityLimits.slowest, VelocityLimits.fastest)
                float32 (1.0 / Double.Lerp(1.0 / field, 1.0 / own, inside)))
        DepthVelocity(Grid.Own(Quantity.Velocity, grid.Axes, Array.concat (Array.init grid.X.Count column)))
