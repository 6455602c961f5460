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
    /// The number of samples over which the finest detail is correlated. Errors rule the high differences of an RMS
    /// velocity, and for white noise smoothed by a Gaussian of width σ, var(Δ³)/var(Δ²) = 5/2σ².
    let private correlationLength (runs: float[][]) : int =
        let difference (run: float[]) = Array.init (max 0 (run.Length - 1)) (fun i -> run[i + 1] - run[i])
        let second = runs |> Array.map (difference >> difference)
        // The smaller four fifths leave out the kinks at layer boundaries.
        let power (values: float[][]) =
            let squares = Array.concat values |> Array.map (fun value -> value * value)
            System.Array.Sort squares
            if squares.Length < 2 then 0.0 else Array.average squares[.. 4 * (squares.Length - 1) / 5]
        let bend, jerk = power second, power (Array.map difference second)
        if jerk > 0.0 then
            int (round (2.0 * sqrt System.Math.PI * sqrt (max 0.0 (2.5 * bend / jerk - 0.7))))
        else
            1

    /// Averages v²ᵣₘₛ over blocks of so many rows and columns.
    let coarsen (rows: int) (columns: int) (data: DixData) : DixData =
        let groups size count = Array.splitInto (max 1 (count / size)) [| 0 .. count - 1 |]
        let down, along = groups rows data.Times.Length, groups columns data.Integrals.Length
        let times = down |> Array.map (Array.averageBy (fun j -> data.Times[j]))
        let mean (value: int -> int -> float) =
            along
            |> Array.map (fun block ->
                down |> Array.map (Array.averageBy (fun j -> block |> Array.averageBy (fun i -> value i j))))
        let weight i j = data.Weights |> Option.fold (fun _ weights -> weights[i][j] + 1e-12) 1.0
        let weights = mean weight
        {
            Times = times
            Spacing = data.Spacing * float data.Integrals.Length / float along.Length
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
        let n, columns = data.Times.Length, data.Integrals.Length
        let logs = data.Integrals |> Array.map (Array.map2 (fun t integral -> log (integral / t)) data.Times)
        let block (runs: float[][]) (count: int) =
            max (count / 120) (min (correlationLength runs) (count / 16)) |> max 1
        let blocks = coarsen (block logs n) (block (Array.transpose logs) columns) { data with Weights = None }
        let record = Array.last data.Times
        let step, span = record / float blocks.Times.Length, data.Spacing * float columns
        if blocks.Times.Length < order + 3 then
            { Order = order; Time = 0.1 * step; Lateral = 0.0 }
        else
            let system = DixSystem(blocks, order)
            let lengths (u: float, v: float) = { Order = order; Time = step * exp u; Lateral = blocks.Spacing * exp v }
            let cost point =
                job.Report 0.0
                let trial = lengths point
                let allowed =
                    trial.Time > 0.05 * step
                    && trial.Time < record
                    && trial.Lateral > 0.02 * blocks.Spacing
                    && trial.Lateral < 100.0 * span
                if allowed then system.Surprise trial else infinity
            lengths (descend cost (0.0, 0.0))
