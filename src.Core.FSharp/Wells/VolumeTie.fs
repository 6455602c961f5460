namespace Seismic.Core

open System
open System.Collections.Immutable
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// Ties a model of NMO velocity on (depth, y, x) to wells, as `Wells` does a line's. A δ only stretches the model and leaves every
/// traveltime, so an image that was migrated in the model is tied by the same stretch.
[<Sealed>]
type internal VolumeTie(wells: Well list, delta: float, model: Grid) =
    /// The spline has at most so many cells along each side.
    static let mostCells = 30.0

    /// Differences between its coefficients are far stiffer than its level, so the equations need this precision.
    static let precision, mostSteps = 1e-6, 5000

    let z, surface = model.Vertical, Surface.Of model
    let given, length = 1.0 / sqrt (1.0 + 2.0 * delta), z.Last
    let changes = Wells.changes model wells

    /// The shrinkage on the model's grid.
    let fit (some: Well list) : Grid =
        let knots (axis: Axis) (step: float) = Spline.KnotsOver(axis, max step ((axis.Last - axis.First) / mostCells))
        let zero =
            LogVolume.Fit(
                knots z (length / Wells.cells),
                knots surface.Y (0.25 * length),
                knots surface.X (0.25 * length),
                fun _ -> 1.0
            )
        let builder = VolumeRows zero
        let rowsOf (well: Well) =
            let pairs = Wells.levels model well
            let weight = Wells.weightOf length pairs
            pairs
            |> Array.map (fun { Modelled = at; Depth = depth } ->
                for k in 0..63 do
                    builder.Add(Vector3D(at.X, at.Y, at.Z * (float k + 0.5) / 64.0), weight * at.Z / 64.0)
                builder.Take(), weight * (given * at.Z - depth))
        let context = { Model = zero.Spline; Points = ImmutableArray.Empty; Length = length * 1.0<m> }
        let wishes = Posterior.wishes (Regularisers.Damping 0.1 :: Wells.smoothing) context
        let rows, residual = Array.concat (wishes :: List.map rowsOf some) |> Array.unzip
        let state, _ = Solvers.lsqr (SparseMatrix(Job 1, zero.Size, rows)) residual |> Solvers.run precision mostSteps
        let fall = (zero.WithCoefficients state.Solution).Spline.On(Seq.toArray model.Axes)
        Grid.Own(
            Quantity.Anisotropy,
            model.Axes,
            fall |> Array.map (fun own -> float32 (Math.Clamp(given - own, Wells.least, Wells.most)))
        )

    let shrink = fit wells

    let shrinkBelow (place: Vector3D) =
        z.Coordinates() |> Array.map (fun depth -> surface.Sample(shrink, depth, place))

    /// The mis-tie of each well.
    member val MisTies: MisTie list = Wells.misTies model fit shrink wells

    /// The largest share by which the mean velocity above a well's deepest level had to change.
    member _.Change: float = changes |> List.fold (fun most change -> max most (abs change)) 0.0

    /// The model's depth that comes to lie at each of some true depths below a place.
    member _.Origins(place: Vector3D, depths: Axis) : float[] =
        let scales = shrinkBelow place
        let tied = Array.pairwise scales |> Array.scan (fun sum (a, b) -> sum + 0.5 * z.Step * (a + b)) z.First
        let origin (depth: float) =
            Interpolation.linear tied (z.Coordinates()) depth + max 0.0 (depth - Array.last tied) / Array.last scales
        Array.map origin (depths.Coordinates())

    /// A grid on (depth, …, y, x) of the model's depths, moved to some true ones. Below its last sample an image is 0, and anything
    /// else continues.
    member this.Move(grid: Grid, depths: Axis) : Grid =
        let places, from = Surface(grid.Axes[grid.Axes.Length - 2], grid.X), grid.Vertical
        let axes, runs = grid.Axes.SetItem(0, depths), grid.ColumnCount / places.Count
        let moved = Pages.zeros (Grid.SizeOf axes)
        for place in 0 .. places.Count - 1 do
            let origins = this.Origins(places.Position place, depths)
            for column in place * runs .. (place + 1) * runs - 1 do
                for i in 0 .. depths.Count - 1 do
                    let struct (above, below, down) = from.Bracket origins[i]
                    moved[column * depths.Count + i] <-
                        if grid.Quantity = Quantity.Amplitude then
                            float32 (Interpolation.cubic (grid.Column column) (from.IndexOf origins[i]))
                        else
                            Single.Lerp(grid[above, column], grid[below, column], float32 down)
        Grid.Own(grid.Quantity, axes, moved)

    /// The vertical velocity, on the model's grid.
    member this.Velocity: Grid =
        this.Move(Grid.Own(Quantity.Velocity, model.Axes, Array.map2 (*) model.Data shrink.Data), z)

    /// δ on the same grid. ε is the same.
    member this.Delta: Grid =
        this.Move(
            Grid.Own(Quantity.Anisotropy, model.Axes, shrink.Data |> Array.map (fun own -> 0.5f / (own * own) - 0.5f)),
            z
        )
