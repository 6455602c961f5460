namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Tells multiples from primaries by their moveout, in the high-resolution parabolic Radon transform (Hampson, 1986).
/// Only the multiples are modelled and subtracted, so the primaries never pass through the transform.
[<RequireQualifiedAccess>]
module RadonMultiples =
    /// The most parabolas. The cost grows with their number.
    let private mostCurves = 96

    /// An event is a multiple if it lags by a period at the farthest live offset, which the transform can resolve, and
    /// by as much as a velocity this much lower would make it, which picking errors do not.
    let private slower = 0.05

    /// No multiple is slower than the sea, m/s.
    let private coldWater = 1480.0

    /// The stretch up to which multiples are removed.
    let private widest = 1.7

    /// The multiples of a gather whose primaries are flat. `moveout` gives the primaries' own at the far offset for each
    /// sample, and `most` is the largest lag there.
    let private modelled (job: Job) (period: float) (most: float) (moveout: int -> float) (flat: Gather) : float32[] =
        let time, count, top = flat.Time, flat.Time.Count, min (2.2 / period) (0.5 / flat.Time.Step)
        let far = flat.Positions |> Seq.map (fun position -> abs (float position.Offset)) |> Seq.max
        let shapes = [| for position in flat.Positions -> (float position.Offset / far) ** 2.0 |]
        let step = max (1.0 / top) ((most + 3.0 * period) / float mostCurves)
        let delays = Axis.Covering(Quantity.Time, -step * ceil (3.0 * period / step), most, step)
        // One gain for all traces levels the times and keeps each event's amplitudes along its curve.
        let level =
            Array.init count (fun i ->
                Seq.init flat.Count (fun k -> float flat.Data[k * count + i] ** 2.0) |> Seq.average)
            |> Smoothing.triangle (int (12.0 * period / time.Step))
        let floor = 1e-4 * Array.average level + 1e-60
        let gain = level |> Array.map (fun power -> float32 (1.0 / sqrt (max power 0.0 + floor)))
        let radon = RadonOperator(job, time, shapes, delays, top)
        let panel =
            Radon.invert
                radon
                3
                period
                (flat.MapTraces(fun _ trace -> Array.iteri (fun i g -> trace[i] <- trace[i] * g) gain))
        for i in 0 .. count - 1 do
            let reached =
                shapes
                |> Array.mapi (fun k shape -> if flat.Data[k * count + i] = 0.0f then 0.0 else shape)
                |> Array.max
            let cut = max (period / max reached 1e-3) (2.0 * slower * moveout i)
            for q in 0 .. delays.Count - 1 do
                panel[q * count + i] <- panel[q * count + i] * float32 (Taper.between (0.8 * cut) (1.2 * cut) delays[q])
        let result = Array.zeroCreate flat.Data.Length
        radon.Forward(panel, result)
        result |> Array.mapi (fun k value -> if flat.Data[k] = 0.0f then 0.0f else value / gain[k % count])

    /// A parabola needs several offsets to be told from a line.
    let private isUsable (gather: Gather) : bool =
        gather.Positions |> Seq.distinctBy (fun position -> abs position.Offset) |> Seq.length >= 8

    /// A CMP gather whose primaries have been flattened, without the events that curve down. `period` is the dominant
    /// period. A gather of under 8 offsets is left as it is.
    let removeFromFlat (job: Job) (period: float<s>) (gather: Gather) : Gather =
        Require.positive "dominant period" period
        if isUsable gather then
            let multiples = modelled job (float period) (float mostCurves * float period / 2.5) (fun _ -> 0.0) gather
            Gather.Own(gather.Time, gather.Positions, Array.map2 (-) gather.Data multiples)
        else
            gather

    /// A CMP gather without the events that are slower than the primaries, down to the velocity of water.
    let remove (job: Job) (period: float<s>) (primaries: RmsVelocity) (gather: Gather) : Gather =
        Require.positive "dominant period" period
        if isUsable gather then
            let time, x = gather.Time, gather.Positions |> Seq.averageBy (fun position -> float position.Midpoint)
            let far = gather.Positions |> Seq.map (fun position -> abs (float position.Offset)) |> Seq.max
            let velocities = Array.init time.Count (fun i -> primaries.Grid.At(time[i], x))
            let arrival (offset: float) (velocity: float) (i: int) = Double.Hypot(time[i], offset / velocity)
            let slowest = min coldWater (Array.min velocities)
            let most = Seq.init time.Count (fun i -> arrival far slowest i - arrival far velocities[i] i) |> Seq.max
            let flat = Stacking.Nmo.correct primaries widest gather
            let moveout (i: int) = arrival far velocities[i] i - time[i]
            let multiples = modelled job (float period) (1.3 * most + 3.0 * float period) moveout flat
            gather.MapTraces(fun k trace ->
                // Back from flattened times, along the arrivals that are later than all before them.
                let offset = float gather.Positions[k].Offset
                let own = ReadOnlySpan(multiples, k * time.Count, time.Count)
                let mutable sample, earlier = 0, infinity
                for i in 0 .. time.Count - 1 do
                    let later = arrival offset velocities[i] i
                    while sample < time.Count && time[sample] < later do
                        if time[sample] >= earlier then
                            let place = float i - (later - time[sample]) / (later - earlier)
                            trace[sample] <- trace[sample] - float32 (Interpolation.cubic own place)
                        sample <- sample + 1
                    earlier <- later)
        else
            gather
