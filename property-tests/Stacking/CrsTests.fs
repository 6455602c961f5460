module Seismic.PropertyTests.CrsTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Crs
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private operators = [ Moveouts.Hyperbolic; Moveouts.FourthOrder; Moveouts.NonHyperbolic ]
let private timeOf (operator: Moveout) surface d h = float (operator.Time(surface, d * 1.0<m>, h * 1.0<m>))

/// A circular reflector at 2000 m/s, met at this distance and angle from x = 0. Radius 0 is a diffractor.
let private circle distance angle radius = {
    Time = distance / 1000.0 * 1.0<s>
    SurfaceVelocity = 2000.0<m / s>
    Angle = angle * 1.0<deg>
    KNip = 1.0<1 / m> / distance
    KN = 1.0<1 / m> / (distance + radius)
}

/// Its exact time, by Fermat's principle.
let private exact distance angle radius source receiver =
    let beta = angle * Math.PI / 180.0
    let point phi =
        radius * sin phi - (distance + radius) * sin beta, (distance + radius) * cos beta - radius * cos phi
    let slope phi =
        let x, z = point phi
        [ source; receiver ] |> List.sumBy (fun at -> ((x - at) * cos phi + z * sin phi) / Double.Hypot(x - at, z))
    let x, z =
        point (
            if radius = 0.0 then
                0.0
            else
                Roots.bracketed 1e-15 slope (beta - 0.6) (slope (beta - 0.6)) (beta + 0.6) (slope (beta + 0.6))
        )
    (Double.Hypot(x - source, z) + Double.Hypot(x - receiver, z)) / 2000.0

let private plane distance angle source receiver =
    let beta = angle * Math.PI / 180.0
    sqrt ((2.0 * distance + (source + receiver) * sin beta) ** 2.0 + ((receiver - source) * cos beta) ** 2.0)
    / 2000.0

let private anyCircle (draw: Draw) =
    draw.Real(0, 600.0, 2000.0), draw.Real(1, -40.0, 40.0), draw.Real(2, 200.0, 3000.0)
let private layout = spread [ -900.0 .. 50.0..300.0 ] [ 50.0..25.0..900.0 ]

let private stackOf (job: Job) change (data: Gather) =
    CrsStack.run job (change (CrsStack.defaults 2000.0<m / s>)) (Geometry data.Positions) data

let private dome =
    lazy
        (traces (record 300) layout (fun s r t ->
            if abs (t - 0.9) < 0.3 then ricker 25.0 (t - exact 800.0 15.0 700.0 s r) else 0.0)
         |> withNoise 1.2)

/// Sections that hold a wavelet at the time of each of these surfaces, with its attributes around it.
let private sectionsOf (surfaces: CrsSurface list) =
    let nearest t = surfaces |> List.minBy (fun surface -> abs (float surface.Time - t))
    let grid quantity (value: float -> CrsSurface -> float) =
        Grid.Tabulate(quantity, record 400, distances 0.0 400.0 25.0, fun t _ -> value t (nearest t))
    CrsSections(
        2000.0<m / s>,
        grid Quantity.Amplitude (fun t surface -> ricker 25.0 (t - float surface.Time)),
        grid Quantity.Angle (fun _ surface -> float surface.Angle),
        grid Quantity.Curvature (fun _ surface -> float surface.KNip),
        grid Quantity.Curvature (fun _ surface -> float surface.KN),
        grid Quantity.Coherence (fun t surface -> if abs (t - float surface.Time) < 0.04 then 0.9 else 0.0)
    )

[<Tests>]
let tests =
    testList "CRS" [
        property 50 "the operators agree to second order, and are even in offset" (fun draw ->
            let surface, d, h = circle <||| anyCircle draw, draw.Real(3, -1.0, 1.0), draw.Real(4, -1.0, 1.0)
            for operator in operators do
                Expect.equal
                    (timeOf operator surface (200.0 * d) (400.0 * h))
                    (timeOf operator surface (200.0 * d) (-400.0 * h))
                    "even"
                for size in [ 100.0; 10.0; 1.0 ] do
                    near
                        (1e-8 * size ** 3.0)
                        "the time"
                        (timeOf Moveouts.Hyperbolic surface (size * d) (size * h))
                        (timeOf operator surface (size * d) (size * h)))

        property 50 "every operator is exact for a plane" (fun draw ->
            let (distance, angle, _), d, h = anyCircle draw, draw.Real(3, -300.0, 300.0), draw.Real(4, 0.0, 500.0)
            for operator in operators do
                near
                    1e-12
                    "the time"
                    (plane distance angle (d - h) (d + h))
                    (timeOf operator (circle distance angle infinity) d h))

        property 50 "the non-hyperbolic operator is exact for a diffractor" (fun draw ->
            let (distance, angle, _), d, h = anyCircle draw, draw.Real(3, -1500.0, 1500.0), draw.Real(4, 0.0, 1500.0)
            near
                1e-12
                "the time"
                (exact distance angle 0.0 (d - h) (d + h))
                (timeOf Moveouts.NonHyperbolic (circle distance angle 0.0) d h))

        property 30 "the fourth-order operator's error against a circle falls at fifth order" (fun draw ->
            let distance, angle, radius = anyCircle draw
            let error operator size =
                largest [
                    for d, h in [ size, size; -size, size; size, 0.5 * size; 0.3 * size, size ] ->
                        timeOf operator (circle distance angle radius) d h
                        - exact distance angle radius (d - h) (d + h)
                ]
            atLeast 4.8 "Its order" (Math.Log2(error Moveouts.FourthOrder 40.0 / error Moveouts.FourthOrder 20.0))
            atMost
                4.2
                "The hyperbolic one's order"
                (Math.Log2(error Moveouts.Hyperbolic 40.0 / error Moveouts.Hyperbolic 20.0)))

        property 20 "the vector times and semblances equal the plain ones" (fun draw ->
            let aperture, surface = Aperture(TraceBlock dome.Value), circle <||| anyCircle draw
            let window = draw.Noise(3, 16) |> Array.map (abs >> float32)
            aperture.Select(0.0, draw.Real(4, 30.0, 300.0), draw.Real(5, 200.0, 1000.0), draw.Int(6, 50, 900))
            for operator in operators do
                operator.Times(surface, aperture.Shifts, aperture.HalfOffsets, aperture.Times, aperture.Count)
                atMost
                    2e-6
                    "The times' error"
                    (largest [
                        for i in 0 .. aperture.Count - 1 ->
                            float aperture.Times[i]
                            - timeOf operator surface (float aperture.Shifts[i]) (float aperture.HalfOffsets[i])
                    ])
                aperture.Locate(operator, surface)
                for run in [ job; job.Portable ] do
                    near
                        1e-5
                        "the semblance"
                        (CrsKernel.plain aperture window)
                        (CrsKernel.semblance run aperture window))

        test "the attributes of a dome are found in noise, and imply the true velocity" {
            let result = stackOf job id dome.Value
            let found = result.Sections
            near 0.5 "β₀" 15.0 (found.Angle.At(0.8, 0.0))
            near 0.02 "K_NIP R_NIP" 1.0 (800.0 * found.KNip.At(0.8, 0.0))
            near 0.1 "K_N R_NIP" (800.0 / 1500.0) (800.0 * found.KN.At(0.8, 0.0))
            near 0.15 "the stack" 1.0 (found.Stack.At(0.8, 0.0))
            near 25.0 "the RMS velocity" 2000.0 (result.Velocity.Grid.At(0.78, -150.0))
            atMost
                0.02
                "The mean coherence where there is no event"
                (List.average [ for t in 0.2..0.004..0.55 -> found.Coherence.At(t, 0.0) ])
            Expect.all
                [ found.Stack; found.Angle; found.KNip; found.KN ]
                (fun grid -> Array.forall Single.IsFinite grid.Data)
                "finite"
            let event = found.Events 0.1 |> Seq.filter (fun event -> event.X = 0.0<m>) |> Seq.exactlyOne
            near 0.002 "the event's time" 0.8 (float event.Surface.Time)
        }

        test "smoothing lowers the scatter of the attributes" {
            let scatter smooth =
                let angle = (stackOf job (fun settings -> { settings with Smooth = smooth }) dome.Value).Sections.Angle
                let centreX, centreZ = -1500.0 * sin (Math.PI / 12.0), 1500.0 * cos (Math.PI / 12.0)
                Statistics.rms [|
                    for x in -300.0 .. 12.5..200.0 do
                        for lag in -0.016 .. 0.004..0.016 ->
                            angle.At((Double.Hypot(x - centreX, centreZ) - 700.0) / 1000.0 + lag, x)
                            - atan ((x - centreX) / centreZ) * 180.0 / Math.PI
                |]
            atMost 0.95 "The ratio" (scatter true / scatter false)
        }

        test "where two events cross, both are stacked and the attributes are the stronger one's" {
            let data =
                traces (record 300) layout (fun s r t ->
                    ricker 25.0 (t - plane 800.0 -5.0 s r) + 0.6 * ricker 25.0 (t - plane 800.0 35.0 s r))
                |> withNoise 0.2
            let found = (stackOf job id data).Sections
            near 1.0 "β₀" -5.0 (found.Angle.At(0.8, 0.0))
            for x in -100.0 .. 25.0..100.0 do
                for t in 0.72..0.004..0.88 do
                    near
                        0.2
                        "the stack"
                        (ricker 25.0 (t - plane 800.0 -5.0 x x) + 0.6 * ricker 25.0 (t - plane 800.0 35.0 x x))
                        (found.Stack.At(t, x))
        }

        test "a researcher's operator needs only its formula, and threads do not change the result" {
            let parabolic = {
                new Moveout() with
                    member _.Time(surface, d, h) =
                        let beta = Units.radians surface.Angle
                        surface.Time
                        + (2.0 * sin beta * d + cos beta ** 2.0 * (surface.KN * d * d + surface.KNip * h * h))
                          / surface.SurfaceVelocity
            }
            let run threads =
                (stackOf
                    (Job threads)
                    (fun settings -> { settings with Operator = parabolic; OffsetAperture = 0.8 })
                    dome.Value)
                    .Sections
            let found = run 2
            near 1.0 "β₀" 15.0 (found.Angle.At(0.8, 0.0))
            Expect.equal (run 3).Stack.Data found.Stack.Data "samples"
        }

        test "stacked data, single fold and an impossible v₀ are refused, and silence has no events" {
            let silent offsets = traces (record 100) (spread [ 0.0..25.0..400.0 ] offsets) (fun _ _ _ -> 0.0)
            refuses "stacked" (fun () -> stackOf job id (silent [ 0.0 ]))
            refuses "single fold" (fun () -> stackOf job id (silent [ 100.0 ]))
            for v0 in [ 0.0<m / s>; 9000.0<m / s> ] do
                refuses "impossible" (fun () ->
                    stackOf job (fun settings -> { settings with SurfaceVelocity = v0 }) dome.Value)
            let found = (stackOf job id (silent [ 25.0..25.0..300.0 ])).Sections
            Expect.allEqual found.Coherence.Data 0.0f "coherence"
            Expect.all found.KNip.Data Single.IsFinite "finite"
        }

        property 10 "a diffractor's event lies between samples, and gives its apex and its NIP wave" (fun draw ->
            let distance, angle = draw.Real(0, 500.0, 1300.0), draw.Real(1, -40.0, 40.0)
            let sections, beta = sectionsOf [ circle distance angle 0.0 ], angle * Math.PI / 180.0
            let event = sections.Events 0.5 |> Seq.find (fun event -> event.X = 0.0<m>)
            near 2e-4 "the time" (distance / 1000.0) (float event.Surface.Time)
            let apex = CrsStack.migrationPick event
            near 1.0 "the apex's x" (-distance * sin beta) (float apex.X)
            near 1e-3 "the apex's time" (distance * cos beta / 1000.0) (float apex.Time)
            near 1.0 "the velocity" 2000.0 (float apex.Velocity)
            let wave x = 0.5 * exact distance angle 0.0 x x
            let pick = Seq.head (Tomography.EventPicking.nip 0.5 sections)
            near 1e-9 "the slope" (wave 0.5 - wave -0.5) (float pick.Slope)
            near 1e-11 "the curvature" (wave 1.0 - 2.0 * wave 0.0 + wave -1.0) (float pick.Curvature))

        property 10 "the terms that are searched are those of the operator's time" (fun draw ->
            let plan = {
                Settings = CrsStack.defaults 2000.0<m / s>
                Geometry = Geometry dome.Value.Positions
                Guide = RmsVelocity.Constant 2000.0<m / s>
                Period = 0.04
                Times = record 300
            }
            let event = {
                Slope = draw.Real(0, -8e-4, 8e-4)
                Normal = 2e-7
                Nip = 5e-7
                Coherence = 1.0
            }
            near
                1e-6
                "the time"
                (0.8 + 5.0 * event.Slope + 25.0 * event.Normal + 400.0 * event.Nip)
                (timeOf Moveouts.Hyperbolic (plan.Surface(0.8, event)) 5.0 20.0))

        test "a primary is found just above a multiple of five times its amplitude and the same dip" {
            let offsets = spread [ -800.0 .. 50.0..0.0 ] [ 400.0..25.0..1400.0 ]
            let data =
                hyperbolas (record 300) offsets (fun _ -> [ 0.76, 2900.0, 0.2; 0.82, 2100.0, 1.0 ]) |> withNoise 0.01
            let found = (stackOf job id data).Sections
            near 0.05 "the primary's K_NIP" 1.0 (found.KNip.At(0.76, 50.0) * 0.76 * 2900.0 ** 2.0 / 4000.0)
            near 0.04 "the primary" 0.2 (found.Stack.At(0.76, 50.0))
            near 0.1 "the multiple" 1.0 (found.Stack.At(0.82, 50.0))
        }

        test "a multiple is told from a primary of the same time by its curvature" {
            // Under 300 m at 2000 m/s and 450 m at 3000 m/s, R_NIP is Σ v d/v₀.
            let flat time radius = { circle radius 0.0 infinity with Time = time * 1.0<s> }
            let marked (last: CrsSurface) =
                CrsMultiples.find 0.5 (sectionsOf [ flat 0.3 300.0; flat 0.6 975.0; last ])
                |> Seq.filter (fun multiple -> multiple.Event.X = 0.0<m>)
                |> Seq.map (fun multiple -> Math.Round(float multiple.Top, 2), Math.Round(float multiple.Base, 2))
                |> Seq.toList
            Expect.equal (marked (flat 0.9 1650.0)) [ 0.3, 0.6 ] "of the second layer"
            Expect.equal (marked (flat 1.2 1950.0)) [ 0.0, 0.6 ] "of the surface"
            Expect.isEmpty (marked (flat 0.9 2175.0)) "a primary under 4000 m/s"
            Expect.isEmpty (marked { flat 0.9 1650.0 with Angle = 20.0<deg> }) "a primary that dips"
        }
    ]
