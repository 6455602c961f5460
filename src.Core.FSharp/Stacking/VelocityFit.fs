namespace Seismic.Core.Stacking

open Seismic.Core
open Seismic.Core.Conversion

/// A reflection's RMS velocity.
[<Struct>]
type VelocityPick = {
    /// Where along the line.
    X: float<m>
    /// Zero-offset time.
    Time: float<s>
    /// The velocity at which the traces agree best.
    Velocity: float<m / s>
    /// Its weight in the fit, relative to the other picks.
    Weight: float
}

/// Fits one smooth interval velocity to scattered picks of RMS velocity.
[<RequireQualifiedAccess>]
module internal VelocityFit =
    /// The times of the fit: three to a period, from 0 even if the record starts later.
    let times (period: float) (record: Axis) : Axis =
        let step = record.Step * max 1.0 (floor (period / 3.0 / record.Step))
        Require.that (record.Last > 4.0 * step) "The traces are too short for velocity analysis."
        Axis.Range(Quantity.Time, 0.0, record.Last, step)

    /// The x of the fit, at most `most`. A stacking velocity averages the earth over the spread, so it cannot change
    /// much within an eighth of one.
    let points (geometry: Geometry) (most: int) : Axis =
        let bins = geometry.Bins
        let length = bins.Last - bins.First
        match min (Rounding.down (length / (float geometry.FarOffset / 8.0)) + 1) most with
        | count when count > 1 -> Axis(Quantity.Distance, bins.First, length / float (count - 1), count)
        | _ -> Axis(Quantity.Distance, bins.First + 0.5 * length, bins.Step, 1)

    /// The smoothing in time of a record's fit, and detail shorter than `lateral`.
    let smoothingOf (period: float) (lateral: float<m>) (times: Axis) : DixSettings = {
        Dix.defaults with
            Order = 1
            TimeLength = Some(sqrt (period * times.Last) * 0.35<s>)
            LateralLength = Some lateral
    }

    /// The picks, each in a column of a section or a volume, as a velocity and its weights. The prior counts very weakly where there are none.
    let gridded (prior: Grid) (picks: (int * VelocityPick)[]) : Grid * Grid =
        let faint = 2e-5 * (picks |> Array.averageBy (snd >> _.Weight))
        let weights, sums = Array.create prior.Data.Length faint, prior.Data |> Array.map (fun v -> faint * float v)
        for column, pick in picks do
            let at = column * prior.Vertical.Count + prior.Vertical.Nearest(float pick.Time)
            sums[at] <- sums[at] + pick.Weight * float pick.Velocity
            weights[at] <- weights[at] + pick.Weight
        let grid (quantity: Quantity) (values: float[]) = Grid.Own(quantity, prior.Axes, Array.map float32 values)
        grid Quantity.Velocity (Array.map2 (/) sums weights), grid Quantity.Coherence weights

    let private fit (job: Job) (smoothing: DixSettings) (prior: Grid) (picks: VelocityPick[]) : DixResult =
        let rms, weights = gridded prior (picks |> Array.map (fun pick -> prior.X.Nearest(float pick.X), pick))
        Dix.regularised job { smoothing with Weights = Some weights } (RmsVelocity rms)

    /// Lowers the weights of picks by Cauchy's function of their misfits in ln v.
    let doubted (misfits: float[]) (picks: VelocityPick[]) : VelocityPick[] =
        let scale = max 0.01 (3.0 * Statistics.median misfits)
        (picks, misfits)
        ||> Array.map2 (fun pick misfit -> { pick with Weight = pick.Weight / (1.0 + (misfit / scale) ** 2.0) })

    /// Lowers the weights of picks that lie far from a fit.
    let private reweigh (fitted: DixResult) (picks: VelocityPick[]) : VelocityPick[] =
        let rms = Dix.toRms fitted.Velocity
        doubted (picks |> Array.map (fun pick -> abs (log (pick.Velocity / rms.At(pick.Time, pick.X))))) picks

    /// Whether some strong reflection is missed by over 3%, to the same side and by about as much all along the line. That
    /// is a jump of velocity that the smoothing cannot follow, for errors of picking would scatter.
    let private isTooStiff (period: float) (picks: VelocityPick[]) (fitted: DixResult) : bool =
        let rms, total = Dix.toRms fitted.Velocity, picks |> Array.sumBy _.Weight
        picks
        |> Array.groupBy (fun pick -> int (float pick.Time / (2.0 * period)))
        |> Array.exists (fun (_, event) ->
            let misses = event |> Array.map (fun pick -> log (pick.Velocity / rms.At(pick.Time, pick.X)))
            (event |> Array.sumBy _.Weight) > 0.1 * total
            && abs (Statistics.median misses) > max 0.03 (3.0 * Statistics.spread misses))

    /// The fit on the prior's grid, and the picks with their final weights. A surface velocity counts as a pick at each
    /// x. Detail shorter than `lateral` is smoothed away.
    let robustOver
        (job: Job)
        (period: float)
        (lateral: float<m>)
        (prior: Grid)
        (surface: float<m / s> option)
        (picks: VelocityPick[])
        : DixResult * VelocityPick[] =
        let time, weight = prior.Vertical[min 1 (prior.Vertical.Count - 1)] * 1.0<s>, picks |> Array.averageBy _.Weight
        let anchors = [|
            for velocity in Option.toList surface do
                for x in prior.X.Coordinates() -> { X = x * 1.0<m>; Time = time; Velocity = velocity; Weight = weight }
        |]
        let smoothing = smoothingOf period lateral prior.Vertical
        let solveWith (share: float) (weighted: VelocityPick[]) =
            let settings = { smoothing with TimeLength = smoothing.TimeLength |> Option.map ((*) share) }
            fit job settings prior (Array.append weighted anchors)
        let share = [ 1.0; 0.4 ] |> List.tryFind (fun share -> not (isTooStiff period picks (solveWith share picks)))
        let solve = solveWith (defaultArg share 0.15)
        let final = reweigh (solve (reweigh (solve picks) picks)) picks
        solve final, final

    /// The same for the picks of a line, which average the earth over half its far offset.
    let robust (job: Job) (period: float) (geometry: Geometry) = robustOver job period (0.5 * geometry.FarOffset)
