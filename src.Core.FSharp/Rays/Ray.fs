namespace Seismic.Core

open System
open System.Collections.Immutable

/// A point of a ray.
[<Struct>]
type RayPoint = {
    /// Where it is, m.
    Position: Vector3D
    /// The gradient of traveltime, s/m.
    Slowness: Vector3D
    /// The traveltime from the start.
    Time: float<s oneWay>
    /// The Hamiltonian's parameter, from 0 at the start.
    Parameter: float
}

/// Why a ray ended.
type RayStop =
    /// It is on its target.
    | Reached = 0
    /// It is on the edge of the medium.
    | LeftMedium = 1
    /// Its start lies outside the medium.
    | StartedOutside = 2
    /// The velocity at its start, or just beyond its end, is zero, negative or not a number.
    | NonPositiveVelocity = 3
    /// It used all its steps, or they became too short to move it.
    | StepLimit = 4
    /// It met an interface beyond the critical angle, so it cannot be transmitted.
    | PostCritical = 5
    /// It turned back to the interface that it had just left, instead of meeting the next.
    | MissedInterface = 6
    /// No ray between the two points was found; this is the one that came nearest.
    | NotConverged = 7

/// A traced ray. All its numbers are finite, whyever it stopped.
type Ray = {
    /// From the start to the end: every step, or the two ends alone if the path was not kept.
    Points: ImmutableArray<RayPoint>
    /// Why it ended.
    Stop: RayStop
    /// The number of steps taken.
    Steps: int
} with

    /// The first point.
    member this.Start: RayPoint = this.Points[0]

    /// The last point.
    member this.End: RayPoint = this.Points[this.Points.Length - 1]

/// Where a ray is to end: the first place after its start at which a function of its state changes sign.
[<Sealed>]
type RayTarget(distance: Func<RayPoint, float>) =
    /// The function.
    member _.Distance(point: RayPoint) : float = distance.Invoke point

    /// A traveltime.
    static member Time(time: float<s oneWay>) : RayTarget =
        Require.positive "target time" time
        RayTarget(fun point -> float (point.Time - time))

    /// A value of the Hamiltonian's parameter.
    static member Parameter(value: float) : RayTarget =
        Require.positive "target parameter" value
        RayTarget(fun point -> point.Parameter - value)

    /// A depth, from above or below.
    static member Depth(depth: float<m>) : RayTarget = RayTarget(fun point -> point.Position.Z - float depth)

    /// Depth 0. A ray that starts there ends when it comes back.
    static member Surface: RayTarget = RayTarget.Depth 0.0<m>

    /// An interface.
    static member Interface(horizon: Horizon) : RayTarget =
        RayTarget(fun point -> point.Position.Z - float (horizon.Depth(point.Position.X * 1.0<m>)))

    /// No target: the ray runs to the edge of the medium.
    static member Edge: RayTarget = RayTarget(fun _ -> 1.0)

/// How rays are integrated.
type RaySettings = {
    /// The method.
    Integrator: IIntegrator
    /// The length of a step at the ray's start, and so the longest step in the parameter. A target that is crossed and
    /// crossed back within one step is missed.
    Step: float<m>
    /// The steps after which a ray gives up.
    MaxSteps: int
    /// Whether every step is kept, or only the ends. Without the path, a step allocates nothing.
    KeepPath: bool
} with

    /// Adaptive steps of up to 25 m, with the path kept.
    static member Default: RaySettings = {
        Integrator = Integrators.Adaptive 1e-10
        Step = 25.0<m>
        MaxSteps = 100000
        KeepPath = true
    }
