namespace Seismic.Core.Rays

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core

/// Primaries and symmetric multiples in a layered earth, for sources and receivers on the surface.
[<RequireQualifiedAccess>]
module Layered =
    /// Ray theory gives infinite amplitudes on a caustic. The tube is taken as no narrower than this share of its width
    /// across the plane, which limits focusing to a factor of 5.
    let private narrowest = 0.04

    let private check (earth: LayeredEarth) (event: Reflection) =
        let name = if event.IsMultiple then "layer with a base" else "interface"
        Require.that
            (event.Interface >= 1 && event.Interface <= earth.Interfaces.Length)
            $"There is no {name} numbered {event.Interface}: they run from 1 to {earth.Interfaces.Length}."

    let private branches (earth: LayeredEarth) (first: float) (last: float) (trace: float -> Ray) =
        let landing u =
            let ray = trace u
            if ray.Stop = RayStop.Reached then ray.End.Position.X else nan
        Branches(landing, first, last, float (earth.LastX - earth.FirstX) / 200.0)

    /// The ray of an event that leaves the surface at an angle from straight down.
    let shoot (earth: LayeredEarth) (event: Reflection) (sourceX: float<m>) (angle: float<deg>) : LayeredRay =
        check earth event
        Require.that
            (Double.IsFinite(float sourceX) && abs angle < 90.0<deg>)
            "A ray must leave a finite x downward, at under 90° from the vertical."
        let k = event.Interface
        let ray, wave =
            LayeredMarch.launch
                (Vector3D.InPlane(sourceX, 0.0<m>))
                (Vector3D.AtAngle angle)
                1
                true
                (infinity * 1.0<1 / m>)
            |> LayeredMarch.follow earth (if event.IsMultiple then [ k; k - 1; k ] else [ k ])
        let across = wave.Sigma / float earth.Layers[0].Velocity
        let spreading = sqrt (across * max (abs wave.Width) (narrowest * across))
        {
            Ray = ray
            Curvature = if Double.IsFinite(float wave.Curvature) then wave.Curvature else 0.0<1 / m>
            Amplitude =
                if ray.Stop = RayStop.Reached then
                    wave.Coefficient
                    * Complex.FromPolarCoordinates(1.0 / spreading, 0.5 * Math.PI * float wave.Caustics)
                else
                    Complex.Zero
            Caustics = wave.Caustics
        }

    /// Every ray of an event from a source to each receiver: none in a shadow, and three or more in a triplication.
    let arrivals
        (earth: LayeredEarth)
        (event: Reflection)
        (sourceX: float<m>)
        (receivers: seq<float<m>>)
        : ImmutableArray<ImmutableArray<LayeredRay>> =
        let trace angle = shoot earth event sourceX (angle * 1.0<deg>)
        let fan = branches earth -89.999 89.999 (fun angle -> (trace angle).Ray)
        ImmutableArray.CreateRange(
            receivers |> Seq.map (fun x -> ImmutableArray.CreateRange(fan.Solve(float x) |> Array.map trace))
        )

    /// The zero-offset ray of an event whose normal-incidence point has this x. That point lies on the reflector for a
    /// primary, and on the top of the layer for a multiple (Rosário, 2015, section 2.5.1).
    let normal (earth: LayeredEarth) (event: Reflection) (x: float<m>) : NormalRay =
        check earth event
        let k, side = event.Interface, (if event.IsMultiple then 1.0 else -1.0)
        let horizon = earth.Interface(if event.IsMultiple then k - 1 else k)
        let follow (curvature: float<1 / m>) =
            LayeredMarch.launch
                (Vector3D.InPlane(x, horizon.Depth x))
                (side * horizon.Normal x)
                k
                event.IsMultiple
                curvature
            |> LayeredMarch.follow earth (if event.IsMultiple then [ k ] else [])
        let ray, point = follow (infinity * 1.0<1 / m>)
        let _, exploding = follow (-side * horizon.Curvature x)
        let known (wave: Traveller) = if Double.IsFinite(float wave.Curvature) then wave.Curvature else 0.0<1 / m>
        {
            Ray = ray
            X = ray.End.Position.X * 1.0<m>
            Time = Units.toTwoWay ray.End.Time
            Angle = Units.degrees (asin (Math.Clamp(point.Direction.X, -1.0, 1.0)))
            KNip = known point
            KN = known exploding
        }

    /// Every zero-offset ray of an event that emerges at each x.
    let emerging
        (earth: LayeredEarth)
        (event: Reflection)
        (xs: seq<float<m>>)
        : ImmutableArray<ImmutableArray<NormalRay>> =
        let trace x = normal earth event (x * 1.0<m>)
        let family = branches earth (float earth.FirstX) (float earth.LastX) (fun x -> (trace x).Ray)
        ImmutableArray.CreateRange(
            xs |> Seq.map (fun x -> ImmutableArray.CreateRange(family.Solve(float x) |> Array.map trace))
        )
