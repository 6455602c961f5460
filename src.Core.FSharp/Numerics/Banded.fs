namespace Seismic.Core.Numerics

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

    /// `a + scale b`, for matrices of one shape.
    let add (a: Banded) (scale: float) (b: Banded) : Banded =
        let lower = Array.copy a.Lower
        for i in 0 .. lower.Length - 1 do
            lower[i] <- lower[i] + scale * b.Lower[i]
        { a with Lower = lower }

    let multiply (matrix: Banded) (vector: float[]) : float[] =
        let result = Array.zeroCreate matrix.Size
        for row in 0 .. matrix.Size - 1 do
            for d in 0 .. min matrix.Width row do
                let entry = matrix.Lower[row * (matrix.Width + 1) + d]
                result[row] <- result[row] + entry * vector[row - d]
                if d > 0 then result[row - d] <- result[row - d] + entry * vector[row]
        result

    /// The factor L of L Lᵀ, stored as the matrix is. It holds NaN unless the matrix is positive definite.
    let cholesky (matrix: Banded) : Banded =
        let stride, factor = matrix.Width + 1, Array.copy matrix.Lower
        for row in 0 .. matrix.Size - 1 do
            let reach = min matrix.Width row
            for d in reach .. -1 .. 0 do
                let known = Vectors.dotFrom factor (row * stride + d + 1) factor ((row - d) * stride + 1) (reach - d)
                let sum = factor[row * stride + d] - known
                factor[row * stride + d] <- if d = 0 then sqrt sum else sum / factor[(row - d) * stride]
        { matrix with Lower = factor }

    /// Solves Lᵀ x = b. For b of independent unit normal values, x has the covariance (L Lᵀ)⁻¹.
    let backward (factor: Banded) (rightSide: float[]) : float[] =
        let stride, x = factor.Width + 1, Array.copy rightSide
        for row in factor.Size - 1 .. -1 .. 0 do
            x[row] <- x[row] / factor.Lower[row * stride]
            for d in 1 .. min factor.Width row do
                x[row - d] <- x[row - d] - factor.Lower[row * stride + d] * x[row]
        x

    /// Solves L Lᵀ x = b, given the factor.
    let solve (factor: Banded) (rightSide: float[]) : float[] =
        let stride, x = factor.Width + 1, Array.copy rightSide
        for row in 0 .. factor.Size - 1 do
            for d in 1 .. min factor.Width row do
                x[row] <- x[row] - factor.Lower[row * stride + d] * x[row - d]
            x[row] <- x[row] / factor.Lower[row * stride]
        backward factor x

    /// Solves a small symmetric positive definite system, whose entries are given for a row and a column up to it.
    let solveDense (entry: int -> int -> float) (rightSide: float[]) : float[] =
        let size = rightSide.Length
        let lower =
            Array.init (size * size) (fun k ->
                if k % size <= k / size then entry (k / size) (k / size - k % size) else 0.0)
        solve (cholesky { Size = size; Width = size - 1; Lower = lower }) rightSide

    /// The logarithm of the matrix's determinant, given its factor.
    let logDeterminant (factor: Banded) : float =
        let mutable sum = 0.0
        for row in 0 .. factor.Size - 1 do
            sum <- sum + log factor.Lower[row * (factor.Width + 1)]
        2.0 * sum
