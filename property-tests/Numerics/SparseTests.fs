module Seismic.PropertyTests.SparseTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.PropertyTests.Checking

/// Rows of up to `reach` neighbouring columns, with gaps. Some are empty.
let private rowsOf (draw: Draw) count columns reach =
    let random = Random(draw.Int(9, 0, 9999))
    Array.init count (fun _ ->
        let first = random.Next columns
        let own =
            [| first .. min (columns - 1) (first + random.Next reach) |] |> Array.filter (fun _ -> random.Next 4 > 0)
        {
            Columns = own
            Values = own |> Array.map (fun _ -> random.NextDouble() - 0.5)
        })

let private same limit name (expected: float[]) (actual: float[]) =
    atMost (limit * (1.0 + largest expected)) name (largest (Array.map2 (-) expected actual))

[<Tests>]
let tests =
    testList "Sparse products" [
        property
            20
            "packed rows give the products of plain ones, and the same bits on any number of threads"
            (fun draw ->
                let count, columns = draw.Int(0, 1, 900), draw.Int(1, 1, 120)
                let rows, model, data = rowsOf draw count columns 40, draw.Noise(2, columns), draw.Noise(3, count)
                let divided threads =
                    DividedRows(
                        Job threads,
                        count,
                        columns,
                        Array.chunkBySize DividedRows.PartSize rows |> Array.map PackedRows
                    )
                let packed, matrix = divided 1, SparseMatrix(job, columns, rows)
                let plain: ILinearOperator = matrix
                same 1e-6 "A x" (plain.Forward model) (packed.Times model)
                same 1e-5 "The adjoint" (plain.Adjoint data) (packed.Adjoint data)
                same
                    1e-5
                    "The normal product"
                    (plain.Adjoint(Array.map2 (*) data (plain.Forward model)))
                    (packed.Normal(data, model))
                same 1e-5 "The energies" matrix.ColumnEnergies (packed.Energies(Array.create count 1.0))
                Expect.equal ((divided 3).Normal(data, model)) (packed.Normal(data, model)) "three threads"
                let last = (packed.Rows [| count - 1 |])[0]
                Expect.equal last.Columns rows[count - 1].Columns "the columns of a row"
                same 1e-7 "Its values" rows[count - 1].Values last.Values)

        property 20 "normal equations multiplied out equal the adjoint of the forward, for stencils or not" (fun draw ->
            let columns, reach = draw.Int(0, 1, 300), (if draw.Int(1, 0, 1) = 0 then 9 else 250)
            let operators: ILinearOperator list = [
                SparseMatrix(job, columns, rowsOf draw 60 columns reach)
                LinearOperator.diagonal (draw.Noise(2, columns))
            ]
            let model, whole = draw.Noise(3, columns), LinearOperator.stack operators
            same
                1e-12
                "The product"
                (whole.Adjoint(whole.Forward model))
                ((NormalOperator.create columns operators).Apply model))
    ]
