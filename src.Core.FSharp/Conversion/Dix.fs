namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Settings of regularised Dix inversion. A length that is left out is chosen from the data.
type DixSettings = {
    /// 1 penalises first differences of v², which favours constant layers; 2 penalises second differences.
    Order: int
    /// Detail shorter than about this in time is smoothed away.
    TimeLength: float<s> option
    /// Detail shorter than about this along the line is smoothed away. Zero inverts each trace alone.
    LateralLength: float<m> option
    /// The confidence in each RMS velocity, on any grid that covers it. Zero ignores a value.
    Weights: Grid option
}

/// An interval velocity and how it was found.
type DixResult = {
    /// On the grid of the RMS velocity.
    Velocity: DixVelocity
    /// The smoothing length in time that was used.
    TimeLength: float<s>
    /// The smoothing length along the line that was used.
    LateralLength: float<m>
    /// Whether the smoothing had to be raised, because with less the squared velocity came near zero or below it.
    Strengthened: bool
}

/// Between RMS and interval velocity in time: t v²ᵣₘₛ = ∫v² dt (Dix, 1955).
[<RequireQualifiedAccess>]
module Dix =
    /// First differences, with both lengths chosen from the data.
    let defaults: DixSettings = { Order = 1; TimeLength = None; LateralLength = None; Weights = None }

    /// ∫v(t)ᵖ dt from time zero to each sample of a column, by trapezoids. The first velocity continues upward.
    let internal integrate (power: int) (time: Axis) (velocities: float32[]) : float[] =
        let value j = pown (float velocities[j]) power
        let sums = Array.zeroCreate time.Count
        for j in 0 .. time.Count - 1 do
            sums[j] <-
                if j = 0 || time[j - 1] < 0.0 then
                    value j * time[j]
                else
                    sums[j - 1] + 0.5 * (value (j - 1) + value j) * time.Step
        sums

    /// The RMS velocity of an interval velocity.
    let toRms (velocity: DixVelocity) : RmsVelocity =
        let grid, time = velocity.Grid, velocity.Grid.Vertical
        let column (i: int) =
            let values = grid.Column(i).ToArray()
            integrate 2 time values
            |> Array.mapi (fun j sum -> if time[j] > 1e-9 then float32 (sqrt (sum / time[j])) else values[j])
        RmsVelocity(Grid.Own(Quantity.Velocity, grid.Axes, Array.init grid.X.Count column |> Array.concat))

    let private observe (rms: Grid) (weights: Grid option) : DixData =
        let time = rms.Vertical
        let rows = [| 0 .. time.Count - 1 |] |> Array.filter (fun j -> time[j] > 0.25 * time.Step)
        let table (value: int -> int -> float) = Array.init rms.X.Count (fun i -> rows |> Array.map (value i))
        let normalised (grid: Grid) =
            let raw = table (fun i j -> grid.At(time[j], rms.X[i]))
            let mean = raw |> Array.averageBy Array.average
            Require.that
                (mean > 0.0 && raw |> Array.forall (Array.forall (fun w -> w >= 0.0)))
                "Weights must be 0 or more, and not all 0."
            raw |> Array.map (Array.map (fun w -> w / mean + 1e-6))
        {
            Times = rows |> Array.map (fun j -> time[j])
            Spacing = rms.X.Step
            Integrals = table (fun i j -> time[j] * float rms[j, i] * float rms[j, i])
            Weights = if rows.Length = 0 then None else Option.map normalised weights
        }

    /// Solves with these lengths, and with ever longer ones until no interval velocity is below 0.4 of the RMS velocity.
    [<TailCall>]
    let rec private fit (job: Job) (rms: Grid) (data: DixData) (lengths: DixLengths) (raised: int) : DixResult =
        // Knots much finer than the smoothing add nothing but rounding error.
        let rows = Math.Clamp(int (lengths.Time / rms.Vertical.Step / 12.0), 1, max 1 (data.Times.Length / 16))
        let coarse = if rows > 1 then DixSmoothing.coarsen rows 1 data else data
        let system = DixSystem(coarse, lengths.Order)
        let integrals = system.Solve(job, lengths)
        let squares = Array.map system.Intervals integrals
        let plausible (square: float[]) (integral: float[]) =
            Seq.forall
                (fun j -> square[j] > 0.16 * integral[j] / coarse.Times[j] && VelocityLimits.possible (sqrt square[j]))
                (seq { 0 .. square.Length - 1 })
        if Array.forall2 plausible squares integrals then
            let time = rms.Vertical
            let column (square: float[]) =
                Array.init time.Count (fun j -> float32 (sqrt (Interpolation.linear system.Centres square time[j])))
            {
                Velocity = DixVelocity(Grid.Own(Quantity.Velocity, rms.Axes, Array.collect column squares))
                TimeLength = lengths.Time * 1.0<s>
                LateralLength = lengths.Lateral * 1.0<m>
                Strengthened = raised > 0
            }
        else
            Require.that (raised < 40) "No interval velocity explains this RMS velocity: it falls too fast with time."
            fit job rms data { lengths with Time = max (1.4 * lengths.Time) (0.25 * rms.Vertical.Step) } (raised + 1)

    /// The smooth interval velocity whose RMS velocity best fits the given one.
    let regularised (job: Job) (settings: DixSettings) (rms: RmsVelocity) : DixResult =
        Require.that
            (settings.Order = 1 || settings.Order = 2)
            $"The order of the differences must be 1 or 2, not {settings.Order}."
        settings.TimeLength |> Option.iter (Require.positive "smoothing length in time")
        settings.LateralLength |> Option.iter (Require.within "smoothing length along the line" 0.0 1e7)
        let data = observe rms.Grid settings.Weights
        if data.Times.Length <= settings.Order then
            Require.that (rms.Grid.Vertical.Count <= 2) "The RMS velocity has too few samples after time zero."
            {
                Velocity = DixVelocity rms.Grid
                TimeLength = 0.0<s>
                LateralLength = 0.0<m>
                Strengthened = false
            }
        else
            let chosen = lazy (DixSmoothing.choose job settings.Order data)
            let lengths = {
                Order = settings.Order
                Time = settings.TimeLength |> Option.map float |> Option.defaultWith (fun () -> chosen.Value.Time)
                Lateral =
                    settings.LateralLength |> Option.map float |> Option.defaultWith (fun () -> chosen.Value.Lateral)
            }
            fit job rms.Grid data lengths 0
