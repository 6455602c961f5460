module Seismic.PropertyTests.LandTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private time = record 400
let private events = [ 0.4, 2000.0, 1.0; 0.7, 2000.0, -0.8; 0.95, 2000.0, 0.6; 1.3, 2000.0, 0.7 ]
let private reflections (positions: TracePosition[]) = hyperbolas time positions (fun _ -> events)
let private line =
    spread [ 0.0..25.0..750.0 ] [
        for k in -12 .. 12 do
            if k <> 0 then 25.0 * float k
    ]
let private whole (source: ITraceSource) = source.Read [| 0 .. source.Positions.Length - 1 |]

let private plus (extra: TracePosition -> float -> float) (gather: Gather) =
    gather.MapTraces(fun k trace ->
        let at = extra gather.Positions[k]
        for i in 0 .. trace.Length - 1 do
            trace[i] <- trace[i] + float32 (at time[i]))

/// A number from −1 to 1 for each source and each receiver of `line`, and their sum for each trace.
let private byStation (draw: Draw) =
    let sources, receivers = draw.Noise(0, 31), draw.Noise(1, 55)
    line |> Array.map (fun p -> sources[int (p.SourceX / 25.0<m>)] + receivers[int (p.ReceiverX / 25.0<m>) + 12])

/// 8 to 24 Hz at 550 down to 370 m/s. At 25 m it is aliased above 10 Hz.
let private roll (position: TracePosition) (t: float) =
    let distance = abs (float position.Offset)
    let wave (f: float) =
        pown (Double.SinPi((f - 8.0) / 16.0)) 2
        * Double.CosPi(2.0 * f * (t - 0.1 - distance * (1.0 + f / 25.0) / 725.0))
    List.sumBy wave [ 8.0..0.25..24.0 ] * 3.0 / sqrt distance

[<Tests>]
let tests =
    testList "Land" [
        property 6 "hum and its harmonic fall by 30 dB, and other traces are untouched" (fun draw ->
            let mains, other = if draw.Int(0, 0, 1) = 0 then 50.0, 60.0 else 60.0, 50.0
            let clean, f = reflections line[..23] |> withNoise 0.02, mains + draw.Real(1, -0.15, 0.15)
            let hum (p: TracePosition) t =
                if p.Offset < 0.0<m> then
                    0.0
                else
                    sin (Math.Tau * f * t + float p.Offset) + 0.3 * cos (2.0 * Math.Tau * f * t)
            let raw = plus hum clean
            near 0.01 "the share that hums" 0.5 (Hum.share (mains * 1.0<Hz>) raw)
            Expect.equal (Hum.share (other * 1.0<Hz>) raw) 0.0 "the other mains"
            let cleaned = Hum.subtract (mains * 1.0<Hz>) raw
            atMost 0.0316 "What is left" (apart cleaned clean / apart raw clean)
            Expect.equal (cleaned.Samples 3) (raw.Samples 3) "a quiet trace")

        test "aliased, dispersive ground roll falls by 20 dB, and the reflections under it lose less than 1 dB" {
            let clean = reflections (spread [ 0.0 ] [ 25.0..25.0..450.0 ])
            let raw = plus roll clean
            let cleaned = GroundRoll.subtract 1000.0<m / s> raw
            atMost -20.0 "What is left, dB" (20.0 * log10 (apart cleaned clean / apart raw clean))
            near
                0.1
                "the reflections' amplitude"
                1.0
                (Vectors.dot (values cleaned) (values clean) / pown (Vectors.norm (values clean)) 2)
            let share (gather: Gather) =
                GroundRoll.share job (GroundRoll.subtract 1000.0<m / s>) (Geometry gather.Positions) gather
            atLeast 0.8 "The evidence" (share raw)
            atMost 0.03 "The evidence without it" (share (withNoise 0.2 clean))
        }

        property
            4
            "roll with no likeness between traces falls by 10 dB, and the reflections beyond it lose less than 1 dB"
            (fun draw ->
                let clean = reflections (spread [ 0.0 ] [ 25.0..25.0..1000.0 ]) |> withNoise 0.3
                let phases = draw.Noise(0, 41)
                let scattered (position: TracePosition) (t: float) =
                    let late = t - 0.1 - float position.Offset / 400.0
                    3.0 * exp (-late * late / 0.03) * Double.SinPi(20.0 * t + phases[int (position.Offset / 25.0<m>)])
                let raw = plus scattered clean
                let damped = ScatteredRoll.damp 1000.0<m / s> raw
                atMost -10.0 "What is left, dB" (20.0 * log10 (apart damped clean / apart raw clean))
                let far (gather: Gather) = values ((gather :> ITraceSource).Read [| 30..39 |])
                near
                    0.1
                    "their amplitude"
                    1.0
                    (Vectors.dot (far damped) (far clean) / pown (Vectors.norm (far clean)) 2)
                let share (gather: Gather) = ScatteredRoll.share job 1000.0<m / s> (Geometry gather.Positions) gather
                atLeast 0.3 "The evidence" (share raw)
                atMost 0.05 "The evidence without it" (share clean))

        test "zeros that pad a record stay zeros through the band-pass and the gain control" {
            let padded = (reflections line[..5] |> withNoise 0.2).MapTraces(fun _ trace -> Array.Clear(trace, 300, 100))
            let plan = {
                Preparation.nothing with
                    Band = Some(Band(8.0<Hz>, 50.0<Hz>))
                    AgcWindow = Some 0.2<s>
            }
            let trace = (whole (Preparation.apply plan padded)).Samples 2
            Expect.allEqual trace[300..] 0.0f "the padding"
            Expect.notEqual trace[299] 0.0f "the last sample"
        }

        property 3 "random station statics are recovered up to what is the same within a CMP" (fun draw ->
            let delays = byStation draw |> Array.map (fun u -> 0.006<s> * u)
            let geometry = Geometry (reflections line).Positions
            let found =
                reflections line
                |> withNoise 0.2
                |> Statics.apply delays
                |> ResidualStatics.find job (RmsVelocity.Constant 2000.0<m / s>) geometry
            let left =
                geometry.Gathers GatherKind.CommonMidpoint
                |> Array.collect (fun cmp ->
                    let errors = cmp |> Array.map (fun k -> float (delays[k] + found.Statics.Of line[k]))
                    errors |> Array.map (fun error -> error - Array.average errors))
            atMost 5e-4 "The RMS error, s" (Statistics.rms left)
            atLeast 1.2 "The gain" found.Gain)

        test "a line without statics shows no need of them" {
            let gather = reflections line |> withNoise 0.2
            let found = ResidualStatics.find job (RmsVelocity.Constant 2000.0<m / s>) (Geometry gather.Positions) gather
            near 0.01 "the gain" 1.0 found.Gain
        }

        property 3 "station gains are removed, and only a minimum-phase wavelet is taken for one" (fun draw ->
            let clean, gains = reflections line |> withNoise 0.001, byStation draw
            let measure (gather: Gather) = StationFilters.Measure(job, None, Geometry gather.Positions, gather)
            let raw =
                clean.MapTraces(fun k trace ->
                    trace |> Array.iteri (fun i v -> trace[i] <- v * float32 (exp (0.5 * gains[k]))))
            let filters = measure raw
            let level = whole (filters.Apply raw)
            let ratios = Array.init line.Length (fun k -> log (largest (Array.map float (level.Samples k))))
            atMost 0.1 "The spread that is left, of 0.41 nepers" (Statistics.spread ratios)
            atLeast 1.5 "The evidence, dB" filters.Spread
            atMost 0.5 "The evidence without gains, dB" (measure clean).Spread
            atMost 1.0 "The sharpening of a zero-phase wavelet" (ImpulsiveWavelet.Measure raw).Sharpening)

        test "a ringing minimum-phase wavelet becomes symmetric about its onset" {
            // A damped sine has two poles and no zeros.
            let wavelet (t: float) = if t < 0.0 then 0.0 else exp (-40.0 * t) * sin (Math.Tau * 25.0 * (t + 0.004))
            let raw = traces time line (fun _ _ t -> wavelet (t - 0.7999))
            let found = ImpulsiveWavelet.Measure raw
            let trace = (found.ToZeroPhase raw).Samples 100
            Expect.equal (Array.IndexOf(trace, Array.max trace)) 200 "the peak"
            atMost 0.15 "The asymmetry" (difference trace[200..220] (Array.rev trace[180..200]))
            atLeast 1.05 "The sharpening" found.Sharpening
        }

        test "refraction statics replace a layer whose thickness varies, and take out a station's own delay" {
            let thickness x = 15.0 + 5.0 * Double.SinPi(x / 300.0)
            let own x = if x = 300.0 then 0.006 else 0.0
            let breaks = [|
                for p in
                    spread [ 0.0..20.0..600.0 ] [
                        for k in -24 .. 24 do
                            if k <> 0 then 10.0 * float k
                    ] do
                    let a, b = float p.SourceX, float p.ReceiverX
                    let head =
                        abs (b - a) / 2400.0 + (thickness a + thickness b) * sqrt (800.0 ** -2.0 - 2400.0 ** -2.0)
                    {
                        Unchecked.defaultof<FirstBreak> with
                            SourceX = p.SourceX
                            ReceiverX = p.ReceiverX
                            Time = (min head (abs (b - a) / 800.0) + own b) * 1.0<s>
                    }
            |]
            let statics =
                BreakInversion.invert job BreakInversion.defaults breaks
                |> RefractionStatics.find job 2400.0<m / s> breaks
            for x in 100.0..50.0..500.0 do
                // A smooth model with the head waves' delay has a shorter vertical delay than a sharp layer.
                let layer = thickness x * (1.0 / 800.0 - 1.0 / 2400.0)
                near (0.2 * layer) $"the static at {x} m" (-layer - own x) (float (statics.OfReceiver(x * 1.0<m>)))
        }

        test "a flat reflector under hills gets the moveout that it has on the flat datum" {
            let positions = spread [ 0.0..100.0..2000.0 ] [ -1000.0 .. 100.0..1000.0 ]
            let ground x = 120.0 + 80.0 * Double.SinPi(x / 1500.0)
            let raw =
                traces time positions (fun a b t ->
                    ricker 25.0 (t - Double.Hypot(b - a, 1800.0 - ground a - ground b) / 2000.0))
            let elevation =
                positions
                |> Array.map (fun p -> (ground (float p.SourceX) + ground (float p.ReceiverX)) / 2000.0 * 1.0<s>)
            let datum =
                FloatingDatum(Geometry raw.Positions, 2000.0<m / s>, elevation, Array.zeroCreate elevation.Length)
            let floating = Statics.apply (Array.map2 (+) elevation datum.Shifts) raw
            let flat = whole (datum.ToFlat(RmsVelocity.Constant 2000.0<m / s>, floating))
            for k in 0 .. positions.Length - 1 do
                let trace = Array.map float (flat.Samples k)
                let peak = Array.IndexOf(trace, Array.max trace)
                let found = time[peak] + time.Step * Interpolation.peak trace[peak - 1] trace[peak] trace[peak + 1]
                near 1e-3 "the time" (Double.Hypot(float positions[k].Offset, 1800.0) / 2000.0) found
        }
    ]
