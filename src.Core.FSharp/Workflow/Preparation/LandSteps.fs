namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Signal
open Seismic.Core.Trials

/// The steps of preparation that find a line to be on land, and then its band, its first breaks and its time zero.
[<RequireQualifiedAccess>]
module internal LandSteps =
    /// Thin layers ring causally too, and raise the kurtosis of even a zero-phase wavelet's traces by up to this share.
    let private sharpeningByChance = 0.05

    /// The steps that need a land line's reflections.
    let private onLandOnly = [ Step.Wavelet; Step.Statics; Step.GroundRoll; Step.Stations ]

    /// The line as its sample shows it with a fan at the velocity of the first arrivals, or without one. Waves along the
    /// surface can hide the reflections; but under slow soil these are the slower, and the fan would take them.
    let private described (work: Job) (state: Prepared) (refractor: float<m / s>) : LandLine option =
        let line, wishes = state.Current, state.Wishes
        let bench = Bench(line.Geometry, line.Traces.Positions)
        let bare = {
            Bench = bench
            Guide = RmsVelocity.Constant refractor
            SlowestReflection = refractor
            Period = line.Scales.Period
            Expected = {
                Preparation.chooseFilters true (line.EvenInOffset line.Traces) with
                    TimePower = 0.0
            }
            PendingFan = None
            Picks = None
            Onsets = None
            Model = None
            Arrivals = None
            Refraction = None
            Residual = None
            Floating = None
        }
        let fans =
            match wishes.Fan with
            | None when not (wishes.Skips Step.GroundRoll) -> [ None; Some(LandLine.WidestFan * refractor) ]
            | given -> [ given ]
        let sample = bench.Sample line.Traces
        fans
        |> List.choose (fun fan -> Trying.guided work state { bare with PendingFan = fan } sample)
        |> List.sortByDescending (fun (_, score) -> score.Value)
        |> List.tryHead
        |> Option.map fst

    /// Looks for waves along the surface and for reflections of some fold, which the steps that follow need.
    let findLand (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        if
            state.IsOnLand
            && not (List.forall state.Wishes.Skips onLandOnly)
            && LandLine.HasFold line.Geometry
            && line.Geometry.ReceiverSpacing > 0.0<m>
        then
            let found =
                Statics.refractorVelocity (line.EvenInOffset line.AsRecorded)
                |> Option.bind (described (host.Begin "Preparing") state)
            { state with Land = found }
        else
            state

    /// Picks the first breaks, or takes those that were given, and mends the receivers that they show to be reversed.
    let breaks (host: IHost) (state: Prepared) : Prepared =
        match state.Land with
        | Some onLand when not (List.forall state.Wishes.Skips [ Step.Statics; Step.Wavelet ]) ->
            let line, given = state.Current, state.Wishes.FirstBreaks
            let picks = Option.fold (Refractions.replaced line) (Refractions.pick host line) given
            let usable = Some picks |> Option.filter (fun _ -> given.IsSome || Refractions.areClear line picks)
            { state with Land = Some { onLand with Picks = usable } }
            |> (if picks.Reversed.IsEmpty then Steps.holding else Steps.showing "reversed traces")
                (Outcome.Breaks picks)
                (line.Holding(BreakPicking.rewired picks line.Traces))
        | _ -> state

    /// Makes the wavelet of an impulsive source zero-phase, with its peak at time zero. The minimum phase of the whole
    /// record is removed if that makes it spikier. Under ground roll it does not, and then the first arrivals show the pulse. They
    /// come second, since a head wave has the integral of the reflections' wavelet.
    let wavelet (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let shaped (change: Gather -> Gather) = Steps.eachShot host (host.Begin "Shaping the wavelet") change line
        match state.Land with
        | Some onLand when not (state.Wishes.Skips Step.Wavelet) && state.Wishes.Deconvolution.IsNone ->
            let found = ImpulsiveWavelet.Measure line.Traces
            let decision = Decision.needed sharpeningByChance (found.Sharpening - 1.0)
            match onLand.Picks with
            | Some picks when picks.AreCorrelated -> Steps.noting (Outcome.Pulse None) state
            | Some picks when not decision.Choice ->
                let depthOf (trace: int) = line.Recording.Stations.Heights[line.Indices[trace]].SourceDepth
                let pulse = SourcePulse.Measure(picks, depthOf, BreakPicking.rewired picks line.AsRecorded)
                match pulse with
                | Some own -> Steps.showing "wavelet" (Outcome.Pulse pulse) (shaped own.ToZeroPhase) state
                | None -> Steps.noting (Outcome.Pulse None) state
            | _ when decision.Choice ->
                Steps.showing "wavelet" (Outcome.LandWavelet decision) (shaped found.ToZeroPhase) state
            | _ -> Steps.noting (Outcome.LandWavelet decision) state
        | _ -> state

    /// Finds the band in which the near and far offsets agree, and keeps it unless the wider one of the traces' power is clearly
    /// better, each with its spectrum levelled. The trials that follow count in its period.
    let band (host: IHost) (state: Prepared) : Prepared =
        let withBand (onLand: LandLine) (chosen: Band option) =
            let period = chosen |> Option.fold (fun _ own -> 1.0 / float own.Centre) onLand.Period
            let gain = Some(Preparation.agcPeriods * period * 1.0<s>)
            {
                onLand with
                    Period = period
                    Expected = { onLand.Expected with Band = chosen; AgcWindow = gain }
            }
        match state.Land with
        | None -> state
        | Some onLand when state.Wishes.Band.IsSome || state.Wishes.Skips Step.BandPass -> {
            state with
                Land = Some(withBand onLand state.Wishes.Band)
          }
        | Some onLand ->
            let work, sample = host.Begin "Trying the band", onLand.Bench.Sample state.Current.Traces
            let broad =
                Trying.finished work state.Wishes { onLand with Expected = { onLand.Expected with Band = None } } sample
            let agreement = onLand.Bench.MeasureFinely(work, onLand.Guide, broad)
            let score (own: Band) =
                let level = agreement.Whitening own
                Trying.way $"{own} Hz" (Some own), agreement.Through(fun f -> level f * own.Response(f * 1.0<Hz>))
            let chosen, next =
                match List.choose (Option.map score) [ agreement.Band; onLand.Expected.Band ] with
                | [] -> None, state
                | scored ->
                    let show (own: Band option) =
                        Changed.by (Changed.usualKind state.Current) (Filters.bandPass own.Value) state.Current
                    Trying.best "band" show scored state
            { next with Land = Some(withBand onLand chosen) }
