namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Signal
open Seismic.Core.Stacking

/// The steps of preparation that shift the traces of a land line.
[<RequireQualifiedAccess>]
module internal StaticsSteps =
    /// Station delays of this share of a period cost a stack 6% of its amplitude.
    let private harmlessDelay = 0.04

    /// Reflections this much slower than the first arrivals are shear waves, with statics of their own.
    let private shearRatio = 0.7

    /// Knots are so many stations apart. The stations' own terms give the shorter wavelengths.
    let private knotStations = 5.0

    /// The steps on each grid. Statics need only the slow top, which settles first.
    let private iterations = 4

    /// Residual statics below this share of a period are what noise alone would give, and cost a stack under 1%.
    let private leastResidual = 0.015

    /// Statics are large if they raise the likeness of a CMP's traces by this factor.
    let private largeGain = 1.2

    let private shiftable (state: Prepared) : LandLine option =
        state.Land
        |> Option.filter (fun _ -> state.Raw.Recording.AllowsStatics && not (state.Wishes.Skips Step.Statics))

    /// The velocity of the elevation statics or, on level ground, of the first breaks.
    let private replacementOf (line: Acquisition) (onLand: LandLine) : float<m / s> option =
        line.Recording.Statics
        |> Option.map _.Velocity
        |> Option.orElse (onLand.Picks |> Option.map (_.Breaks >> Seq.toArray >> RefractionStatics.refractor))

    let private fromBreaks (host: IHost) (line: Acquisition) (onLand: LandLine) (picks: BreakPicks) : Refraction =
        let breaks = [| for pick in picks.Breaks -> line.Placed pick |]
        let refractor = RefractionStatics.refractor breaks
        if refractor < 0.0<m / s> || onLand.SlowestReflection < shearRatio * refractor then
            Refraction.SlowReflections
        elif line.Geometry.Area.IsSome then
            let replacement = defaultArg (replacementOf line onLand) refractor
            let times = Array.create line.Indices.Length nan
            for pick in picks.Breaks do
                times[pick.Trace - 1] <- float (pick.Time + line.ShiftOf(pick.Trace - 1))
            DelayTimes.statics (host.Begin "Refraction statics") replacement line.Geometry line.Traces.Positions times
            |> Option.fold (fun _ statics -> Refraction.Applied(None, statics, replacement)) Refraction.Unexplained
        else
            let work = host.Begin "First-arrival tomography"
            let settings = {
                BreakInversion.defaults with
                    Spacing = Some(knotStations * line.Geometry.StationSpacing)
                    Iterations = iterations
            }
            let replacement = defaultArg (replacementOf line onLand) refractor
            match Refractions.invert work settings line breaks with
            | Some model ->
                Refraction.Applied(Some model, RefractionStatics.find work replacement breaks model, replacement)
            | None -> Refraction.Unexplained

    /// Statics are right only for vertical rays. So refraction statics, and elevation statics of over half a period, distort the
    /// moveout, and the velocities are then picked on a floating datum.
    let private floatingDatum (line: Acquisition) (onLand: LandLine) (statics: StationStatics option) =
        let elevation = Array.init line.Indices.Length line.ShiftOf
        replacementOf line onLand
        |> Option.filter (fun _ ->
            statics.IsSome || elevation |> Array.exists (fun shift -> abs (float shift) > 0.5 * onLand.Period))
        |> Option.map (fun replacement ->
            let weathering =
                match statics, onLand.Picks with
                | Some found, Some picks ->
                    let ratio =
                        min
                            1.0
                            (RefractionStatics.weathering [| for pick in picks.Breaks -> line.Placed pick |]
                             / replacement)
                    [| for position in line.Traces.Positions -> -ratio * found.Of position |]
                | _ -> Array.zeroCreate elevation.Length
            FloatingDatum(line.Geometry, replacement, elevation, weathering))

    /// The line on its floating datum, with these refraction statics or with none, and its first arrivals there.
    let private moved (state: Prepared) (onLand: LandLine) (statics: StationStatics option) : Acquisition * LandLine =
        let line, wishes = state.Current, state.Wishes
        // A mute that is given has its times on the flat datum.
        let floating =
            if (shiftable state).IsSome && wishes.Mute.IsNone && wishes.InsideMute.IsNone && state.IsLine then
                floatingDatum line onLand statics
            else
                None
        let shifts =
            floating
            |> Option.fold (fun _ -> _.Shifts) (Array.zeroCreate line.Indices.Length)
            |> Option.foldBack (fun (own: StationStatics) -> Array.map2 (+) (own.OfAll line.Traces.Positions)) statics
        let traces =
            if statics.IsNone && floating.IsNone then
                line.Traces
            else
                Statics.apply shifts line.Traces
        let onsets =
            match onLand.Picks with
            | Some picks ->
                FirstArrivals.curveThrough [|
                    for pick in picks.Breaks ->
                        float pick.Distance, float (pick.Time + line.ShiftOf(pick.Trace - 1) + shifts[pick.Trace - 1])
                |]
            | None -> FirstArrivals.curveOf onLand.Period (Traces.sample 800 traces)
        let mute = onsets |> Option.map (FirstArrivals.muteAt FirstArrivals.usualMute onLand.Period)
        line.Shifted(traces, statics),
        {
            onLand with
                Onsets = onsets
                Expected = { onLand.Expected with Mute = mute }
                Refraction = statics
                Floating = floating
        }

    /// Applies refraction statics, unless they are slight or the stack is clearly better without them, and moves the traces
    /// to a floating datum. Each way is tried in its own velocities.
    let refraction (host: IHost) (state: Prepared) : Prepared =
        match state.Land with
        | None -> state
        | Some onLand ->
            let work = host.Begin "Refraction statics"
            let tried (statics: StationStatics option) =
                let line, own = moved state onLand statics
                let sample = own.Bench.Sample line.Traces
                let found, score =
                    Trying.guided work state own sample
                    |> Option.defaultWith (fun () -> own, (Trying.agreement work state.Wishes own sample).Score)
                line, found, score
            let way (name: string) (outcome: Refraction option) (line, found, score) =
                Trying.way $"{name}" (outcome, line, found), score
            let (_, muted, _) as bare = tried None
            let result =
                shiftable state
                |> Option.map (fun _ ->
                    onLand.Picks |> Option.fold (fun _ -> fromBreaks host state.Current muted) Refraction.Unclear)
            let ways =
                match result with
                | Some(Refraction.Applied(_, statics, _)) ->
                    let applied () = way "applied" result (tried (Some statics))
                    if state.Wishes.FirstBreaks.IsSome then
                        [ applied () ]
                    elif float statics.Rms < harmlessDelay * onLand.Period then
                        [ way "none" (Some(Refraction.Slight statics.Rms)) bare ]
                    else
                        [ applied (); way "none" (Some Refraction.Harmful) bare ]
                | _ -> [ way "none" result bare ]
            let show (_, shifted: Acquisition, _) = Changed.between state.Current shifted
            let (outcome, line, found), next = Trying.best "refraction statics" show ways state
            let model =
                match outcome with
                | Some(Refraction.Applied(own, _, _)) -> own
                | _ -> None
            let arrivals =
                match outcome, result, onLand.Picks with
                | Some(Refraction.Applied _ | Refraction.Slight _),
                  Some(Refraction.Applied(Some own, _, replacement)),
                  Some picks ->
                    let breaks = [| for pick in picks.Breaks -> line.Placed pick |]
                    Some(RockArrivals.OnLand(breaks, own, RefractionStatics.thickness replacement own))
                | _ -> None
            let kept =
                if found.Refraction.IsNone && found.Floating.IsNone then
                    line
                else
                    Steps.eachShot host work id line
            ({
                next with
                    Current = kept
                    Land = Some { found with Model = model; Arrivals = arrivals }
             },
             outcome)
            ||> Option.fold (fun before own -> Steps.noting (Outcome.Refraction own) before)

    let private shifted (statics: StationStatics) (traces: ITraceSource) : ITraceSource =
        Statics.apply (statics.OfAll traces.Positions) traces

    /// The velocity at each trace. That of one row does not serve a whole 3-D survey.
    let private velocityAt (job: Job) (line: Acquisition) (ofRow: RmsVelocity) : int -> RmsVelocity =
        match
            line.Geometry.Area |> Option.bind (fun area -> VolumePicking.tryPick job.Silent None area line.Traces)
        with
        | Some picked ->
            let rms = picked.Velocity
            fun trace ->
                let midpoint = line.Geometry.Area.Value.Places[trace].Midpoint
                Nmo.below rms (float midpoint.Y, float midpoint.X)
        | None -> fun _ -> ofRow

    /// Picks the velocities of a shaped line, and fits residual statics in them. There are none if they are slight, or harm the
    /// gathers that they were not fitted to.
    let private fitted (host: IHost) (state: Prepared) : ResidualFit option * Prepared =
        let onLand, work = state.Land.Value, host.Begin "Residual statics"
        let line = Steps.eachShot host (work.Part(0.0, 0.2)) id state.Current
        let picked =
            VelocityPicking.tryPick (work.Part(0.2, 0.6)) None None line.Geometry line.Traces
            |> Trying.velocities work state
        let velocity = picked |> Option.fold (fun _ -> fst) onLand.Guide
        let ways = [
            if picked.IsSome then
                let fit =
                    ResidualStatics.findWithout
                        onLand.Bench.Held
                        (work.Part(0.6, 1.0))
                        (velocityAt work line velocity)
                        line.Geometry
                        line.Traces
                if float fit.Statics.Rms >= leastResidual * onLand.Period then
                    Trying.named "applied" (Some fit)
            Trying.none
        ]
        let score (fit: ResidualFit option) =
            let traces = fit |> Option.fold (fun own found -> shifted found.Statics own) line.Traces
            onLand.Bench.MeasureHeld(work, velocity, onLand.Bench.Sample traces).Score
        let show (fit: ResidualFit option) = Changed.between line (line.Holding(shifted fit.Value.Statics line.Traces))
        Trying.best "residual statics" show [ for own in ways -> own, score own.Choice ] {
            state with
                Current = line
                Land = Some { onLand with Guide = velocity }
        }

    let private applied (fit: ResidualFit option) (state: Prepared) : Prepared =
        match fit, state.Land with
        | Some { Statics = statics }, Some onLand ->
            let total = onLand.Residual |> Option.fold (fun (own: StationStatics) -> own.Plus) statics
            {
                state with
                    Current = state.Current.Shifted(shifted statics state.Current.Traces, Some statics)
                    Land = Some { onLand with Residual = Some total }
            }
        | _ -> state

    /// Takes the steps of `shape`, applies residual statics, and brings the traces to the flat datum. Large statics had blurred
    /// the velocities and the stacks on which those steps were tried, and their high frequencies most. So with them in place,
    /// all of it is done once more.
    let residualAfter (host: IHost) (shape: Prepared -> Prepared) (state: Prepared) : Prepared =
        match shiftable state with
        | None -> shape state
        | Some before ->
            let fit, shaped =
                match fitted host (shape state) with
                | Some large, first when large.Gain > largeGain ->
                    {
                        state with
                            Land = Some { before with Guide = first.Land.Value.Guide }
                            Views = state.Views @ [ List.last first.Views ]
                    }
                    |> applied (Some large)
                    |> shape
                    |> fitted host
                | first -> first
            let last = applied fit shaped
            let line, onLand = last.Current, last.Land.Value
            let flat =
                if fit.IsNone && onLand.Floating.IsNone then
                    line
                else
                    onLand.Floating
                    |> Option.fold
                        (fun (own: Acquisition) datum -> own.Holding(datum.ToFlat(onLand.Guide, own.Traces)))
                        line
                    |> Steps.eachShot host (host.Begin "Residual statics") id
            Steps.holding (Outcome.ResidualStatics onLand.Residual) flat last
