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

    /// The mute that removes the first arrivals, or nothing if the records open with a reflection or with noise.
    /// A wave that runs along the surface has a time that goes to zero with the offset; a reflection does not.
    let findMute (period: float) (sample: Gather) : Mute option =
        let picks = [|
            for i in 0 .. sample.Count - 1 do
                match onset period sample.Time (sample.Samples i) with
                | Some time -> abs (float sample.Positions[i].Offset), time
                | None -> ()
        |]
        let curve =
            picks
            |> Array.sortBy fst
            |> Array.splitInto (max 1 (min 24 (picks.Length / 5)))
            |> Array.map (fun group -> Statistics.median (Array.map fst group), Statistics.median (Array.map snd group))
            |> Array.distinctBy fst
        if 2 * picks.Length < sample.Count || curve.Length < 3 then
            None
        else
            let intercept, slope = Statistics.line curve[.. max 2 (curve.Length / 4)]
            let farOffset, farTime = Array.last curve
            let _, farSlope = Statistics.line curve[curve.Length / 2 ..]
            // A hyperbola is flat near zero offset and steep far out. First arrivals only ever get faster.
            if intercept > 3.0 * period + 0.1 * farTime || slope < 0.7 * farSlope || slope <= 0.0 then
                None
            else
                let nearOffset, nearTime = curve[0]
                let points =
                    [|
                        0.0, nearTime - slope * nearOffset
                        yield! curve
                        2.0 * farOffset, farTime + max 0.0 farSlope * farOffset
                    |]
                    |> Array.distinctBy fst
                let times = points |> Array.map snd |> Array.scan max -infinity |> Array.tail
                let offsets = points |> Array.map (fun (offset, _) -> offset * 1.0<m>)
                Some(Mute(offsets, times |> Array.map (fun t -> (t + 1.5 * period) * 1.0<s>), 1.5<s> * period))
