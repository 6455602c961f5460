namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// RMS velocity as the data of a linear problem: W(t) = t v²ᵣₘₛ = ∫v² dt at increasing positive times.
type internal DixData = {
    Times: float[]
    Columns: Surface
    /// W, by column and then by time.
    Integrals: float[][]
    /// The confidence in each value, by column and then by time. The mean is about 1.
    Weights: float[][] option
}

/// The lengths below which detail in the interval velocity is smoothed away, and the order of the differences.
type internal DixLengths = { Order: int; Time: float; Lateral: float }

/// The normal equations of regularised Dix inversion (Valente, 2013, eq. 4.19), written for W instead of its derivative
/// v². That makes the data term diagonal and the whole system banded. With r² the mean v²ᵣₘₛ at each time, it minimises
///
///     ∫∫ w (ΔW / t r²)² + a (∂ₜᵖ v² / r²)² + b (∂ₓᵖ v² / r²)² dt dx.
///
/// In a volume ∂ₓ is the lateral gradient and ∂ₓ² the Laplacian. A cosine transform along x and y then leaves one small
/// banded system for each wavenumber.
[<Sealed>]
type internal DixSystem(job: Job, data: DixData, order: int) =
    let times, n, columns = data.Times, data.Times.Length, data.Integrals.Length
    let width = order + 1
    let cell = times |> Array.mapi (fun j t -> if j = 0 then t else t - times[j - 1])
    let centre = Array.map2 (fun t h -> t - 0.5 * h) times cell
    let step = cell[n - 1]
    let meanOver (rows: float[][]) = Array.init n (fun j -> rows |> Array.averageBy (fun column -> column[j]))
    let scale = Array.map2 (/) (meanOver data.Integrals) times |> Smoothing.triangle (n / 16)
    let misfitWeight = Array.init n (fun j -> 1.0 / (times[j] * scale[j]) ** 2.0)

    /// The row that gives the order-th time derivative of v² from W, ending at node j.
    let rec derivative (p: int) (j: int) : float[] =
        if p = 0 then
            [| -1.0 / cell[j]; 1.0 / cell[j] |]
        else
            let later, earlier = derivative (p - 1) j, derivative (p - 1) (j - 1)
            let distance = (centre[j] - centre[j - p]) / float p
            Array.map2 (fun a b -> (a - b) / distance) (Array.append [| 0.0 |] later) (Array.append earlier [| 0.0 |])

    let penalty (p: int) =
        let row j =
            j - p - 1,
            Vectors.scale
                (sqrt ((if p = 0 then cell[j] else (centre[j] - centre[j - p]) / float p) / step) / scale[j])
                (derivative p j)
        Banded.normal n width (Seq.map row (seq { p .. n - 1 }))

    let vertical, level = penalty order, penalty 0

    let misfit =
        let weights = data.Weights |> Option.fold (fun _ -> meanOver) (Array.create n 1.0)
        Banded.normal n width (Seq.init n (fun j -> j, [| sqrt (weights[j] * misfitWeight[j]) |]))

    let x, y = data.Columns.X, data.Columns.Y

    /// Transforms each time slice along x and along y.
    let laterally (transform: CosineTransform -> float[] -> float[]) (values: float[][]) =
        let result = Array.init columns (fun _ -> Array.zeroCreate<float> n)
        let slice (alongX: CosineTransform, alongY: CosineTransform) (j: int) =
            let lines =
                Array.init y.Count (fun k ->
                    transform alongX (Array.init x.Count (fun i -> values[i * y.Count + k][j])))
            for i in 0 .. x.Count - 1 do
                if y.Count = 1 then
                    result[i][j] <- lines[0][i]
                else
                    transform alongY (lines |> Array.map (fun line -> line[i]))
                    |> Array.iteri (fun k value -> result[i * y.Count + k][j] <- value)
        job.Silent.ForWith(n, (fun () -> CosineTransform x.Count, CosineTransform y.Count), slice)
        result

    let toModes, toColumns = laterally _.Forward, laterally _.Inverse
    let modes = lazy (toModes data.Integrals)

    /// Minus the eigenvalue of the Laplacian for each mode.
    let roughness =
        let alongX, alongY = CosineTransform x.Count, CosineTransform y.Count
        Array.init columns (fun mode ->
            alongX.Roughness(mode / y.Count) / (x.Step * x.Step) + alongY.Roughness(mode % y.Count) / (y.Step * y.Step))

    /// The weights a and b. At mid-record the penalties match the misfit for detail of the given lengths.
    let strengths (lengths: DixLengths) =
        let common = (lengths.Time / (0.5 * times[n - 1])) ** 2.0
        common * pown lengths.Time (2 * order), common * pown lengths.Lateral (2 * order)

    let prior (lengths: DixLengths) (mode: int) =
        let a, b = strengths lengths
        Banded.add { vertical with Lower = Vectors.scale a vertical.Lower } (b * pown roughness[mode] order) level

    let factor (lengths: DixLengths) (mode: int) = Banded.cholesky (Banded.add misfit 1.0 (prior lengths mode))

    /// Minus the Laplacian, with reflecting edges.
    let bend (values: float[][]) =
        let second (column: int) (stride: int) (axis: Axis) (sum: float[]) =
            let index, scale = column / stride % axis.Count, 1.0 / (axis.Step * axis.Step)
            ([ -1; 1 ], sum)
            ||> List.foldBack (fun side total ->
                if uint32 (index + side) < uint32 axis.Count then
                    Vectors.add total scale (Vectors.add values[column] -1.0 values[column + side * stride])
                else
                    total)
        Array.init columns (fun column -> Array.zeroCreate n |> second column y.Count x |> second column 1 y)

    /// The exact normal operator when the weights vary sideways.
    let weighted (lengths: DixLengths) (weights: float[][]) (model: float[][]) =
        let a, b = strengths lengths
        let lateral = if order = 1 then bend model else bend (bend model)
        model
        |> Array.mapi (fun i own ->
            let fit = Array.init n (fun j -> weights[i][j] * misfitWeight[j] * own[j])
            Vectors.add (Vectors.add fit a (Banded.multiply vertical own)) b (Banded.multiply level lateral[i]))

    /// The W that fits best. Weights that vary along x are met by conjugate gradients, preconditioned by their mean.
    member _.Solve(lengths: DixLengths) : float[][] =
        match data.Weights with
        | None ->
            let observed = modes.Value
            job.Silent.Init(
                columns,
                fun mode -> Banded.solve (factor lengths mode) (Banded.multiply misfit observed[mode])
            )
            |> toColumns
        | Some weights ->
            let operator (apply: float[][] -> float[][]) =
                LinearOperator.symmetric (n * columns) (fun flat ->
                    job.Report 0.5
                    Array.chunkBySize n flat |> apply |> Array.concat)
            let factored = job.Silent.Init(columns, factor lengths)
            let precondition = toModes >> Array.map2 Banded.solve factored >> toColumns
            let rightSide =
                Array.init (n * columns) (fun k ->
                    weights[k / n][k % n] * misfitWeight[k % n] * data.Integrals[k / n][k % n])
            let state, _ =
                Solvers.conjugateGradients (operator (weighted lengths weights)) (operator precondition) rightSide
                |> Solvers.run 1e-7 400
            Array.chunkBySize n state.Solution

    /// Minus twice the log likelihood of the data, up to a constant, if the penalties describe the earth and the errors
    /// are independent with an unknown variance (Wahba, 1985).
    member _.Surprise(lengths: DixLengths) : float =
        let a, all = fst (strengths lengths), modes.Value
        let terms (mode: int) =
            let penalties, observed = prior lengths mode, all[mode]
            let factored = Banded.cholesky (Banded.add misfit 1.0 penalties)
            let fitted = Banded.solve factored (Banded.multiply misfit observed)
            // The lateral mean has no lateral penalty, which leaves `order` of its components free.
            let free =
                if mode = 0 then
                    float (n - order) * log a
                else
                    Banded.logDeterminant (Banded.cholesky penalties)
            Vectors.dot fitted (Banded.multiply penalties observed), Banded.logDeterminant factored - free
        let parts = job.Silent.Init(columns, terms)
        let residual, determinants = Array.sumBy fst parts, Array.sumBy snd parts
        let value = float (n * columns - order) * log (max residual 1e-20) + determinants
        if Double.IsNaN value then infinity else value
