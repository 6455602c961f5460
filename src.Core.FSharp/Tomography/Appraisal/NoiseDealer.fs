namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Deals noise of unit variance to the rows of operators on a spline of this `shape`. A row gets √2 sin(K p) for its product p with a
/// random model, so its noise depends on nothing but itself: not on its order or its sign, nor on which other rows there are. The
/// line counts from the end that the `data` weigh less, so that a mirrored survey gets the mirrored draws.
[<Sealed>]
type internal NoiseDealer(shape: int[], data: SparseRow[]) =
    /// K. Rows that differ by over its inverse get unrelated noise, and rounding is far below that.
    static let turns = 50.0

    let mirrored (column: int) = (shape[1] - 1 - column / shape[0]) * shape[0] + column % shape[0]

    let isReversed =
        let moment (row: SparseRow) =
            Array.fold2
                (fun sum column value -> sum + abs value * float (column - mirrored column))
                0.0
                row.Columns
                row.Values
        Array.sumBy moment data < 0.0

    /// The source of one draw's unit normal values.
    static member Source(draw: int) : int -> float[] =
        let normal = MathNet.Numerics.Distributions.Normal(0.0, 1.0, Random(1 + 7919 * draw))
        fun count -> Array.init count (fun _ -> normal.Sample())

    /// Normal values for the coefficients.
    member _.ToModel(source: int -> float[]) : float[] =
        let own = source (shape[0] * shape[1])
        if isReversed then Array.permute mirrored own else own

    /// Normal values for so many places along the line.
    member _.AlongLine(source: int -> float[], count: int) : float[] =
        if isReversed then Array.rev (source count) else source count

    /// Noise for an operator's rows. If it does not show them, they are taken to be of one size.
    member this.ToRows(source: int -> float[], operator: ILinearOperator) : float[] =
        let products = operator.Forward(this.ToModel source)
        let sizes =
            match operator with
            | :? SparseMatrix as matrix -> matrix.Rows |> Array.map (_.Values >> Vectors.norm)
            | _ -> Array.create products.Length (Statistics.rms products)
        (products, sizes)
        ||> Array.map2 (fun product size -> if size > 0.0 then sqrt 2.0 * sin (turns * product / size) else 0.0)
