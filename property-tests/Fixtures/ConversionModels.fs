/// Models, and measures of error, that the tests of conversion share.
module Seismic.PropertyTests.ConversionModels

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.PropertyTests.Checking

let times last step = Axis.Range(Quantity.Time, 0.0, last, step)

let dixModel (time: Axis) (x: Axis) (velocity: float -> float -> float) =
    DixVelocity(Grid.Tabulate(Quantity.Velocity, time, x, velocity))

/// A grid on (vertical, y, x).
let volumeOf (quantity: Quantity) (vertical: Axis) (y: Axis) (x: Axis) (value: float -> float -> float -> float) =
    let sample i =
        let column = i / vertical.Count
        float32 (value vertical[i % vertical.Count] y[column % y.Count] x[column / y.Count])
    Grid.Own(quantity, [ vertical; y; x ], Array.init (vertical.Count * y.Count * x.Count) sample)

/// The Dix velocity at two-way time t of v = surface + gz z + gx (distance from the ray's start).
let gradientDix surface gx gz t =
    let g = Double.Hypot(gx, gz)
    surface * g / (g * cosh (0.5 * g * t) - gz * sinh (0.5 * g * t))

/// 2000 m/s, and `size` more at a distance of zero.
let anomaly size deviation distanceSquared = 2000.0 + size * exp (-0.5 * distanceSquared / (deviation * deviation))

let toDepth method (z: Axis) (dix: DixVelocity) =
    TimeToDepth.section job { TimeToDepth.defaults with Method = method } z dix

let toTime (time: Axis) (model: DepthVelocity) = DepthToTime.section job DepthToTime.defaults time model

/// The largest relative error where rays arrived, which must be at this share of the nodes or more.
let errorWhereReached (share: float) (maps: DepthMaps) (truth: Grid) (found: Grid) =
    atLeast share "The share that was reached" (maps.Reached.Data |> Array.averageBy float)
    largest (
        Array.map3 (fun mask a b -> float mask * (float b / float a - 1.0)) maps.Reached.Data truth.Data found.Data
    )

let relativeError (truth: Grid) (found: Grid) =
    largest (Array.map2 (fun a b -> float b / float a - 1.0) truth.Data found.Data)
