namespace Seismic.Core

open System

/// The sea: water of one velocity from depth 0 down to a sharp floor.
[<Sealed; AllowNullLiteral>]
type WaterLayer(velocity: float<m / s>, x: Axis, depths: seq<float<m>>) =
    let floor = depths |> Seq.map float |> Seq.toArray

    do
        VelocityLimits.check velocity
        x.Expect(Quantity.Distance, "axis of the sea floor")
        Require.that (floor.Length = x.Count) $"The sea floor needs {x.Count} depths, not {floor.Length}."
        Array.iter (Require.positive "depth of the sea floor") floor

    /// The velocity that sea water has to within a few parts in a hundred, m/s.
    static member internal Usual: float = 1500.0

    /// The velocity of the water.
    member _.Velocity: float<m / s> = velocity

    /// Where the floor is known. Beyond the ends it is level.
    member _.X: Axis = x

    [<System.Text.Json.Serialization.JsonInclude>]
    member internal _.Depths: seq<float<m>> = Seq.map ((*) 1.0<m>) floor

    /// The depth of the floor.
    member _.DepthAt(at: float<m>) : float<m> =
        let struct (left, right, across) = x.Bracket(float at)
        Double.Lerp(floor[left], floor[right], across) * 1.0<m>

    /// The slope of the floor, positive where it deepens with x. It is continuous, so that neighbouring rays bend alike.
    member internal this.TiltAt(at: float) : float =
        float (this.DepthAt((at + x.Step) * 1.0<m>) - this.DepthAt((at - x.Step) * 1.0<m>)) / (2.0 * x.Step)

    /// The vertical two-way time to the floor.
    member internal this.TimeAt(at: float) : float = 2.0 * float (this.DepthAt(at * 1.0<m>) / velocity)

    /// A model whose rock continues up through the water, from `margin` below the floor.
    member internal this.Strip(model: float -> float -> float, margin: float) : float -> float -> float =
        fun z at -> model (max z (float (this.DepthAt(at * 1.0<m>)) + margin)) at

    /// A model with this water above the floor. The sample that the floor cuts gets the mean slowness of its cell, so
    /// that times through it are right.
    member this.Over(model: DepthVelocity) : DepthVelocity =
        let grid = model.Grid
        let sample (z: float) (at: float) =
            let wet = Math.Clamp((float (this.DepthAt(at * 1.0<m>)) - z) / grid.Vertical.Step + 0.5, 0.0, 1.0)
            1.0 / Double.Lerp(1.0 / grid.At(z, at), 1.0 / float velocity, wet)
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, grid.Vertical, grid.X, sample))
