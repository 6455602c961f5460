namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The velocity of a line as a few functions of picks, which a person can edit. The main job's starting model is always that of
/// its table, so the same table gives the same model.
[<RequireQualifiedAccess>]
module internal PickTable =
    /// The fit is smooth over half a spread, which is so many analysis points.
    let private every = 4

    /// Reflections within so many periods of a stronger one get no pick of their own.
    let private apart = 4.0

    /// The share by which a table may miss the fit.
    let private tolerance = 0.01

    /// Other programs join picks by straight lines, which may miss the RMS velocity by this share.
    let private straightTolerance = 0.005

    /// No more digits than mean something, so that a table which is written holds the same numbers.
    let private rounded (digits: int) (value: float) : float =
        Double.Parse(
            value.ToString($"G{digits}", Globalization.CultureInfo.InvariantCulture),
            Globalization.CultureInfo.InvariantCulture
        )

    let private functions
        (sea: WaterLayer option)
        (period: float)
        (picks: seq<VelocityPick>)
        : (float * VelocityFunction)[] =
        picks
        |> Seq.toArray
        |> Array.groupBy (_.X >> float)
        |> Array.sortBy fst
        |> Array.map (fun (x, own) -> x, VelocityFunction(sea, period, own))

    /// Raises unless some picks make a table.
    let check (picks: VelocityPick list) : unit =
        Require.that (not picks.IsEmpty) "The table of picks is empty."
        for pick in picks do
            VelocityLimits.check pick.Velocity
            Require.that (Double.IsFinite(float pick.X + float pick.Time)) "A pick's x and time must be finite."
        for (x, time), count in picks |> List.countBy (fun pick -> pick.X, pick.Time) do
            Require.that (count = 1) $"There are {count} picks at x = {x} m and {time} s."

    /// The picks that no possible interval velocity honours.
    let impossible (sea: WaterLayer option) (period: float) (picks: seq<VelocityPick>) : VelocityPick[] =
        functions sea period picks |> Array.collect (fun (_, own) -> own.Impossible)

    /// The interval velocity of a table. Between functions its logarithm follows a cubic that does not overshoot, at one time below
    /// the top of the rock.
    let interval
        (sea: WaterLayer option)
        (period: float)
        (times: Axis)
        (x: Axis)
        (picks: seq<VelocityPick>)
        : DixVelocity =
        let places, all = Array.unzip (functions sea period picks)
        let alongLine (time: float) : float -> float =
            match all |> Array.map (fun own -> log (own.At time)) with
            | [| only |] -> fun _ -> only
            | values -> Hermite.value places values (Hermite.monotone places values)
        let rows = Array.map alongLine (times.Coordinates())
        let rock = Grid.Tabulate(Quantity.Velocity, times, x, fun time at -> exp (rows[times.Nearest time] at))
        DixVelocity(sea |> Option.fold (fun _ water -> WaterStripping.interval water times x rock) rock)

    /// The reflections of the analysis point nearest to a place.
    let private reflectionsAt (fit: PickedVelocity) (x: float) : VelocityPick[] =
        let points = fit.Spectra.X
        fit.Picks
        |> Seq.filter (fun own -> points.Count = 1 || abs (float own.X - x) < points.Step * (0.5 + Rounding.slack))
        |> Seq.toArray

    /// The times of the strongest reflections, between two others.
    let private strongest (period: float) (first: float, last: float) (reflections: VelocityPick[]) : float[] =
        ([ first; last ], reflections |> Array.sortByDescending _.Weight |> Array.map (_.Time >> float))
        ||> Array.fold (fun kept time ->
            let isClear =
                time > first && time < last && kept |> List.forall (fun other -> abs (other - time) > apart * period)
            if isClear then time :: kept else kept)
        |> List.sort
        |> List.toArray

    /// The function at one place: picks on its strongest reflections, and between them as far as the fit bends.
    let private functionAt (sea: WaterLayer option) (period: float) (fit: PickedVelocity) (x: float) : VelocityPick[] =
        let record = fit.Velocity.Grid.Vertical
        let top = sea |> Option.fold (fun _ own -> min (own.TimeAt x) record.Last) (max 0.0 record.First)
        let rms (time: float) = fit.Velocity.Grid.At(time, x)
        let pick (time: float) : VelocityPick = {
            X = x * 1.0<m>
            Time = rounded 6 time * 1.0<s>
            Velocity = rounded 6 (rms time) * 1.0<m / s>
            Weight = 1.0
        }
        let split (times: float[]) =
            let own = VelocityFunction(sea, period, Array.map pick times)
            let misses (upper: float, lower: float) (share: float) =
                let time = Double.Lerp(upper, lower, share)
                abs (log (own.At(time - own.Top) / fit.Interval.Velocity.Grid.At(time, x))) > tolerance
                || abs (log (Double.Lerp(rms upper, rms lower, share) / rms time)) > straightTolerance
            let middles = [|
                for upper, lower in Array.pairwise times do
                    if lower - upper > apart * period && List.exists (misses (upper, lower)) [ 0.25; 0.5; 0.75 ] then
                        0.5 * (upper + lower)
            |]
            let finer = Array.sort (Array.append times middles)
            if middles.Length = 0 then None else Some(finer, finer)
        let first = strongest period (top, record.Last) (reflectionsAt fit x)
        let times = Array.unfold split first |> Array.tryLast |> Option.defaultValue first
        Array.append [| max 0.0 record.First |] times |> Array.map pick |> Array.distinctBy _.Time

    /// The table of a fit, with a function every half spread, and halfway between any two that miss the fit's RMS velocity at the reflections there, down to its own points.
    let ofFit (sea: WaterLayer option) (period: float) (fit: PickedVelocity) : VelocityPick[] =
        let points, wanted = fit.Spectra.X, fit.Interval.Velocity.Grid
        let spans = (points.Count - 1 + every - 1) / every
        let at (x: float) = functionAt sea period fit (rounded 9 x)
        let finer (table: VelocityPick[]) (_: int) =
            let found = Conversion.Dix.toRms (interval sea period wanted.Vertical wanted.X table)
            let misses (x: float) =
                let near, miss =
                    reflectionsAt fit x,
                    fun (own: VelocityPick) -> log (found.At(own.Time, own.X) / fit.Velocity.At(own.Time, own.X))
                (near |> Array.sumBy (fun own -> own.Weight * pown (miss own) 2)) >
                    pown tolerance 2 * (near |> Array.sumBy _.Weight)
            let middles =
                table
                |> Array.map (_.X >> float)
                |> Array.distinct
                |> Array.pairwise
                |> Array.map (fun (a, b) -> 0.5 * (a + b))
            middles
            |> Array.filter misses
            |> Array.collect at
            |> Array.append table
            |> Array.sortBy (fun pick -> pick.X, pick.Time)
        let first =
            [| 0..spans |]
            |> Array.collect (fun k -> at (Double.Lerp(points.First, points.Last, float k / float (max 1 spans))))
        List.fold finer first [ 1 .. System.Numerics.BitOperations.Log2(uint32 every) ]
