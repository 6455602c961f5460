namespace Seismic.Core.Quality

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Stacking

/// A pick that was given, and cannot be believed.
type internal Dispute = {
    Pick: VelocityPick
    /// The velocity that the gathers show in its place; NaN if the fault is that no layer leads to it.
    Shown: float
}

/// What the line's own velocity analysis says of picks that were given.
[<RequireQualifiedAccess>]
module internal GivenPicks =
    /// Picks that differ by this share are of different events.
    let private another = 0.05

    /// A primary may be this much fainter than the multiple that was picked in its place.
    let private faintest = 1.0 / 3.0

    /// Whether a pick lies on a peak of its own, of at least this height.
    let private isOnPeak (period: float) (spectra: Grid) (least: float) (pick: VelocityPick) : bool =
        let panel = spectra.Slice(spectra.X.Nearest(float pick.X))
        let highest (reach: float) =
            Seq.max [
                for step in -4 .. 4 do
                    for later in -2 .. 2 do
                        let velocity = float pick.Velocity * exp (reach * float step / 4.0)
                        panel.At(float pick.Time + 0.5 * period * float later, velocity)
            ]
        let height, speeds = highest (0.5 * another), panel.X
        let isScanned = float pick.Velocity > speeds.First && float pick.Velocity < speeds.Last
        isScanned && height > least && height >= highest (2.0 * another)

    /// The picks that are far from the reflections' velocity, and on no event of their own. The further in time from a reflection,
    /// the more that velocity is a guess.
    let disputed (period: float) (own: PickedVelocity) (given: seq<VelocityPick>) : Dispute[] =
        let points = own.Spectra.X
        let byPoint =
            own.Picks |> Seq.toArray |> Array.groupBy (fun pick -> points.Nearest(float pick.X)) |> Map.ofArray
        let dispute (pick: VelocityPick) =
            let point, shown = points.Nearest(float pick.X), float (own.Velocity.At(pick.Time, pick.X))
            [| point - 1 .. point + 1 |]
            |> Array.choose byPoint.TryFind
            |> Array.concat
            |> Array.sortBy (fun reflection -> abs (reflection.Time - pick.Time))
            |> Array.tryHead
            |> Option.filter (fun nearest ->
                let unknown = abs (nearest.Time - pick.Time) / max nearest.Time pick.Time
                let height =
                    own.Spectra.Slice(points.Nearest(float nearest.X)).At(float nearest.Time, float nearest.Velocity)
                abs (log (float pick.Velocity / shown)) > Double.Hypot(another, 2.0 * Uncertainty.guessed * unknown)
                && not (isOnPeak period own.Spectra (faintest * height) pick))
            |> Option.map (fun _ -> { Pick = pick; Shown = shown })
        given |> Seq.choose dispute |> Seq.toArray

    /// The square of the difference between the depths of two velocities on one grid, at the depths of the first.
    let apart (given: DixVelocity) (own: DixVelocity) (z: Axis) (x: Axis) : Grid =
        let depths (velocity: DixVelocity) (column: int) =
            Conversion.Dix.integrate 1 velocity.Grid.Vertical (velocity.Grid.Column(column).ToArray())
            |> Vectors.scale 0.5
        let column (at: float) =
            let index = given.Grid.X.Nearest at
            let first, second = depths given index, depths own index
            z.Coordinates()
            |> Array.map (Interpolation.linear first (Array.map2 (-) first second) >> fun d -> float32 (d * d))
        Grid.Own(Quantity.Depth, [ z; x ], Array.collect column (x.Coordinates()))
