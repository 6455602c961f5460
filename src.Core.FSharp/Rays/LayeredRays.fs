namespace Seismic.Core

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core.Rays

/// A kind of event in a layered earth.
[<Struct>]
type Reflection = {
    /// The number of the interface at which it reflects, from 1.
    Interface: int
    /// Whether it is the symmetric multiple of the layer above that interface: down to the base, up to the top, down to
    /// the base again, and out. For layer 1, the top is the free surface.
    IsMultiple: bool
} with

    /// The primary from an interface.
    static member Primary(number: int) : Reflection = { Interface = number; IsMultiple = false }

    /// The symmetric multiple within a layer.
    static member Multiple(layer: int) : Reflection = { Interface = layer; IsMultiple = true }

/// A ray in a layered earth, with what its wave does.
type LayeredRay = {
    /// The start, and the point at each interface with the slowness on leaving it.
    Ray: Ray
    /// The curvature of a point source's wavefront at the end.
    Curvature: float<1 / m>
    /// The pressure at the end, for a point source that gives 1/r and waves written as exp(+iωt). It holds the
    /// reflection and transmission coefficients, the spreading in and out of the plane, and a quarter turn for each
    /// caustic.
    Amplitude: Complex
    /// The caustics passed.
    Caustics: int
}

/// A zero-offset ray, with the attributes of its two hypothetical waves at the surface (Hubral, 1983).
type NormalRay = {
    /// From the normal-incidence point up to the surface.
    Ray: Ray
    /// Where it emerges.
    X: float<m>
    /// The two-way time.
    Time: float<s>
    /// The emergence angle β₀, positive where time grows with x.
    Angle: float<deg>
    /// The curvature of the wave from a point source at the normal-incidence point.
    KNip: float<1 / m>
    /// The curvature of the wave from the exploding reflector.
    KN: float<1 / m>
}

/// A wave on its way through the layers.
[<Struct>]
type internal Traveller = {
    Position: Vector3D
    Direction: Vector3D
    /// Counted from 1.
    Layer: int
    Down: bool
    Time: float
    Curvature: float<1 / m>
    /// The signed width of the ray tube in the plane, per radian at the source, without its jumps at interfaces.
    Width: float
    /// ∫v ds, which gives the width across the plane.
    Sigma: float
    Coefficient: Complex
    Caustics: int
}

/// Straight segments through homogeneous layers.
[<RequireQualifiedAccess>]
module internal LayeredMarch =
    /// The distance to the first crossing of an interface, or infinity if there is none within `limit`. Each advance is
    /// one over which the interface's greatest bend could not close the gap, so no crossing is stepped over.
    let private distanceTo
        (horizon: Horizon)
        (side: float)
        (limit: float)
        (position: Vector3D)
        (direction: Vector3D)
        : float =
        let bend = horizon.MaxBend * direction.X * direction.X
        let mutable distance, advance, tries = 0.0, infinity, 0
        while advance > 1e-10 && distance <= limit && tries < 10000 do
            let x = (position.X + distance * direction.X) * 1.0<m>
            let gap = max 0.0 (side * (float (horizon.Depth x) - position.Z - distance * direction.Z))
            let closing = side * (direction.Z - horizon.Slope x * direction.X)
            let root = sqrt (closing * closing + 2.0 * bend * gap)
            advance <-
                if closing > 0.0 then 2.0 * gap / (closing + root)
                elif bend > 0.0 then (root - closing) / bend
                else infinity
            distance <- distance + advance
            tries <- tries + 1
        if distance <= limit then distance else infinity

    let private moved (velocity: float) (distance: float) (wave: Traveller) : Traveller =
        let growth = 1.0 + float wave.Curvature * distance
        {
            wave with
                Position = wave.Position + distance * wave.Direction
                Time = wave.Time + distance / velocity
                Curvature = CurvatureLaws.propagated (distance * 1.0<m>) wave.Curvature
                Width = if wave.Sigma = 0.0 then distance else wave.Width * growth
                Sigma = wave.Sigma + velocity * distance
                Caustics = wave.Caustics + (if growth < 0.0 then 1 else 0)
        }

    /// Takes the wave to the interface ahead of it, or as far as it gets.
    let private cross (earth: LayeredEarth) (wave: Traveller) : Traveller * RayStop option =
        let edge = float (if wave.Direction.X > 0.0 then earth.LastX else earth.FirstX)
        let toEdge =
            if wave.Direction.X = 0.0 then
                1e9
            else
                min 1e9 ((edge - wave.Position.X) / wave.Direction.X + 1e-6)
        let toBase = distanceTo (earth.Interface wave.Layer) 1.0 toEdge wave.Position wave.Direction
        let toTop = distanceTo (earth.Interface(wave.Layer - 1)) -1.0 (min toEdge toBase) wave.Position wave.Direction
        let distance = min toEdge (min toBase toTop)
        let stop =
            if distance = toEdge then Some RayStop.LeftMedium
            elif distance <> (if wave.Down then toBase else toTop) then Some RayStop.MissedInterface
            else None
        moved (float earth.Layers[wave.Layer - 1].Velocity) (max distance 1e-12) wave, stop

    /// Reflects or transmits a wave that has reached an interface.
    let private turn (earth: LayeredEarth) (reflects: bool) (wave: Traveller) : Traveller option =
        let side, beyond = (if wave.Down then 1.0 else -1.0), wave.Layer + (if wave.Down then 1 else -1)
        let horizon, x = earth.Interface(min wave.Layer beyond), wave.Position.X * 1.0<m>
        let normal, bend, before = side * horizon.Normal x, side * horizon.Curvature x, earth.Layers[wave.Layer - 1]
        let cosine = max 1e-12 (wave.Direction.Dot normal)
        let reflection =
            if beyond = 0 then
                -Complex.One
            else
                CurvatureLaws.reflectionCoefficient before earth.Layers[beyond - 1] cosine
        if reflects then
            Some {
                wave with
                    Direction = CurvatureLaws.mirror normal wave.Direction
                    Down = not wave.Down
                    Curvature = CurvatureLaws.reflected cosine bend wave.Curvature
                    Coefficient = wave.Coefficient * reflection
            }
        else
            let ratio = earth.Layers[beyond - 1].Velocity / before.Velocity
            CurvatureLaws.refract ratio normal wave.Direction
            |> Option.map (fun direction -> {
                wave with
                    Direction = direction
                    Layer = beyond
                    Curvature = CurvatureLaws.transmitted ratio cosine (direction.Dot normal) bend wave.Curvature
                    Coefficient = wave.Coefficient * (Complex.One + reflection)
            })

    /// Follows a wave through reflections at the listed interfaces, in order, and on to the surface.
    let follow (earth: LayeredEarth) (reflectors: int list) (start: Traveller) : Ray * Traveller =
        let pointOf (wave: Traveller) : RayPoint = {
            Position = wave.Position
            Slowness = (1.0 / float earth.Layers[wave.Layer - 1].Velocity) * wave.Direction
            Time = wave.Time * 1.0<s oneWay>
            Parameter = wave.Time
        }
        let points = ImmutableArray.CreateBuilder()
        let inside = start.Position.X >= float earth.FirstX && start.Position.X <= float earth.LastX
        let mutable wave, ahead, stop = start, reflectors, (if inside then None else Some RayStop.StartedOutside)
        points.Add(pointOf start)
        while stop.IsNone do
            let arrived, failure = cross earth wave
            let number = if arrived.Down then arrived.Layer else arrived.Layer - 1
            let reflects = List.tryHead ahead = Some number
            wave <- arrived
            stop <- if failure.IsNone && number = 0 && not reflects then Some RayStop.Reached else failure
            if stop.IsNone then
                match turn earth reflects arrived with
                | Some leaving -> wave <- leaving
                | None -> stop <- Some RayStop.PostCritical
                if reflects then ahead <- List.tail ahead
            points.Add(pointOf wave)
        { Points = points.ToImmutable(); Stop = stop.Value; Steps = points.Count - 1 }, wave

    let launch
        (position: Vector3D)
        (direction: Vector3D)
        (layer: int)
        (down: bool)
        (curvature: float<1 / m>)
        : Traveller = {
        Position = position
        Direction = direction
        Layer = layer
        Down = down
        Time = 0.0
        Curvature = curvature
        Width = 0.0
        Sigma = 0.0
        Coefficient = Complex.One
        Caustics = 0
    }
