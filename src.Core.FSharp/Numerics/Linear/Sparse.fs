namespace Seismic.Core.Numerics

open System
open Seismic.Core

/// The entries of one row of a sparse matrix.
[<Struct>]
type SparseRow = {
    /// The columns that are not zero, each once.
    Columns: int[]
    /// Their values.
    Values: float[]
}

/// A sparse matrix, held by rows and by columns so that both of its products divide their output among threads.
[<Sealed>]
type internal SparseMatrix(job: Job, columns: int, rows: SparseRow[]) =
    let transpose () =
        let counts = Array.zeroCreate<int> columns
        for row in rows do
            for column in row.Columns do
                counts[column] <- counts[column] + 1
        let result =
            counts |> Array.map (fun count -> { Columns = Array.zeroCreate count; Values = Array.zeroCreate count })
        Array.Clear counts
        for index in 0 .. rows.Length - 1 do
            let row = rows[index]
            for k in 0 .. row.Columns.Length - 1 do
                let column = row.Columns[k]
                result[column].Columns[ counts[column] ] <- index
                result[column].Values[ counts[column] ] <- row.Values[k]
                counts[column] <- counts[column] + 1
        result

    let transposed = lazy (transpose ())

    // A small matrix is done sooner than threads can be woken.
    let parts = Math.Clamp(int (rows |> Array.sumBy _.Columns.LongLength) / 50000, 1, 64)

    static let dot (row: SparseRow) (vector: float[]) =
        let columns, values = row.Columns, row.Values
        let mutable even, odd, k = 0.0, 0.0, 1
        while k < columns.Length do
            even <- even + values[k - 1] * vector[columns[k - 1]]
            odd <- odd + values[k] * vector[columns[k]]
            k <- k + 2
        even + odd + (if k = columns.Length then values[k - 1] * vector[columns[k - 1]] else 0.0)

    let multiply (matrix: SparseRow[]) (vector: float[]) =
        let result = Array.zeroCreate matrix.Length
        job.Silent.For(
            parts,
            fun part ->
                for i in part * matrix.Length / parts .. (part + 1) * matrix.Length / parts - 1 do
                    result[i] <- dot matrix[i] vector
        )
        result

    static member Dot(row: SparseRow, vector: float[]) : float = dot row vector

    member _.Rows: SparseRow[] = rows

    /// The sum of squares of each column.
    member _.ColumnEnergies: float[] =
        transposed.Value |> Array.map (fun column -> Vectors.dot column.Values column.Values)

    interface ILinearOperator with
        member _.ModelSize = columns
        member _.DataSize = rows.Length
        member _.Forward model = multiply rows model
        member _.Adjoint data = multiply transposed.Value data
