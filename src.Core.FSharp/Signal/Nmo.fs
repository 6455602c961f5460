namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Normal moveout, t² = t₀² + offset²/v², and the CMP stack. With η, the last term is less by the share
/// 2η d²/(t₀² + (1 + 2η) d²), for d = offset/v (Alkhalifah and Tsvankin, 1995).
[<RequireQualifiedAccess>]
module Nmo =
    /// The stretch t/t₀ beyond which samples are muted unless another is given.
    [<Literal>]
    let DefaultStretch = 1.5

    /// Calls `visit` with each trace, each output sample that survives the mute, its weight and its value. The mute is
    /// tapered over the last third of the allowed stretch.
    let inline private corrected
        (velocity: RmsVelocity, anisotropy: Anisotropy option)
        (maxStretch: float)
        (gather: Gather)
        ([<InlineIfLambda>] visit: int -> int -> float -> float -> unit)
        =
        Require.within "stretch limit" 1.01 100.0 maxStretch
        if gather.Count > 0 then
            let time, x = gather.Time, gather.Positions |> Seq.averageBy _.Midpoint
            let slowness = Array.init time.Count (fun i -> 1.0 / velocity.Grid.At(time[i], float x))
            let twiceEta =
                anisotropy
                |> Option.map (fun medium ->
                    medium.Expect Quantity.Time
                    Array.init time.Count (fun i -> 2.0 * medium.EtaAt(time[i], float x)))
            let fullUpTo = 1.0 + (maxStretch - 1.0) * 2.0 / 3.0
            for trace in 0 .. gather.Count - 1 do
                let offset = float gather.Positions[trace].Offset
                for i in 0 .. time.Count - 1 do
                    let zeroOffset, delay = time[i], offset * slowness[i]
                    let square = zeroOffset * zeroOffset + delay * delay
                    let t =
                        match twiceEta with
                        | _ when offset = 0.0 -> zeroOffset
                        | None -> sqrt square
                        | Some eta -> sqrt (square - eta[i] * pown delay 4 / (square + eta[i] * delay * delay))
                    if offset = 0.0 || (t < maxStretch * zeroOffset && t <= time.Last) then
                        let weight = if offset = 0.0 then 1.0 else Taper.between maxStretch fullUpTo (t / zeroOffset)
                        visit trace i weight (Interpolation.cubic (gather.Trace trace) (time.IndexOf t))

    /// As `correct`, in a medium that may be anisotropic.
    let correctIn
        (anisotropy: Anisotropy option)
        (velocity: RmsVelocity)
        (maxStretch: float)
        (gather: Gather)
        : Gather =
        let result = Array.zeroCreate gather.Data.Length
        corrected (velocity, anisotropy) maxStretch gather (fun trace i weight value ->
            result[trace * gather.Time.Count + i] <- float32 (weight * value))
        Gather.Own(gather.Time, gather.Positions, result)

    /// Flattens a CMP gather, with the velocity at its mean midpoint.
    let correct (velocity: RmsVelocity) (maxStretch: float) (gather: Gather) : Gather =
        correctIn None velocity maxStretch gather

    /// Writes the mean of the live samples of a corrected gather.
    let private stackInto
        (medium: RmsVelocity * Anisotropy option)
        (maxStretch: float)
        (gather: Gather)
        (result: float32[], first: int)
        =
        let rows = gather.Time.Count
        let sum, fold = Array.zeroCreate<float> rows, Array.zeroCreate<float> rows
        corrected medium maxStretch gather (fun _ i weight value ->
            if value <> 0.0 then
                sum[i] <- sum[i] + weight * value
                fold[i] <- fold[i] + weight)
        for i in 0 .. rows - 1 do
            result[first + i] <- float32 (sum[i] / Math.Max(fold[i], 1.0))

    /// An RMS velocity on (time, y, x), as it is below one point.
    let internal below (rms: Grid) (atY: float, atX: float) : RmsVelocity =
        let one (at: float) = Axis(Quantity.Distance, at, 1.0, 1)
        RmsVelocity(Conversion.Surface(one atY, one atX).Resample(rms, rms.Vertical).Slice 0)

    /// The stack of some bins of a 3-D survey, on (time, y, x), in an RMS velocity on such axes. Collective.
    let internal stackVolume
        (job: Job)
        (rms: Grid)
        (maxStretch: float)
        (area: Area)
        (y: Axis, x: Axis)
        (source: ITraceSource)
        : Grid =
        let axes = [ source.Time; y; x ]
        let result = Pages.zeros (Grid.SizeOf axes)
        let stackBin (column: int) =
            let place = y[column % y.Count], x[column / y.Count]
            let gather = source.Read area.Cmps[area.ColumnAt place]
            stackInto (below rms place, None) maxStretch gather (result, column * source.Time.Count)
        job.Fill(result, y.Count * x.Count, stackBin)
        Grid.Own(Quantity.Amplitude, axes, result)

    /// As `stack`, in a medium that may be anisotropic.
    let stackIn
        (job: Job)
        (anisotropy: Anisotropy option)
        (velocity: RmsVelocity)
        (maxStretch: float)
        (geometry: Geometry)
        (source: ITraceSource)
        : Grid =
        let axes, rows = [ source.Time; geometry.Bins ], source.Time.Count
        let result = Pages.zeros (Grid.SizeOf axes)
        job.Fill(
            result,
            geometry.Bins.Count,
            fun bin -> stackInto (velocity, anisotropy) maxStretch (source.Read(geometry.Cmp bin)) (result, bin * rows)
        )
        Grid.Own(Quantity.Amplitude, axes, result)

    /// The mean of the live samples of every corrected CMP gather, on (time, x).
    let stack
        (job: Job)
        (velocity: RmsVelocity)
        (maxStretch: float)
        (geometry: Geometry)
        (source: ITraceSource)
        : Grid =
        stackIn job None velocity maxStretch geometry source
