module Seismic.PropertyTests.ConversionTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.ConversionModels
open Seismic.PropertyTests.Synthetic

let private methods = Enum.GetValues<DepthMethod>()
let private followingRays = methods |> Array.except [ DepthMethod.Vertical; DepthMethod.Wavefront ]
let private x, z = distances 0.0 12000.0 100.0, depths 0.0 2000.0 25.0

let private lens size centre =
    depthModel (depths 0.0 4000.0 50.0) x (fun depth at ->
        anomaly size 1800.0 ((at - centre) ** 2.0 + (depth - 1500.0) ** 2.0) + 0.02 * at)

let private mirrored (grid: Grid) =
    Grid.Own(grid.Quantity, grid.Axes, Array.chunkBySize grid.Vertical.Count grid.Data |> Array.rev |> Array.concat)

let private noisy (draw: Draw) (level: float) (dix: Grid) =
    let noise =
        draw.Noise(5, dix.Data.Length)
        |> Array.chunkBySize dix.Vertical.Count
        |> Array.map (Smoothing.triangle 12)
        |> Array.transpose
        |> Array.map (Smoothing.triangle 2)
        |> Array.transpose
        |> Array.concat
    let scale = level / Statistics.rms noise
    DixVelocity(
        Grid.Own(Quantity.Velocity, dix.Axes, Array.map2 (fun v e -> v * float32 (1.0 + scale * e)) dix.Data noise)
    )

[<Tests>]
let tests =
    testList "Time and depth" [
        property 10 "a local fit differentiates its own polynomials exactly, also at the ends" (fun draw ->
            let source, target, a = distances 0.0 40.0 1.0, distances 0.0 40.0 2.5, draw.Real(0, -1.0, 1.0)
            let values = source.Coordinates() |> Array.map (fun u -> a * u * u * u - u * u + 3.0)
            let exact = [
                (fun u -> a * u * u * u - u * u + 3.0)
                (fun u -> 3.0 * a * u * u - 2.0 * u)
                (fun u -> 6.0 * a * u - 2.0)
            ]
            for order, formula in List.indexed exact do
                let found =
                    LocalFit.apply
                        (LocalFit.stencils source target (draw.Real(1, 0.9, 8.0)) (draw.Int(2, 3, 5)) order)
                        values
                atMost
                    1e-6
                    "The error"
                    (largest (Array.map2 (fun u value -> value - formula u) (target.Coordinates()) found)))

        property 10 "the mirrored filter has its stated response" (fun draw ->
            let axis, k, width =
                distances 0.0 60.0 1.0, Math.PI * float (draw.Int(0, 0, 20)) / 60.0, draw.Real(1, 2.0, 15.0)
            let wave, xi = axis.Coordinates() |> Array.map (fun u -> cos (k * u)), 0.5 * (k * width) ** 2.0
            let expected = exp -xi * (1.0 + xi + 0.5 * xi * xi)
            atMost
                1e-5
                "The error"
                (largest (Vectors.add (LocalFit.apply (LocalFit.mirrored axis width 5) wave) -expected wave)))

        property 8 "every method is exact for v(z), from any first time" (fun draw ->
            let v0, g, line = draw.Real(0, 1500.0, 2500.0), draw.Real(1, 0.1, 0.8), distances 0.0 3000.0 100.0
            let time = Axis.Time(-0.004<s> * float (draw.Int(2, 0, 3)), 0.008<s>, 330)
            let dix, truth =
                dixModel time line (fun t _ -> v0 * exp (0.5 * g * t)),
                depthModel z line (fun depth _ -> v0 + g * depth)
            for method in methods do
                let found = toDepth method z dix
                Expect.isTrue found.Stable $"{method} is stable"
                atMost 2e-5 $"{method}'s error" (errorWhereReached 1.0 found.Maps truth.Grid found.Velocity.Grid))

        property 3 "the methods that follow rays give a constant gradient's closed form" (fun draw ->
            let gx, gz = draw.Real(0, -0.1, 0.2), draw.Real(1, 0.2, 0.6)
            let dix = dixModel (times 1.6 0.008) x (fun t at -> gradientDix (2500.0 + gx * at) gx gz t)
            let truth = depthModel z x (fun depth at -> 2500.0 + gx * at + gz * depth)
            for method in followingRays do
                let found = toDepth method z dix
                let limit = if method = DepthMethod.Spreading || method = DepthMethod.Automatic then 2e-5 else 1e-3
                atMost limit $"{method}'s error" (errorWhereReached 0.7 found.Maps truth.Grid found.Velocity.Grid))

        test "the maps of a lateral gradient are those of circles about the point of zero velocity" {
            let dix = dixModel (times 2.0 0.008) x (fun t at -> gradientDix (2000.0 + 0.2 * at) 0.2 0.0 t)
            let maps = (toDepth DepthMethod.Spreading z dix).Maps
            near 0.1 "the origin" (Double.Hypot(15000.0, 1500.0) - 10000.0) (maps.SurfaceX.At(1500.0, 5000.0))
            near 1e-5 "the time" (10.0 * Math.Asinh 0.1) (maps.Time.At(1500.0, 5000.0))
            near 1e-4 "Q" 1.0 (maps.Spreading.At(1500.0, 5000.0))
            Expect.equal
                (maps.Reached.At(1500.0, 0.0), maps.Reached.At(1500.0, 12000.0))
                (1.0, 0.0)
                "The rays bend to the left"
        }

        property 5 "to time gives a constant gradient's closed form" (fun draw ->
            let gx, gz, time = draw.Real(0, -0.1, 0.2), draw.Real(1, 0.1, 0.6), times 1.6 0.008
            let found = toTime time (depthModel z x (fun depth at -> 2500.0 + gx * at + gz * depth))
            let expected = dixModel time x (fun t at -> gradientDix (2500.0 + gx * at) gx gz t)
            atMost 1e-4 "Dix" (relativeError expected.Grid found.Dix.Grid)
            atMost 1e-4 "RMS" (relativeError (Dix.toRms expected).Grid found.Migration.Grid))

        property 5 "the vertical conversion to time has its closed form" (fun draw ->
            let v0, g, time = draw.Real(0, 1500.0, 2500.0), draw.Real(1, 0.1, 0.8), times 1.0 0.008
            let model = depthModel z x (fun depth at -> v0 + 0.1 * at + g * depth)
            let found = DepthToTime.section job { DepthToTime.defaults with Vertical = true } time model
            let expected = dixModel time x (fun t at -> (v0 + 0.1 * at) * exp (0.5 * g * t))
            atMost 1e-4 "Dix" (relativeError expected.Grid found.Dix.Grid)
            atMost 3e-3 "RMS" (relativeError (Dix.toRms expected).Grid found.Migration.Grid))

        property 8 "a lens goes to time and back, where a vertical stretch fails" (fun draw ->
            let model = lens (draw.Real(0, 500.0, 1000.0)) (draw.Real(1, 5000.0, 7000.0))
            let dix, truth = (toTime (times 1.6 0.008) model).Dix, model.Grid.Resample(z, x)
            let error method =
                let found = toDepth method z dix
                errorWhereReached 0.75 found.Maps truth found.Velocity.Grid
            let vertical = error DepthMethod.Vertical
            atLeast 0.05 "The vertical stretch's error" vertical
            atMost 3e-3 "The default's error" (error DepthMethod.Spreading)
            // One polynomial of low degree cannot follow a lens.
            for method in Array.except [ DepthMethod.Polynomial ] followingRays do
                atMost (0.6 * vertical) $"{method}'s error" (error method))

        property 8 "noise raises the cut-off wavelength, and is not amplified much" (fun draw ->
            let model = lens 800.0 6000.0
            let dix = (toTime (times 1.6 0.008) model).Dix
            let found = toDepth DepthMethod.Spreading z (noisy draw 0.005 dix.Grid)
            atLeast (1.5 * float (toDepth DepthMethod.Spreading z dix).Cutoff) "The cut-off" (float found.Cutoff)
            atMost 0.06 "The error" (errorWhereReached 0.75 found.Maps (model.Grid.Resample(z, x)) found.Velocity.Grid))

        test "every method gives a mirrored model from mirrored input" {
            let dix = (toTime (times 1.4 0.008) (lens 700.0 4500.0)).Dix
            for method in methods do
                let direct, turned = toDepth method z dix, toDepth method z (DixVelocity(mirrored dix.Grid))
                atMost 1e-4 $"{method}'s asymmetry" (relativeError direct.Velocity.Grid (mirrored turned.Velocity.Grid))
        }

        test "fast marching agrees with the inverted map of the rays" {
            let rays = (toTime (times 2.0 0.008) (lens 800.0 6000.0)).Rays
            let surface = Surface(null, distances 500.0 11500.0 100.0)
            let (_, marched), (_, inverted) = FastMarching.grid job rays z surface, RayGridding.grid job rays z surface
            atMost 1e-3 "Time" (difference inverted.Time.Data marched.Time.Data)
            atMost 1e-3 "Origin" (difference inverted.SurfaceX.Data marched.SurfaceX.Data)
        }

        test "rays in a slow channel cross at its focus, and the result holds above it" {
            // In v = v₀(1 + u²/2a²) the central ray has Q = cos(z/a).
            let model =
                depthModel z (distances -500.0 500.0 25.0) (fun _ at -> 2000.0 * (1.0 + 0.5 * (at / 1000.0) ** 2.0))
            let found = toTime (times 2.0 0.004) model
            Expect.equal found.Rays.Stop ConversionStop.RaysCrossed "The reason"
            near 120.0 "the depth" (1000.0 * acos 0.1) found.Rays.StopPoint.Z
            near 1.0 "the Dix velocity" (2000.0 / cos 1.0) (found.Dix.Grid.At(1.0, 0.0))
        }

        property 8 "a cut-off too short for the noise ends the conversion, with a valid result above" (fun draw ->
            let dix = noisy draw 0.01 (dixModel (times 2.0 0.008) x (fun _ _ -> 2500.0)).Grid
            for method in [ DepthMethod.Spreading; DepthMethod.LevelSet; DepthMethod.RegularisedPolynomial ] do
                let degree = if method = DepthMethod.RegularisedPolynomial then Some 30 else None
                let settings = {
                    TimeToDepth.defaults with
                        Method = method
                        Cutoff = Some 800.0<m>
                        Degree = degree
                }
                let found = TimeToDepth.section job settings z dix
                let truth = (depthModel z x (fun _ _ -> 2500.0)).Grid
                Expect.isFalse found.Stable $"{method} says so"
                atMost 0.4 $"{method}'s error" (errorWhereReached 0.05 found.Maps truth found.Velocity.Grid))

        test "a streak of focusing ends the conversion, and a dipping layer does not" {
            let convert velocity = toDepth DepthMethod.Spreading z (dixModel (times 2.0 0.008) x velocity)
            let streak = convert (fun t at -> 2000.0 + 1000.0 * t * t * exp -(((at - 4000.0) / 150.0) ** 2.0))
            Expect.equal (streak.Stable, streak.Rays.Stop) (false, ConversionStop.Unresolved) "The reason"
            near 200.0 "the place" 4000.0 streak.Rays.StopPoint.X
            Expect.isTrue (convert (fun t at -> if t < 0.5 + 5e-5 * at then 1500.0 else 2500.0)).Stable "The layer"
        }

        test "the result does not depend on the number of threads" {
            let dix = (toTime (times 1.4 0.008) (lens 700.0 4500.0)).Dix
            let on (threads: int) =
                (TimeToDepth.section (Job threads) TimeToDepth.defaults z dix).Velocity.Grid.Data
            Expect.equal (on 3) (on 1) "Bit for bit"
        }

        test "the smallest grids convert" {
            for rows, columns in [ 1, 1; 2, 1; 1, 2; 3, 3; 50, 1; 50, 2 ] do
                let dix =
                    dixModel (Axis.Time(0.0<s>, 0.1<s>, rows)) (Axis.Distance(0.0<m>, 50.0<m>, columns)) (fun _ _ ->
                        2000.0)
                for method in methods do
                    let found = toDepth method z dix
                    near 0.01 $"{method} on {rows} by {columns}" 2000.0 (found.Velocity.Grid.At(1000.0, 0.0))
                let back =
                    toTime
                        (times 1.0 0.1)
                        (depthModel (Axis.Depth(0.0<m>, 50.0<m>, rows)) dix.Grid.X (fun _ _ -> 2000.0))
                near 0.1 "the way back" 2000.0 (back.Dix.Grid.At(1.0, 0.0))
        }

        test "every method that follows rays finds their circles in a lateral gradient" {
            let dix = dixModel (times 2.0 0.008) x (fun t at -> gradientDix (2000.0 + 0.2 * at) 0.2 0.0 t)
            for method in followingRays do
                let ray = (toDepth method z dix).Rays.Position(125, 50)
                near 0.5 $"{method}'s shift" (15000.0 / cosh 0.1 - 10000.0) ray.X
        }

        property 8 "wavefront propagation is exact for a lateral gradient that was converted vertically" (fun draw ->
            let g = draw.Real(0, 0.15, 0.4)
            let found = toDepth DepthMethod.Wavefront z (dixModel (times 2.0 0.008) x (fun _ at -> 2000.0 + g * at))
            // Its rays are circles about the x at which the velocity is zero. A vertical stretch is 100 m and 3 ms off.
            let radius = 5000.0 + 2000.0 / g
            near 2.0 "the origin" (Double.Hypot(radius, 2000.0) - 2000.0 / g) (found.Maps.SurfaceX.At(2000.0, 5000.0))
            near 3e-4 "the time" (2.0 / g * Math.Asinh(2000.0 / radius)) (found.Maps.Time.At(2000.0, 5000.0)))

        test "every method that follows rays finds the spreading of a slow channel" {
            // In v = v₀(1 + u²/2a²) the central ray has Q = cos(z/a).
            let line = distances -6000.0 6000.0 100.0
            let model = depthModel z line (fun _ at -> 2000.0 * (1.0 + 0.5 * (at / 8000.0) ** 2.0))
            let dix = (toTime (times 2.0 0.008) model).Dix
            for method in followingRays do
                let found = (toDepth method z dix).Maps.Spreading.At(1800.0, 0.0)
                near 0.06 $"{method}'s focusing over the true" 1.0 ((1.0 - found) / (1.0 - cos (1800.0 / 8000.0)))
        }

        property 6 "least squares resolves the streaks of small lenses, and each method knows its error" (fun draw ->
            let line, phase = distances 0.0 6000.0 40.0, draw.Real(0, 0.0, 6.0)
            let model =
                depthModel (depths 0.0 3000.0 25.0) line (fun depth at ->
                    2000.0 + 0.4 * depth + 12.0 * sin (at / 170.0 + phase) * exp -(((depth - 600.0) / 300.0) ** 2.0))
            let dix, truth = (toTime (times 1.6 0.008) model).Dix, model.Grid.Resample(z, distances 600.0 5400.0 40.0)
            let convert method =
                let found =
                    TimeToDepth.section job { TimeToDepth.defaults with Method = method; X = Some truth.X } z dix
                errorWhereReached 0.75 found.Maps truth found.Velocity.Grid, found.Rays.EstimatedError.Largest
            let error, estimate = convert TimeToDepth.defaults.Method
            atMost 0.005 "The default's error" error
            atMost 0.01 "Its estimate" estimate
            for method in [ DepthMethod.Vertical; DepthMethod.Spreading; DepthMethod.Wavefront ] do
                let error, estimate = convert method
                atLeast 0.03 $"{method}'s error" error
                near 0.15 $"{method}'s estimate over its error" 1.0 (estimate / error))

        property 6 "the default's estimate follows the error that noise leaves" (fun draw ->
            let model = lens 800.0 6000.0
            let dix = noisy draw (draw.Real(0, 0.002, 0.01)) (toTime (times 1.6 0.008) model).Dix.Grid
            let found = toDepth TimeToDepth.defaults.Method z dix
            let error = errorWhereReached 0.75 found.Maps (model.Grid.Resample(z, x)) found.Velocity.Grid
            near 1.0 "the logarithm of their ratio" 0.0 (log (found.Rays.EstimatedError.Largest / error)))

        test "a polynomial of low degree is checked against another" {
            let line = distances -1500.0 1500.0 50.0
            let dix = dixModel (times 2.0 0.008) line (fun _ at -> 2000.0 + 150.0 * cos (at / 500.0))
            for degree in 2..4 do
                let settings = {
                    TimeToDepth.defaults with
                        Method = DepthMethod.Polynomial
                        Degree = Some degree
                }
                let rays = (TimeToDepth.section job settings z dix).Rays
                let spreading = [
                    for ray in 0 .. line.Count - 1 ->
                        rays.Table.Spreading[ray * rays.Table.Time.Count + rays.Time.Count - 1]
                ]
                Expect.equal rays.Stop ConversionStop.Unstable $"degree {degree}"
                atMost 2.0 "The spreading at which it stops" (float (List.max spreading))
        }
    ]
