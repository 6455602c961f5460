module Seismic.PropertyTests.PriorTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Quality
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// What a regulariser charges for a velocity, with points every 20 m along reflectors at these depths.
let private cost (regulariser: IRegulariser) (reflectors: float list) (dip: float -> float -> float) velocity =
    let point z x = {
        X = x * 1.0<m>
        Z = z * 1.0<m>
        Dip = dip z x * 1.0<deg>
        Residual = 0.0
        Weight = 1.0
        Status = PickStatus.Used
    }
    let context = {
        Model = LogModel.Fit(3, depths 0.0 2000.0 100.0, distances 0.0 3000.0 150.0, velocity).Spline
        Points =
            ImmutableArray.CreateRange [
                for z in reflectors do
                    for x in 0.0..20.0..3000.0 -> point z x
            ]
        Length = 2000.0<m>
    }
    Vectors.norm (regulariser.Linearise context).Residual

let private everywhere = [ 10.0..20.0..1990.0 ]
let private level _ _ = 0.0

[<Tests>]
let tests =
    testList "Priors of the main job" [
        property
            5
            "smoothing along the structure costs what the dip penalty does, unless the dips disagree"
            (fun draw ->
                let dip, random = draw.Real(0, 10.0, 50.0), Random 1
                let own, rising = StructureSmoothing.along 1.0, (fun z _ -> 2000.0 * exp (3e-4 * z))
                let share dips =
                    cost own everywhere dips rising / cost (Regularisers.AlongDip 1.0) everywhere dips rising
                near 0.01 "the share for one dip" 1.0 (share (fun _ _ -> dip))
                atMost 0.01 "The share for any dip" (share (fun _ _ -> 180.0 * random.NextDouble() - 90.0))
                let layered z x = rising (z - x * tan (Double.DegreesToRadians dip)) 0.0
                atMost 1e-6 "The cost of layers" (cost own everywhere (fun _ _ -> dip) layered))

        property 5 "the deep trend is that of the shallow rock" (fun draw ->
            let g, trend = draw.Real(0, 0.3, 1.0), CompactionTrend.below Earth.smooth 1500.0<m> 1.0
            let charged bottom = cost trend everywhere level (fun z _ -> 1600.0 + g * min z bottom)
            atMost 0.02 "The cost of going on, over that of stopping" (charged infinity / charged 1200.0))

        test "one reflector is enough to show it" {
            let trend = CompactionTrend.below Earth.smooth 1000.0<m> 1.0
            let charged bottom = cost trend [ 400.0 ] level (fun z _ -> 1600.0 + 0.6 * min z bottom)
            atMost 0.02 "The cost of going on, over that of stopping" (charged infinity / charged 800.0)
        }

        test "a step of velocity is cheap at a reflector, and compaction is free" {
            let charged reflector velocity = cost (Layering.betweenReflectors 1.0) [ reflector ] level velocity
            let stepped z _ = 2000.0 + 300.0 * tanh ((z - 800.0) / 100.0)
            atMost 0.3 "Its cost there, over that elsewhere" (charged 800.0 stepped / charged 300.0 stepped)
            atMost 1e-6 "The cost of an even rise" (charged 800.0 (fun z _ -> 2000.0 * exp (3e-4 * z)))
        }

        test "stacking velocities cost nothing in the earth that has them" {
            // Where v = v₀ + g z, the square of the RMS velocity is v₀² (exp(g t) − 1)/(g t).
            let pick (time: float) : Stacking.VelocityPick = {
                X = 1000.0<m>
                Time = time * 1.0<s>
                Velocity = 1600.0<m / s> * sqrt ((exp (0.6 * time) - 1.0) / (0.6 * time))
                Weight = 1.0
            }
            let charged factor =
                cost (Workflow.StackingPicks.penalty [||] [ pick 0.5; pick 1.0 ]) [] level (fun z _ ->
                    factor * (1600.0 + 0.6 * z))
            atMost 0.05 "The cost of the truth" (charged 1.0)
            near 0.2 "that of two picks that are one error off" (sqrt 2.0) (charged 1.03)
        }

        property 5 "the trend counts from the sea floor, and knows no absolute speed" (fun draw ->
            let g, floor = draw.Real(0, 0.3, 1.0), fun (x: float) -> 300.0 + 0.1 * x
            let sea = WaterLayer(1500.0<m / s>, distances -1000.0 4000.0 5000.0, [ 200.0<m>; 700.0<m> ])
            let charged speed bottom =
                cost
                    (CompactionTrend.below (Earth.underSea (Some sea) Earth.smooth) 800.0<m> 1.0)
                    everywhere
                    level
                    (fun z x -> speed * (1600.0 + g * min (z - floor x) bottom))
            atMost 0.02 "The cost of going on, over that of stopping" (charged 1.0 infinity / charged 1.0 700.0)
            near 1e-6 "the cost in faster rock over that in slower" 1.0 (charged 3.0 700.0 / charged 0.1 700.0))

        property 5 "the lateral contrast is the change of velocity along a wavelength" (fun draw ->
            let gradient = draw.Real(0, 0.05, 0.5)
            let model =
                depthModel (depths 0.0 1000.0 10.0) (distances 0.0 4000.0 10.0) (fun z x -> 2000.0 + z + gradient * x)
            near 1e-4 "the contrast" (0.04 * gradient) (LateralContrast.measure 0.04 model))
    ]
