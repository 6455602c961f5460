namespace Seismic.Core.Rays

open System
open System.Numerics
open Seismic.Core

/// What an interface does to a ray and its wavefront, in 2-D (Hubral and Krey, 1980; Rosário, 2015, section 2.4).
///
/// A wavefront's curvature is positive when it diverges, and infinite at a point source. An interface's is positive
/// when it is convex toward the incident ray. Cosines are of the angles from the interface's normal.
[<RequireQualifiedAccess>]
module CurvatureLaws =
    /// Snell's law for unit vectors, where `normal` points the way that the ray goes and `ratio` is v beyond over v
    /// before. There is no transmitted ray at or beyond the critical angle.
    let refract (ratio: float) (normal: Vector3D) (direction: Vector3D) : Vector3D option =
        let along = ratio * (direction - direction.Dot normal * normal)
        if along.Dot along < 1.0 then
            Some(along + sqrt (1.0 - along.Dot along) * normal)
        else
            None

    /// The mirrored direction.
    let mirror (normal: Vector3D) (direction: Vector3D) : Vector3D = direction - 2.0 * direction.Dot normal * normal

    /// The propagation law: the radius grows by the distance.
    let propagated (distance: float<m>) (curvature: float<1 / m>) : float<1 / m> =
        if Double.IsInfinity(float curvature) then
            1.0 / distance
        else
            curvature / (1.0 + curvature * distance)

    /// The transmission law.
    let transmitted
        (ratio: float)
        (cosIncident: float)
        (cosTransmitted: float)
        (ofInterface: float<1 / m>)
        (curvature: float<1 / m>)
        : float<1 / m> =
        (ratio * cosIncident * cosIncident * curvature + (ratio * cosIncident - cosTransmitted) * ofInterface)
        / (cosTransmitted * cosTransmitted)

    /// The reflection law, without conversion. The two cosines add, which eqs. 7 and 13 of Rosário (2015) misprint.
    let reflected (cosIncident: float) (ofInterface: float<1 / m>) (curvature: float<1 / m>) : float<1 / m> =
        curvature + 2.0 * ofInterface / cosIncident

    /// The reflection coefficient of pressure; the transmission coefficient is 1 more. Beyond the critical angle it is
    /// a pure phase, for waves written as exp(+iωt).
    let reflectionCoefficient (before: Layer) (beyond: Layer) (cosIncident: float) : Complex =
        let ratio = beyond.Velocity / before.Velocity
        let square = 1.0 - ratio * ratio * (1.0 - cosIncident * cosIncident)
        let cosTransmitted = if square >= 0.0 then Complex(sqrt square, 0.0) else Complex(0.0, -sqrt -square)
        let contrast = Complex(ratio * beyond.Density / before.Density * cosIncident, 0.0)
        (contrast - cosTransmitted) / (contrast + cosTransmitted)
