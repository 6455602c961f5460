namespace Seismic.Core.Conversion

open Seismic.Core
open Seismic.Core.Numerics

/// Chooses the strength of Dix regularisation from the data alone.
///
/// Picking errors are correlated from sample to sample, and any test of fit mistakes correlated errors for signal. So
/// the data are first averaged in blocks as long as the correlation, whose errors are nearly independent; the lengths
/// are then those under which the blocks are most likely.
[<RequireQualifiedAccess>]
module internal DixSmoothing =
    /// The mean square of the smaller four fifths of the differences of an order at a lag. The larger ones are the
    /// kinks at layer boundaries.
    let private power (runs: float[][]) (order: int) (lag: int) : float =
        let difference (run: float[]) = Vectors.add run[lag..] -1.0 run
        let every = 1 + Array.sumBy Array.length runs / 20000
        let squares = [|
            for r in 0..every .. runs.Length - 1 do
                for value in List.fold (fun run _ -> difference run) runs[r] [ 1..order ] -> value * value
        |]
        System.Array.Sort squares
        if squares.Length < 2 then 0.0 else Array.average squares[.. 4 * (squares.Length - 1) / 5]

    /// The number of samples over which the errors are correlated: the larger of two estimates. Errors rule the high
    /// differences of an RMS velocity, and for white noise smoothed by a Gaussian of width σ, var(Δ³)/var(Δ²) = 5/2σ².
    /// For errors of any other shape, as between interpolated picks, var(Δ²) grows with the lag until they are
    /// independent and then levels off, before the signal takes over.
    let private correlationLength (runs: float[][]) : int =
        let jerk = power runs 3 1
        let gaussian =
            if jerk > 0.0 then
                2.0 * sqrt (System.Math.PI * max 0.0 (2.5 * power runs 2 1 / jerk - 0.7))
            else
                1.0
        let plateau =
            Seq.initInfinite (pown 1.4 >> round >> int)
            |> Seq.takeWhile (fun lag -> 8 * lag <= runs[0].Length)
            |> Seq.distinct
            |> Seq.map (fun lag -> float lag, power runs 2 lag)
            |> Seq.pairwise
            |> Seq.tryFind (fun ((near, low), (far, high)) -> high < low * far / near)
            |> Option.fold (fun _ ((near, _), _) -> 1.4 * near) 1.0
        int (round (max gaussian plateau))

    /// Averages v²ᵣₘₛ over blocks of so many rows, values of y and values of x.
    let coarsen (job: Job) (rows: int, across: int, along: int) (data: DixData) : DixData =
        let groups size count = Array.splitInto (max 1 (count / size)) [| 0 .. count - 1 |]
        let x, y = data.Columns.X, data.Columns.Y
        let down, inY, inX = groups rows data.Times.Length, groups across y.Count, groups along x.Count
        let blocks = [|
            for xs in inX do
                for ys in inY ->
                    [|
                        for i in xs do
                            for k in ys -> i * y.Count + k
                    |]
        |]
        let times = down |> Array.map (Array.averageBy (fun j -> data.Times[j]))
        let mean (value: int -> int -> float) =
            job.Silent.Init(
                blocks.Length,
                fun b ->
                    down |> Array.map (Array.averageBy (fun j -> blocks[b] |> Array.averageBy (fun i -> value i j)))
            )
        let weight i j = data.Weights |> Option.fold (fun _ weights -> weights[i][j] + 1e-12) 1.0
        let weights = mean weight
        let thinned (axis: Axis) (count: int) =
            Axis(axis.Quantity, axis.First, axis.Step * float axis.Count / float count, count)
        {
            Times = times
            Columns = Surface((if data.Columns.IsVolume then thinned y inY.Length else null), thinned x inX.Length)
            Integrals =
                mean (fun i j -> weight i j * data.Integrals[i][j] / data.Times[j])
                |> Array.map2 (Array.map3 (fun t share sum -> t * sum / share) times) weights
            Weights = data.Weights |> Option.map (fun _ -> weights)
        }

    /// Minimises a function of two logarithms by steps along each and along the diagonals, halved when none helps.
    let private descend (cost: float * float -> float) (start: float * float) : float * float =
        let directions = [
            for i in -1.0 .. 1.0 do
                for j in -1.0 .. 1.0 do
                    if i <> 0.0 || j <> 0.0 then i, j
        ]
        let mutable best, value, step = start, cost start, 1.0
        while step >= 0.05 do
            let (u, v), stride = best, step
            let trials = directions |> List.map (fun (i, j) -> u + stride * i, v + stride * j)
            match trials |> List.map (fun point -> point, cost point) |> List.minBy snd with
            | point, lower when lower < value - 1e-3 ->
                best <- point
                value <- lower
            | _ -> step <- 0.5 * step
        best

    let choose (job: Job) (order: int) (data: DixData) : DixLengths =
        let n, x, y = data.Times.Length, data.Columns.X, data.Columns.Y
        // The correlation is measured on up to 256 runs along each axis, spread evenly over the other two.
        let block (count: int) (others: int) (most: int) (place: int -> int -> int * int) =
            let taken = min others 256
            let run (r: int) =
                Array.init count (fun i ->
                    let column, row = place (int (int64 r * int64 others / int64 taken)) i
                    log (data.Integrals[column][row] / data.Times[row]))
            max (count / most) (min (correlationLength (Array.init taken run)) (count / 16)) |> max 1
        let sideways = if y.Count > 1 && x.Count > 1 then 24 else 120
        let sizes =
            block n data.Columns.Count 120 (fun column row -> column, row),
            block y.Count (x.Count * n) sideways (fun other k -> other % x.Count * y.Count + k, other / x.Count),
            block x.Count (y.Count * n) sideways (fun other i -> i * y.Count + other % y.Count, other / y.Count)
        let blocks, record = coarsen job sizes { data with Weights = None }, Array.last data.Times
        let step, span = record / float blocks.Times.Length, max (x.Step * float x.Count) (y.Step * float y.Count)
        let spacing = blocks.Columns.X.Step
        if blocks.Times.Length < order + 3 then
            { Order = order; Time = 0.1 * step; Lateral = 0.0 }
        else
            let system = DixSystem(job, blocks, order)
            let lengths (u: float, v: float) = { Order = order; Time = step * exp u; Lateral = spacing * exp v }
            let cost point =
                job.Report 0.0
                let trial = lengths point
                let allowed =
                    trial.Time > 0.05 * step
                    && trial.Time < record
                    && trial.Lateral > 0.02 * spacing
                    && trial.Lateral < 100.0 * span
                if allowed then system.Surprise trial else infinity
            lengths (descend cost (0.0, 0.0))
