module Seismic.PropertyTests.DixTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private x = distances 0.0 3000.0 50.0
let private section (time: Axis) (value: float -> float -> float) = Grid.Tabulate(Quantity.Velocity, time, x, value)

/// In v = v0 + g z the velocity at two-way time t is v0 exp(g t / 2).
let private interval v0 g t = v0 * exp (0.5 * g * t)
let private rms v0 g t = if t <= 0.0 then v0 else v0 * sqrt ((exp (g * t) - 1.0) / (g * t))
let private misfit (truth: Grid) (found: Grid) = Array.map2 (fun a b -> float b / float a - 1.0) truth.Data found.Data
let private invert settings (grid: Grid) = Dix.regularised job settings (RmsVelocity grid)

[<Tests>]
let tests =
    testList "Dix" [
        property 6 "exact RMS velocities give the closed form, from any first time" (fun draw ->
            let v0, g = draw.Real(0, 1400.0, 2500.0), draw.Real(1, 0.1, 0.8)
            let time = Axis.Time(0.1<s> * float (draw.Int(2, 0, 3)), 0.008<s>, 250)
            let found =
                invert
                    { Dix.defaults with Order = draw.Int(3, 1, 2) }
                    (section time (fun t at -> rms (v0 + 0.05 * at) g t))
            let errors = misfit (section time (fun t at -> interval (v0 + 0.05 * at) g t)) found.Velocity.Grid
            atMost 3e-3 "The RMS error" (Statistics.rms errors))

        property 20 "the RMS velocity and the depth of a gradient have their closed forms" (fun draw ->
            let v0, g = draw.Real(0, 1400.0, 2500.0), draw.Real(1, 0.1, 0.8)
            let dix, z = DixVelocity(section (record 500) (fun t _ -> interval v0 g t)), depths 0.0 1400.0 20.0
            atMost 1e-5 "RMS" (largest (misfit (section (record 500) (fun t _ -> rms v0 g t)) (Dix.toRms dix).Grid))
            atMost
                1e-5
                "Depth"
                (largest (
                    misfit (depthModel z x (fun depth _ -> v0 + g * depth)).Grid (VerticalStretch.toDepth z dix).Grid
                )))

        property 8 "errors of 1%, white or correlated, leave errors under 2.5%" (fun draw ->
            let time, radius = record 500, draw.Int(0, 0, 10)
            let noise =
                draw.Noise(1, time.Count * x.Count)
                |> Array.chunkBySize time.Count
                |> Array.collect (Smoothing.triangle radius >> Smoothing.triangle radius)
            let clean, scale = section time (fun t _ -> rms 1800.0 0.5 t), 0.01 / Statistics.rms noise
            let noisy =
                Grid.Own(
                    Quantity.Velocity,
                    clean.Axes,
                    Array.map2 (fun v e -> v * float32 (1.0 + scale * e)) clean.Data noise
                )
            atMost
                0.025
                "The RMS error"
                (Statistics.rms (
                    misfit (section time (fun t _ -> interval 1800.0 0.5 t)) (invert Dix.defaults noisy).Velocity.Grid
                )))

        test "one trace agrees with a dense least-squares solution of the stated problem" {
            let n, dt, length = 12, 0.1, 0.2
            let times = Array.init n (fun j -> dt * float (j + 1))
            let squares = times |> Array.map (fun t -> (2000.0 + 400.0 * t + 30.0 * sin (9.0 * t)) ** 2.0)
            let system =
                DixSystem(
                    job,
                    {
                        Times = times
                        Columns = Surface(null, distances 0.0 0.0 1.0)
                        Integrals = [| Array.map2 (*) times squares |]
                        Weights = None
                    },
                    1
                )
            let integral =
                Array.append [| 0.0 |] (Array.head (system.Solve { Order = 1; Time = length; Lateral = 0.0 }))
            let found = Array.pairwise integral |> Array.map (fun (a, b) -> (b - a) / dt)
            let weight = length * length / (0.5 * Array.last times) / dt
            let entry row k =
                if row < n then (if k <= row then dt / times[row] / squares[row] else 0.0)
                elif k = row - n + 1 then weight / squares[k]
                elif k = row - n then -weight / squares[k + 1]
                else 0.0
            let dense =
                CreateMatrix
                    .Dense(2 * n - 1, n, entry)
                    .QR()
                    .Solve(CreateVector.Dense(2 * n - 1, fun row -> if row < n then 1.0 else 0.0))
            atMost 1e-9 "The difference" (largest (Array.map2 (fun a b -> a / b - 1.0) found (dense.ToArray())))
        }

        property 10 "the plain formula and the RMS invert each other" (fun draw ->
            let wave = draw.Real(0, 1.0, 8.0)
            let truth = section (record 500) (fun t at -> 2000.0 + 500.0 * t + 200.0 * sin (wave * t + 0.001 * at))
            let found = Dix.plain job (Dix.toRms (DixVelocity truth)).Grid
            atMost 2e-4 "The error" (largest (misfit truth found.Interval))
            Expect.equal (Array.max found.Impossible.Data) 0.0f "Nothing is marked")

        test "the plain formula marks where v² is negative, and nowhere else" {
            let falling t at = if t < 0.998 || at <> 500.0 then 2500.0 else 2000.0
            let found = Dix.plain job (section (record 500) falling)
            let marked = found.Impossible.Data |> Array.indexed |> Array.filter (snd >> (=) 1.0f) |> Array.map fst
            Expect.equal marked [| 10 * 500 + 249; 10 * 500 + 250 |] "The two samples around the drop"
            atLeast 1999.0 "The slowest velocity" (float (Array.min found.Interval.Data))
        }

        property 8 "errors between interpolated picks are not taken for signal" (fun draw ->
            let picks =
                Grid.Own(
                    Quantity.Velocity,
                    [ Axis.Time(0.0<s>, 0.06<s>, 35); distances 0.0 3000.0 150.0 ],
                    draw.Noise(0, 35 * 21) |> Array.map float32
                )
            let found =
                invert
                    { Dix.defaults with Order = 2 }
                    (section (record 500) (fun t at -> rms 1800.0 0.5 t * (1.0 + 0.02 * picks.At(t, at))))
            atMost
                0.015
                "The RMS error"
                (Statistics.rms (misfit (section (record 500) (fun t _ -> interval 1800.0 0.5 t)) found.Velocity.Grid)))

        property 5 "plane-wave destruction finds the slope of a plane wave" (fun draw ->
            let slope = draw.Real(0, -2e-4, 2e-4)
            let image =
                section (record 200) (fun t at -> sin (90.0 * (t - slope * at)) + cos (130.0 * (t - slope * at)))
            atMost
                2e-6
                "The error"
                (largest ((LocalSlopes.slopes job image).Data |> Array.map (fun p -> float p - slope))))

        property 5 "the operators of shaping pass the dot test, and its smoother keeps a constant" (fun draw ->
            let axis stride count index : LocalSlopes.Lateral = {
                Stride = stride
                Count = count
                Shifts = draw.Noise(index, 600)
                Length = draw.Real(1, 0.0, 6.0)
            }
            let axes = if draw.Int(5, 0, 1) = 0 then [ axis 1 20 0 ] else [ axis 4 5 0; axis 1 4 4 ]
            let smoother, ones = LocalSlopes.smoother 30 3.0 axes, Array.create 600 1.0
            atMost 1e-12 "The smoother" (LinearOperator.dotTest 1 smoother)
            atMost
                1e-12
                "The mean"
                (LinearOperator.dotTest 1 (DixShaping.runningMean 30 (draw.Noise(2, 600)) (draw.Noise(3, 600))))
            atMost 1e-12 "The change of a constant" (largest (Vectors.add (smoother.Forward ones) -1.0 ones)))

        test "shaping along the dips keeps a dipping step that level smoothing blurs" {
            let time, age = Axis.Time(0.0<s>, 0.008<s>, 200), (fun t at -> t - 1.5e-4 * at)
            let truth = section time (fun t at -> 2400.0 + 400.0 * tanh ((age t at - 0.6) / 0.05))
            let settings = {
                Dix.defaults with
                    Order = 2
                    TimeLength = Some 0.02<s>
                    LateralLength = Some 600.0<m>
            }
            let error (image: Grid option) =
                Statistics.rms (
                    misfit truth (DixShaping.invert job settings image (Dix.toRms (DixVelocity truth))).Velocity.Grid
                )
            atMost (0.6 * error None) "The error" (error (Some(section time (fun t at -> sin (60.0 * age t at)))))
        }

        test "so it does in a volume, for a dip across both axes" {
            let time, side = Axis.Time(0.0<s>, 0.008<s>, 120), distances 0.0 1100.0 100.0
            let volume (value: float -> float) =
                let at (k: int) = time[k % 120] - 1.5e-4 * side[k / 120 % 12] + 1e-4 * side[k / 1440]
                Grid.Own(Quantity.Velocity, [ time; side; side ], Array.init 17280 (at >> value >> float32))
            let truth = volume (fun age -> 2400.0 + 400.0 * tanh ((age - 0.45) / 0.05))
            let columns = Grid.Own(Quantity.Velocity, [ time; distances 0.0 143.0 1.0 ], truth.Data)
            let picked = Grid.Own(Quantity.Velocity, truth.Axes, (Dix.toRms (DixVelocity columns)).Grid.Data)
            let settings = { Dix.defaults with TimeLength = Some 0.02<s>; LateralLength = Some 600.0<m> }
            let error (image: Grid option) =
                let found = (DixShaping.volume job settings image picked).Velocity
                Statistics.rms (Array.map2 (fun a b -> float (a / b - 1.0f)) found.Data truth.Data)
            atMost (0.6 * error None) "The error" (error (Some(volume (fun age -> sin (60.0 * age)))))
        }

        property 8 "a volume that varies along x or along y alone gives the section's answer" (fun draw ->
            let time, side = Axis.Time(0.0<s>, 0.02<s>, 60), distances 0.0 300.0 100.0
            let noise = draw.Noise(0, time.Count * x.Count)
            let picked =
                section time (fun t at -> rms 1800.0 0.5 t + 20.0 * noise[x.Nearest at * time.Count + time.Nearest t])
            let settings = {
                Dix.defaults with
                    Order = draw.Int(1, 1, 2)
                    TimeLength = Some 0.05<s>
                    LateralLength = Some 200.0<m>
            }
            let volume (grid: Grid) (y: Axis, x: Axis, along: float -> float -> float) =
                Grid.Own(
                    Quantity.Velocity,
                    [ time; y; x ],
                    [|
                        for atX in x.Coordinates() do
                            for atY in y.Coordinates() do
                                for t in time.Coordinates() -> float32 (grid.At(t, along atY atX))
                    |]
                )
            for layout in [ side, x, (fun _ at -> at); x, side, (fun at _ -> at) ] do
                for weights in [ None; Some(section time (fun t at -> 1.5 + sin (5.0 * t + 0.01 * at))) ] do
                    let flat = invert { settings with Weights = weights } picked
                    let found =
                        Dix.volume
                            job
                            {
                                settings with
                                    Weights = weights |> Option.map (fun grid -> volume grid layout)
                            }
                            (volume picked layout)
                    atMost 1e-5 "The difference" (largest (misfit (volume flat.Velocity.Grid layout) found.Velocity)))

        property 5 "errors of 1% in a volume leave errors under 1%" (fun draw ->
            let axes = [ Axis.Time(0.0<s>, 0.02<s>, 100); distances 0.0 1500.0 50.0; distances 0.0 2000.0 100.0 ]
            let volume (value: int -> float -> float -> float) =
                let sample i = float32 (value i (1800.0 + 0.1 * axes[1][i / 100 % 31]) (axes[0][i % 100]))
                Grid.Own(Quantity.Velocity, axes, Array.init (Grid.SizeOf axes) sample)
            let noise = draw.Noise(0, Grid.SizeOf axes)
            let picked = volume (fun i v0 t -> rms v0 0.5 t * (1.0 + 0.0173 * noise[i]))
            let found = (Dix.volume job { Dix.defaults with Order = 2 } picked).Velocity
            atMost 0.01 "The RMS error" (Statistics.rms (misfit (volume (fun _ v0 t -> interval v0 0.5 t)) found)))

        test "values of zero weight are ignored" {
            let bad t at = t > 0.8 && t < 1.2 && at > 1000.0 && at < 1500.0
            let weights = section (record 500) (fun t at -> if bad t at then 0.0 else 1.0)
            let settings = {
                Dix.defaults with
                    TimeLength = Some 0.04<s>
                    LateralLength = Some 100.0<m>
                    Weights = Some weights
            }
            let found = invert settings (section (record 500) (fun t at -> if bad t at then 3000.0 else 2000.0))
            atMost 2e-3 "The error" (largest (misfit (section (record 500) (fun _ _ -> 2000.0)) found.Velocity.Grid))
        }

        test "an RMS velocity that falls too fast is smoothed, and the result says so" {
            let found = invert Dix.defaults (section (record 500) (fun t _ -> if t < 1.0 then 2500.0 else 2000.0))
            Expect.isTrue found.Strengthened "said"
            atLeast 800.0 "The slowest velocity" (float (Array.min found.Velocity.Grid.Data))
        }
    ]
