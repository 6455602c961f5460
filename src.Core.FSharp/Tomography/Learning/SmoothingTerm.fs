namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics

/// A row of a smoothing term at unit weight, with its value in the present model and the place that it smooths.
[<Struct; NoEquality; NoComparison>]
type internal PlacedRow = { Row: SparseRow; Value: float; Place: Vector3D }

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

/// One kind of smoothing. `kind` gives sparse rows of unit weight. If the term `isLocal`, its weight varies over the model, and
/// `logarithms` holds the logarithm of the square of that on (z, x) or (z, y, x).
[<Sealed>]
type internal SmoothingTerm private (kind: IRegulariser, isLocal: bool, overall: float, logarithms: Grid option) =
    /// In the depth that the picks reach, weights have so many nodes downward, and so many along the line.
    static let down, along = 16.0, 3.0

    /// A term that starts from a weight, and learns one for each place.
    static member Local(kind: IRegulariser, start: float) : SmoothingTerm =
        SmoothingTerm(kind, true, start * start, None)

    /// A term that learns one weight for the whole model.
    static member Uniform(kind: IRegulariser, start: float) : SmoothingTerm =
        SmoothingTerm(kind, false, start * start, None)

    /// Its usual weight.
    member _.Weight: float = sqrt overall

    member _.SquaredWeight(row: PlacedRow) : float =
        match logarithms with
        | Some grid when grid.Axes.Length = 3 -> exp (Surface.Of(grid).Sample(grid, row.Place.Z, row.Place))
        | Some grid -> exp (grid.At(row.Place.Z, row.Place.X))
        | None -> overall

    member _.Rows(context: RegularisationContext) : PlacedRow[] =
        let penalty, model = kind.Linearise context, context.Model
        let shape, lead, last = model.Shape, Regularisers.Lead model, model.Knots.Length - 1
        let strides = Array.scan (*) 1 shape
        let centre (row: SparseRow) (axis: int) =
            let mutable sum, total = 0.0, Double.Epsilon
            for k in 0 .. row.Columns.Length - 1 do
                sum <- sum + abs row.Values[k] * float (row.Columns[k] / strides[axis] % shape[axis])
                total <- total + abs row.Values[k]
            model.Knots[axis].First + (sum / total - lead) * model.Knots[axis].Step
        let placed (row: SparseRow) (value: float) = {
            Row = row
            Value = value
            Place = Vector3D(centre row last, (if last = 2 then centre row 1 else 0.0), centre row 0)
        }
        Array.map2 placed (penalty.Operator :?> SparseMatrix).Rows penalty.Residual

    /// The term with the weights that its rows call for. A place where the picks resolve little takes the weight of its depth, and
    /// such a depth the usual one. That is the geometric mean over the depths that are resolved, so that one large step of velocity
    /// does not make all the rest rough.
    member _.After(context: RegularisationContext, rows: PlacedRow[], shown: Shown[]) : SmoothingTerm =
        let knots, length = context.Model.Knots, float context.Length
        let z = Axis.Covering(Quantity.Depth, 0.0, knots[0].Last, max knots[0].Step (length / down))
        let nodes (axis: Axis) = Axis.Around(Quantity.Distance, axis.First, axis.Last, length / along)
        let surface = Surface((if knots.Length = 3 then nodes knots[1] else null), nodes knots[knots.Length - 1])
        let sums = Array2D.create z.Count surface.Count Shown.Zero
        for row, own in Array.zip rows shown do
            let struct (top, bottom, lower) = z.Bracket row.Place.Z
            let cell = surface.Around(row.Place.Y, row.Place.X)
            let add (i: int) (share: float) =
                sums[top, i] <- sums[top, i].Plus((1.0 - lower) * share, own)
                sums[bottom, i] <- sums[bottom, i].Plus(lower * share, own)
            add cell.Corner ((1.0 - cell.AlongX) * (1.0 - cell.AlongY))
            add (cell.Corner + cell.NextX) (cell.AlongX * (1.0 - cell.AlongY))
            add (cell.Corner + cell.NextY) ((1.0 - cell.AlongX) * cell.AlongY)
            add (cell.Corner + cell.NextX + cell.NextY) (cell.AlongX * cell.AlongY)
        let depths = Array.init z.Count (fun j -> Shown.Sum sums[j, *])
        let votes = depths |> Array.map (fun own -> own.Freedom / (own.Freedom + 1.0) + Rounding.slack)
        let usual =
            exp (Vectors.dot votes (depths |> Array.map (fun own -> log (own.Weight overall))) / Array.sum votes)
        let values = [|
            for i in 0 .. surface.Count - 1 do
                for j in 0 .. z.Count - 1 -> float32 (log (sums[j, i].Weight(depths[j].Weight usual)))
        |]
        SmoothingTerm(
            kind,
            isLocal,
            usual,
            (if isLocal then Some(Grid.Own(Quantity.Coverage, surface.Below z, values)) else None)
        )
