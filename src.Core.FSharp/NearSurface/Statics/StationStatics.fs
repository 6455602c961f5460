namespace Seismic.Core

open System.Collections.Immutable
open Seismic.Core.NearSurface
open Seismic.Core.Numerics

/// The time by which the traces of one station are to be made later.
[<Struct>]
type StationShift = {
    /// The station.
    X: float<m>
    /// The shift.
    Shift: float<s>
}

/// Surface-consistent statics: a trace's shift is its source's plus its receiver's.
[<Sealed>]
type StationStatics internal (stations: StationIndex, shifts: float[]) =
    let split (values: 'T[]) = Array.splitAt stations.ShotCount values
    let (sourceX, receiverX), (sourceShifts, receiverShifts) = split stations.X, split shifts
    let table = Array.map2 (fun x shift -> { X = x * 1.0<m>; Shift = shift * 1.0<s> })

    /// The sources, by increasing x.
    member val Sources: ImmutableArray<StationShift> = ImmutableArray.CreateRange(table sourceX sourceShifts)

    /// The receivers, by increasing x.
    member val Receivers: ImmutableArray<StationShift> = ImmutableArray.CreateRange(table receiverX receiverShifts)

    /// The root mean square of the stations' shifts.
    member _.Rms: float<s> = Statistics.rms shifts * 1.0<s>

    member private _.Shifts: float[] = shifts

    /// The sum with other statics of the same stations.
    member internal _.Plus(other: StationStatics) : StationStatics =
        StationStatics(stations, Vectors.add shifts 1.0 other.Shifts)

    /// The shift of a source, interpolated between the known ones.
    member _.OfSource(x: float<m>) : float<s> = Interpolation.linear sourceX sourceShifts (float x) * 1.0<s>

    /// The shift of a receiver, likewise.
    member _.OfReceiver(x: float<m>) : float<s> = Interpolation.linear receiverX receiverShifts (float x) * 1.0<s>

    /// The shift of a trace.
    member this.Of(position: TracePosition) : float<s> =
        this.OfSource position.SourceX + this.OfReceiver position.ReceiverX

    /// The shifts of some traces. In a 3-D survey they must be those that the statics were found for.
    member internal this.OfAll(positions: ImmutableArray<TracePosition>) : float<s>[] =
        Array.init positions.Length (fun trace ->
            if stations.AreInArea then
                stations.Sum(shifts, trace) * 1.0<s>
            else
                this.Of positions[trace])
