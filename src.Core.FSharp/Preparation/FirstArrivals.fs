namespace Seismic.Core.Signal

open Seismic.Core

/// Finds the direct and refracted waves that open a raw record.
[<RequireQualifiedAccess>]
module internal FirstArrivals =
    /// The energy of an arrival must be this many times that of everything before it.
    let private contrast = 12.0

    /// The time at which energy first jumps, if it does: the peak of the ratio of the mean energy of the next period
    /// to the mean energy so far (after Coppens, 1985).
    let onset (period: float) (time: Axis) (trace: float32[]) : float option =
        let window = max 2 (int (period / time.Step))
        let sums = trace |> Array.scan (fun sum value -> sum + float value * float value) 0.0
        let floor = 1e-4 * Array.last sums / float trace.Length
        let ratio i = (sums[i + window] - sums[i]) / float window / (sums[i] / float i + floor)
        let first, last = max 2 (window / 4), trace.Length - window
        seq { first..last }
        |> Seq.tryFind (fun i -> ratio i > contrast)
        |> Option.map (fun start -> time[seq { start .. min last (start + window) } |> Seq.maxBy ratio])

    /// The most points of the curve of onsets, and the fewest picks for each.
    let private mostPoints, private leastPicks = 24, 5

    /// A wave along the surface starts within so many periods, and this share of its farthest time, of time zero.
    let private latestStart, private latestShare = 3.0, 0.1

    /// First arrivals only ever get faster with offset, but statics can lower their near slope to this share of the far one.
    let private flattest = 0.7

    /// The wavelet lasts so many periods after its onset, and the mute fades over as many.
    let private length = 1.5

    /// The mute that starts where the wavelet ends, as `muteAt` takes it.
    let usualMute: float * float = 1.0, length

    /// The median time in each class of distance, if these (distance, time) fill three classes.
    let curveThrough (picks: (float * float)[]) : (float * float)[] option =
        let level = Rounding.level (picks |> Array.fold (fun most (distance, _) -> max most distance) 0.0)
        picks
        |> Array.sortBy (fun (offset, time) -> level offset, time)
        |> Array.splitInto (max 1 (min mostPoints (picks.Length / leastPicks)))
        |> Array.map (fun group -> Statistics.median (Array.map fst group), Statistics.median (Array.map snd group))
        |> Array.distinctBy (fst >> level)
        |> Some
        |> Option.filter (fun curve -> curve.Length >= 3)

    /// The curve of the onsets of some traces, unless most have none.
    let curveOf (period: float) (traces: Gather) : (float * float)[] option =
        let clean = defaultArg (Crosstalk.remove traces) traces
        let sample = (defaultArg (Precursor.remove period clean) clean).Read [| 0 .. traces.Count - 1 |]
        let picks =
            sample.Distances
            |> Array.indexed
            |> Array.choose (fun (i, distance) ->
                onset period sample.Time (sample.Samples i) |> Option.map (fun t -> distance, t))
        // The shot's own ringing can hide the nearest arrivals, whose onsets then come after those farther out.
        let isMasked (curve: (float * float)[]) (k: int) =
            snd curve[k] > Array.min (Array.map snd curve[k..]) + 0.5 * period
        if 2 * picks.Length < sample.Count then
            None
        else
            curveThrough picks
            |> Option.map (fun curve -> curve[(Seq.init curve.Length id |> Seq.find (isMasked curve >> not)) ..])
            |> Option.filter (fun curve -> curve.Length >= 3)

    /// The line through the nearest quarter of a curve's distances.
    let private nearLine (curve: (float * float)[]) : float * float =
        let reach = 0.75 * fst curve[0] + 0.25 * fst (Array.last curve)
        Statistics.line
            curve[.. max 2 (curve |> Array.findIndex (fun (distance, _) -> distance > reach * (1.0 + Rounding.slack)))]

    /// The median slope between the far points, of which the last may have slipped to a later wave.
    let private farSlope (curve: (float * float)[]) : float =
        let far = curve[curve.Length / 2 ..]
        Statistics.median [|
            for (x, t), (u, s) in Array.allPairs far far do
                if u > x then (s - t) / (u - x)
        |]

    /// A wave that runs along the surface has a time that goes to zero with the offset. A hyperbola does not, and it is flat
    /// near zero offset and steep far out.
    let private runsAlongSurface (period: float) (curve: (float * float)[]) : bool =
        let intercept, slope = nearLine curve
        intercept <= latestStart * period + latestShare * snd (Array.last curve)
        && slope >= flattest * farSlope curve
        && slope > 0.0

    /// The mute that lies `lag` periods below `factor` times a curve, which is continued to zero offset and to twice the
    /// farthest.
    let muteAt (factor: float, lag: float) (period: float) (curve: (float * float)[]) : Mute =
        let nearOffset, nearTime = curve[0]
        let farOffset, farTime = Array.last curve
        let offsets, onsets =
            [|
                0.0, nearTime - max 0.0 (snd (nearLine curve)) * nearOffset
                yield! curve
                2.0 * farOffset, farTime + max 0.0 (farSlope curve) * farOffset
            |]
            |> Array.distinctBy (fst >> Rounding.level farOffset)
            |> Array.unzip
        let times =
            onsets
            |> Array.scan max -infinity
            |> Array.tail
            |> Array.map (fun t -> (factor * t + lag * period) * 1.0<s>)
        Mute(offsets |> Array.map (fun offset -> offset * 1.0<m>), times, length * period * 1.0<s>)

    /// The mute that removes the first arrivals, or nothing if the records open with a reflection or with noise. Filters
    /// blur the near onsets by which the two are told apart, so that is not asked again of records that are `known` to have
    /// opened with first arrivals.
    let findMute (known: bool) (period: float) (sample: Gather) : Mute option =
        curveOf period sample
        |> Option.filter (fun curve -> known || runsAlongSurface period curve)
        |> Option.map (muteAt usualMute period)
