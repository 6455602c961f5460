namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Trials

/// One way to take a step.
[<NoEquality; NoComparison>]
type internal Way<'Choice> = { Name: string; Choice: 'Choice }

/// How the steps of a land line are tried on its sample, and chosen.
[<RequireQualifiedAccess>]
module internal Trying =
    /// A fan levels its traces over so many periods first, or the loudest waves would ring through the rest.
    let private levelling = 5.0

    /// The picks slower than this share of them may be strays.
    let private slowStrays = 0.1

    let way (name: FormattableString) (choice: 'Choice) : Way<'Choice> = {
        Name = FormattableString.Invariant name
        Choice = choice
    }

    /// The way that leaves a step out.
    let none<'Choice> : Way<'Choice option> = way $"none" None

    /// The first way, unless the best of the others is significantly better. The state keeps the record.
    let best (step: string) (scored: (Way<'Choice> * Score) list) (state: Prepared) : 'Choice * Prepared =
        match scored with
        | (usual, held) :: (_ :: _ as others) ->
            let rival, score = others |> List.maxBy (fun (_, own) -> own.Value)
            let lead = score.Lead held
            let won = if lead > Decision.significant then rival else usual
            let trial = Trial(step, won.Name, [ for own, found in scored -> own.Name, found.Value ], lead)
            won.Choice, { state with Tried = state.Tried @ [ trial ] }
        | _ -> (fst scored.Head).Choice, state

    /// The fan at a velocity, on levelled traces unless the gain is to be left alone.
    let fan (wishes: Wishes) (period: float) (velocity: float<m / s>) : Gather -> Gather =
        if wishes.Skips Step.Gain || wishes.AgcWindow = Some 0.0<s> then
            Fan.reject velocity
        else
            Filters.agc (levelling * period * 1.0<s>) >> Fan.reject velocity

    /// A sample with the steps that are still to come, as they are now expected to be.
    let finished (job: Job) (wishes: Wishes) (onLand: LandLine) (sample: ITraceSource) : ITraceSource =
        onLand.PendingFan
        |> Option.fold (fun own velocity -> onLand.Bench.EachShot(job, fan wishes onLand.Period velocity, own)) sample
        |> Traces.map (Preparation.filter (wishes.Over onLand.Expected))

    let agreement (job: Job) (wishes: Wishes) (onLand: LandLine) (sample: ITraceSource) : Agreement =
        onLand.Bench.Measure(job, onLand.Guide, finished job wishes onLand sample)

    /// The line with the velocities that a sample shows, and its score in them. Nothing if no reflections line up, and
    /// none were given.
    let guided (job: Job) (wishes: Wishes) (onLand: LandLine) (sample: ITraceSource) : (LandLine * Score) option =
        let ready = finished job wishes onLand sample
        let ofPicks (picked: Stacking.PickedVelocity) =
            picked.Velocity, Statistics.quantile slowStrays [| for pick in picked.Picks -> float pick.Velocity |]
        let ofGiven (interval: Conversion.DixResult) =
            let rms = Conversion.Dix.toRms interval.Velocity
            rms, Statistics.quantile slowStrays (Array.map float rms.Grid.Data)
        onLand.Bench.Pick(job, ready)
        |> Option.map ofPicks
        |> Option.orElseWith (fun () -> Option.map ofGiven wishes.StartInterval)
        |> Option.map (fun (guide, slowest) ->
            { onLand with Guide = guide; SlowestReflection = slowest * 1.0<m / s> },
            onLand.Bench.Measure(job, guide, ready).Score)

    /// Tries changes of each shot, and applies the best to the line. The first way is to leave it alone.
    let onShots
        (host: IHost)
        (work: Job)
        (step: string)
        (ways: Way<Outcome * (Gather -> Gather)> list)
        (state: Prepared)
        : Prepared =
        let onLand = state.Land.Value
        let sample = onLand.Bench.Sample state.Current.Traces
        let score (own: ITraceSource) = (agreement work state.Wishes onLand own).Score
        let scored = [
            none, score sample
            for own in ways do
                { Name = own.Name; Choice = Some own.Choice },
                score (onLand.Bench.EachShot(work, snd own.Choice, sample))
        ]
        match best step scored state with
        | Some(outcome, change), next -> Steps.showing outcome (Steps.eachShot host work change state.Current) next
        | None, next -> next
