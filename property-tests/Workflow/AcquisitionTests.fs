module Seismic.PropertyTests.AcquisitionTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Signal
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private shots = spread [ 0.0..50.0..300.0 ] [ 25.0..25.0..600.0 ]

let private heights source hole receiver water = {
    SourceElevation = source * 1.0<m>
    SourceDepth = hole * 1.0<m>
    ReceiverElevation = receiver * 1.0<m>
    WaterDepth = water * 1.0<m>
}

let private onset t = if t < 0.0 then 0.0 else exp (-50.0 * t) * Double.SinPi(60.0 * t)
let private direct = traces (record 200) shots (fun s r t -> onset (t - (r - s) / 1800.0)) |> withNoise 0.002

[<Tests>]
let tests =
    testList "Acquisition" [
        test "heights say what the stations stand on" {
            let footing (at: float -> StationHeights) =
                let stations = Stations(shots, shots |> Array.map (fun p -> at (float p.ReceiverX)))
                stations.Sources, stations.Receivers
            Expect.equal (footing (fun _ -> heights 0.0 0.0 0.0 0.0)) (Footing.Ground, Footing.Ground) "None"
            Expect.equal
                (footing (fun x -> heights 80.0 12.0 (0.1 * x) 0.0))
                (Footing.Borehole, Footing.Ground)
                "Dynamite"
            Expect.equal (footing (fun _ -> heights 0.0 6.0 -8.0 0.0)) (Footing.Water, Footing.Water) "A streamer"
            let bed x = 90.0 + 0.01 * x
            Expect.equal
                (footing (fun x -> heights 0.0 6.0 -(bed x) (bed x)))
                (Footing.Water, Footing.SeaFloor)
                "A cable"
            Expect.equal
                (footing (fun x -> heights -5.0 0.0 (-2.0 - 0.01 * x) 0.0))
                (Footing.Ground, Footing.Ground)
                "A polder"
        }

        property
            5
            "elevation statics move each station to the median height, at the first arrivals' velocity"
            (fun draw ->
                let slope, hole = draw.Real(0, 0.01, 0.05), draw.Real(1, 0.0, 10.0)
                let at (p: TracePosition) = heights (slope * float p.SourceX) hole (slope * float p.ReceiverX) 0.0
                let line = Acquisition(direct, Array.map at shots)
                let datum = slope * Statistics.median (shots |> Array.map (fun p -> float p.ReceiverX))
                for k in 0..7 .. shots.Length - 1 do
                    let path = 2.0 * datum + hole - slope * float (shots[k].SourceX + shots[k].ReceiverX)
                    near (0.03 * abs path / 1800.0 + 1e-5) "a shift" (path / 1800.0) (float (line.ShiftOf k))
                near 0.011 "the ground" (datum - slope * 100.0) (Earth.top line.Earth 100.0)
                Expect.equal (line.AsRecorded.Read [| 5 |]).Data (direct.Samples 5) "The trace as recorded"
                let some = line.Select [| 9; 4 |]
                Expect.equal
                    (some.NumberOf 1, some.ShiftOf 1)
                    (5, line.ShiftOf 4)
                    "A trace keeps its number and its shift")

        test "a cable on the sea floor is not shifted by the depth of the water" {
            let line = Acquisition(direct, Array.create shots.Length (heights 0.0 6.0 -500.0 500.0))
            near 2e-4 "its shift" (6.0 / 1800.0) (float (line.ShiftOf 0))
        }

        test "shots that are repeated nearly in place do not make the stations seem close" {
            let twice =
                spread [
                    for x in 0.0..50.0..300.0 do
                        yield! [ x; x + 0.2; x + 0.4 ]
                ] [ 25.0..25.0..600.0 ]
            near
                0.5
                "the spacing"
                25.0
                (float (Geometry(Collections.Immutable.ImmutableArray.CreateRange twice)).StationSpacing)
        }

        test "the stations of a volume get their statics in the same way" {
            let point x y = SurfacePoint(x * 1.0<m>, y * 1.0<m>)
            let places = [| for y in [ 0.0; 100.0; 200.0 ] -> { Source = point 0.0 190.0; Receiver = point 0.0 y } |]
            let stations = Stations(places, [| for height in [ 10.0; 20.0; 50.0 ] -> heights 0.0 0.0 height 0.0 |])
            let hints = { DatumStatics.noHints with Velocity = Some 2000.0<m / s> }
            let statics = (DatumStatics.find hints stations direct).Value
            // The source has no elevation, and takes that of the nearest receiver.
            Expect.equal statics.Shifts [| -0.01<s>; -0.015<s>; -0.03<s> |] "The shifts"
        }

        test "a record that is silent until after the expected break has a window of the usual size" {
            for gain in [ 1e-9; 1e9 ] do
                let window =
                    FirstMotion.window
                        10.0
                        (Array.init 100 (fun i -> float32 (gain * onset (0.004 * float (i - 60)))))
                        50.0
                let peak = largest window
                Expect.isTrue (peak > 1.0 && peak < 500.0) $"The peak is {peak}"
        }

        test "first arrivals that are known are muted, however flat their near onsets have become" {
            let blurred = traces (record 200) shots (fun s r t -> onset (t - 0.02 - max 150.0 (r - s) / 1800.0))
            Expect.isNone (FirstArrivals.findMute false 0.033 blurred) "Judged anew"
            near
                0.02
                "the mute"
                (0.02 + 500.0 / 1800.0 + 0.05)
                (float ((FirstArrivals.findMute true 0.033 blurred).Value.TimeAt 500.0<m>))
        }

        test "a deep reflection does not extend the trusted depth across a stretch that is not known" {
            let share z = if z < 600.0 || (z > 900.0 && z < 950.0) then 0.02 else 0.08
            let deviation =
                Grid.Tabulate(Quantity.Depth, depths 0.0 1200.0 10.0, distances 0.0 0.0 1.0, fun z _ -> z * share z)
            near
                10.0
                "the depth"
                600.0
                (Quality.Trust.stretch [| 0 |] (Quality.Trust.map (fun _ -> 5e3) deviation) |> snd)
        }
    ]
