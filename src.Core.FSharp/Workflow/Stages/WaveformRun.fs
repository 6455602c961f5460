namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Tomography

/// Why the model of a waveform inversion cannot be relied on.
type internal WaveformDoubt =
    | None = 0
    | NoBetter = 1
    | Unexplained = 2
    | CycleSkipped = 3

/// A whole waveform inversion, and its fit before and after to the shots that it held out.
[<NoEquality; NoComparison>]
type internal WaveformRun = {
    Settings: WaveformSettings
    State: WaveformState
    Before: WaveformCheck
    After: WaveformCheck
}

[<RequireQualifiedAccess>]
module internal WaveformRun =
    /// Chance leaves a few traces in a hundred looking a cycle off.
    let private skippedByChance = 0.1

    /// After its first band, a model whose traces correlate at under a half has nothing to build on.
    let private mostUnexplained = 0.5

    let private firstBandPasses = 2

    let private isUnexplained (settings: WaveformSettings) (state: WaveformState) : bool =
        settings.Misfit :? CorrelationMisfit
        && state.Outcomes.Length >= firstBandPasses
        && state.Outcomes[firstBandPasses - 1].After > mostUnexplained

    let doubt (run: WaveformRun) : WaveformDoubt =
        if run.After.Misfit >= run.Before.Misfit then
            WaveformDoubt.NoBetter
        elif isUnexplained run.Settings run.State then
            WaveformDoubt.Unexplained
        elif (Seq.last run.State.Outcomes).Skipped > skippedByChance then
            WaveformDoubt.CycleSkipped
        else
            WaveformDoubt.None

    /// Runs the passes, and stops after a first band that explains nothing. Unless it is known whether the surface is
    /// free, both are tried.
    let invert
        (host: IHost)
        (asked: WaveformSettings, arePassesGiven: bool)
        (freeSurface: bool option)
        (start: DepthVelocity)
        (line: Acquisition)
        : WaveformRun =
        let job = host.Begin "Waveform inversion"
        let geometry, traces = line.Geometry, line.Traces
        let model =
            if start.Grid.Vertical.Count = 1 then
                start
            else
                Earth.over (Earth.underSea asked.Water Earth.smooth) start
        let wanted =
            if arePassesGiven then
                asked
            else
                Waveform.fromStart job.Silent asked model geometry traces
        let first = Waveform.start wanted model traces
        let plan = String.concat " " [ for pass in wanted.Passes -> $"{pass.Band.Low} {pass.Band.High} {pass.Early}" ]
        let measured () =
            host.Keep(
                "waveform surface",
                [| line; model.Grid; plan |],
                fun () -> Waveform.hasFreeSurface job.Silent wanted model geometry traces
            )
        let settings = { wanted with FreeSurface = Option.defaultWith measured freeSurface }
        let count = float settings.Passes.Length
        let advance (state: WaveformState) (pass: int) =
            if isUnexplained settings state then
                state
            else
                let part = job.Part(float pass / count, float (pass + 1) / count)
                let inputs: obj[] = [| line; model.Grid; plan; settings.Iterations; settings.FreeSurface |]
                host.Keep($"waveform {pass + 1}", inputs, fun () -> Waveform.next part settings geometry traces state)
        let last = Seq.fold advance first (Seq.init settings.Passes.Length id)
        let check (state: WaveformState) =
            Waveform.check job.Silent settings settings.Passes[last.Outcomes.Length - 1] state.Velocity geometry traces
        { Settings = settings; State = last; Before = check first; After = check last }
