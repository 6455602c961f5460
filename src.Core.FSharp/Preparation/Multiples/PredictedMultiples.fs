namespace Seismic.Core.Signal

open Seismic.Core
open Seismic.Core.Numerics

/// The surface multiples that were predicted for a line, as a test of the events that are picked in it. Subtraction
/// leaves a part of each multiple, and a gain makes that look as strong as a primary.
[<Sealed>]
type internal PredictedMultiples(geometry: Geometry, recorded: ITraceSource, primaries: ITraceSource, period: float) =
    /// An event is stacked over so many receivers to each side, which parts it from those of other slopes.
    static let reach = 4.5

    /// It is read at so many times, over one period.
    static let samples = 9

    let shots =
        geometry.Gathers GatherKind.CommonShot
        |> Array.map (fun shot -> recorded.Positions[shot[0]].SourceX, shot)
        |> dict

    /// The same with both sets of traces changed alike.
    member _.Shaped(shape: Gather -> Gather) : PredictedMultiples =
        PredictedMultiples(geometry, Traces.map shape recorded, Traces.map shape primaries, period)

    /// For an event of one shot, given by its receiver, time and slope: the share of its energy that was predicted, beside
    /// what was left.
    member _.InShot(source: float<m>) : float<m> * float<s> * float<s / m> -> float =
        let traces = if shots.ContainsKey source then shots[source] else [||]
        let before, after = recorded.Read traces, primaries.Read traces
        fun (receiver, time, slope) ->
            let beam (shot: Gather) =
                let sums, step = Array.zeroCreate<float> samples, period / float (samples - 1)
                for k in 0 .. shot.Count - 1 do
                    let away = shot.Positions[k].ReceiverX - receiver
                    if abs away < reach * geometry.ReceiverSpacing then
                        let first = shot.Time.IndexOf(float (time + slope * away) - 0.5 * period)
                        Interpolation.addCubics (shot.Trace k) first (step / shot.Time.Step) sums
                sums
            let left = beam after
            let taken = Vectors.add (beam before) -1.0 left
            Vectors.dot taken taken / (Vectors.dot taken taken + Vectors.dot left left + 1e-300)
