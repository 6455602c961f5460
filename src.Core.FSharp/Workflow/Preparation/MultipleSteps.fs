namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Stacking
open Seismic.Core.Trials

/// The steps of preparation that remove multiples. Each is tried on a sample of the line, and is taken only if the primaries
/// then stand out more.
[<RequireQualifiedAccess>]
module internal MultipleSteps =
    /// The mutes and the gains that the traces will get.
    let private finishing (state: Prepared) : PreparationPlan * (Gather -> Gather) =
        let line = state.Current
        state.Wishes.Over(Preparation.chooseFilters state.OpensWithArrivals line.Traces),
        state.Sea |> Option.fold (fun _ sea -> SeaFloor.muteWater sea line.Scales.Period) id

    /// Compares a sample with the same after a step. What the step takes of the primaries is measured without gain control.
    let private tried
        (work: Job)
        (step: string, isAsked: bool)
        (bench: Bench, primaries: RmsVelocity)
        (removed: ITraceSource, shown: Changed)
        (state: Prepared)
        : Removal * Prepared =
        let plan, muteWater = finishing state
        let sample = bench.Sample state.Current.Traces
        let measure (own: PreparationPlan) (traces: ITraceSource) =
            bench.Measure(work, primaries, Traces.map (Preparation.filter own >> muteWater) traces)
        let plain = measure { plan with AgcWindow = None }
        let isBetter, next =
            if isAsked then
                true, Steps.viewing step shown state
            else
                let scored (name: string) (choice: bool) (traces: ITraceSource) =
                    Trying.named name choice, (measure plan traces).Score
                Trying.best step (fun _ -> shown) [ scored "none" false sample; scored "removed" true removed ] state
        {
            Applied = isBetter
            IsGiven = isAsked
            Lost = (plain removed).LostSince(plain sample)
        },
        next

    let private untried (isAsked: bool) : Removal = { Applied = true; IsGiven = isAsked; Lost = nan }

    let private applied (removal: Removal) (outcome: Outcome) (change: Acquisition -> Acquisition) (state: Prepared) =
        if removal.Applied then
            Steps.holding outcome (change state.Current) state
        else
            Steps.noting outcome state

    /// A multiple bounces anywhere under the spread, so shots must have been fired along at least half of one, and recorded
    /// over as much.
    let private holdsBounces (line: Acquisition) : bool =
        let geometry = line.Geometry
        let needed = 0.5 * (geometry.FarOffset - geometry.NearOffset)
        let channels = float line.Traces.Positions.Length / float geometry.ShotCount
        float (geometry.ShotCount - 1) * geometry.ShotSpacing >= needed
        && channels * geometry.ReceiverSpacing >= needed

    /// A prediction that explains little may have matched a primary. It is believed, with its wavelet, only if it wins its trial.
    let private subtracted (work: Job) (isAsked: bool) (found: Demultipled) (state: Prepared) : Prepared =
        let line, step = state.Current, "surface multiples"
        let shown = Changed.between line (line.Holding found.Primaries)
        let guided () =
            let bench, plan = Bench(line.Geometry, line.Traces.Positions), fst (finishing state)
            let removed = bench.Sample found.Primaries
            bench.Pick(work, Traces.map (found.ToZeroPhase >> Preparation.filter plan) removed, state.Sea)
            |> Option.map (fun picked -> tried work (step, isAsked) (bench, picked.Velocity) (removed, shown) state)
        let isStrong = isAsked || found.Explained >= SurfaceMultiples.leastExplained
        let removal, next =
            (if LandLine.HasFold line.Geometry then guided () else None)
            |> Option.defaultValue (untried isAsked, (if isStrong then Steps.viewing step shown state else state))
        let hasWon = removal.Applied && not (System.Double.IsNaN removal.Lost)
        if isStrong || hasWon then
            {
                next with
                    Demultipled = Some found
                    Multiples =
                        Some(PredictedMultiples(line.Geometry, line.Traces, found.Primaries, line.Scales.Period))
            }
            |> applied removal (Outcome.SurfaceMultiples(found, removal)) (fun own -> own.Holding found.Primaries)
        else
            Steps.noting (Outcome.NoSurfaceMultiples true) next

    /// Predicts the surface multiples from the data, and subtracts them.
    let surface (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let asked = state.Wishes.Asks Demultiple.Surface
        Require.that
            (not asked || state.Sea.IsSome)
            "No sea floor was found, and predicting surface multiples needs it. Give it with --water."
        match state.Sea with
        | Some sea when asked || (state.Wishes.Allows Demultiple.Surface && holdsBounces line) ->
            let work = host.Begin "Predicting multiples"
            match
                SurfaceMultiples.removeInto
                    work
                    host.Room
                    (asked, state.OpensWithArrivals)
                    sea
                    line.Geometry
                    line.Traces
            with
            | Some found -> subtracted work asked found state
            | None -> Steps.noting (Outcome.NoSurfaceMultiples true) state
        | Some _ when state.Wishes.Allows Demultiple.Surface -> Steps.noting (Outcome.NoSurfaceMultiples false) state
        | _ -> state

    /// Tries a change of each gather of a kind, if it is asked for or the line is marine.
    let private eachGather
        (host: IHost)
        (method: Demultiple, step: string, outcome: Removal -> Outcome)
        (bench: Bench, primaries: RmsVelocity)
        (kind: GatherKind, change: Job -> Gather -> Gather)
        (state: Prepared)
        : Prepared =
        let asked = state.Wishes.Asks method
        if asked || (state.Sea.IsSome && state.Wishes.Allows method) then
            let work, sample =
                host.Begin(if method = Demultiple.Radon then "Radon demultiple" else "Reverberation"),
                bench.Sample state.Current.Traces
            let removed =
                if kind = GatherKind.CommonShot then
                    bench.EachShot(work, change work, sample)
                else
                    bench.EachGather(work, change work, sample)
            let removal, next =
                tried work (step, asked) (bench, primaries) (removed, Changed.by kind (change work) state.Current) state
            applied removal (outcome removal) (Steps.each host work kind (change work)) next
        else
            state

    let private byMoveout (host: IHost) (primaries: RmsVelocity) (state: Prepared) : Prepared =
        let line = state.Current
        let guided, period = (Bench(line.Geometry, line.Traces.Positions), primaries), line.Scales.Period * 1.0<s>
        Require.that
            (not (state.Wishes.Asks Demultiple.Reverberation) || state.Sea.IsSome)
            "No sea floor was found. Give it with --water."
        let reverberation (sea: WaterLayer) =
            eachGather
                host
                (Demultiple.Reverberation, "reverberation", Outcome.Reverberation)
                guided
                (GatherKind.CommonShot, fun _ -> Reverberation.remove period sea primaries)
        Option.foldBack reverberation state.Sea state
        |> eachGather
            host
            (Demultiple.Radon, "Radon demultiple", Outcome.Radon)
            guided
            (GatherKind.CommonMidpoint, fun work -> RadonMultiples.remove work period primaries)

    /// Removes the multiples that are left, by the two methods that need the moveout of the primaries.
    let left (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let methods = [ Demultiple.Radon; Demultiple.Reverberation ]
        let asked = List.exists state.Wishes.Asks methods
        if state.Wishes.Asks Demultiple.RadonAfterNmo then
            let work = host.Begin "Radon demultiple"
            let remove = RadonMultiples.removeFromFlat work (line.Scales.Period * 1.0<s>)
            state
            |> Steps.viewing "Radon demultiple" (Changed.by GatherKind.CommonMidpoint remove line)
            |> Steps.holding Outcome.RadonOfFlat (Steps.each host work GatherKind.CommonMidpoint remove line)
        elif asked || (state.Sea.IsSome && List.exists state.Wishes.Allows methods) then
            match
                VelocityPicking.tryPick (host.Begin "Looking for multiples") state.Sea None line.Geometry line.Traces
            with
            | Some picked -> { byMoveout host picked.Velocity state with Primaries = Some picked.Velocity }
            | None ->
                Require.that
                    (not asked)
                    "No primaries line up in the CMP gathers, so multiples cannot be told from them."
                state
        else
            state
