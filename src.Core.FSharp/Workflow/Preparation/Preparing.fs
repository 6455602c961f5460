namespace Seismic.Core.Workflow

open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Signal

/// Readies raw shots. Each step judges from the traces whether they need it.
[<RequireQualifiedAccess>]
module internal Preparing =
    /// Deconvolution assumes a minimum-phase wavelet, so it runs only when it is asked for.
    let private deconvolution (host: IHost) (state: Prepared) : Prepared =
        match state.Wishes.Deconvolution with
        | Some(gap, length) ->
            let line =
                Steps.eachShot host (host.Begin "Deconvolving") (Deconvolution.predictive gap length) state.Current
            Steps.showing "deconvolution" (Outcome.Deconvolution(gap, length)) line state
        | None -> state

    /// Drops silent, noisy, weak and spiked traces. No step before it may drop any.
    let private rejection (host: IHost) (state: Prepared) : Prepared =
        let line = state.Current
        let bad =
            if state.Wishes.Skips Step.Rejection then
                [||]
            else
                BadTraces.find (host.Begin "Preparing") line.Geometry line.Traces
        let plan = { state.Filters with Rejected = ImmutableArray.CreateRange bad }
        let outcome, next = Outcome.Rejection(bad.Length, line.Indices.Length), { state with Filters = plan }
        if bad.Length = 0 then
            Steps.noting outcome next
        else
            Steps.showing "bad traces" outcome (line.Select(Preparation.kept plan line.Indices.Length)) next

    /// Elevation statics were applied as the line was read.
    let private elevations (state: Prepared) : Prepared =
        if state.Raw.Shifts.IsSome then
            Steps.viewing "elevation statics" (Changed.between (state.Raw.Holding state.Raw.AsRecorded) state.Raw) state
        else
            state

    /// The user's own steps, before the others or after them.
    let private own (host: IHost) (isLast: bool) (state: Prepared) : Prepared =
        (state, state.Wishes.OwnSteps |> List.filter (fun step -> step.IsLast = isLast))
        ||> List.fold (fun before step ->
            Steps.showing
                step.Name
                (Outcome.Own step)
                (Steps.each host (host.Begin step.Name) step.Gathers step.Apply before.Current)
                before)

    /// The steps that bring the reflections out of the noise.
    let private shape (host: IHost) (state: Prepared) : Prepared =
        state
        |> LandSteps.band host
        |> NoiseSteps.groundRoll host
        |> NoiseSteps.fan host
        |> ShapingSteps.whitening host
        |> ShapingSteps.stations host
        |> ShapingSteps.attenuation host
        |> MultipleSteps.left host
        |> SeaSteps.attenuation host
        |> FilterSteps.filters host
        |> FilterSteps.insideMute host
        |> SeaSteps.muteWater

    let run (host: IHost) (wishes: Wishes) (raw: Acquisition) : Prepared =
        if raw.Geometry.Area.IsSome then Wishes.requireOfVolume wishes
        if wishes.Waveform then raw.RequireOffFloor "Waveform inversion"
        if wishes.Image = Some ImageMethod.ReverseTime then
            raw.RequireOffFloor "Reverse-time migration"
        {
            Wishes = wishes
            Raw = raw
            Current = raw
            Sea = None
            OpensWithArrivals = false
            Land = None
            Demultipled = None
            Multiples = None
            Primaries = None
            Filters = Preparation.nothing
            Steps = []
            Views = []
        }
        |> elevations
        |> own host false
        |> SeaSteps.findSea host
        |> SeaSteps.swell host
        |> MultipleSteps.surface host
        |> SeaSteps.wavelet host
        |> NoiseSteps.hum host
        |> deconvolution host
        |> rejection host
        |> LandSteps.findLand host
        |> LandSteps.breaks host
        |> LandSteps.wavelet host
        |> StaticsSteps.refraction host
        |> StaticsSteps.residualAfter host (shape host)
        |> own host true
