namespace Seismic.Core.Numerics

open System
open Seismic.Core

/// A tall sparse matrix A, in parts of `PartSize` rows that are divided among a cluster and its threads. `own` are the
/// parts of this member. Every method is collective. The parts' sums are added in one order, so that the results do not
/// depend on how they are divided.
[<Sealed>]
type internal DividedRows(job: Job, rows: int, columns: int, own: PackedRows[]) =
    let size = DividedRows.PartSize
    let parts = DividedRows.PartsOf(job, rows)
    let firsts = job.Joined(own |> Array.map (fun part -> [| part.First |])) |> Array.concat
    let partial = own |> Array.map (fun part -> Array.zeroCreate<float32> part.Width)
    let rowsOf (k: int) = min size (rows - parts[k] * size)

    let padded (vector: float[]) =
        let single = Array.zeroCreate<float32>(columns + PackedRows.Padding)
        for column in 0 .. columns - 1 do
            single[column] <- float32 vector[column]
        single

    /// The sum of what `add` gives for each part, row in the part, and row in the whole.
    let total (add: Action<PackedRows, int, int, float32[]>) : float[] =
        job.Silent.For(
            own.Length,
            fun k ->
                Array.Clear partial[k]
                for row in 0 .. rowsOf k - 1 do
                    add.Invoke(own[k], row, parts[k] * size + row, partial[k])
        )
        let sums = Array.zeroCreate<float32>(columns + PackedRows.Padding)
        job.Joined partial |> Array.iteri (fun k part -> Vectors.accumulate sums firsts[k] 1.0f part 0 part.Length)
        Array.init columns (fun column -> float sums[column])

    static member PartSize: int = 256

    /// The parts that a member owns of so many rows.
    static member PartsOf(job: Job, rows: int) : int[] =
        job.Own [| 0 .. (rows + DividedRows.PartSize - 1) / DividedRows.PartSize - 1 |]

    /// A x.
    member _.Times(vector: float[]) : float[] =
        let single = padded vector
        job.Silent.Init(own.Length, fun k -> Array.init (rowsOf k) (fun row -> float (own[k].Dot(row, single))))
        |> job.Joined
        |> Array.concat

    /// Aᵀ y.
    member _.Adjoint(data: float[]) : float[] =
        total (Action<_, _, _, _>(fun part row index sums -> part.Add(row, float32 data[index], sums)))

    /// Aᵀ W A x for a diagonal W. Each row is used twice while it is in the cache.
    member _.Normal(weights: float[], vector: float[]) : float[] =
        let single = padded vector
        total (
            Action<_, _, _, _>(fun part row index sums ->
                part.Add(row, float32 weights[index] * part.Dot(row, single), sums))
        )

    /// The diagonal of Aᵀ W A.
    member _.Energies(weights: float[]) : float[] =
        total (Action<_, _, _, _>(fun part row index sums -> part.AddSquares(row, float32 weights[index], sums)))

    /// The rows at some increasing indices.
    member _.Rows(indices: int[]) : SparseRow[] =
        let held = [|
            for index in indices do
                let k = Array.BinarySearch(parts, index / size)
                if k >= 0 then own[k].Row(index % size)
        |]
        (job.Joined(held |> Array.map _.Columns), job.Joined(held |> Array.map _.Values))
        ||> Array.map2 (fun places values -> { Columns = places; Values = values })
