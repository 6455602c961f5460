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

    /// The cost of a step, in units of the score of a strong event. With σ = d ln v / d ln t, (v_interval / v)² = 1 +
    /// 2σ.
    let private stepCost (logTime: float) (change: float) : float =
        let fall = max 0.0 -change
        let leap = max 0.0 (change - 0.7 * logTime)
        30.0 * fall + abs change + 15.0 * leap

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

    /// Scores from contrasts: a root, so that weak primaries count beside strong multiples.
    let private score (contrast: float[][]) : float[][] =
        let strong = Statistics.quantile 0.95 (Array.map Array.max contrast) + 1e-9
        contrast |> Array.map (Array.map (fun value -> sqrt (value / strong)))

    /// A multiple spends its time in the shallow, slow layers, so it keeps the velocity of a much earlier primary. This
    /// is near 1 for an event that is faster than that, and near 0 for one that is not.
    let private primaryLikeness (axes: SpectrumAxes) (path: float[]) (row: int) (logVelocity: float) : float =
        let earlier = path[axes.Times.Nearest(0.55 * axes.Times[row])]
        Taper.between (earlier + 0.02) (earlier + 0.07) logVelocity

    /// Lowers the peaks that may be multiples, as far as there are faster peaks at about their time. Without such
    /// rivals they keep their score, since the velocity may really be constant.
    let private discountMultiples (axes: SpectrumAxes) (path: float[]) (scores: float[][]) : float[][] =
        let likeness =
            scores
            |> Array.mapi (fun row values ->
                Array.init values.Length (fun v ->
                    primaryLikeness axes path row axes.LogVelocities[VelocitySpectrum.climb values v]))
        let best (weight: float -> float) =
            Array.map2 (fun likeness values -> Array.map2 (weight >> (*)) likeness values |> Array.max) likeness scores
            |> Smoothing.triangle (axes.Times.Count / 8)
        let rivals, suspects = best id, best (fun like -> 1.0 - like)
        scores
        |> Array.mapi (fun row values ->
            let doubt = 0.85 * Taper.between 0.05 0.3 (rivals[row] / (suspects[row] + 1e-9))
            values |> Array.mapi (fun v value -> value * (1.0 - doubt * (1.0 - likeness[row][v]))))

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
