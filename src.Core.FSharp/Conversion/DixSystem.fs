namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// RMS velocity as the data of a linear problem: W(t) = t v²ᵣₘₛ = ∫v² dt at increasing positive times.
type internal DixData = {
    Times: float[]
    /// The distance between columns.
    Spacing: float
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
/// A cosine transform along x then leaves one small banded system for each wavenumber.
[<Sealed>]
type internal DixSystem(data: DixData, order: int) =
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

    let cosine = CosineTransform columns

    let alongX (transform: float[] -> float[]) (values: float[][]) =
        Array.transpose values |> Array.map transform |> Array.transpose

    let modes = lazy (alongX cosine.Forward data.Integrals)

    /// The weights a and b/Δx²ᵖ. At mid-record the penalties match the misfit for detail of the given lengths.
    let strengths (lengths: DixLengths) =
        let common = (lengths.Time / (0.5 * times[n - 1])) ** 2.0
        common * pown lengths.Time (2 * order), common * pown (lengths.Lateral / data.Spacing) (2 * order)

    let prior (lengths: DixLengths) (mode: int) =
        let a, b = strengths lengths
        Banded.add
            { vertical with Lower = Vectors.scale a vertical.Lower }
            (b * pown (cosine.Roughness mode) order)
            level

    let factors (lengths: DixLengths) =
        Array.init columns (fun mode -> Banded.cholesky (Banded.add misfit 1.0 (prior lengths mode)))

    /// The exact normal operator when the weights vary along x.
    let weighted (lengths: DixLengths) (weights: float[][]) (model: float[][]) =
        let a, b = strengths lengths
        let bend (values: float[][]) =
            values
            |> Array.mapi (fun i own ->
                Vectors.add
                    (Vectors.add (Vectors.scale 2.0 own) -1.0 values[max 0 (i - 1)])
                    -1.0
                    values[min (columns - 1) (i + 1)])
        let lateral = if order = 1 then bend model else bend (bend model)
        model
        |> Array.mapi (fun i own ->
            let fit = Array.init n (fun j -> weights[i][j] * misfitWeight[j] * own[j])
            Vectors.add (Vectors.add fit a (Banded.multiply vertical own)) b (Banded.multiply level lateral[i]))

    /// The middle of each interval.
    member _.Centres: float[] = centre

    /// The squared interval velocities that a column of W implies.
    member _.Intervals(integral: float[]) : float[] =
        Array.init n (fun j -> (integral[j] - (if j = 0 then 0.0 else integral[j - 1])) / cell[j])

    /// The W that fits best. Weights that vary along x are met by conjugate gradients, preconditioned by their mean.
    member _.Solve(job: Job, lengths: DixLengths) : float[][] =
        let factored = factors lengths
        match data.Weights with
        | None ->
            Array.map2 (fun factor mode -> Banded.solve factor (Banded.multiply misfit mode)) factored modes.Value
            |> alongX cosine.Inverse
        | Some weights ->
            let operator (apply: float[][] -> float[][]) =
                LinearOperator.symmetric (n * columns) (fun flat ->
                    job.Report 0.5
                    Array.chunkBySize n flat |> apply |> Array.concat)
            let precondition = alongX cosine.Forward >> Array.map2 Banded.solve factored >> alongX cosine.Inverse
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
        let a, _ = strengths lengths
        let mutable residual, determinants = 0.0, 0.0
        for mode in 0 .. columns - 1 do
            let penalties, observed = prior lengths mode, modes.Value[mode]
            let factor = Banded.cholesky (Banded.add misfit 1.0 penalties)
            let weightedData = Banded.multiply misfit observed
            residual <- residual + Vectors.dot (Banded.solve factor weightedData) (Banded.multiply penalties observed)
            // The mean along x has no lateral penalty, which leaves `order` of its components free.
            let free =
                if mode = 0 then
                    float (n - order) * log a
                else
                    Banded.logDeterminant (Banded.cholesky penalties)
            determinants <- determinants + Banded.logDeterminant factor - free
        let value = float (n * columns - order) * log (max residual 1e-20) + determinants
        if Double.IsNaN value then infinity else value
