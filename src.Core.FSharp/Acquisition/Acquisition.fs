namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A survey as it came from the field, which every view of it shares.
[<NoEquality; NoComparison>]
type internal Recording = {
    /// The traces before any static.
    Traces: ITraceSource
    Stations: Stations
    Statics: DatumStatics option
    /// Whether traces may be shifted. They may not if statics are declined, or have been applied already.
    AllowsStatics: bool
    CmpSpacing: Nullable<float<m>>
    /// The layout of a 3-D survey.
    Area: Area option
    /// The number, from 1, by which the user knows a trace.
    Number: int -> int
}

[<RequireQualifiedAccess>]
module internal Recording =
    /// Traces that are numbered in their order, with the elevation statics that their heights call for.
    let private at (stations: Stations) (traces: ITraceSource) : Recording = {
        Traces = traces
        Stations = stations
        Statics =
            if stations.AreAtZero then
                None
            else
                DatumStatics.find DatumStatics.noHints stations traces
        AllowsStatics = true
        CmpSpacing = Nullable()
        Area = None
        Number = (+) 1
    }

    /// That of a line.
    let plain (traces: ITraceSource) (heights: StationHeights[]) (cmpSpacing: Nullable<float<m>>) : Recording =
        Require.that (traces.Positions.Length > 0) "The survey has no live traces."
        { at (Stations(traces.Positions, heights)) traces with CmpSpacing = cmpSpacing }

    /// That of a 3-D survey in these bins.
    let inBins
        (y: Axis, x: Axis)
        (places: TracePosition3D[])
        (heights: StationHeights[])
        (traces: ITraceSource)
        : Recording =
        Require.that (places.Length > 0 && places.Length = traces.Positions.Length) "Every trace needs one position."
        Require.that
            (places |> Array.forall (fun own -> Double.IsFinite(float own.Offset)))
            "Every trace position must be finite."
        let area = Area(places, y, x)
        {
            at (Stations(places, heights)) (Traces.placed (area.Positions()) traces) with
                Area = Some area
        }

/// The traces of a line or of a 3-D survey on a flat datum, with where their stations are and what they stand on.
[<Sealed>]
type Acquisition
    private (recording: Recording, indices: int[], traces: ITraceSource, geometry: Geometry, shifts: float<s>[] option)
    =
    let scales = Scales(geometry, traces)

    /// `traces` are those of the recording. They differ from its own only in how they report faults.
    internal new(recording: Recording, traces: ITraceSource) =
        let shifts = recording.Statics |> Option.map _.Shifts
        Acquisition(
            recording,
            Array.init traces.Positions.Length id,
            Option.foldBack Statics.apply shifts traces,
            Geometry(traces.Positions, recording.CmpSpacing, recording.Area),
            shifts
        )

    private new(recording: Recording) = Acquisition(recording, recording.Traces)

    /// A 3-D survey with its bins along y and x, and a position and the heights for each trace. Its `Traces` are placed along the lines of
    /// receivers, with their true offsets.
    new(traces: ITraceSource, positions: seq<TracePosition3D>, binsY: Axis, binsX: Axis, heights: seq<StationHeights>) =
        Acquisition(Recording.inBins (binsY, binsX) (Seq.toArray positions) (Seq.toArray heights) traces)

    /// Traces as they were recorded at these heights, one for each. They get elevation statics to the median height of the
    /// receivers, or to sea level if they were towed.
    new(traces: ITraceSource, heights: seq<StationHeights>) =
        Acquisition(Recording.plain traces (Seq.toArray heights) (Nullable()), traces)

    /// Traces whose stations all lie at depth 0.
    new(traces: ITraceSource) = Acquisition(traces, Array.zeroCreate<StationHeights> traces.Positions.Length)

    /// The traces, with their times from the datum.
    member _.Traces: ITraceSource = traces

    /// The spacings, the CMP bins and their fold.
    member _.Geometry: Geometry = geometry

    /// What the sources stand on, as far as their heights show it.
    member _.Sources: Footing = recording.Stations.Sources

    /// What the receivers stand on, likewise.
    member _.Receivers: Footing = recording.Stations.Receivers

    member internal _.Scales: Scales = scales
    member internal _.Recording: Recording = recording

    /// The index in the recording of each trace.
    member internal _.Indices: int[] = indices

    /// All the statics that each trace has had; nothing if there were none.
    member internal _.Shifts: float<s>[] option = shifts

    member internal _.ShiftOf(trace: int) : float<s> = shifts |> Option.fold (fun _ all -> all[trace]) 0.0<s>

    member internal _.NumberOf(trace: int) : int = recording.Number indices[trace]

    /// Raises if this is a 3-D survey.
    member internal _.RequireLine(method: string) : unit =
        Require.that geometry.Area.IsNone $"{method} takes a 2-D line, and this is a 3-D survey."

    /// Raises if the receivers lie on the sea floor, for a method that has all stations at depth 0.
    member internal this.RequireOffFloor(method: string) : unit =
        Require.that
            (this.Receivers <> Footing.SeaFloor)
            $"{method} has its stations at the surface, and the headers put these receivers on the sea floor."

    /// The traces without their statics.
    member internal _.AsRecorded: ITraceSource =
        if shifts.IsSome then Traces.select indices recording.Traces else traces

    /// Some of these traces, in any state, whose offsets are as evenly spread as a line's. A 3-D survey has few near ones, and only those tell
    /// first arrivals from a shallow reflection.
    member internal _.EvenInOffset(state: ITraceSource) : ITraceSource =
        let classes, each = 50.0, 64
        match geometry.Area with
        | Some area when area.FarOffset > 0.0 ->
            Array.init area.Places.Length id
            |> Array.groupBy (fun trace -> int (classes * float area.Places[trace].Offset / area.FarOffset))
            |> Array.collect (snd >> Sweep.some each)
            |> fun chosen -> Traces.select chosen state
        | _ -> state

    /// The earth as far as the stations show it: the ground, if elevation statics have put rock between it and the datum.
    member internal _.Earth: Earth =
        match recording.Statics with
        | Some statics when recording.Stations.Receivers <> Footing.Water && recording.Area.IsNone ->
            let x, depths =
                (recording.Stations.Places, recording.Stations.ReceiverElevations())
                ||> Array.map2 (fun place height -> float place.Receiver.X, float (statics.Datum - height))
                |> Array.distinct
                |> Array.sort
                |> Array.distinctBy fst
                |> Array.unzip
            let ground = Boundary.Ground(fun at -> Interpolation.linear x depths (float at.X) * 1.0<m>)
            Earth.under { Content = Content.Sought; Base = ground } Earth.smooth
        | _ -> Earth.smooth

    /// The same traces with other samples.
    member internal _.Holding(samples: ITraceSource) : Acquisition =
        Acquisition(recording, indices, samples, geometry, shifts)

    /// The same traces with other samples, which have had these further statics.
    member internal this.Shifted(samples: ITraceSource, statics: StationStatics option) : Acquisition =
        let total (more: StationStatics) =
            more.OfAll traces.Positions |> Array.mapi (fun trace shift -> this.ShiftOf trace + shift)
        Acquisition(recording, indices, samples, geometry, statics |> Option.map total |> Option.orElse shifts)

    /// The traces with these indices, in that order.
    member internal _.Select(chosen: int[]) : Acquisition =
        let pick (values: 'T[]) = chosen |> Array.map (Array.get values)
        let some = Traces.select chosen traces
        let area =
            geometry.Area |> Option.map (fun whole -> Area(pick whole.Places, whole.Y, whole.X, Some whole.RunsAlongX))
        Acquisition(
            recording,
            pick indices,
            some,
            Geometry(some.Positions, recording.CmpSpacing, area),
            Option.map pick shifts
        )

    /// The same traces, numbered in their present order.
    member internal _.Renumbered() : Acquisition =
        let numbers = lazy (indices |> Array.mapi (fun trace index -> index, trace + 1) |> dict)
        Acquisition({ recording with Number = fun index -> numbers.Value[index] }, indices, traces, geometry, shifts)

    /// A pick whose `Trace` counts these traces from 1, with the trace's own number and heights.
    member internal this.Placed(pick: FirstBreak) : FirstBreak =
        let heights = recording.Stations.Heights[indices[pick.Trace - 1]]
        {
            pick with
                Trace = this.NumberOf(pick.Trace - 1)
                SourceElevation = heights.SourceElevation
                SourceDepth = heights.SourceDepth
                ReceiverElevation = heights.ReceiverElevation
        }

    /// A pick of one of these traces, before it is placed.
    member internal _.BreakAt(trace: int, time: float<s>, error: float<s>) : FirstBreak =
        let position = traces.Positions[trace]
        {
            Unchecked.defaultof<FirstBreak> with
                Trace = trace + 1
                SourceX = position.SourceX
                ReceiverX = position.ReceiverX
                Time = time
                TimeError = error
                Distance = abs position.Offset
        }
