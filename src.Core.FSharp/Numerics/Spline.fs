namespace Seismic.Core

open System
open System.Collections.Generic
open System.Collections.Immutable
open Seismic.Core.Numerics

/// A tensor product of cubic or quartic B-splines on even knots. An axis of n knots has n − 1 + degree coefficients,
/// and the first axis varies fastest.
[<Sealed>]
type Spline private (knots: ImmutableArray<Axis>, degree: int, coefficients: float[]) =
    static let shapeOf (knots: seq<Axis>) (degree: int) =
        Require.that (degree = 3 || degree = 4) $"A spline's degree must be 3 or 4, not {degree}."
        Require.that
            (knots |> Seq.forall (fun axis -> axis.Count >= 2))
            "A spline needs at least two knots on each axis."
        [| for axis in knots -> axis.Count - 1 + degree |]

    /// Applies a map of one-dimensional runs along every axis in turn. Each pass moves the fastest axis to the end.
    static let separably (shape: int[]) (transform: int -> float[] -> float[]) (values: float[]) =
        (values, Seq.indexed shape)
        ||> Seq.fold (fun current (axis, count) ->
            Array.chunkBySize count current |> Array.map (transform axis) |> Array.transpose |> Array.concat)

    let shape = shapeOf knots degree

    do
        let size = Array.fold (*) 1 shape
        Require.that (coefficients.Length = size) $"These knots need {size} coefficients, not {coefficients.Length}."
        Require.that (Array.forall Double.IsFinite coefficients) "A spline's coefficients must be finite."

    /// A spline with a copy of the coefficients.
    new(degree: int, knots: IEnumerable<Axis>, coefficients: ReadOnlySpan<float>) =
        Spline(ImmutableArray.CreateRange knots, degree, coefficients.ToArray())

    /// The knots of each axis.
    member _.Knots: ImmutableArray<Axis> = knots

    /// 3 or 4.
    member _.Degree: int = degree

    /// The coefficients.
    member _.Coefficients: ReadOnlySpan<float> = ReadOnlySpan coefficients

    member internal _.Data: float[] = coefficients

    /// The number of coefficients along each axis.
    member internal _.Shape: int[] = shape

    /// A partial derivative, of order 0 to 3 along each axis. Beyond the knots, the end cells' polynomials continue.
    member _.Derivative(orders: IReadOnlyList<int>, point: IReadOnlyList<float>) : float =
        Require.that (orders.Count = knots.Length && point.Count = knots.Length) $"This spline has {knots.Length} axes."
        Require.that
            (orders |> Seq.forall (fun order -> order >= 0 && order <= 3))
            "Derivatives must be of order 0 to 3."
        let along (terms: (int * float) list) (axis: int) =
            let basis = SplineBasis(knots[axis], degree, point[axis])
            let taps = basis.Order orders[axis]
            [
                for index, weight in terms do
                    for k in 0..degree -> index * shape[axis] + basis.First + k, weight * taps[k]
            ]
        List.fold along [ 0, 1.0 ] [ knots.Length - 1 .. -1 .. 0 ]
        |> List.sumBy (fun (index, weight) -> weight * coefficients[index])

    /// The same function on knots half as far apart.
    member _.Refined() : Spline =
        let mask = if degree = 3 then [| 1.0; 4.0; 6.0; 4.0; 1.0 |] else [| 1.0; 5.0; 10.0; 10.0; 5.0; 1.0 |]
        let subdivide _ (coarse: float[]) =
            Array.init (2 * coarse.Length - degree) (fun j ->
                Seq.sum (
                    seq { for k in (j + degree) % 2 .. 2 .. degree + 1 -> mask[k] * coarse[(j + degree - k) / 2] }
                )
                / pown 2.0 degree)
        let finer = knots |> Seq.map (fun axis -> Axis(axis.Quantity, axis.First, 0.5 * axis.Step, 2 * axis.Count - 1))
        Spline(ImmutableArray.CreateRange finer, degree, separably shape subdivide coefficients)

    /// The least-squares fit to values on the grid `samples`, first axis fastest. Coefficients that the samples leave
    /// free continue their neighbours in a straight line.
    static member Fit
        (degree: int, knots: IEnumerable<Axis>, samples: IEnumerable<Axis>, values: ReadOnlySpan<float>)
        : Spline =
        let knotAxes, sampleAxes = ImmutableArray.CreateRange knots, Seq.toArray samples
        Require.that
            (knotAxes.Length = sampleAxes.Length && values.Length = Grid.SizeOf sampleAxes)
            "The values do not match the axes."
        let shape = shapeOf knotAxes degree
        let solver (axis: int) =
            let rows =
                Array.init sampleAxes[axis].Count (fun i ->
                    let basis = SplineBasis(knotAxes[axis], degree, sampleAxes[axis][i])
                    basis.First, Array.init (degree + 1) (fun k -> basis.Value[k]))
            let stencil = if rows.Length > 1 then [| 1e-6; -2e-6; 1e-6 |] else [| 1e-4; -1e-4 |]
            let ties = Array.init (shape[axis] - stencil.Length + 1) (fun first -> first, stencil)
            let factor = Banded.cholesky (Banded.normal shape[axis] degree (Array.append rows ties))
            let project (run: float[]) =
                let projected = Array.zeroCreate shape[axis]
                for i in 0 .. rows.Length - 1 do
                    let first, weights = rows[i]
                    for k in 0..degree do
                        projected[first + k] <- projected[first + k] + weights[k] * run[i]
                projected
            // The ties are so weak that the system is ill-conditioned where they act; a second pass removes the error.
            fun (run: float[]) ->
                let found = Banded.solve factor (project run)
                let residual =
                    rows
                    |> Array.mapi (fun i (first, weights) ->
                        run[i] - Vectors.dot weights (Array.sub found first weights.Length))
                Vectors.add found 1.0 (Banded.solve factor (project residual))
        let solvers = Array.init knotAxes.Length solver
        Spline(
            knotAxes,
            degree,
            separably (sampleAxes |> Array.map _.Count) (fun axis -> solvers[axis]) (values.ToArray())
        )

    /// The basis of each axis at its samples.
    member private _.Bases(samples: Axis[]) : SplineBasis[][] =
        samples |> Array.mapi (fun axis at -> Array.init at.Count (fun i -> SplineBasis(knots[axis], degree, at[i])))

    /// The values on a grid, first axis fastest.
    member internal this.On(samples: Axis[]) : float[] =
        let bases = this.Bases samples
        let evaluate (axis: int) (run: float[]) =
            bases[axis] |> Array.map (fun basis -> basis.Value.Dot(Taps.Load(run, basis.First, degree)))
        separably shape evaluate coefficients

    /// For each coefficient, a fold over the samples that its B-spline covers, one axis after another. `add` takes the
    /// total so far, the sample's weight in the integral of the B-spline by the trapezoidal rule, and the sample.
    member internal this.Gather
        (samples: Axis[], values: float[], empty: float, add: Func<float, float, float, float>)
        : float[] =
        let bases = this.Bases samples
        let gather (axis: int) (run: float[]) =
            let totals = Array.create shape[axis] empty
            for i in 0 .. run.Length - 1 do
                let basis, share = bases[axis][i], (if i = 0 || i = run.Length - 1 then 0.5 else 1.0)
                for k in 0..degree do
                    totals[basis.First + k] <- add.Invoke(totals[basis.First + k], share * basis.Value[k], run[i])
            totals
        separably (samples |> Array.map _.Count) gather values

    /// Knots from one end of an axis to the other, at most `spacing` apart.
    static member internal KnotsOver(axis: Axis, spacing: float) : Axis =
        let length = max (axis.Last - axis.First) axis.Step
        let cells = max 1.0 (ceil (length / spacing - 1e-9))
        Require.that (cells < 1e6) $"Knots {spacing:G4} m apart are too close for a model {length:G4} m long."
        Axis(axis.Quantity, axis.First, length / cells, int cells + 1)
