namespace Seismic.Core.Migration

open System
open Seismic.Core
open Seismic.Core.Signal

/// Where a plane wave that went down from the surface reaches a point. By reciprocity, the panels of one p are the
/// response to the wave that leaves the surface at the times −p x.
[<Struct>]
type internal PlaneArrival = {
    Time: float
    /// Its directivity cos θ/√v in the first layer, times the taper of its angle in each layer. 0 if it is evanescent.
    Weight: float
    /// The x at which its ray entered the layer.
    Entry: float
    /// How fast the ray's end at the surface moves with p, m²/s.
    Reach: float
}

/// The stations at the top of a layer: the sources, or points of a datum.
type internal Level = {
    X: float[]
    /// The length of line that each stands for.
    Widths: float[]
    Spacing: float
    Depths: float[]
    /// ∂z/∂x.
    Dips: float[]
    P: Axis
    /// For each p, the plane wave at every station. Empty at the surface.
    Arrivals: PlaneArrival[][]
    /// For each p, the x derivative of the arrivals' times along the level. Empty at the surface.
    Slopes: float[][]
} with

    member this.IsSurface: bool = this.Arrivals.Length = 0

    member this.TimeAt(p: int, station: int) : float =
        if this.IsSurface then -this.P[p] * this.X[station] else this.Arrivals[p].[station].Time

    member this.SlopeAt(p: int, station: int) : float = if this.IsSurface then -this.P[p] else this.Slopes[p][station]

    /// The first station at or beyond an x, or their number.
    member this.From(x: float) : int =
        let found = Array.BinarySearch(this.X, x)
        if found >= 0 then found else ~~~found

/// The cosines between which rays fade out.
[<Struct>]
type internal AngleLimit = {
    Zero: float
    Full: float
} with

    /// Fades over the last quarter of the angles up to this one.
    static member Of(angle: float<deg>) : AngleLimit = {
        Zero = cos (Units.radians angle)
        Full = cos (0.75 * Units.radians angle)
    }

    member this.Taper(cosine: float) : float =
        let ramp = Math.Clamp((cosine - this.Zero) / (this.Full - this.Zero), 0.0, 1.0)
        ramp * ramp * (3.0 - 2.0 * ramp)

/// Plane waves through layers, each of which is homogeneous as seen from one point (Cunha et al., 2003).
[<RequireQualifiedAccess>]
module internal PlaneArrivals =
    let surface (p: Axis) (spacing: float) (x: float[]) : Level = {
        X = x
        Widths = Shots.taperedWidths spacing (4.0 * spacing) x
        Spacing = spacing
        Depths = Array.zeroCreate x.Length
        Dips = Array.zeroCreate x.Length
        P = p
        Arrivals = [||]
        Slopes = [||]
    }

    /// The paper's equation 2, less the source's leg.
    let private direct (limit: AngleLimit) (p: float) (x: float) (z: float) (v: float) : PlaneArrival =
        let cosine = sqrt (max (1.0 - p * p * v * v) 1e-4)
        {
            Time = z * cosine / v - p * x
            Weight = if cosine > 0.01 then limit.Taper cosine * cosine / sqrt v else 0.0
            Entry = x + z * p * v / cosine
            Reach = z * v / (cosine * cosine * cosine)
        }

    /// The ray that obeys Snell's law where it crosses the datum, p₁ − q₁z′ = p₂ − q₂z′. That is where the time to
    /// the point is stationary, so the search walks downhill from `station`, and leaves there the one it found.
    let private refracted
        (limit: AngleLimit)
        (level: Level)
        (p: int)
        (x: float)
        (z: float)
        (v: float)
        (station: byref<int>)
        : PlaneArrival =
        let arrivals, slopes, last = level.Arrivals[p], level.Slopes[p], level.X.Length - 1
        let inline distance (m: int) =
            sqrt ((level.X[m] - x) * (level.X[m] - x) + (z - level.Depths[m]) * (z - level.Depths[m]) + 1e-6)
        let inline gradient (m: int) =
            slopes[m] + (level.X[m] - x - (z - level.Depths[m]) * level.Dips[m]) / (v * distance m)
        let mutable m = Math.Clamp(station, 0, last - 1)
        let mutable left, right = gradient m, gradient (m + 1)
        while left > 0.0 && m > 0 do
            m <- m - 1
            right <- left
            left <- gradient m
        while right < 0.0 && m < last - 1 do
            m <- m + 1
            left <- right
            right <- gradient (m + 1)
        station <- m
        let found = left <= 0.0 && right >= 0.0 && right > left
        let share =
            if found then left / (left - right)
            elif left > 0.0 then 0.0
            else 1.0
        let a, b, step = arrivals[m], arrivals[m + 1], level.X[m + 1] - level.X[m]
        let entry, dip = level.X[m] + share * step, Double.Lerp(level.Dips[m], level.Dips[m + 1], share)
        let drop = z - Double.Lerp(level.Depths[m], level.Depths[m + 1], share)
        let length = sqrt ((entry - x) * (entry - x) + drop * drop + 1e-6)
        let cosine = (drop + dip * (entry - x)) / (length * sqrt (1.0 + dip * dip))
        let bend = 0.5 * share * (1.0 - share) * step * (slopes[m + 1] - slopes[m])
        {
            Time = Double.Lerp(a.Time, b.Time, share) - bend + length / v
            Weight = if found then Double.Lerp(a.Weight, b.Weight, share) * limit.Taper cosine else 0.0
            Entry = entry
            Reach = Double.Lerp(a.Reach, b.Reach, share) + length * v / max (cosine * cosine) 1e-4
        }

    /// The plane wave of the p-th slowness at a point below a level. `station` is where to start looking for its ray.
    let arrival
        (limit: AngleLimit)
        (level: Level)
        (p: int)
        (x: float)
        (z: float)
        (v: float)
        (station: byref<int>)
        : PlaneArrival =
        if level.IsSurface then
            direct limit level.P[p] x z v
        else
            refracted limit level p x z v &station

    /// The level of stations at these x and true depths, which the layer above sees at these depths and velocities.
    let below (limit: AngleLimit) (above: Level) (x: Axis) (depths: float[]) (seen: struct (float * float)[]) : Level =
        let derivative (values: float[]) =
            Array.init x.Count (fun m ->
                let before, after = max 0 (m - 1), min (x.Count - 1) (m + 1)
                (values[after] - values[before]) / (x[after] - x[before]))
        let arrivals =
            Array.init above.P.Count (fun p ->
                Array.init x.Count (fun m ->
                    let struct (z, v) = seen[m]
                    let mutable station = above.From x[m]
                    arrival limit above p x[m] z v &station))
        {
            surface above.P x.Step (x.Coordinates()) with
                Depths = depths
                Dips = derivative depths
                Arrivals = arrivals
                Slopes = arrivals |> Array.map (Array.map _.Time >> derivative)
        }
