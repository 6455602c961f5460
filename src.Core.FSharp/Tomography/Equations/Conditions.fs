namespace Seismic.Core.Tomography

open Seismic.Core

/// A pick as the inversion sees it. It has three data: a time, and then two slopes, a slope and a curvature, or for a
/// first break the depths of its stations.
[<Struct>]
type internal Observation = {
    /// The source and the receiver; both are the emergence point for a NIP pick.
    First: float
    Second: float
    Data: Vector3D
    Errors: Vector3D
    /// The standard error of each station's x.
    PlaceError: float
    /// The constant velocity that explains the pick, or NaN.
    Effective: float
    /// Its two-way time.
    Time: float
    /// Its place in the draw of `Thinning`.
    Lot: uint64
    /// How many of the model's surfaces its rays may pass, as `Passage` judges.
    Surfaces: int
} with

    member pick.Midpoint: float = 0.5 * (pick.First + pick.Second)

/// A pick's own unknowns.
[<Struct>]
type internal Guess = {
    /// The data of the nearest pick that the model explains.
    Adjusted: Vector3D
    /// The share of the time that is spent on the source's ray.
    Split: float
} with

    static member Of(pick: Observation) : Guess = { Adjusted = pick.Data; Split = 0.5 }

/// The one condition g = 0 that is left of a pick when its scattering point and ray angles are eliminated.
[<Struct>]
type internal Condition = {
    Gap: float
    /// ∂g/∂data.
    ByData: Vector3D
    /// ∂g/∂x of the first station, and minus that of the second. It leaves out the lateral gradient of velocity.
    ByPlace: float
    /// The scattering point.
    X: float
    Z: float
    /// Radians.
    Dip: float
    /// The split of the time at which two rays come closest.
    BestSplit: float
}

/// Evaluates conditions in one model. Each thread needs its own.
type internal IConditions =
    /// The condition for the guess's data, by rays of so many steps; nothing if they cannot be traced.
    abstract Evaluate: pick: Observation * guess: Guess * steps: int -> Condition voption

    /// Adds ∂g/∂w of the last condition to a row.
    abstract Differentiate: row: RowBuilder -> unit

    /// The rays of the last condition.
    abstract Rays: PickRay list
