namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics

/// What holds the surfaces of bodies in a tomography. A surface was picked in an image, so what is known of it is the time of its
/// reflection, and it must move as the velocity above it changes. By Fermat's principle, a normal ray that ends at x with the
/// slowness p, where it once ended at x₀ with p₀, is early by ½ (p + p₀)·(x − x₀).
[<RequireQualifiedAccess>]
module internal Anchors =
    /// The steps of a normal ray to each cell of the model's depth.
    let private stepsPerCell = 2

    /// The tilt of any surface may change by this much from knot to knot.
    let private leastBending = 0.1

    /// How much a surface's tilt usually changes from knot to knot, where its body is present.
    let private bendingOf (body: Body) (contour: Contour) : float =
        let bends = [|
            for x in contour.Knots.Coordinates() do
                if body.Thickness x > 0.0 then
                    (contour.At x).Bend * contour.Knots.Step
        |]
        if bends.Length = 0 then
            leastBending
        else
            max leastBending (Statistics.spreadAboutZero bends)

    let private surfaceOf (body: int) (isOnBase: bool) : int = 2 * body + (if isOnBase then 1 else 0)

    /// Traces the normal ray up from a surface, through those before it.
    let private rise
        (model: LogModel)
        (ray: RefractedRay)
        (surface: int)
        (x: float, time: float)
        (ends: RayNode -> bool)
        : bool =
        let at = (model.Surface surface).At x
        let normal = Vector3D(at.Tilt, 0.0, -1.0).Unit
        ray.Trace(Vector3D(x, 0.0, at.Depth), normal, time, stepsPerCell * model.Z.Count, surface, ends)

    let private endOf (ray: RefractedRay) : Vector3D * Vector3D =
        let last = ray.Nodes[ray.Nodes.Count - 1].Node
        Vector3D(last.X, 0.0, last.Z), (1.0 / ray.Velocity) * Vector3D(last.Sine, 0.0, last.Cosine)

    /// The anchors of a surface at some x, each with the error of its time, in the model in which it was picked. Their rays end at the
    /// depth `roof`. A ray that never gets there gives none.
    let cast
        (model: LogModel)
        (roof: float -> float)
        (body: int, isOnBase: bool)
        (places: (float * float)[])
        : Anchor[] =
        let ray, surface = RefractedRay model, surfaceOf body isOnBase
        let isUp (node: RayNode) = node.Z <= roof node.X
        [|
            for x, error in places do
                let depth = (model.Surface surface).Depth x
                // Long enough for a ray at 60° in the slowest rock.
                let longest = 2.0 * max 0.0 (depth - roof x) / model.Velocity (roof x) x
                if rise model ray surface (x, longest) isUp && isUp ray.Nodes[ray.Nodes.Count - 1].Node then
                    let time = ray.Nodes |> Seq.sumBy _.Weight
                    if rise model ray surface (x, time) (fun _ -> false) then
                        let place, slowness = endOf ray
                        {
                            IsOnBase = isOnBase
                            X = x
                            Time = time
                            Error = error
                            End = place
                            Slowness = slowness
                        }
        |]

    /// The anchor that holds a surface at its depth. Its error is that of a time through the rock above.
    let pin (model: LogModel) (body: int, isOnBase: bool) (error: float) (x: float) : Anchor =
        let ray = RefractedRay model
        rise model ray (surfaceOf body isOnBase) (x, 0.0) (fun _ -> true) |> ignore<bool>
        let place, slowness = endOf ray
        {
            IsOnBase = isOnBase
            X = x
            Time = 0.0
            Error = error
            End = place
            Slowness = slowness
        }

    /// The anchors' rows and residuals, and those of the surfaces' bending. There is none for a model without bodies.
    let penalties (model: LogModel) : Penalty list =
        let ray, builder = RefractedRay model, RowBuilder(model.Spline, model.Unknowns)
        let ofAnchor (surface: int) (anchor: Anchor) =
            let first = ray.Nodes[0]
            let place, slowness = endOf ray
            ray.Differentiate(builder, 1.0, 0.0)
            let vertical = first.Node.Cosine * exp -(model.In(first.Body, first.Node.X, first.Node.Z)).F
            builder.AddSurface(model, surface, anchor.X, vertical, 0.0)
            let row = builder.Take()
            { row with Values = Vectors.scale (1.0 / anchor.Error) row.Values },
            0.5 * (slowness + anchor.Slowness).Dot(place - anchor.End) / anchor.Error
        let ofBend (surface: int) (bending: float) (k: int) =
            let contour = model.Surface surface
            let row = {
                Columns = Array.init 3 ((+) (model.SurfaceColumn surface + k))
                Values = Vectors.scale (1.0 / bending) [| 1.0; -2.0; 1.0 |]
            }
            row, Vectors.dot row.Values contour.Coefficients[k .. k + 2] / contour.Knots.Step
        let rows, residual =
            Array.unzip [|
                for index, body in Array.indexed model.Bodies do
                    for anchor in body.Anchors do
                        let surface = surfaceOf index anchor.IsOnBase
                        if rise model ray surface (anchor.X, anchor.Time) (fun _ -> false) then
                            yield ofAnchor surface anchor
                for surface in 0 .. 2 * model.Bodies.Length - 1 do
                    let contour = model.Surface surface
                    yield! Seq.init (contour.Size - 2) (ofBend surface (bendingOf model.Bodies[surface / 2] contour))
            |]
        if rows.Length = 0 then
            []
        else
            [ { Operator = SparseMatrix(Job 1, model.Unknowns, rows); Residual = residual } ]
