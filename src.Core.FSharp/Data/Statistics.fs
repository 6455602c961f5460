namespace Seismic.Core

open System

/// Order statistics, on which every default that is chosen from data rests.
[<RequireQualifiedAccess>]
module internal Statistics =
    /// Moves the value of a rank to its sorted place, with none larger before it and none smaller after (Hoare, 1961).
    let private select (rank: int) (values: float[]) : unit =
        let mutable low, high = 0, values.Length - 1
        while low < high do
            let pivot = values[low + (high - low) / 2]
            let mutable left, right = low, high
            while left <= right do
                while values[left] < pivot do
                    left <- left + 1
                while values[right] > pivot do
                    right <- right - 1
                if left <= right then
                    let held = values[left]
                    values[left] <- values[right]
                    values[right] <- held
                    left <- left + 1
                    right <- right - 1
            if right < rank then low <- left
            if rank < left then high <- right

    /// Interpolates between the sorted values, of which NaN is the least; NaN when there are none.
    let quantile (fraction: float) (values: float[]) : float =
        if values.Length = 0 then
            nan
        else
            let parted, position = Array.copy values, fraction * float (values.Length - 1)
            let below = int position
            if Array.exists Double.IsNaN parted then Array.Sort parted else select below parted
            let mutable above = parted[min (below + 1) (parted.Length - 1)]
            for k in below + 2 .. parted.Length - 1 do
                if parted[k] < above then above <- parted[k]
            Double.Lerp(parted[below], above, position - float below)

    let median (values: float[]) : float = quantile 0.5 values

    /// The indices of the values between two quantiles. Equal values are taken or left together, whatever their order and
    /// their last digits.
    let between (lower: float, upper: float) (values: float[]) : int[] =
        let slack = Rounding.slack * (values |> Array.fold (fun most value -> max most (abs value)) 0.0)
        let low, high = quantile lower values - slack, quantile upper values + slack
        Array.init values.Length id |> Array.filter (fun i -> values[i] >= low && values[i] <= high)

    /// The standard deviation that the median absolute deviation implies for normal errors.
    let spread (values: float[]) : float =
        let centre = median values
        1.4826 * median (values |> Array.map (fun value -> abs (value - centre)))

    /// The same for errors whose mean is 0, of which those that are not finite are left out.
    let spreadAboutZero (values: float[]) : float =
        1.4826 * median (values |> Array.filter Double.IsFinite |> Array.map abs)

    /// The share of the items that pass a test; NaN if there are none.
    let share (test: 'T -> bool) (items: 'T[]) : float =
        if items.Length = 0 then
            nan
        else
            float (Array.filter test items).Length / float items.Length

    let rms (values: float[]) : float =
        if values.Length = 0 then
            0.0
        else
            sqrt (values |> Array.averageBy (fun value -> value * value))

    /// The mean of independent values, in its standard errors; 0 for fewer than three.
    let significance (values: float[]) : float =
        if values.Length < 3 then
            0.0
        else
            let mean = Array.average values
            let variance = (values |> Array.sumBy (fun value -> (value - mean) ** 2.0)) / float (values.Length - 1)
            mean / sqrt (variance / float values.Length + 1e-12)

    /// The intercept and slope of the least-squares line. The slope is 0 where the points do not fix it.
    let line (points: (float * float)[]) : float * float =
        let meanX, meanY = Array.averageBy fst points, Array.averageBy snd points
        let variance = points |> Array.sumBy (fun (x, _) -> (x - meanX) * (x - meanX))
        let covariance = points |> Array.sumBy (fun (x, y) -> (x - meanX) * (y - meanY))
        let slope = if variance > 0.0 then covariance / variance else 0.0
        meanY - slope * meanX, slope

    /// The largest of 1, 2, 2.5, 4 or 5 times a power of ten that does not exceed the value.
    let roundDown (value: float) : float =
        let scale = 10.0 ** floor (log10 value + 1e-9)
        scale * ([ 5.0; 4.0; 2.5; 2.0; 1.0 ] |> List.find (fun step -> step * scale <= value * (1.0 + 1e-6)))
