module Seismic.PropertyTests.VolumeTableTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Tomography
open Seismic.Core.Wavefronts
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private gradientOf (draw: Draw) =
    Vector3D(draw.Real(0, -0.2, 0.2), draw.Real(1, -0.2, 0.2), draw.Real(2, 0.2, 0.8))
let private speed (gradient: Vector3D) (point: Vector3D) = 2000.0 + gradient.Dot point

/// The time along the arc between two points.
let private exact (gradient: Vector3D) (from: Vector3D) (upTo: Vector3D) =
    let square = (upTo - from).Dot(upTo - from) * gradient.Dot gradient
    Math.Acosh(1.0 + square / (2.0 * speed gradient from * speed gradient upTo)) / gradient.Length

let private depths, private sides = Axis.Depth(0.0<m>, 100.0<m>, 21), distances -2000.0 2000.0 250.0
let private modelOf gradient = LogVolume.Fit(depths, sides, sides, speed gradient)

let private pickIn (draw: Draw) (model: LogVolume) =
    let point = Vector3D(draw.Real(3, -300.0, 300.0), draw.Real(4, -300.0, 300.0), draw.Real(5, 700.0, 1400.0))
    let tilt, azimuth = Vector3D(draw.Real(6, -0.3, 0.3), draw.Real(7, -0.3, 0.3), 0.0), draw.Real(8, 0.0, Math.PI)
    let half length = Vector3D(length * cos azimuth, length * sin azimuth, 0.0)
    point, PickRays(model).Demigrate(point, half 100.0, point, half 500.0, tilt, 1.0).Value

[<Tests>]
let tests =
    testList "Times in a volume" [
        property 3 "tables have the times of a linear velocity" (fun draw ->
            let gradient, square =
                gradientOf draw, Rectangle.Of(distances -400.0 400.0 800.0, distances -400.0 400.0 800.0)
            let lattice = {
                Anchor = SurfacePoint()
                Cell = 60.0
                Depths = Axis.Depth(0.0<m>, 30.0<m>, 41)
            }
            let tables = VolumeTables.Compute(job, (modelOf gradient).ToGrid(), lattice, square, square)
            let misses = [
                for source in 0..7 .. tables.Sources.Count - 1 do
                    for column in 0..5 .. tables.Columns.Count - 1 do
                        for level in 10..10..40 do
                            let from = tables.Sources.Position source
                            let upTo = tables.Columns.Position column + Vector3D(0.0, 0.0, tables.Depths[level])
                            let slowness = float (tables.Of(source).[column * tables.Stride + level])
                            slowness * (upTo - from).Length - exact gradient from upTo
            ]
            atMost 0.002 "The largest error, s," (largest misses))

        property 20 "a demigrated pick has the time of its two arcs, and migrates back to its point" (fun draw ->
            let gradient = gradientOf draw
            let model = modelOf gradient
            let point, pick = pickIn draw model
            for facet in [ pick.Near; pick.Far ] do
                near
                    2e-4
                    "the time"
                    (exact gradient point facet.Source + exact gradient point facet.Receiver)
                    facet.Time
            let placed = PickRays(model).Place(pick, { pick.Seen with Point = point + Vector3D(60.0, -40.0, 80.0) })
            atMost 2.0 "The distance from the point" (placed.Bounce.Point - point).Length
            near 2e-4 "the moveout that is left" 0.0 (placed.Residual * pick.Error))

        property 10 "a pick's row is the derivative of its residual" (fun draw ->
            let model = modelOf (gradientOf draw)
            let _, pick = pickIn draw model
            let rays, change = PickRays model, 0.01
            let row = rays.Row(pick, rays.Place(pick, pick.Seen), VolumeRows model)
            let residual (by: float) =
                let faster = LogVolume.Fit(depths, sides, sides, fun point -> exp by * model.Velocity point)
                PickRays(faster).Place(pick, pick.Seen).Residual
            let slope = (residual change - residual -change) / (2.0 * change)
            near 0.1 "their ratio" 1.0 (Array.sumBy float row.Values / slope))
    ]
