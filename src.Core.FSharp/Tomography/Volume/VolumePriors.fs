namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The regularisers of a line's main job, for a model on (z, y, x) in which some reflections lie.
[<RequireQualifiedAccess>]
module internal VolumePriors =
    /// The sum of a value over the reflections near each coefficient, with weights that fall linearly to 0 so many knots away, down and
    /// sideways. `lower` moves the coefficients down by a share of a knot.
    let private gathered
        (down: float, sideways: float, lower: float)
        (model: Spline)
        (reflections: Bounce[])
        (value: Bounce -> Vector3D)
        : Vector3D[] =
        let sums, shape, lead = Array.zeroCreate<Vector3D> model.Data.Length, model.Shape, Regularisers.Lead model
        let taps (axis: int) (at: float) (reach: float) = [|
            for k in max 0 (int (ceil (at - reach))) .. min (shape[axis] - 1) (int (floor (at + reach))) ->
                struct (k, 1.0 - abs (float k - at) / reach)
        |]
        for reflection in reflections do
            let point, own = reflection.Point, value reflection
            let rows = taps 0 (model.Knots[0].IndexOf point.Z + lead - lower) down
            let across = taps 1 (model.Knots[1].IndexOf point.Y + lead) sideways
            for struct (i, alongX) in taps 2 (model.Knots[2].IndexOf point.X + lead) sideways do
                for struct (j, alongY) in across do
                    for struct (k, share) in rows do
                        let at = (i * shape[1] + j) * shape[0] + k
                        sums[at] <- sums[at] + (alongX * alongY * share) * own
        sums

    /// The derivatives of ln v along the mean dip of the reflections nearby, toward x and toward y, wherever there are any.
    let private alongDip (reflections: Bounce[]) : IRegulariser =
        let rows (context: RegularisationContext) =
            let model = context.Model
            let shape, steps = model.Shape, [| for axis in model.Knots -> axis.Step / float context.Length |]
            let sums = gathered (2.0, 2.0, 0.5) model reflections (fun own -> own.Tilt + Vector3D(0.0, 0.0, 1.0))
            seq {
                for axis, stride in [ 1, shape[0]; 2, shape[0] * shape[1] ] do
                    for at in 0 .. sums.Length - 1 do
                        if at % shape[0] < shape[0] - 1 && at / stride % shape[axis] < shape[axis] - 1 then
                            let near = sums[at] + sums[at + stride]
                            if near.Z > 0.0 then
                                let tilt = (if axis = 1 then near.Y else near.X) / near.Z
                                let size = 0.5 * sqrt (Array.reduce (*) steps * min 1.0 near.Z / (1.0 + tilt * tilt))
                                let along, down = size / steps[axis], size * tilt / steps[0]
                                {
                                    Columns = [| at; at + 1; at + stride; at + stride + 1 |]
                                    Values = [| -along - down; down - along; along - down; along + down |]
                                }
            }
        Regularisers.OfRows(1.0, rows)

    /// The ways in which rock can be smooth. The weights given here only start the learning.
    let smoothing (factor: float) (reflections: Bounce[]) : LearntSmoothing =
        let density (context: RegularisationContext) =
            gathered (1.0, 2.0, 0.5) context.Model reflections (fun _ -> Vector3D(0.0, 0.0, 1.0)) |> Array.map _.Z
        LearntSmoothing(
            [
                SmoothingTerm.Local(Regularisers.CurvatureX 1.0, 1.0)
                SmoothingTerm.Local(Regularisers.GradientX 1.0, 2.0)
                SmoothingTerm.Local(alongDip reflections, 10.0)
                SmoothingTerm.Uniform(Layering.between density 1.0, 5.0)
                SmoothingTerm.Uniform(Regularisers.CurvatureZ 1.0, 1.0)
            ],
            factor
        )

    /// `CompactionTrend`, through the reflections and the rock halfway up to the datum.
    let trend (farOffset: float<m>) (weight: float) (reflections: Bounce[]) : IRegulariser =
        let known (context: RegularisationContext) (resolved: float) =
            let field = LogVolume context.Model
            [|
                for { Point = point } in reflections do
                    if point.Z < resolved then
                        for depth in [ point.Z; 0.5 * point.Z ] ->
                            depth, field.Velocity(Vector3D(point.X, point.Y, depth))
            |]
        CompactionTrend.through known (fun _ _ -> 0.0) farOffset weight

    /// Holds the velocity at depth 0 to within about 0.3% of a known value.
    let surface (velocity: float<m / s>) : IRegulariser =
        let rows (context: RegularisationContext) =
            let model, size = context.Model, Math.Sqrt(context.Model.Knots[1].Step * context.Model.Knots[2].Step)
            let taps = Vectors.scale (size / float context.Length / 6.0) [| 1.0; 4.0; 1.0 |]
            seq {
                for top in 0 .. model.Shape[0] .. model.Data.Length - 1 ->
                    { Columns = [| top .. top + 2 |]; Values = taps }
            }
        Regularisers.Known(velocity, rows)
