namespace Seismic.Core.Tomography

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A sample of an image.
[<Struct>]
type internal ImagePoint = { Row: int; Column: int }

/// A reflector as far as it could be followed, or as it was given: its depth at each of some x, which increase.
[<NoEquality; NoComparison>]
type internal Tracked = {
    Places: float[]
    Depths: float[]
    /// Its signed amplitude where it was first seen.
    Amplitude: float
    IsGiven: bool
} with

    /// A horizon in depth. Of several points at one x, the nearest to the line counts.
    static member Of(horizon: Interpretation.PickedHorizon) : Tracked =
        let points =
            horizon.Points
            |> Seq.filter _.IsFinite
            |> Seq.sortBy (fun point -> point.X, abs point.Y)
            |> Seq.distinctBy _.X
            |> Seq.toArray
        {
            Places = points |> Array.map _.X
            Depths = points |> Array.map _.Z
            Amplitude = 0.0
            IsGiven = true
        }

    member this.First: float = this.Places[0]
    member this.Last: float = Array.last this.Places

    /// It is level beyond its ends.
    member this.DepthAt(x: float) : float = Interpolation.linear this.Places this.Depths x

    /// The stretch around an x in which each (depth, x) passes a test. It keeps at least one point.
    member this.Around(place: float, holds: float -> float -> bool) : Tracked =
        let middle = Seq.init this.Places.Length id |> Seq.minBy (fun k -> abs (this.Places[k] - place))
        let last (beyond: seq<int>) =
            beyond |> Seq.takeWhile (fun k -> holds this.Depths[k] this.Places[k]) |> Seq.fold (fun _ k -> k) middle
        let from, upTo = last (seq { middle - 1 .. -1 .. 0 }), last (seq { middle + 1 .. this.Places.Length - 1 })
        { this with Places = this.Places[from..upTo]; Depths = this.Depths[from..upTo] }

/// The strong reflectors of a depth image, on (depth, x).
[<Sealed>]
type internal Reflectors(image: Grid) =
    /// A reflector is followed as long as it keeps this share of its first amplitude, on average.
    static let faintest = 0.2

    /// The steepest dip that is followed, 60°, beyond which migration's taper leaves little.
    static let steepest = 1.75

    /// Beyond a gap, it is taken up again by a lobe with this share of that amplitude.
    static let resumed = 2.0 * faintest

    let z, x = image.Vertical, image.X

    let envelope =
        let spectrum = TraceSpectrum(z.Count, z.Step)
        let quadrature = spectrum.Response(fun _ -> Complex.ImaginaryOne)
        Array.init x.Count (fun column ->
            let turned = image.Column(column).ToArray()
            spectrum.Filter(quadrature, Span turned)
            turned |> Array.mapi (fun row value -> Double.Hypot(float value, float image[row, column])))

    /// The rows of the path from a point to one side that gathers the most of `strength`, less `faintest` for each column. It is found by
    /// dynamic programming. A step stays within a lobe of the wavelet, so that it cannot reach a parallel bed.
    let path (strength: int -> int -> float) (from: ImagePoint) (side: int) : int list =
        let reach = int (ceil (steepest * x.Step / z.Step))
        let columns = [| from.Column + side .. side .. (if side > 0 then x.Count - 1 else 0) |]
        let advance (sums: float[], _: int[]) (column: int) =
            let next, origins = Array.create z.Count -infinity, Array.zeroCreate z.Count
            for origin in 0 .. z.Count - 1 do
                if Double.IsFinite sums[origin] then
                    for way in [ -1; 1 ] do
                        let mutable row = origin
                        let isInLobe (at: int) =
                            at = origin || strength at column > 0.0 || strength at (column - side) > 0.0
                        while row >= 0 && row < z.Count && abs (row - origin) <= reach && isInLobe row do
                            let own = strength row column
                            if own > 0.0 && sums[origin] + own - faintest > next[row] then
                                next[row] <- sums[origin] + own - faintest
                                origins[row] <- origin
                            row <- row + way
            next, origins
        let stages =
            columns
            |> Array.scan advance (Array.init z.Count (fun row -> if row = from.Row then 0.0 else -infinity), [||])
        let best = Seq.init stages.Length id |> Seq.maxBy (fun k -> Array.max (fst stages[k]))
        let last = Seq.init z.Count id |> Seq.maxBy (Array.get (fst stages[best]))
        List.scanBack (fun k row -> (snd stages[k])[row]) [ 1..best ] last |> List.tail

    /// The points of a path and of those that take it up. A fault or a step breaks a reflector over about the length `gap`, and the path then
    /// strays along the diffraction's tail. So it may be taken up from anywhere in a faint end of up to three gaps, if that gains more than the gap costs.
    let broken (gap: float) (strength: int -> int -> float) (from: ImagePoint) (side: int) : ImagePoint[] =
        let columns, rows = max 2 (int (gap / x.Step)), int (0.5 * gap / z.Step)
        let at (point: ImagePoint) = strength point.Row point.Column
        let worth (points: ImagePoint[]) = points |> Array.sumBy (fun point -> at point - faintest)
        let onward (start: ImagePoint) =
            Array.ofList (start.Row :: path strength start side)
            |> Array.mapi (fun k row -> { Row = row; Column = start.Column + side * k })
        let takenUp (points: ImagePoint[]) =
            let last, before = Array.last points, points[max 0 (points.Length - 1 - columns)]
            // It is sought along the dip, or a flank would lead to the bed above it.
            let ahead (column: int) =
                last.Row
                + (last.Row - before.Row) * abs (column - last.Column) / max 1 (abs (last.Column - before.Column))
            [
                for column in last.Column + side * (columns / 2) .. side .. last.Column + side * columns do
                    for row in max 0 (ahead column - rows) .. min (z.Count - 1) (ahead column + rows) do
                        if column >= 0 && column < x.Count && strength row column > resumed then
                            { Row = row; Column = column }
            ]
            |> List.sortBy (fun point -> -(at point), abs (point.Row - ahead point.Column))
            |> List.tryHead
            |> Option.map (onward >> Array.append points)
        let longer (points: ImagePoint[]) =
            [ points.Length - 1 .. -(columns / 2) .. max 0 (points.Length - 1 - 3 * columns) ]
            |> List.takeWhile (fun cut ->
                Array.sumBy at points[cut + 1 ..] <= resumed * float (points.Length - 1 - cut))
            |> List.choose (fun cut -> takenUp points[..cut])
            |> List.filter (fun other -> worth other > worth points + faintest * float columns)
            |> List.sortByDescending worth
            |> List.tryHead
            |> Option.map (fun other -> other, other)
        let first = onward from
        List.last (first :: List.unfold longer first)

    member _.Image: Grid = image

    member _.Nearest(depth: float, at: float) : ImagePoint = { Row = z.Nearest depth; Column = x.Nearest at }

    /// The envelope's mean over some distance to either side, which is less than one column's for noise and steep swings.
    member _.Strength(point: ImagePoint, distance: float) : float =
        let radius = int (distance / x.Step)
        let first, last = max 0 (point.Column - radius), min (x.Count - 1) (point.Column + radius)
        let mutable sum = 0.0
        for column in first..last do
            sum <- sum + envelope[column][point.Row]
        sum / float (last - first + 1)

    /// The point between two depths at an x whose `Strength` is greatest.
    member this.Strongest(upper: float, lower: float, at: float, distance: float) : ImagePoint =
        seq { z.Nearest upper .. max (z.Nearest upper) (z.Nearest lower) }
        |> Seq.map (fun row -> { Row = row; Column = x.Nearest at })
        |> Seq.maxBy (fun point -> this.Strength(point, distance))

    /// The largest lobe within some distance above and below a point. With a sign, it is the largest that has it.
    member _.LobeNear(point: ImagePoint, distance: float, sign: float option) : ImagePoint =
        let rows = max 1 (int (distance / z.Step))
        let size (row: int) =
            let value = float image[row, point.Column]
            sign |> Option.fold (fun _ own -> own * value) (abs value)
        {
            point with
                Row = seq { max 0 (point.Row - rows) .. min (z.Count - 1) (point.Row + rows) } |> Seq.maxBy size
        }

    /// Follows the lobe at a point to both sides, over gaps of up to two wavelengths and through the (depth, x) that are `allowed`.
    member _.Track(from: ImagePoint, wavelength: float, allowed: float -> float -> bool) : Tracked =
        let first = float image[from.Row, from.Column]
        // No stretch counts for more than the first, or a bright one would pay for a long way through noise.
        let strength (row: int) (column: int) =
            if first <> 0.0 && allowed z[row] x[column] then
                min 1.0 (float image[row, column] / first)
            else
                0.0
        let side = broken (2.0 * wavelength) strength from
        let points = Array.append (Array.rev (side -1)) (Array.tail (side 1))
        let crest ({ Row = row; Column = column }: ImagePoint) =
            let value (at: int) = float image[Math.Clamp(at, 0, z.Count - 1), column] * float (sign first)
            let mutable top = row
            for way in [ -1; 1 ] do
                while value (top + way) > value top do
                    top <- top + way
            z[top] + z.Step * Interpolation.peak (value (top - 1)) (value top) (value (top + 1))
        {
            Places = points |> Array.map (fun point -> x[point.Column])
            Depths = Array.map crest points
            Amplitude = first
            IsGiven = false
        }
