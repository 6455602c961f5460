module Seismic.PropertyTests.TwoWayTests

open System
open System.Collections.Immutable
open Expecto
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.Core.Waves
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private z, private x = depths 0.0 600.0 5.0, distances 0.0 1000.0 10.0

let private uniform = {
    Velocity = depthModel z x (fun _ _ -> 2000.0)
    Density = None
    FreeSurface = false
    StationDepth = 0.0<m>
    Frequency = 20.0<Hz>
}

let private shoot survey samples positions =
    AcousticModelling.traces job survey (record samples) (ImmutableArray.CreateRange(positions: TracePosition[]))

/// The far field of a line source, whose wavelength is 100 m.
let private green (distance: float) (t: float) = ricker 20.0 (t - distance / 2000.0) / sqrt (distance / 100.0)

let private lumpy (draw: Draw) index mean =
    let a, b = draw.Real(index, 60.0, 150.0), draw.Real(index + 1, 60.0, 150.0)
    Grid.Tabulate(Quantity.Velocity, z, x, fun depth at -> mean * (1.0 + 0.25 * sin (depth / a + 1.0) * cos (at / b)))

let private meshFor free (velocity: Grid) = WaveMesh.over velocity 2.0 1.1 free 20.0 (0.0, 1000.0, 600.0)

let private wavelet (mesh: WaveMesh) (length: float) =
    Array.init (int (length / mesh.Step)) (fun i -> float32 (ricker 8.0 (float i * mesh.Step - 0.16)))

let private stations = {
    Source = 313.0
    Receivers = [| 102.0; 455.5; 871.0 |]
    Depth = 13.0
    Aperture = 100.0
}
let private flat (traces: float32[][]) = Array.concat traces |> Array.map float

let private onMesh (mesh: WaveMesh) (image: ShotImage) (change: Grid) =
    Vectors.inner image.Gradient 0 change.Data (image.Origin * mesh.Z.Count) image.Gradient.Length

[<Tests>]
let tests =
    testList "Two-way waves" [
        property
            4
            "a constant medium gives the Green's function, between nodes, and its image in a free surface"
            (fun draw ->
                let depth, positions =
                    draw.Real(0, 5.0, 60.0), spread [ draw.Real(1, 0.0, 20.0) ] [ draw.Real(2, 300.0, 500.0) ]
                let survey = { uniform with StationDepth = (100.0 + depth) * 1.0<m> }
                for free, ghost in [ false, 0.0; true, -1.0 ] do
                    let exact =
                        traces (record 120) positions (fun s r t ->
                            green (r - s) t + ghost * green (Double.Hypot(r - s, 200.0 + 2.0 * depth)) t)
                    atMost
                        0.03
                        "The error"
                        (apart (shoot { survey with FreeSurface = free } 120 positions) exact / size exact))

        test "a wave is on time after forty wavelengths" {
            let positions = spread [ 0.0 ] [ 4000.0 ]
            let deep = {
                uniform with
                    Velocity = depthModel (depths 0.0 3000.0 50.0) x (fun _ _ -> 2000.0)
                    StationDepth = 1500.0<m>
            }
            let trace = Array.map float (shoot deep 520 positions).Data
            let top = Array.IndexOf(trace, Array.max trace)
            near 1e-3 "the time" 2.0 (0.004 * (float top + Interpolation.peak trace[top - 1] trace[top] trace[top + 1]))
        }

        test "a step of density reflects as an image source does" {
            let density =
                Grid.Tabulate(
                    Quantity.Amplitude,
                    z,
                    x,
                    fun depth _ -> 1.0 + Math.Clamp((depth - 300.0) / 5.0 + 0.5, 0.0, 1.0)
                )
            let positions = spread [ 400.0 ] [ 100.0 ]
            let both, direct = shoot { uniform with Density = Some density } 120 positions, shoot uniform 120 positions
            let exact = traces (record 120) positions (fun _ _ t -> green (Double.Hypot(100.0, 600.0)) t)
            // A step is as wide as a cell, which only long waves do not notice.
            let long = Signal.Filters.bandPass (Band(0.0<Hz>, 8.0<Hz>))
            near
                0.02
                "the coefficient"
                (1.0 / 3.0)
                (shareOf (long exact) (long both) - shareOf (long exact) (long direct))
        }

        test "the differences are of order eight in space and two in time" {
            let spatial (cells: float) =
                let k, axis = Math.Tau / cells, distances 0.0 20.0 1.0
                let bend =
                    WaveMesh.laplacian (Grid.Tabulate(Quantity.Amplitude, axis, axis, fun a _ -> cos (k * (a - 10.0))))
                abs (float bend[10, 10] / (k * k) + 1.0)
            near 0.6 "the order in space" 8.0 (Math.Log2(spatial 4.5 / spatial 9.0))
            let usual = meshFor false uniform.Velocity.Grid
            let trace (parts: int) =
                let mesh = { usual with Step = usual.Step / float parts }
                let medium = WaveMedium(mesh, WaveMesh.sample -2.0 mesh uniform.Velocity.Grid, None)
                let found = WaveShot(job, WaveFields(), medium, stations, wavelet mesh 0.6).Record()[2]
                Array.init 200 (fun i -> float found[i * parts])
            let change parts = Vectors.norm (Vectors.add (trace parts) -1.0 (trace (2 * parts)))
            near 0.15 "the order in time" 2.0 (Math.Log2(change 1 / change 2))
        }

        property 4 "source and receiver can change places" (fun draw ->
            let survey = {
                uniform with
                    Velocity = DepthVelocity(lumpy draw 0 2500.0)
                    Density = Some(lumpy draw 2 2000.0)
                    FreeSurface = draw.Int(4, 0, 1) = 1
                    StationDepth = 11.0<m>
            }
            let a, b = draw.Real(5, 100.0, 400.0), draw.Real(6, 500.0, 900.0)
            let pair = shoot survey 150 (Array.append (spread [ a ] [ b - a ]) (spread [ b ] [ a - b ]))
            atMost 1e-4 "The difference" (difference (pair.Samples 0) (pair.Samples 1)))

        property 3 "a closed box keeps its energy" (fun draw ->
            let velocity = lumpy draw 0 2500.0
            let mesh = { meshFor true velocity with Rim = 0 }
            let speeds = WaveMesh.sample -2.0 mesh velocity
            let medium, fields =
                WaveMedium(mesh, speeds, Some(WaveMesh.sample 1.0 mesh (lumpy draw 2 1.0))), ResizeArray()
            let pulse = wavelet mesh 6.0
            let keep step (field: unit -> float32[]) =
                if (step >= 300 && step < 303) || step >= pulse.Length - 3 then
                    fields.Add(field ())
            WaveShot(job, WaveFields(), medium, { stations with Aperture = 1e4 }, pulse).Watch keep
            |> ignore<float32[][]>
            // The leapfrog scheme's own energy, which is the sum of (uⁿ uⁿ − uⁿ⁺¹ uⁿ⁻¹)/v².
            let energy first =
                let u n i = float (fields[first + n][i])
                speeds.Data |> Array.mapi (fun i v -> (u 1 i * u 1 i - u 2 i * u 0 i) / float (v * v)) |> Array.sum
            near 1e-4 "the share that is left" 1.0 (energy 3 / energy 0))

        test "the rim returns under 2% of a wave" {
            let positions, survey = spread [ 500.0 ] [ 50.0; 400.0 ], { uniform with StationDepth = 300.0<m> }
            let found = shoot survey 400 positions
            // Waves have crossed at least a kilometre by then, and a perfect mirror would give this.
            for trace in 0..1 do
                atMost
                    0.02
                    "The echo"
                    (largest (Array.map float (Array.skip 90 (found.Samples trace))) / green 1000.0 0.5)
        }

        property
            4
            "migration is the adjoint of Born modelling, also from checkpoints and on portable vectors"
            (fun draw ->
                let velocity = lumpy draw 0 2500.0
                let mesh = meshFor (draw.Int(2, 0, 1) = 1) velocity
                let medium =
                    WaveMedium(
                        mesh,
                        WaveMesh.sample -2.0 mesh velocity,
                        Some(WaveMesh.sample 1.0 mesh (lumpy draw 3 1.0))
                    )
                let noise index count = draw.Noise(index, count) |> Array.map float32
                let change, pulse =
                    Grid.Own(Quantity.Amplitude, [ mesh.Z; mesh.X ], noise 5 (mesh.Z.Count * mesh.X.Count)),
                    wavelet mesh 0.7
                let data = noise 6 (3 * pulse.Length) |> Array.chunkBySize pulse.Length
                let forward = flat (WaveShot(job, WaveFields(), medium, stations, pulse).Scatter change)
                for worker, fields in [ job, WaveFields(); job.Portable, WaveFields 0.0 ] do
                    let back = WaveShot(worker, fields, medium, stations, pulse).Image(1, fun _ -> data)
                    near
                        (1e-5 * Vectors.norm forward * Vectors.norm (flat data))
                        "<d, Lm>"
                        (Vectors.dot forward (flat data))
                        (onMesh mesh back change))

        property 3 "the gradient leaves a remainder of the second order" (fun draw ->
            let velocity = lumpy draw 0 2500.0
            let mesh = meshFor true velocity
            let change = WaveMesh.sample 1.0 mesh (lumpy draw 2 1.0)
            let shot (step: float32) =
                let speeds =
                    Array.map2 (fun v c -> v * exp (step * c)) (WaveMesh.sample -2.0 mesh velocity).Data change.Data
                WaveShot(
                    job,
                    WaveFields(),
                    WaveMedium(mesh, Grid.Own(Quantity.Velocity, change.Axes, speeds), None),
                    stations,
                    wavelet mesh 0.9
                )
            let recorded = (shot 0.04f).Record()
            let compare modelled =
                Array.map2
                    (fun a b -> (CorrelationMisfit() :> IWaveformMisfit).Compare(a, b).ToTuple())
                    recorded
                    modelled
            let misfit step = compare ((shot step).Record()) |> Array.sumBy fst
            let slope = onMesh mesh ((shot 0.0f).Image(WaveShots.meetings mesh 28.0, compare >> Array.map snd)) change
            let remainder step = abs (misfit step - misfit 0.0f - float step * slope)
            atLeast 1.85 "The order" (Math.Log2(remainder 0.004f / remainder 0.002f)))

        property
            2
            "reverse-time migration gives a dipping plane its depth, a zero-phase wavelet and no backscatter"
            (fun draw ->
                let dip = draw.Real(0, -0.4, 0.4)
                let plane at = 400.0 + tan dip * (at - 500.0)
                let mirrored s r t =
                    let twice = 2.0 * (plane s) * cos dip
                    green (Double.Hypot(r - s + twice * sin dip, twice * cos dip)) t
                let line = traces (record 200) (spread [ 100.0..100.0..900.0 ] [ -400.0 .. 20.0..400.0 ]) mirrored
                // The step below the plane sends both wavefields back up.
                let model = depthModel z x (fun depth at -> if depth > plane at + 100.0 then 3500.0 else 2000.0)
                let rows = depths 100.0 480.0 2.0
                let image =
                    ReverseTime.migrate
                        job
                        (Band(5.0<Hz>, 40.0<Hz>))
                        200.0<m>
                        rows
                        (distances 500.0 500.0 1.0)
                        model
                        (Geometry line.Positions)
                        line
                let at depth = image.At(depth, 500.0)
                near 2.1 "the depth" 400.0 (Array.maxBy at (rows.Coordinates()))
                let pulse = [| for lag in -40.0 .. 2.0..40.0 -> at (400.0 + lag) |]
                atLeast 0.9 "The symmetry" (Vectors.dot pulse (Array.rev pulse) / Vectors.dot pulse pulse)
                atMost 0.1 "The noise above" (largest [ for depth in 100.0..2.0..280.0 -> at depth ] / at 400.0))
    ]
