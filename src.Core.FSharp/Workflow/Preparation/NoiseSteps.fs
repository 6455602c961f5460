namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Signal

/// The steps of preparation that take hum, ground roll and guided waves out of land shots.
[<RequireQualifiedAccess>]
module internal NoiseSteps =
    let private mains = [ 50.0<Hz>; 60.0<Hz> ]

    /// One humming channel in a hundred is worth a pass over the line, and chance gives far fewer.
    let private hummingByChance = 0.01

    /// Surface waves have at most this share of the rock's velocity, and no reflection crosses the spread below its own.
    let private rollShare = 0.5

    /// The fans that are tried, over the velocity of the slowest reflections: against ground roll, its higher modes, and
    /// guided waves. A wider one would take the reflections' dips, whose loss a stack hardly shows.
    let private fans = [ rollShare; 0.8; LandLine.WidestFan ]

    /// The prediction takes up to a tenth of the energy of shots that have no roll, and the damping up to a thirtieth.
    let private predictedByChance, private dampedByChance = 0.15, 0.1

    /// Subtracts mains hum, before it can get a trace dropped.
    let hum (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        if state.Wishes.Skips Step.Hum || not state.IsOnLand || line.Geometry.IsStacked then
            state
        else
            let loudest, share = mains |> List.map (fun f -> f, Hum.share f line.Traces) |> List.maxBy snd
            match (Decision.against hummingByChance None (Some loudest, share)).Choice with
            | None -> state
            | Some frequency ->
                let quiet = Steps.eachShot host (host.Begin "Removing hum") (Hum.subtract frequency) line
                Steps.showing "hum" (Outcome.Hum(frequency, share)) quiet state

    /// The ways against roll that is slower than `fastest`, as far as each finds any in a few shots. Damping costs the
    /// reflections some of their low frequencies, so it comes second.
    let private remedies (work: Job) (line: Acquisition) (fastest: float<m / s>) =
        seq {
            let subtract = (if line.Geometry.Area.IsSome then RadialRoll.subtract else GroundRoll.subtract) fastest
            let predicted = GroundRoll.share work.Silent subtract line.Geometry line.Traces
            if predicted >= predictedByChance then
                Trying.named "predicted" (Outcome.GroundRoll(fastest, predicted), subtract)
            let damped = ScatteredRoll.share work.Silent fastest line.Geometry line.Traces
            if damped >= dampedByChance then
                Trying.named "damped" (Outcome.ScatteredRoll(fastest, damped), ScatteredRoll.damp fastest)
        }

    /// Subtracts the ground roll that neighbouring traces predict, aliased or not, or damps what is scattered. Records with
    /// too little fold for a trial have only their first arrivals to go by, and get the first remedy that finds any.
    let groundRoll (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let work () = host.Begin "Removing ground roll"
        match state.Land with
        | _ when state.Wishes.Skips Step.GroundRoll -> state
        | Some onLand ->
            let job = work ()
            let ways = remedies job line (rollShare * onLand.SlowestReflection)
            Trying.onShots host job ("ground roll", id) (Seq.toList ways) state
        | None when state.IsOnLand && line.Geometry.ReceiverSpacing > 0.0<m> && not (LandLine.HasFold line.Geometry) ->
            let remove (rock: float<m / s>) =
                let job = work ()
                Seq.tryHead (remedies job line (rollShare * rock))
                |> Option.map (fun { Choice = outcome, change } ->
                    Steps.showing "ground roll" outcome (Steps.eachShot host job change line) state)
            Statics.shallowVelocity (line.EvenInOffset line.AsRecorded)
            |> Option.bind remove
            |> Option.defaultValue state
        | None -> state

    /// Rejects what crosses the spread more slowly than reflections do.
    let fan (host: IHost) (state: Prepared) : Prepared =
        let wishes = state.Wishes
        let next = {
            state with
                Land = state.Land |> Option.map (fun onLand -> { onLand with PendingFan = None })
        }
        let line, window = state.Current, state.Land |> Option.bind (_.Period >> Trying.levelledOver wishes)
        let canAct () =
            not state.IsLine
            || line.Geometry.Gathers GatherKind.CommonShot
               |> Array.exists (Array.map (fun trace -> line.Traces.Positions[trace]) >> Fan.suits)
        let level = Option.foldBack Filters.agc window
        match wishes.Fan, state.Land with
        | Some given, _ ->
            Require.that
                (canAct ())
                "A fan needs shots of eight or more traces whose offsets differ in even steps. If the headers lack the offsets, give them with --spread or --geometry."
            let changed = Steps.eachShot host (host.Begin "F-k fan") (Trying.fan state.IsLine window given) line
            next
            |> Steps.viewing "fan" (Changed.byLater GatherKind.CommonShot level (Trying.reject state.IsLine given) line)
            |> Steps.holding (Outcome.Fan(given, window)) changed
        | None, Some onLand when not (wishes.Skips Step.GroundRoll) && canAct () ->
            let ways = [
                for share in fans do
                    let velocity = share * onLand.SlowestReflection
                    Trying.way
                        $"{float velocity:F0} m/s"
                        (Outcome.Fan(velocity, window), Trying.reject state.IsLine velocity)
            ]
            Trying.onShots host (host.Begin "F-k fan") ("fan", level) ways next
        | None, _ -> next
