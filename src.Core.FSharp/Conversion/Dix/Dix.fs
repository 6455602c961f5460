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

/// An interval velocity on (time, y, x) and how it was found.
type DixVolumeResult = {
    /// On the grid of the RMS velocity.
    Velocity: Grid
    /// The smoothing length in time that was used.
    TimeLength: float<s>
    /// The smoothing length in x and y that was used.
    LateralLength: float<m>
    /// Whether the smoothing had to be raised, because with less the squared velocity came near zero or below it.
    Strengthened: bool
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

/// What Dix's formula gives as it stands, for a section or a volume.
type PlainDix = {
    /// On the grid of the RMS velocity. Where the formula fails, it is interpolated in time.
    Interval: Grid
    /// 1 where the formula gives a squared velocity that is negative or otherwise impossible, and 0 elsewhere.
    Impossible: Grid
}

/// Between RMS and interval velocity in time: t v²ᵣₘₛ = ∫v² dt (Dix, 1955).
[<RequireQualifiedAccess>]
module Dix =
    /// Second differences, with both lengths chosen from the data.
    let defaults: DixSettings = { Order = 2; TimeLength = None; LateralLength = None; Weights = None }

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

    /// `toRms` for a section or a volume.
    let internal rmsOf (grid: Grid) : Grid =
        let time = grid.Vertical
        let column (i: int) =
            let values = grid.Column(i).ToArray()
            integrate 2 time values
            |> Array.mapi (fun j sum -> if time[j] > 1e-9 then float32 (sqrt (sum / time[j])) else values[j])
        Grid.Own(Quantity.Velocity, grid.Axes, Array.init grid.ColumnCount column |> Array.concat)

    /// The RMS velocity of an interval velocity.
    let toRms (velocity: DixVelocity) : RmsVelocity = RmsVelocity(rmsOf velocity.Grid)

    /// v² = ∂(t v²ᵣₘₛ)/∂t by centred differences (Valente, 2013, eq. 4.2), on (time, x) or (time, y, x).
    let plain (job: Job) (rms: Grid) : PlainDix =
        let validate = if rms.Axes.Length = 3 then VelocityLimits.volume else VelocityLimits.validated
        let time, n = (validate Quantity.Time "RMS velocity" rms).Vertical, rms.Vertical.Count
        let velocity, impossible = Array.zeroCreate rms.Data.Length, Array.zeroCreate rms.Data.Length
        let invert (column: int) =
            let w (j: int) = time[j] * pown (float rms[j, column]) 2
            let square (j: int) =
                if n = 1 || time[j] < 0.25 * time.Step then pown (float rms[j, column]) 2
                elif n = 2 then (w 1 - w 0) / time.Step
                elif j = 0 then (4.0 * w 1 - 3.0 * w 0 - w 2) / (2.0 * time.Step)
                elif j = n - 1 then (3.0 * w j - 4.0 * w (j - 1) + w (j - 2)) / (2.0 * time.Step)
                else (w (j + 1) - w (j - 1)) / (2.0 * time.Step)
            let values = Array.init n (square >> sqrt)
            let good = Array.init n id |> Array.filter (fun j -> VelocityLimits.possible values[j])
            Require.that
                (good.Length > 0)
                "No interval velocity explains this RMS velocity: it falls too fast with time."
            let knots, known = Array.map float good, good |> Array.map (fun j -> values[j])
            for j in 0 .. n - 1 do
                let possible = VelocityLimits.possible values[j]
                velocity[column * n + j] <-
                    float32 (if possible then values[j] else Interpolation.linear knots known (float j))
                impossible[column * n + j] <- if possible then 0.0f else 1.0f
        job.For(rms.ColumnCount, invert)
        {
            Interval = Grid.Own(Quantity.Velocity, rms.Axes, velocity)
            Impossible = Grid.Own(Quantity.Coverage, rms.Axes, impossible)
        }

    let internal observe (rms: Grid) (weights: Grid option) : DixData =
        let time, columns = rms.Vertical, Surface.Of rms
        let rows = [| 0 .. time.Count - 1 |] |> Array.filter (fun j -> time[j] > 0.25 * time.Step)
        let table (value: int -> int -> float) = Array.init columns.Count (fun i -> rows |> Array.map (value i))
        let normalised (grid: Grid) =
            let own = Surface.Of grid
            Require.that (own.IsVolume = columns.IsVolume) "The weights need as many axes as the velocity."
            let raw = table (fun i j -> own.Sample(grid, time[j], columns.Position i))
            let mean = raw |> Array.averageBy Array.average
            Require.that
                (mean > 0.0 && raw |> Array.forall (Array.forall (fun w -> w >= 0.0)))
                "Weights must be 0 or more, and not all 0."
            raw |> Array.map (Array.map (fun w -> w / mean + 1e-6))
        {
            Times = rows |> Array.map (fun j -> time[j])
            Columns = columns
            Integrals = table (fun i j -> time[j] * float rms[j, i] * float rms[j, i])
            Weights = if rows.Length = 0 then None else Option.map normalised weights
        }

    /// The interval velocity at the input's times from the fitted W of each column, unless one falls below 0.4 of the
    /// RMS velocity.
    let internal intervals (job: Job) (rms: Grid) (times: float[]) (integrals: float[][]) : Grid option =
        let time, result = rms.Vertical, Array.zeroCreate rms.Data.Length
        let before (values: float[]) (j: int) = if j = 0 then 0.0 else values[j - 1]
        let centres = times |> Array.mapi (fun j t -> 0.5 * (t + before times j))
        let fill (column: int) =
            let w = integrals[column]
            let squares = Array.init w.Length (fun j -> (w[j] - before w j) / (times[j] - before times j))
            for j in 0 .. time.Count - 1 do
                result[column * time.Count + j] <- float32 (sqrt (Interpolation.linear centres squares time[j]))
            Seq.init w.Length id
            |> Seq.forall (fun j -> squares[j] > 0.16 * w[j] / times[j] && VelocityLimits.possible (sqrt squares[j]))
        if job.Silent.Init(integrals.Length, fill) |> Array.forall id then
            Some(Grid.Own(Quantity.Velocity, rms.Axes, result))
        else
            None

    let internal fitted (job: Job) (rms: Grid) (data: DixData) (lengths: DixLengths) : Grid option =
        // Knots much finer than the smoothing add nothing but rounding error.
        let rows = Math.Clamp(int (lengths.Time / rms.Vertical.Step / 12.0), 1, max 1 (data.Times.Length / 16))
        let coarse = if rows > 1 then DixSmoothing.coarsen job (rows, 1, 1) data else data
        intervals job rms coarse.Times (DixSystem(job, coarse, lengths.Order).Solve lengths)

    /// Solves with these lengths, and with ever longer ones until the result is plausible.
    [<TailCall>]
    let rec internal strengthen
        (solve: DixLengths -> Grid option)
        (step: float)
        (lengths: DixLengths)
        (raised: int)
        : DixVolumeResult =
        match solve lengths with
        | Some velocity -> {
            Velocity = velocity
            TimeLength = lengths.Time * 1.0<s>
            LateralLength = lengths.Lateral * 1.0<m>
            Strengthened = raised > 0
          }
        | None ->
            Require.that (raised < 40) "No interval velocity explains this RMS velocity: it falls too fast with time."
            strengthen solve step { lengths with Time = max (1.4 * lengths.Time) (0.25 * step) } (raised + 1)

    /// Checks the settings, chooses the lengths that they leave out, and inverts with `solver`.
    let internal invert
        (job: Job)
        (settings: DixSettings)
        (rms: Grid)
        (solver: DixData -> DixLengths -> Grid option)
        : DixVolumeResult =
        Require.that
            (settings.Order = 1 || settings.Order = 2)
            $"The order of the differences must be 1 or 2, not {settings.Order}."
        settings.TimeLength |> Option.iter (Require.positive "smoothing length in time")
        settings.LateralLength |> Option.iter (Require.within "smoothing length along the line" 0.0 1e7)
        let data = observe rms settings.Weights
        if data.Times.Length <= 1 then
            Require.that (rms.Vertical.Count <= 2) "The RMS velocity has too few samples after time zero."
            {
                Velocity = rms
                TimeLength = 0.0<s>
                LateralLength = 0.0<m>
                Strengthened = false
            }
        else
            let order = min settings.Order (data.Times.Length - 1)
            let chosen = lazy (DixSmoothing.choose job order data)
            let lengths = {
                Order = order
                Time = settings.TimeLength |> Option.map float |> Option.defaultWith (fun () -> chosen.Value.Time)
                Lateral =
                    settings.LateralLength |> Option.map float |> Option.defaultWith (fun () -> chosen.Value.Lateral)
            }
            strengthen (solver data) rms.Vertical.Step lengths 0

    let internal asSection (found: DixVolumeResult) : DixResult = {
        Velocity = DixVelocity found.Velocity
        TimeLength = found.TimeLength
        LateralLength = found.LateralLength
        Strengthened = found.Strengthened
    }

    /// The smooth interval velocity whose RMS velocity best fits the given one.
    let regularised (job: Job) (settings: DixSettings) (rms: RmsVelocity) : DixResult =
        asSection (invert job settings rms.Grid (fitted job rms.Grid))

    /// As `regularised`, for an RMS velocity on (time, y, x). The lateral length holds in every direction.
    let volume (job: Job) (settings: DixSettings) (rms: Grid) : DixVolumeResult =
        let valid = VelocityLimits.volume Quantity.Time "RMS velocity" rms
        invert job settings valid (fitted job valid)
