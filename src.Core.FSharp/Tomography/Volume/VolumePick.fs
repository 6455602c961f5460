namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// A reflection in one trace.
[<Struct; NoComparison; NoEquality>]
type internal Facet = { Source: Vector3D; Receiver: Vector3D; Time: float }

/// The horizontal slownesses with which the two rays of a facet leave their point.
[<Struct; NoComparison; NoEquality>]
type internal Leaving = { ToSource: Vector3D; ToReceiver: Vector3D }

/// Where a pick reflects in some model, and how its rays leave.
[<Struct; NoComparison; NoEquality>]
type internal Bounce = {
    Point: Vector3D
    /// The gradient of the reflector's depth.
    Tilt: Vector3D
    OfNear: Leaving
    OfFar: Leaving
}

/// A locally coherent event of a 3-D survey, which does not depend on the model that it was picked in. It has the time at two offsets
/// of one azimuth, whose difference is the slope along the offset, and the slope of time with the midpoint.
[<Struct; NoComparison; NoEquality>]
type internal VolumePick = {
    Near: Facet
    Far: Facet
    /// The mean of the two facets' slopes.
    Slope: Vector3D
    /// The standard error of the difference of their times.
    Error: float
    /// Its place in the model that it was picked in.
    Seen: Bounce
}

/// A pick in a model.
[<Struct; NoComparison; NoEquality>]
type internal PlacedPick = {
    Bounce: Bounce
    /// The moveout that the model leaves, in standard errors; NaN if the rays cannot be traced.
    Residual: float
    /// What a delay of both times adds to that.
    ByDelay: float
}

/// The four rays of a pick in one model: from the image to the data, and back. Each thread needs its own.
[<Sealed>]
type internal PickRays(model: LogVolume) =
    /// Rays that end within this share of their depth are near enough for the corrections of `Rise`.
    static let precision = 0.005

    static let mostTries = 10

    /// No step of a point is longer than this share of its depth.
    static let longestStep = 0.3

    let rays = Array.init 4 (fun _ -> RisingRay model)

    static let level (vector: Vector3D) = Vector3D(vector.X, vector.Y, 0.0)

    /// The slowness with which to leave for the same station after the point has moved.
    static let moved (rise: Rise) (step: Vector3D) =
        let leaving = -(level rise.Gradient)
        leaving - RisingRay.Apply(rise.Aim, level step + (step.Z / rise.Gradient.Z) * leaving)

    /// Demigration (Guillaume et al., 2008): the trace of a half-offset that reflects at a point with a tilt, with its two rays.
    member private _.Specular(point: Vector3D, tilt: Vector3D, half: Vector3D) : (Facet * Rise * Rise) option =
        let mutable middle, tries, found = level point + point.Z * tilt, 0, None
        let mutable down, up = rays[0].Toward(point, middle - half), rays[1].Toward(point, middle + half)
        while found.IsNone && tries < mostTries do
            let source, receiver = rays[0].Trace(point, down, middle - half), rays[1].Trace(point, up, middle + half)
            let sum = source.Gradient + receiver.Gradient
            let step = RisingRay.Apply((source.Aim + receiver.Aim).Inverse, level sum + sum.Z * tilt)
            if max step.Length (max source.Miss receiver.Miss) < precision * point.Z then
                let facet = {
                    Source = middle - half
                    Receiver = middle + half
                    Time = source.Time + receiver.Time
                }
                found <- Some(facet, source, receiver)
            middle <- middle + step
            down <- RisingRay.Apply(source.Aim, step) - level source.Gradient
            up <- RisingRay.Apply(receiver.Aim, step) - level receiver.Gradient
            tries <- if step.IsFinite then tries + 1 else mostTries
        found

    /// The pick of an event that is imaged at two points, one for each half-offset. Their depths differ with this standard error.
    member this.Demigrate
        (near: Vector3D, nearHalf: Vector3D, far: Vector3D, farHalf: Vector3D, tilt: Vector3D, error: float)
        : VolumePick option =
        match this.Specular(near, tilt, nearHalf), this.Specular(far, tilt, farHalf) with
        | Some(inner, a, b), Some(outer, c, d) ->
            let leaving (source: Rise) (receiver: Rise) = {
                ToSource = -(level source.Gradient)
                ToReceiver = -(level receiver.Gradient)
            }
            Some {
                Near = inner
                Far = outer
                Slope = 0.5 * (a.Slope + b.Slope + c.Slope + d.Slope)
                Error = error * (c.Gradient.Z + d.Gradient.Z)
                Seen = {
                    Point = 0.5 * (near + far)
                    Tilt = tilt
                    OfNear = leaving a b
                    OfFar = leaving c d
                }
            }
        | _ -> None

    /// Kinematic migration, by Newton's method from a guess: the point at which the model gives the pick's mean time and its slope.
    /// The two times must then agree too, and how far they do not is the residual.
    member _.Place(pick: VolumePick, guess: Bounce) : PlacedPick =
        let mutable now, tries, residual, ratio = guess, 0, nan, 1.0
        while Double.IsNaN residual && tries < mostTries do
            let a = rays[0].Trace(now.Point, now.OfNear.ToSource, pick.Near.Source)
            let b = rays[1].Trace(now.Point, now.OfNear.ToReceiver, pick.Near.Receiver)
            let c = rays[2].Trace(now.Point, now.OfFar.ToSource, pick.Far.Source)
            let d = rays[3].Trace(now.Point, now.OfFar.ToReceiver, pick.Far.Receiver)
            let nearLate, farLate = pick.Near.Time - a.Time - b.Time, pick.Far.Time - c.Time - d.Time
            let ofNear, ofFar = a.Gradient + b.Gradient, c.Gradient + d.Gradient
            let gradient, inverse = 0.5 * (ofNear + ofFar), (0.5 * (a.Aim + b.Aim + c.Aim + d.Aim)).Inverse
            let inline deeper (rise: Rise) = RisingRay.Apply(rise.Aim, (0.5 / rise.Gradient.Z) * rise.Gradient)
            // The point moves sideways by `aside`, and by `perDepth` for each metre that it sinks.
            let aside = RisingRay.Apply(inverse, 0.5 * (a.Slope + b.Slope + c.Slope + d.Slope) - pick.Slope)
            let perDepth = RisingRay.Apply(inverse, deeper a + deeper b + deeper c + deeper d) + Vector3D(0.0, 0.0, 1.0)
            let whole = aside + ((0.5 * (nearLate + farLate) - gradient.Dot aside) / gradient.Dot perDepth) * perDepth
            let step = min 1.0 (longestStep * now.Point.Z / whole.Length) * whole
            if max whole.Length (max (max a.Miss b.Miss) (max c.Miss d.Miss)) < precision * now.Point.Z then
                ratio <- ofFar.Length / ofNear.Length
                residual <- (farLate - ofFar.Dot step - ratio * (nearLate - ofNear.Dot step)) / pick.Error
            now <- {
                Point = now.Point + step
                Tilt = (-1.0 / gradient.Z) * level gradient
                OfNear = { ToSource = moved a step; ToReceiver = moved b step }
                OfFar = { ToSource = moved c step; ToReceiver = moved d step }
            }
            tries <- if whole.IsFinite then tries + 1 else mostTries
        {
            Bounce = (if Double.IsNaN residual then pick.Seen else now)
            Residual = residual
            ByDelay = (1.0 - ratio) / pick.Error
        }

    /// ∂Residual/∂coefficients of the pick that was last placed. By Fermat's principle only the times along its rays count.
    member _.Row(pick: VolumePick, placed: PlacedPick, rows: VolumeRows) : Numerics.SparseRow =
        for k in 0..3 do
            rays[k].Integrate(rows, (if k < 2 then placed.ByDelay - 1.0 / pick.Error else 1.0 / pick.Error))
        rows.Take()
