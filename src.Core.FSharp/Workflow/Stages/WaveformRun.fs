namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Tomography

/// Why the model of a waveform inversion cannot be relied on.
type internal WaveformDoubt =
    | None = 0
    | NoBetter = 1
    | Unexplained = 2
    | CycleSkipped = 3
    | ShortPaths = 4
    | HalfExplained = 5
    | FitsAlready = 6

/// A whole waveform inversion, and its fit before and after to the shots that it held out.
[<NoEquality; NoComparison>]
type internal WaveformRun = {
    Settings: WaveformSettings
    State: WaveformState
    /// The start's bodies, with the surfaces that it has moved.
    Bodies: Body[]
    /// Whether its paths hold too few cycles.
    IsShort: bool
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
        let isCorrelation = run.Settings.Misfit :? CorrelationMisfit
        if run.After.Misfit >= run.Before.Misfit && isCorrelation && run.After.Misfit < Waveform.inPhase then
            WaveformDoubt.FitsAlready
        elif run.After.Misfit >= run.Before.Misfit then
            WaveformDoubt.NoBetter
        elif isUnexplained run.Settings run.State then
            WaveformDoubt.Unexplained
        elif (Seq.last run.State.Outcomes).Skipped > skippedByChance then
            WaveformDoubt.CycleSkipped
        elif run.IsShort then
            WaveformDoubt.ShortPaths
        elif isCorrelation && run.After.Misfit > mostUnexplained then
            WaveformDoubt.HalfExplained
        else
            WaveformDoubt.None

    let verdict (run: WaveformRun) : Verdict =
        match doubt run with
        | WaveformDoubt.None -> Verdict.Good
        | WaveformDoubt.FitsAlready
        | WaveformDoubt.ShortPaths
        | WaveformDoubt.HalfExplained -> Verdict.Doubtful
        | _ -> Verdict.Unreliable

    /// Runs the passes, and stops after a first band that explains nothing. Unless it is known whether the surface is
    /// free, both are tried. After each pass, the surfaces of any bodies are moved and made sharp again.
    let invert
        (host: IHost)
        (asked: WaveformSettings, arePassesGiven: bool)
        (freeSurface: bool option)
        (start: DepthVelocity, bodies: Body[])
        (line: Acquisition)
        : WaveformRun =
        let job = host.Begin "Waveform inversion"
        let geometry = line.Geometry
        let model =
            if start.Grid.Vertical.Count = 1 then
                start
            else
                Earth.over (Earth.underSea asked.Water Earth.smooth) start
        let traces = Waveform.asFromPoint job.Silent asked model geometry line.Traces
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
        let advance (state: WaveformState, solids: Body[]) (pass: int) =
            if isUnexplained settings state then
                state, solids
            else
                let part = job.Part(float pass / count, float (pass + 1) / count)
                let inputs: obj[] = [| line; state.Velocity.Grid; plan; settings.Iterations; settings.FreeSurface |]
                let next =
                    host.Keep(
                        $"waveform {pass + 1}",
                        inputs,
                        fun () -> Waveform.next part settings geometry traces state
                    )
                if solids.Length = 0 || next.Outcomes[pass].After >= next.Outcomes[pass].Before then
                    next, solids
                else
                    let period = 1.0 / float settings.Passes[pass].Band.High
                    let sharp = Edges.sharpened period { Gridded = state.Velocity; Bodies = solids } next.Velocity
                    { next with Velocity = sharp.Gridded }, sharp.Bodies
        let last, moved = Seq.fold advance (first, bodies) (Seq.init settings.Passes.Length id)
        let final = settings.Passes[last.Outcomes.Length - 1]
        let check (state: WaveformState) = Waveform.check job.Silent settings final state.Velocity geometry traces
        {
            Settings = settings
            State = last
            Bodies = moved
            IsShort =
                WaveformBands.isShort
                    final.Band
                    (Signal.Shots.ofSurvey "Waveform inversion" geometry traces.Positions)
                    traces
            Before = check first
            After = check last
        }
