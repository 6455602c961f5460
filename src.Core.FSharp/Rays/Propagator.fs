namespace Seismic.Core

open System
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra

/// The matrix Π = [Q₁ Q₂; P₁ P₂] that takes a small change of position and slowness at a ray's start to its end. It is
/// 6×6 in Cartesian coordinates and 4×4 in ray-centred ones, with positions first.
[<Sealed>]
type Propagator internal (size: int, entry: int -> int -> float) =
    let entries = Array.init (size * size) (fun k -> entry (k / size) (k % size))
    let half = size / 2

    /// A propagator from its entries, row after row.
    new(entries: IReadOnlyList<float>) =
        let size = int (sqrt (float entries.Count))
        Require.that
            (size > 0 && size % 2 = 0 && size * size = entries.Count)
            "A propagator is square, with an even number of rows."
        Propagator(size, fun row column -> entries[row * size + column])

    /// The number of rows.
    member _.Size: int = size

    /// An entry.
    member _.Item
        with get (row: int, column: int): float = entries[row * size + column]

    /// The change at the end for a change at the start.
    member this.Apply(change: IReadOnlyList<float>) : float[] =
        Require.that (change.Count = size) $"The change needs {size} components, not {change.Count}."
        Array.init size (fun row -> Array.sum (Array.init size (fun k -> this[row, k] * change[k])))

    /// The propagator along this ray and then along one that continues it.
    member this.Then(later: Propagator) : Propagator =
        Require.that (later.Size = size) "Only propagators of one size can be chained."
        Propagator(size, fun row column -> Array.sum (Array.init size (fun k -> later[row, k] * this[k, column])))

    /// J Πᵀ Jᵀ = [P₂ᵀ −Q₂ᵀ; −P₁ᵀ Q₁ᵀ], which is the inverse of a symplectic matrix.
    member this.Inverse() : Propagator =
        Propagator(
            size,
            fun row column ->
                (if row / half = column / half then 1.0 else -1.0) * this[(column + half) % size, (row + half) % size]
        )

    /// The size of Q₂, in m²/s: the factor that makes positions and slownesses comparable.
    member internal this.Scale: float =
        let largest =
            Array.max [|
                for row in 0 .. half - 1 do
                    for column in half .. size - 1 -> abs this[row, column]
            |]
        if largest > 0.0 then largest else 1.0

    /// The matrix without units, for a factor such as `Scale`.
    member internal this.Balanced(scale: float) : Matrix<float> =
        CreateMatrix.Dense(
            size,
            size,
            fun row column -> this[row, column] * Math.Pow(scale, float (row / half - column / half))
        )

    /// The determinant, which is 1.
    member this.Determinant() : float = this.Balanced(this.Scale).Determinant()

    /// The part that acts within the plane of a 2-D line: 4×4 on (x, z, pₓ, p_z), or 2×2 in ray-centred coordinates.
    member this.InPlane() : Propagator =
        Require.that (size = 6 || size = 4) "Only a 3-D propagator has a part in the plane."
        let kept = if size = 6 then [| 0; 2; 3; 5 |] else [| 0; 2 |]
        Propagator(kept.Length, fun row column -> this[kept[row], kept[column]])
