namespace Seismic.Core.Tomography

open Seismic.Core

/// The model from which an inversion starts.
[<RequireQualifiedAccess>]
type StartingModel =
    /// The constant gradient that best fits the picks' effective velocities.
    | Gradient
    /// The median of the picks' effective velocities (Melo, 2009, eq. 2.27).
    | Homogeneous
    /// A model that is already known, such as a Dix model.
    | Given of velocity: DepthVelocity

/// Settings of either tomography.
type TomographySettings = {
    /// The start.
    Start: StartingModel
    /// The penalties.
    Regularisers: IRegulariser list
    /// The vertical knot spacing of the finest grid; the lateral one is half as much again. By default it follows from
    /// the number of picks.
    Spacing: float<m> option
    /// The most steps on each grid.
    Iterations: int
}

/// Further settings, which most inversions leave as they are.
type TomographyDetails = {
    /// How the rays of stereotomography travel.
    Propagation: Propagation
    /// The lateral knot spacing of the finest grid.
    LateralSpacing: float<m> option
    /// The standard error of each source's and receiver's x, which stereotomography then takes as data (Melo, 2009).
    PositionError: float<m>
}
