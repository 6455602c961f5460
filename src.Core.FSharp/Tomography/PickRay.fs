namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// A point of a pick's ray: its position, its direction t = (Sine, Cosine), and the 2×2 ray-centred propagator from the
/// start. The direction across the ray is q = (Cosine, −Sine).
[<Struct; NoComparison; NoEquality>]
type internal RayNode = {
    X: float
    Z: float
    Sine: float
    Cosine: float
    Q1: float
    P1: float
    Q2: float
    P2: float
} with

    /// The derivative of w across the ray.
    member node.Across(w: PlaneSample) : float = node.Cosine * w.X - node.Sine * w.Z

    /// The derivative of w along it.
    member node.Along(w: PlaneSample) : float = node.Sine * w.X + node.Cosine * w.Z

    member node.AcrossTwice(w: PlaneSample) : float =
        node.Cosine * node.Cosine * w.XX - 2.0 * node.Sine * node.Cosine * w.XZ + node.Sine * node.Sine * w.ZZ

    /// The weights, for a `RowBuilder`, of value·δw + across·δw_q + twice·δw_qq.
    member node.Weights(value: float, across: float, twice: float) : PlaneSample = {
        F = value
        X = across * node.Cosine
        Z = -across * node.Sine
        XX = twice * node.Cosine * node.Cosine
        XZ = -2.0 * twice * node.Sine * node.Cosine
        ZZ = twice * node.Sine * node.Sine
    }

    static member Load(y: float[]) : RayNode = {
        X = y[0]
        Z = y[1]
        Sine = y[2]
        Cosine = y[3]
        Q1 = y[4]
        P1 = y[5]
        Q2 = y[6]
        P2 = y[7]
    }

/// A 2-D ray down from the surface for a given time, in equal steps, with every node kept for quadrature. It is the
/// general ray tracer cut down to the eight numbers that tomography needs. Each thread needs its own.
[<Sealed>]
type internal PickRay(model: LogModel) =
    let integrator = Integrators.RungeKutta4
    let work = Array.init integrator.WorkArrays (fun _ -> Array.zeroCreate<float> 8)
    let state, next = Array.zeroCreate<float> 8, Array.zeroCreate<float> 8
    let nodes = ResizeArray<RayNode>()
    let mutable step = 0.0

    let system = {
        new IOde with
            member _.Scales = [||]

            member _.Rate(y, rate) =
                let node, w = RayNode.Load y, model.At(y[0], y[1])
                let v, across = exp w.F, node.Across w
                let focusing = node.AcrossTwice w + across * across
                rate[0] <- v * node.Sine
                rate[1] <- v * node.Cosine
                rate[2] <- -v * across * node.Cosine
                rate[3] <- v * across * node.Sine
                rate[4] <- v * v * node.P1
                rate[5] <- -focusing * node.Q1
                rate[6] <- v * v * node.P2
                rate[7] <- -focusing * node.Q2
    }

    member _.Count: int = nodes.Count
    member _.Step: float = step
    member _.Last: RayNode = nodes[nodes.Count - 1]

    member _.Item
        with get (index: int): RayNode = nodes[index]

    /// The weight of a node in Simpson's rule over time.
    member _.Weight(index: int) : float =
        step / 3.0 * (if index = 0 || index = nodes.Count - 1 then 1.0 else float (2 + 2 * (index % 2)))

    /// Traces against a slope ∂T/∂x. It fails if the slope is too steep for the surface velocity, or the ray comes back
    /// up.
    member _.Trace(x: float, slope: float, time: float, steps: int) : bool =
        let sine = -slope * exp (model.At(x, 0.0)).F
        nodes.Clear()
        step <- time / float steps
        Array.Clear state
        state[0] <- x
        state[2] <- sine
        state[3] <- sqrt (1.0 - sine * sine)
        state[4] <- 1.0
        state[7] <- 1.0
        let mutable alive = abs sine < 0.995 && time > 0.0
        while alive && nodes.Count <= steps do
            nodes.Add(RayNode.Load state)
            if nodes.Count <= steps then
                integrator.Step(system, state, step, next, work) |> ignore<float>
                Array.Copy(next, state, 8)
                alive <- state[1] > 0.0 && Double.IsFinite(state[0] + state[1] + state[6])
        alive
