namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Stacking

/// Depth models and other starts, as a record sees them.
[<RequireQualifiedAccess>]
module internal VerticalTimes =
    /// The velocities in time of a depth model, straight down, from time zero to the end of a record.
    let ofModel (job: Job) (record: Axis) (model: DepthVelocity) : TimeConversion<DixVelocity, RmsVelocity> =
        let time = Axis.Covering(Quantity.Time, 0.0, record.Last, record.Step)
        DepthToTime.section job { DepthToTime.defaults with Vertical = true } time model

    /// The interval velocity in time of whichever start the user gave. Only a depth model needs a job.
    let given (job: unit -> Job) (sea: WaterLayer option) (line: Acquisition) (wishes: Wishes) : DixResult option =
        let record = line.Traces.Time
        let unsmoothed (velocity: DixVelocity) : DixResult = {
            Velocity = velocity
            TimeLength = 0.0<s>
            LateralLength = 0.0<m>
            Strengthened = false
        }
        match wishes.StartPicks, wishes.StartModel with
        | Some picks, _ ->
            let times = VelocityPicking.fromSurface record
            Some(unsmoothed (PickTable.interval sea line.Scales.Period times line.Geometry.Bins picks))
        | None, Some model -> Some(unsmoothed (ofModel (job ()) record model).Dix)
        | None, None -> wishes.StartInterval
