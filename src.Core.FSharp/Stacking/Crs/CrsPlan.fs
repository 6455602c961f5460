namespace Seismic.Core.Crs

open System
open Seismic.Core

/// Settings of the CRS stack.
type CrsSettings = {
    /// The traveltime operator.
    Operator: Moveout
    /// The velocity just below the surface.
    SurfaceVelocity: float<m / s>
    /// The half-width of the midpoint aperture, as a multiple of the Fresnel zone's radius ½ v √(t₀ × period).
    MidpointAperture: float
    /// The largest offset, as a multiple of the depth ½ v t₀.
    OffsetAperture: float
    /// Whether the attributes are smoothed along the events before stacking.
    Smooth: bool
}

/// An event's moveout in terms that do not depend on v₀: t ≈ t₀ + Slope d + Normal d² + Nip h².
[<Struct>]
type internal LocalEvent = {
    Slope: float
    Normal: float
    Nip: float
    /// Its semblance; 0 for no event.
    Coherence: float
}

/// What the search of a line needs to know.
type internal CrsPlan = {
    Settings: CrsSettings
    Geometry: Geometry
    /// A rough RMS velocity, which scales the apertures and centres the scan.
    Guide: RmsVelocity
    /// The dominant period, s.
    Period: float
    /// The times at which attributes are searched: the data's, thinned if a period has 20 samples or more.
    Times: Axis
} with

    /// The steepest slope that is searched: an emergence angle of 75°.
    member this.MaxSlope: float = 2.0 * 0.966 / float this.Settings.SurfaceVelocity

    member this.HalfWidth(time: float, x: float) : float =
        let fresnel = 0.5 * this.Guide.Grid.At(time, x) * sqrt (max time this.Period * this.Period)
        max (this.Settings.MidpointAperture * fresnel) (2.5 * this.Geometry.Bins.Step)

    /// It always takes in the nearest offsets, and its taper leaves the farthest some weight. The fourth-order operator
    /// ends where it would be a quarter of a period wrong, or the search would trade t₀ for K_NIP to make up for it.
    member this.MaxOffset(time: float, x: float) : float =
        let near, far, v = float this.Geometry.NearOffset, float this.Geometry.FarOffset, this.Guide.Grid.At(time, x)
        let trusted =
            if this.Settings.Operator :? FourthOrderMoveout then
                FourthOrderMoveout.OffsetWithin(0.25 * this.Period, time, float this.Settings.SurfaceVelocity, v)
            else
                infinity
        Math.Clamp(min trusted (this.Settings.OffsetAperture * 0.5 * v * time), near + 0.25 * (far - near), 1.35 * far)

    /// By how many periods one event comes before another of the same t₀, at an offset. Beyond one, a stack tells them
    /// apart by their velocities.
    member this.Lead(time: float, offset: float, event: LocalEvent, other: LocalEvent) : float =
        let arrival (nip: float) = sqrt (time * time + 0.5 * max time 0.0 * nip * offset * offset)
        (arrival other.Nip - arrival event.Nip) / this.Period

    /// The longest offset that is stacked.
    member this.Reach(time: float, x: float) : float = min (this.MaxOffset(time, x)) (float this.Geometry.FarOffset)

    /// The stacking velocities that are searched, as multiples of the guide. Dip raises one, by a factor of 2 at 60°.
    static member Slowest: float = 0.75

    static member Fastest: float = 2.2

    /// Whether an event's stacking velocity lies in that range.
    member this.Admits(time: float, x: float, event: LocalEvent) : bool =
        let ratio = sqrt (2.0 / (time * event.Nip)) / this.Guide.Grid.At(time, x)
        ratio >= CrsPlan.Slowest && ratio <= CrsPlan.Fastest

    /// The flat event that has this stacking velocity.
    member this.Flat(time: float, velocity: float) : LocalEvent = {
        Slope = 0.0
        Normal = 0.0
        Nip = 2.0 / (max time this.Times.Step * velocity * velocity)
        Coherence = 0.0
    }

    member this.Surface(time: float, event: LocalEvent) : CrsSurface =
        let v0 = float this.Settings.SurfaceVelocity
        let sine = 0.5 * v0 * Math.Clamp(event.Slope, -this.MaxSlope, this.MaxSlope)
        let scale = v0 / (1.0 - sine * sine) * 1.0<1 / m>
        {
            Time = max time 0.0 * 1.0<s>
            SurfaceVelocity = this.Settings.SurfaceVelocity
            Angle = Units.degrees (asin sine)
            KNip = scale * event.Nip
            KN = scale * event.Normal
        }
