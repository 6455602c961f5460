namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Filters that treat each trace alone.
[<RequireQualifiedAccess>]
module Filters =
    /// Each trace through a response, which is given at the frequencies of its `TraceSpectrum`.
    let internal through (response: Complex[]) (gather: Gather) : Gather =
        let samples, count = Array.copy gather.Data, gather.Time.Count
        LaneFilter(count, response).Apply(samples, 0, count, gather.Count)
        Gather.Own(gather.Time, gather.Positions, samples)

    /// Makes every trace earlier by a time.
    let internal advance (time: float<s>) (gather: Gather) : Gather =
        let spectrum = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        let response (frequency: float) = Complex.FromPolarCoordinates(1.0, Math.Tau * frequency * float time)
        if time = 0.0<s> then gather else through (spectrum.Response response) gather

    /// Zero-phase band-pass.
    let bandPass (band: Band) (gather: Gather) : Gather =
        band.RequireBelowNyquist gather.Time
        let spectrum = TraceSpectrum(gather.Time.Count, gather.Time.Step)
        through (spectrum.Response(fun frequency -> Complex(band.Response(frequency * 1.0<Hz>), 0.0))) gather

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
        let buffer () = Array.zeroCreate<float> gather.Time.Count
        let power, live, sums = buffer (), buffer (), Array.zeroCreate (gather.Time.Count + 1)
        gather.MapTraces(fun _ trace ->
            let mutable total, muted = 0.0, false
            for i in 0 .. trace.Length - 1 do
                let square = float trace[i] * float trace[i]
                power[i] <- square
                live[i] <- 1.0
                total <- total + square
                if square = 0.0 then
                    live[i] <- 0.0
                    muted <- true
            // The floor keeps rounding noise between the events of noise-free data from being raised to their level.
            let floor = 1e-6 * total / float trace.Length
            Smoothing.triangleWithin sums radius power
            if muted then Smoothing.triangleWithin sums radius live
            for i in 0 .. trace.Length - 1 do
                if trace[i] <> 0.0f then
                    let level = Double.MaxNative(power[i], 0.0) + floor * live[i]
                    trace[i] <- float32 (float trace[i] * sqrt (live[i] / level)))

    /// Silences each trace above the mute.
    let mute (line: Mute) (gather: Gather) : Gather =
        gather.MapTraces(fun index trace ->
            let start = float (line.TimeAt gather.Positions[index].Offset)
            let full = start + float line.Ramp
            for i in 0 .. gather.Time.Nearest full do
                trace[i] <- trace[i] * float32 (Taper.between start full gather.Time[i]))

    /// Silences each trace below the mute, out to the mute's last offset. The ramp lies above it.
    let muteInside (line: Mute) (gather: Gather) : Gather =
        gather.MapTraces(fun index trace ->
            let offset = gather.Positions[index].Offset
            let silent = float (line.TimeAt offset)
            let full = silent - float line.Ramp
            if abs offset <= line.Reach then
                for i in gather.Time.Nearest full .. trace.Length - 1 do
                    trace[i] <- trace[i] * float32 (Taper.between silent full gather.Time[i]))
