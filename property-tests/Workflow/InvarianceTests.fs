/// The main job gives the same result, transformed, for every description of one survey.
module Seismic.PropertyTests.MainJobInvarianceTests

open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Lines
open Seismic.PropertyTests.Views

/// The values of a grid in a view, at the nodes of the plain one. `down` is the scale of its vertical axis.
let private onNodes (view: View) (down: float) (like: Grid) (grid: Grid) = [|
    for x in like.X.Coordinates() do
        for vertical in like.Vertical.Coordinates() -> grid.At(down * vertical, place view x)
|]

let private likeness (a: float[]) (b: float[]) = Vectors.dot a b / (Vectors.norm a * Vectors.norm b)

/// The traces in the plain order, which `indices` are in, or were before they were shuffled.
let private samples (view: View) (traces: ITraceSource) =
    let unplaced (x: float<m>) = round ((float x - view.Origin) * view.Direction / view.Lengths)
    let stations (p: TracePosition) =
        let source, receiver = unplaced p.SourceX, unplaced p.ReceiverX
        if view.Exchanged then receiver, source else source, receiver
    Array.init traces.Positions.Length id
    |> Array.sortBy (fun k -> stations traces.Positions[k])
    |> traces.Read
    |> Synthetic.values

let private steps (result: Imaged) = [
    for step in result.Model.Prepared.Steps -> step.GetType().Name, true
    for view in result.Model.Prepared.Views -> view.Step, view.Applied
]

let private holds (line: Line) (first: Imaged) (name: string, view: View) =
    // The default depth step is a round number, which only a power of ten keeps round.
    let z = first.Image.Vertical
    let wishes = [
        if abs (log10 view.Lengths % 1.0) > 1e-9 then
            Wish.Z(Axis(z.Quantity, 0.0, view.Lengths * z.Step, z.Count))
    ]
    let second = MainJob.run job wishes (seen view line) |> orFail
    let speed, polarity = view.Lengths / view.Times, float (sign view.Gain)
    let change (down: float) (one: Grid) (other: Grid) =
        (onNodes plain 1.0 one one, onNodes view down one other)
        ||> Array.map2 (fun a b -> b / (speed * a) - 1.0)
        |> Statistics.rms
    Expect.equal (steps second) (steps first) $"The steps ({name})"
    // The multiples show a marine wavelet's sign, so that the prepared traces do not depend on it.
    let sign = if first.Model.Prepared.Water.IsSome then 1.0 else polarity
    let prepared (own: View) (result: Imaged) = samples own result.Model.Prepared.Line.Traces
    atLeast
        0.999
        $"The likeness of the prepared traces ({name})"
        (sign * likeness (prepared plain first) (prepared view second))
    atMost
        0.002
        $"The change of RMS velocity ({name})"
        (change view.Times first.Model.Picked.Velocity.Grid second.Model.Picked.Velocity.Grid)
    atMost
        0.005
        $"The change of the model ({name})"
        (change view.Lengths first.Model.Velocity.Grid second.Model.Velocity.Grid)
    let image =
        likeness (onNodes plain 1.0 first.Image first.Image) (onNodes view view.Lengths first.Image second.Image)
    atLeast 0.98 $"The likeness of the images ({name})" (sign * image)
    Expect.equal second.Model.Method.Choice first.Model.Method.Choice $"The method ({name})"
    Expect.equal second.Quality.Verdict first.Quality.Verdict $"The verdict ({name})"
    let trusted = float first.Quality.TrustedDepth
    near (0.02 * trusted) $"the trusted depth ({name})" trusted (float second.Quality.TrustedDepth / view.Lengths)

/// Several changes at once, which is quicker.
let private relabelled (draw: Draw) = {
    plain with
        Origin = draw.Real(0, -1e6, 1e6)
        Direction = -1.0
        Shuffled = true
        Gain = -(10.0 ** draw.Real(1, -12.0, 12.0))
}

let private resized (draw: Draw) =
    let factor = 10.0 ** draw.Real(2, -1.5, 1.5)
    { plain with Lengths = factor; Times = factor }

[<Tests>]
let tests =
    testList "Invariance of the main job" [
        once "a clean line, under each change" (fun draw ->
            List.iter (holds dipping.Value dippingResult.Value) (views draw))

        once "raw land shots, relabelled, resized and in other rock" (fun draw ->
            List.iter (holds hills.Value hillsResult.Value) [
                "relabelled", relabelled draw
                "resized", resized draw
                "lengths", { plain with Lengths = draw.Real(3, 0.2, 2.0) }
            ])

        // Breaks and faults are judged among the traces of a shot, and the datum is the receivers' median. So the statics
        // differ by some tenths of a millisecond, and the model in its detail.
        test "raw land shots with their stations exchanged put each time at the same depth, within its error bar" {
            let second = MainJob.run job [] (seen { plain with Exchanged = true } hills.Value) |> orFail
            let timeTo (result: Imaged) (x: float) =
                [ 5.0..10.0..900.0 ] |> List.sumBy (fun z -> 10.0 / result.Model.Velocity.Grid.At(z, x))
            for x in 200.0..100.0..1000.0 do
                let moved = 900.0 * (timeTo second x / timeTo hillsResult.Value x - 1.0)
                near (second.Quality.Uncertainty.At(900.0, x)) "the move of a depth of 900 m" 0.0 moved
        }

        once "raw marine shots, relabelled and resized" (fun draw ->
            List.iter (holds sea.Value seaResult.Value) [ "relabelled", relabelled draw; "resized", resized draw ])

        property 50 "samples and runs of items are the same from either end" (fun draw ->
            let items, count = Array.init (draw.Int(0, 1, 200)) id, draw.Int(1, 1, 40)
            let some, parts = Sweep.some count items, Sweep.parts count items
            Expect.equal (Array.rev (Sweep.some count (Array.rev items))) some "The sample"
            Expect.equal (Array.distinct some) some "No item is taken twice"
            near 1.0 "its size" (float (min count items.Length)) (float some.Length)
            Expect.equal (Sweep.parts count (Array.rev items) |> Array.map Array.rev |> Array.rev) parts "The runs"
            Expect.isGreaterThanOrEqual parts.Length (min count items.Length) "The runs are no fewer than was asked"
            Expect.equal (Array.concat parts) items "Every item is in one run"
            let lengths = parts |> Array.map (Array.length >> float)
            atMost 2.0 "The range of their lengths" (Array.max lengths - Array.min lengths))

        property 2 "the sample of traces is the same in every view, and without one trace" (fun draw ->
            let drawn (view: View) = samples view (Traces.sample 200 (seen view dipping.Value).Traces)
            let first = drawn plain
            near 60.0 "its size" 200.0 (float (first.Length / dipping.Value.Traces.Time.Count))
            for name, view in views draw do
                near 1e-6 $"its likeness ({name})" 1.0 (abs (likeness first (drawn view)))
            let all = dipping.Value.Traces
            let fewer = Traces.select (Array.removeAt (draw.Int(0, 100, 900)) [| 0 .. all.Count - 1 |]) all
            let lost = (Traces.sample 200 all).Positions |> Seq.except (Traces.sample 200 fewer).Positions
            atMost 1.0 "The traces that leave it" (float (Seq.length lost)))
    ]
