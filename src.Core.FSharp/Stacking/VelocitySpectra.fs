namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// The times and trial velocities of the spectra that are picked.
type internal SpectrumAxes = {
    Times: Axis
    /// Natural logarithms of velocity, so that every step is the same percentage.
    LogVelocities: Axis
    /// The dominant period, s.
    Period: float
} with

    member this.Size: int = this.Times.Count * this.LogVelocities.Count

/// The `PairSums` of some CMP gathers, along hyperbolas; time varies fastest.
type internal VelocitySpectrum = { Shared: float32[]; Possible: float32[] }

[<RequireQualifiedAccess>]
module internal VelocitySpectrum =
    let empty (axes: SpectrumAxes) : VelocitySpectrum = {
        Shared = Array.zeroCreate axes.Size
        Possible = Array.zeroCreate axes.Size
    }

    /// The mean of the traces at each distance. Those of one distance agree at any velocity, and at a very slow one the stretch
    /// mute may leave no others.
    let private byDistance (gather: Gather) : Gather =
        let count, distances = gather.Time.Count, gather.Distances
        let groups =
            Array.init gather.Count id |> Array.groupBy (Array.get distances >> Rounding.level (Array.max distances))
        let means = Array.zeroCreate<float32>(groups.Length * count)
        for slot, (_, traces) in Array.indexed groups do
            for trace in traces do
                Vectors.accumulate means (slot * count) (1.0f / float32 traces.Length) gather.Data (trace * count) count
        Gather.Own(gather.Time, groups |> Array.map (fun (_, traces) -> gather.Positions[traces[0]]), means)

    /// The spectrum of several gathers, each given by the indices of its traces.
    let measure (job: Job) (axes: SpectrumAxes) (source: ITraceSource) (gathers: int[][]) : VelocitySpectrum =
        let spectrum = empty axes
        let centres = Semblance.centres source.Time axes.Times
        let radius = int (0.5 * axes.Period / source.Time.Step)
        for traces in gathers do
            job.Silent.Report 0.0
            let levelled = source.Read traces |> Filters.agc (24.0<s> * axes.Period)
            let sums = HyperbolaSums((if levelled.Count = 0 then levelled else byDistance levelled), Nmo.DefaultStretch)
            for v in 0 .. axes.LogVelocities.Count - 1 do
                SemblanceKernel.run job sums (exp axes.LogVelocities[v])
                PairSums.InPlace(sums.Sum, sums.Energy, sums.Live)
                Semblance.addWindows centres radius sums.Sum spectrum.Shared (v * axes.Times.Count)
                Semblance.addWindows centres radius sums.Energy spectrum.Possible (v * axes.Times.Count)
        spectrum

    /// A weighted sum of spectra.
    let blend (axes: SpectrumAxes) (parts: seq<float * VelocitySpectrum>) : VelocitySpectrum =
        let total = empty axes
        for weight, part in parts do
            for k in 0 .. axes.Size - 1 do
                total.Shared[k] <- total.Shared[k] + float32 weight * part.Shared[k]
                total.Possible[k] <- total.Possible[k] + float32 weight * part.Possible[k]
        total

    /// The mean correlation, by time and then by velocity. It is damped where the mutes leave few pairs, since two or
    /// three traces agree at almost any velocity.
    let correlation (axes: SpectrumAxes) (spectrum: VelocitySpectrum) : float[][] =
        let rows = axes.Times.Count
        let damping = 0.03 * Statistics.quantile 0.75 (Array.map float spectrum.Possible)
        Array.init rows (fun i ->
            Array.init axes.LogVelocities.Count (fun v ->
                let possible = Math.Max(float spectrum.Possible[v * rows + i], 0.0)
                PairSums.Correlation(float spectrum.Shared[v * rows + i], possible + damping)))


    /// How far each correlation stands above the level that all velocities share at its time, and above noise. A flat
    /// event on near traces raises every velocity alike and so says nothing. Negative correlations can only be chance,
    /// so they measure the noise. That acts only on the part of the traces that the level leaves unexplained.
    let contrast (correlation: float[][]) : float[][] =
        let chance = correlation |> Array.collect (Array.filter (fun value -> value < 0.0))
        let noise = if chance.Length = 0 then 0.0 else -5.0 * Statistics.median chance
        correlation
        |> Array.map (fun row ->
            let level = Double.Lerp(max 0.0 (Statistics.median row), 1.0, noise)
            row |> Array.map (fun value -> max 0.0 (value - level)))

    /// The local maximum that is reached by going uphill from an index.
    [<TailCall>]
    let rec climb (row: float[]) (index: int) : int =
        if index + 1 < row.Length && row[index + 1] > row[index] then climb row (index + 1)
        elif index > 0 && row[index - 1] > row[index] then climb row (index - 1)
        else index
