namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Random models that fit the picks as well as the one that was found, in the linearised problem. They are drawn with
/// the covariance (JᵀJ + RᵀR)⁻¹, of the picks' rows J and the regularisers' rows R.
[<RequireQualifiedAccess>]
module internal Posterior =
    /// So many give a standard deviation to an eighth.
    let private draws = 32

    /// Picks share traces, wavelets and unresolved layers, so their errors are far from independent. No more than this
    /// many for each unknown count.
    let private picksPerUnknown = 1

    /// The deviation of ln v where nothing else is known.
    let ignorance = 0.3

    /// The sum of each row times itself, with the deviation that holds where no row reaches.
    let normalMatrix (deviation: float) (size: int) (all: SparseRow[]) : Banded =
        let rows = all |> Array.filter (fun row -> row.Columns.Length > 0)
        let width = rows |> Array.fold (fun most row -> max most (Array.max row.Columns - Array.min row.Columns)) 0
        let lower = Array.zeroCreate<float>(size * (width + 1))
        for row in rows do
            let columns, values = Array.copy row.Columns, Array.copy row.Values
            Array.Sort(columns, values)
            for a in 0 .. columns.Length - 1 do
                let diagonal, value = columns[a] * (width + 2), values[a]
                for b in 0..a do
                    lower[diagonal - columns[b]] <- lower[diagonal - columns[b]] + value * values[b]
        for k in 0 .. size - 1 do
            lower[k * (width + 1)] <- lower[k * (width + 1)] + 1.0 / (deviation * deviation)
        { Size = size; Width = width; Lower = lower }

    /// The regularisers' rows, each with its value. A penalty that is not made of sparse rows is left out.
    let wishes (regularisers: IRegulariser list) (context: RegularisationContext) : (SparseRow * float)[] = [|
        for regulariser in regularisers do
            let penalty = regulariser.Linearise context
            match penalty.Operator with
            | :? SparseMatrix as matrix -> yield! Array.zip matrix.Rows penalty.Residual
            | _ -> ()
    |]

    /// Changes δw of the model, which are computed when they are asked for. Collective.
    let changes (problem: Problem) (fit: Fit) : Lazy<Spline[]> =
        let model = fit.Model
        let data =
            [| 0 .. fit.Placed.Length - 1 |]
            |> Array.filter (fun index -> GaussNewton.weight fit.Halving fit.Placed[index].Residual > 0.1)
            |> Sweep.some (picksPerUnknown * model.Size)
            |> fit.Rows.Rows
            |> Array.map (fun row -> { row with Values = Vectors.scale (1.0 / fit.Scale) row.Values })
        let points, regularisers = GaussNewton.context problem fit, problem.Regularisers
        lazy
            (let rows = Array.append data (Array.map fst (wishes regularisers points))
             let factor = Banded.factorise (normalMatrix ignorance model.Size rows)
             let normal = MathNet.Numerics.Distributions.Normal(0.0, 1.0, Random 1)
             Array.init draws (fun _ ->
                 (model.WithCoefficients(Banded.backward factor (Array.init model.Size (fun _ -> normal.Sample()))))
                     .Spline))
