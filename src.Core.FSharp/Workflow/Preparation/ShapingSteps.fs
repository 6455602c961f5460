namespace Seismic.Core.Workflow

open System.Numerics
open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// The steps of preparation that shape the spectrum of a land line's reflections.
[<RequireQualifiedAccess>]
module internal ShapingSteps =
    /// Stations that differ by less than this, in dB, cost a stack under 2% of its signal-to-noise power.
    let private harmlessSpread = 1.0

    /// Runs a step with the finished sample and the line's band, unless the wavelet is the user's to shape.
    let private inBand
        (host: IHost)
        (name: string)
        (step: Job -> LandLine -> ITraceSource -> Band -> Prepared)
        (state: Prepared)
        =
        let wishes = state.Wishes
        match state.Land |> Option.map (fun onLand -> onLand, (wishes.Over onLand.Expected).Band) with
        | Some(onLand, Some band) when not (wishes.Skips Step.Wavelet) && wishes.Deconvolution.IsNone ->
            let work = host.Begin name
            step work onLand (Trying.finished work wishes onLand (onLand.Bench.Sample state.Current.Traces)) band
        | _ -> state

    /// Levels the spectrum within the band, as far as each frequency holds signal. The phase stays.
    let whitening (host: IHost) (state: Prepared) : Prepared =
        let tryIn (work: Job) (onLand: LandLine) (sample: ITraceSource) (band: Band) =
            let agreement = onLand.Bench.MeasureFinely(work, onLand.Guide, sample)
            let time, gain = state.Current.Traces.Time, agreement.Whitening band
            let ways = [ Trying.named "whole" 1.0; Trying.named "half" 0.5; Trying.named "none" 0.0 ]
            let whiten (power: float) =
                Filters.through (TraceSpectrum(time.Count, time.Step).Response(fun f -> Complex(gain f ** power, 0.0)))
            match
                Trying.best
                    "whitening"
                    (fun power -> Changed.by (Changed.usualKind state.Current) (whiten power) state.Current)
                    [ for own in ways -> own, agreement.Through(fun f -> gain f ** own.Choice) ]
                    state
            with
            | 0.0, next -> next
            | power, next ->
                let tilt = 20.0 * power * log10 (gain (float band.High) / gain (float band.Low))
                Steps.holding (Outcome.Whitening tilt) (Steps.eachShot host work (whiten power) state.Current) next
        inBand host "Whitening" tryIn state

    /// Estimates Q, and makes up for it if that helps. It does not where the late high frequencies are lost in noise.
    let attenuation (host: IHost) (state: Prepared) : Prepared =
        let tryIn (work: Job) (onLand: LandLine) (sample: ITraceSource) (band: Band) =
            match onLand.Bench.MeasureUnstretched(work, onLand.Guide, sample).Quality band with
            | Some quality ->
                let way =
                    Trying.way
                        $"Q of {quality:F0}"
                        (Outcome.Attenuation quality, Attenuation.compensate quality band 0.0)
                Trying.onShots host work ("attenuation", id) [ way ] state
            | None -> state
        inBand host "Attenuation" tryIn state

    /// Makes the stations alike in level and spectrum, if they differ, unless the stack is clearly the worse for it.
    let stations (host: IHost) (state: Prepared) : Prepared =
        match state.Land with
        | Some onLand when not (state.Wishes.Skips Step.Stations) ->
            let line, work = state.Current, host.Begin "Matching the stations"
            let plan = Preparation.withPower { state.Wishes.Over onLand.Expected with AgcWindow = None } line.Traces
            let filters =
                StationFilters.MeasureIn(work.Part(0.0, 0.7), Preparation.filter plan, line.Geometry, line.Traces)
            let matched = filters.Apply line.Traces
            let score (traces: ITraceSource) =
                (Trying.agreement work state.Wishes onLand (onLand.Bench.Sample traces)).Score
            let applies, next =
                if filters.Spread < harmlessSpread then
                    false, state
                else
                    let scored = [
                        Trying.named "matched" true, score matched
                        Trying.named "none" false, score line.Traces
                    ]
                    Trying.best "stations" (fun _ -> Changed.between line (line.Holding matched)) scored state
            let kept =
                if applies then
                    Steps.eachShot host (work.Part(0.7, 1.0)) id (line.Holding matched)
                else
                    line
            Steps.holding (Outcome.Stations(filters.Spread, applies)) kept next
        | _ -> state
