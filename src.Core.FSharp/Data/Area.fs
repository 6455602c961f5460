namespace Seismic.Core

open System.Collections.Immutable

/// The layout of a 3-D survey: its bins, their fold, its shots and its receivers. Columns count as those of a volume do.
///
/// A row is the bins that lie in line along the receivers. Its traces form a 2-D line but for their azimuths, so whatever a line
/// measures in its CMP gathers can be measured there.
[<Sealed>]
type internal Area(places: TracePosition3D[], y: Axis, x: Axis, isAlongX: bool option) =
    /// Sources are told apart to this share of a bin.
    static let resolution = 1.0 / 64.0

    let columnOf (place: TracePosition3D) =
        x.Nearest(float place.Midpoint.X) * y.Count + y.Nearest(float place.Midpoint.Y)

    let offsets = places |> Array.map (fun place -> float place.Offset)

    let cmps =
        let members = Array.init (Grid.SizeOf [ y; x ]) (fun _ -> ResizeArray(0))
        places |> Array.iteri (fun trace place -> members[columnOf place].Add trace)
        let along = places |> Array.map (fun place -> float place.Source.X)
        members |> Array.map (fun traces -> Ordering.by offsets along (traces.ToArray()))

    let bin = min x.Step y.Step
    let bySource = Spreads.byStation (resolution * bin) (fun trace -> places[trace].Source) places.Length
    let steps = Spreads.steps bySource (fun trace -> places[trace].Receiver)
    let runsAlongX = defaultArg isAlongX ((steps |> Array.sumBy (fun step -> abs step.X - abs step.Y)) >= 0.0)
    let spacing = if steps.Length = 0 then 0.0 else Statistics.median (steps |> Array.map _.Length)
    let nominalFold = places |> Array.map (fun place -> float cmps[columnOf place].Length) |> Statistics.median |> int
    let along, across = if runsAlongX then x, y else y, x

    let turned (point: SurfacePoint) = if runsAlongX then point else SurfacePoint(point.Y, point.X)

    /// The layout with its rows along the side that the receivers mostly follow.
    new(places: TracePosition3D[], y: Axis, x: Axis) = Area(places, y, x, None)

    member _.Places: TracePosition3D[] = places
    member _.Y: Axis = y
    member _.X: Axis = x

    /// Whether the lines of receivers, and so the rows, run along x.
    member _.RunsAlongX: bool = runsAlongX

    /// The bins along a row, and the rows.
    member _.Along: Axis = along
    member _.Across: Axis = across

    /// The traces of each column, by offset.
    member _.Cmps: int[][] = cmps

    /// The fold of the bin that the median trace lies in.
    member _.NominalFold: int = nominalFold

    member val FarOffset: float = Array.max offsets

    /// The median distance between neighbouring receivers of a shot; 0 if each shot has one.
    member _.ReceiverSpacing: float = spacing

    member _.ColumnOf(trace: int) : int = columnOf places[trace]

    /// Whether a column has at least half the nominal fold.
    member _.IsWellCovered(column: int) : bool = 2 * cmps[column].Length >= nominalFold

    /// A point with its x along the rows and its y across them, or the reverse.
    member _.Turned(point: SurfacePoint) : SurfacePoint = turned point

    /// The columns of a row.
    member _.Row(row: int) : int[] =
        Array.init along.Count (fun bin -> if runsAlongX then bin * y.Count + row else row * y.Count + bin)

    /// The rows that are well covered along at least half as many bins as the best.
    member this.FullRows: int[] =
        let lengths = Array.init across.Count (this.Row >> Array.filter this.IsWellCovered >> Array.length)
        let longest = Array.max lengths
        Array.init across.Count id |> Array.filter (fun row -> 2 * lengths[row] >= longest)

    /// The full row in the middle, which stands for the survey where steps are tried.
    member this.TestRow: int =
        let full = this.FullRows
        full[full.Length / 2]

    /// The traces of each source, receiver line after receiver line.
    member val Shots: Lazy<int[][]> =
        let place (trace: int) = Spreads.between (SurfacePoint()) (turned places[trace].Receiver)
        lazy (bySource |> Array.map (Spreads.inLines spacing place))

    member _.ShotCount: int = bySource.Length

    /// The traces of each receiver. Receivers that move count as one within a bin.
    member val Receivers: Lazy<int[][]> =
        lazy (Spreads.byStation bin (fun trace -> places[trace].Receiver) places.Length)

    /// Every trace as it is seen along the rows, with its true offset.
    member _.Positions() : ImmutableArray<TracePosition> =
        let seen (place: TracePosition3D) = ({ Source = turned place.Source; Receiver = turned place.Receiver }).AlongX
        ImmutableArray.CreateRange(Array.map seen places)

    /// The smallest rectangle of bins that holds the columns which are well covered, as its y and its x.
    member this.Covered: Axis * Axis =
        let columns = Array.init cmps.Length id |> Array.filter this.IsWellCovered
        let span (axis: Axis) (indices: int[]) =
            Axis(axis.Quantity, axis[Array.min indices], axis.Step, Array.max indices - Array.min indices + 1)
        span y (columns |> Array.map (fun column -> column % y.Count)),
        span x (columns |> Array.map (fun column -> column / y.Count))

    /// The column of the bin at a point, which is an edge's if the point lies beyond it.
    member _.ColumnAt(atY: float, atX: float) : int = x.Nearest atX * y.Count + y.Nearest atY
