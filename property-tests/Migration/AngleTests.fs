module Seismic.PropertyTests.AngleTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Migration
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private reflectivity (angle: float) = 1.0 - 3.0 * pown (sin angle) 2

let private split = spread [ 0.0..25.0..2400.0 ] [ -1200.0 .. 25.0..1200.0 ]

/// Migrates a line over a reflector that is 700 m deep at x = 1200 m. `event` gives the time and the angle for two stations.
let private comesBack (positions: TracePosition[]) (velocity: float -> float) (event: float -> float -> float * float) =
    let time = record 400
    let samples = [|
        for position in positions do
            let arrival, angle = event (float position.SourceX) (float position.ReceiverX)
            for t in time.Coordinates() -> float32 (reflectivity angle * ricker 25.0 (t - arrival))
    |]
    let line, geometry = Gather(time, positions, ReadOnlySpan samples), Geometry(ImmutableArray.CreateRange positions)
    let z, angles = depths 0.0 900.0 5.0, Axis.Range(Quantity.Angle, 0.0, 30.0, 5.0)
    let settings = {
        Kirchhoff.depthSettings z geometry line with
            X = distances 1175.0 1225.0 25.0
            Aperture = 1500.0<m>
    }
    let model = depthModel z (distances 0.0 100.0 100.0) (fun depth _ -> velocity depth)
    let gather =
        (Kirchhoff.depth job settings model time geometry line.Positions).AngleGathers(job, line, angles).Slice 1
    for angle in angles.Coordinates() do
        near
            0.06
            $"the amplitude at {angle} degrees"
            (reflectivity (Double.DegreesToRadians angle))
            (gather.At(700.0, angle))

[<Tests>]
let tests =
    testList "Gathers by angle" [
        once "a dipping reflector has its amplitudes" (fun draw ->
            let dip = draw.Real(0, 0.15, 0.3)
            comesBack split (fun _ -> 2000.0) (fun source receiver ->
                let distance (x: float) = 700.0 * cos dip + (x - 1200.0) * sin dip
                let across, along = distance source + distance receiver, abs (receiver - source) * cos dip
                Double.Hypot(across, along) / 2000.0, atan2 along across))

        testCase "so has a flat one under a fixed spread, whose far offsets have few midpoints" (fun () ->
            let stations = [ 0.0..25.0..2400.0 ]
            let fixedSpread = [|
                for shot in stations do
                    yield! spread [ shot ] (List.map (fun x -> x - shot) stations)
            |]
            comesBack fixedSpread (fun _ -> 2000.0) (fun source receiver ->
                Double.Hypot(1400.0, receiver - source) / 2000.0, atan2 (abs (receiver - source)) 1400.0))

        once "so has one under a gradient, where rays are arcs" (fun draw ->
            let gradient = draw.Real(0, 0.5, 1.0)
            comesBack split (fun z -> 1700.0 + gradient * z) (fun source receiver ->
                let leg (half: float) = gradientTime 1700.0 0.0 gradient (0.0, 0.0) (half, 700.0)
                let half = 0.5 * abs (receiver - source)
                2.0 * leg half, asin ((1700.0 + 700.0 * gradient) * (leg (half + 0.5) - leg (half - 0.5)))))
    ]
