/// A lens in a gradient, and exact picks of it.
module Seismic.PropertyTests.LensPicks

open System
open Seismic.Core
open Seismic.Core.Rays
open Seismic.Core.Tomography
open Seismic.PropertyTests.Synthetic

let lens z x =
    1800.0 + 0.5 * z + 0.04 * x + 200.0 * exp (-((x - 2000.0) ** 2.0 + (z - 700.0) ** 2.0) / 6e5)
let internal modelOf degree velocity =
    LogModel.Fit(degree, depths -300.0 2400.0 300.0, distances -2000.0 6000.0 400.0, velocity)
let internal mediumOf (model: LogModel) = SplineMedium(model.Spline, SplineVariable.LogVelocity)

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

let survey = lazy (picksIn (mediumOf (modelOf 4 lens)) 500)
