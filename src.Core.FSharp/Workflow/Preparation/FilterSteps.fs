namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Signal

/// The steps of preparation that treat each trace alone: the band-pass, the mutes and the gains.
[<RequireQualifiedAccess>]
module internal FilterSteps =
    /// The top mutes that are tried besides the usual one, as a factor on the first arrivals' times and some periods after
    /// them. They run from one that keeps the shallowest reflections to one that takes guided waves of half the velocity.
    let private topMutes =
        List.allPairs [ 1.0; 1.25; 1.5; 2.0 ] [ 0.0; 1.5; 3.0 ] |> List.except [ FirstArrivals.usualMute ]

    /// A short gain control, in periods. It turns bursts down, at the cost of the reflections' contrasts.
    let private shortGain = 5.0

    /// The cones of the inside mutes that are tried, as shares of the slowest reflections' velocity.
    let private cones = [ 0.1; 0.25; 0.5 ]

    /// The parts of a plan by the names of their steps, in their order.
    let private parts (plan: PreparationPlan) : (string * PreparationPlan) list = [
        "band", { Preparation.nothing with Band = plan.Band }
        "top mute", { Preparation.nothing with Mute = plan.Mute }
        "gain",
        {
            Preparation.nothing with
                TimePower = plan.TimePower
                AgcWindow = plan.AgcWindow
        }
    ]

    /// What one part does, after those before it.
    let private shown (line: Acquisition) (step: string) (plan: PreparationPlan) : Changed =
        let earlier, rest = parts plan |> List.splitAt (parts plan |> List.findIndex (fst >> (=) step))
        let first = earlier |> List.map (snd >> Preparation.filter) |> List.fold (>>) id
        Changed.byLater (Changed.usualKind line) first (Preparation.filter (snd rest.Head)) line

    /// Keeps the views of the parts that act, and have had no trial.
    let private viewing (plan: PreparationPlan) (state: Prepared) : Prepared =
        let isNew (step: string, own: PreparationPlan) =
            (own.Band.IsSome || own.Mute.IsSome || own.TimePower <> 0.0 || own.AgcWindow.IsSome)
            && state.Views |> List.forall (fun view -> view.Step <> step)
        (state, List.filter isNew (parts plan))
        ||> List.fold (fun before (step, _) -> Steps.viewing step (shown state.Current step plan) before)

    /// The band of a land line is chosen early, and applied only now. Its view moves to where it acts.
    let private bandInTurn (state: Prepared) : Prepared =
        let band, others = state.Views |> List.partition (fun view -> view.Step = "band")
        let now (view: StepView) = { view with Traces = shown state.Current view.Step state.Land.Value.Expected }
        { state with Views = others @ List.map now band }

    /// Tries changes of the plan, the first of which is none.
    let private tried (work: Job) (step: string) (ways: Way<PreparationPlan> list) (state: Prepared) : Prepared =
        let onLand = state.Land.Value
        let sample = onLand.Bench.Sample state.Current.Traces
        let score (plan: PreparationPlan) =
            (Trying.agreement work state.Wishes { onLand with Expected = plan } sample).Score
        let chosen, next =
            Trying.best
                step
                (state.Wishes.Over >> shown state.Current step)
                [ for own in ways -> own, score own.Choice ]
                state
        { next with Land = Some { onLand with Expected = chosen } }

    let private topMute (work: Job) (state: Prepared) : Prepared =
        let onLand, far = state.Land.Value, state.Current.Geometry.FarOffset
        let way (mute: Mute) =
            Trying.way $"{float (mute.TimeAt 0.0<m>):G3} to {float (mute.TimeAt far):G3} s" {
                onLand.Expected with
                    Mute = Some mute
            }
        match onLand.Onsets with
        | Some curve when state.Wishes.Mute.IsNone && not (state.Wishes.Skips Step.Mute) ->
            let mutes = [
                for later in FirstArrivals.usualMute :: topMutes -> FirstArrivals.muteAt later onLand.Period curve
            ]
            tried work "top mute" (List.map way mutes) state
        | _ -> state

    let private gain (work: Job) (state: Prepared) : Prepared =
        let onLand = state.Land.Value
        let plan = Preparation.withPower (state.Wishes.Over onLand.Expected) state.Current.Traces
        let levelled (periods: float) =
            let window = periods * onLand.Period * 1.0<s>
            Trying.way $"AGC of {float window:G3} s" { plan with AgcWindow = Some window }
        if state.Wishes.AgcWindow.IsNone && not (state.Wishes.Skips Step.Gain) then
            let ways = [
                levelled Preparation.agcPeriods
                levelled shortGain
                Trying.named "no AGC" { plan with AgcWindow = None }
            ]
            tried work "gain" ways state
        else
            { state with Land = Some { onLand with Expected = plan } }

    /// The band-pass, the top mute and the gains. On land they are tried; elsewhere they follow from a sample of the traces.
    let filters (host: IHost) (state: Prepared) : Prepared =
        let line, wishes = state.Current, state.Wishes
        let next =
            if state.Land.IsNone then
                state
            else
                let work = host.Begin "Trying mutes and gains"
                state |> bandInTurn |> topMute work |> gain work
        let found =
            match next.Land with
            | Some onLand -> onLand.Expected
            | None when List.forall wishes.Skips [ Step.BandPass; Step.Mute; Step.Gain ] -> Preparation.nothing
            | None -> Preparation.chooseFilters state.OpensWithArrivals (line.EvenInOffset line.Traces)
        let plan = wishes.Over found
        { next with Filters = { plan with Rejected = state.Filters.Rejected } }
        |> viewing plan
        |> Steps.holding (Outcome.Filters plan) (line.Holding(Preparation.apply plan line.Traces))

    /// Silences the cone around the shot, where its noise may be beyond any filter. It follows the gains, so that they do not
    /// see its edge.
    let insideMute (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let step = "inside mute"
        let show (mute: Mute option) = Changed.by (Changed.usualKind line) (Filters.muteInside mute.Value) line
        let chosen, next =
            match state.Wishes.InsideMute, state.Land with
            | None, Some onLand when not (state.Wishes.Skips Step.Mute) ->
                let work, sample = host.Begin "Trying inside mutes", onLand.Bench.Sample line.Traces
                let cone (share: float) =
                    let far, velocity = line.Geometry.FarOffset, share * onLand.SlowestReflection
                    let mute = Mute([ 0.0<m>; far ], [ 0.0<s>; far / velocity ], onLand.Period * 1.0<s>)
                    Trying.way $"below {float velocity:F0} m/s" (Some mute)
                let score (mute: Mute option) =
                    onLand.Bench
                        .Measure(work, onLand.Guide, Traces.map (Option.foldBack Filters.muteInside mute) sample)
                        .Score
                Trying.best step show [ for own in Trying.none :: List.map cone cones -> own, score own.Choice ] state
            | None, _ -> None, state
            | given, _ -> given, Steps.viewing step (show given) state
        match chosen with
        | Some mute ->
            Steps.holding
                (Outcome.InsideMute mute)
                (line.Holding(Traces.map (Filters.muteInside mute) line.Traces))
                next
        | None -> next
