module Seismic.PropertyTests.VolumeConversionTests

open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Rays
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.ConversionModels
open Seismic.PropertyTests.Synthetic

let private y, x = distances -4000.0 4000.0 250.0, distances -4500.0 4500.0 250.0
let private deep, z, time = depths 0.0 3000.0 100.0, depths 0.0 2000.0 100.0, times 1.7 0.02
let private three = [ 0.0<deg>; 60.0<deg>; 120.0<deg> ]
let private model (vertical: Axis) velocity = volumeOf Quantity.Velocity vertical y x velocity
let private inTime azimuths velocity = DepthToTime.volume job DepthToTime.defaults time azimuths (model deep velocity)
let private inDepth azimuths dix = TimeToDepth.volume job TimeToDepth.defaults z azimuths (List.ofSeq dix)

/// The maps with only the nodes at least 1 km from the sides marked as reached.
let private inward (maps: DepthMaps) =
    let mask = model z (fun _ y x -> if abs y <= 3000.0 && abs x <= 3500.0 then 1.0 else 0.0)
    {
        maps with
            Reached = Grid.Own(Quantity.Coverage, mask.Axes, Array.map2 (*) mask.Data maps.Reached.Data)
    }

/// A lens with no symmetry along the axes.
let private lens depth y x =
    anomaly 900.0 2200.0 ((x - 300.0) ** 2.0 + 0.7 * y * y + 0.4 * x * y + (depth - 1800.0) ** 2.0)

[<Tests>]
let tests =
    testList "Volume conversion" [
        test "migration and Dix velocities are those of the ray's propagator" {
            let azimuth, origin, row = 40.0<deg>, Vector3D(x[24], y[11], 0.0), time.Count - 1
            let found = inTime [ azimuth ] lens
            let medium = Medium.FromVelocity(Box.Everywhere, 2.0<m>, fun p -> lens p.Z p.Y p.X * 1.0<m / s>)
            let target = RayTarget.Time(Units.toOneWay (time.Last * 1.0<s>))
            let ray =
                Tracing.dynamic
                    RaySettings.Default
                    (Hamiltonian.Isotropic medium)
                    target
                    origin
                    (Vector3D(0.0, 0.0, 1.0))
            let u, column = Azimuths.direction azimuth, 24 * y.Count + 11
            let inverse = (ray.Q WaveSource.Point).Inverse
            let form = (inverse * ray.Q WaveSource.Plane).Form(u, u)
            let norm = sqrt ((inverse * Matrix2(inverse.M11, inverse.M21, inverse.M12, inverse.M22)).Form(u, u))
            near 0.5 "the end" 0.0 (ray.Ray.End.Position - found.Rays.Position(row, column)).Length
            near
                1.0
                "the migration velocity"
                (sqrt (2.0 / (time.Last * form)))
                (float (found.Migration[0][row, column]))
            near 2.0 "the Dix velocity" (norm / form / ray.Ray.End.Slowness.Length) (float (found.Dix[0][row, column]))
        }

        test "a lens goes to time and back by every route, and the routes agree" {
            let dix, truth = (inTime three lens).Dix, model z lens
            let several, single = inDepth three dix, inDepth [ three[1] ] [ dix[1] ]
            for found in [ several; single; inDepth [] (inTime [] lens).Dix ] do
                atMost 3e-3 "The error inside" (errorWhereReached 0.5 (inward found.Maps) truth found.Velocity)
                atMost 0.01 "The error at the sides" (errorWhereReached 0.8 found.Maps truth found.Velocity)
            atMost 3e-3 "The difference" (errorWhereReached 0.5 (inward single.Maps) several.Velocity single.Velocity)
            atMost 1e-3 "The difference in origin" (difference several.Maps.SurfaceY.Data single.Maps.SurfaceY.Data)
        }

        test "a 2-D model turned by 30° gives the 2-D answer" {
            let profile depth distance = anomaly 900.0 2200.0 (distance * distance + (depth - 1800.0) ** 2.0)
            let along y x = x * cos (Units.radians 30.0<deg>) + y * sin (Units.radians 30.0<deg>)
            let section = (toTime time (depthModel deep (distances -8000.0 8000.0 50.0) profile)).Dix
            let flat = toDepth DepthMethod.Spreading z section
            let turned (grid: Grid) =
                volumeOf grid.Quantity grid.Vertical y x (fun down y x -> grid.At(down, along y x))
            let dix = (inTime (30.0<deg> :: three) (fun depth y x -> profile depth (along y x))).Dix
            let middle (grid: Grid) = grid.Slice(x.Count / 2).Resample(time, distances -3000.0 3000.0 250.0)
            atMost 1e-3 "The Dix velocity along the dip" (relativeError (middle (turned section.Grid)) (middle dix[0]))
            for found in [ inDepth [ 30.0<deg> ] [ turned section.Grid ]; inDepth three (Seq.tail dix) ] do
                atMost
                    5e-3
                    "The velocity"
                    (errorWhereReached 0.5 (inward found.Maps) (turned flat.Velocity.Grid) found.Velocity)
                atMost
                    5e-3
                    "Q"
                    (errorWhereReached 0.5 (inward found.Maps) (turned flat.Maps.Spreading) found.Maps.Spreading)
        }

        test "azimuths that fit no medium end the conversion" {
            let dix = [
                for late in [ 2000.0; 2000.0; 6000.0 ] -> model time (fun t _ _ -> if t < 0.5 then 2000.0 else late)
            ]
            let found = inDepth three dix
            Expect.equal (found.Stable, found.Rays.Stop) (false, ConversionStop.AzimuthsDisagree) "The reason"
            near 25.0 "the valid depth" 490.0 (float found.Rays.ValidDepth)
        }

        test "azimuths that do not fix the ellipse are refused" {
            let dix = model time (fun _ _ _ -> 2000.0)
            refuses "at least three" (fun () -> inDepth [ 0.0<deg>; 90.0<deg> ] [ dix; dix ])
            refuses "at least three" (fun () -> inDepth [ 0.0<deg>; 90.0<deg>; 180.0<deg> ] [ dix; dix; dix ])
            refuses "its own azimuth" (fun () -> inDepth three [ dix ])
        }
    ]
