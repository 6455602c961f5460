namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Trials

/// One way to take a step.
[<NoEquality; NoComparison>]
type internal Way<'Choice> = { Name: string; Choice: 'Choice }

/// How the steps of a line are tried on its sample, and chosen.
[<RequireQualifiedAccess>]
module internal Trying =
    /// A fan levels its traces over so many periods first, or the loudest waves would ring through the rest.
    let private levelling = 5.0

    /// The picks slower than this share of them may be strays.
    let private slowStrays = 0.1

    let named (name: string) (choice: 'Choice) : Way<'Choice> = { Name = name; Choice = choice }

    /// A way with numbers in its name.
    let way (name: FormattableString) (choice: 'Choice) : Way<'Choice> = named (FormattableString.Invariant name) choice

    /// The way that leaves a step out.
    let none<'Choice> : Way<'Choice option> = named "none" None

    /// Picks that differ from given ones by more than this, in ln v, are of other events.
    let private sameEvents = 0.15

    /// The best of the ways that are significantly better than the first, or else that one. The state keeps the record, with what
    /// `show` makes of that way. If it leaves the traces alone, the best of the others is shown.
    let best
        (step: string)
        (show: 'Choice -> Changed)
        (scored: (Way<'Choice> * Score) list)
        (state: Prepared)
        : 'Choice * Prepared =
        let acts (own: Way<'Choice>) = own.Name <> none.Name
        match scored with
        | (usual, held) :: (_ :: _ as others) ->
            let rival, score = others |> List.maxBy (fun (_, own) -> own.Lead held > Decision.significant, own.Value)
            let lead = score.Lead held
            let won = if lead > Decision.significant then rival else usual
            let trial = Trial(step, won.Name, [ for own, found in scored -> own.Name, found.Value ], lead)
            let shown =
                if acts won then
                    won
                else
                    scored |> List.filter (fst >> acts) |> List.maxBy (snd >> _.Value) |> fst
            let view = {
                Step = step
                Tried = Some(trial, shown.Name)
                Applied = acts won
                Traces = show shown.Choice
            }
            won.Choice, { state with Views = state.Views @ [ view ] }
        | _ ->
            let only = fst scored.Head
            only.Choice, (if acts only then Steps.viewing step (show only.Choice) state else state)

    /// The window of the gain control before a fan: the user's, if there is one.
    let levelledOver (wishes: Wishes) (period: float) : float<s> option =
        Some(defaultArg wishes.AgcWindow (levelling * period * 1.0<s>))
        |> Option.filter (fun window -> window > 0.0<s> && not (wishes.Skips Step.Gain))

    /// The fan along a shot's spread, or along each of its receiver lines.
    let reject (isLine: bool) (velocity: float<m / s>) : Gather -> Gather =
        if isLine then Fan.reject velocity else Spreads.each (Fan.reject velocity)

    let fan (isLine: bool) (window: float<s> option) (velocity: float<m / s>) : Gather -> Gather =
        Option.foldBack Filters.agc window >> reject isLine velocity

    /// A sample with the steps that are still to come, as they are now expected to be.
    let finished (job: Job) (wishes: Wishes) (onLand: LandLine) (sample: ITraceSource) : ITraceSource =
        onLand.PendingFan
        |> Option.fold
            (fun own velocity ->
                onLand.Bench.EachShot(job, fan onLand.Bench.IsOfLine (levelledOver wishes onLand.Period) velocity, own))
            sample
        |> Traces.map (Preparation.filter (wishes.Over onLand.Expected))

    let agreement (job: Job) (wishes: Wishes) (onLand: LandLine) (sample: ITraceSource) : Agreement =
        onLand.Bench.Measure(job, onLand.Guide, finished job wishes onLand sample)

    /// The velocity in which to try steps, and that of the slowest reflections. The line's own picks only sharpen a velocity that
    /// was given, and only if they are of the same events.
    let velocities (job: Job) (state: Prepared) (own: Stacking.PickedVelocity option) : (RmsVelocity * float) option =
        let slowest = Seq.toArray >> Statistics.quantile slowStrays
        let agrees (given: RmsVelocity) (picked: Stacking.PickedVelocity) =
            let misses = [| for pick in picked.Picks -> abs (log (pick.Velocity / given.At(pick.Time, pick.X))) |]
            Statistics.median misses < sameEvents
        let start = VerticalTimes.given (fun () -> job.Silent) None state.Current state.Wishes
        match own, start |> Option.map (_.Velocity >> Conversion.Dix.toRms) with
        | Some picked, given when given |> Option.forall (fun rms -> agrees rms picked) ->
            Some(picked.Velocity, slowest (picked.Picks |> Seq.map (_.Velocity >> float)))
        | _, given -> given |> Option.map (fun rms -> rms, slowest (Seq.map float rms.Grid.Data))

    /// The line with the velocities that a sample shows, and its score in them. Nothing if no reflections line up, and
    /// none were given.
    let guided (job: Job) (state: Prepared) (onLand: LandLine) (sample: ITraceSource) : (LandLine * Score) option =
        let ready = finished job state.Wishes onLand sample
        onLand.Bench.Pick(job, ready, None)
        |> velocities job state
        |> Option.map (fun (guide, slowest) ->
            { onLand with Guide = guide; SlowestReflection = slowest * 1.0<m / s> },
            onLand.Bench.Measure(job, guide, ready).Score)

    /// Tries changes of each shot, and applies the best to the line. The first way is to leave it alone. Every other begins with
    /// `common`, which is not shown as its doing.
    let onShots
        (host: IHost)
        (work: Job)
        (step: string, common: Gather -> Gather)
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
                score (onLand.Bench.EachShot(work, common >> snd own.Choice, sample))
        ]
        let show (way: (Outcome * (Gather -> Gather)) option) =
            Changed.byLater GatherKind.CommonShot common (snd way.Value) state.Current
        match best step show scored state with
        | Some(outcome, change), next ->
            Steps.holding outcome (Steps.eachShot host work (common >> change) state.Current) next
        | None, next -> next
