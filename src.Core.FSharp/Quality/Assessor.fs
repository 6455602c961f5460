namespace Seismic.Core.Quality

open System
open System.Collections.Generic
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Stacking
open Seismic.Core.Tomography

/// A result that is to be judged, and how it was reached.
type Assessed = {
    /// The prepared traces.
    Traces: ITraceSource
    /// Their layout.
    Geometry: Geometry
    /// The mute along the first arrivals, if they were found.
    FirstArrivals: Mute option
    /// The sea, if there is one.
    Water: WaterLayer option
    /// The velocity analysis.
    Picked: PickedVelocity
    /// The tomography, if the model is its.
    Tomography: TomographyResult option
    /// The model, from the surface down.
    Model: DepthVelocity
    /// The tie that gave the model its δ, if a well or a δ was known.
    Tie: WellTie option
    /// The gathers in that model, on (depth, absolute offset, x).
    Gathers: Grid
}

/// What the main job knows of a result besides.
[<NoEquality; NoComparison>]
type internal Witnesses = {
    Earth: Earth
    Check: CrossCheck option
    /// The first arrivals in the rock, with the model of NMO velocity that should predict them.
    Arrivals: (NearSurface.RockArrivals * DepthVelocity) option
    /// The standard error of time zero, s.
    TimeZero: float
    /// The given picks that cannot be believed.
    Disputes: Dispute[]
    /// The line's own velocity analysis.
    Own: PickedVelocity option
    Bodies: Body[]
}

/// Measures the evidence for a result, and gives the verdict and the error bars.
[<RequireQualifiedAccess>]
module Assessor =
    /// A head wave of velocity u and intercept τ comes from a refractor at a vertical time of at most about 1.5 τ.
    /// Unless the rock below is slower, a later reflection has v² t ≥ u² (t − 1.5 τ).
    let internal besideFirstArrivals (geometry: Geometry) (picked: PickedVelocity) (mute: Mute) : float =
        let middle, far = 0.5 * (geometry.NearOffset + geometry.FarOffset), geometry.FarOffset
        let refractor = (far - middle) / (mute.TimeAt far - mute.TimeAt middle)
        let above = 1.5 * max 0.0<s> (mute.TimeAt far - mute.Ramp - far / refractor)
        picked.Picks
        |> Seq.filter (fun pick -> pick.Time > 2.0 * above && VelocityLimits.possible (float refractor))
        |> Seq.map (fun pick -> pick.Velocity / (refractor * sqrt (1.0 - above / pick.Time)))
        |> Seq.toArray
        |> Statistics.median

    let private watery (picked: PickedVelocity) (sea: WaterLayer) : float =
        picked.Picks
        |> Seq.filter (fun pick -> float pick.Time > 1.9 * sea.TimeAt(float pick.X))
        |> Seq.toArray
        |> Statistics.share (fun pick -> pick.Velocity < 1.03 * sea.Velocity)

    let internal collapse (model: DepthVelocity) (xs: float[]) (bottom: float) : float =
        let profile =
            Array.init 51 (fun i ->
                Statistics.median (xs |> Array.map (fun x -> model.Grid.At(bottom * float i / 50.0, x))))
        Array.map2 (/) profile (Array.tail (Array.scan max 0.0 profile)) |> Array.min

    /// The model without its bodies, below which the velocity is expected to fall.
    let private smoothRock (result: Assessed) : DepthVelocity =
        match result.Tomography with
        | Some found when found.Bodies.Length > 0 ->
            LogModel(found.Model.Spline).Field(result.Model.Grid.Vertical, result.Model.Grid.X)
        | _ -> result.Model

    /// The square of the difference in depth from the second answer.
    let private disagreement (job: Job) (earth: Earth) (result: Assessed) (check: CrossCheck) : Grid =
        let other = {
            Change = check.Difference
            Delays = Array.zeroCreate check.Difference.Knots[1].Count
        }
        Uncertainty.ofChanges job result.Model (Earth.top earth) [| other |] result.Gathers.Vertical result.Gathers.X

    /// The deviation of depth. Without a tomography, the picks' scatter is the error of the mean velocity. A second answer shows the
    /// same errors as the posterior, and false minima besides, so the larger of the two counts. Where given picks are disputed, the line's
    /// own velocity is such an answer.
    let private deviation
        (job: Job)
        (known: Witnesses)
        (result: Assessed)
        (scatter: float, apart: Grid option)
        (period: float)
        (review: GatherReview)
        : Grid =
        let z, x = result.Gathers.Vertical, result.Gathers.X
        let top = Earth.top known.Earth
        let ofPicks (depth: float) (at: float) =
            pown (scatter * max 0.0 (depth - top at)) 2
            + pown (0.5 * known.TimeZero * result.Model.Grid.At(depth, at)) 2
        let second =
            match known.Own with
            | Some own when result.Tomography.IsNone && known.Disputes.Length > 0 ->
                Some(GivenPicks.apart result.Picked.Interval.Velocity own.Interval.Velocity z x)
            | _ -> apart
        let left =
            match result.Tomography with
            | Some found -> Uncertainty.ofChanges job result.Model top found.Changes z x
            | None -> Grid.Tabulate(Quantity.Depth, z, x, ofPicks)
            |> Option.foldBack
                (fun (other: Grid) own -> Grid.Own(Quantity.Depth, own.Axes, Array.map2 max own.Data other.Data))
                second
        let shown, unexplained = review.Variances z
        let beneath = [
            for body in known.Bodies ->
                Grid.Tabulate(Quantity.Depth, z, x, Uncertainty.underBody period result.Model.Grid body)
        ]
        let variance =
            Grid.Own(
                Quantity.Depth,
                left.Axes,
                left :: shown :: unexplained :: beneath |> List.map _.Data |> List.reduce (Array.map2 (+))
            )
        let tied = result.Tie |> Option.fold (Uncertainty.nearWells (float result.Geometry.FarOffset)) variance
        Grid.Own(Quantity.Depth, left.Axes, Array.map sqrt tied.Data)

    /// The mean η of the reflectors that the tomography placed; 0 if it is isotropic.
    let private meanEta (found: TomographyResult) : float =
        let used = found.Points |> Seq.filter (fun point -> point.Status = PickStatus.Used) |> Seq.toArray
        if isNull found.Anisotropy || used.Length = 0 then
            0.0
        else
            used |> Array.averageBy (fun point -> found.Anisotropy.EtaAt(float point.Z, float point.X))

    let private figuresOf (e: Evidence) : ImmutableSortedDictionary<string, float> =
        [
            "coherence", e.Coherence.Recorded
            "coherence_shuffled", e.Coherence.Shuffled
            "coherence_significance", e.Coherence.Significance
            "coherence_along_lines", e.Coherence.Straight
            "reflective_share", e.Reflective
            "residual_velocity_error", e.Residual
            "velocity_sharpness", e.Sharpness
            "picked_share", e.Picked
            "pick_scatter", e.PickScatter
            "tomography_fitted_share", e.Fitted
            "explained_energy_share", e.Explained
            "least_explained_energy_share", e.LeastExplained
            "left_out_scatter_ratio", e.LeftOut
            "second_answer_difference", e.Disagreement
            "first_arrival_misfit", e.Arrivals
            "picks_over_first_arrivals", e.BesideFirstArrivals
            "water_velocity_share", e.Watery
            "lowest_velocity_ratio", e.Collapse
            "eta", e.Eta
            "well_mistie", e.MisTie
            "trusted_from", e.TrustedFrom
        ]
        |> List.filter (snd >> Double.IsFinite)
        |> List.map KeyValuePair
        |> fun figures -> ImmutableSortedDictionary.CreateRange(StringComparer.Ordinal, figures)

    /// The verdict on some evidence. The `limits` of the method follow its reasons.
    let internal conclude (evidence: Evidence) (limits: string list) (uncertainty: Grid) (trust: Grid) : Assessment =
        let verdict, reasons = defaultArg (Findings.worst evidence) (Verdict.Good, [ Findings.support evidence ])
        let depth = if verdict = Verdict.Unreliable then 0.0<m> else evidence.TrustedDepth * 1.0<m>
        let believed = if verdict = Verdict.Unreliable then Trust.map (fun _ -> -infinity) uncertainty else trust
        Assessment(
            verdict,
            ImmutableArray.CreateRange(reasons @ limits),
            depth,
            figuresOf evidence,
            uncertainty,
            believed
        )

    /// `assess`, where more is known than the sea.
    let internal assessIn (job: Job) (known: Witnesses) (result: Assessed) : Assessment =
        let earth = known.Earth
        Require.that (result.Gathers.Axes.Length = 3) "Gathers need three axes: depth, offset and x."
        let z, x, picked, far =
            result.Gathers.Vertical, result.Gathers.X, result.Picked, float result.Geometry.FarOffset
        let scales, bins = Scales(result.Geometry, result.Traces), result.Geometry.Bins
        let review =
            GatherReview(
                job.Part(0.0, 0.7),
                earth,
                scales,
                bins.Nearest >> result.Geometry.IsWellCovered,
                result.Model,
                CriticalMute.apply scales.Period known.Bodies result.Model result.Gathers
            )
        let under = review.Under
        let misfits = [|
            for pick in picked.Picks -> abs (log (pick.Velocity / picked.Velocity.At(pick.Time, pick.X)))
        |]
        let scatter = 1.4826 * Statistics.median misfits
        let apart = known.Check |> Option.map (disagreement job earth result)
        let uncertainty =
            deviation
                job
                known
                result
                ((if misfits.Length = 0 then Uncertainty.guessed else scatter), apart)
                scales.Period
                review
        let top = Earth.usualTop earth x
        let trust = Trust.map (fun at -> Earth.top earth at + scales.UsableDepth) uncertainty
        // The summary is cautious, so it ends at any pick that is disputed.
        let trustedFrom, trusted =
            let first, last = Trust.stretch (under x) trust
            let depthOf ({ Pick = pick }: Dispute) = 0.5 * float (pick.Time * picked.Velocity.At(pick.Time, pick.X))
            let bottom = known.Disputes |> Array.map depthOf |> Array.fold min last
            first, (if bottom < first then 0.0 else z[z.Nearest bottom] * float (sign bottom))
        let isJudged (depth: float) (at: float) = depth > Earth.top earth at && depth < Earth.top earth at + far
        let gathers = VelocityPicking.gathersOf result.Geometry
        let places = picked.Picks |> Seq.map (fun pick -> picked.Spectra.X.Nearest(float pick.X)) |> Set.ofSeq
        let evidence = {
            GatherReview.Evidence [ review ] with
                Coherence = Coherence.measure (job.Part(0.7, 1.0)) scales.Period picked.Velocity gathers result.Traces
                Picked = under picked.Spectra.X |> Statistics.share places.Contains
                PickScatter = scatter
                Disputes = known.Disputes
                Fitted =
                    result.Tomography
                    |> Option.fold
                        (fun _ found ->
                            Seq.toArray found.Points |> Statistics.share (fun point -> point.Status = PickStatus.Used))
                        nan
                LeftOut = known.Check |> Option.fold (fun _ check -> check.LeftOut) nan
                Disagreement =
                    apart
                    |> Option.fold
                        (fun _ squares ->
                            Statistics.rms [|
                                for column in under x do
                                    for i in 0 .. z.Count - 1 do
                                        if isJudged z[i] x[column] then
                                            sqrt (float squares[i, column]) / max z[i] (0.5 * far)
                            |])
                        nan
                Arrivals =
                    known.Arrivals
                    |> Option.fold (fun _ (arrivals, model) -> arrivals.Misfit(job, result.Water, model)) nan
                Refracts = result.FirstArrivals.IsSome
                BesideFirstArrivals =
                    result.FirstArrivals |> Option.fold (fun _ -> besideFirstArrivals result.Geometry picked) nan
                Watery = result.Water |> Option.fold (fun _ -> watery picked) nan
                Collapse = collapse (smoothRock result) (under x |> Array.map (fun i -> x[i])) trusted
                Eta = result.Tomography |> Option.fold (fun _ -> meanEta) nan
                Calibrated = result.Tie.IsSome
                WellChange = result.Tie |> Option.fold (fun _ tie -> tie.Change) 0.0
                MisTie =
                    match result.Tie with
                    | Some tie when not tie.MisTies.IsEmpty ->
                        tie.MisTies |> Seq.map (fun miss -> float miss.After) |> Seq.max
                    | _ -> nan
                Rock = trusted - top
                TrustedFrom = if trustedFrom > top + z.Step then trustedFrom else nan
                TrustedDepth = trusted
        }
        conclude evidence [] uncertainty trust

    /// The verdict and the error bars. Only the part of the image that lies under the line's midpoints is judged.
    let assess (job: Job) (result: Assessed) : Assessment =
        assessIn
            job
            {
                Earth = Earth.underSea result.Water Earth.smooth
                Check = None
                Arrivals = None
                TimeZero = 0.0
                Disputes = [||]
                Own = None
                Bodies = result.Tomography |> Option.fold (fun _ -> _.Bodies) [||]
            }
            result
