namespace Seismic.Core.Rays

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// Quantities that are integrated along with a ray. They follow its position, slowness and time in the state.
type internal IPassenger =
    /// Their values at the start, and their typical sizes for a ray whose steps have this length.
    abstract Start: start: RayPoint * length: float -> float[] * float[]

    /// Writes their rates. Those of the ray itself are already in `rate`.
    abstract Rate: state: float[] * rate: float[] -> unit

    /// Sees the state after each accepted step.
    abstract Accept: state: float[] -> unit

[<RequireQualifiedAccess>]
module internal RayState =
    [<Literal>]
    let Position = 0

    [<Literal>]
    let Slowness = 3

    [<Literal>]
    let Time = 6

    /// Where a passenger's numbers start.
    [<Literal>]
    let Extra = 7

    let point (state: float[]) (parameter: float) : RayPoint = {
        Position = Vector3D.Load(state, Position)
        Slowness = Vector3D.Load(state, Slowness)
        Time = state[Time] * 1.0<s oneWay>
        Parameter = parameter
    }

    let isFinite (state: float[]) : bool =
        let mutable sum = 0.0
        for value in state do
            sum <- sum + value
        Double.IsFinite sum

/// The engine's equations for any integrator, with dτ/dζ = p·∂H/∂p (Valente, 2013, eqs. 3.5 and 3.6).
[<Sealed>]
type private RaySystem(hamiltonian: IHamiltonian, passenger: IPassenger option, scales: float[]) =
    interface IOde with
        member _.Scales = scales

        member _.Rate(state, rate) =
            let slowness = Vector3D.Load(state, RayState.Slowness)
            let sample = hamiltonian.Evaluate(Vector3D.Load(state, RayState.Position), slowness)
            let flow = RayEngine.flow { Position = sample.ByPosition; Slowness = sample.BySlowness }
            flow.Position.Store(rate, RayState.Position)
            flow.Slowness.Store(rate, RayState.Slowness)
            rate[RayState.Time] <- slowness.Dot flow.Position
            if passenger.IsSome then passenger.Value.Rate(state, rate)

/// Steps one ray to its target. The last step is shortened until it ends on the target, to rounding.
[<Sealed>]
type private RayMarch
    (settings: RaySettings, system: IOde, domain: Box, target: RayTarget, start: float[], longest: float) =
    let work = Array.init settings.Integrator.WorkArrays (fun _ -> Array.zeroCreate<float> start.Length)
    let mutable state = Array.copy start
    let mutable next = Array.copy start
    let mutable parameter = 0.0

    member _.State: float[] = state
    member _.Here: RayPoint = RayState.point state parameter

    /// The slack lets a target that lies on the edge, such as the surface, come first.
    member private _.Room(point: RayPoint) : float = float (domain.Clearance point.Position) + 1e-6

    member private _.Try(step: float) : RayPoint =
        settings.Integrator.Step(system, state, step, next, work) |> ignore<float>
        RayState.point next (parameter + step)

    /// The side of the target on which the ray sets out. One that starts on the target is judged a little way on.
    member private this.Side() : float =
        let here, ahead = target.Distance this.Here, target.Distance(this.Try(1e-6 * longest))
        if abs here > 1e-3 * abs (ahead - here) || not (Double.IsFinite ahead) then
            here
        else
            ahead

    member private this.Land(distance: RayPoint -> float, before: float, step: float) : float =
        let after = distance (RayState.point next (parameter + step))
        let shortest = if before = distance this.Here then 0.0 else 1e-6 * longest
        Roots.bracketed
            (1e-14 * abs (after - before))
            (fun trial -> distance (this.Try trial))
            shortest
            before
            step
            after

    member this.Run(accept: unit -> unit) : struct (RayStop * int) =
        let mutable before, step, steps, stop = this.Side(), longest, 0, ValueNone
        while stop.IsNone do
            let error = settings.Integrator.Step(system, state, step, next, work)
            let finite = RayState.isFinite next && not (Double.IsNaN error)
            let growth =
                if error > 0.0 then
                    Math.Clamp(0.9 * error ** (-1.0 / float settings.Integrator.Order), 0.2, 4.0)
                else
                    4.0
            if not finite || error > 1.0 then
                step <- step * (if finite then growth else 0.5)
                if step < 1e-9 * longest then
                    stop <- ValueSome(if finite then RayStop.StepLimit else RayStop.NonPositiveVelocity)
            else
                let after = target.Distance(RayState.point next (parameter + step))
                if after * before <= 0.0 && before <> 0.0 then
                    step <- this.Land(target.Distance, before, step)
                    stop <- ValueSome RayStop.Reached
                if this.Room(RayState.point next 0.0) < 0.0 then
                    step <- this.Land(this.Room, this.Room this.Here, step)
                    stop <- ValueSome RayStop.LeftMedium
                if RayState.isFinite next then
                    let previous = state
                    state <- next
                    next <- previous
                    parameter <- parameter + step
                    steps <- steps + 1
                    accept ()
                else
                    stop <- ValueSome RayStop.NonPositiveVelocity
                before <- after
                step <- min longest (step * growth)
                if stop.IsNone && steps >= settings.MaxSteps then
                    stop <- ValueSome RayStop.StepLimit
        struct (stop.Value, steps)

[<RequireQualifiedAccess>]
module internal RayMarch =
    /// The start of a ray along a direction. Its slowness is zero where the medium has none.
    let launch (hamiltonian: IHamiltonian) (position: Vector3D) (direction: Vector3D) : RayPoint =
        Require.that
            (position.IsFinite && direction.Unit.IsFinite)
            "A ray needs a finite start and a direction that is not zero."
        let inside = hamiltonian.Medium.Domain.Clearance position > -1e-6<m>
        let slowness = if inside then hamiltonian.SlownessAlong(position, direction.Unit) else Vector3D()
        let usable = slowness.IsFinite && slowness.Dot direction > 0.0
        {
            Position = position
            Slowness = (if usable then slowness else Vector3D())
            Time = 0.0<s oneWay>
            Parameter = 0.0
        }

    /// Traces from a position and slowness, and returns the ray with its last state.
    let run
        (settings: RaySettings)
        (hamiltonian: IHamiltonian)
        (passenger: IPassenger option)
        (target: RayTarget)
        (start: RayPoint)
        : Ray * float[] =
        Require.positive "step" settings.Step
        let domain, length, slowness = hamiltonian.Medium.Domain, float settings.Step, start.Slowness.Length
        let outside = domain.Clearance start.Position <= -1e-6<m>
        let speed =
            if outside then
                nan
            else
                hamiltonian.Evaluate(start.Position, start.Slowness).BySlowness.Length
        // Errors are judged against a ray of a hundred steps.
        let span = 100.0 * length
        let extra, extraScales = passenger |> Option.fold (fun _ own -> own.Start(start, span)) ([||], [||])
        let state = Array.append (Array.zeroCreate RayState.Extra) extra
        start.Position.Store(state, RayState.Position)
        start.Slowness.Store(state, RayState.Slowness)
        let origin = RayState.point state 0.0
        if not (speed > 0.0 && Double.IsFinite speed) then
            {
                Points = ImmutableArray.Create origin
                Stop = (if outside then RayStop.StartedOutside else RayStop.NonPositiveVelocity)
                Steps = 0
            },
            state
        else
            let scales = Array.append [| span; span; span; slowness; slowness; slowness; span * slowness |] extraScales
            let march =
                RayMarch(settings, RaySystem(hamiltonian, passenger, scales), domain, target, state, length / speed)
            let points = ImmutableArray.CreateBuilder()
            points.Add origin
            let struct (stop, steps) =
                march.Run(fun () ->
                    if settings.KeepPath then points.Add march.Here
                    if passenger.IsSome then passenger.Value.Accept march.State)
            if not settings.KeepPath then points.Add march.Here
            { Points = points.ToImmutable(); Stop = stop; Steps = steps }, march.State
