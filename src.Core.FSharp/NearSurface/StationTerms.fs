namespace Seismic.Core.NearSurface

open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// The stations of a survey: the sources first, then the receivers, each kind by increasing x.
[<Sealed>]
type internal StationIndex(geometry: Geometry, positions: ImmutableArray<TracePosition>) =
    let shots, receivers = geometry.Gathers GatherKind.CommonShot, geometry.Gathers GatherKind.CommonReceiver

    let numbered (first: int) (gathers: int[][]) =
        let numbers = Array.zeroCreate<int> positions.Length
        gathers |> Array.iteri (fun k traces -> traces |> Array.iter (fun trace -> numbers[trace] <- first + k))
        numbers

    member _.Count: int = shots.Length + receivers.Length
    member _.ShotCount: int = shots.Length

    /// Whether they cover an area, so that their x does not tell them apart.
    member _.AreInArea: bool = geometry.Area.IsSome

    /// The traces of each station.
    member val Traces: int[][] = Array.append shots receivers

    /// The source station of each trace.
    member val Source: int[] = numbered 0 shots

    /// The receiver station of each trace.
    member val Receiver: int[] = numbered shots.Length receivers

    /// The x of each station.
    member val X: float[] =
        Array.append
            (shots |> Array.map (Array.averageBy (fun trace -> float positions[trace].SourceX)))
            (receivers |> Array.map (Array.averageBy (fun trace -> float positions[trace].ReceiverX)))

    /// The sum of a trace's two terms.
    member this.Sum(terms: float[], trace: int) : float = terms[this.Source[trace]] + terms[this.Receiver[trace]]

/// A measurement on one trace.
[<Struct>]
type internal Measurement = {
    Value: float
    /// 1 for a good measurement; 0 for none.
    Weight: float
}

/// Measurements as the sum of a term for each station and a smooth background.
type internal Decomposition = {
    Terms: float[]
    /// The terms, and then the nodes of the background.
    Unknowns: float[]
    /// The whole model, at each trace.
    Fitted: float[]
    /// The robust standard deviation of what is left.
    Scatter: float
}

/// Surface-consistent decomposition (Taner and Koehler, 1981), by least squares with Cauchy's weights.
[<RequireQualifiedAccess>]
module internal StationTerms =
    /// A term costs as much as a misfit of its size on half a trace, which settles what the data leave free.
    let private damping = 0.7

    /// Likewise for a difference between neighbouring nodes of the background.
    let private stiffness = 0.4

    let private reweightings = 4

    /// What a solver leaves undone depends on its rounding, and picks are decided on it. So each reweighting starts from the
    /// last, and is solved to this share of what is left, in at most so many steps.
    let private precision, private mostSteps = 1e-5, 150

    /// Multilinear weights on a lattice, for the point of each trace in units of the lattice's cells, and the differences
    /// between its neighbouring nodes. Its unknowns are numbered from `first`. A line's points have no y.
    let private lattice (first: int) (points: Vector3D[]) : int * (Vector3D -> SparseRow) * SparseRow[] =
        let count (coordinate: Vector3D -> float) = Rounding.down (points |> Array.map coordinate |> Array.max) + 2
        let height, width = count _.Z, count _.X
        let layers = if points |> Array.exists (fun point -> point.Y > 0.0) then count _.Y else 1
        let node (down: int) (along: int) (across: int) = first + (across * width + along) * height + down
        let row (point: Vector3D) =
            let j, i, k, a, b, c = int point.Z, int point.X, int point.Y, point.Z % 1.0, point.X % 1.0, point.Y % 1.0
            let columns = [| node j i k; node (j + 1) i k; node j (i + 1) k; node (j + 1) (i + 1) k |]
            let values = [| (1.0 - a) * (1.0 - b); a * (1.0 - b); (1.0 - a) * b; a * b |]
            if layers = 1 then
                { Columns = columns; Values = values }
            else
                {
                    Columns = Array.append columns (Array.map ((+) (width * height)) columns)
                    Values = Array.append (Vectors.scale (1.0 - c) values) (Vectors.scale c values)
                }
        let tie (a: int) (b: int) : SparseRow = { Columns = [| a; b |]; Values = [| stiffness; -stiffness |] }
        let ties = [|
            for k in 0 .. layers - 1 do
                for i in 0 .. width - 1 do
                    for j in 0 .. height - 1 do
                        if j > 0 then tie (node (j - 1) i k) (node j i k)
                        if i > 0 then tie (node j (i - 1) k) (node j i k)
                        if k > 0 then tie (node j i (k - 1)) (node j i k)
        |]
        height * width * layers, row, ties

    /// Points for a background that is smooth in midpoint and absolute offset, and so obeys reciprocity. Its cells are
    /// `width` along the surface, from its middle; in offset, which is their z, they start at about a station and grow by a third each.
    let byOffsetAndMidpoint
        (geometry: Geometry)
        (width: float)
        (positions: ImmutableArray<TracePosition>)
        : Vector3D[] =
        let inCells (midpoints: float[]) =
            let middle = 0.5 * (Array.min midpoints + Array.max midpoints)
            let side = float (Rounding.down ((Array.max midpoints - middle) / width) + 1)
            midpoints |> Array.map (fun midpoint -> side + (midpoint - middle) / width)
        let along = inCells [| for position in positions -> float position.Midpoint |]
        let across =
            match geometry.Area with
            | Some area -> inCells [| for place in area.Places -> float (area.Turned place.Midpoint).Y |]
            | None -> Array.zeroCreate along.Length
        let spacing = max (float geometry.StationSpacing) geometry.Bins.Step
        Array.init along.Length (fun k ->
            Vector3D(along[k], across[k], log (1.0 + 0.5 * abs (float positions[k].Offset) / spacing) / 0.3))

    /// So many traces fix a station's term to a sixth of the error of one.
    let private ample = 36.0

    /// A station of a 3-D survey has hundreds of traces. About `ample` are kept of the one of a trace's two that has the fewer, and the
    /// golden section spreads them over its offsets.
    let private thinned (stations: StationIndex) (traces: int[]) : int[] =
        let counts = Array.zeroCreate<float> stations.Count
        for trace in traces do
            for station in [| stations.Source[trace]; stations.Receiver[trace] |] do
                counts[station] <- counts[station] + 1.0
        let isKept (trace: int) =
            float trace * 0.6180339887 % 1.0 * min counts[stations.Source[trace]] counts[stations.Receiver[trace]] <
                ample
        if stations.AreInArea then Array.filter isKept traces else traces

    /// Splits the measurements. `points` places each trace in the background, in cells from 0. Misfits below
    /// `leastScatter` are never taken for outliers.
    let fit
        (job: Job)
        (stations: StationIndex)
        (points: Vector3D[])
        (leastScatter: float)
        (measured: Measurement[])
        : Decomposition =
        let nodes, background, ties = lattice stations.Count points
        let size = stations.Count + nodes
        let rowOf (trace: int) : SparseRow =
            let row = background points[trace]
            {
                Columns = Array.append [| stations.Source[trace]; stations.Receiver[trace] |] row.Columns
                Values = Array.append [| 1.0; 1.0 |] row.Values
            }
        let dampers = Array.init stations.Count (fun k -> { Columns = [| k |]; Values = [| damping |] })
        let live =
            [| 0 .. points.Length - 1 |] |> Array.filter (fun trace -> measured[trace].Weight > 0.0) |> thinned stations
        let all = Array.concat [ Array.map rowOf live; dampers; ties ]
        let matrix = SparseMatrix(job, size, all)
        let scales = matrix.ColumnEnergies |> Array.map (fun energy -> 1.0 / sqrt energy)
        let scaled = matrix |> LinearOperator.after (LinearOperator.diagonal scales)
        let improve (known: Decomposition) _ =
            let root (k: int) =
                if k >= live.Length then
                    1.0
                else
                    let own = measured[live[k]]
                    sqrt (
                        own.Weight
                        / (1.0 + pown (0.5 * (own.Value - SparseMatrix.Dot(all[k], known.Unknowns)) / known.Scatter) 2)
                    )
            let roots = Array.init all.Length root
            let miss (k: int) =
                (if k < live.Length then measured[live[k]].Value else 0.0) - SparseMatrix.Dot(all[k], known.Unknowns)
            let system = LinearOperator.diagonal roots |> LinearOperator.after scaled
            let state, _ =
                Solvers.lsqr system (roots |> Array.mapi (fun k w -> w * miss k)) |> Solvers.run precision mostSteps
            let solution = Vectors.add known.Unknowns 1.0 (Array.map2 (*) scales state.Solution)
            let misfits =
                live |> Array.mapi (fun k trace -> abs (measured[trace].Value - SparseMatrix.Dot(all[k], solution)))
            {
                known with
                    Terms = solution[.. stations.Count - 1]
                    Unknowns = solution
                    Scatter = max leastScatter (1.4826 * Statistics.median misfits)
            }
        let nothing = {
            Terms = Array.zeroCreate stations.Count
            Unknowns = Array.zeroCreate size
            Fitted = [||]
            Scatter = infinity
        }
        let found = if live.Length = 0 then nothing else Seq.fold improve nothing (seq { 1..reweightings })
        {
            found with
                Fitted = Array.init points.Length (fun trace -> SparseMatrix.Dot(rowOf trace, found.Unknowns))
        }
