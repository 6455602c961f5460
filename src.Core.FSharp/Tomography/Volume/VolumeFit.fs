namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// The picks of a volume, and what is fixed while they are inverted.
[<NoEquality; NoComparison>]
type internal VolumeProblem = {
    Picks: VolumePick[]
    Smoothing: LearntSmoothing
    /// The other regularisers.
    Priors: IRegulariser list
    /// The depth that the picks reach.
    Length: float
    /// As in `Loss`.
    Worth: float
}

/// A model of a volume with every pick of a problem placed in it.
[<NoEquality; NoComparison>]
type internal VolumeFit = {
    Problem: VolumeProblem
    Model: LogVolume
    Placed: PlacedPick[]
    Residuals: float[]
    Rows: DividedRows
    Loss: Loss
} with

    member fit.Context: RegularisationContext = {
        Model = fit.Model.Spline
        Points = ImmutableArray.Empty
        Length = fit.Problem.Length * 1.0<m>
    }

    member fit.Bounces: Bounce[] = fit.Placed |> Array.map _.Bounce

/// The picks of a volume as the data of `GaussNewton`. Each has one datum more than its point has coordinates, which leaves one residual.
[<RequireQualifiedAccess>]
module internal VolumeFit =
    /// Places every pick, from its guess. The rows are empty unless they are asked for. Collective.
    let place (job: Job) (problem: VolumeProblem) (model: LogVolume) (withRows: bool) (guesses: Bounce[]) : VolumeFit =
        let parts = DividedRows.PartsOf(job, guesses.Length)
        let own, packed = Array.zeroCreate parts.Length, Array.zeroCreate parts.Length
        let placePart (rays: PickRays, builder: VolumeRows) (k: int) =
            let first = parts[k] * DividedRows.PartSize
            let rows =
                Array.create (min DividedRows.PartSize (guesses.Length - first)) { Columns = [||]; Values = [||] }
            own[k] <-
                Array.init rows.Length (fun i ->
                    let pick = problem.Picks[first + i]
                    let placed = rays.Place(pick, guesses[first + i])
                    if withRows && Double.IsFinite placed.Residual then
                        rows[i] <- rays.Row(pick, placed, builder)
                    placed)
            packed[k] <- PackedRows rows
        job.Silent.ForWith(parts.Length, (fun () -> PickRays model, VolumeRows model), placePart)
        let placed = Array.concat (job.Joined own)
        let residuals = placed |> Array.map _.Residual
        {
            Problem = problem
            Model = model
            Placed = placed
            Residuals = residuals
            Rows = DividedRows(job, placed.Length, model.Size, packed)
            Loss = { Loss.Of(Loss.UsualTolerance, residuals) with Worth = problem.Worth }
        }

    let penalties (fit: VolumeFit) : Penalty list = [
        for own in (fit.Problem.Smoothing :> IRegulariser) :: fit.Problem.Priors -> own.Linearise fit.Context
    ]

    let equations (job: Job) : Equations<VolumeFit> = {
        Linearise = fun fit -> { Residuals = fit.Residuals; Jacobian = fit.Rows; Loss = fit.Loss }
        Penalties = penalties
        Move =
            fun fit change ->
                let model = fit.Model.WithCoefficients(Vectors.add fit.Model.Spline.Data 1.0 change)
                place job fit.Problem model true fit.Bounces
    }

    /// What one pick counts for. Neighbours lie in a cell that holds about as many as that of a line does.
    let worth (fit: VolumeFit) : float =
        let depth = fit.Problem.Length
        let side = 0.25 * Redundancy.length * depth
        Redundancy.among fit.Loss fit.Residuals [|
            for pick, placed in Array.zip fit.Problem.Picks fit.Placed do
                let weight, at = fit.Loss.Weight placed.Residual, placed.Bounce.Point
                let offset = (pick.Far.Receiver - pick.Far.Source).Length
                if weight > 0.0 then
                    struct (Rounding.down (at.X / side),
                            Rounding.down (at.Y / side),
                            Rounding.down (at.Z / (Redundancy.height * depth)),
                            Rounding.down (offset / (Redundancy.offsets * depth))),
                    weight * placed.Residual
        |]
