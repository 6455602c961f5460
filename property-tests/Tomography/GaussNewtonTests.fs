module Seismic.PropertyTests.GaussNewtonTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// The time in km and s of a reflection from a plane, for the unknowns ln v, its depth and its two slopes.
let private reflection (unknowns: float[]) (source: Vector3D, receiver: Vector3D) =
    let normal = Vector3D(-unknowns[2], -unknowns[3], 1.0).Unit
    let mirrored = source + 2.0 * (unknowns[1] * normal.Z - normal.Dot source) * normal
    (mirrored - receiver).Length / exp unknowns[0]

/// Times that are known to a millisecond, with derivatives by differences.
let private planeEquations (stations: (Vector3D * Vector3D)[]) (times: float[]) : Equations<float[]> = {
    Linearise =
        fun unknowns ->
            let at (k: int) (shift: float) = reflection (Array.updateAt k (unknowns[k] + shift) unknowns)
            let row pair = {
                Columns = [| 0..3 |]
                Values = Array.init 4 (fun k -> 1e3 * (at k 1e-5 pair - at k -1e-5 pair) / 2e-5)
            }
            let residuals = Array.map2 (fun pair time -> 1e3 * (reflection unknowns pair - time)) stations times
            {
                Residuals = residuals
                Jacobian = DividedRows(job, times.Length, 4, [| PackedRows(Array.map row stations) |])
                Loss = Loss.Of(Loss.UsualTolerance, residuals)
            }
    Penalties = fun _ -> []
    Move = fun unknowns change -> Vectors.add unknowns 1.0 change
}

let private effort = { StageCount = 2; MostSteps = 20; LeastFall = 1e-6 }

[<Tests>]
let tests =
    testList "Gauss–Newton" [
        property 5 "the driver finds a velocity and a sharp plane in three dimensions, despite wild times" (fun draw ->
            let truth = [| log (draw.Real(0, 1.5, 3.0)); draw.Real(1, 0.7, 1.5); draw.Real(2, -0.2, 0.2); 0.1 |]
            let stations =
                draw.Noise(3, 800)
                |> Array.chunkBySize 4
                |> Array.map (fun u -> Vector3D(u[0], u[1], 0.0), Vector3D(u[2], u[3], 0.0))
            let times =
                stations |> Array.mapi (fun i pair -> reflection truth pair + (if i % 10 = 0 then 0.3 else 0.0))
            let enter _ before = Ok(defaultArg before [| log 2.0; 1.0; 0.0; 0.0 |])
            let last =
                GaussNewton.descend job (planeEquations stations times) effort enter |> GaussNewton.finish ignore
            atMost 1e-4 "The error" (largest (Vectors.add (Obstacle.OrRaise last).Fit -1.0 truth)))

        test "too few picks, and rays that cannot start, are values and not exceptions" {
            let slopes, waves, _ = LensPicks.survey.Value
            let obstacle (outcome: Result<'T, Obstacle>) = Result.map ignore<'T> outcome
            let fast = {
                Inversion.defaults with
                    Start = StartingModel.Given(DepthVelocity.Constant 19000.0<m / s>)
            }
            Expect.equal
                (obstacle (Inversion.tryNip job Timing.Exact Inversion.defaults waves[..9]))
                (Error(Obstacle.TooFewPicks(20, 10)))
                "ten picks"
            Expect.equal
                (obstacle (NearSurface.BreakInversion.tryInvert job NearSurface.BreakInversion.defaults []))
                (Error(Obstacle.TooFewBreaks(10, 0)))
                "no breaks"
            match Inversion.tryStereo job (Schedule.coarseToFine, Timing.Exact) Inversion.plain fast slopes with
            | Error(Obstacle.Untraceable(_, 500)) -> ()
            | other -> failtest $"Steep slopes gave {other}"
            refuses "at least one iteration" (fun () ->
                Inversion.tryNip job Timing.Exact { fast with Iterations = 0 } waves)
        }

        test "random models have the covariance of a dense inverse" {
            let slopes, _, _ = LensPicks.survey.Value
            let model = LogModel.Fit(3, depths 0.0 1800.0 300.0, distances -500.0 4500.0 500.0, LensPicks.lens)
            let noisy =
                slopes[..79]
                |> Array.mapi (fun i p -> { p with SourceSlope = (1.0 + 0.1 * sin (float i)) * p.SourceSlope })
            // A penalty of the user's own, which has no rows to show.
            let opaque (inner: IRegulariser) = {
                new IRegulariser with
                    member _.Linearise context =
                        let own = inner.Linearise context
                        { own with Operator = LinearOperator.stack [ own.Operator ] }
            }
            for wrapped in [ id; opaque ] do
                let problem = {
                    Picks = Observations.ofSlopes noisy[..39]
                    Conditions = Observations.slopeKind.Conditions
                    Anisotropy = None
                    Regularisers = [ Regularisers.CurvatureX 2.0; wrapped (Regularisers.GradientZ 10.0) ]
                    Length = 1600.0
                    Tolerance = Loss.UsualTolerance
                    Worth = 1.0
                    LeastScale = 0.0
                }
                let fit = Placing.localise job problem model
                let identity = CreateMatrix.DenseIdentity<float> model.Size
                let squared (operator: float[] -> float[]) =
                    let matrix = CreateMatrix.DenseOfColumnArrays(identity.ToColumnArrays() |> Array.map operator)
                    matrix.TransposeThisAndMultiply matrix
                let used (point: ScatteringPoint) (value: float) =
                    if point.Status = PickStatus.Used then value * sqrt point.Weight / fit.Loss.Scale else 0.0
                let ofData = squared (fit.Rows.Times >> Array.map2 used (Placing.points fit))
                let normal =
                    (ofData + identity / 0.09, problem.Regularisers)
                    ||> List.fold (fun sum wish -> sum + squared (wish.Linearise(Placing.context fit)).Operator.Forward)
                let changes =
                    (Posterior.changes Timing.Exact Observations.slopeKind.Delayed 1.0 fit).Value
                    |> Array.map (fun own -> CreateVector.DenseOfArray own.Change.Data)
                let chiSquare = changes |> Array.averageBy (fun change -> change.DotProduct(normal * change))
                near
                    (4.0 * sqrt (2.0 / float (changes.Length * model.Size)))
                    "χ² over its mean"
                    1.0
                    (chiSquare / float model.Size)
                let covariance = normal.Inverse()
                let ratio (k: int) =
                    Statistics.rms (changes |> Array.map (fun change -> change[k])) / sqrt covariance[k, k]
                near 0.15 "the deviations over the dense ones" 1.0 (Array.average (Array.init model.Size ratio))
        }
    ]
