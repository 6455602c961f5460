namespace Seismic.Core.Numerics

open System
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Sparse rows in single precision, as runs of eight neighbouring columns, so that their products need no gather. A
/// row's columns must increase. The width is the same on every processor, and so is the order of each sum.
[<Sealed>]
type internal PackedRows(rows: SparseRow[]) =
    static let run = Vector256<float32>.Count

    /// The first column of each run, and the first run of each row and of the one after the last.
    let starts, bounds =
        let found, firsts = ResizeArray<int>(), Array.zeroCreate<int>(rows.Length + 1)
        for i in 0 .. rows.Length - 1 do
            let mutable next = 0
            for column in rows[i].Columns do
                if column >= next then
                    found.Add column
                    next <- column + run
            firsts[i + 1] <- found.Count
        found.ToArray(), firsts

    let values = Array.zeroCreate<float32>(run * starts.Length)

    do
        for i in 0 .. rows.Length - 1 do
            let columns, entries = rows[i].Columns, rows[i].Values
            let mutable at = bounds[i]
            for k in 0 .. columns.Length - 1 do
                if columns[k] >= starts[at] + run then at <- at + 1
                values[at * run + columns[k] - starts[at]] <- float32 entries[k]

    let first = if starts.Length = 0 then 0 else Array.min starts
    let width = if starts.Length = 0 then 0 else Array.max starts + run - first

    static member inline private Load(from: float32[], index: int) : Vector256<float32> =
        Vector256.LoadUnsafe(&MemoryMarshal.GetArrayDataReference from, unativeint index)

    /// How far the last run may reach beyond the last column. A vector to be multiplied must be so much longer.
    static member Padding: int = run

    /// The first column that is not zero.
    member _.First: int = first

    /// The columns from there on that `Add` writes.
    member _.Width: int = width

    /// One row times a vector of all columns.
    member _.Dot(row: int, vector: float32[]) : float32 =
        let places, entries, finish = starts, values, bounds[row + 1]
        let mutable even, odd, k = Vector256<float32>.Zero, Vector256<float32>.Zero, bounds[row]
        let inline plus (sum: Vector256<float32>) (at: int) =
            Vector256.MultiplyAddEstimate(PackedRows.Load(entries, 8 * at), PackedRows.Load(vector, places[at]), sum)
        while k + 1 < finish do
            even <- plus even k
            odd <- plus odd (k + 1)
            k <- k + 2
        Vector256.Sum((if k < finish then plus even k else even) + odd)

    /// Adds a multiple of one row to the columns from `First` on.
    member _.Add(row: int, scale: float32, sums: float32[]) : unit =
        let places, entries, origin, factor = starts, values, first, Vector256.Create scale
        for k in bounds[row] .. bounds[row + 1] - 1 do
            let at = places[k] - origin
            Vector256
                .MultiplyAddEstimate(PackedRows.Load(entries, 8 * k), factor, PackedRows.Load(sums, at))
                .StoreUnsafe(&MemoryMarshal.GetArrayDataReference sums, unativeint at)

    /// The same with the squares of its entries.
    member _.AddSquares(row: int, scale: float32, sums: float32[]) : unit =
        for k in bounds[row] .. bounds[row + 1] - 1 do
            let entries, at = PackedRows.Load(values, run * k), starts[k] - first
            (PackedRows.Load(sums, at) + entries * scale * entries).CopyTo(sums.AsSpan at)

    /// One row, unpacked.
    member _.Row(row: int) : SparseRow =
        let columns, entries = ResizeArray<int>(), ResizeArray<float>()
        for k in run * bounds[row] .. run * bounds[row + 1] - 1 do
            if values[k] <> 0.0f then
                columns.Add(starts[k / run] + k % run)
                entries.Add(float values[k])
        { Columns = columns.ToArray(); Values = entries.ToArray() }
