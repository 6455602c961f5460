namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A row of a smoothing term at unit weight, with its value in the present model and the place that it smooths.
[<Struct; NoEquality; NoComparison>]
type internal PlacedRow = { Row: SparseRow; Value: float; Z: float; X: float }

/// What the picks show of the roughness in some rows.
[<Struct>]
type internal Shown = {
    /// The degrees of freedom that the picks resolve there.
    Freedom: float
    /// The sum of the rows' squares in the best model, at unit weight.
    Roughness: float
} with

    static member Zero: Shown = { Freedom = 0.0; Roughness = 0.0 }

    /// With a share of another added.
    member this.Plus(share: float, other: Shown) : Shown = {
        Freedom = this.Freedom + share * other.Freedom
        Roughness = this.Roughness + share * other.Roughness
    }

    static member Sum(parts: Shown[]) : Shown = Array.fold (fun (sum: Shown) own -> sum.Plus(1.0, own)) Shown.Zero parts

    /// The squared weight that they call for, if an `expected` one counts as one more degree of freedom.
    member this.Weight(expected: float) : float = (this.Freedom + 1.0) / (this.Roughness + 1.0 / expected)

/// One kind of smoothing. `shape` gives sparse rows of unit weight. If the term `isLocal`, its weight varies over the model, and
/// `logarithms` holds the logarithm of the square of that on (z, x).
[<Sealed>]
type internal SmoothingTerm private (shape: IRegulariser, isLocal: bool, overall: float, logarithms: Grid option) =
    /// In the depth that the picks reach, weights have so many nodes downward, and so many along the line.
    static let down, along = 16.0, 3.0

    /// A term that starts from a weight, and learns one for each place.
    static member Local(shape: IRegulariser, start: float) : SmoothingTerm =
        SmoothingTerm(shape, true, start * start, None)

    /// A term that learns one weight for the whole model.
    static member Uniform(shape: IRegulariser, start: float) : SmoothingTerm =
        SmoothingTerm(shape, false, start * start, None)

    /// Its usual weight.
    member _.Weight: float = sqrt overall

    member _.SquaredWeight(row: PlacedRow) : float =
        match logarithms with
        | Some grid -> exp (grid.At(row.Z, row.X))
        | None -> overall

    member _.Rows(context: RegularisationContext) : PlacedRow[] =
        let penalty, model = shape.Linearise context, context.Model
        let z, x, height, lead = model.Knots[0], model.Knots[1], model.Shape[0], Regularisers.Lead model
        let placed (row: SparseRow) (value: float) =
            let mutable down, across, total = 0.0, 0.0, Double.Epsilon
            for k in 0 .. row.Columns.Length - 1 do
                down <- down + abs row.Values[k] * float (row.Columns[k] % height)
                across <- across + abs row.Values[k] * float (row.Columns[k] / height)
                total <- total + abs row.Values[k]
            {
                Row = row
                Value = value
                Z = z.First + (down / total - lead) * z.Step
                X = x.First + (across / total - lead) * x.Step
            }
        Array.map2 placed (penalty.Operator :?> SparseMatrix).Rows penalty.Residual

    /// The term with the weights that its rows call for. A place where the picks resolve little takes the weight of its depth, and
    /// such a depth the usual one. That is the geometric mean over the depths that are resolved, so that one large step of velocity
    /// does not make all the rest rough.
    member _.After(context: RegularisationContext, rows: PlacedRow[], shown: Shown[]) : SmoothingTerm =
        let knots, length = context.Model.Knots, float context.Length
        let z = Axis.Covering(Quantity.Depth, 0.0, knots[0].Last, max knots[0].Step (length / down))
        let x = Axis.Around(Quantity.Distance, knots[1].First, knots[1].Last, length / along)
        let sums = Array2D.create z.Count x.Count Shown.Zero
        for row, own in Array.zip rows shown do
            let struct (top, bottom, lower) = z.Bracket row.Z
            let struct (left, right, across) = x.Bracket row.X
            let add (j: int) (i: int) (share: float) = sums[j, i] <- sums[j, i].Plus(share, own)
            add top left ((1.0 - lower) * (1.0 - across))
            add bottom left (lower * (1.0 - across))
            add top right ((1.0 - lower) * across)
            add bottom right (lower * across)
        let depths = Array.init z.Count (fun j -> Shown.Sum sums[j, *])
        let votes = depths |> Array.map (fun own -> own.Freedom / (own.Freedom + 1.0) + Rounding.slack)
        let usual =
            exp (Vectors.dot votes (depths |> Array.map (fun own -> log (own.Weight overall))) / Array.sum votes)
        let values = [|
            for i in 0 .. x.Count - 1 do
                for j in 0 .. z.Count - 1 -> float32 (log (sums[j, i].Weight(depths[j].Weight usual)))
        |]
        SmoothingTerm(
            shape,
            isLocal,
            usual,
            (if isLocal then Some(Grid.Own(Quantity.Coverage, [ z; x ], values)) else None)
        )
