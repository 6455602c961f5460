namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// What differs between the two tomographies.
type internal PickKind = {
    Degree: int
    /// The name and the unit of each datum.
    Data: (string * string) list
    Conditions: LogModel -> IConditions
    Propagation: Propagation
    /// The lateral knot spacing of the finest grid, if it is given.
    LateralSpacing: float option
    Schedule: Schedule
    Timing: Timing
    Delayed: Delayed
    /// The bodies of the start, and how far beyond one of their surfaces its own reflections may seem to lie.
    Bodies: Body[]
    Leeway: float
}

/// Picks of either kind as observations.
[<RequireQualifiedAccess>]
module internal Observations =
    let slopeKindIn (propagation: Propagation) : PickKind = {
        Degree = 3
        Data = [ "time", "s"; "source_slope", "s/m"; "receiver_slope", "s/m" ]
        Conditions = fun model -> SlopeConditions(model, propagation)
        Propagation = propagation
        Timing = Timing.Exact
        Delayed =
            fun delay slope pick -> Vector3D(delay pick.First + delay pick.Second, slope pick.First, slope pick.Second)
        LateralSpacing = None
        Schedule = Schedule.coarseToFine
        Bodies = [||]
        Leeway = 0.0
    }

    let slopeKind: PickKind = slopeKindIn Propagation.Isotropic

    /// A curvature depends on second derivatives of the velocity, and its change on third ones; hence quartic splines.
    let nipKind: PickKind = {
        Degree = 4
        Data = [ "one_way_time", "s"; "slope", "s/m"; "curvature", "s/m²" ]
        Conditions = fun model -> NipConditions model
        Propagation = Propagation.Isotropic
        Timing = Timing.Exact
        Delayed = fun delay slope pick -> Vector3D(delay pick.First, slope pick.First, 0.0)
        LateralSpacing = None
        Schedule = Schedule.coarseToFine
        Bodies = [||]
        Leeway = 0.0
    }

    let isValid (pick: Observation) : bool =
        pick.Data.IsFinite && Double.IsFinite(pick.First + pick.Second) && pick.Time > 0.0

    /// Where picks state no errors, that of a time is this share of the median time: a tenth of a period at a depth of
    /// fifty wavelengths.
    let private timeError = 1e-3

    /// That of a slope is this angle, in radians, in the median velocity: about half a degree.
    let private angleError = 0.01

    /// That of a curvature is this share of it.
    let private curvatureError = 0.02

    /// A curvature near zero counts as this share of that of a point in the median velocity.
    let private leastCurvature = 0.25

    /// Unless every pick states its errors, they are set to those above. `third` is given the median slowness.
    let private withErrors (third: Observation -> float -> float) (picks: Observation[]) : Observation[] =
        let valid = Array.filter isValid picks
        if
            valid
            |> Array.forall (fun pick ->
                pick.Errors.IsFinite && min pick.Errors.X (min pick.Errors.Y pick.Errors.Z) > 0.0)
        then
            picks
        else
            let time = timeError * Statistics.median (valid |> Array.map _.Data.X)
            let slowness = 1.0 / Statistics.median (valid |> Array.map _.Effective |> Array.filter Double.IsFinite)
            picks
            |> Array.map (fun pick -> {
                pick with
                    Errors = Vector3D(time, angleError * slowness, third pick slowness)
            })

    let ofSlopes (picks: seq<SlopePick>) : Observation[] =
        [|
            for pick in picks ->
                {
                    First = float pick.SourceX
                    Second = float pick.ReceiverX
                    Data = Vector3D(float pick.Time, float pick.SourceSlope, float pick.ReceiverSlope)
                    Errors = Vector3D(float pick.TimeError, float pick.SourceSlopeError, float pick.ReceiverSlopeError)
                    PlaceError = 0.0
                    Effective = float pick.EffectiveVelocity
                    Time = float pick.Time
                    Lot = 0UL
                    Surfaces = 0
                }
        |]
        |> withErrors (fun _ slowness -> angleError * slowness)

    let ofNip (picks: seq<NipPick>) : Observation[] =
        [|
            for pick in picks ->
                {
                    First = float pick.X
                    Second = float pick.X
                    Data = Vector3D(float pick.OneWayTime, float pick.Slope, float pick.Curvature)
                    Errors = Vector3D(float pick.TimeError, float pick.SlopeError, float pick.CurvatureError)
                    PlaceError = 0.0
                    Effective = float pick.EffectiveVelocity
                    Time = float (Units.toTwoWay pick.OneWayTime)
                    Lot = 0UL
                    Surfaces = 0
                }
        |]
        |> withErrors (fun pick slowness ->
            curvatureError * max (abs pick.Data.Z) (leastCurvature * slowness * slowness / pick.Data.X))
