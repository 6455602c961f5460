module Seismic.PropertyTests.MarineTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Stacking
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

let private time = record 450
let private streamer (shots: float list) = spread shots [ 100.0..25.0..875.0 ]
let private line = streamer [ 0.0..25.0..1500.0 ]
let private flatSea depth = WaterLayer(1500.0<m / s>, distances 0.0 0.0 1.0, [ depth * 1.0<m> ])

/// A gun's delay, a ghost and a bubble.
let causal t =
    0.8 * ricker 20.0 (t - 0.052) - ricker 20.0 (t - 0.04) - 0.25 * ricker 20.0 (t - 0.15)

/// The time and the spreading of the ray that crosses these heights of water and of 2300 m/s.
let private arrival (water: float) (rock: float) (offset: float) =
    let legs = [ water, 1500.0; rock, 2300.0 ] |> List.filter (fun (height, _) -> height > 0.0)
    let along (term: float -> float) (p: float) =
        legs |> List.sumBy (fun (h, v) -> h * term v / sqrt (1.0 - p * p * v * v))
    let halve (low: float, high: float) _ =
        let p = 0.5 * (low + high)
        if along ((*) p) p < abs offset then p, high else low, p
    let p, _ = Seq.fold halve (0.0, 1.0 / snd (List.last legs)) (seq { 1..30 })
    along (fun v -> 1.0 / v) p, along id p / 1500.0

/// A floor over thin layers of density. With Q the series of their coefficients by height of rock, the events that
/// cross the water n times have the sizes −(−Q)ⁿ. Without the sea surface there is only the first.
let layered (surface: bool) (floor: float) (wavelet: float -> float) (positions: TracePosition[]) =
    let random, cell = Random(int floor), 37.0
    let series =
        Array.init 90 (fun k ->
            if k = 0 then 0.45
            elif k > 4 then 0.1 * (random.NextDouble() - 0.5)
            else 0.0)
    let bounce (sizes: float[]) =
        Array.init 90 (fun k -> -Seq.sum(seq { for j in 0..k -> series[j] * sizes[k - j] }))
    let orders = Seq.scan (fun sizes _ -> bounce sizes) series (seq { 2 .. (if surface then 6 else 1) })
    let trace (offset: float<m>) =
        let samples = Array.zeroCreate<float32> time.Count
        for order, sizes in Seq.indexed orders do
            for k, size in Array.indexed sizes do
                let t, spreading = arrival (2.0 * floor * float (order + 1)) (cell * float k) (float offset)
                for i in time.Nearest(t - 0.1) .. time.Nearest(t + 0.25) do
                    samples[i] <- samples[i] + float32 (1000.0 * size * wavelet (time[i] - t) / spreading)
        samples
    let known = positions |> Array.map _.Offset |> Array.distinct |> Array.map (fun h -> h, trace h) |> dict
    Gather(time, positions, ReadOnlySpan(positions |> Array.collect (fun p -> known[p.Offset])))

/// The traces under the middle of the line, where the shots have neighbours on both sides.
let private middle (source: ITraceSource) =
    source.Read [|
        for i in 0 .. source.Positions.Length - 1 do
            if abs (source.Positions[i].Midpoint - 900.0<m>) < 150.0<m> then i
    |]

let private demultipled (floor: float) (positions: TracePosition[]) =
    let raw = layered true floor causal positions
    raw, (SurfaceMultiples.remove job (flatSea floor) (Geometry raw.Positions) raw).Value

[<Tests>]
let tests =
    testList "Marine" [
        property 10 "the Radon transform passes the dot test" (fun draw ->
            let shapes = draw.Noise(0, draw.Int(1, 8, 30)) |> Array.map (fun x -> x * x)
            let delays = Axis(Quantity.Time, -0.05, 0.01, draw.Int(2, 5, 40))
            for radon in [ job; Job 1 ] |> List.map (fun j -> RadonOperator(j, record 200, shapes, delays, 60.0)) do
                let noise index count = draw.Noise(index, count) |> Array.map float32
                let panel, data = noise 3 radon.ModelSize, noise 4 radon.DataSize
                let forward, back = Array.zeroCreate data.Length, Array.zeroCreate panel.Length
                radon.Forward(panel, forward)
                radon.Adjoint(data, back)
                let inner (a: float32[]) b = Vectors.inner a 0 b 0 a.Length
                near
                    (1e-5 * sqrt (inner forward forward * inner data data))
                    "<d, Lm>"
                    (inner panel back)
                    (inner data forward))

        property 5 "by moveout, multiples fall by 15 dB and primaries keep their amplitude to 5%" (fun draw ->
            let cmp = [| for h in 50.0..25.0..1200.0 -> TracePosition.Between(-h * 1.0<m>, h * 1.0<m>) |]
            let speed = draw.Real(0, 2000.0, 2400.0)
            let events (more: (float * float * float) list) =
                hyperbolas (record 750) cmp (fun _ -> [ 1.5, speed, 1.0; 1.9, speed, -0.7; 2.2, speed, 0.5 ] @ more)
            let clean, raw = events [], events [ draw.Real(1, 1.4, 1.6), 1500.0, -1.5; 2.0, 1600.0, 1.0 ]
            let remove = RadonMultiples.remove job 0.04<s> (RmsVelocity.Constant(speed * 1.0<m / s>))
            atMost -15.0 "What is left, dB" (decibels (apart (remove raw) clean / apart raw clean))
            near 0.05 "the primaries' amplitude" 1.0 (shareOf clean (remove raw))
            atMost -30.0 "The change of a clean gather, dB" (decibels (apart (remove clean) clean / size clean)))

        property 3 "surface multiples fall by 8 dB and primaries keep their amplitude to 1%" (fun draw ->
            let floor = draw.Real(0, 220.0, 320.0)
            let raw, found = demultipled floor line
            let clean, result = middle (layered false floor causal line), middle found.Primaries
            atMost -8.0 "What is left, dB" (decibels (apart result clean / apart (middle raw) clean))
            near 0.01 "the primaries' amplitude" 1.0 (shareOf clean result))

        test "they fall by 8 dB with shots that are sparse, missing, or fired the other way" {
            let gapped = streamer ([ 0.0..50.0..1500.0 ] |> List.except [ 650.0 ])
            let mirrored (p: TracePosition) = TracePosition.Between(1800.0<m> - p.SourceX, 1800.0<m> - p.ReceiverX)
            for positions in [ gapped; Array.map mirrored gapped ] do
                let raw, found = demultipled 300.0 positions
                let clean = middle (layered false 300.0 causal positions)
                let left = apart (middle found.Primaries) clean / apart (middle raw) clean
                atMost -8.0 "What is left, dB" (decibels left)
        }

        test "the multiples reveal a causal wavelet, whose floor becomes a positive symmetric pulse on time" {
            let _, found = demultipled 300.0 line
            let gather = found.ToZeroPhase(middle found.Primaries)
            let nearest = Seq.init gather.Count id |> Seq.minBy (fun k -> gather.Positions[k].Offset)
            let at lag =
                Interpolation.cubic (gather.Trace nearest) (time.IndexOf(Double.Hypot(0.4, 1.0 / 15.0) + lag))
            let lags = [| -0.15 .. 0.001..0.15 |]
            near 0.002 "the peak's lag" 0.0 (Array.maxBy (at >> abs) lags)
            atLeast 0.0 "The peak" (at 0.0)
            let pulse = Array.map at lags
            atLeast 0.9 "The symmetry" (Vectors.dot pulse (Array.rev pulse) / Vectors.dot pulse pulse)
        }

        property
            3
            "the reverberation of shallow water falls by 6 dB, and the primaries keep their amplitude to 10%"
            (fun draw ->
                let floor, shot = draw.Real(0, 80.0, 120.0), spread [ 0.0 ] [ 0.0..12.5..300.0 ]
                let late (gather: Gather) = gather.MapTraces(fun _ trace -> Array.Clear(trace, 0, time.Nearest 0.6))
                let rms t _ =
                    sqrt (2300.0 * 2300.0 - (2300.0 * 2300.0 - 1500.0 * 1500.0) * min 1.0 (floor / 750.0 / max t 1e-9))
                let primaries = RmsVelocity(Grid.Tabulate(Quantity.Velocity, time, distances 0.0 0.0 1.0, rms))
                let raw, clean = layered true floor (ricker 25.0) shot, late (layered false floor (ricker 25.0) shot)
                let result = late (Reverberation.remove 0.04<s> (flatSea floor) primaries raw)
                atMost -6.0 "What is left, dB" (decibels (apart result clean / apart (late raw) clean))
                near 0.1 "the primaries' amplitude" 1.0 (shareOf clean result))

        test "in shallow water the wavelet is not mistaken for a round trip in the water" {
            let _, found = demultipled 90.0 line
            near 0.008 "the delay" 0.045 (float found.Delay)
        }

        test "an event is predicted if it is a multiple, and not if it is a primary" {
            let raw, found = demultipled 300.0 line
            let share = PredictedMultiples(Geometry raw.Positions, raw, found.Primaries, 0.05).InShot 750.0<m>
            let ofOrder (order: float) =
                let time = Double.Hypot(0.4 * order, 0.2)
                share (1050.0<m>, (time + 0.045) * 1.0<s>, 300.0<s / m> / (1500.0 * 1500.0 * time))
            atMost 0.01 "The share of the floor" (ofOrder 1.0)
            atLeast 0.8 "That of its multiple" (ofOrder 2.0)
        }

        property 4 "the direct wave gives the water's velocity and the delay, and noise gives neither" (fun draw ->
            let water, delay = draw.Real(0, 1460.0, 1540.0), draw.Real(1, 0.0, 0.06)
            let shots = streamer [ 0.0..100.0..500.0 ]
            let measured (size: float) =
                let direct source receiver t =
                    size * pown (100.0 / (receiver - source)) 2 * ricker 25.0 (t - delay - (receiver - source) / water)
                let raw = traces time shots direct |> withNoise 0.002
                DirectWave.Of(flatSea 400.0, 0.04, Geometry raw.Positions, raw)
            near 3.0 "the velocity" water (float (measured 1.0).Velocity.Value)
            near 0.001 "the delay" delay (float ((measured 1.0).Delay id).Value)
            Expect.isNone ((measured 0.0).Delay id) "a delay in noise")

        test "head waves measure the rock under the floor, and what runs parallel to them is known" {
            let sea, rock = flatSea 100.0, 2400.0
            let intercept = 200.0 * sqrt (1500.0 ** -2.0 - rock ** -2.0)
            let breaks = [|
                for at in streamer [ 0.0..250.0..1500.0 ] ->
                    {
                        Unchecked.defaultof<FirstBreak> with
                            SourceX = at.SourceX
                            ReceiverX = at.ReceiverX
                            Time = min (float at.Offset / 1500.0) (intercept + float at.Offset / rock) * 1.0<s>
                    }
            |]
            let found =
                (NearSurface.FloorArrivals.ofBreaks
                    sea
                    0.03
                    (Geometry(Collections.Immutable.ImmutableArray.CreateRange line))
                    breaks)
                    .Value
            for path in found.Rock.Paths do
                near 1e-6 "the time in the rock" ((path.To - path.From) / rock) path.Time
            let misfit speed =
                let model = depthModel (depths 0.0 600.0 10.0) (distances 0.0 2500.0 100.0) (fun _ _ -> speed)
                found.Rock.Misfit(job, Some sea, sea.Over model)
            atMost 0.002 "The misfit of the truth" (misfit rock)
            atLeast 0.04 "That of rock which is a tenth slower" (misfit (0.9 * rock))
            let sloping (speed: float) = {
                Unchecked.defaultof<SlopePick> with
                    ReceiverX = 800.0<m>
                    SourceSlope = -1.0<s / m> / speed
                    ReceiverSlope = 1.0<s / m> / speed
            }
            Expect.isTrue (NearSurface.FloorArrivals.isRepeat found (sloping rock)) "a repeat"
            Expect.isFalse (NearSurface.FloorArrivals.isRepeat found (sloping 3400.0)) "a reflection at 45°"
        }

        test "a line without multiples shows none" {
            let clean = layered false 300.0 causal line |> withNoise 0.02
            Expect.isNone (SurfaceMultiples.remove job (flatSea 300.0) (Geometry clean.Positions) clean) "multiples"
        }

        property 4 "the sea floor and the water's velocity are found, and rock is not taken for them" (fun draw ->
            let floor = draw.Real(0, 150.0, 450.0)
            let raw = layered true floor (ricker 25.0) line |> withNoise 0.05
            let sea = (SeaFloor.find job (Geometry raw.Positions) raw).Value
            near 10.0 "the velocity" 1500.0 (float sea.Velocity)
            near 3.0 "the depth" floor (float (sea.DepthAt 900.0<m>))
            let rock = hyperbolas time line (fun _ -> [ 0.4, draw.Real(1, 1650.0, 2500.0), 1.0 ]) |> withNoise 0.05
            Expect.isNone (SeaFloor.find job (Geometry rock.Positions) rock) "a sea")

        test "picking follows the primaries under a hard floor whose multiples are the stronger, in a late record too" {
            let truth t = sqrt ((1500.0 * 1500.0 * 0.4 + 2800.0 * 2800.0 * (t - 0.4)) / t)
            let times = [ 0.4; 0.65; 0.95; 1.35; 1.75 ]
            let events _ =
                [ for t in times -> t, truth t, 1.0 ] @ [ for k in 2..4 -> 0.4 * float k, 1500.0, 2.0 ]
            for times' in [ record 600; Axis.Time(0.3<s>, 0.004<s>, 525) ] do
                let raw =
                    hyperbolas times' (spread [ 0.0..50.0..1500.0 ] [ 50.0..50.0..2000.0 ]) events |> withNoise 0.3
                let found = (VelocityPicking.pick job None (Geometry raw.Positions) raw).Velocity.Grid
                atMost 0.03 "The error" (largest [ for t in times -> found.At(t, 1250.0) / truth t - 1.0 ])
                Expect.equal found.Vertical.First 0.0 "the first time"
        }

        property 5 "swell falls by 15 dB, and a shot without any is nearly unchanged" (fun draw ->
            let clean = layered false 300.0 (ricker 25.0) (streamer [ 0.0 ]) |> withNoise 0.02
            let loud = [ draw.Int(0, 3, 12); draw.Int(1, 18, 28) ]
            let raw =
                clean.MapTraces(fun k trace ->
                    for i in 0 .. (if List.contains k loud then trace.Length - 1 else -1) do
                        let envelope = Double.SinPi(float i / float trace.Length)
                        let wave = Double.SinPi(2.0 * draw.Real(2, 3.0, 7.0) * time[i] + float k)
                        trace[i] <- trace[i] + float32 (3.0 * envelope * wave))
            let cut = Swell.attenuate 0.04<s> 12.0<Hz>
            atMost -15.0 "What is left, dB" (decibels (apart (cut raw) clean / apart raw clean))
            atMost -30.0 "The change of a clean shot, dB" (decibels (apart (cut clean) clean / size clean)))

        property 10 "gapped deconvolution takes 10 dB off a reverberation" (fun draw ->
            let lag, ratio = draw.Int(0, 25, 40), float32 (draw.Real(1, 0.5, 0.7))
            let spikes = Gather.Own(record 6000, line[..0], draw.Noise(2, 6000) |> Array.map float32)
            let clean = Modelling.Wavelet.convolve 25.0<Hz> spikes
            let raw =
                clean.MapTraces(fun _ trace ->
                    for i in lag .. trace.Length - 1 do
                        trace[i] <- trace[i] - ratio * trace[i - lag])
            let result = Deconvolution.predictive 0.08<s> 0.1<s> raw
            atMost -10.0 "What is left, dB" (decibels (apart result clean / apart raw clean)))
    ]
