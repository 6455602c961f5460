module Seismic.PropertyTests.PatchTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Modelling
open Seismic.Core.NearSurface
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private earth = DemoVolume 1200.0

let private survey (time: Axis) (places: TracePosition3D[]) (sample: float -> float -> float) =
    let trace (place: TracePosition3D) = Array.init time.Count (fun i -> float32 (sample (float place.Offset) time[i]))
    let traces =
        Gather.Own(time, Array.map (fun (own: TracePosition3D) -> own.AlongX) places, Array.collect trace places)
    Acquisition(traces, places, earth.Bins, earth.Bins, Array.zeroCreate places.Length)

[<Tests>]
let tests =
    testList "The near surface in 3-D" [
        property 3 "delay times give the statics of a weathered layer" (fun draw ->
            let soil, rock, bumps = draw.Real(0, 500.0, 900.0), draw.Real(1, 1800.0, 2500.0), draw.Noise(2, 2500)
            let thickness (at: SurfacePoint) =
                12.0 + 4.0 * sin (float at.X / 300.0) + 2.0 * bumps[int (at.X / 25.0<m>) * 50 + int (at.Y / 25.0<m>)]
            let both (place: TracePosition3D) = thickness place.Source + thickness place.Receiver
            let arrival (place: TracePosition3D) =
                let distance = float place.Offset
                min (distance / soil) (distance / rock + both place * sqrt (1.0 / soil / soil - 1.0 / rock / rock))
            let own = survey (Axis.Time(0.0<s>, 0.004<s>, 4)) earth.Places (fun _ _ -> 1.0)
            let found =
                DelayTimes.statics
                    job
                    (rock * 1.0<m / s>)
                    own.Geometry
                    own.Traces.Positions
                    (Array.map arrival earth.Places)
            let misses =
                (found.Value.OfAll own.Traces.Positions, earth.Places)
                ||> Array.map2 (fun shift place -> float shift + both place * (1.0 / soil - 1.0 / rock))
            let mean = Array.average misses
            atMost
                0.001
                "The RMS error about the mean, s,"
                (Statistics.rms (misses |> Array.map (fun miss -> miss - mean)))
            near 0.005 "the mean error" 0.0 mean)

        property 3 "ground roll goes from the lines that see it broadside, and a reflection stays" (fun draw ->
            let speed, source = draw.Real(0, 350.0, 550.0), earth.Places[earth.Places.Length / 2].Source
            let places = earth.Places |> Array.filter (fun place -> place.Source = source)
            let reflection distance time = ricker 25.0 (time - Double.Hypot(0.9, distance / 2200.0))
            let roll distance time = 100.0 / sqrt distance * ricker 10.0 (time - 0.1 - distance / speed)
            let shot sample =
                let own = survey (Axis.Time(0.0<s>, 0.004<s>, 500)) places sample
                own.Traces.Read((own.Geometry.Gathers GatherKind.CommonShot)[0])
            let clean, raw = shot reflection, shot (fun distance time -> reflection distance time + roll distance time)
            let noise (gather: Gather) = Statistics.rms (Array.map2 (fun a b -> float (a - b)) gather.Data clean.Data)
            atMost 0.35 "The share that is left" (noise (RadialRoll.subtract 1000.0<m / s> raw) / noise raw)
            let harm = noise (RadialRoll.subtract 1000.0<m / s> clean) / Statistics.rms (Array.map float clean.Data)
            atMost 0.2 "The change of a clean shot" harm)
    ]
