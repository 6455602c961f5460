namespace Seismic.Core

open System

/// A system of ordinary differential equations y′ = f(y).
type IOde =
    /// The typical size of each component, against which errors are judged. Do not change it.
    abstract Scales: float[]

    /// Writes f(`state`) into `rate`.
    abstract Rate: state: float[] * rate: float[] -> unit

/// A one-step method. It must hold no state, so that threads can share it, and should allocate nothing.
type IIntegrator =
    /// The order of its global error.
    abstract Order: int

    /// The number of scratch arrays, each as long as the state, that a step needs.
    abstract WorkArrays: int

    /// Writes the state one `step` on into `next`, and returns the step's error as a multiple of what is allowed. Above
    /// 1 the step is tried again shorter. A method with fixed steps returns 0.
    abstract Step: system: IOde * state: float[] * step: float * next: float[] * work: float[][] -> float

/// An explicit Runge–Kutta method, from the rows of its tableau. The last row gives the result.
[<Sealed>]
type internal RungeKutta(order: int, tableau: float[][], errorWeights: float[], tolerance: float) =
    let combine (weights: float[]) (state: float[]) (step: float) (rates: float[][]) (result: float[]) =
        Array.Copy(state, result, state.Length)
        for stage in 0 .. weights.Length - 1 do
            let weight, rate = step * weights[stage], rates[stage]
            if weight <> 0.0 then
                for i in 0 .. result.Length - 1 do
                    result[i] <- result[i] + weight * rate[i]

    interface IIntegrator with
        member _.Order = order
        member _.WorkArrays = tableau.Length

        member _.Step(system, state, step, next, work) =
            for stage in 0 .. tableau.Length - 1 do
                system.Rate((if stage = 0 then state else next), work[stage])
                combine tableau[stage] state step work next
            let mutable worst = 0.0
            if errorWeights.Length > 0 then
                let scales = system.Scales
                for i in 0 .. state.Length - 1 do
                    let mutable error = 0.0
                    for stage in 0 .. errorWeights.Length - 1 do
                        error <- error + errorWeights[stage] * work[stage][i]
                    worst <- Math.Max(worst, abs (step * error) / (tolerance * scales[i]))
            worst

/// Two-stage Gauss–Legendre collocation. Its stages are found by fixed-point iteration, down to rounding.
[<Sealed>]
type internal GaussLegendre() =
    static let skew = sqrt 3.0 / 6.0

    interface IIntegrator with
        member _.Order = 4
        member _.WorkArrays = 4

        member _.Step(system, state, step, next, work) =
            let first, second, early, late, scales = work[0], work[1], work[2], work[3], system.Scales
            system.Rate(state, first)
            Array.Copy(first, second, first.Length)
            Array.Copy(state, early, state.Length)
            let mutable change, before, passes = 1e300, infinity, 0
            // Once the change is tiny, passes go on for as long as they still reduce it.
            while change > 0.0 && (change > 1e-13 || change < 0.5 * before) && passes < 60 do
                before <- change
                change <- 0.0
                for i in 0 .. state.Length - 1 do
                    let moved = state[i] + step * (0.25 * first[i] + (0.25 - skew) * second[i])
                    change <- Math.Max(change, abs (moved - early[i]) / (scales[i] + abs moved))
                    early[i] <- moved
                    late[i] <- state[i] + step * ((0.25 + skew) * first[i] + 0.25 * second[i])
                system.Rate(early, first)
                system.Rate(late, second)
                passes <- passes + 1
            for i in 0 .. state.Length - 1 do
                next[i] <- state[i] + 0.5 * step * (first[i] + second[i])
            if change <= 1e-13 then 0.0 else 16.0

/// The built-in integrators.
[<AbstractClass; Sealed>]
type Integrators =
    /// The classical Runge–Kutta method of order 4, with fixed steps.
    static member RungeKutta4: IIntegrator =
        RungeKutta(
            4,
            [|
                [| 0.5 |]
                [| 0.0; 0.5 |]
                [| 0.0; 0.0; 1.0 |]
                [| 1.0 / 6.0; 1.0 / 3.0; 1.0 / 3.0; 1.0 / 6.0 |]
            |],
            [||],
            1.0
        )

    /// The pair of orders 5 and 4 of Cash and Karp (1990), with steps that keep each one's relative error below
    /// `tolerance`.
    static member Adaptive(tolerance: float) : IIntegrator =
        Require.within "tolerance" 1e-15 1e6 tolerance
        let fifth = [| 37.0 / 378.0; 0.0; 250.0 / 621.0; 125.0 / 594.0; 0.0; 512.0 / 1771.0 |]
        let fourth = [| 2825.0 / 27648.0; 0.0; 18575.0 / 48384.0; 13525.0 / 55296.0; 277.0 / 14336.0; 0.25 |]
        let tableau = [|
            [| 0.2 |]
            [| 0.075; 0.225 |]
            [| 0.3; -0.9; 1.2 |]
            [| -11.0 / 54.0; 2.5; -70.0 / 27.0; 35.0 / 27.0 |]
            [| 1631.0 / 55296.0; 175.0 / 512.0; 575.0 / 13824.0; 44275.0 / 110592.0; 253.0 / 4096.0 |]
            fifth
        |]
        RungeKutta(5, tableau, Array.map2 (-) fifth fourth, tolerance)

    /// Gauss–Legendre collocation of order 4, with fixed steps. It is symplectic for any Hamiltonian, which leapfrog is
    /// not for ½(v²p·p − 1), and it keeps every quadratic invariant to rounding.
    static member Symplectic: IIntegrator = GaussLegendre()
