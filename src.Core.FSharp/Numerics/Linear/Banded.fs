namespace Seismic.Core.Numerics

open System
open System.Numerics
open System.Runtime.InteropServices

/// A symmetric band matrix: `Lower[row * (Width + 1) + d]` is the entry d places left of the diagonal.
type internal Banded = { Size: int; Width: int; Lower: float[] }

/// Normal equations with few diagonals, and their Cholesky solution.
[<RequireQualifiedAccess>]
module internal Banded =
    /// AᵀA for the matrix whose rows are given as (first column, entries). Entries before column 0 are dropped.
    let normal (size: int) (width: int) (rows: seq<int * float[]>) : Banded =
        let lower = Array.zeroCreate (size * (width + 1))
        for first, entries in rows do
            for i in max 0 -first .. entries.Length - 1 do
                for j in max 0 -first .. i do
                    let at = (first + i) * (width + 1) + i - j
                    lower[at] <- lower[at] + entries[i] * entries[j]
        { Size = size; Width = width; Lower = lower }

    /// `a + scale b`, for matrices of one size.
    let add (a: Banded) (scale: float) (b: Banded) : Banded =
        let width = max a.Width b.Width
        let lower = Array.zeroCreate<float>(a.Size * (width + 1))
        for row in 0 .. a.Size - 1 do
            Array.Copy(a.Lower, row * (a.Width + 1), lower, row * (width + 1), a.Width + 1)
            for d in 0 .. b.Width do
                lower[row * (width + 1) + d] <- lower[row * (width + 1) + d] + scale * b.Lower[row * (b.Width + 1) + d]
        { Size = a.Size; Width = width; Lower = lower }

    let multiply (matrix: Banded) (vector: float[]) : float[] =
        let result = Array.zeroCreate matrix.Size
        for row in 0 .. matrix.Size - 1 do
            for d in 0 .. min matrix.Width row do
                let entry = matrix.Lower[row * (matrix.Width + 1) + d]
                result[row] <- result[row] + entry * vector[row - d]
                if d > 0 then result[row - d] <- result[row - d] + entry * vector[row]
        result

    /// Subtracts the products of four columns of L, which run upward, from the row that lies at `own` in them.
    let private reduceRow (panel: float[][]) (own: int) (length: int) (lower: float[]) (start: int) : unit =
        let a, b, c, d = panel[0], panel[1], panel[2], panel[3]
        let ofA, ofB, ofC, ofD, lanes = a[own], b[own], c[own], d[own], Vector<float>.Count
        let inline load (values: float[]) (at: int) =
            Vector.LoadUnsafe(&MemoryMarshal.GetArrayDataReference values, unativeint at)
        // A band is as wide as its longest row, and many of the others start with zeros.
        let count = if ofA = 0.0 && ofB = 0.0 && ofC = 0.0 && ofD = 0.0 then 0 else length
        for block in 0 .. count / lanes - 1 do
            let at, into = own + block * lanes, start + block * lanes
            (load lower into - ((load a at * ofA + load b at * ofB) + (load c at * ofC + load d at * ofD)))
                .StoreUnsafe(&MemoryMarshal.GetArrayDataReference lower, unativeint into)
        for k in count / lanes * lanes .. count - 1 do
            let at = own + k
            lower[start + k] <- lower[start + k] - ((a[at] * ofA + b[at] * ofB) + (c[at] * ofC + d[at] * ofD))

    /// Turns a matrix into the factor L of L Lᵀ, in its own storage. That holds NaN unless the matrix is positive
    /// definite. Four columns are eliminated at a time, so that each pass over the rows below does four times the work.
    let factorise (matrix: Banded) : Banded =
        let width, stride, lower = matrix.Width, matrix.Width + 1, matrix.Lower
        let panel = Array.init 4 (fun _ -> Array.zeroCreate<float>(width + 4))
        for block in 0 .. (matrix.Size + 3) / 4 - 1 do
            let first = 4 * block
            let last = min (matrix.Size - 1) (first + 3 + width)
            for column in first .. min (first + 3) last do
                let own, pivot, bottom = panel[column - first], last - column, min last (column + width)
                Array.Clear own
                for row in column..bottom do
                    own[last - row] <- lower[row * stride + row - column]
                for before in 0 .. column - first - 1 do
                    let known = panel[before]
                    for at in last - bottom .. pivot do
                        own[at] <- own[at] - known[pivot] * known[at]
                let scale = 1.0 / sqrt own[pivot]
                for row in column..bottom do
                    own[last - row] <- scale * own[last - row]
                    lower[row * stride + row - column] <- own[last - row]
            for row in first + 4 .. last do
                reduceRow panel (last - row) (row - first - 3) lower (row * stride)
        matrix

    /// The same in new storage.
    let cholesky (matrix: Banded) : Banded = factorise { matrix with Lower = Array.copy matrix.Lower }

    /// Solves Lᵀ x = b. For b of independent unit normal values, x has the covariance (L Lᵀ)⁻¹.
    let backward (factor: Banded) (rightSide: float[]) : float[] =
        let stride, x = factor.Width + 1, Array.copy rightSide
        for row in factor.Size - 1 .. -1 .. 0 do
            x[row] <- x[row] / factor.Lower[row * stride]
            let known = x[row]
            let entries = factor.Lower.AsSpan(row * stride, min factor.Width row + 1)
            for d in 1 .. entries.LastIndexOfAnyExcept 0.0 do
                x[row - d] <- x[row - d] - entries[d] * known
        x

    /// Solves L Lᵀ x = b, given the factor.
    let solve (factor: Banded) (rightSide: float[]) : float[] =
        let stride, x = factor.Width + 1, Array.copy rightSide
        for row in 0 .. factor.Size - 1 do
            let mutable rest = x[row]
            for d in min factor.Width row .. -1 .. 1 do
                rest <- rest - factor.Lower[row * stride + d] * x[row - d]
            x[row] <- rest / factor.Lower[row * stride]
        backward factor x

    /// A full symmetric matrix, whose entries are given for a row and a column up to it.
    let dense (size: int) (entry: int -> int -> float) : Banded =
        let lower =
            Array.init (size * size) (fun k ->
                if k % size <= k / size then entry (k / size) (k / size - k % size) else 0.0)
        { Size = size; Width = size - 1; Lower = lower }

    /// Solves a small such system that is positive definite.
    let solveDense (entry: int -> int -> float) (rightSide: float[]) : float[] =
        solve (factorise (dense rightSide.Length entry)) rightSide

    /// The logarithm of the matrix's determinant, given its factor.
    let logDeterminant (factor: Banded) : float =
        let mutable sum = 0.0
        for row in 0 .. factor.Size - 1 do
            sum <- sum + log factor.Lower[row * (factor.Width + 1)]
        2.0 * sum
