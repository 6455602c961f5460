namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Finds shots whose time or place is wrong.
[<RequireQualifiedAccess>]
module internal ShotFaults =
    /// A median of fewer reciprocal pairs cannot say which shot of a pair is at fault.
    let private fewestPairs = 3

    /// A shot is mistimed beyond this many standard deviations of all the shots, and of its own pairs.
    let private deviations = 5.0

    /// It must also be off by this share of the median time, or exact picks would expose their rounding.
    let private leastShare = 0.02

    /// The picks of one shot by increasing x.
    type private Curve = { Source: float; X: float[]; Times: float[] }

    /// The time at x, if there are picks close by on both sides.
    let private timeAt (reach: float) (curve: Curve) (x: float) : float option =
        let found = Array.BinarySearch(curve.X, x)
        let above = if found >= 0 then found else ~~~found
        if found >= 0 || (above > 0 && above < curve.X.Length && curve.X[above] - curve.X[above - 1] <= reach) then
            Some(Interpolation.linear curve.X curve.Times x)
        else
            None

    /// The time from A to B is that from B to A, so the median difference over all B is the error of A's trigger.
    let mistimed (breaks: FirstBreak[]) : MistimedShot[] =
        let curves = [|
            for source, picks in breaks |> Array.groupBy _.SourceX |> Array.sortBy fst do
                let sorted = picks |> Array.sortBy (fun pick -> pick.ReceiverX, pick.Time)
                {
                    Source = float source
                    X = sorted |> Array.map (fun pick -> float pick.ReceiverX)
                    Times = sorted |> Array.map (fun pick -> float pick.Time)
                }
        |]
        let gaps = curves |> Array.collect (fun curve -> curve.X |> Array.pairwise |> Array.map (fun (a, b) -> b - a))
        let reach = 2.5 * Statistics.median (gaps |> Array.filter (fun gap -> gap > 0.0))
        let differences (own: Curve) =
            curves
            |> Array.filter (fun other -> abs (other.Source - own.Source) > reach)
            |> Array.choose (fun other ->
                Option.map2 (-) (timeAt reach own other.Source) (timeAt reach other own.Source))
        let judged =
            curves
            |> Array.map (fun curve -> curve.Source, differences curve)
            |> Array.filter (fun (_, pairs) -> pairs.Length >= fewestPairs)
        let usual = Statistics.spread (judged |> Array.map (snd >> Statistics.median))
        let least = leastShare * Statistics.median (breaks |> Array.map (fun pick -> float pick.Time))
        [|
            for source, pairs in judged do
                let excess = Statistics.median pairs
                if
                    abs excess >
                        max least (deviations * max usual (Statistics.spread pairs / sqrt (float pairs.Length)))
                then
                    { X = source * 1.0<m>; Excess = excess * 1.0<s> }
        |]

    /// The loudest traces of a shot, of which there are this many, say where it was fired.
    let private witnesses = 5

    /// Whether the loudest traces lie together, stand out from the rest, and are all far from the receiver that should
    /// be nearest. `levels` are amplitudes, by increasing offset.
    let isMisplaced (offsets: float[]) (levels: float[]) : bool =
        let order = Array.init levels.Length id
        let loudest = order |> Array.sortByDescending (fun k -> levels[k]) |> Array.truncate witnesses
        let nearest = order |> Array.minBy (fun k -> abs offsets[k])
        let around = levels[max 0 (nearest - 2) .. nearest + 2] |> Array.filter (fun level -> level > 0.0)
        around.Length > 1
        && Array.max loudest - Array.min loudest <= witnesses + 1
        && loudest |> Array.forall (fun k -> abs (k - nearest) > 2)
        && levels[Array.last loudest] > 2.0 * max (Array.max around) (2.0 * Statistics.median levels)
