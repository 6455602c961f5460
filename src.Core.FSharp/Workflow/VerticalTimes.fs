namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Conversion

/// Depth models as a record sees them.
[<RequireQualifiedAccess>]
module internal VerticalTimes =
    /// The velocities in time of a depth model, straight down, from time zero to the end of a record.
    let ofModel (job: Job) (record: Axis) (model: DepthVelocity) : TimeConversion<DixVelocity, RmsVelocity> =
        let time = Axis.Covering(Quantity.Time, 0.0, record.Last, record.Step)
        DepthToTime.section job { DepthToTime.defaults with Vertical = true } time model

    /// The RMS velocity of the picks or the model that the user gave.
    let given (job: Job) (record: Axis) (wishes: Wishes) : RmsVelocity option =
        wishes.StartInterval
        |> Option.map _.Velocity
        |> Option.orElseWith (fun () -> wishes.StartModel |> Option.map (ofModel job record >> _.Dix))
        |> Option.map Dix.toRms
