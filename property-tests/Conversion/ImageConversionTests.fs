module Seismic.PropertyTests.ImageConversionTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.ConversionModels
open Seismic.PropertyTests.Synthetic

let private image (vertical: Axis) (x: Axis) (value: float -> float -> float) =
    Grid.Tabulate(Quantity.Amplitude, vertical, x, value)

/// A reflector in depth that dips by 6°.
let private reflector depth x = ricker 0.01 (depth - 700.0 - 0.1 * x)

/// In v = 2000 + 0.2 x, image rays are circles about x = −10 km, and turn through the angle gd(0.2 τ).
let private reflectorInTime t x =
    let radius, angle = x + 10000.0, atan (sinh (0.1 * t))
    reflector (radius * sin angle) (radius * cos angle - 10000.0)

let private wide, traces = distances -1000.0 5000.0 100.0, distances 0.0 4000.0 25.0
let private inner (grid: Grid) = (grid.Resample(grid.Vertical, distances 300.0 3700.0 25.0)).Data

[<Tests>]
let tests =
    testList "Image conversion" [
        test "a reflector in a lateral gradient lands in place, in both directions" {
            let z, time = depths 0.0 1500.0 5.0, times 1.8 0.004
            let dix = dixModel time wide (fun t at -> gradientDix (2000.0 + 0.2 * at) 0.2 0.0 t)
            let inTime, inDepth = image time traces reflectorInTime, image z traces reflector
            let down = ImageConversion.toDepth job (toDepth DepthMethod.Spreading z dix).Maps inTime
            let up =
                ImageConversion.toTime
                    job
                    (toTime time (depthModel z wide (fun _ at -> 2000.0 + 0.2 * at))).Rays
                    inDepth
            atMost 0.01 "The error in depth" (difference (inner inDepth) (inner down))
            atMost 0.01 "The error in time" (difference (inner inTime) (inner up))
        }

        property 10 "what the depth step cannot hold is removed, and the rest is kept" (fun draw ->
            // At 2000 m/s, steps of 20 m hold up to 25 Hz.
            let z, line = depths 0.0 2000.0 20.0, distances 0.0 100.0 50.0
            let maps = (toDepth DepthMethod.Vertical z (dixModel (times 2.0 0.1) line (fun _ _ -> 2000.0))).Maps
            let strength frequency =
                let wave = image (times 2.0 0.002) line (fun t _ -> cos (2.0 * Math.PI * frequency * t))
                largest ((ImageConversion.toDepth job maps wave).Data[10..90] |> Array.map float)
            near 0.02 "a low frequency" 1.0 (strength (draw.Real(0, 1.0, 17.0)))
            atMost 0.01 "A high frequency" (strength (draw.Real(1, 33.0, 240.0))))

        test "an image is zero where no ray arrives" {
            let line = distances 0.0 100.0 50.0
            let maps =
                (toDepth
                    DepthMethod.Spreading
                    (depths 0.0 2000.0 20.0)
                    (dixModel (times 1.0 0.1) line (fun _ _ -> 2000.0)))
                    .Maps
            let found = ImageConversion.toDepth job maps (image (times 2.0 0.01) line (fun _ _ -> 1.0))
            near 1e-5 "the last sample reached" 1.0 (found.At(1000.0, 50.0))
            near 0.0 "the next" 0.0 (found.At(1020.0, 50.0))
        }

        property 8 "a reflector in a volume lands in place, at any azimuth of the gradient" (fun draw ->
            let angle, side = draw.Real(0, 0.0, 6.28), distances -600.0 600.0 50.0
            let along y x = x * cos angle + y * sin angle
            let z, time = depths 0.0 1000.0 10.0, times 1.2 0.008
            let dix =
                volumeOf Quantity.Velocity time side side (fun t y x ->
                    gradientDix (2000.0 + 0.2 * along y x) 0.2 0.0 t)
            let maps = (TimeToDepth.volume job TimeToDepth.defaults z [] [ dix ]).Maps
            let inTime = volumeOf Quantity.Amplitude time side side (fun t y x -> reflectorInTime t (along y x))
            let expected = volumeOf Quantity.Amplitude z side side (fun depth y x -> reflector depth (along y x))
            let middle (grid: Grid) = (grid.Slice(12).Resample(z, distances -400.0 400.0 50.0)).Data
            atMost 0.02 "The error" (difference (middle expected) (middle (ImageConversion.toDepth job maps inTime))))
    ]
