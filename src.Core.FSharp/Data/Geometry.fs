namespace Seismic.Core

open System
open System.Collections.Immutable

/// The kinds of gather into which a survey can be sorted.
type GatherKind =
    /// One source; traces by receiver.
    | CommonShot = 0
    /// One receiver; traces by source.
    | CommonReceiver = 1
    /// One signed offset; traces by midpoint.
    | CommonOffset = 2
    /// One midpoint bin; traces by signed offset.
    | CommonMidpoint = 3

module private Coordinates =
    /// Positions closer than this are one station. Headers hold centimetres at best, unless the whole survey is so small
    /// that they must hold more.
    let toleranceOf (sources: float[]) (receivers: float[]) : float =
        let extent = max (Array.max sources) (Array.max receivers) - min (Array.min sources) (Array.min receivers)
        if extent > 0.0 then min 0.02 (1e-3 * extent) else 0.02

    /// Groups the indices of values into runs, in increasing order, that are split at every gap above `gap`.
    let cluster (gap: float) (values: float[]) : int[][] =
        let keys, order = Array.copy values, Array.init values.Length id
        let mutable rising = 1
        while rising < keys.Length && keys[rising - 1] <= keys[rising] do
            rising <- rising + 1
        if rising < keys.Length then Array.Sort(keys, order)
        let runs = ResizeArray()
        let mutable start = 0
        for i in 1 .. keys.Length do
            if i = keys.Length || keys[i] - keys[i - 1] > gap then
                runs.Add(order.AsSpan(start, i - start).ToArray())
                start <- i
        runs.ToArray()

    let centres (gap: float) (values: float[]) : float[] =
        cluster gap values |> Array.map (Array.averageBy (fun i -> values[i]))

    let gaps (sorted: float[]) : float[] = Array.init (max 0 (sorted.Length - 1)) (fun i -> sorted[i + 1] - sorted[i])

    /// The median step between the `inner` stations within gathers of equal `outer` station; NaN if there is none.
    let interval (tolerance: float) (outer: float[]) (inner: float[]) : float =
        cluster tolerance outer
        |> Array.collect (fun traces -> traces |> Array.map (fun i -> inner[i]) |> centres tolerance |> gaps)
        |> Statistics.median

    /// The origin and step of the lattice on which the values lie, to within `gap`, if there is one.
    let lattice (gap: float) (values: float[]) : (float * float) option =
        let nodes = centres gap values
        let steps = gaps nodes
        let guess = Statistics.median steps
        let numbers = steps |> Array.scan (fun number step -> number + round (step / guess)) 0.0
        let origin, step = Statistics.line (Array.zip numbers nodes)
        let fit = values |> Array.averageBy (fun value -> cos (2.0 * Math.PI * (value - origin) / step))
        if nodes.Length > 1 && fit > 0.7 then Some(origin, step) else None

    /// Drops the rounding noise of a fitted number.
    let tidy (value: float) : float = Math.Round(value, 6) + 0.0

/// The layout of a 2-D survey: its spacings, its CMP bins and their fold. That of a 3-D survey has the gathers of the whole, and the
/// bins and the fold of one row through its middle.
[<Sealed>]
type Geometry internal (positions: ImmutableArray<TracePosition>, cmpSpacing: Nullable<float<m>>, area: Area option) =
    do
        Require.that (positions.Length > 0) "The survey has no live traces."
        if cmpSpacing.HasValue then
            Require.positive "CMP spacing" cmpSpacing.Value

    let all (coordinate: TracePosition -> float<m>) =
        Array.init positions.Length (fun i -> float (coordinate positions[i]))
    let sources, receivers = all _.SourceX, all _.ReceiverX
    let midpoints, offsets = all _.Midpoint, all _.Offset

    do
        Require.that
            ([ sources; receivers; offsets ] |> List.forall (Array.forall Double.IsFinite))
            "Every trace position must be finite."

    let tolerance = Coordinates.toleranceOf sources receivers
    let shots = Coordinates.centres tolerance sources
    let receiverInterval =
        match area with
        | Some known -> if known.ReceiverSpacing > 0.0 then known.ReceiverSpacing else nan
        | None -> Coordinates.interval tolerance sources receivers

    let binsOfLine () =
        let first, last = Array.min midpoints, Array.max midpoints
        let gap = if Double.IsNaN receiverInterval then tolerance else receiverInterval / 16.0
        let origin, step =
            match Option.ofNullable cmpSpacing, Coordinates.lattice gap midpoints with
            | Some spacing, _ -> first, float spacing
            | None, Some found -> found
            | None, None when not (Double.IsNaN receiverInterval) ->
                let half = receiverInterval / 2.0
                0.5 * (first + last - half * float (Rounding.nearest ((last - first) / half))), half
            | None, None ->
                let distinct = (Coordinates.centres tolerance midpoints).Length
                first, (if distinct > 1 then (last - first) / float (distinct - 1) else 1.0)
        let start = origin + step * round ((first - origin) / step)
        let count = floor ((last - start) / step + 0.5) + 1.0
        // One wild coordinate must not be able to ask for millions of empty bins.
        if Double.IsNaN count || count >= min 1e7 (2e4 + 100.0 * float positions.Length) then
            Require.fail
                $"The midpoints span {last - first:G4} m in bins of {step:G4} m. Check the coordinates and the CMP spacing."
        Axis(Quantity.Distance, Coordinates.tidy start, Coordinates.tidy step, max 1 (int count))

    let bins = if area.IsSome then area.Value.Along else binsOfLine ()

    let cmps =
        match area with
        | Some known -> known.Row known.TestRow |> Array.map (Array.get known.Cmps)
        | None ->
            let members = Array.init bins.Count (fun _ -> ResizeArray())
            midpoints |> Array.iteri (fun trace midpoint -> members[bins.Nearest midpoint].Add trace)
            members |> Array.map (fun traces -> traces.ToArray() |> Ordering.by offsets sources)

    /// The layout with bins of this width, or at the midpoints' own spacing if it is null.
    new(positions: ImmutableArray<TracePosition>, cmpSpacing: Nullable<float<m>>)= Geometry(positions, cmpSpacing, None)

    /// The layout with bins at the midpoints' own spacing.
    new(positions: ImmutableArray<TracePosition>) = Geometry(positions, Nullable())

    /// The centres of the CMP bins, from one end of the line to the other.
    member _.Bins: Axis = bins

    /// The number of traces in each bin.
    member val Fold: ImmutableArray<int> = ImmutableArray.CreateRange(cmps |> Array.map Array.length)

    /// The fold of the bin that the median trace lies in.
    member val NominalFold: int =
        match area with
        | Some known -> known.NominalFold
        | None -> midpoints |> Array.map (fun at -> float cmps[bins.Nearest at].Length) |> Statistics.median |> int

    /// The whole layout of a 3-D survey.
    member internal _.Area: Area option = area

    /// The number of distinct source positions.
    member _.ShotCount: int = area |> Option.fold (fun _ known -> known.ShotCount) shots.Length

    /// The number of distinct receiver positions.
    member internal _.ReceiverCount: int = (Coordinates.cluster tolerance receivers).Length

    /// The median distance between neighbouring sources; 0 for a single shot.
    member val ShotSpacing: float<m> =
        if shots.Length > 1 then Statistics.median (Coordinates.gaps shots) * 1.0<m> else 0.0<m>

    /// The median distance between neighbouring receivers of a shot; 0 if each shot has one.
    member _.ReceiverSpacing: float<m> = if Double.IsNaN receiverInterval then 0.0<m> else receiverInterval * 1.0<m>

    /// The finer of those two spacings, which does not depend on which kind of station is the source. Shots that were
    /// repeated nearly in place make it no finer than the midpoints show.
    member internal this.StationSpacing: float<m> = min this.ReceiverSpacing (max this.ShotSpacing (2.0<m> * bins.Step))

    /// The smallest absolute offset.
    member val NearOffset: float<m> = (offsets |> Array.map abs |> Array.min) * 1.0<m>

    /// The largest absolute offset.
    member val FarOffset: float<m> = (offsets |> Array.map abs |> Array.max) * 1.0<m>

    /// Whether every trace has zero offset.
    member this.IsStacked: bool = float this.FarOffset <= tolerance

    /// Whether a bin has at least half the nominal fold.
    member internal this.IsWellCovered(bin: int) : bool = 2 * this.Fold[bin] >= this.NominalFold

    /// The indices of the traces in one bin, by signed offset.
    member _.Cmp(bin: int) : int[] = Array.copy cmps[bin]

    /// The indices of the traces of every gather of a kind, with the gathers in increasing order.
    member this.Gathers(kind: GatherKind) : int[][] =
        let split (gap: float) (key: float[]) (within: float[]) =
            Coordinates.cluster (max gap tolerance) key |> Array.map (Ordering.by within within)
        // Surveyed receivers and offsets scatter about their nominal values, so they are rounded to stations.
        let byStation (key: float[]) (within: float[]) =
            let step = max (float this.ReceiverSpacing) tolerance
            match Coordinates.lattice (step / 8.0) key with
            | Some _ -> split (step / 8.0) key within
            | None -> split 0.0 (key |> Array.map (fun value -> step * round (value / step))) within
        match kind with
        | GatherKind.CommonShot when area.IsSome -> Array.map Array.copy area.Value.Shots.Value
        | GatherKind.CommonReceiver when area.IsSome -> Array.map Array.copy area.Value.Receivers.Value
        | GatherKind.CommonMidpoint when area.IsSome ->
            area.Value.Cmps |> Array.filter (Array.isEmpty >> not) |> Array.map Array.copy
        | GatherKind.CommonShot -> split 0.0 sources receivers
        | GatherKind.CommonReceiver -> byStation receivers sources
        | GatherKind.CommonOffset -> byStation offsets midpoints
        | GatherKind.CommonMidpoint -> cmps |> Array.filter (fun traces -> traces.Length > 0) |> Array.map Array.copy
        | _ -> Require.fail $"{kind} is not a kind of gather."

    /// Raises unless the traces have offsets that differ, which every velocity analysis needs.
    member internal this.RequirePrestack(task: string) : unit =
        if this.IsStacked then
            Require.fail $"{task} needs prestack data, but these are stacked: every offset is 0."
        if float (this.FarOffset - this.NearOffset) <= tolerance then
            Require.fail
                $"{task} needs several offsets, but these data are single fold: every offset is {float this.FarOffset:G6} m."
