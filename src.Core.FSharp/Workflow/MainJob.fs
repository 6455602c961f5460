namespace Seismic.Core.Workflow

open Seismic.Core

/// Why the main job has no image.
[<RequireQualifiedAccess>]
type Refusal =
    /// No reflections line up in the CMP gathers. `MainJob.inspect` says why, and `MainJob.firstArrivals` may still give a
    /// velocity.
    | NoReflections
    /// The tomography that was wished for cannot run.
    | NoTomography of reason: string

/// From shots to a velocity model and a depth image, with every setting chosen from the data:
///
///     line |> MainJob.prepare job wishes |> MainJob.start job |> Result.bind (MainJob.refine job) |> Result.map (MainJob.image job)
///
/// A job hears the progress of each piece of work in turn. Traces that a step has changed are held in memory. A wish that
/// is impossible raises `ArgumentException`.
[<RequireQualifiedAccess>]
module MainJob =
    let internal startOn (host: IHost) (prepared: Prepared) : Result<Modelled, Refusal> =
        Starting.run host prepared |> Option.fold (fun _ -> Ok) (Error Refusal.NoReflections)

    let internal refineOn (host: IHost) (start: Modelled) : Result<Modelled, Refusal> =
        let state = Refining.run host start |> BodySearch.run host
        match state.Refined, state.BodyTrials with
        | Some(Error reason), _ when state.Wishes.Model.IsSome -> Error(Refusal.NoTomography reason)
        | _, trials when state.Wishes.HasBody && state.Solids.Length = 0 ->
            let reason =
                match trials with
                | { Odds = Error own } :: _ -> own
                | _ -> "No reflector in the image can be its top."
            Error(Refusal.NoTomography $"The body that was described cannot be built. {reason}")
        | _ -> Ok(state |> Finishing.waveform host |> Finishing.own host |> Finishing.tie host)

    /// Takes out noise, multiples, statics and the wavelet, as far as the traces need it. The wishes hold for the stages
    /// that follow too.
    let prepare (job: Job) (wishes: Wish list) (line: Acquisition) : Prepared =
        Preparing.run (Host.plain job) (Wishes.ofList wishes) line

    /// Picks RMS velocities, and makes the Dix model in depth and its gathers.
    let start (job: Job) (prepared: Prepared) : Result<Modelled, Refusal> =
        prepared.Raw.RequireLine "`MainJob.start`, unlike `VolumeJob.image`,"
        Wishes.validate prepared.Raw.Geometry prepared.Wishes
        startOn (Host.plain job) prepared

    /// Improves the model of `start` by tomography, with any sharp bodies that the picks call for, and by waveform inversion, stages of one's own and wells if those are wished for.
    let refine (job: Job) (start: Modelled) : Result<Modelled, Refusal> = refineOn (Host.plain job) start

    /// The image in a model, and the verdict on both.
    let image (job: Job) (model: Modelled) : Imaged = Finishing.image (Host.plain job) model

    /// All four stages.
    let run (job: Job) (wishes: Wish list) (line: Acquisition) : Result<Imaged, Refusal> =
        line.RequireLine "`MainJob.run`, unlike `VolumeJob.run`,"
        Wishes.validate line.Geometry (Wishes.ofList wishes)
        line |> prepare job wishes |> start job |> Result.bind (refine job) |> Result.map (image job)

    /// Why no reflections line up in a line, with its velocity spectra and a brute stack.
    let inspect (job: Job) (prepared: Prepared) : Inspection = Inspecting.run job prepared

    /// The velocity of the first arrivals, for a line whose reflections are of no use. There is none unless most traces
    /// have a first break, or breaks are given, and a model explains them.
    let firstArrivals (job: Job) (wishes: Wish list) (line: Acquisition) : FirstArrivalModel option =
        line.RequireLine "First-arrival tomography"
        Refractions.alone (Host.plain job) (Wishes.ofList wishes) line
