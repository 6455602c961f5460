// Least-squares migration, by Kirchhoff's operator and by Born's.
open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.Core.Signal

let z, x, time =
    Axis.Depth(0.0<m>, 10.0<m>, 41), Axis.Distance(0.0<m>, 20.0<m>, 31), Axis.Time(0.0<s>, 0.004<s>, 150)

let positions =
    ImmutableArray.CreateRange [
        for source in 0.0..200.0..600.0 do
            for receiver in 0.0..20.0..600.0 -> TracePosition.Between(source * 1.0<m>, receiver * 1.0<m>)
    ]

// A thin bed that is 2% fast. Its reflections are the difference of two whole simulations, so neither operator made them.
let earth (bed: float) =
    DepthVelocity(
        Grid.Tabulate(Quantity.Velocity, z, x, fun z _ -> 2000.0 * (1.0 + bed * exp (-pown ((z - 250.0) / 15.0) 2)))
    )

let velocity = earth 0.0
let survey = {
    Velocity = velocity
    Density = None
    FreeSurface = false
    StationDepth = 0.0<m>
    Frequency = 15.0<Hz>
}
let shot (model: DepthVelocity) =
    (AcousticModelling.traces Job.Default { survey with Velocity = model } time positions).ToGrid().Values.ToArray()
let data = Array.map2 (-) (shot (earth 0.02)) (shot velocity)
let geometry, reflections = Geometry positions, Gather(time, positions, ReadOnlySpan data)

let kirchhoff =
    let settings = { Kirchhoff.depthSettings z geometry reflections with X = x }
    let ricker (f: float<Hz>) =
        Complex(pown (f / survey.Frequency) 2 * exp (-pown (f / survey.Frequency) 2), 0.0)
    let spikes = (Kirchhoff.depth Job.Default settings velocity time geometry positions).AsLinearOperator Job.Default
    LinearOperator.after spikes (Fourier.filter time positions.Length ricker)

let born = AcousticModelling.born Job.Default survey z x time positions

/// The model that best explains the data after ten steps, with depth varying fastest.
let invert (modelling: ILinearOperator) : float[] =
    let last, _ = Solvers.lsqr modelling (Array.map float data) |> Solvers.run 0.0 10
    last.Solution

for name, modelling in [ "kirchhoff", kirchhoff; "born", born ] do
    let image, energy = invert modelling, Array.sumBy (fun (value: float) -> value * value)
    let left = Array.map2 (fun ours theirs -> ours - float theirs) (modelling.Forward image) data
    let middle = image[15 * z.Count .. 16 * z.Count - 1] |> Array.map (fun value -> value * value)
    let centre = (middle |> Array.mapi (fun row power -> power * z[row]) |> Array.sum) / Array.sum middle
    printfn
        $"{name} {energy left / energy (Array.map float data):F3} unexplained, bed at {centre:F0} m, dot test {LinearOperator.dotTest 1 modelling:E0}"
