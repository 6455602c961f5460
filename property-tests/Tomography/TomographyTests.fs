module Seismic.PropertyTests.TomographyTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Rays
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private lens z x =
    1800.0 + 0.5 * z + 0.04 * x + 200.0 * exp (-((x - 2000.0) ** 2.0 + (z - 700.0) ** 2.0) / 6e5)
let private modelOf degree velocity =
    LogModel.Fit(degree, depths -300.0 2400.0 300.0, distances -2000.0 6000.0 400.0, velocity)
let private mediumOf (model: LogModel) = SplineMedium(model.Spline, SplineVariable.LogVelocity)

/// Exact picks, made by the general ray tracer, upward from random points. Each comes with its point and dip.
let private picksIn (medium: IMedium) count =
    let random, hamiltonian = Random 5, Hamiltonian.Isotropic medium
    Array.init count (fun _ ->
        let point, dip, opening =
            Vector3D(4000.0 * random.NextDouble(), 0.0, 200.0 + 1400.0 * random.NextDouble()),
            30.0 * random.NextDouble() - 15.0,
            10.0 + 25.0 * random.NextDouble()
        let up angle =
            Tracing.dynamic
                RaySettings.Default
                hamiltonian
                RayTarget.Surface
                point
                (-Vector3D.AtAngle((angle - dip) * 1.0<deg>))
        let source, receiver, normal = (up opening).Ray.End, (up -opening).Ray.End, up 0.0
        let slope = {
            Unchecked.defaultof<SlopePick> with
                SourceX = source.Position.X * 1.0<m>
                ReceiverX = receiver.Position.X * 1.0<m>
                Time = (source.Time + receiver.Time) / 1.0<oneWay>
                SourceSlope = source.Slowness.X * 1.0<s / m>
                ReceiverSlope = receiver.Slowness.X * 1.0<s / m>
        }
        let along shift = normal.ParaxialTime(Vector3D(), Vector3D(shift, 0.0, 0.0))
        let nip = {
            Unchecked.defaultof<NipPick> with
                X = normal.Ray.End.Position.X * 1.0<m>
                OneWayTime = along 0.0
                Slope = normal.Ray.End.Slowness.X * 1.0<s oneWay / m>
                Curvature = (along 10.0 - 2.0 * along 0.0 + along -10.0) / 100.0<m^2>
        }
        slope, nip, (point, dip))
    |> Array.unzip3

let private survey = lazy (picksIn (mediumOf (modelOf 4 lens)) 500)

let private error (scale: float) (speed: float) (result: TomographyResult) =
    let found =
        (result.Velocity(
            depths 0.0 (1400.0 * scale) (50.0 * scale),
            distances (500.0 * scale) (3500.0 * scale) (100.0 * scale)
        ))
            .Grid
    Statistics.rms (
        found.Data
        |> Array.mapi (fun k v -> float v / speed / lens (50.0 * float (k % 29)) (500.0 + 100.0 * float (k / 29)) - 1.0)
    )

/// Both methods, as functions of the settings and of a change of each kind of pick.
let private both job settings (changeSlopes: SlopePick[] -> SlopePick[]) (changeNip: NipPick[] -> NipPick[]) =
    let slopes, waves, _ = survey.Value
    [
        Inversion.stereo job settings (changeSlopes slopes)
        Inversion.nip job settings (changeNip waves)
    ]

let private plain = lazy (both job Inversion.defaults id id)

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
    testList "Tomography" [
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
                    let first = conditions.Evaluate(pick, data, 0.5, 200).Value
                    conditions.Evaluate(pick, data, first.Split, 200).Value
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
                    GaussNewton.localise
                        job
                        {
                            Picks = picks
                            Conditions = kind.Conditions
                            Regularisers = []
                            Length = 1600.0
                            Tolerance = GaussNewton.usualTolerance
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
                    Regularisers = [ Regularisers.Damping 100.0 ]
                    Length = 1600.0
                    Tolerance = GaussNewton.usualTolerance
                }
                let fit = GaussNewton.localise job problem model
                atMost 0.01 "The largest residual" (largest (fit.Placed |> Array.map _.Residual))
                for found, (point, dip) in Array.zip (GaussNewton.points fit) truth do
                    atMost 0.1 "The point's error" (Vector3D.InPlane(found.X, found.Z) - point).Length
                    near 0.05 "the dip" dip (float found.Dip)
                let next = GaussNewton.step job problem fit |> Option.fold (fun _ (moved, _) -> moved.Model) model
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
                |> Array.mapi (fun i pick -> {
                    Index = i
                    Pick = pick
                    Data = pick.Data
                    Split = 0.5
                    Steps = 100 + 2 * i
                })
            let seen = ResizeArray()
            let compare (attempt: Attempt) (found: Condition) (bundled: IConditions) =
                let expected = engine.Evaluate(attempt.Pick, attempt.Data, attempt.Split, attempt.Steps).Value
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

        test "from the top down, the shallow picks come first, and the lens is found too" {
            let slopes, _, truth = survey.Value
            let picks = Observations.ofSlopes slopes
            let first = Schedule.picksOf Schedule.downward.Stages[0] picks
            let deepest =
                first
                |> Array.map (fun pick ->
                    (fst truth[Array.findIndex (fun (other: Observation) -> other.First = pick.First) picks]).Z)
                |> Array.max
            atMost 900.0 "The deepest of the first 200 of 500 points between 200 and 1600 m" deepest
            let result =
                Inversion.stereoBy
                    job
                    Schedule.downward
                    Inversion.plain
                    { Inversion.defaults with Iterations = 3 }
                    slopes
            atMost 0.005 "The RMS error" (error 1.0 1.0 result)
        }

        test "both methods find a lens from a gradient or a homogeneous start" {
            for result in plain.Value @ both job { Inversion.defaults with Start = StartingModel.Homogeneous } id id do
                atMost 0.005 "The RMS error" (error 1.0 1.0 result)
        }

        test "the coverage is the number of rays that cross a cell" {
            for result, raysOfPick in List.zip plain.Value [ 2.0; 1.0 ] do
                let knots = result.Model.Spline.Knots
                let below =
                    result.Points
                    |> Seq.filter (fun point -> point.Z > 700.0<m> && abs (point.X - 2000.0<m>) < 1000.0<m>)
                    |> Seq.sumBy _.Weight
                let coverage = result.Coverage(depths 700.0 700.0 1.0, distances 1000.0 3000.0 50.0)
                near
                    0.15
                    "the coverage over the count of rays"
                    1.0
                    (Array.averageBy float coverage.Data
                     / (raysOfPick * below / 2000.0 * sqrt (knots[0].Step * knots[1].Step)))
        }

        test "the order of the picks and the number of threads do not matter" {
            for first, second in List.zip plain.Value (both (Job 3) Inversion.defaults Array.rev Array.rev) do
                Expect.equal second.Model.Spline.Data first.Model.Spline.Data "coefficients"
                Expect.equal
                    (Seq.rev second.Points |> Seq.map _.X |> Seq.toList)
                    (first.Points |> Seq.map _.X |> Seq.toList)
                    "points"
        }

        property 5 "scaling all lengths and times scales the result" (fun draw ->
            let l, t =
                20.0 ** draw.Real(0, -1.0, 1.0), 4.0 ** draw.Real(1, -1.0, 1.0) * 20.0 ** draw.Real(0, -1.0, 1.0)
            let slope (p: SlopePick) = {
                p with
                    SourceX = l * p.SourceX
                    ReceiverX = l * p.ReceiverX
                    Time = t * p.Time
                    SourceSlope = t / l * p.SourceSlope
                    ReceiverSlope = t / l * p.ReceiverSlope
            }
            let wave (p: NipPick) = {
                p with
                    X = l * p.X
                    OneWayTime = t * p.OneWayTime
                    Slope = t / l * p.Slope
                    Curvature = t / (l * l) * p.Curvature
            }
            for first, second in List.zip plain.Value (both job Inversion.defaults (Array.map slope) (Array.map wave)) do
                atMost
                    1e-3
                    "The difference of ln v"
                    (Statistics.rms (
                        Array.map2 (fun a b -> b - a - log (l / t)) first.Model.Spline.Data second.Model.Spline.Data
                    )))

        test "wrong and unusable picks are marked, and do no harm" {
            let spoil (wrong: 'T -> 'T) (broken: 'T -> 'T) (steep: 'T -> 'T) =
                Array.mapi (fun i pick ->
                    if i % 10 = 0 then wrong pick
                    elif i = 1 then broken pick
                    elif i = 2 then steep pick
                    else pick)
            let slopes =
                spoil
                    (fun (p: SlopePick) -> {
                        p with
                            SourceSlope = 0.6 * p.SourceSlope
                            ReceiverSlope = 0.6 * p.ReceiverSlope
                    })
                    (fun p -> { p with Time = -1.0<s> })
                    (fun p -> { p with SourceSlope = 0.01<s / m> })
            let waves =
                spoil
                    (fun (p: NipPick) -> { p with Curvature = 1.5 * p.Curvature })
                    (fun p -> { p with Slope = nan * p.Slope })
                    (fun p -> { p with Slope = 0.01<s oneWay / m> })
            for result in both job Inversion.defaults slopes waves do
                atMost 0.005 "The RMS error" (error 1.0 1.0 result)
                Expect.equal
                    [ for i in 0..3 -> result.Points[i].Status ]
                    [ PickStatus.Outlier; PickStatus.Invalid; PickStatus.Lost; PickStatus.Used ]
                    "statuses"
                Expect.isTrue (Double.IsNaN(float result.Points[2].X)) "A lost pick has no point"
        }

        test "a researcher's regulariser is obeyed, and the iterations can be cut short" {
            let slopes, _, _ = survey.Value
            let uniform = {
                new IRegulariser with
                    member _.Linearise context = {
                        Operator = LinearOperator.diagonal (Array.create context.Model.Coefficients.Length 1e4)
                        Residual = context.Model.Coefficients.ToArray() |> Array.map (fun w -> 1e4 * (w - log 2100.0))
                    }
            }
            let third =
                Inversion.stereoIterations job { Inversion.defaults with Regularisers = [ uniform ] } slopes
                |> Seq.item 3
            near 1.0 "the velocity" 2100.0 (float (third.Model.Sample(Vector3D(1000.0, 0.0, 300.0))).Velocity)
        }

        test
            "the misfits are the errors that the picks were given, those of the stations too, on the knots that are asked for" {
            let slopes, _, _ = survey.Value
            let normal = MathNet.Numerics.Distributions.Normal(0.0, 1.0, Random 2)
            let noisy (p: SlopePick) = {
                p with
                    SourceX = p.SourceX + 8.0<m> * normal.Sample()
                    ReceiverX = p.ReceiverX + 8.0<m> * normal.Sample()
                    Time = p.Time + 0.001<s> * normal.Sample()
                    SourceSlope = p.SourceSlope + 2e-6<s / m> * normal.Sample()
                    ReceiverSlope = p.ReceiverSlope + 2e-6<s / m> * normal.Sample()
                    TimeError = 0.003<s>
                    SourceSlopeError = 6e-6<s / m>
                    ReceiverSlopeError = 6e-6<s / m>
            }
            let details = { Inversion.plain with LateralSpacing = Some 500.0<m>; PositionError = 24.0<m> }
            let result =
                Inversion.stereoIn
                    job
                    details
                    { Inversion.defaults with Spacing = Some 400.0<m> }
                    (Array.map noisy slopes)
            for misfit, given in Seq.zip (Seq.last result.History).Misfits [ 0.001; 2e-6; 2e-6; 8.0 ] do
                near 0.15 $"the misfit of {misfit.Name} over its error" 1.0 (misfit.Value / given)
            Expect.equal (Seq.last result.History).Misfits.Length 4 "kinds of data"
            near 40.0 "the lateral spacing" 500.0 result.Model.Spline.Knots[1].Step
        }

        test "a penalty of the wrong size is refused by name" {
            let slopes, _, _ = survey.Value
            let sized columns rows = {
                Inversion.defaults with
                    Regularisers = [
                        {
                            new IRegulariser with
                                member _.Linearise context =
                                    let count = context.Model.Coefficients.Length
                                    {
                                        Operator = LinearOperator.diagonal (Array.create (count + columns) 1.0)
                                        Residual = Array.zeroCreate (count + rows)
                                    }
                        }
                    ]
            }
            refuses "regulariser 1 takes" (fun () -> Inversion.stereo job (sized 1 1) slopes)
            refuses "but its residual has" (fun () -> Inversion.stereo job (sized 0 1) slopes)
        }

        test "under a sea, the rock is found up to its sharp floor, and a slow population is dropped" {
            // Flat layers: 300 m of water over 2400 m/s. A multiple spends `wet` more metres in the water.
            let pickOf (wet: float) (midpoint: float) (rock: float) (p: float) =
                let legs = [ 300.0 + wet, 1500.0; rock, 2400.0 ]
                let cosine (v: float) = sqrt (1.0 - p * p * v * v)
                let half = legs |> List.sumBy (fun (h, v) -> h * p * v / cosine v)
                {
                    Unchecked.defaultof<SlopePick> with
                        SourceX = (midpoint - half) * 1.0<m>
                        ReceiverX = (midpoint + half) * 1.0<m>
                        Time = (legs |> List.sumBy (fun (h, v) -> 2.0 * h / (v * cosine v))) * 1.0<s>
                        SourceSlope = -p * 1.0<s / m>
                        ReceiverSlope = p * 1.0<s / m>
                }
            let random = Random 3
            let some count wet (deepest: float) =
                Array.init count (fun _ ->
                    let within low high = low + (high - low) * random.NextDouble()
                    pickOf wet (within 0.0 3000.0) (within 100.0 deepest) (within 0.8e-4 2.4e-4))
            let sea = WaterLayer(1500.0<m / s>, distances 0.0 0.0 1.0, [ 300.0<m> ])
            for picks in [ some 400 0.0 1200.0; Array.append (some 400 0.0 1200.0) (some 120 300.0 700.0) ] do
                let result =
                    Inversion.stereoIn
                        job
                        { Inversion.plain with Propagation = Propagation.Isotropic.Under sea }
                        Inversion.defaults
                        picks
                let found = result.Velocity(depths 0.0 1500.0 10.0, distances 500.0 2500.0 500.0).Grid
                near 0.01 "the water" 1500.0 (found.At(280.0, 1500.0))
                atMost
                    0.01
                    "The rock's error"
                    (largest [ for z in 320.0..60.0..1400.0 -> found.At(z, 1500.0) / 2400.0 - 1.0 ])
                Expect.all (Seq.skip 400 result.Points) (fun point -> point.Status <> PickStatus.Used) "the multiples"
        }

        test "too few picks, and slopes that no velocity allows, are refused" {
            let slopes, _, _ = survey.Value
            refuses "at least 20" (fun () -> Inversion.stereo job Inversion.defaults slopes[..9])
            refuses "No velocity allows" (fun () ->
                Inversion.stereo
                    job
                    Inversion.defaults
                    (slopes
                     |> Array.map (fun p -> {
                         p with
                             SourceSlope = 1e3 * p.SourceSlope
                             ReceiverSlope = 1e3 * p.ReceiverSlope
                     })))
            refuses "too steep" (fun () ->
                Inversion.stereo
                    job
                    {
                        Inversion.defaults with
                            Start = StartingModel.Given(DepthVelocity.Constant 19000.0<m / s>)
                    }
                    slopes)
        }

        test "without noise, the slopes of a shallow reflector have no bias from its curvature" {
            let arrival (s: float) (r: float) = Double.Hypot(0.5, (r - s) / 2000.0)
            let data =
                traces (record 250) (spread [ 0.0..50.0..300.0 ] [ 25.0..25.0..600.0 ]) (fun s r t ->
                    ricker 25.0 (t - arrival s r))
            let picks = EventPicking.slopes job (RmsVelocity.Constant 2100.0<m / s>) 0.3 (Geometry data.Positions) data
            atLeast 5.0 "The number of picks" (float picks.Length)
            for pick in picks do
                near 2.0 "the effective velocity" 2000.0 (float pick.EffectiveVelocity)
        }

        property 5 "slopes are picked below the sample, from split spreads and end-on shots, in noise" (fun draw ->
            let dip = draw.Real(0, -0.25, 0.25)
            let arrival s r =
                sqrt ((1800.0 * cos dip + (s + r) * sin dip) ** 2.0 + ((r - s) * cos dip) ** 2.0) / 2000.0
            for offsets in [ [ -1000.0 .. 25.0..1000.0 ]; [ 100.0..25.0..1500.0 ] ] do
                let data =
                    traces (record 400) (spread [ -500.0 .. 50.0..500.0 ] offsets) (fun s r t ->
                        ricker 25.0 (t - arrival s r))
                    |> withNoise 0.4
                let picks =
                    EventPicking.slopes job (RmsVelocity.Constant 2100.0<m / s>) 0.3 (Geometry data.Positions) data
                    |> Seq.toArray
                let misses (miss: SlopePick -> float -> float -> float) =
                    picks |> Array.map (fun p -> miss p (float p.SourceX) (float p.ReceiverX))
                let receiver =
                    misses (fun p s r -> float p.ReceiverSlope - (arrival s (r + 0.5) - arrival s (r - 0.5)))
                atLeast 80.0 "The number of picks" (float picks.Length)
                atMost 1e-3 "The times' RMS error" (Statistics.rms (misses (fun p s r -> float p.Time - arrival s r)))
                atMost
                    6e-6
                    "The source slopes' RMS error"
                    (Statistics.rms (
                        misses (fun p s r -> float p.SourceSlope - (arrival (s + 0.5) r - arrival (s - 0.5) r))
                    ))
                atMost 6e-6 "The receiver slopes' RMS error" (Statistics.rms receiver)
                near
                    0.6
                    "the errors over those stated"
                    1.0
                    (Statistics.rms (
                        Array.map2 (fun miss (p: SlopePick) -> miss / float p.ReceiverSlopeError) receiver picks
                    )))
    ]
