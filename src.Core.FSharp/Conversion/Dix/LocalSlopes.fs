namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Local plane waves in a section: destruction finds their slopes, and construction smooths along them.
[<RequireQualifiedAccess>]
module internal LocalSlopes =
    /// One lateral axis of a section or a volume.
    type Lateral = {
        /// The columns from one trace to the next along it.
        Stride: int
        Count: int
        /// The samples by which events drop from each column to the next.
        Shifts: float[]
        /// The length of the smoothing, in traces.
        Length: float
    }

    /// A triangular mean over about so many samples and traces to each side.
    let private smooth (samples: int) (traces: int) (values: float[][]) : float[][] =
        values
        |> Array.map (Smoothing.triangle samples)
        |> Array.transpose
        |> Array.map (Smoothing.triangle traces)
        |> Array.transpose

    /// The slopes ∂t/∂x between neighbouring traces, s/m, by plane-wave destruction (Fomel, 2002). A filter of three
    /// taps delays one trace and advances the other by half the slope σ each. Gauss–Newton steps find the σ, constant
    /// within a smooth window, that cancels them best. Where the image is blank the slope is zero.
    let slopes (job: Job) (image: Grid) : Grid =
        image.Vertical.Expect(Quantity.Time, "image")
        Require.that
            (image.Axes.Length = 2 && image.X.Count > 1 && image.X.Quantity = Quantity.Distance)
            "The image must be a section with several traces along a line."
        Require.that (Array.forall Single.IsFinite image.Data) "The image holds values that are not finite."
        let rows, pairs = image.Vertical.Count, image.X.Count - 1
        let improve (sigma: float[][]) (step: int) =
            job.Report(float step / 8.0)
            let linearised (i: int) =
                let aim, weight = Array.zeroCreate rows, Array.zeroCreate rows
                for j in 1 .. rows - 2 do
                    let inline gap (k: int) = float image[j + k, i + 1] - float image[j - k, i]
                    let p, early, level, late = sigma[i][j], gap -1, gap 0, gap 1
                    let residual =
                        (1.0 - p) * (2.0 - p) * early + 2.0 * (4.0 - p * p) * level + (1.0 + p) * (2.0 + p) * late
                    let change = (2.0 * p - 3.0) * early - 4.0 * p * level + (2.0 * p + 3.0) * late
                    aim[j] <- change * (change * p - residual)
                    weight[j] <- change * change
                aim, weight
            let aims, weights = job.Silent.Init(pairs, linearised) |> Array.unzip
            let floor = 1e-4 * (weights |> Array.averageBy Array.average) + 1e-300
            (smooth 24 5 aims, smooth 24 5 weights)
            ||> Array.map2 (Array.map2 (fun aim weight -> Math.Clamp(aim / (max 0.0 weight + floor), -6.0, 6.0)))
        let sigma = List.fold improve (Array.init pairs (fun _ -> Array.zeroCreate rows)) [ 0..7 ]
        let between = Axis(Quantity.Distance, image.X.First + 0.5 * image.X.Step, image.X.Step, pairs)
        let perMetre = Array.concat sigma |> Array.map (fun p -> float32 (p * image.Vertical.Step / image.X.Step))
        Grid.Own(Quantity.Amplitude, [ image.Vertical; between ], perMetre)

    /// Adds to each column the decayed prediction from the one before it in `direction`, in place (Fomel and Guitton,
    /// 2006).
    let private construct (rows: int) (axis: Lateral) (direction: int) (adjoint: bool) (values: float[]) =
        let columns, shifts, decay = values.Length / rows, axis.Shifts, exp (-1.0 / axis.Length)
        for step in 0 .. columns - 1 do
            let order = if adjoint then columns - 1 - step else step
            let target = if direction > 0 then order else columns - 1 - order
            let isFirst = target / axis.Stride % axis.Count = (if direction > 0 then 0 else axis.Count - 1)
            let source = target - direction * axis.Stride
            let own, other, between = target * rows, source * rows, min source target * rows
            for j in 0 .. (if isFirst then -1 else rows - 1) do
                let position = Math.Clamp(float j - float direction * shifts[between + j], 0.0, float (rows - 1))
                let above = int position
                let below, part = min (above + 1) (rows - 1), position - float above
                if adjoint then
                    values[other + above] <- values[other + above] + decay * (1.0 - part) * values[own + j]
                    values[other + below] <- values[other + below] + decay * part * values[own + j]
                else
                    values[own + j] <-
                        values[own + j] + decay * Double.Lerp(values[other + above], values[other + below], part)

    /// A two-sided exponential sum down each column.
    let private downward (rows: int) (decay: float) (values: float[]) : float[] =
        let result = Array.zeroCreate values.Length
        for start in 0..rows .. values.Length - 1 do
            let mutable above, below = 0.0, 0.0
            for j in 0 .. rows - 1 do
                let near, far = start + j, start + rows - 1 - j
                above <- values[near] + decay * above
                result[near] <- result[near] + above
                result[far] <- result[far] + decay * below
                below <- values[far] + decay * below
        result

    /// Exponential smoothing over so many samples down the columns and along the slopes of each lateral axis. Rows and
    /// columns of the operator are scaled to sums of 1, so that it keeps a constant and amplifies nothing.
    let smoother (rows: int) (samples: float) (axes: Lateral list) : ILinearOperator =
        let down, size = downward rows (exp (-1.0 / samples)), axes.Head.Shifts.Length
        let along (adjoint: bool) (values: float[]) (axis: Lateral) =
            let right, left = Array.copy values, Array.copy values
            construct rows axis 1 adjoint right
            construct rows axis -1 adjoint left
            Vectors.add (Vectors.add right 1.0 left) -1.0 values
        let forward (values: float[]) = down (List.fold (along false) values axes)
        let raw =
            LinearOperator.create size size forward (fun values -> List.fold (along true) (down values) (List.rev axes))
        let inverse = Array.map (fun sum -> 1.0 / sum)
        let before =
            List.fold (fun scale _ -> inverse (raw.Adjoint(inverse (raw.Forward scale)))) (Array.create size 1.0) [
                1..12
            ]
        LinearOperator.after
            (LinearOperator.after (LinearOperator.diagonal before) raw)
            (LinearOperator.diagonal (inverse (raw.Forward before)))
