// Waveform inversion with a misfit that sees offset and time, driven by the public gradient and optimiser.
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Modelling
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// The correlation of the waves that come before one of 1400 m/s would, counted by offset.
let earlyAndFar =
    PlacedMisfit(fun position time -> {
        new IWaveformMisfit with
            member _.Compare(recorded, modelled) =
                let offset = abs (float position.Offset)
                let windowed = Array.mapi (fun i sample -> if time[i] < 0.15 + offset / 1400.0 then sample else 0.0f)
                let struct (value, slope) =
                    (CorrelationMisfit() :> IWaveformMisfit).Compare(windowed recorded, windowed modelled)
                let weight = offset / 1000.0
                struct (weight * value, windowed slope |> Array.map ((*) (float32 weight)))
    })

// Shots over a slow lens, which the starting model lacks.
let z, x = Axis.Depth(0.0<m>, 20.0<m>, 26), Axis.Distance(0.0<m>, 20.0<m>, 81)

let earth (lens: float) =
    let velocity (z: float) (x: float) =
        1700.0 + 1.5 * z - lens * exp (-(pown (z - 140.0) 2 + pown (0.5 * (x - 800.0)) 2) / 8000.0)
    DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, velocity))

let positions =
    ImmutableArray.CreateRange [
        for source in 0.0..320.0..1600.0 do
            for receiver in 20.0..40.0..1580.0 -> TracePosition.Between(source * 1.0<m>, receiver * 1.0<m>)
    ]

let survey = {
    Velocity = earth 150.0
    Density = None
    FreeSurface = false
    StationDepth = 0.0<m>
    Frequency = 10.0<Hz>
}
let shots = AcousticModelling.traces Job.Default survey (Axis.Time(0.0<s>, 0.004<s>, 300)) positions
let geometry, start = Geometry positions, earth 0.0

let settings = {
    Waveform.settings geometry shots with
        Misfit = earlyAndFar
        FreeSurface = false
}
let pass = { Band = Band(3.0<Hz>, 12.0<Hz>); Early = true }
let objective = Waveform.objective Job.Default settings pass start geometry shots
let first = objective.Evaluate objective.Start
let descent = QuasiNewton.descend objective.Evaluate objective.Precondition 0.02 first
let last = descent |> Seq.truncate 12 |> Seq.tryLast |> Option.defaultValue first
let found = objective.Velocity last.Point

// Test a misfit's derivative against a difference before you trust it.
let direction = objective.Precondition first.Gradient
let step = 0.002 / (direction |> Array.map abs |> Array.max)
let valueAt (size: float) =
    (objective.Evaluate(Array.map2 (fun w d -> w + size * d) first.Point direction)).Value
let predicted = Array.map2 (*) first.Gradient direction |> Array.sum

printfn $"derivative {(valueAt step - valueAt -step) / (2.0 * step) / predicted:F3} of the predicted"
printfn $"misfit {last.Value / first.Value:F2} of the start's"
printfn $"lens {start.At(140.0<m>, 800.0<m>) - found.At(140.0<m>, 800.0<m>):F0} m/s of 150"
