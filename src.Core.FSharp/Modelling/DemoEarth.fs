namespace Seismic.Core.Modelling

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Numerics

/// A small basin with a known answer: six gently folded reflectors in a velocity that grows with depth and with x.
[<RequireQualifiedAccess>]
module internal DemoEarth =
    let z: Axis = Axis.Depth(0.0<m>, 5.0<m>, 401)
    let x: Axis = Axis.Distance(0.0<m>, 12.5<m>, 401)
    let private frequency = 25.0<Hz>
    let private bump (centre: float) (width: float) (at: float) = exp (-0.5 * ((at - centre) / width) ** 2.0)

    /// The depth of each reflector as a function of x.
    let horizons: (float -> float)[] =
        Array.init 6 (fun k at ->
            let fold = 0.6 * bump 3600.0 450.0 at - bump 2000.0 550.0 at
            350.0 + 280.0 * float k + (30.0 + 25.0 * float k) * fold)

    let velocity: DepthVelocity =
        let at (depth: float) (along: float) =
            1700.0 + 0.65 * depth + 0.03 * along + 220.0 * bump 2000.0 600.0 along * bump 750.0 300.0 depth
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, at))

    /// 101 split-spread shots of 61 receivers, modelled by the adjoint of depth migration, with noise.
    let survey (job: Job) : Gather =
        let time = Axis.Time(0.0<s>, 0.004<s>, 501)
        let positions =
            ImmutableArray.CreateRange [
                for shot in 0..100 do
                    for channel in -30 .. 30 ->
                        TracePosition.Between(50.0<m> * float shot, 50.0<m> * float shot + 50.0<m> * float channel)
            ]
        let fine, wide = Axis.Depth(0.0<m>, 2.5<m>, 801), Axis.Distance(-750.0<m>, 12.5<m>, 521)
        let spike (depth: float) (along: float) =
            horizons |> Array.sumBy (fun horizon -> Math.Max(0.0, 1.0 - abs (depth - horizon along) / fine.Step))
        let settings = {
            Vertical = fine
            X = wide
            Aperture = 2000.0<m>
            MaxAngle = 80.0<deg>
            Band = None
            TopFrequency = 2.0 * frequency
        }
        let operator = Kirchhoff.depth (job.Part(0.0, 0.1)) settings velocity time (Geometry positions) positions
        operator.Model(job.Part(0.1, 1.0), Grid.Tabulate(Quantity.Amplitude, fine, wide, spike))
        |> Wavelet.convolve frequency
        |> Wavelet.addNoise 1 0.5 frequency

    /// The x at which the comparisons are made: where the fold is full.
    let private scored = [| 750.0..50.0..4250.0 |]

    /// The RMS distance between each reflector and the image's strongest peak within half a layer of it.
    let depthError (image: Grid) : float<m> =
        let miss (horizon: float -> float) (along: float) =
            let column, rows = image.X.Nearest along, image.Vertical
            let depth = horizon image.X[column]
            let row =
                seq { max 1 (rows.Nearest(depth - 140.0)) .. min (rows.Count - 2) (rows.Nearest(depth + 140.0)) }
                |> Seq.maxBy (fun i -> image[i, column])
            rows[row]
            + rows.Step
              * Interpolation.peak
                  (float image[row - 1, column])
                  (float image[row, column])
                  (float image[row + 1, column])
            - depth
        Statistics.rms (horizons |> Array.collect (fun horizon -> Array.map (miss horizon) scored)) * 1.0<m>

    /// The RMS relative error of a velocity model, down to the last reflector.
    let velocityError (found: DepthVelocity) : float =
        Statistics.rms [|
            for along in scored do
                for depth in 0.0 .. 25.0 .. Array.last horizons along ->
                    found.Grid.At(depth, along) / velocity.Grid.At(depth, along) - 1.0
        |]
