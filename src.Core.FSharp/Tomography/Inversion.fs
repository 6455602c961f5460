namespace Seismic.Core.Tomography

open Seismic.Core

/// Stereotomography (Melo, 2009) and NIP-wave tomography (Praxedes and Cruz, 2011), from coarse grids to fine.
[<RequireQualifiedAccess>]
module Inversion =
    /// A gradient start, minimum curvature, and weak penalties on the gradients that level the model where no ray goes.
    /// Below about the longest offset, reflections cannot tell a lateral change of velocity from one of depth;
    /// smoothing along the reflectors settles that in favour of velocity that follows the layers.
    let defaults: TomographySettings = {
        Start = StartingModel.Gradient
        Regularisers = [
            Regularisers.CurvatureX 2.0
            Regularisers.CurvatureZ 1.0
            Regularisers.GradientX 10.0
            Regularisers.GradientZ 1.0
            Regularisers.AlongDip 40.0
        ]
        Spacing = None
        Iterations = 8
    }

    /// Isotropic rays from exact stations at depth 0, and lateral knots half as far apart again as the vertical ones.
    let plain: TomographyDetails = {
        Propagation = Propagation.Isotropic
        LateralSpacing = None
        PositionError = 0.0<m>
    }

    /// Stereotomography, on cubic B-splines.
    let stereo (job: Job) (settings: TomographySettings) (picks: seq<SlopePick>) : TomographyResult =
        Obstacle.OrRaise(Descent.invert job Observations.slopeKind settings (Observations.ofSlopes picks)).Result

    /// `stereoIn`, in an order of one's choice and with errors that all picks share, or why it has no answer. It also moves the
    /// surfaces and the levels of some bodies, whose own reflections may seem to lie beyond them by `leeway`. Their rock is isotropic.
    let internal tryAmong
        (bodies: Body[], leeway: float)
        (job: Job)
        (schedule: Schedule, timing: Timing)
        (details: TomographyDetails)
        (settings: TomographySettings)
        (picks: seq<SlopePick>)
        : Result<Solved, Obstacle> =
        Require.within "error of the stations' positions" 0.0 1e6 details.PositionError
        let kind = {
            Observations.slopeKindIn details.Propagation with
                LateralSpacing = Option.map float details.LateralSpacing
                Schedule = schedule
                Timing = timing
                Bodies = bodies
                Leeway = leeway
        }
        Observations.ofSlopes picks
        |> Array.map (fun pick -> { pick with PlaceError = float details.PositionError })
        |> Descent.invert job kind settings

    /// The same in a smooth model.
    let internal tryStereo
        (job: Job)
        : Schedule * Timing -> TomographyDetails -> TomographySettings -> seq<SlopePick> -> Result<Solved, Obstacle> =
        tryAmong ([||], 0.0) job

    /// `nip`, likewise.
    let internal tryNip
        (job: Job)
        (timing: Timing)
        (settings: TomographySettings)
        (picks: seq<NipPick>)
        : Result<Solved, Obstacle> =
        Descent.invert job { Observations.nipKind with Timing = timing } settings (Observations.ofNip picks)

    let private usual = Schedule.coarseToFine, Timing.Exact

    /// Stereotomography with further settings.
    let stereoIn
        (job: Job)
        (details: TomographyDetails)
        (settings: TomographySettings)
        (picks: seq<SlopePick>)
        : TomographyResult =
        Obstacle.OrRaise(tryStereo job usual details settings picks).Result

    /// NIP-wave tomography with further settings, of which it takes only the lateral spacing.
    let nipIn
        (job: Job)
        (details: TomographyDetails)
        (settings: TomographySettings)
        (picks: seq<NipPick>)
        : TomographyResult =
        let rays = details.Propagation
        Require.that
            (rays.Hamiltonian.IsNone && rays.Water.IsNone && rays.Eta.IsZero && details.PositionError = 0.0<m>)
            "NIP-wave tomography has only isotropic rays from exact places at depth 0. Use stereotomography for any others."
        let kind = {
            Observations.nipKind with
                LateralSpacing = Option.map float details.LateralSpacing
        }
        Obstacle.OrRaise(Descent.invert job kind settings (Observations.ofNip picks)).Result

    /// NIP-wave tomography, on quartic B-splines.
    let nip (job: Job) (settings: TomographySettings) (picks: seq<NipPick>) : TomographyResult =
        Obstacle.OrRaise(tryNip job Timing.Exact settings picks).Result

    /// `stereoIn`, with the Jacobian and the posterior of its model. An η that was sought counts as known.
    let stereoSensitivity
        (job: Job)
        (details: TomographyDetails)
        (settings: TomographySettings)
        (picks: seq<SlopePick>)
        : Sensitivity =
        Descent.sensitivityOf (Obstacle.OrRaise(tryStereo job usual details settings picks))

    /// `nip`, with the Jacobian and the posterior of its model.
    let nipSensitivity (job: Job) (settings: TomographySettings) (picks: seq<NipPick>) : Sensitivity =
        Descent.sensitivityOf (
            Obstacle.OrRaise(Descent.invert job Observations.nipKind settings (Observations.ofNip picks))
        )

    /// The iterations of `stereo`, each computed when it is asked for, so that a caller can watch them or stop.
    let stereoIterations (job: Job) (settings: TomographySettings) (picks: seq<SlopePick>) : seq<TomographyIteration> =
        Descent.states job Observations.slopeKind settings (Observations.ofSlopes picks)

    /// The iterations of `nip`, likewise.
    let nipIterations (job: Job) (settings: TomographySettings) (picks: seq<NipPick>) : seq<TomographyIteration> =
        Descent.states job Observations.nipKind settings (Observations.ofNip picks)
