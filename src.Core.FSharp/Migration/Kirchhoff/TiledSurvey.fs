namespace Seismic.Core.Migration

open System
open System.Collections.Generic
open System.Collections.Immutable
open Seismic.Core

/// The traces of a line or of a volume, as the Kirchhoff sum takes them. A line lies along y = 0.
[<NoComparison; NoEquality>]
type internal TiledSurvey = {
    /// A trace's stations, rounded so that those which differ by less than matters share their legs.
    Stations: int -> TracePosition3D
    /// The length or area that a trace stands for. The sum over traces is then an integral over midpoint and a mean
    /// over offset.
    Measure: int -> float
    /// Traces whose sources are close together, and whose receivers are too.
    Tiles: int[][]
    /// For each trace of a tile, the trace with source and receiver exchanged, or −1. The two have one operator, so
    /// they are added before they are migrated, and the twin is in no tile.
    Twins: int[]
    /// The sides of a bin.
    BinX: float
    BinY: float
}

[<RequireQualifiedAccess>]
module internal TiledSurvey =
    /// The most traces in a tile. Their filtered copies stay in the cache.
    [<Literal>]
    let TileSize = 768

    /// The share of a bin to which stations are rounded. A wave that the bins sample turns by under half a degree.
    let resolution = 1.0 / 256.0

    /// Rounds to a lattice centred on the midpoints, which moves with the origin and is its own mirror image.
    let private rounding (bin: float) (midpoints: seq<float<m>>) : float<m> -> float<m> =
        let centre, step = 0.5 * (Seq.min midpoints + Seq.max midpoints), resolution * bin
        fun coordinate -> centre + step * round (float (coordinate - centre) / step) * 1.0<m>

    /// Pairs off the traces that have the same ends in opposite order.
    let private twinsOf (sources: float[]) (receivers: float[]) : int[] =
        let lefts, rights = Array.map2 min sources receivers, Array.map2 max sources receivers
        let order = Ordering.by lefts rights (Array.init sources.Length id)
        let twins = Array.create sources.Length -1
        for k in 1 .. order.Length - 1 do
            let a, b = order[k - 1], order[k]
            if sources[a] = receivers[b] && receivers[a] = sources[b] && lefts[a] < rights[a] && twins[a] < 0 then
                twins[a] <- b
                twins[b] <- a
        twins

    /// Stations are set out from the midpoint by the true offset, which straightens a crooked line. Tiles are strips of
    /// neighbouring shots, cut by receiver. Their order depends on the positions and not on the file.
    let ofLine (geometry: Geometry) (positions: ImmutableArray<TracePosition>) : TiledSurvey =
        let bin = geometry.Bins.Step
        let rounded = rounding bin (positions |> Seq.map _.Midpoint)
        let ends (side: float) =
            Array.init positions.Length (fun i -> float (rounded (positions[i].Midpoint + side * positions[i].Offset)))
        let sources, receivers = ends -0.5, ends 0.5
        let twins = twinsOf sources receivers
        let isMigrated (trace: int) = twins[trace] < 0 || receivers[trace] > sources[trace]
        let shots = geometry.Gathers GatherKind.CommonShot
        // A square tile has the fewest stations for its traces.
        let perStrip = max (int (ceil (sqrt (float TileSize)))) (TileSize * shots.Length / positions.Length)
        let cut (strip: int[][]) =
            Array.concat strip |> Array.filter isMigrated |> Ordering.by receivers sources |> Array.chunkBySize TileSize
        let onLine (x: float) = SurfacePoint(x * 1.0<m>, 0.0<m>)
        {
            Stations = fun trace -> { Source = onLine sources[trace]; Receiver = onLine receivers[trace] }
            Measure = fun _ -> bin / float geometry.NominalFold
            Tiles = shots |> Array.chunkBySize perStrip |> Array.collect cut
            Twins = twins
            BinX = bin
            BinY = bin
        }

    /// Halves the survey along its longest source or receiver coordinate until the parts are tiles.
    let private halved (positions: TracePosition3D[]) : int[][] =
        let coordinates: (TracePosition3D -> float<m>) list = [ _.Source.X; _.Source.Y; _.Receiver.X; _.Receiver.Y ]
        let waiting = Stack [ Array.init positions.Length id ]
        [|
            while waiting.Count > 0 do
                let traces = waiting.Pop()
                if traces.Length <= TileSize then
                    traces
                else
                    let keys =
                        coordinates
                        |> Seq.map (fun coordinate -> traces |> Array.map (fun i -> float (coordinate positions[i])))
                        |> Seq.maxBy (fun values -> Linq.Enumerable.Max values - Linq.Enumerable.Min values)
                    Array.Sort(keys, traces)
                    let half = (traces.Length / TileSize + 1) / 2 * TileSize
                    waiting.Push traces[half..]
                    waiting.Push traces[.. half - 1]
        |]

    /// A bin's fold counts as no less than this share of the median trace's, or the few traces of a ragged edge would
    /// be as loud as many.
    let private leastFold = 0.5

    /// A trace stands for its bin's area over its bin's fold.
    let ofArea (area: Area) : TiledSurvey =
        let positions, binsY, binsX = area.Places, area.Y, area.X
        let foldAt (trace: int) =
            max (float area.Cmps[area.ColumnOf trace].Length) (leastFold * float area.NominalFold)
        let alongX = rounding binsX.Step (positions |> Seq.map _.Midpoint.X)
        let alongY = rounding binsY.Step (positions |> Seq.map _.Midpoint.Y)
        let rounded (station: SurfacePoint) = SurfacePoint(alongX station.X, alongY station.Y)
        {
            Stations =
                fun trace -> {
                    Source = rounded positions[trace].Source
                    Receiver = rounded positions[trace].Receiver
                }
            Measure = fun trace -> binsX.Step * binsY.Step / foldAt trace
            Tiles = halved positions
            Twins = Array.create positions.Length -1
            BinX = binsX.Step
            BinY = binsY.Step
        }

    /// Each of these traces, with its twin added.
    let read (survey: TiledSurvey) (source: ITraceSource) (traces: int[]) : Gather =
        let own = source.Read traces
        let paired = [| 0 .. traces.Length - 1 |] |> Array.filter (fun k -> survey.Twins[traces[k]] >= 0)
        if paired.Length = 0 then
            own
        else
            let twins = source.Read(paired |> Array.map (fun k -> survey.Twins[traces[k]]))
            let sums, count = Array.copy own.Data, own.Time.Count
            for twin in 0 .. paired.Length - 1 do
                Numerics.Vectors.accumulate sums (paired[twin] * count) 1.0f twins.Data (twin * count) count
            Gather.Own(own.Time, own.Positions, sums)
