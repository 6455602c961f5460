namespace Seismic.Core.Quality

open System
open Seismic.Core

/// The measurements on which a verdict rests. One that could not be made is NaN, and fails no test.
type internal Evidence = {
    /// Whether it is of a 2-D line, and not of a 3-D survey.
    IsOfLine: bool
    Coherence: Coherence
    /// The share of the line under which some patch of the image holds a reflection.
    Reflective: float
    /// The median size of the velocity error that such patches show.
    Residual: float
    /// The median change of velocity that halves their coherence.
    Sharpness: float
    /// The share of the analysis points that have a pick.
    Picked: float
    /// The robust deviation of the picks from the fitted velocity, as a share.
    PickScatter: float
    /// The given picks that cannot be believed.
    Disputes: Dispute[]
    /// The share of the tomography's picks that its model explains.
    Fitted: float
    /// The share of the coherent energy in the gathers that is flat.
    Explained: float
    /// The same at the median depth of the worst stretch of the line.
    LeastExplained: float
    /// The scatter of picks that were left out, over their scatter when they are fitted.
    LeftOut: float
    /// The RMS difference, as a share of depth, from the answer of half the picks and another start.
    Disagreement: float
    /// The median share by which the model misses the times of the first arrivals in the rock.
    Arrivals: float
    /// Whether first arrivals follow the offsets.
    Refracts: bool
    /// The picked velocities over the least that the first arrivals allow.
    BesideFirstArrivals: float
    /// The share of the picks after the sea floor's first multiple that have the velocity of water.
    Watery: float
    /// The lowest ratio of the velocity to the highest above it, in the median column.
    Collapse: float
    /// The mean η that the tomography found.
    Eta: float
    /// Whether a well or the user gave δ.
    Calibrated: bool
    /// The largest RMS mis-tie of any well, after the tie.
    MisTie: float
    /// The largest share by which a well changed the velocity above it.
    WellChange: float
    /// The thickness of rock above the trusted depth.
    Rock: float
    /// The top of the trusted depths, if it lies below that of the rock.
    TrustedFrom: float
    TrustedDepth: float
    /// The depth down to which a good part of the line has reflections.
    Reflections: float
    /// The image's last depth.
    Bottom: float
} with

    member e.Whole: string = if e.IsOfLine then "line" else "survey"

    static member Unmeasured: Evidence = {
        IsOfLine = true
        Coherence = { Recorded = nan; Shuffled = nan; Significance = nan; Straight = nan }
        Reflective = nan
        Residual = nan
        Sharpness = nan
        Picked = nan
        PickScatter = nan
        Disputes = [||]
        Fitted = nan
        Explained = nan
        LeastExplained = nan
        LeftOut = nan
        Disagreement = nan
        Arrivals = nan
        Refracts = false
        BesideFirstArrivals = nan
        Watery = nan
        Collapse = nan
        Eta = nan
        Calibrated = false
        MisTie = nan
        WellChange = nan
        Rock = nan
        TrustedFrom = nan
        TrustedDepth = nan
        Reflections = nan
        Bottom = nan
    }

/// The tests of a result. Each gives how bad it is and a reason that ends in what to try.
[<RequireQualifiedAccess>]
module internal Findings =
    let private graded (doubtful: bool) (unreliable: bool) (reason: FormattableString) : (Verdict * string) option =
        if unreliable then Some(Verdict.Unreliable, FormattableString.Invariant reason)
        elif doubtful then Some(Verdict.Doubtful, FormattableString.Invariant reason)
        else None

    /// The velocity was chosen to make the traces agree, which is worth a few standard errors even in noise.
    let private chance (e: Evidence) =
        let c = e.Coherence
        let advice =
            if e.Refracts then
                "The first arrivals follow the offsets, so the geometry is sound. Look"
            else
                "Check the geometry in the headers, and look"
        graded
            (c.Significance < 8.0)
            (c.Significance < 4.0 || c.Recorded < 1.5 * c.Shuffled)
            $"The gathers show little more than chance would: traces correlate at {c.Recorded:F3} along the picked moveout, and at {c.Shuffled:F3} when shuffled ({c.Significance:F1} standard errors apart). {advice} for reflections in the prepared shot."

    let private straightEvents (e: Evidence) =
        let c = e.Coherence
        graded
            (c.Straight > c.Recorded && c.Significance >= 4.0)
            (c.Straight > 1.2 * c.Recorded && c.Significance >= 4.0)
            $"The picked events follow straight lines ({c.Straight:F3}) better than hyperbolas ({c.Recorded:F3}), so they may be surface waves or refractions. Remove those with --mute and --band, or use longer offsets."

    /// A layer half as fast as the refractor above it is rare, and one a third as fast is a surface wave.
    let private firstArrivals (e: Evidence) =
        graded
            (e.BesideFirstArrivals < 0.6)
            (e.BesideFirstArrivals < 0.4)
            $"The picked velocities are only {100.0 * e.BesideFirstArrivals:F0}%% of the least that the first arrivals allow for reflections, so they are probably surface waves or shear waves. Remove surface waves with --band, or take the velocity from the first breaks."

    let private multiples (e: Evidence) =
        graded
            (e.Watery > 0.2)
            (e.Watery > 0.5)
            $"{100.0 * e.Watery:F0}%% of the picks below the sea floor's first multiple have the velocity of water, so they are multiples. Try --multiples srme,radon."

    /// Depths are wrong by about the same share. 2% is the usual tolerance of a well tie, and beyond 10% the offsets no
    /// longer stack.
    let private residualMoveout (e: Evidence) =
        graded
            (e.Residual > 0.02)
            (e.Residual > 0.1)
            $"The gathers are not flat: they ask for velocities that differ by {100.0 * e.Residual:F1}%% in the median. Look at them for multiples and statics, or try another --method."

    let private sharpness (e: Evidence) =
        graded
            (e.Sharpness > 0.2)
            false
            $"The gathers hardly prefer this velocity: it must change by {100.0 * e.Sharpness:F0}%% to halve their coherence. The offsets are too short for these depths and frequencies, so the depths need a well."

    let private reflections (e: Evidence) =
        graded
            (e.Reflective < 0.5 || e.Picked < 0.5)
            (e.Reflective < 0.1)
            $"Migrated reflections line up under {100.0 * e.Reflective:F0}%% of the {e.Whole}, and {100.0 * e.Picked:F0}%% of it has velocity picks. Elsewhere the velocity is a guess. Try a narrower --band, or limit --x and --z."

    /// Picks that scatter by 5% belong to different kinds of event.
    let private pickMisfit (e: Evidence) =
        graded
            (e.PickScatter > 0.05)
            (e.PickScatter > 0.15)
            $"The velocity picks scatter by {100.0 * e.PickScatter:F1}%% about the fitted velocity. Look at the spectra for multiples, diffractions or noise."

    /// A reason names so many of the picks that are disputed.
    let private named = 3

    let private givenPicks (e: Evidence) =
        let describe ({ Pick = pick; Shown = shown }: Dispute) =
            let fault =
                if Double.IsNaN shown then
                    "which no possible layer leads to"
                else
                    FormattableString.Invariant $"where the gathers show {shown:F0}"
            FormattableString.Invariant
                $"{float pick.Velocity:F0} m/s at x = {float pick.X:F0} m and {float pick.Time:G3} s, {fault}"
        let some = String.Join("; ", e.Disputes |> Array.truncate named |> Array.map describe)
        let rest = if e.Disputes.Length > named then $"; and {e.Disputes.Length - named} more" else ""
        graded
            (e.Disputes.Length > 0)
            false
            $"The data contradict {e.Disputes.Length} of the picks that were given: {some}{rest}. Look at them on the semblance."

    let private tomographyMisfit (e: Evidence) =
        graded
            (e.Fitted < 0.6)
            false
            $"The tomography explains only {100.0 * e.Fitted:F0}%% of its picks. The rest may be multiples or noise; compare with --method dix."

    let private unexplained (e: Evidence) =
        graded
            (e.LeastExplained < Focus.usual)
            false
            $"Under part of the {e.Whole} the model explains only {100.0 * e.LeastExplained:F0}%% of the reflected energy, so it lacks something there, such as salt or a fast layer. See where in the map of trust, and look at those gathers for multiples."

    /// A model that has fitted its picks' noise predicts others worse. At this ratio, it misses them by more than their own error.
    let private leftOut (e: Evidence) =
        graded
            (e.LeftOut > sqrt 2.0)
            false
            $"Picks scatter {e.LeftOut:F1} times as much when they are left out as when they are fitted, so the model's details are not to be believed. Try a larger --smoothing."

    /// Two deviations of such a difference are the tolerance of a well tie.
    let private secondAnswer (e: Evidence) =
        graded
            (e.Disagreement > 0.01)
            false
            $"Half of the picks, from another start, give depths that differ by {100.0 * e.Disagreement:F1}%% RMS, so the picks allow more than one model. Give a start with --velocity, or a --well."

    let private arrivals (e: Evidence) =
        graded
            (e.Arrivals > 2.0 * NearSurface.RockArrivals.Error)
            false
            $"The model misses the times of the first arrivals by {100.0 * e.Arrivals:F1}%%, so its shallow rock is wrong, or is strongly anisotropic. Check the first breaks, and the shallow picks for multiples."

    /// Only the base of salt, basalt or permafrost loses a third of the velocity. So does a wrong pick, which has its own reason.
    let private collapse (e: Evidence) =
        let remedy = if e.IsOfLine then "Try --multiples radon" else "Remove them beforehand"
        graded
            (e.Collapse < 0.7 && e.Disputes.Length = 0)
            false
            $"Along the whole {e.Whole} the velocity falls with depth, to {100.0 * e.Collapse:F0}%% of that above. Unless there is salt, basalt or permafrost, multiples have been picked. {remedy}."

    /// Shales have a δ of about this, and it moves depths by as large a share.
    let private usualDelta = 0.05

    let private uncalibrated (e: Evidence) : string =
        FormattableString.Invariant
            $"The depths are not calibrated by a well: a usual delta of {usualDelta} would lift what lies at {e.TrustedDepth:F0} m by {usualDelta * max 0.0 e.Rock:F0} m."

    /// Rock that shows an η has a δ too.
    let private anisotropy (e: Evidence) =
        graded
            (e.Eta > 0.0 && not e.Calibrated)
            false
            $"The rock is anisotropic, with an eta of {e.Eta:F2}. {uncalibrated e} Give --well or --delta."

    /// A smooth δ ties a sound well to a few parts in a thousand.
    let private wells (e: Evidence) =
        graded
            (e.MisTie > 0.01 * e.Bottom)
            false
            $"A well is still {e.MisTie:F0} m RMS from the image after the tie. Check its datum, its place and its times."

    let private wellChange (e: Evidence) =
        graded
            (e.WellChange > WellLevels.usualChange)
            false
            $"A well is tied only by changing the velocity above it by {100.0 * e.WellChange:F0}%%, which is more than anisotropy usually explains. Check its datum, its place and its times."

    /// Less of the imaged rock lies above the trusted depth than below it. Under the last reflections nothing is imaged.
    let private depthRange (e: Evidence) =
        graded
            (e.Rock < e.Reflections - e.TrustedDepth)
            false
            (if e.TrustedDepth > 0.0 then
                 $"Depths are known to 5%% only down to {e.TrustedDepth:F0} m, and the image reaches {e.Bottom:F0} m. Below that, use it for structure alone."
             else
                 $"No depth is known to {100.0 * Trust.tolerable:F0}%%. Use the image for structure, and tie its depths to a well.")

    /// The worst verdict of any test, with the reasons for it; nothing if all pass. Lesser faults follow from the worse.
    let worst (evidence: Evidence) : (Verdict * string list) option =
        [
            givenPicks
            chance
            firstArrivals
            straightEvents
            multiples
            residualMoveout
            sharpness
            reflections
            pickMisfit
            tomographyMisfit
            unexplained
            leftOut
            secondAnswer
            arrivals
            collapse
            anisotropy
            wells
            wellChange
            depthRange
        ]
        |> List.choose (fun test -> test evidence)
        |> List.groupBy fst
        |> List.sortByDescending fst
        |> List.tryHead
        |> Option.map (fun (verdict, faults) -> verdict, List.map snd faults)

    /// What a result without faults rests on.
    let support (e: Evidence) : string =
        let depths =
            if not e.Calibrated then uncalibrated e
            elif Double.IsNaN e.MisTie then "The depths rest on the delta that was given."
            else FormattableString.Invariant $"The wells tie to {e.MisTie:F0} m RMS."
        FormattableString.Invariant
            $"Reflections line up {e.Coherence.Significance:F0} standard errors better than shuffled traces, and the gathers are flat to {100.0 * e.Residual:F1}%% of velocity. {depths}"
