namespace Seismic.Core

open System
open System.Collections.Immutable
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// How far a model puts the times of one well from their depths, RMS.
type MisTie = {
    /// The well.
    Well: Well
    /// Before the tie.
    Before: float<m>
    /// After it.
    After: float<m>
    /// After a tie to the other wells alone; NaN if there are none.
    LeftOut: float<m>
}

/// What a model is tied with.
type TieSettings = {
    /// The wells. With none, δ is `Delta` in all the rock.
    Wells: Well list
    /// The δ where no well says otherwise.
    Delta: float
    /// The sea, which keeps its depth.
    Water: WaterLayer option
    /// Reflectors' dips, along which δ is carried away from the wells. Without any it is carried along the level.
    Points: ImmutableArray<ScatteringPoint>
}

/// A model at its true depths. Reflections give the NMO velocity against vertical time, so a δ only stretches the model:
/// each thickness, and the vertical velocity with it, shrinks by 1/√(1 + 2δ), and every traveltime stays.
[<Sealed; AllowNullLiteral>]
type WellTie
    internal
    (
        model: DepthVelocity,
        eta: Anisotropy option,
        water: WaterLayer option,
        shrink: Grid,
        misTies: MisTie list,
        changes: float list
    ) =
    let z, x = model.Grid.Vertical, model.Grid.X

    /// The true depth of each node of the model.
    let depths =
        let column (index: int) =
            Array.init (z.Count - 1) (fun i -> 0.5f * float32 z.Step * (shrink[i, index] + shrink[i + 1, index]))
            |> Array.scan (+) (float32 z.First)
        Grid.Own(Quantity.Depth, [ z; x ], Array.concat (Array.init x.Count column))

    let depthOf (depth: float) (at: float) = depths.At(depth, at) + max 0.0 (depth - z.Last) * shrink.At(z.Last, at)

    /// The model's depth that comes to lie at a true one.
    let origin (depth: float) (at: float) =
        Seq.fold (fun guess _ -> guess + (depth - depthOf guess at) / shrink.At(guess, at)) depth (seq { 1..4 })

    let tabulated (quantity: Quantity) (value: float -> float -> float) =
        Grid.Tabulate(quantity, z, x, fun depth at -> value (origin depth at) at)

    /// The vertical velocity, on the model's grid.
    member val Velocity: DepthVelocity =
        DepthVelocity(tabulated Quantity.Velocity (fun from at -> model.Grid.At(from, at) * shrink.At(from, at)))

    /// ε and δ on the same grid. Both are 0 in water.
    member val Anisotropy: Anisotropy =
        let etaAt (from: float) (at: float) =
            let wet = water |> Option.exists (fun sea -> from < float (sea.DepthAt(at * 1.0<m>)))
            if wet then 0.0 else eta |> Option.fold (fun _ rock -> rock.EtaAt(from, at)) 0.0
        Anisotropy.OfEta(
            tabulated Quantity.Anisotropy etaAt,
            tabulated Quantity.Anisotropy (fun from at -> 0.5 / pown (shrink.At(from, at)) 2 - 0.5)
        )

    /// The mis-tie of each well.
    member val MisTies: ImmutableArray<MisTie> = ImmutableArray.CreateRange misTies

    /// The largest share by which the mean velocity above a well's deepest level had to change.
    member internal _.Change: float = changes |> List.fold (fun most change -> max most (abs change)) 0.0

    /// The true depth of a point of the model before the tie.
    member _.DepthOf(depth: float<m>, at: float<m>) : float<m> = depthOf (float depth) (float at) * 1.0<m>

    /// A section on the depths of the model before the tie, such as its image, moved to the true depths. Below its last
    /// sample an image is 0, and anything else continues.
    member _.Move(section: Grid) : Grid =
        Require.that (section.Axes.Length = 2) "Only a section can be tied to wells."
        section.Vertical.Expect(Quantity.Depth, "vertical axis of the section")
        let sample (depth: float) (at: float) =
            if section.Quantity = Quantity.Amplitude then
                Interpolation.cubic (section.Column(section.X.Nearest at)) (section.Vertical.IndexOf(origin depth at))
            else
                section.At(origin depth at, at)
        Grid.Tabulate(section.Quantity, section.Vertical, section.X, sample)

/// Ties a model to wells. The shrinkage s = 1/√(1 + 2δ) is a spline, fitted so that ∫ s dz down to each time of each
/// well gives that time's depth. It is smooth, and changes least along the reflectors.
[<RequireQualifiedAccess>]
module Wells =
    /// Cells of the spline in depth. A model from reflections resolves about twice as many.
    let internal cells = 8.0

    /// The error of a point of a well in a smooth model, as a share of the model's depth, if it had twenty points.
    let private error = 0.002

    let internal least, internal most = 1.0 - WellLevels.mostChange, 1.0 + WellLevels.mostChange

    let internal levels (model: Grid) (well: Well) : WellLevel[] = WellLevels.find 60 model well

    /// The weight of each of a well's levels in a model so deep.
    let internal weightOf (length: float) (pairs: WellLevel[]) : float =
        sqrt (20.0 / float (max 20 pairs.Length)) / (error * length)

    /// How the shrinkage is smooth, besides along the reflectors.
    let internal smoothing: IRegulariser list = [
        Regularisers.CurvatureZ 1.0
        Regularisers.GradientZ 3.0
        Regularisers.GradientX 30.0
    ]

    /// The share by which each well's deepest level must move. Raises if a well does not belong to the model.
    let internal changes (model: Grid) (wells: Well list) : float list = [
        for well in wells do
            WellLevels.requireNear (Conversion.Surface.Of model) well
            let deepest = Array.last (levels model well)
            WellLevels.requirePossible well.Name deepest
            deepest.Depth / deepest.Modelled.Z - 1.0
    ]

    /// The mis-tie of each well, given the shrinkage that `fit` gives for any of them, on the model's grid.
    let internal misTies (model: Grid) (fit: Well list -> Grid) (shrink: Grid) (wells: Well list) : MisTie list =
        let top, surface = model.Vertical.First, Conversion.Surface.Of shrink
        let miss (well: Well) (scale: float -> Vector3D -> float) =
            let error (level: WellLevel) =
                let rock = level.Modelled.Z - top
                let mean =
                    Seq.average (Seq.init 512 (fun k -> scale (top + rock * (float k + 0.5) / 512.0) level.Modelled))
                top + rock * mean - level.Depth
            Statistics.rms (Array.map error (levels model well)) * 1.0<m>
        let misTie (well: Well) =
            let under (grid: Grid) = miss well (fun depth at -> surface.Sample(grid, depth, at))
            let others = wells |> List.filter (fun other -> not (obj.ReferenceEquals(other, well)))
            {
                Well = well
                Before = miss well (fun _ _ -> 1.0)
                After = under shrink
                LeftOut = if others.IsEmpty then nan * 1.0<m> else under (fit others)
            }
        List.map misTie wells

    /// The shrinkage on the model's grid.
    let private fit (settings: TieSettings) (model: DepthVelocity) (wells: Well list) : Grid =
        let z, x = model.Grid.Vertical, model.Grid.X
        let top (at: float) =
            settings.Water |> Option.fold (fun _ sea -> float (sea.DepthAt(at * 1.0<m>))) z.First
        let given, length = 1.0 / sqrt (1.0 + 2.0 * settings.Delta), z.Last
        let knots (axis: Axis) (step: float) =
            Spline.KnotsOver(Axis(axis.Quantity, axis.First, max axis.Step (axis.Last - axis.First), 2), step)
        let zero =
            LogModel.Fit(
                3,
                knots z (length / cells),
                knots x (max (length / 4.0) ((x.Last - x.First) / 100.0)),
                fun _ _ -> 1.0
            )
        let builder = RowBuilder zero.Spline
        let rowsOf (well: Well) =
            let pairs = levels model.Grid well
            let weight = weightOf length pairs
            pairs
            |> Array.map (fun level ->
                let at, reached, depth = level.Modelled.X, level.Modelled.Z, level.Depth
                let rock = max 0.0 (reached - top at)
                for k in 0..63 do
                    let weights = { Unchecked.defaultof<PlaneSample> with F = weight * rock / 64.0 }
                    builder.Add(at, reached - rock * (float k + 0.5) / 64.0, weights)
                builder.Take(), weight * (reached - rock + given * rock - depth))
        let wishes =
            Posterior.wishes (smoothing @ [ Regularisers.AlongDip 100.0 ]) {
                Model = zero.Spline
                Points = settings.Points
                Length = length * 1.0<m>
            }
        let rows, residual = Array.concat (wishes :: List.map rowsOf wells) |> Array.unzip
        let pull = (SparseMatrix(Job 1, zero.Size, rows) :> ILinearOperator).Adjoint residual
        let fall =
            zero.WithCoefficients(Banded.solve (Banded.factorise (NormalOperator.banded 0.01 zero.Size rows)) pull)
        let sample (depth: float) (at: float) =
            let dry =
                if settings.Water.IsSome then
                    Math.Clamp((depth - top at) / z.Step + 0.5, 0.0, 1.0)
                else
                    1.0
            Double.Lerp(1.0, Math.Clamp(given - (fall.At(at, depth)).F, least, most), dry)
        Grid.Tabulate(Quantity.Anisotropy, z, x, sample)

    /// Ties a model of NMO velocity, which reaches from the datum down, and has this η if it has any.
    let tie (settings: TieSettings) (eta: Anisotropy option) (model: DepthVelocity) : WellTie =
        Require.within "delta" -0.2 0.5 settings.Delta
        Require.that (model.Grid.Vertical.Count > 1) "A model needs more than one depth to be tied."
        let moves, shrink = changes model.Grid settings.Wells, fit settings model settings.Wells
        WellTie(
            model,
            eta,
            settings.Water,
            shrink,
            misTies model.Grid (fit settings model) shrink settings.Wells,
            moves
        )
