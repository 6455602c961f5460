namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Tomography

/// Stereotomography with picks from the migrated gathers, for lines whose shots are too noisy to give many. Each model
/// focuses more reflections, so they are picked again in it.
[<RequireQualifiedAccess>]
module internal Refocusing =
    let private passes = 3

    /// The gathers that are picked have so many columns, and so many depths, to a wavelength of the slow rock.
    let private columns, private depths = 4.0, 12.0

    /// The Dix model is smoothed to knots so many wavelengths apart, for rays to cross it.
    let private knots = 2.0

    /// Gathers are migrated and demigrated with isotropic rays, so only the last pass has an η.
    let private invert (job: Job) (state: Modelled) (isLast: bool) (start: DepthVelocity) (picks: SlopePick[]) =
        let rays = Priors.rays state.Earth (if isLast then state.Wishes.Eta else Some 0.0)
        Inversion.tryStereo
            job
            (Schedule.layered, Priors.timing state.Preparation)
            rays
            (Priors.settings job state ModelMethod.Stereo [ StackingPicks.penalty [||] state.Picked.Picks ] start)
            picks

    /// The passes, from the Dix model.
    let run (job: Job) (state: Modelled) : Result<Refined, string> =
        let line, start = state.Line, state.Converted.Velocity.Grid
        let period, bins = line.Scales.Period, line.Geometry.Bins
        let wavelength = line.Scales.Wavelength(Statistics.quantile 0.1 (Array.map float start.Data))
        let z = Axis.Covering(Quantity.Depth, 0.0, state.Z.Last, wavelength / depths)
        let across (margin: float) (step: float) =
            Axis.Around(Quantity.Distance, bins.First - margin, bins.Last + margin, step)
        let x, beyond = across 0.0 (max bins.Step (wavelength / columns)), 0.5 * line.Scales.Spread
        let positions = line.Traces.Positions
        let first = positions |> Seq.map (fun own -> min own.SourceX own.ReceiverX) |> Seq.min
        let last = positions |> Seq.map (fun own -> max own.SourceX own.ReceiverX) |> Seq.max
        let pass (index: int) (model: LogModel) =
            let part (from: float) (upTo: float) =
                job.Part((float index + from) / float passes, (float index + upTo) / float passes)
            let velocity =
                DepthVelocity(
                    Grid.Tabulate(Quantity.Velocity, z, across beyond x.Step, Func<float, float, float>(model.Velocity))
                )
            let migrated = Candidate.migrate (Host.plain (part 0.0 0.5)) "" line state.Earth (z, x) (velocity, None)
            let slopes =
                GatherPicking.events job.Silent period positions velocity (Earth.top state.Earth) migrated.Gathers
                |> Demigration.picks job.Silent period model
                |> Array.filter (fun pick -> pick.SourceX >= first && pick.ReceiverX <= last)
            invert (part 0.5 1.0) state (index = passes - 1) velocity slopes |> Result.map (fun found -> found, slopes)
        let smooth =
            let step = knots * wavelength
            LogModel.Fit(
                3,
                Axis.Covering(Quantity.Depth, 0.0, z.Last, step),
                across beyond step,
                fun down at -> start.At(down, at)
            )
        let again (last: Result<Solved * SlopePick[], Obstacle>) (index: int) =
            last |> Result.map (fun found -> pass index ((fst found).Last.Model) |> Result.defaultValue found)
        Seq.fold again (pass 0 smooth) (seq { 1 .. passes - 1 })
        |> Result.map (fun (found, slopes) -> { Refined.Of(job.Silent, found) with Slopes = slopes })
        |> Result.mapError _.Reason
