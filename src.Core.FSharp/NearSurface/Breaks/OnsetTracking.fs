namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Rough first breaks: the jump in energy, followed from trace to trace. Times are in samples.
[<Sealed>]
type internal OnsetTracker(time: Axis, period: float, spacing: float, opensWithBurst: bool) =
    /// A jump counts for no more than this logarithm of the ratio of amplitudes, so a loud late wave cannot outbid a
    /// clear early one.
    static let saturation = 1.5

    /// Amplitudes below this share of a trace's loudest are taken for silence.
    static let silence = 1e-3

    /// What a path pays, in clear traces, for a step of one period that the line as a whole does not make.
    static let stiffness = 3.0

    let stride = max 1 (int (period / 12.0))
    let count, perPeriod = (time.Count + stride - 1) / stride, period / float stride

    /// The path through the rows that gathers the most, by dynamic programming. It is expected to move by `steps[k]`
    /// on its way to row k, and pays `earlier k` or `later k` for each period by which it differs.
    let bestPath (rows: float[][]) (steps: int[]) (earlier: int -> float) (later: int -> float) : int[] =
        let origins = Array.zeroCreate<int[]> rows.Length
        let mutable totals = rows[0]
        for k in 1 .. rows.Length - 1 do
            let previous = totals
            let origin = Array.init count (fun j -> Math.Clamp(j - steps[k], 0, count - 1))
            let best = origin |> Array.map (fun j -> previous[j])
            let inline relax (j: int) (from: int) (cost: float) =
                if best[from] - cost > best[j] then
                    best[j] <- best[from] - cost
                    origin[j] <- origin[from]
            let down, up = later k / perPeriod, earlier k / perPeriod
            for j in 1 .. count - 1 do
                relax j (j - 1) down
            for j in count - 2 .. -1 .. 0 do
                relax j (j + 1) up
            origins[k] <- origin
            totals <- Vectors.add best 1.0 rows[k]
        Array.scanBack (fun (origin: int[]) j -> origin[j]) origins[1..] (Array.IndexOf(totals, Array.max totals))

    /// A trace without what is far from the dominant period. The air wave goes with the high frequencies. The low cut is
    /// causal, so it moves no energy ahead of the break.
    member _.Condition(trace: float32[]) : float[] =
        let smooth = trace |> Array.map float |> Smoothing.triangle (int (0.07 * period))
        let memory = exp (-2.0 * Math.PI / (3.0 * period))
        let mutable previous = Array.average smooth[.. int (period / 8.0)]
        let mutable output = 0.0
        for i in 0 .. smooth.Length - 1 do
            output <- memory * output + smooth[i] - previous
            previous <- smooth[i]
            smooth[i] <- output
        smooth

    /// From 0 to 1 at every `stride` samples: how far the next half period stands above all that came before (after
    /// Coppens, 1985), less if there was such a jump already.
    member _.Jumps (offset: float) (trace: float[]) : float[] =
        let window, sums = max 2 (int (0.5 * period)), Array.zeroCreate<float>(trace.Length + 1)
        for i in 0 .. trace.Length - 1 do
            sums[i + 1] <- sums[i] + trace[i] * trace[i]
        let after =
            Array.init count (fun j -> (sums[min trace.Length (j * stride + window)] - sums[j * stride]) / float window)
        let floor = silence * silence * Array.max after + Double.Epsilon
        // The record is taken to be preceded by a quarter period of noise: its first, or its quietest if that may be a wave.
        let opensWithNoise =
            opensWithBurst || abs offset > VelocityLimits.fastest * (max 0.0 time.First + float window * time.Step)
        let lead, quiet =
            0.25 * period, if opensWithNoise then after[0] else min after[0] (Statistics.quantile 0.1 after)
        let jumps =
            Array.init count (fun j ->
                let before = (sums[j * stride] + lead * quiet) / (float (j * stride) + lead)
                // Before the shot, the first period has too little noise behind it to be compared with.
                if float (j * stride) < min period (time.IndexOf 0.0) || after[j] <= before then
                    0.0
                else
                    tanh (0.5 * log ((after[j] + floor) / (before + floor)) / saturation))
        let largest, lag = Array.scan max 0.0 jumps, int (0.75 * perPeriod)
        jumps |> Array.mapi (fun j jump -> jump * (1.0 - max 0.0 (largest[max 0 (j + 1 - lag)] - 1.0 / 3.0)))

    /// The ratio of amplitudes of the highest of a trace's jumps within half a period of a time.
    member _.Height (jumps: float[]) (at: float) : float =
        let near = jumps[max 0 (int ((at - 0.5 * period) / float stride)) .. int ((at + 0.5 * period) / float stride)]
        exp (saturation * Math.Atanh(Array.fold max 0.0 near))

    /// The time of the break at any offset, for the line as a whole, from the jumps of some traces with their offsets.
    member _.Trend(traces: (float * float[])[]) : float -> float =
        let classes =
            traces
            |> Array.groupBy (fun (offset, _) -> float (Rounding.nearest (abs offset / spacing)))
            |> Array.sortBy fst
        let mean (members: (float * float[])[]) =
            members
            |> Array.fold
                (fun sum (_, jumps) -> Vectors.add sum (1.0 / float members.Length) jumps)
                (Array.zeroCreate count)
        // Breaks come later with offset, at whatever rate.
        let path =
            bestPath (Array.map (snd >> mean) classes) (Array.zeroCreate classes.Length) (fun _ -> stiffness) (fun _ ->
                0.07)
        let offsets = Array.map fst classes
        let points = Array.zip offsets (path |> Array.map (fun j -> float (j * stride)))
        let smoothed (offset: float) =
            let intercept, slope =
                points |> Array.filter (fun (x, _) -> abs (x - offset) <= offset / 3.0) |> Statistics.line
            intercept + slope * offset
        let times = Array.map smoothed offsets
        fun offset -> Interpolation.linear offsets times (abs offset / spacing)

    /// The breaks of one shot, which keep close to the steps of the trend, each weighted by its jump.
    member _.Follow(trend: float -> float, shot: Shot, jumps: float[][]) : Measurement[] =
        let guide = shot.Offsets |> Array.map (fun offset -> int (round (trend offset / float stride)))
        let steps = guide |> Array.mapi (fun k j -> j - guide[max 0 (k - 1)])
        // Where the trend is steep, shots differ most. A weak pull toward it settles traces of pure noise.
        let cost (k: int) = stiffness / (1.0 + 4.0 * float (abs steps[k]) / perPeriod) / saturation
        let rows =
            jumps
            |> Array.mapi (fun k -> Array.mapi (fun j jump -> jump - 0.03 * float (abs (j - guide[k])) / perPeriod))
        bestPath rows steps cost cost |> Array.mapi (fun k j -> { Value = float (j * stride); Weight = jumps[k][j] })
