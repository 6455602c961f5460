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
open Seismic.PropertyTests.LensPicks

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

[<Tests>]
let tests =
    testList "Tomography" [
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
                Inversion.tryStereo
                    job
                    (Schedule.downward, Timing.Exact)
                    Inversion.plain
                    { Inversion.defaults with Iterations = 3 }
                    slopes
                |> Obstacle.OrRaise
                |> _.Result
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
    ]
