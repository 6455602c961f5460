namespace Seismic.Core.Tomography

open System
open System.Numerics
open System.Runtime.CompilerServices
open Seismic.Core
open Seismic.Core.Numerics

/// The fields of a `RayNode`, or their rates, with a ray in each lane. Places are measured from the ray's start.
[<Struct; NoComparison; NoEquality>]
type private RayLanes = {
    DX: Vector<float32>
    DZ: Vector<float32>
    S: Vector<float32>
    C: Vector<float32>
    PlaneQ: Vector<float32>
    PlaneP: Vector<float32>
    PointQ: Vector<float32>
    PointP: Vector<float32>
} with

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Plus(step: Vector<float32>, rate: inref<RayLanes>) : RayLanes = {
        DX = Vector.MultiplyAddEstimate(step, rate.DX, this.DX)
        DZ = Vector.MultiplyAddEstimate(step, rate.DZ, this.DZ)
        S = Vector.MultiplyAddEstimate(step, rate.S, this.S)
        C = Vector.MultiplyAddEstimate(step, rate.C, this.C)
        PlaneQ = Vector.MultiplyAddEstimate(step, rate.PlaneQ, this.PlaneQ)
        PlaneP = Vector.MultiplyAddEstimate(step, rate.PlaneP, this.PlaneP)
        PointQ = Vector.MultiplyAddEstimate(step, rate.PointQ, this.PointQ)
        PointP = Vector.MultiplyAddEstimate(step, rate.PointP, this.PointP)
    }

/// The vector form of `PickRay`, for an isotropic cubic model: a ray in each lane, in single precision. With the wave
/// normal at θ from the vertical and w = ln v, the equations in traveltime are
///
///     dθ/dτ = −v w_q        dQ/dτ = v² P        dP/dτ = −(w_qq + w_q²) Q.
///
/// No ray depends on those beside it. Each thread needs its own bundle.
[<Sealed>]
type internal RayBundle(model: LogModel) =
    let patches = LanePatches model
    let lanes () = Array.zeroCreate<float32> Vector<float32>.Count
    let startX, startZ = Array.zeroCreate<float> Vector<float32>.Count, Array.zeroCreate<float> Vector<float32>.Count
    let sines, cosines, lengths, counts, highest = lanes (), lanes (), lanes (), lanes (), lanes ()
    let mutable nodes = Array.empty<RayLanes>

    /// Gives a lane its ray, which has this wave normal. A lane with no steps is idle.
    member _.Launch(lane: int, position: Vector3D, normal: Vector3D, step: float, steps: int) : unit =
        patches.Start(lane, position.X, position.Z)
        startX[lane] <- position.X
        startZ[lane] <- position.Z
        sines[lane] <- float32 normal.X
        cosines[lane] <- float32 normal.Z
        lengths[lane] <- float32 step
        counts[lane] <- float32 steps

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    member private _.Rate(rays: inref<RayLanes>) : RayLanes =
        let w, s, c = patches.At(rays.DX, rays.DZ), rays.S, rays.C
        let across = c * w.ByX - s * w.ByZ
        let bend = c * (c * w.ByXX - (s + s) * w.ByXZ) + s * s * w.ByZZ
        let turn, focusing, squared = w.Velocity * across, -(bend + across * across), w.Velocity * w.Velocity
        {
            DX = w.Velocity * s
            DZ = w.Velocity * c
            S = -(turn * c)
            C = turn * s
            PlaneQ = squared * rays.PlaneP
            PlaneP = focusing * rays.PlaneQ
            PointQ = squared * rays.PointP
            PointP = focusing * rays.PointQ
        }

    /// Traces every lane that has been launched, by fourth-order Runge–Kutta steps, and leaves all idle.
    member this.Trace() : unit =
        let zero, one, most = Vector<float32>.Zero, Vector<float32>.One, int (Array.max counts)
        if nodes.Length <= most then nodes <- Array.zeroCreate (2 * most + 1)
        nodes[0] <- {
            DX = zero
            DZ = zero
            S = Lanes.load sines 0
            C = Lanes.load cosines 0
            PlaneQ = one
            PlaneP = zero
            PointQ = zero
            PointP = one
        }
        let mutable top = Lanes.all infinityf
        for i in 0 .. most - 1 do
            let from = &nodes[i]
            let step = Lanes.load lengths 0 &&& Vector.LessThan<float32>(Lanes.all (float32 i), Lanes.load counts 0)
            let first = this.Rate &from
            let early = from.Plus(step * 0.5f, &first)
            let second = this.Rate &early
            let middle = from.Plus(step * 0.5f, &second)
            let third = this.Rate &middle
            let late = from.Plus(step, &third)
            let fourth = this.Rate &late
            let sixth = step * (1.0f / 6.0f)
            let inner, outer = second.Plus(one, &third), first.Plus(one, &fourth)
            let slope = outer.Plus(one + one, &inner)
            let next = from.Plus(sixth, &slope)
            // One step of Newton's method holds the normal to unit length.
            let stretch = Lanes.all 1.5f - (next.S * next.S + next.C * next.C) * 0.5f
            nodes[i + 1] <- { next with S = stretch * next.S; C = stretch * next.C }
            top <- Vector.Min(top, next.DZ)
        top.CopyTo highest
        Array.Clear counts

    /// Whether a lane's ray stayed below depth 0, and finite.
    member _.IsAlive(lane: int, steps: int) : bool =
        startZ[lane] + float highest[lane] > 0.0 && Single.IsFinite(nodes[steps].DX[lane] + nodes[steps].PointQ[lane])

    member _.Node(lane: int, index: int) : RayNode =
        let node = &nodes[index]
        {
            X = startX[lane] + float node.DX[lane]
            Z = startZ[lane] + float node.DZ[lane]
            Sine = float node.S[lane]
            Cosine = float node.C[lane]
            Q1 = float node.PlaneQ[lane]
            P1 = float node.PlaneP[lane]
            Q2 = float node.PointQ[lane]
            P2 = float node.PointP[lane]
        }
