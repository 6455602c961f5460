module Seismic.PropertyTests.VolumeDepthTests

open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Migration
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private earth = DemoVolume 1200.0
let private recorded = lazy (earth.Traces(job, 0.0))

let private settings (z: Axis) (x: Axis) = {
    Vertical = z
    X = x
    Aperture = 600.0<m>
    MaxAngle = 60.0<deg>
    Band = None
    TopFrequency = 60.0<Hz>
}

let private depths = Axis.Depth(150.0<m>, 5.0<m>, 160)

let private migration (y: Axis) (x: Axis) =
    let area = Area(earth.Places, earth.Bins, earth.Bins)
    area, VolumeMigration(settings depths x, y, earth.Velocity, area, recorded.Value)

let private volumeOf (z: Axis) (side: Axis) (speed: Vector3D -> float) =
    let surface = Surface(side, side)
    let sample k =
        float32 (speed (surface.Position(k / z.Count) + Vector3D(0.0, 0.0, z[k % z.Count])))
    Grid.Own(Quantity.Velocity, surface.Below z, Array.init (z.Count * surface.Count) sample)

[<Tests>]
let tests =
    testList "Depth migration in 3-D" [
        test "reflectors over a dome lie at their true depths, and the gathers add up to the image" {
            let sparse = distances 300.0 900.0 150.0
            let area, own = migration sparse sparse
            let found = own.Migrate(job, Some(VolumeMigration.ByOffset area))
            atMost 2.5 "The RMS error, m," (Statistics.rms (Array.map snd (earth.Misses found.Image)))
            let gathers = found.Gathers.Value
            let sums =
                gathers.Data
                |> Array.chunkBySize (depths.Count * gathers.Axes[1].Count)
                |> Array.collect (Array.chunkBySize depths.Count >> Array.reduce (Array.map2 (+)))
            atMost 1e-5 "The difference" (difference found.Image.Data sums)
        }

        test "a column is the same alone as in an image of several tiles" {
            let wide, one = distances 0.0 1200.0 300.0, distances 600.0 600.0 300.0
            let whole = snd (migration wide wide)
            Expect.isGreaterThan (whole.Tiles 1).Length 1 "The image must be cut"
            let middle = Array.sub (whole.Migrate(job, None).Image.Data) (12 * depths.Count) depths.Count
            atMost 0.01 "The difference" (difference middle ((snd (migration one one)).Migrate(job, None).Image.Data))
        }

        property 3 "an earth that does not vary in y gives the image of a line" (fun draw ->
            let speed, slope, bins = 2000.0, draw.Real(0, 0.1, 0.3), distances -700.0 700.0 20.0
            let half = 20.0 * float (draw.Int(1, 0, 8))
            let time, z, only =
                Axis.Time(0.0<s>, 0.004<s>, 200), Axis.Depth(300.0<m>, 4.0<m>, 51), distances 0.0 0.0 20.0
            let trace (place: TracePosition3D) =
                let above (at: SurfacePoint) = (400.0 + slope * float at.X) / sqrt (1.0 + slope * slope)
                let path = sqrt (pown (float place.Offset) 2 + 4.0 * above place.Source * above place.Receiver)
                Array.init time.Count (fun i -> float32 (ricker 20.0 (time[i] - path / speed)))
            let places = [|
                for x, y in Array.allPairs (bins.Coordinates()) (bins.Coordinates()) do
                    let at (shift: float) = SurfacePoint((x + shift) * 1.0<m>, y * 1.0<m>)
                    { Source = at -half; Receiver = at half }
            |]
            let gather (chosen: TracePosition3D[]) =
                Gather.Own(time, chosen |> Array.map _.AlongX, Array.collect trace chosen)
            let velocity = volumeOf (Axis.Depth(0.0<m>, 500.0<m>, 3)) bins (fun _ -> speed)
            let cube =
                KirchhoffVolume.depth
                    job
                    (settings z only, only)
                    (bins, bins)
                    velocity
                    (ImmutableArray.CreateRange places)
                    (gather places)
            let line = gather (places |> Array.filter (fun place -> place.Source.Y = 0.0<m>))
            let section =
                let model = DepthVelocity(Surface.Inline(velocity, 0))
                (Kirchhoff.depth job (settings z only) model time (Geometry line.Positions) line.Positions)
                    .Migrate(job, line, None)
                    .Image
            let values (image: Grid) = Array.map float image.Data
            near 1.0 "the depth" 400.0 (z.First + z.Step * Interpolation.summit (values cube))
            let likeness =
                Vectors.dot (values cube) (values section) / Vectors.norm (values cube) / Vectors.norm (values section)
            atLeast 0.995 "The likeness" likeness)
    ]
