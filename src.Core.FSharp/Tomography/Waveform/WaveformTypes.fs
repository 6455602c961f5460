namespace Seismic.Core

open System.Collections.Immutable
open Seismic.Core.Numerics

/// How far a modelled trace is from a recorded one.
type IWaveformMisfit =
    /// The misfit, and its derivative by each modelled sample. Both traces are in one band and have the same weights in
    /// time. The size of the modelled one is arbitrary.
    abstract Compare: recorded: float32[] * modelled: float32[] -> struct (float * float32[])

/// One minus the traces' normalised correlation (Choi and Alkhalifah, 2012), which no gain of a trace can change.
[<Sealed>]
type CorrelationMisfit() =
    interface IWaveformMisfit with
        member _.Compare(recorded, modelled) =
            let inner (a: float32[]) (b: float32[]) = Vectors.inner a 0 b 0 a.Length
            let own, other = sqrt (inner modelled modelled), sqrt (inner recorded recorded)
            let slope = Array.zeroCreate modelled.Length
            if own > 0.0 && other > 0.0 then
                let correlation = inner recorded modelled / (own * other)
                Vectors.accumulate slope 0 (float32 (-1.0 / (own * other))) recorded 0 slope.Length
                Vectors.accumulate slope 0 (float32 (correlation / (own * own))) modelled 0 slope.Length
                struct (1.0 - correlation, slope)
            else
                struct (1.0, slope)

/// A misfit that sees offset and time. `at` gives the misfit of the trace at a position, whose samples lie on a time axis.
[<Sealed>]
type PlacedMisfit(at: System.Func<TracePosition, Axis, IWaveformMisfit>) =
    do System.ArgumentNullException.ThrowIfNull at

    /// The misfit of one trace. A waveform inversion asks for it from any thread.
    member _.At(position: TracePosition, time: Axis) : IWaveformMisfit = at.Invoke(position, time)

    interface IWaveformMisfit with
        member _.Compare(_, _) =
            Require.fail "This misfit depends on the trace's position and times. Compare with the one that At gives."

/// One pass of a waveform inversion.
type WaveformPass = {
    /// The frequencies that are fitted.
    Band: Band
    /// Whether the early arrivals rule. If not, the reflections count as much.
    Early: bool
}

/// Settings of a waveform inversion.
type WaveformSettings = {
    /// The passes, in order.
    Passes: ImmutableArray<WaveformPass>
    /// The most steps in each.
    Iterations: int
    /// Whether depth 0 reflects.
    FreeSurface: bool
    /// The sea, which is held fixed.
    Water: WaterLayer option
    /// The misfit of one trace. The objective is their sum.
    Misfit: IWaveformMisfit
    /// Penalties that are added to it. They see the pass's mesh as the coefficients of a spline, and no points.
    Regularisers: IRegulariser list
}

/// What one pass did. Its misfits are means over the traces of shots that no pass fits.
[<Struct>]
type WaveformOutcome = {
    /// The steps that it took.
    Steps: int
    /// The misfit at its start.
    Before: float
    /// The misfit at its end. Unless this is lower, the pass's model was dropped.
    After: float
    /// The share of those traces that then fit far better when they are shifted by about half a period or more.
    Skipped: float
}

/// A waveform inversion after some of its passes.
type WaveformState = {
    /// The model.
    Velocity: DepthVelocity
    /// One for each pass that is done.
    Outcomes: ImmutableArray<WaveformOutcome>
}
