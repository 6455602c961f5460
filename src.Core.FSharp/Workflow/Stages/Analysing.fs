namespace Seismic.Core.Workflow

open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Quality
open Seismic.Core.Stacking

/// The velocity in time from which the main job starts.
[<NoEquality; NoComparison>]
type internal Analysed = {
    Picked: PickedVelocity
    /// The picks that were given, or else those that describe the velocity.
    Table: VelocityPick[]
    /// The given picks that cannot be believed.
    Disputes: Dispute[]
    /// What the line itself shows, if any reflections line up.
    Own: PickedVelocity option
}

/// Picks RMS velocities, and puts any that the user gave in their place. A velocity that is given holds even if no reflections
/// line up.
[<RequireQualifiedAccess>]
module internal Analysing =
    let private through (prepared: Prepared) (table: seq<VelocityPick>) : DixVelocity =
        let line = prepared.Current
        PickTable.interval
            prepared.Sea
            line.Scales.Period
            (VelocityPicking.fromSurface line.Traces.Time)
            line.Geometry.Bins
            table

    /// A fit with the velocity of its table, which differs from its own by about a hundredth.
    let private tabled (prepared: Prepared) (fit: PickedVelocity) : Analysed =
        let table = PickTable.ofFit prepared.Sea prepared.Current.Scales.Period fit
        let dix = through prepared table
        let picked = {
            fit with
                Velocity = Dix.toRms dix
                Interval = { fit.Interval with Velocity = dix }
        }
        { Picked = picked; Table = table; Disputes = [||]; Own = Some picked }

    /// The analysis with another velocity. The reflections' picks move with it, and so keep their scatter about it.
    let private moved
        (host: IHost)
        (line: Acquisition)
        (own: PickedVelocity option)
        (interval: DixResult)
        : PickedVelocity =
        let time = VelocityPicking.fromSurface line.Traces.Time
        let dix = DixVelocity(interval.Velocity.Grid.Resample(time, line.Geometry.Bins))
        let rms = Dix.toRms dix
        {
            Velocity = rms
            Interval = { interval with Velocity = dix }
            Picks =
                ImmutableArray.CreateRange [
                    for found in Option.toList own do
                        for p in found.Picks do
                            {
                                p with
                                    Velocity = p.Velocity * (rms.At(p.Time, p.X) / found.Velocity.At(p.Time, p.X))
                            }
                ]
            Spectra =
                own
                |> Option.map _.Spectra
                |> Option.defaultWith (fun () ->
                    VelocityPicking.overview (host.Begin "Semblance") line.Geometry line.Traces)
        }

    let private disputes (prepared: Prepared) (own: PickedVelocity option) (given: VelocityPick list) : Dispute[] =
        let period = prepared.Current.Scales.Period
        [|
            for found in Option.toList own do
                yield!
                    GivenPicks.disputed period found (List.filter (VelocityFunction.IsUsed(prepared.Sea, period)) given)
            for pick in PickTable.impossible prepared.Sea period given -> { Pick = pick; Shown = nan }
        |]
        |> Array.distinctBy _.Pick

    /// Nothing if no reflections line up, and no velocity is given.
    let run (host: IHost) (prepared: Prepared) : Analysed option =
        let line, wishes = prepared.Current, prepared.Wishes
        let pick () =
            VelocityPicking.tryPick
                (host.Begin "Picking velocities")
                prepared.Sea
                wishes.SurfaceVelocity
                line.Geometry
                line.Traces
        let own = host.Keep("velocity picking", [| wishes.SurfaceVelocity |], pick) |> Option.map (tabled prepared)
        let found = own |> Option.map _.Picked
        let given (interval: DixResult) : Analysed =
            let picked = moved host line found interval
            {
                Picked = picked
                Table =
                    wishes.StartPicks
                    |> Option.map List.toArray
                    |> Option.defaultWith (fun () -> PickTable.ofFit prepared.Sea line.Scales.Period picked)
                Disputes = wishes.StartPicks |> Option.fold (fun _ -> disputes prepared found) [||]
                Own = found
            }
        VerticalTimes.given (fun () -> host.Begin "Converting to time") prepared.Sea line wishes
        |> Option.map given
        |> Option.orElse own
