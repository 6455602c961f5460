// Pictures of a grid, of gathers and of rays.
open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Rays
open Seismic.Pictures

let z, x = Axis.Depth(0.0<m>, 5.0<m>, 201), Axis.Distance(0.0<m>, 25.0<m>, 81)
let velocity = DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, fun depth _ -> 1800.0 + 0.8 * depth))

let rays =
    [ for angle in -60.0 .. 5.0..60.0 -> Vector3D.AtAngle(angle * 1.0<deg>) ]
    |> Fans.fromPoint
        Job.Default
        RaySettings.Default
        (Hamiltonian.Isotropic(Medium.Gradient(1800.0<m / s>, Vector3D(0.0, 0.0, 0.8))))
        (RayTarget.Time 0.4<s oneWay>)
        (Vector3D(1000.0, 0.0, 0.0))

// One reflection, migrated in a velocity that is too high for it.
let time = Axis.Time(0.0<s>, 0.004<s>, 250)

let positions = [|
    for source in 0.0..25.0..1400.0 do
        for offset in 25.0..25.0..800.0 -> TracePosition.Between(source * 1.0<m>, (source + offset) * 1.0<m>)
|]

let samples = [|
    for position in positions do
        for t in time.Coordinates() do
            let a = pown (Math.PI * 25.0 * (t - Double.Hypot(0.6, float position.Offset / 1900.0))) 2
            float32 ((1.0 - 2.0 * a) * exp -a)
|]

let line, geometry = Gather(time, positions, ReadOnlySpan samples), Geometry(ImmutableArray.CreateRange positions)
let kirchhoff =
    Kirchhoff.depth Job.Default (Kirchhoff.depthSettings z geometry line) velocity time geometry line.Positions
let gathers = kirchhoff.Migrate(Job.Default, line, Some(Kirchhoff.gatherOffsets geometry)).Gathers.Value

Picture.OfGrid(velocity.Grid, "Velocity").Save "velocity.png"
Picture.OfGrid(gathers, "Gathers").Save "gathers.png"
Picture.OfRays(rays, velocity, wavefronts = 0.1).Save "rays.png"
