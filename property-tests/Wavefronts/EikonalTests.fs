module Seismic.PropertyTests.EikonalTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Wavefronts
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private errors (model: DepthVelocity) (x, z) (exact: float * float -> float) =
    let times = Eikonal.traveltimes job model (x * 1.0<m>) (z * 1.0<m>)
    times.Data
    |> Array.mapi (fun i t ->
        float t - exact (times.X[i / times.Vertical.Count], times.Vertical[i % times.Vertical.Count]))

[<Tests>]
let tests =
    testList "Eikonal" [
        property 30 "constant velocity is exact for a source anywhere, on cells of any shape" (fun draw ->
            let model =
                depthModel (depths 0.0 600.0 (float (draw.Int(0, 1, 6)) * 5.0)) (distances 0.0 600.0 20.0) (fun _ _ ->
                    2000.0)
            let x, z = draw.Real(1, 0.0, 600.0), draw.Real(2, 0.0, model.Grid.Vertical.Last)
            atMost
                1e-6
                "The error, s"
                (largest (errors model (x, z) (fun (a, b) -> Double.Hypot(a - x, b - z) / 2000.0))))

        property 20 "a constant gradient is within 0.1 ms of its closed form" (fun draw ->
            let gx, gz, source =
                draw.Real(0, -0.05, 0.05),
                draw.Real(1, 0.2, 0.7),
                (draw.Real(2, 500.0, 2500.0), draw.Real(3, 0.0, 300.0))
            let model =
                depthModel (depths 0.0 2000.0 25.0) (distances 0.0 3000.0 25.0) (fun z x -> 1700.0 + gx * x + gz * z)
            atMost 1e-4 "The error, s" (largest (errors model source (gradientTime 1700.0 gx gz source))))

        test "the error falls at second order" {
            let error step =
                let model =
                    depthModel (depths 0.0 2000.0 step) (distances 0.0 2000.0 step) (fun z x ->
                        1500.0 + 0.1 * x + 0.9 * z)
                Statistics.rms (errors model (1000.0, 0.0) (gradientTime 1500.0 0.1 0.9 (1000.0, 0.0)))
            atLeast 1.8 "The order" (Math.Log2(error 40.0 / error 10.0) / 2.0)
        }

        test "a head wave overtakes the direct wave" {
            let model =
                depthModel (depths 0.0 400.0 2.0) (distances 0.0 2000.0 4.0) (fun z _ ->
                    if z < 201.0 then 1500.0 else 4500.0)
            let exact = 2000.0 / 4500.0 + 402.0 * sqrt (1500.0 ** -2.0 - 4500.0 ** -2.0)
            near 2e-3 "the time" exact ((Eikonal.traveltimes job model 0.0<m> 0.0<m>).At(0.0, 2000.0))
        }

        property
            20
            "in a wildly rough medium every time lies between the fastest and the slowest straight path"
            (fun draw ->
                let z, x = depths 0.0 300.0 10.0, distances 0.0 400.0 20.0
                let values = [| for u in draw.Noise(0, z.Count * x.Count) -> float32 (2000.0 * 3.0 ** u) |]
                let source = draw.Real(1, 0.0, 400.0), draw.Real(2, 0.0, 300.0)
                let straight v =
                    errors (DepthVelocity(Grid.Own(Quantity.Velocity, [ z; x ], values))) source (fun (a, b) ->
                        Double.Hypot(a - fst source, b - snd source) / v)
                Expect.all (straight 6000.0) (fun late -> late >= -1e-6) "not too early"
                Expect.all (straight 666.0) (fun late -> late <= 1e-6) "not too late")

        test "a source outside the model is refused" {
            refuses "outside" (fun () ->
                Eikonal.traveltimes
                    job
                    (depthModel (depths 0.0 50.0 10.0) (distances 0.0 50.0 10.0) (fun _ _ -> 2e3))
                    60.0<m>
                    0.0<m>)
        }

        let tables =
            lazy
                (let model =
                    depthModel (depths 0.0 2500.0 20.0) (distances -2500.0 6500.0 50.0) (fun z x ->
                        1700.0 + 0.06 * x + 0.6 * z)
                 TraveltimeTables.Compute(job, model, 0.0<m>, 4000.0<m>, 2000.0<m>, 2000.0<m>))

        property 100 "tables give the closed form between their sources and nodes" (fun draw ->
            let source, z = draw.Real(0, 0.0, 4000.0), draw.Real(1, 0.0, 2000.0)
            let x = source + draw.Real(2, -2000.0, 2000.0)
            near
                1e-4
                "the time"
                (gradientTime 1700.0 0.06 0.6 (source, 0.0) (x, z))
                (float (tables.Value.Time(source * 1.0<m>, x * 1.0<m>, z * 1.0<m>))))

        property
            6
            "sweeps in lanes agree with the march under a thin slow layer and lenses, whatever lies beside them"
            (fun draw ->
                let z, x = depths 0.0 1200.0 20.0, distances -1500.0 1500.0 20.0
                let grid = { Z = z; X = x; SourceZ = 0.0; SourceX = 0.0 }
                let mediumOf (lane: int) =
                    let thickness, phase = draw.Real(lane, 0.0, 40.0), draw.Real(lane + 4, 0.0, 6.0)
                    let model =
                        depthModel (depths 0.0 1200.0 4.0) x (fun down along ->
                            if down < thickness then
                                700.0
                            else
                                (2000.0 + down) * (1.0 + 0.2 * sin (along / 150.0 + phase) * sin (down / 110.0)))
                    let medium = EikonalMedium.Of(model, None, 0.0)
                    medium, x.Coordinates() |> Array.collect (medium.Cells z)
                let media = Array.init 3 mediumOf
                let march = Eikonal.marchAll job grid
                let sweep own =
                    own |> Array.map (fun (medium, cells: float[]) -> medium, ArraySegment cells) |> march
                let swept = sweep media
                let marched = media[1] ||> Eikonal.march job { Levels = 3; Radius = 12.0 } grid
                let apart = Array.map2 (fun a b -> float a / b - 1.0) swept[1] marched
                atMost 5e-4 "The RMS relative difference" (Statistics.rms apart)
                atMost 5e-3 "The largest" (largest apart)
                Expect.equal (sweep [| media[1] |]) [| swept[1] |] "alone, in sweeps that have been used")
    ]
