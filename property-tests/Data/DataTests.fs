module Seismic.PropertyTests.DataTests

open System
open System.Collections.Immutable
open System.Threading
open Expecto
open Seismic.Core
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private geometryOf (positions: TracePosition[]) = Geometry(ImmutableArray.CreateRange positions)

[<Tests>]
let tests =
    testList "Data" [
        property 100 "a range includes both ends" (fun draw ->
            let first, step, count = draw.Real(0, -1e4, 1e4), draw.Real(1, 1e-3, 50.0), draw.Int(2, 1, 5000)
            Expect.equal
                (Axis.Range(Quantity.Distance, first, first + step * float (count - 1), step)).Count
                count
                "count")

        property 50 "interpolation is exact for a plane and level beyond the edges" (fun draw ->
            let grid =
                Grid.Tabulate(
                    Quantity.Amplitude,
                    depths 0.0 100.0 10.0,
                    distances -50.0 50.0 25.0,
                    fun z x -> 2.0 * z - x
                )
            let z, x = draw.Real(0, -50.0, 150.0), draw.Real(1, -100.0, 100.0)
            near 1e-4 "the value" (2.0 * Math.Clamp(z, 0.0, 100.0) - Math.Clamp(x, -50.0, 50.0)) (grid.At(z, x)))

        test "a grid keeps its own copy" {
            let values = [| 1.0f; 2.0f |]
            let grid = Grid(Quantity.Amplitude, [ depths 0.0 1.0 1.0 ], ReadOnlySpan values)
            values[0] <- 9.0f
            Expect.equal grid[0, 0] 1.0f "sample"
        }

        test "impossible axes and velocities are refused with their place" {
            refuses "positive" (fun () -> depths 0.0 10.0 0.0)
            refuses "must not end" (fun () -> depths 10.0 0.0 1.0)
            refuses "x = 50 m, z = 20 m" (fun () ->
                depthModel (depths 0.0 50.0 10.0) (distances 0.0 100.0 25.0) (fun z x ->
                    if z = 20.0 && x = 50.0 then nan else 2e3))
            refuses "Time" (fun () -> RmsVelocity (DepthVelocity.Constant 2000.0<m / s>).Grid)
        }

        property 40 "bins have the midpoints' own spacing, with or without surveying errors" (fun draw ->
            let station, every, origin = draw.Real(0, 1.0, 60.0), draw.Int(1, 1, 4), draw.Real(2, -1e5, 1e5)
            let errors = draw.Noise(3, 400) |> Array.map ((*) (draw.Real(4, 0.0, 0.03) * station))
            let at k = (origin + station * float k + errors[k]) * 1.0<m>
            let geometry =
                geometryOf [|
                    for shot in 0..29 do
                        for k in 1..24 -> TracePosition.Between(at (every * shot), at (every * shot + k))
                |]
            near (2e-3 * station) "the spacing" (station / 2.0) geometry.Bins.Step
            Expect.equal geometry.Bins.Count (58 * every + 24) "bins"
            Expect.equal (Seq.max geometry.Fold) (12 / every) "fold")

        property 20 "every kind of gather holds each trace once, under one key" (fun draw ->
            let positions =
                spread [ 0.0..50.0..500.0 ] [ -200.0 .. 25.0..200.0 ]
                |> Array.randomShuffleWith (Random(draw.Int(0, 0, 9999)))
            let keys: (GatherKind * (TracePosition -> float<m>)) list = [
                GatherKind.CommonShot, _.SourceX
                GatherKind.CommonReceiver, _.ReceiverX
                GatherKind.CommonOffset, _.Offset
                GatherKind.CommonMidpoint, _.Midpoint
            ]
            for kind, key in keys do
                let gathers = (geometryOf positions).Gathers kind
                Expect.equal (Array.concat gathers |> Array.sort) [| 0 .. positions.Length - 1 |] "a permutation"
                let found =
                    gathers |> Array.map (Array.map (fun i -> key positions[i]) >> Array.distinct >> Array.exactlyOne)
                Expect.equal found (positions |> Array.map key |> Array.distinct |> Array.sort) "keys in order")

        test "a job passes on a failure as itself, and stops when cancelled" {
            refuses "seven" (fun () -> Job(3).For(20, fun i -> if i = 7 then invalidArg "i" "seven"))
            use stop = new CancellationTokenSource()
            let visited = ref 0
            let cancelling = Job(2, (fun _ -> stop.Cancel()), stop.Token)
            Expect.throwsT<OperationCanceledException>
                (fun () -> cancelling.For(1000, fun _ -> Interlocked.Increment &visited.contents |> ignore<int>))
                "stop"
            atMost 4.0 "The work done after cancelling" (float visited.Value)
        }
    ]
