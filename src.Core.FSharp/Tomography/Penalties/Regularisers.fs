namespace Seismic.Core

open System.Collections.Immutable
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// What a regulariser is told at each iteration.
type RegularisationContext = {
    /// The present model: a spline of ln v on (z, x).
    Model: Spline
    /// Where the picks lie in it.
    Points: ImmutableArray<ScatteringPoint>
    /// The depth that the picks reach, which makes weights free of scale.
    Length: float<m>
}

/// A term |Residual + Operator δ|² of the objective, for a change δ of the model's coefficients. A residual of 1 costs
/// as much as a pick that is one standard deviation off.
type Penalty = {
    /// From coefficients to the term's rows.
    Operator: ILinearOperator
    /// The rows' values for the present model. Zeros would smooth only the update (Melo, 2009, eq. 2.36).
    Residual: float[]
}

/// A wish about the model, as a penalty. Regularisers combine freely.
type IRegulariser =
    /// The penalty around the present model.
    abstract Linearise: context: RegularisationContext -> Penalty

/// The regularisers of Melo (2009, section 2.6), on w = ln v. With L the depth that the picks reach, one of weight λ on
/// a derivative of order n adds λ² ∫∫(Lⁿ ∂ⁿw)² dx dz / L², whatever the grid and the survey's size.
[<AbstractClass; Sealed>]
type Regularisers =
    /// Rows whose values should be `target`, or whose change should be 0 if there is none.
    static member private Holding
        (weight: float, target: float option, rows: RegularisationContext -> seq<SparseRow>)
        : IRegulariser =
        Require.within "weight of a regulariser" 0.0 1e9 weight
        {
            new IRegulariser with
                member _.Linearise context =
                    let scaled = [| for row in rows context -> { row with Values = Vectors.scale weight row.Values } |]
                    let size = context.Model.Data.Length
                    let fits (row: SparseRow) =
                        row.Columns.Length = row.Values.Length
                        && row.Columns |> Array.forall (fun column -> column >= 0 && column < size)
                    Require.that
                        (Array.forall fits scaled)
                        $"A regulariser's row needs one value for each column, and columns from 0 to {size - 1}."
                    let miss (row: SparseRow) (value: float) =
                        SparseMatrix.Dot(row, context.Model.Data) - value * Array.sum row.Values
                    {
                        Operator = SparseMatrix(Job 1, size, scaled)
                        Residual = scaled |> Array.map (fun row -> target |> Option.fold (fun _ -> miss row) 0.0)
                    }
        }

    /// A penalty of one's own: `weight` times each row should be 0. A row's columns number the model's coefficients.
    static member OfRows(weight: float, rows: System.Func<RegularisationContext, seq<SparseRow>>) : IRegulariser =
        System.ArgumentNullException.ThrowIfNull rows
        Regularisers.Holding(weight, Some 0.0, rows.Invoke)

    /// The row that gives `value` w + `byX` ∂w/∂x + `byZ` ∂w/∂z at a point of a model.
    static member RowAt(model: Spline, x: float<m>, z: float<m>, value: float, byX: float, byZ: float) : SparseRow =
        let builder = RowBuilder model
        builder.Add(float x, float z, { Unchecked.defaultof<PlaneSample> with F = value; X = byX; Z = byZ })
        builder.Take()

    /// Differences of neighbouring coefficients are the coefficients of the spline's derivative. `stencil` gives (rows
    /// down, columns along, weight) for steps in z and x that are measured in units of L. In a volume it runs along y too.
    static member private OfStencil
        (weight: float, target: float option, stencil: float -> float -> (int * int * float) list)
        : IRegulariser =
        Regularisers.Holding(
            weight,
            target,
            fun context ->
                let shape, length = context.Model.Shape, float context.Length
                let steps = [| for axis in context.Model.Knots -> axis.Step / length |]
                seq {
                    for axis in 1 .. shape.Length - 1 do
                        let taps, stride =
                            Array.ofList (stencil steps[0] steps[axis]), Array.fold (*) 1 shape[.. axis - 1]
                        let height, width =
                            taps |> Array.map (fun (j, _, _) -> j) |> Array.max,
                            taps |> Array.map (fun (_, i, _) -> i) |> Array.max
                        let values = taps |> Array.map (fun (_, _, value) -> value * sqrt (Array.reduce (*) steps))
                        for first in 0 .. (if width = 0 && axis > 1 then 0 else context.Model.Data.Length) - 1 do
                            if
                                first % shape[0] < shape[0] - height
                                && first / stride % shape[axis] < shape[axis] - width
                            then
                                {
                                    Columns = taps |> Array.map (fun (down, along, _) -> first + along * stride + down)
                                    Values = values
                                }
                }
        )

    static member private Smoothing(weight: float, stencil: float -> float -> (int * int * float) list) : IRegulariser =
        Regularisers.OfStencil(weight, Some 0.0, stencil)

    /// A coefficient peaks this many knots before the one of its own index.
    static member internal Lead(model: Spline) : float = 0.5 * float (model.Degree - 1)

    /// What the difference between a coefficient and the one below it counts for in a penalty on ∂w/∂z of weight 1.
    static member internal OfSteps(context: RegularisationContext) : float =
        let knots = context.Model.Knots
        let width = if knots.Length = 3 then knots[2].Step / float context.Length else 1.0
        sqrt (width * knots[1].Step / knots[0].Step)

    /// The size of each update. It slows the iterations and does not change what they converge to.
    static member Damping(weight: float) : IRegulariser = Regularisers.OfStencil(weight, None, fun _ _ -> [ 0, 0, 1.0 ])

    /// ∂²w/∂x² + ∂²w/∂z².
    static member Laplacian(weight: float) : IRegulariser =
        Regularisers.Smoothing(
            weight,
            fun dz dx ->
                let a, b = 1.0 / (dz * dz), 1.0 / (dx * dx)
                [ 0, 1, a; 2, 1, a; 1, 0, b; 1, 2, b; 1, 1, -2.0 * (a + b) ]
        )

    /// ∂²w/∂x².
    static member CurvatureX(weight: float) : IRegulariser =
        Regularisers.Smoothing(weight, fun _ dx -> [ for k, c in [ 0, 1.0; 1, -2.0; 2, 1.0 ] -> 0, k, c / (dx * dx) ])

    /// ∂²w/∂z².
    static member CurvatureZ(weight: float) : IRegulariser =
        Regularisers.Smoothing(weight, fun dz _ -> [ for k, c in [ 0, 1.0; 1, -2.0; 2, 1.0 ] -> k, 0, c / (dz * dz) ])

    /// ∂w/∂x.
    static member GradientX(weight: float) : IRegulariser =
        Regularisers.Smoothing(weight, fun _ dx -> [ 0, 0, -1.0 / dx; 0, 1, 1.0 / dx ])

    /// ∂w/∂z.
    static member GradientZ(weight: float) : IRegulariser =
        Regularisers.Smoothing(weight, fun dz _ -> [ 0, 0, -1.0 / dz; 1, 0, 1.0 / dz ])

    /// The derivative of w along the reflector at each scattering point (Melo, 2009, eq. 2.34). Each point stands for
    /// an equal share of the model's area.
    static member AlongDip(weight: float) : IRegulariser =
        Regularisers.Holding(
            weight,
            Some 0.0,
            fun context ->
                let points, builder =
                    context.Points |> Seq.filter (fun point -> point.Status = PickStatus.Used) |> Seq.toArray,
                    RowBuilder context.Model
                let area = context.Model.Knots |> Seq.fold (fun product axis -> product * (axis.Last - axis.First)) 1.0
                points
                |> Seq.map (fun point ->
                    let dip, scale = Units.radians point.Dip, sqrt (point.Weight * area / float points.Length)
                    builder.Add(
                        float point.X,
                        float point.Z,
                        {
                            F = 0.0
                            X = scale * cos dip
                            Z = scale * sin dip
                            XX = 0.0
                            XZ = 0.0
                            ZZ = 0.0
                        }
                    )
                    builder.Take())
        )

    /// Holds some weighted means of the model, each of which stands for its share of the survey, to a known velocity.
    static member internal Known(velocity: float<m / s>, rows: RegularisationContext -> seq<SparseRow>) : IRegulariser =
        Regularisers.Holding(1000.0, Some(log (float velocity)), rows)

    /// Holds the velocity from depth 0 down to `bottom`, which is given at each x, to about 0.3% of a known value. It is
    /// free wherever `bottom` lies above depth 0.
    static member internal Above(bottom: System.Func<float, float>, velocity: float<m / s>) : IRegulariser =
        VelocityLimits.check velocity
        let rows (context: RegularisationContext) =
            let z, x, builder = context.Model.Knots[0], context.Model.Knots[1], RowBuilder context.Model
            let weights = {
                Unchecked.defaultof<PlaneSample> with
                    F = sqrt (0.5 * x.Step / float context.Length)
            }
            seq {
                for k in 0 .. 2 * x.Count - 2 do
                    let at = x.First + 0.5 * x.Step * float k
                    for depth in 0.0 .. 0.5 * z.Step .. bottom.Invoke at do
                        builder.Add(at, depth, weights)
                        builder.Take()
            }
        Regularisers.Known(velocity, rows)

    /// Holds the velocity at depth 0 to within about 0.3% of a known value.
    static member SurfaceVelocity(velocity: float<m / s>) : IRegulariser = Regularisers.Above((fun _ -> 0.0), velocity)
