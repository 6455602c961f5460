namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Stacking

/// What can be shown of a line in which no reflections line up.
[<Sealed>]
type Inspection internal (reason: string, spectra: Grid, velocity: float<m / s>, stack: Grid) =
    /// Why none do, as far as the traces show it, and what to try.
    member _.Reason: string = reason

    /// Velocity spectra at a few places, on (time, velocity, x), over every velocity that the spread could show.
    member _.Spectra: Grid = spectra

    /// The one velocity at which the traces agree best.
    member _.Velocity: float<m / s> = velocity

    /// The brute stack in it, on (time, x).
    member _.Stack: Grid = stack

[<RequireQualifiedAccess>]
module internal Inspecting =
    /// Neighbouring traces of any wave correlate by more than this at some lag, and those of noise by less.
    let private related = 0.3

    /// A spread shows a velocity only if a wave of that velocity takes so many periods to cross it.
    let private leastCrossing = 2.0

    /// The median over some shots of the best correlation, within a period, of each trace with the next.
    let private continuity (line: Acquisition) : float =
        let period = line.Scales.Period
        let reach = max 1 (int (period / line.Traces.Time.Step))
        let inShot (traces: int[]) =
            let shot = line.Traces.Read traces |> Filters.agc (Preparation.agcPeriods * period * 1.0<s>)
            let count = shot.Time.Count
            let product (one: int) (other: int) (lag: int) =
                Vectors.inner
                    shot.Data
                    (one * count + max 0 lag)
                    shot.Data
                    (other * count + max 0 -lag)
                    (count - abs lag)
            Array.init (shot.Count - 1) (fun k ->
                let size = sqrt (product k k 0 * product (k + 1) (k + 1) 0) + Double.Epsilon
                seq { -reach .. reach } |> Seq.map (fun lag -> product k (k + 1) lag / size) |> Seq.max)
        line.Geometry.Gathers GatherKind.CommonShot |> Sweep.some 8 |> Array.collect inShot |> Statistics.median

    let private reason (prepared: Prepared) (speeds: Axis) : FormattableString =
        let line, geometry = prepared.Current, prepared.Current.Geometry
        let far, period = float geometry.FarOffset, line.Scales.Period
        match Statics.refractorVelocity prepared.Raw.AsRecorded with
        | _ when not (LandLine.HasFold geometry) ->
            $"A CMP has only {geometry.NominalFold} traces, which is too few to tell reflections from noise. Give their velocity with --velocity."
        | Some first when far / float first < leastCrossing * period ->
            $"The first arrivals cross the spread of {far:G3} m in under {leastCrossing} periods, so it is too short for moveout to show. Give a velocity with --velocity."
        | Some first ->
            $"The first arrivals follow the offsets, at {float first:F0} m/s, so the geometry is sound. But nothing after them has the moveout of {speeds.First:F0} to {speeds.Last:F0} m/s. If you see reflections in the shots, keep them with --band and --mute, or give their velocity with --velocity."
        | None when continuity line < related ->
            $"Neighbouring traces, {float geometry.ReceiverSpacing:G3} m apart, are unrelated, so either they hold only noise or the headers put them in the wrong places. Check the geometry."
        | None ->
            $"The shots hold waves, but none has the moveout of {speeds.First:F0} to {speeds.Last:F0} m/s. Check the offsets and their unit, and that moveout has not been corrected already."

    let run (job: Job) (prepared: Prepared) : Inspection =
        let line = prepared.Current
        let spectra = VelocityPicking.overview (job.Part(0.0, 0.5)) line.Geometry line.Traces
        let speeds = spectra.Axes[1]
        let agreement (v: int) =
            Seq.init spectra.X.Count (fun p -> Array.sum (spectra.Column(p * speeds.Count + v).ToArray())) |> Seq.sum
        let velocity = speeds[Seq.init speeds.Count id |> Seq.maxBy agreement] * 1.0<m / s>
        let stack =
            Nmo.stack (job.Part(0.5, 1.0)) (RmsVelocity.Constant velocity) Nmo.DefaultStretch line.Geometry line.Traces
        Inspection(FormattableString.Invariant(reason prepared speeds), spectra, velocity, stack)
