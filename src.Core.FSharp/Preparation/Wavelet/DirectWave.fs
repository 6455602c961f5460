namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The wave that runs straight through the water from the gun to the near channels. It arrives at offset / velocity, so
/// any further delay is the wavelet's or the recorder's. Each trace counts only until the sea floor's reflection.
[<Sealed>]
type internal DirectWave(near: Gather, sea: WaterLayer, period: float) =
    /// So many shots, and the nearest channels of each, average out the swell.
    static let shots, channels = 32, 16

    /// A reflection begins up to so many periods before its largest lobe, at which the floor is picked.
    static let lead = 1.25

    /// Traces of one wave correlate by more than this.
    static let leastCorrelation = 0.7

    static let trials = Axis.Range(Quantity.Velocity, 1400.0, 1600.0, 4.0)

    /// A gun's delay and its ghosts take a few periods at most.
    let lags = Axis.Range(Quantity.Time, -1.5 * period, 4.0 * period, period / 16.0)

    let offsets = near.Distances

    let reflected =
        near.Positions
        |> Seq.map (fun at -> Double.Hypot(sea.TimeAt(float at.Midpoint), float (at.Offset / sea.Velocity)))
        |> Seq.toArray

    /// The traces' sums at each lag behind a wave of this velocity. With its ghosts, it falls as the square of the offset.
    let along (velocity: float) (gather: Gather) : PairSums[] =
        lags.Coordinates()
        |> Array.map (fun lag ->
            let mutable sums = PairSums.Empty
            for k in 0 .. gather.Count - 1 do
                let time = offsets[k] / velocity + lag
                if time < reflected[k] - lead * period then
                    sums <-
                        sums.With(pown offsets[k] 2 * Interpolation.cubic (gather.Trace k) (gather.Time.IndexOf time))
            sums)

    let correlation (sums: PairSums[]) : float =
        PairSums.Correlation(sums |> Array.sumBy _.Shared, sums |> Array.sumBy _.Possible)

    let found =
        lazy
            (let scores = trials.Coordinates() |> Array.map (fun velocity -> correlation (along velocity near))
             let best = Interpolation.summit scores
             Some(trials.First + trials.Step * best)
             |> Option.filter (fun _ -> Array.max scores > max leastCorrelation (max scores[0] (Array.last scores))))

    /// The near traces of some of a line's shots.
    static member Of(sea: WaterLayer, period: float, geometry: Geometry, source: ITraceSource) : DirectWave =
        let nearest (shot: int[]) =
            let distance (trace: int) = abs (float source.Positions[trace].Offset)
            let limit = (Array.sort (Array.map distance shot))[min channels shot.Length - 1] * (1.0 + Rounding.slack)
            shot |> Array.filter (fun trace -> distance trace <= limit)
        DirectWave(
            source.Read(geometry.Gathers GatherKind.CommonShot |> Sweep.some shots |> Array.collect nearest),
            sea,
            period
        )

    /// The velocity of the water near the surface; nothing if the wave was muted, or the floor's reflection hides it.
    member _.Velocity: float<m / s> option = found.Value |> Option.map ((*) 1.0<m / s>)

    /// How late the wave's envelope peaks after the traces have been shaped; nothing unless most of them hold all of it.
    member _.Delay(shape: Gather -> Gather) : float<s> option =
        found.Value
        |> Option.bind (fun velocity ->
            let shaped = shape near
            let turned =
                Filters.through
                    (Array.create (TraceSpectrum(near.Time.Count, near.Time.Step).Count) Complex.ImaginaryOne)
                    shaped
            let sums = along velocity shaped
            let envelope =
                (sums, along velocity turned) ||> Array.map2 (fun one other -> Double.Hypot(one.Total, other.Total))
            let delay = lags.First + lags.Step * Interpolation.summit envelope
            let after = lags.Nearest(delay + period)
            Some(delay * 1.0<s>)
            |> Option.filter (fun _ ->
                delay > lags.First + period && after < lags.Count - 1 && 2.0 * sums[after].Unmuted > float near.Count))
