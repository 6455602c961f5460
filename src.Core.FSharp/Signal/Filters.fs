namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Filters that treat each trace alone.
[<RequireQualifiedAccess>]
module Filters =
    /// Zero-phase band-pass.
    let bandPass (band: Band) (gather: Gather) : Gather =
        band.RequireBelowNyquist gather.Time
        let spectrum = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let response = spectrum.Response(fun frequency -> Complex(band.Response(frequency * 1.0<Hz>), 0.0))
        gather.MapTraces(fun _ trace -> spectrum.Filter(response, Span trace))

    /// Multiplies by time, in seconds, to a power. This undoes spreading and absorption.
    let timePower (power: float) (gather: Gather) : Gather =
        Require.within "power of time" 0.0 8.0 power
        let gain = Array.init gather.Time.Count (fun i -> float32 (max gather.Time[i] 0.0 ** power))
        gather.MapTraces(fun _ trace ->
            for i in 0 .. trace.Length - 1 do
                trace[i] <- trace[i] * gain[i])

    /// Automatic gain control: divides by the RMS amplitude in a sliding window. Muted samples do not count.
    let agc (window: float<s>) (gather: Gather) : Gather =
        Require.positive "AGC window" window
        let radius = int (min (float window / gather.Time.Step / 2.0) (float gather.Time.Count)) |> max 1
        let power, live = Array.zeroCreate gather.Time.Count, Array.zeroCreate gather.Time.Count
        gather.MapTraces(fun _ trace ->
            let mutable total = 0.0
            for i in 0 .. trace.Length - 1 do
                power[i] <- float trace[i] * float trace[i]
                live[i] <- if trace[i] = 0.0f then 0.0 else 1.0
                total <- total + power[i]
            // The floor keeps rounding noise between the events of noise-free data from being raised to their level.
            let floor = 1e-6 * total / float trace.Length
            let energy, share = Smoothing.triangle radius power, Smoothing.triangle radius live
            for i in 0 .. trace.Length - 1 do
                if trace[i] <> 0.0f then
                    trace[i] <- float32 (float trace[i] / sqrt (max energy[i] 0.0 / share[i] + floor)))

    /// Silences each trace above the mute.
    let mute (line: Mute) (gather: Gather) : Gather =
        gather.MapTraces(fun index trace ->
            let start = float (line.TimeAt gather.Positions[index].Offset)
            let full = start + float line.Ramp
            for i in 0 .. gather.Time.Nearest full do
                trace[i] <- trace[i] * float32 (Taper.between start full gather.Time[i]))
