namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// A ray from a point up to a station. Vectors along the surface have a z of 0.
[<Struct; NoComparison; NoEquality>]
type internal Rise = {
    /// The one-way time; NaN if the ray turned.
    Time: float
    /// The horizontal slowness at the station.
    Slope: Vector3D
    /// The gradient of the time at the point. Its horizontal part is minus the slowness with which to leave for the station.
    Gradient: Vector3D
    /// The change of that slowness that moves the ray's end by a metre.
    Aim: Matrix2
    /// How far the ray that was traced ended from the station. The rest is corrected for that, to second order.
    Miss: float
}

/// The rates of a ray's place, slowness and time with height.
[<Struct; NoComparison; NoEquality>]
type private Rates = { Move: Vector3D; Turn: Vector3D; Delay: float; PerVertical: float }

/// Traces rays upward in isotropic rock, with height as their parameter, by the classical Runge–Kutta method:
///
///     dx/dh = p/q,    dp/dh = −s² ∇w/q,    dT/dh = s²/q,    where q² = s² − p² and s = 1/v.
///
/// It keeps the path of its last ray, so each thread needs its own.
[<Sealed>]
type internal RisingRay(model: LogVolume) =
    /// A ray whose cosine falls below this has all but turned.
    static let leastCosine = 0.05

    /// The steps to a knot in depth, and the fewest in all.
    static let perKnot, fewest = 1.25, 4

    /// The middle of each step of the last ray, with the time that the step took.
    let path = ResizeArray<struct (Vector3D * float)>()

    let rates (place: Vector3D) (slowness: Vector3D) : Rates =
        let w = model.At place
        let square = exp (-2.0 * w.W)
        let vertical = square - slowness.Dot slowness
        let per = if vertical > leastCosine * leastCosine * square then 1.0 / sqrt vertical else nan
        {
            Move = Vector3D(per * slowness.X, per * slowness.Y, -1.0)
            Turn = Vector3D(-square * per * w.ByX, -square * per * w.ByY, 0.0)
            Delay = square * per
            PerVertical = per
        }

    static member Apply(matrix: Matrix2, vector: Vector3D) : Vector3D =
        Vector3D(matrix.M11 * vector.X + matrix.M12 * vector.Y, matrix.M21 * vector.X + matrix.M22 * vector.Y, 0.0)

    /// The horizontal slowness of the straight ray from a point to a station, in the faster of the rock at its two ends.
    member _.Toward(point: Vector3D, station: Vector3D) : Vector3D =
        let way = station - point
        (1.0 / (way.Length * max (model.Velocity point) (model.Velocity station))) * Vector3D(way.X, way.Y, 0.0)

    /// The ray that leaves a point with this horizontal slowness, as an estimate of the one that reaches a station. `Aim` is that of
    /// flat layers with the ray's own velocities.
    member _.Trace(point: Vector3D, leaving: Vector3D, station: Vector3D) : Rise =
        let steps =
            if point.Z > 0.0 then
                max fewest (int (perKnot * min point.Z model.Z.Last / model.Z.Step))
            else
                0
        let h, first = point.Z / float steps, rates point leaving
        let mutable place, slowness, spread, step = point, leaving, Matrix2(), 0
        let mutable time = if steps > 0 then 0.0 else nan
        path.Clear()
        while step < steps && Double.IsFinite time do
            let a = if step = 0 then first else rates place slowness
            let b = rates (place + (0.5 * h) * a.Move) (slowness + (0.5 * h) * a.Turn)
            let middle = place + (0.5 * h) * b.Move
            let c = rates middle (slowness + (0.5 * h) * b.Turn)
            let d = rates (place + h * c.Move) (slowness + h * c.Turn)
            let delay, u = h / 6.0 * (a.Delay + 2.0 * (b.Delay + c.Delay) + d.Delay), c.Move
            path.Add(struct (middle, delay))
            place <- place + (h / 6.0) * (a.Move + 2.0 * (b.Move + c.Move) + d.Move)
            slowness <- slowness + (h / 6.0) * (a.Turn + 2.0 * (b.Turn + c.Turn) + d.Turn)
            spread <- spread + (h * c.PerVertical) * Matrix2(1.0 + u.X * u.X, u.X * u.Y, u.X * u.Y, 1.0 + u.Y * u.Y)
            time <- time + delay
            step <- step + 1
        let miss, aim = Vector3D(station.X - place.X, station.Y - place.Y, 0.0), spread.Inverse
        let turn = RisingRay.Apply(aim, miss)
        {
            Time = time + (slowness + 0.5 * turn).Dot miss
            Slope = slowness + turn
            Gradient = Vector3D(0.0, 0.0, 1.0 / first.PerVertical - first.Move.Dot turn) - leaving - turn
            Aim = aim
            Miss = miss.Length
        }

    /// Adds `weight` times ∫w dT along the last ray to a row.
    member _.Integrate(rows: VolumeRows, weight: float) : unit =
        for struct (point, delay) in path do
            rows.Add(point, weight * delay)
