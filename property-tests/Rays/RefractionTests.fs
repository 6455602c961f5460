module Seismic.PropertyTests.RefractionTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic
open Seismic.PropertyTests.BodyModels

let private traced (model: LogModel) (position: Vector3D) angle time =
    let ray = RefractedRay model
    Expect.isTrue (ray.Trace(position, Vector3D(sin angle, 0.0, cos angle), time, 300, 2, (fun _ -> false))) "traced"
    ray

let private lastOf (ray: RefractedRay) = ray.Nodes[ray.Nodes.Count - 1].Node
let private placeOf (node: RayNode) = Vector3D(node.X, 0.0, node.Z)

/// A folded body in a field with a lens, of either filling.
let private folded (draw: Draw) =
    let wave index x =
        draw.Real(index, -40.0, 40.0) * sin (x / 400.0 + draw.Real(index + 1, 0.0, 6.0))
    let body = bodyOf (fun x -> 400.0 + wave 0 x) (fun x -> 750.0 + wave 2 x) (draw.Real(4, 2600.0, 3600.0))
    let field = fieldOf (fun z x -> 1900.0 + 0.5 * z + 100.0 * sin (x / 500.0) * sin (z / 300.0))
    field.With(
        if draw.Real(5, 0.0, 1.0) < 0.5 then
            body
        else
            { body with Filling = Filling.Raised; Level = 0.3 }
    )

let private through (draw: Draw) =
    traced (folded draw) (Vector3D(1500.0, 0.0, 0.0)) (draw.Real(6, -0.25, 0.25)) 0.48

let private changeOf (draw: Draw) (model: LogModel) = draw.Noise(7, model.Unknowns)

[<Tests>]
let tests =
    testList "Rays among bodies" [
        property 20 "through a level layer they have Snell's offset, time and spreading" (fun draw ->
            let fast = draw.Real(0, 2500.0, 4500.0)
            let p = draw.Real(1, 0.0, 0.9) / fast
            let legs = [ 400.0, 2000.0; 300.0, fast; 200.0, 2000.0 ]
            let cosine v = sqrt (1.0 - p * p * v * v)
            let model = (fieldOf (fun _ _ -> 2000.0)).With(bodyOf (fun _ -> 400.0) (fun _ -> 700.0) fast)
            let last =
                lastOf (
                    traced
                        model
                        (Vector3D(500.0, 0.0, 0.0))
                        (asin (2000.0 * p))
                        (legs |> List.sumBy (fun (h, v) -> h / v / cosine v))
                )
            near 1e-4 "the depth" 900.0 last.Z
            near 1e-4 "the offset" (legs |> List.sumBy (fun (h, v) -> h * p * v / cosine v)) (last.X - 500.0)
            near
                1e-6
                "the spreading"
                1.0
                (last.Q2 / (pown (cosine 2000.0) 2 * (legs |> List.sumBy (fun (h, v) -> h * v / pown (cosine v) 3)))))

        test "none passes beyond the critical angle, and none is bent where a body has pinched out" {
            let model = (fieldOf (fun _ _ -> 2000.0)).With(bodyOf (fun _ -> 400.0) (fun x -> 900.0 - 0.25 * x) 4000.0)
            Expect.isFalse
                (RefractedRay(model)
                    .Trace(Vector3D(300.0, 0.0, 0.0), Vector3D(0.6, 0.0, 0.8), 0.4, 50, 2, (fun _ -> false)))
                "beyond 30°"
            near
                1e-6
                "a straight ray"
                0.0
                (placeOf (lastOf (traced model (Vector3D(2200.0, 0.0, 0.0)) (asin 0.6) 0.4))
                 - Vector3D(2680.0, 0.0, 640.0))
                    .Length
        }

        property
            30
            "the slowness along each surface is kept, the propagator is symplectic, and the ray can be reversed"
            (fun draw ->
                let model, ray = folded draw, through draw
                Expect.equal ray.Refractions.Count 2 "It crosses the body"
                let jumps = ray.Nodes |> Seq.pairwise |> Seq.filter (fun (a, b) -> a.Body <> b.Body) |> Seq.indexed
                for surface, (before, after) in jumps do
                    let tilt = ((model.Surface surface).At before.Node.X).Tilt
                    let along (own: RefractedNode) =
                        (own.Node.Sine + tilt * own.Node.Cosine) * exp -(model.In(own.Body, own.Node.X, own.Node.Z)).F
                    near 1e-12 "the slowness along it" (along before) (along after)
                for own in ray.Nodes do
                    near 1e-5 "the determinant" 1.0 (own.Node.Q1 * own.Node.P2 - own.Node.Q2 * own.Node.P1)
                let last = lastOf ray
                let back = lastOf (traced model (placeOf last) (atan2 -last.Sine -last.Cosine) 0.48)
                near 1e-2 "the way back" 0.0 (placeOf back - Vector3D(1500.0, 0.0, 0.0)).Length
                near 1e-3 "reciprocity of the spreading" 1.0 (back.Q2 / last.Q2))

        property 30 "the spreading is that of the neighbouring rays" (fun draw ->
            let model, last, angle = folded draw, lastOf (through draw), draw.Real(6, -0.25, 0.25)
            let ending turn =
                placeOf (lastOf (traced model (Vector3D(1500.0, 0.0, 0.0)) (angle + turn) 0.48))
            let across = Vector3D(last.Cosine, 0.0, -last.Sine).Dot(ending 1e-5 - ending -1e-5) / 2e-5
            near 1e-3 "Q₂" 1.0 (across * model.Velocity 0.0 1500.0 / last.Q2))

        property
            20
            "a pick's derivatives by the field, the surfaces and the level equal finite differences"
            (fun draw ->
                let model = folded draw
                let slope = draw.Real(8, 5e-5, 1.2e-4)
                let pick = {
                    (Observations.ofSlopes [ pickOf 1200.0 1900.0 0.95 -slope slope ])[0] with
                        Surfaces = 2
                }
                let gapIn (own: LogModel) =
                    let conditions = Observations.slopeKind.Conditions own
                    let first = conditions.Evaluate(pick, Guess.Of pick, 300).Value
                    conditions,
                    conditions.Evaluate(pick, { Guess.Of pick with Split = first.BestSplit }, 300).Value.Gap
                let builder = RowBuilder(model.Spline, model.Unknowns)
                (fst (gapIn model)).Differentiate builder
                let row = builder.Take()
                for first, last in
                    [ 0, model.Size; model.Size, model.Unknowns - 1; model.Unknowns - 1, model.Unknowns ] do
                    let change =
                        changeOf draw model |> Array.mapi (fun k own -> if k >= first && k < last then own else 0.0)
                    let gap size = snd (gapIn (model.Moved(Vectors.scale size change)))
                    near
                        (5e-3 * Vectors.norm row.Values)
                        $"from unknown {first}"
                        ((gap 1e-5 - gap -1e-5) / 2e-5)
                        (SparseMatrix.Dot(row, change)))

        property 10 "so do those of the anchors" (fun draw ->
            let bare = folded draw
            let places = [| for x in 1000.0..250.0..2000.0 -> x, 1e-3 |]
            let anchors = [|
                for isOnBase in [ false; true ] do
                    yield! Anchors.cast bare (fun _ -> 100.0) (0, isOnBase) places
            |]
            Expect.equal anchors.Length 10 "Every ray rises"
            let model = LogModel(bare.Spline, [| { bare.Bodies[0] with Anchors = anchors } |])
            let change = changeOf draw model
            let residuals size = (Anchors.penalties (model.Moved(Vectors.scale size change))).Head.Residual[..9]
            let found, expected =
                (Anchors.penalties model).Head.Operator.Forward change,
                Vectors.scale 5e4 (Vectors.add (residuals 1e-5) -1.0 (residuals -1e-5))
            atMost (0.1 * largest expected) "the worst difference" (largest (Vectors.add found[..9] -1.0 expected)))

        property 4 "the eikonal in the gridded model has the time of a ray through the body" (fun draw ->
            let last = lastOf (through draw)
            let grid = (folded draw).Whole(depths 0.0 1400.0 7.0, distances 700.0 2300.0 10.0)
            near 1e-3 "the time" 0.48 ((Wavefronts.Eikonal.traveltimes job grid 1500.0<m> 0.0<m>).At(last.Z, last.X)))

        test "a rugged top folds the rays, and a level one does not" {
            let share relief =
                let body = bodyOf (fun x -> 400.0 + relief * sin (x / 110.0)) (fun _ -> 750.0) 4000.0
                Quality.Multipathing.share
                    ((fieldOf (fun _ _ -> 2000.0)).With body)
                    (fun _ -> 0.0)
                    (distances 800.0 2200.0 50.0)
                    1400.0
            Expect.equal (share 0.0) 0.0 "level"
            atLeast Quality.Multipathing.strong "rugged" (share 50.0)
        }
    ]
