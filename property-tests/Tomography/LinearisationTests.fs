module Seismic.PropertyTests.LinearisationTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Rays
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic
open Seismic.PropertyTests.LensPicks

let private regularisers = [
    Regularisers.Damping 2.0
    Regularisers.Laplacian 2.0
    Regularisers.CurvatureX 2.0
    Regularisers.CurvatureZ 2.0
    Regularisers.GradientX 2.0
    Regularisers.GradientZ 2.0
    Regularisers.AlongDip 2.0
    Regularisers.SurfaceVelocity 1800.0<m / s>
]

let private contextOf (model: LogModel) dip = {
    Model = model.Spline
    Points =
        ImmutableArray.CreateRange [
            for k in 1..9 ->
                {
                    X = 400.0<m> * float k
                    Z = 150.0<m> * float k
                    Dip = dip
                    Residual = 0.0
                    Weight = 1.0
                    Status = PickStatus.Used
                }
        ]
    Length = 1000.0<m>
}

[<Tests>]
let tests =
    testList "Tomography's equations" [
        property 30 "every Fréchet derivative equals finite differences" (fun draw ->
            let slopes, waves, _ = survey.Value
            let index = draw.Int(0, 0, 499)
            for kind, pick in
                [
                    Observations.slopeKind, (Observations.ofSlopes slopes)[index]
                    Observations.nipKind, (Observations.ofNip waves)[index]
                ] do
                let smooth = modelOf kind.Degree lens
                let model = smooth.WithCoefficients(Vectors.add smooth.Spline.Data 0.002 (draw.Noise(1, smooth.Size)))
                let evaluate (conditions: IConditions) data =
                    let first = conditions.Evaluate(pick, { Adjusted = data; Split = 0.5 }, 200).Value
                    conditions.Evaluate(pick, { Adjusted = data; Split = first.BestSplit }, 200).Value
                let conditions, builder, change =
                    kind.Conditions model, RowBuilder model.Spline, draw.Noise(2, model.Size)
                let here = evaluate conditions pick.Data
                conditions.Differentiate builder
                let row = builder.Take()
                let gap size =
                    (evaluate
                        (kind.Conditions(model.WithCoefficients(Vectors.add model.Spline.Data size change)))
                        pick.Data)
                        .Gap
                near
                    (2e-3 * Vectors.norm row.Values)
                    "the derivative by the model"
                    ((gap 1e-5 - gap -1e-5) / 2e-5)
                    (SparseMatrix.Dot(row, change))
                let size =
                    Vector3D(
                        pick.Errors.X * here.ByData.X,
                        pick.Errors.Y * here.ByData.Y,
                        pick.Errors.Z * here.ByData.Z
                    )
                        .Length
                for axis in Vector3D.Axes do
                    let step = 0.01 * axis.Dot pick.Errors * axis
                    near
                        (2e-5 * size)
                        "the derivative by a datum"
                        (0.5
                         * ((evaluate conditions (pick.Data + step)).Gap - (evaluate conditions (pick.Data - step)).Gap))
                        (here.ByData.Dot step))

        property 5 "every operator and regulariser passes the dot test" (fun draw ->
            let slopes, waves, _ = survey.Value
            for kind, picks in
                [
                    Observations.slopeKind, Observations.ofSlopes slopes
                    Observations.nipKind, Observations.ofNip waves
                ] do
                let model = modelOf kind.Degree lens
                let fit =
                    Placing.localise
                        job
                        {
                            Picks = picks
                            Conditions = kind.Conditions
                            Anisotropy = None
                            Regularisers = []
                            Length = 1600.0
                            Tolerance = Loss.UsualTolerance
                            Worth = 1.0
                            LeastScale = 0.0
                        }
                        model
                let operators =
                    (SparseMatrix(job, model.Size, fit.Rows.Rows [| 0 .. picks.Length - 1 |]) :> ILinearOperator)
                    :: [ for r in regularisers -> (r.Linearise(contextOf model 20.0<deg>)).Operator ]
                for operator in
                    LinearOperator.after
                        (LinearOperator.diagonal (draw.Noise(0, model.Size)))
                        (LinearOperator.stack operators)
                    :: operators do
                    atMost 1e-12 "The dot test" (LinearOperator.dotTest (draw.Int(1, 0, 999)) operator))

        test "each regulariser measures its own derivative, in units of the length" {
            let sizes dip (logVelocity: float -> float -> float) =
                let context =
                    contextOf (modelOf 3 (fun z x -> 1800.0 * exp (logVelocity (z / 1000.0) (x / 1000.0)))) dip
                [ for r in regularisers -> Vectors.norm (r.Linearise context).Residual ]
            let nonzero dip w = sizes dip w |> List.map (fun size -> if size > 1e-5 then 1 else 0)
            Expect.equal (nonzero 0.0<deg> (fun z _ -> 0.3 * z)) [ 0; 0; 0; 0; 0; 1; 0; 0 ] "a vertical gradient"
            Expect.equal (nonzero 45.0<deg> (fun z x -> 0.1 * (z - x))) [ 0; 0; 0; 0; 1; 1; 0; 1 ] "dipping layers"
            Expect.equal (nonzero 0.0<deg> (fun z x -> 0.02 * (z * z - x * x))) [ 0; 0; 1; 1; 1; 1; 1; 1 ] "a saddle"
            // λ |∂²w/∂z²| √area, over the 10 by 23 cells that the differences stand for.
            near
                1e-6
                "the vertical curvature's norm"
                (2.0 * 0.2 * sqrt (3.0 * 9.2))
                (sizes 0.0<deg> (fun z _ -> 0.1 * z * z)).[3]
            // The same over 12 by 21 cells.
            near 1e-6 "the lateral one's" (2.0 * 0.02 * sqrt (3.6 * 8.4)) (sizes 0.0<deg> (fun _ x -> 0.01 * x * x)).[2]
        }

        test "the true model is a fixed point for exact picks, and gives their points and dips" {
            let slopes, waves, truth = survey.Value
            let model = modelOf 4 lens
            for kind, picks in
                [
                    Observations.slopeKind, Observations.ofSlopes slopes
                    Observations.nipKind, Observations.ofNip waves
                ] do
                let problem = {
                    Picks = picks
                    Conditions = kind.Conditions
                    Anisotropy = None
                    Regularisers = [ Regularisers.Damping 100.0 ]
                    Length = 1600.0
                    Tolerance = Loss.UsualTolerance
                    Worth = 1.0
                    LeastScale = 0.0
                }
                let fit = Placing.localise job problem model
                atMost 0.01 "The largest residual" (largest (fit.Placed |> Array.map _.Residual))
                for found, (point, dip) in Array.zip (Placing.points fit) truth do
                    atMost 0.1 "The point's error" (Vector3D.InPlane(found.X, found.Z) - point).Length
                    near 0.05 "the dip" dip (float found.Dip)
                let effort = { StageCount = 1; MostSteps = 1; LeastFall = 0.0 }
                let start = { Stage = 0; Tried = 0; Fit = fit; Ending = None }
                let next = (GaussNewton.step (Placing.equations job) effort start).Fit.Model
                atMost 1e-4 "The change of ln v" (largest (Vectors.add next.Spline.Data -1.0 model.Spline.Data))
        }

        property 5 "rays in bundles give the conditions and the rows of the engine, also beyond the knots" (fun draw ->
            let slopes, _, _ = survey.Value
            let smooth = LogModel.Fit(3, depths 0.0 1200.0 150.0, distances 500.0 3500.0 200.0, lens)
            let model = smooth.WithCoefficients(Vectors.add smooth.Spline.Data 0.005 (draw.Noise(0, smooth.Size)))
            let engine, builder = Observations.slopeKind.Conditions model, RowBuilder model.Spline
            let change = draw.Noise(1, model.Size)
            let rowOf (conditions: IConditions) =
                conditions.Differentiate builder
                builder.Take()
            let attempts =
                Observations.ofSlopes slopes[..60]
                |> Array.mapi (fun i pick -> { Index = i; Pick = pick; Guess = Guess.Of pick; Steps = 100 + 2 * i })
            let seen = ResizeArray()
            let compare (attempt: Attempt) (found: Condition) (bundled: IConditions) =
                let expected = engine.Evaluate(attempt.Pick, attempt.Guess, attempt.Steps).Value
                let row = rowOf engine
                near 0.1 "the gap" expected.Gap found.Gap
                near 0.1 "the depth" expected.Z found.Z
                atMost
                    2e-3
                    "The derivatives by the data"
                    ((found.ByData - expected.ByData).Length / expected.ByData.Length)
                near
                    (2e-3 * Vectors.norm row.Values)
                    "the row"
                    (SparseMatrix.Dot(row, change))
                    (SparseMatrix.Dot(rowOf bundled, change))
                seen.Add attempt.Index
            Evaluator(Observations.slopeKind.Conditions model).Each(attempts, compare)
            Expect.equal (Seq.toList (Seq.sort seen)) [ 0..60 ] "each pick once")
    ]
