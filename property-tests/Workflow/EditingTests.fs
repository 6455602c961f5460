module Seismic.PropertyTests.EditingTests

open Expecto
open Seismic.Core
open Seismic.Core.Stacking
open Seismic.Core.Workflow
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Lines
open Seismic.PropertyTests.Synthetic

/// The Dix route on traces that are prepared already.
let private again (first: Imaged) (picks: VelocityPick list option) =
    let prepared = first.Model.Prepared
    {
        prepared with
            Wishes = { prepared.Wishes with StartPicks = picks; Model = Some ModelMethod.Dix }
    }
    |> MainJob.start job
    |> orFail
    |> MainJob.image job

[<Tests>]
let tests =
    testList "Editing picks" [
        for name, result in [ "at sea", seaResult; "on land", hillsResult ] do
            test $"the table as it came gives the same model, verdict and error bars {name}" {
                let own, given = again result.Value None, again result.Value (Some result.Value.Model.Picks)
                Expect.equal
                    (difference own.Model.Velocity.Grid.Data given.Model.Velocity.Grid.Data)
                    0.0
                    "The models' difference"
                Expect.sequenceEqual given.Quality.Reasons own.Quality.Reasons "The reasons"
                Expect.equal
                    (difference own.Quality.Uncertainty.Data given.Quality.Uncertainty.Data)
                    0.0
                    "The bars' difference"
            }

        test "one pick far off is named in the verdict, and widens the bars below it" {
            let table = seaResult.Value.Model.Picks
            let moved = table |> List.minBy (fun p -> abs (float p.X - 600.0) + 1000.0 * abs (float p.Time - 0.8))
            let edited factor =
                table |> List.map (fun p -> if p = moved then { p with Velocity = factor * p.Velocity } else p)
            let slight, far = again seaResult.Value (Some(edited 1.01)), again seaResult.Value (Some(edited 0.88))
            Expect.isEmpty slight.Model.Analysed.Disputes "Disputes of a slight edit"
            Expect.equal far.Model.Picks (edited 0.88) "The table"
            Expect.notEqual far.Quality.Verdict Verdict.Good "The verdict"
            Expect.stringContains
                far.Quality.Reasons[0]
                $"{0.88 * float moved.Velocity:F0} m/s at x = {float moved.X:F0} m"
                "The reason"
            let depth = 0.5 * float (moved.Time * 0.88 * moved.Velocity)
            atMost (depth + far.Image.Vertical.Step) "The trusted depth" (float far.Quality.TrustedDepth)
            let bar (result: Imaged) = result.Quality.Uncertainty.At(depth, float moved.X)
            atLeast (max (bar slight) (0.1 * depth)) "The deviation" (bar far)
            atLeast (0.9 * slight.Quality.Figures["pick_scatter"]) "The scatter" far.Quality.Figures["pick_scatter"]
        }

        test "a pick on a fainter event of its own is not disputed" {
            let events _ = [ 0.4, 1800.0, 1.0; 0.8, 2000.0, 1.0; 0.8, 2500.0, 0.7; 1.2, 2200.0, 1.0 ]
            let line = hyperbolas (record 401) (spread [ 0.0..50.0..1500.0 ] [ 50.0..50.0..1500.0 ]) events
            let own = VelocityPicking.pick job None (Geometry(line.Positions, System.Nullable())) line
            let disputed velocity =
                Quality.GivenPicks.disputed 0.04 own [
                    { X = 1100.0<m>; Time = 0.8<s>; Velocity = velocity; Weight = 1.0 }
                ]
            Expect.isEmpty (disputed 2500.0<m / s>) "On the other event"
            near 30.0 "what is shown" 2000.0 (disputed 2240.0<m / s> |> Array.exactlyOne).Shown
        }

        test "each trial has its view, and one that takes something away shows just that" {
            let prepared = hillsResult.Value.Model.Prepared
            let view step = prepared.Views |> List.find (fun own -> own.Step = step)
            for own in prepared.Views do
                Expect.equal own.Traces.After.Count own.Traces.Before.Count $"The traces of {own.Step}"
            Expect.isFalse (view "fan").Applied "The fan, which this line does not need"
            atLeast 1e-3 "What it would do" (apart (view "fan").Traces.Before (view "fan").Traces.After)
            let muted = (view "top mute").Traces
            let late (gather: Gather) = (gather.Samples 0)[gather.Time.Count / 2 ..]
            Expect.equal (late muted.After) (late muted.Before) "The late samples under a mute"
        }

        test "bad tables are refused" {
            let one: VelocityPick = { X = 0.0<m>; Time = 1.0<s>; Velocity = 2000.0<m / s>; Weight = 1.0 }
            let line = seaResult.Value.Model.Prepared.Raw
            for words, picks in
                [ "empty", []; "2 picks at", [ one; one ]; "finite", [ { one with Time = nan * 1.0<s> } ] ] do
                refuses words (fun () -> MainJob.run job [ Wish.StartPicks picks ] line)
        }
    ]
