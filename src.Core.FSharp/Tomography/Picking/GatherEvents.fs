namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// The migrated gathers around one place, stacked along the dip.
[<NoEquality; NoComparison>]
type internal GatherSite = {
    Z: Axis
    /// The half-offset of each class, increasing.
    Halves: float[]
    /// The stack, on (depth, class), that follows the dip at a row.
    PanelAt: int -> float32[]
    /// The wavelength of the image at each depth, in samples.
    Wavelengths: float[]
}

/// The depth of an event in one class of offset, and the inverse of its variance.
[<Struct>]
type internal Timed = { Class: int; Half: float; Depth: float; Weight: float }

/// A reflection in a gather, with the mean correlation between its offsets.
[<NoEquality; NoComparison>]
type internal GatherEvent = { Row: int; Coherence: float; Offsets: Timed[] }

/// The line of depth over h² through some offsets, for the half-offset h.
[<Struct>]
type internal MoveoutLine = {
    /// The weighted mean of h², and its deviation.
    Square: float
    Spread: float
    /// The depth at that mean.
    Depth: float
    Slope: float
    SlopeError: float
}

/// Finds the reflections in a migrated gather, on a line or in a volume. A scan over z² = z₀² + c h² finds them. Each offset is then
/// timed against its event's stack, which gives the moveout of the near offsets and of the far ones apart.
[<RequireQualifiedAccess>]
module internal GatherEvents =
    /// The scan of c covers velocities that are up to about 15% off. Multiples and converted waves mostly lie beyond.
    let private mostCurvature = 0.3

    /// The most steps to each side of it.
    let private mostSteps = 24

    /// Half-offsets beyond this share of the depth are stretched, and merge with head waves.
    let private widest = 0.75

    /// Fewer offsets than this fit any moveout.
    let fewest = 4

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

    /// The sum under a triangle that reaches so many wavelengths to each side.
    let windowed (reach: float) (wavelengths: float[]) (values: float[]) : float[] =
        let box (own: float[]) =
            let sums = Array.scan (+) 0.0 own
            Array.init own.Length (fun i ->
                let radius = int (0.5 * reach * wavelengths[i])
                sums[min own.Length (i + radius + 1)] - sums[max 0 (i - radius)])
        box (box values)

    let private liveAt (site: GatherSite) (depth: float) : int =
        site.Halves |> Array.sumBy (fun half -> if half <= widest * depth then 1 else 0)

    let private depthOn (curvature: float) (depth: float) (half: float) : float =
        sqrt (max 0.0 (depth * depth + curvature * half * half))

    let private sampleAt (site: GatherSite) (panel: float32[]) (offset: int) (depth: float) : float =
        Interpolation.cubic (ReadOnlySpan(panel, offset * site.Z.Count, site.Z.Count)) (site.Z.IndexOf depth)

    /// What the offsets share along one curve at each depth, and their correlation.
    let private scan (site: GatherSite) (curvature: float) : (float * float)[] =
        let sums =
            Array.init site.Z.Count (fun i ->
                let mutable own = PairSums.Empty
                for k in 0 .. liveAt site site.Z[i] - 1 do
                    own <- own.With(sampleAt site (site.PanelAt i) k (depthOn curvature site.Z[i] site.Halves[k]))
                own)
        let over (reach: float) (pick: PairSums -> float) = windowed reach site.Wavelengths (Array.map pick sums)
        (over 0.5 _.Shared, over 1.0 _.Shared, over 1.0 _.Possible)
        |||> Array.map3 (fun envelope shared possible -> envelope, PairSums.Correlation(shared, possible))

    /// Times each offset of an event against the stack of the others, by the slope of that stack.
    let private timed (site: GatherSite) (panel: float32[]) (row: int) (curvature: float) : Timed[] =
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
                Class = k
                Half = site.Halves[k]
                Depth = depthOn curvature z[row] site.Halves[k] + phase / wavenumber
                Weight = samplesInWindow * wavenumber * wavenumber * likeness / (1.0 + leastNoise - likeness)
            })

    let private fitted (offsets: Timed[]) : MoveoutLine option =
        let total = offsets |> Array.sumBy _.Weight
        let mean (value: Timed -> float) = (offsets |> Array.sumBy (fun own -> own.Weight * value own)) / total
        let square, depth = mean (fun own -> own.Half * own.Half), mean _.Depth
        let spread = mean (fun own -> pown (own.Half * own.Half - square) 2)
        Some {
            Square = square
            Spread = sqrt spread
            Depth = depth
            Slope = mean (fun own -> (own.Half * own.Half - square) * own.Depth) / spread
            SlopeError = Double.Hypot(1.0 / sqrt (total * spread), leastError / depth)
        }
        |> Option.filter (fun own -> Double.IsFinite(own.Slope + own.SlopeError))

    /// The lines through the near and through the far part of some offsets. Each has at least so many, if there are as many.
    let lines (least: int) (offsets: Timed[]) : (MoveoutLine * Timed[]) list =
        let count = min offsets.Length (max least (Rounding.nearest (part * float offsets.Length)))
        [
            for first in List.distinct [ 0; offsets.Length - count ] do
                let some = Array.sub offsets first count
                for line in Option.toList (fitted some) -> line, some
        ]

    /// The events below the depth `top`.
    let find (site: GatherSite) (top: float) : GatherEvent[] =
        let z = site.Z
        // A step moves the farthest offset by an eighth of a wavelength.
        let step = 0.25 * Array.min site.Wavelengths * z.Step / Array.last site.Halves
        let side = Math.Clamp(Rounding.up (mostCurvature / step), 2, mostSteps)
        let curvatureOf (index: float) = mostCurvature * (index / float side - 1.0)
        let scans = Array.init (2 * side + 1) (float >> curvatureOf >> scan site) |> Array.transpose
        let best = scans |> Array.map (Array.map snd >> Interpolation.summit)
        let energy, coherence = (scans, best) ||> Array.map2 (fun row at -> row[Rounding.nearest at]) |> Array.unzip
        let isCoherent (i: int) =
            let live = float (liveAt site z[i])
            live >= float fewest && coherence[i] > significant * sqrt (2.0 / (live * (live - 1.0) * samplesInWindow))
        let strongest = Seq.init z.Count (fun i -> if isCoherent i then energy[i] else 0.0) |> Seq.max
        [|
            for i in 0 .. z.Count - 1 do
                let radius = int (0.5 * site.Wavelengths[i]) + 1
                if
                    isCoherent i
                    && energy[i] > faintest * strongest
                    && z[i - 2 * radius] > top
                    && i + 2 * radius < z.Count
                    && abs (best[i] - float side) < float side - 0.5
                    && energy[i] >= Array.max energy[max 0 (i - radius) .. i + radius]
                then
                    {
                        Row = i
                        Coherence = coherence[i]
                        Offsets = timed site (site.PanelAt i) i (curvatureOf best[i])
                    }
        |]
