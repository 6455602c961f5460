/// The public linear operators.
module Seismic.PropertyTests.OperatorTests

open System
open System.Collections.Immutable
open System.Numerics
open Expecto
open Seismic.Core
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

[<Tests>]
let tests =
    testList "Public operators" [
        property 10 "the Fourier transform is its sum, and is inverted" (fun draw ->
            let time = record (draw.Int(0, 2, 200))
            let trace = draw.Noise(1, time.Count) |> Array.map float32
            let coefficients, frequencies = Fourier.forward time trace, Fourier.frequencies time
            let k = draw.Int(2, 0, frequencies.Count - 1)
            let terms =
                trace
                |> Array.mapi (fun i value ->
                    Complex.FromPolarCoordinates(float value, -Math.Tau * frequencies[k] * time[i]))
            atMost 1e-4 "The error" (Array.reduce (+) terms - coefficients[k]).Magnitude
            atMost 1e-5 "The round trip's error" (difference trace (Fourier.inverse time coefficients)))

        property 10 "filters and Radon transforms have their adjoints" (fun draw ->
            let time = record (draw.Int(0, 30, 120))
            let like = traces time (spread [ 0.0 ] [ -100.0 .. 50.0..400.0 ]) (fun _ _ _ -> 0.0)
            for operator in
                [
                    Fourier.filter time 3 (fun f -> Complex(1.0, draw.Real(1, -0.1, 0.1) * float f))
                    RadonTransform.Linear(like, Axis(Quantity.Slowness, -2e-4, draw.Real(2, 2e-5, 1e-4), 7)).Operator
                    RadonTransform.Parabolic(like, Axis.Time(-0.02<s>, 0.01<s>, draw.Int(3, 1, 9))).Operator
                ] do
                atMost 1e-4 "The dot test" (LinearOperator.dotTest 1 operator))

        testCase "a delay beyond the record does not wrap round" (fun () ->
            let delay = Fourier.filter (record 350) 1 (fun f -> Complex.FromPolarCoordinates(1.0, -Math.Tau * float f))
            atMost
                1e-5
                "The largest sample"
                (largest (delay.Forward(Array.init 350 (fun i -> if i = 300 then 1.0 else 0.0)))))

        testCase "wrong sizes and samples are refused" (fun () ->
            let ones count = LinearOperator.diagonal (Array.create count 1.0)
            refuses "one size" (fun () -> LinearOperator.stack [ ones 2; ones 3 ])
            refuses "give 3 values" (fun () -> (LinearOperator.create 2 3 id id).Forward [| 1.0; 2.0 |])
            refuses "finite" (fun () -> Fourier.forward (record 2) [| 1.0f; nanf |])
            let broken = traces (record 9) (spread [ 0.0 ] [ 0.0; 50.0 ]) (fun _ _ _ -> nan)
            refuses "finite" (fun () -> RadonTransform.Parabolic(broken, record 3).Invert broken))

        testCase "a slowness of the linear transform is a delay by signed offset" (fun () ->
            let time, slownesses = record 100, Axis(Quantity.Slowness, 2e-4, 1e-4, 1)
            let expected =
                traces time (spread [ 0.0 ] [ -300.0 .. 100.0..500.0 ]) (fun source receiver t ->
                    ricker 25.0 (t - 0.2 - 2e-4 * (receiver - source)))
            let panel = Grid.Tabulate(Quantity.Amplitude, time, slownesses, fun t _ -> ricker 25.0 (t - 0.2))
            atMost
                1e-3
                "The error"
                (difference expected.Data (RadonTransform.Linear(expected, slownesses).Model panel).Data))

        once "Born modelling is the derivative of modelling, and has its adjoint" (fun draw ->
            let z, x, time = depths 0.0 300.0 10.0, distances 0.0 400.0 10.0, record 110
            let bump (z: float) (x: float) =
                exp (-(pown (z - 180.0) 2 + pown (x - draw.Real(0, 150.0, 250.0)) 2) / 900.0)
            let survey (size: float) = {
                Velocity = depthModel z x (fun z x -> (1800.0 + z) * exp (size * bump z x))
                Density = None
                FreeSurface = true
                StationDepth = 20.0<m>
                Frequency = 15.0<Hz>
            }
            let positions = ImmutableArray.CreateRange(spread [ 50.0 ] [ 0.0..50.0..300.0 ])
            let shot (size: float) = (AcousticModelling.traces job (survey size) time positions).Data
            let born = AcousticModelling.born job (survey 0.0) z x time positions
            let linear = born.Forward(Grid.Tabulate(Quantity.Amplitude, z, x, bump).Data |> Array.map float)
            atMost
                0.05
                "The error"
                (difference
                    (Array.map2 (fun a b -> (a - b) / 0.02f) (shot 0.01) (shot -0.01))
                    (Array.map float32 linear))
            atMost 1e-4 "The dot test" (LinearOperator.dotTest 1 born))

        once "the posterior inverts the normal equations of the Jacobian and the penalties" (fun draw ->
            let _, picks, _ = LensPicks.survey.Value
            let found = Inversion.nipSensitivity job Inversion.defaults picks
            Expect.equal found.Jacobian.DataSize picks.Length "rows"
            let whole = LinearOperator.stack [ found.Jacobian; found.Penalties ]
            let given = draw.Noise(0, whole.ModelSize)
            let back = found.Posterior.Forward given |> whole.Forward |> whole.Adjoint
            atMost 1e-4 "The error" (largest (Array.map2 (-) given back)))
    ]
