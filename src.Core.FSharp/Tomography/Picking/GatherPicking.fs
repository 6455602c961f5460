namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A reflection at one offset of a migrated gather.
[<Struct>]
type internal ImageEvent = {
    X: float
    Z: float
    HalfOffset: float
    /// ∂z/∂x.
    Tilt: float
    /// ∂z/∂h for the half-offset h: the residual moveout, and its standard error.
    Moveout: float
    MoveoutError: float
    /// The mean correlation between its offsets.
    Coherence: float
}

/// Picks dip and residual moveout in common-image gathers (Chauris, Noble, Lambaré and Podvin, 2002). Migration has summed
/// thousands of traces there, so reflections show that no shot does.
///
/// Neighbouring gathers are stacked along the local dip. A scan over z² = z₀² + c h² finds the events. Each offset is then
/// timed against its event's stack, which gives the moveout of the near offsets and of the far ones apart.
[<RequireQualifiedAccess>]
module internal GatherPicking =
    /// Dips are tried up to 45°, in so many steps to each side. Each moves the edge of a stack by a quarter of the image's
    /// wavelength.
    let private tilts = 8

    /// The scan of c covers velocities that are up to about 15% off. Multiples and converted waves mostly lie beyond.
    let private mostCurvature = 0.3

    /// The most steps to each side of it.
    let private mostSteps = 24

    /// Half-offsets beyond this share of the depth are stretched, and merge with head waves.
    let private widest = 0.75

    /// Fewer offsets than this fit any moveout.
    let private fewest = 4

    /// An event stands so many deviations of chance above 0, since it is the best of many dips and curves.
    let private significant = 3.5

    /// What has less than this share of the energy of a gather's strongest event may be that one's ringing, or its swing.
    let private faintest = 0.01

    /// The independent samples in a window of two wavelengths.
    let private samplesInWindow = 3.0

    /// The near and the far offsets overlap: each takes this share of an event's reach.
    let private part = 0.7

    /// However well an offset matches its stack, this share of it is taken for noise: interference that all offsets share.
    let private leastNoise = 0.1

    /// Moveout measures no velocity better than this share.
    let private leastError = 0.005

    /// The gathers around one x, stacked along each dip, and the wavelength of the image at each depth, in samples.
    type private Site = { Z: Axis; Halves: float[]; Panels: float32[][]; Wavelengths: float[] }

    /// The sum under a triangle that reaches so many wavelengths to each side.
    let private windowed (reach: float) (wavelengths: float[]) (values: float[]) : float[] =
        let box (own: float[]) =
            let sums = Array.scan (+) 0.0 own
            Array.init own.Length (fun i ->
                let radius = int (0.5 * reach * wavelengths[i])
                sums[min own.Length (i + radius + 1)] - sums[max 0 (i - radius)])
        box (box values)

    /// Some offsets of the gathers within `reach` columns of one, stacked along a dip.
    let private steered (gathers: Grid) (classes: int[]) (centre: int) (reach: int) (tilt: float) : float32[] =
        let rows, offsets = gathers.Vertical.Count, gathers.Axes[1].Count
        let panel = Array.zeroCreate<float32>(rows * classes.Length)
        for column in max 0 (centre - reach) .. min (gathers.X.Count - 1) (centre + reach) do
            let shift = tilt * float (column - centre) * gathers.X.Step / gathers.Vertical.Step
            let weight, below = float (reach + 1 - abs (column - centre)), int (floor shift)
            for lag, share in [ below, 1.0 - shift + float below; below + 1, shift - float below ] do
                for k in 0 .. classes.Length - 1 do
                    let from = (column * offsets + classes[k]) * rows + max 0 lag
                    Vectors.accumulate
                        panel
                        (k * rows + max 0 -lag)
                        (float32 (weight * share))
                        gathers.Data
                        from
                        (rows - abs lag)
        panel

    /// The index of the dip, between the steps, along which the offsets hold most energy at each depth.
    let private dipsOf (site: Site) : float[] =
        let rows = site.Z.Count
        let energy (panel: float32[]) =
            Array.init rows (fun i -> PairSums.Across(panel, i, rows, site.Halves.Length).Squares)
            |> windowed 1.0 site.Wavelengths
        site.Panels |> Array.map energy |> Array.transpose |> Array.map Interpolation.summit

    let private liveAt (site: Site) (depth: float) : int =
        site.Halves |> Array.sumBy (fun half -> if half <= widest * depth then 1 else 0)

    let private depthOn (curvature: float) (depth: float) (half: float) : float =
        sqrt (max 0.0 (depth * depth + curvature * half * half))

    let private sampleAt (site: Site) (panel: float32[]) (offset: int) (depth: float) : float =
        Interpolation.cubic (ReadOnlySpan(panel, offset * site.Z.Count, site.Z.Count)) (site.Z.IndexOf depth)

    /// What the offsets share along one curve at each depth, and their correlation.
    let private scan (site: Site) (dips: float[]) (curvature: float) : (float * float)[] =
        let sums =
            Array.init site.Z.Count (fun i ->
                let mutable own = PairSums.Empty
                for k in 0 .. liveAt site site.Z[i] - 1 do
                    own <-
                        own.With(
                            sampleAt
                                site
                                site.Panels[Rounding.nearest dips[i]]
                                k
                                (depthOn curvature site.Z[i] site.Halves[k])
                        )
                own)
        let over (reach: float) (pick: PairSums -> float) = windowed reach site.Wavelengths (Array.map pick sums)
        (over 0.5 _.Shared, over 1.0 _.Shared, over 1.0 _.Possible)
        |||> Array.map3 (fun envelope shared possible -> envelope, PairSums.Correlation(shared, possible))

    /// The depth of an event at one offset, and the inverse of its variance.
    [<Struct>]
    type private Timed = { Half: float; Depth: float; Weight: float }

    /// Times each offset of an event against the stack of the others, by the slope of that stack.
    let private timed (site: Site) (panel: float32[]) (row: int) (curvature: float) : Timed[] =
        let z, radius = site.Z, int site.Wavelengths[row]
        let taper = Array.init (2 * radius + 1) (fun j -> 1.0 - abs (float (j - radius)) / float (radius + 1))
        let inner (a: float[]) (b: float[]) = Vectors.dot taper (Array.map2 (*) a b)
        let traces (nudge: float) =
            Array.init (liveAt site z[row]) (fun k ->
                Array.init taper.Length (fun j ->
                    sampleAt site panel k (depthOn curvature (z[row + j - radius] + nudge) site.Halves[k])))
        let own, nudge = traces 0.0, 0.25 * z.Step
        let slopes =
            (traces nudge, traces -nudge)
            ||> Array.map2 (fun below above -> Vectors.scale (0.5 / nudge) (Vectors.add below -1.0 above))
        let total = Array.reduce (fun sum next -> Vectors.add sum 1.0 next)
        let stack, slope = total own, total slopes
        own
        |> Array.mapi (fun k trace ->
            let pilot, rising = Vectors.add stack -1.0 trace, Vectors.add slope -1.0 slopes[k]
            let size, steepness = inner pilot pilot + 1e-100, inner rising rising + 1e-100
            let gain, wavenumber = inner trace pilot / size, sqrt (steepness / size)
            let phase = atan2 (-(inner trace rising) / steepness * wavenumber) gain
            let likeness = pown (max 0.0 gain) 2 * size / (inner trace trace + 1e-100)
            {
                Half = site.Halves[k]
                Depth = depthOn curvature z[row] site.Halves[k] + phase / wavenumber
                Weight = samplesInWindow * wavenumber * wavenumber * likeness / (1.0 + leastNoise - likeness)
            })

    /// The line of depth over h² through some offsets, at their weighted mean.
    let private fitted (event: ImageEvent) (offsets: Timed[]) : ImageEvent option =
        let total = offsets |> Array.sumBy _.Weight
        let mean (value: Timed -> float) = (offsets |> Array.sumBy (fun own -> own.Weight * value own)) / total
        let square, depth = mean (fun own -> own.Half * own.Half), mean _.Depth
        let spread = mean (fun own -> pown (own.Half * own.Half - square) 2)
        let slope, half = mean (fun own -> (own.Half * own.Half - square) * own.Depth) / spread, sqrt square
        Some {
            event with
                Z = depth
                HalfOffset = half
                Moveout = 2.0 * half * slope
                MoveoutError = 2.0 * half * Double.Hypot(1.0 / sqrt (total * spread), leastError / depth)
        }
        |> Option.filter (fun own -> Double.IsFinite(own.Moveout + own.MoveoutError))

    let private atSite (site: Site) (x: float) (top: float) : ImageEvent[] =
        let z, dips = site.Z, dipsOf site
        // A step moves the farthest offset by an eighth of a wavelength.
        let step = 0.25 * Array.min site.Wavelengths * z.Step / Array.last site.Halves
        let side = Math.Clamp(Rounding.up (mostCurvature / step), 2, mostSteps)
        let curvatureOf (index: float) = mostCurvature * (index / float side - 1.0)
        let scans = Array.init (2 * side + 1) (float >> curvatureOf >> scan site dips) |> Array.transpose
        let best = scans |> Array.map (Array.map snd >> Interpolation.summit)
        let energy, coherence = (scans, best) ||> Array.map2 (fun row at -> row[Rounding.nearest at]) |> Array.unzip
        let isCoherent (i: int) =
            let live = float (liveAt site z[i])
            live >= float fewest && coherence[i] > significant * sqrt (2.0 / (live * (live - 1.0) * samplesInWindow))
        let strongest = Seq.init z.Count (fun i -> if isCoherent i then energy[i] else 0.0) |> Seq.max
        [|
            for i in 0 .. z.Count - 1 do
                let live, radius = float (liveAt site z[i]), int (0.5 * site.Wavelengths[i]) + 1
                if
                    isCoherent i
                    && energy[i] > faintest * strongest
                    && z[i - 2 * radius] > top
                    && i + 2 * radius < z.Count
                    && abs (best[i] - float side) < float side - 0.5
                    && energy[i] >= Array.max energy[max 0 (i - radius) .. i + radius]
                then
                    let offsets = timed site site.Panels[Rounding.nearest dips[i]] i (curvatureOf best[i])
                    let count = max fewest (Rounding.nearest (part * live))
                    let event = {
                        Unchecked.defaultof<ImageEvent> with
                            X = x
                            Tilt = dips[i] / float tilts - 1.0
                            Coherence = coherence[i]
                    }
                    for first in List.distinct [ 0; offsets.Length - count ] do
                        yield! Option.toList (fitted event (Array.sub offsets first count))
        |]

    /// The events of gathers on (depth, absolute offset, x) that were migrated in a model, below the depth `top` of each x.
    /// They are picked a wavelength of the shallow rock apart, in the offsets that were recorded there: the others hold only
    /// the swings of traces elsewhere. Collective.
    let events
        (job: Job)
        (period: float)
        (recorded: seq<TracePosition>)
        (model: DepthVelocity)
        (top: float -> float)
        (gathers: Grid)
        : ImageEvent[] =
        let z, offsets, x = gathers.Vertical, gathers.Axes[1], gathers.X
        let shallow = Statistics.quantile 0.25 (Array.map float model.Grid.Data)
        let reach = max 1 (Rounding.nearest (shallow * period / x.Step))
        let columns = Sweep.some ((x.Count + reach - 1) / reach) [| 0 .. x.Count - 1 |]
        let pick (k: int) =
            let at = x[columns[k]]
            let here = [|
                for own in recorded do
                    if abs (float own.Midpoint - at) <= (1.0 + Rounding.slack) * x.Step then
                        offsets.Nearest(abs (float own.Offset))
            |]
            let classes = if here.Length = 0 then [||] else [| Array.min here .. Array.max here |]
            let site = {
                Z = z
                Halves = classes |> Array.map (fun own -> 0.5 * offsets[own])
                Panels =
                    Array.init (2 * tilts + 1) (fun j ->
                        steered gathers classes columns[k] reach (float j / float tilts - 1.0))
                Wavelengths =
                    z.Coordinates() |> Array.map (fun depth -> 0.5 * period * model.Grid.At(depth, at) / z.Step)
            }
            if classes.Length < fewest then [||] else atSite site at (max z.First (top at))
        job.Share(columns.Length, pick) |> Array.concat
