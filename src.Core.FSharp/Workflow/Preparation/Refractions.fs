namespace Seismic.Core.Workflow

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.NearSurface

/// A velocity model from first arrivals alone.
[<Sealed>]
type FirstArrivalModel internal (breaks: FirstBreak[], model: BreakModel, picks: BreakPicks option) =
    /// The picks.
    member _.Breaks: ImmutableArray<FirstBreak> = ImmutableArray.CreateRange breaks

    /// The model, which holds only where their rays pass.
    member _.Model: BreakModel = model

    /// What their picking found, unless they were given.
    member internal _.Picks: BreakPicks option = picks

/// The first breaks of a line, and the near surface that they show.
[<RequireQualifiedAccess>]
module internal Refractions =
    /// A model that misses its picks by this share of their median time explains little of them.
    let private poorFit = 0.1

    let explains (model: BreakModel) (breaks: seq<FirstBreak>) : bool =
        Seq.last model.Misfits <= poorFit * Statistics.median [| for pick in breaks -> float pick.Time |]

    /// Whether most traces have a clear break.
    let areClear (line: Acquisition) (picks: BreakPicks) : bool =
        2 * picks.Breaks.Length >= line.Traces.Positions.Length

    let pick (host: IHost) (line: Acquisition) : BreakPicks =
        BreakPicking.pick (host.Begin "Picking first breaks") line.Geometry line.AsRecorded

    /// The picks with someone's own times, which go by the traces' numbers. Those of dropped traces are left out.
    let replaced (line: Acquisition) (picks: BreakPicks) (given: FirstBreak list) : BreakPicks =
        let traces = Seq.init line.Indices.Length (fun trace -> line.NumberOf trace, trace) |> dict
        let own =
            given
            |> Seq.filter (fun pick ->
                traces.ContainsKey pick.Trace && pick.Time >= 0.0<s> && Double.IsFinite(float pick.Time))
            |> Seq.map (fun pick -> line.BreakAt(traces[pick.Trace], pick.Time, pick.TimeError))
            |> Seq.sortBy _.Trace
            |> Seq.toArray
        Require.that (own.Length > 0) "No first break that was given has a time and the number of a live trace."
        let mistimed = ImmutableArray.CreateRange(ShotFaults.mistimed own)
        BreakPicks(
            ImmutableArray.CreateRange own,
            picks.Period,
            picks.AreCorrelated,
            0,
            picks.Reversed,
            mistimed,
            picks.Misplaced
        )

    /// The model of placed picks, with its depths from the line's datum; nothing unless it explains them.
    let invert (job: Job) (settings: BreakSettings) (line: Acquisition) (breaks: FirstBreak[]) : BreakModel option =
        BreakInversion.tryInvert job { settings with Datum = line.Recording.Statics |> Option.map _.Datum } breaks
        |> Result.toOption
        |> Option.filter (fun model -> explains model breaks)

    /// What can still be given for a line whose reflections are of no use.
    let alone (host: IHost) (wishes: Wishes) (line: Acquisition) : FirstArrivalModel option =
        let inverted (picks: BreakPicks option) (breaks: FirstBreak[]) =
            invert (host.Begin "First-arrival tomography") BreakInversion.defaults line breaks
            |> Option.map (fun model -> FirstArrivalModel(breaks, model, picks))
        match wishes.FirstBreaks with
        | Some given -> inverted None (Array.ofList given)
        | None when line.Geometry.ReceiverSpacing > 0.0<m> && not line.Geometry.IsStacked ->
            let picks = pick host line
            if areClear line picks then
                inverted (Some picks) [| for own in picks.Breaks -> line.Placed own |]
            else
                None
        | None -> None
