namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The sums over some traces along one hyperbola.
[<Struct>]
type private HyperbolaStack = {
    /// The mean of the samples.
    Mean: float
    /// The mean of their squares.
    Power: float
}

/// A coherent event at zero offset.
[<Struct>]
type private Echo = { Time: float; Power: float }

/// Looks for the sea floor's reflection in one gather, whose traces run from near offsets to far. Under water of velocity w
/// it follows t² = t₀² + (offset / w)², and it is the first strong event to do so.
[<Sealed>]
type internal FloorEcho(gather: Gather, period: float) =
    /// The fewest traces that are stacked, however wide their angles.
    static let fewest = 5

    /// The semblance that a reflection must have.
    static let leastSemblance = 0.5

    /// Its power beside that of the strongest event, once spreading is undone.
    static let leastPower = 0.08

    /// The direct wave lasts so many periods.
    static let directLength = 1.25

    /// A pulse has stopped ringing so many periods from its peak.
    static let ringing = 6.0

    /// A wavelet has so many samples to a period, and reaches one period to each side.
    static let rate = 20

    let time, offsets = gather.Time, gather.Distances

    /// The stack at t₀, of the offsets up to `reach`.
    let along (velocity: float) (reach: float) (t0: float) : HyperbolaStack =
        let mutable sum, squares, count = 0.0, 0.0, 0
        while count < gather.Count && (count < fewest || offsets[count] < reach) do
            let delay = offsets[count] / velocity
            let value = Interpolation.cubic (gather.Trace count) (time.IndexOf(sqrt (t0 * t0 + delay * delay)))
            sum <- sum + value
            squares <- squares + value * value
            count <- count + 1
        { Mean = sum / float count; Power = squares / float count }

    /// Rays within 45° avoid the changes of phase beyond the critical angle of a soft floor.
    let reachAt (t0: float) : float = WaterLayer.Usual * t0

    /// The peaks of the stack's power that are coherent, and clear of the direct wave.
    let echoes (velocity: float) : Echo[] =
        let radius = int (period / time.Step)
        let direct = offsets[0] / velocity
        let earliest = sqrt ((direct + directLength * period) ** 2.0 - direct * direct)
        let stacks = Array.init time.Count (fun i -> along velocity (reachAt time[i]) time[i])
        let stacked = stacks |> Array.map (fun stack -> stack.Mean * stack.Mean) |> Smoothing.triangle radius
        let present = stacks |> Array.map _.Power |> Smoothing.triangle radius
        let isPeak (i: int) = stacked[i] >= Array.max stacked[max 0 (i - max 1 radius) .. i + max 1 radius]
        [|
            for i in 1 .. time.Count - 2 do
                if time[i] > earliest && stacked[i] > leastSemblance * present[i] && isPeak i then
                    { Time = time[i]; Power = stacked[i] }
        |]

    /// Fewer traces cannot be judged.
    static member Fewest: int = fewest

    /// The zero-offset time of the floor, if some event could be it.
    member _.Time(velocity: float) : float option =
        let all = echoes velocity
        let unspread (echo: Echo) = echo.Power * echo.Time * echo.Time
        let strongest = all |> Array.fold (fun most echo -> max most (unspread echo)) 0.0
        // A gain can make the floor's multiples far stronger than the floor.
        let original (late: Echo) =
            let repeats (echo: Echo) = abs (late.Time / round (late.Time / echo.Time) - echo.Time) < 0.5 * period
            (all |> Array.find (fun echo -> repeats echo && echo.Power >= leastPower * late.Power)).Time
        all |> Array.tryFind (fun echo -> unspread echo >= leastPower * strongest) |> Option.map original

    /// Whether nothing else in the gather, coherent or not, is strong beside the event at a time.
    member _.StandsAlone(velocity: float, t0: float) : bool =
        let own, others = time.Coordinates() |> Array.partition (fun t -> abs (t - t0) < ringing * period)
        let loudest = Array.fold (fun most t -> max most ((along velocity (reachAt t) t).Power * max t t0 ** 2.0)) 0.0
        loudest others < leastPower * loudest own

    /// The stack within a period of a time.
    member _.Wavelet(velocity: float, t0: float) : float[] =
        Array.init (2 * rate + 1) (fun k ->
            (along velocity (reachAt t0) (t0 + float (k - rate) * period / float rate)).Mean)

    /// The trial velocity at which the wavelet has the highest peak.
    member this.Velocity(trials: Axis, t0: float) : float =
        let peaks = trials.Coordinates() |> Array.map (fun v -> this.Wavelet(v, t0) |> Array.map abs |> Array.max)
        trials.First + trials.Step * Interpolation.summit peaks

    /// The time of a wavelet's highest peak after its middle, in periods.
    static member Lag(wavelet: float[]) : float = Interpolation.summit wavelet / float rate - 1.0
