namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Finds the RMS velocity function that collects the most coherence, by dynamic programming over a spectrum.
///
/// A step between two velocities implies an interval velocity through Dix's formula. Steps that imply one far above or
/// below the RMS velocity cost coherence, which keeps the path from dropping to a multiple or leaping to a diffraction.
[<RequireQualifiedAccess>]
module internal VelocityTrend =
    /// Spectrum rows per step of the path.
    let private stride = 4

    /// The cost of a step, in units of the score of a strong event. With σ = d ln v / d ln t, (v_interval / v)² = 1 + 2σ.
    let private stepCost (logTime: float) (change: float) : float =
        let fall = max 0.0 -change
        let leap = max 0.0 (change - 0.7 * logTime)
        30.0 * fall + 1.0 * abs (change - 0.15 * logTime) + 15.0 * leap

    /// The best path as ln v at every time of the spectrum.
    let private search (axes: SpectrumAxes) (scores: float[][]) : float[] =
        let count, step = axes.LogVelocities.Count, axes.LogVelocities.Step
        let knots = [| 0..stride .. axes.Times.Count - 1 |]
        let timeOf (row: int) = max axes.Times[row] 0.0 + 4.0 * axes.Period
        let reach = int (0.25 / step)
        let choices = Array.zeroCreate<int[]> knots.Length
        let mutable best = Array.copy scores[0]
        for k in 1 .. knots.Length - 1 do
            let logTime = log (timeOf knots[k] / timeOf knots[k - 1])
            let next, choice = Array.create count -infinity, Array.zeroCreate count
            for change in -reach / 3 .. reach do
                let cost = stepCost logTime (float change * step)
                let offsets = Array.init stride (fun r -> int (round (float (change * (r + 1)) / float stride)))
                for from in max 0 -change .. min (count - 1) (count - 1 - change) do
                    let mutable total = best[from] - cost
                    for r in 0 .. stride - 1 do
                        total <- total + scores[knots[k - 1] + r + 1][from + offsets[r]] / float stride
                    if total > next[from + change] then
                        next[from + change] <- total
                        choice[from + change] <- from
            choices[k] <- choice
            best <- next
        let last = Array.IndexOf(best, Array.max best)
        let path = Array.scanBack (fun (choice: int[]) node -> choice[node]) choices[1..] last
        let times, values = knots |> Array.map float, path |> Array.map (fun v -> axes.LogVelocities[v])
        Array.init axes.Times.Count (float >> Interpolation.linear times values)

    /// Scores from contrasts: a root, so that weak primaries count beside strong multiples, above the level of noise.
    let private score (contrast: float[][]) : float[][] =
        let peaks = Array.map Array.max contrast
        let strong, noise = Statistics.quantile 0.9 peaks + 1e-9, 0.5 * Statistics.quantile 0.25 peaks
        contrast |> Array.map (Array.map (fun value -> max 0.0 (sqrt (value / strong) - sqrt (noise / strong))))

    /// A multiple spends its time in the shallow, slow layers, so it keeps the velocity of a much earlier primary.
    /// Coherence at such velocities counts for less; it still wins where there is no faster rival.
    let private discountMultiples (axes: SpectrumAxes) (path: float[]) (scores: float[][]) : float[][] =
        scores
        |> Array.mapi (fun row values ->
            let earlier = path[axes.Times.Nearest(0.55 * axes.Times[row])]
            values |> Array.mapi (fun v value -> value * (0.25 + 0.75 * Taper.between (earlier + 0.02) (earlier + 0.08) axes.LogVelocities[v])))

    /// The path through a spectrum's contrasts, as ln v at every time. A guide, if given, confines it to a corridor.
    let find (axes: SpectrumAxes) (guide: float[] option) (contrast: float[][]) : float[] =
        let scores = score contrast
        match guide with
        | None ->
            let refine path = search axes (discountMultiples axes path scores)
            search axes scores |> refine |> refine
        | Some centre ->
            let confine row =
                Array.mapi (fun v value ->
                    let distance = abs (axes.LogVelocities[v] - centre[row])
                    value * Taper.between 0.3 0.1 distance - 0.2 * distance)
            search axes (discountMultiples axes centre scores |> Array.mapi confine)
