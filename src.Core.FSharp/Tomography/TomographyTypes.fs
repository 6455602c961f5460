namespace Seismic.Core

open System.Collections.Immutable

/// Why an inversion stopped.
type TomographyStop =
    /// On the finest grid, a step lowered the objective by under 0.2%.
    | Converged = 0
    /// On the finest grid, no step lowered the objective.
    | NoDescent = 1
    /// The iterations allowed on the finest grid ran out.
    | IterationLimit = 2

/// The misfit of one kind of datum: the standard error that it must have, with the others in their stated proportions,
/// to leave the residuals that the model leaves. Each pick's own unknowns would hide most of it.
type Misfit = {
    /// The datum's name, as in a table of picks.
    Name: string
    /// Its unit.
    Unit: string
    /// The misfit.
    Value: float
}

/// The inversion after one step. Iteration 0 is the start, after localisation.
type TomographyIteration = {
    /// Steps taken so far.
    Iteration: int
    /// The grid, from 1 for the coarsest.
    Level: int
    /// The model.
    Model: SplineMedium
    /// The misfit of each kind of datum.
    Misfits: ImmutableArray<Misfit>
    /// The robust standard deviation of the residuals, in units of the picks' errors.
    Scatter: float
    /// The picks that were fitted, and are neither outliers nor lost.
    Used: int
}

/// An error that a tomography's picks cannot rule out.
[<NoEquality; NoComparison>]
type internal Perturbation = {
    /// That of ln v.
    Change: Spline
    /// That of the one-way time, at each of its knots along the line.
    Delays: float[]
}

/// The outcome of a tomography.
[<Sealed>]
type TomographyResult
    internal
    (
        history: ImmutableArray<TomographyIteration>,
        stop: TomographyStop,
        points: ImmutableArray<ScatteringPoint>,
        coverage: Spline,
        water: WaterLayer option,
        anisotropy: Anisotropy,
        bodies: Body[],
        worth: float,
        changes: System.Lazy<Perturbation[]>
    ) =
    let model = history[history.Length - 1].Model
    let z, x = model.Spline.Knots[0], model.Spline.Knots[1]

    /// The final model, on the knots that the picks suit. Under water it is that of the rock, and it leaves out any sharp bodies.
    member _.Model: SplineMedium = model

    /// The weighted length of ray in each cell.
    member internal _.Density: Spline = coverage

    member internal _.Bodies: Body[] = bodies

    member internal _.Water: WaterLayer option = water

    /// The η of the rock, with a δ of 0, or null if the model is isotropic.
    member internal _.Anisotropy: Anisotropy = anisotropy

    /// The anisotropy on a grid, or null if the model is isotropic. Its δ is 0, so that the velocity is the NMO velocity,
    /// and in water its ε is 0 too.
    member _.AnisotropyOn(depths: Axis, along: Axis) : Anisotropy =
        let eta (down: float) (at: float) =
            let wet = water |> Option.exists (fun sea -> down < float (sea.DepthAt(at * 1.0<m>)))
            if wet then 0.0 else anisotropy.EtaAt(down, at)
        if isNull anisotropy then
            null
        else
            Anisotropy(Grid.Tabulate(Quantity.Anisotropy, depths, along, eta), Anisotropy.Everywhere 0.0)

    /// What a pick counts for, given the errors that it shares with its neighbours.
    member internal _.Worth: float = worth

    /// Random draws from the posterior.
    member internal _.Changes: Perturbation[] = changes.Value

    /// Every iteration.
    member _.History: ImmutableArray<TomographyIteration> = history

    /// Why it stopped.
    member _.Stop: TomographyStop = stop

    /// A point for each pick, in the order of the picks.
    member _.Points: ImmutableArray<ScatteringPoint> = points

    /// The velocity on a grid, with any water and sharp bodies. Beyond the knots, the edges continue.
    member _.Velocity(depths: Axis, along: Axis) : DepthVelocity =
        depths.Expect(Quantity.Depth, "vertical axis of the model")
        let solid = LogModel(model.Spline, bodies).Whole(depths, along)
        water |> Option.fold (fun model sea -> sea.Over model) solid

    /// The weighted number of rays that cross a cell of the model. Where it is 0, the velocity is only the
    /// regularisers'.
    member _.Coverage(depths: Axis, along: Axis) : Grid =
        let rays = SplineMedium(coverage, SplineVariable.Velocity)
        let inside (axis: Axis) (value: float) = value >= axis.First && value <= axis.Last
        Grid.Tabulate(
            Quantity.Coverage,
            depths,
            along,
            fun down at -> if inside x at && inside z down then max 0.0 (rays.InPlane(at, down)).F else 0.0
        )
