namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Signal

/// The steps of preparation that a sea calls for.
[<RequireQualifiedAccess>]
module internal SeaSteps =
    /// Witnesses of time zero that are farther apart than this many periods have not timed the same lobe.
    let private sameLobe = 0.5

    /// A delay of fewer periods than this may be the doing of the arrays, or of a few metres of offset.
    let private leastDelay = 0.125

    let private floorOf (host: IHost) (wishes: Wishes) (line: Acquisition) : WaterLayer option =
        wishes.Water
        |> Option.orElseWith (fun () ->
            if wishes.Skips Step.Sea || line.Geometry.Area.IsSome then
                None
            else
                SeaFloor.findUnder (host.Begin "Preparing") wishes.SurfaceVelocity line.Geometry line.Traces)

    /// Looks for the sea floor, which makes a line marine for all that follows.
    let findSea (host: IHost) (state: Prepared) : Prepared =
        let sea = floorOf host state.Wishes state.Current
        {
            state with
                Sea = sea
                OpensWithArrivals = sea.IsSome && (Preparation.chooseFilters false state.Current.Traces).Mute.IsSome
        }

    /// Cuts swell and bursts out of the shots, before they can get a trace dropped.
    let swell (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        if state.Wishes.SwellUpTo.IsNone && (state.Sea.IsNone || state.Wishes.Skips Step.Swell) then
            state
        else
            let work = host.Begin "Removing swell"
            let period = line.Scales.Period
            let measured () =
                Swell.reach work period (line.Geometry.Gathers GatherKind.CommonShot) line.Traces
            match state.Wishes.SwellUpTo |> Option.orElseWith measured with
            | None -> Steps.noting (Outcome.Swell None) state
            | Some top ->
                let calm = Steps.eachShot host work (Swell.attenuate (period * 1.0<s>) top) line
                Steps.showing "swell" (Outcome.Swell(Some top)) calm state

    /// Makes the data zero-phase with the wavelet that the multiples revealed, times them by that and by the direct wave, and
    /// picks the floor again. Where the two witnesses agree, their mean is taken. Otherwise the multiples decide, since they do
    /// not depend on the offsets in the headers.
    let wavelet (host: IHost) (state: Prepared) : Prepared =
        match state.Sea with
        | Some sea when not (state.Wishes.Skips Step.Wavelet) && state.Wishes.Deconvolution.IsNone ->
            let line, period = state.Current, state.Current.Scales.Period * 1.0<s>
            let toZeroPhase = state.Demultipled |> Option.fold (fun _ found -> found.ToZeroPhase) id
            let direct = DirectWave.Of(sea, float period, line.Geometry, line.Traces)
            let left = direct.Delay toZeroPhase
            let shift =
                match state.Demultipled, left with
                | Some _, Some late when abs late < sameLobe * period -> 0.5 * late
                | None, Some late when abs late > leastDelay * period -> late
                | _ -> 0.0<s>
            let ofMultiples = state.Demultipled |> Option.map _.Delay
            let timing = {
                Delay = defaultArg ofMultiples 0.0<s> + shift
                OfMultiples = ofMultiples
                OfDirectWave = left |> Option.map ((+) (defaultArg ofMultiples 0.0<s>))
            }
            if ofMultiples.IsNone && shift = 0.0<s> then
                if left.IsSome then Steps.noting (Outcome.SeaWavelet timing) state else state
            else
                let shape = toZeroPhase >> Filters.advance shift
                let work = host.Begin "Shaping the wavelet"
                let shaped = Steps.eachShot host work shape line
                let again () =
                    let water =
                        // The rock under the floor makes its velocity high, and the direct wave knows only the surface.
                        match
                            List.choose id [
                                floorOf host state.Wishes shaped |> Option.map _.Velocity
                                direct.Velocity
                            ]
                        with
                        | [] -> WaterLayer.Usual * 1.0<m / s>
                        | witnesses -> List.average witnesses
                    SeaFloor.follow work.Silent (sea, timing.Delay) water shaped.Geometry shaped.Traces
                Steps.showing "wavelet" (Outcome.SeaWavelet timing) shaped {
                    state with
                        Sea = state.Wishes.Water |> Option.orElseWith again |> Option.orElse state.Sea
                        Multiples = state.Multiples |> Option.map (fun found -> found.Shaped shape)
                }
        | _ -> state

    /// The spectrum of n independent samples of reflectivity tilts by chance, which passes for a 1/Q of this factor over n√n.
    let private lossByChance = 2.5

    /// Estimates Q below the floor, and makes up for it if the loss is more than chance would show. No trial can judge this step: its
    /// gain is in the phase, which turns by some 20° in each second of rock, and in which near and far offsets agree either way.
    let attenuation (host: IHost) (state: Prepared) : Prepared =
        match state.Sea, state.Primaries, state.Demultipled with
        | Some sea, Some primaries, Some _ when state.SeaTiming.IsSome ->
            let line, work = state.Current, host.Begin "Attenuation"
            let bench = Trials.Bench(line.Geometry, line.Traces.Positions)
            let plan = {
                state.Wishes.Over(Preparation.chooseFilters state.OpensWithArrivals line.Traces) with
                    AgcWindow = None
            }
            let found =
                bench.MeasureUnstretched(
                    work,
                    primaries,
                    Traces.map (Preparation.filter plan) (bench.Sample line.Traces)
                )
            let floor = Statistics.median (Array.map sea.TimeAt (sea.X.Coordinates()))
            let isEvident (band: Band) (quality: float) =
                (float (band.High - band.Low) * (line.Traces.Time.Last - floor)) ** 1.5 > lossByChance * quality
            match found.Band, Option.bind found.Quality found.Band with
            | Some band, Some quality when isEvident band quality ->
                let made = Steps.eachShot host work (Attenuation.compensate quality band floor) line
                Steps.showing "attenuation" (Outcome.Attenuation quality) made state
            | _ -> state
        | _ -> state

    /// Silences the water above the floor. It follows the gains, so that they do not see its edge.
    let muteWater (state: Prepared) : Prepared =
        match state.Sea with
        | Some sea when not (state.Wishes.Skips Step.Mute) && state.Wishes.Mute.IsNone ->
            let line = state.Current
            let mute = SeaFloor.muteWater sea line.Scales.Period
            { state with Current = line.Holding(Traces.map mute line.Traces) }
            |> Steps.viewing "water mute" (Changed.by (Changed.usualKind line) mute line)
        | _ -> state
