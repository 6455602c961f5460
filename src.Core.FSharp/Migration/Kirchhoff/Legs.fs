namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// The paths between one surface station and every sample of one image column. Two legs make a diffraction time.
[<Sealed>]
type internal Leg(length: int) =
    // One vector more than the column, because interpolation from coarse tables overruns.
    let column () = Array.zeroCreate<float32>(length + Wide.Count)

    /// One-way time, s.
    member val Time: float32[] = column ()

    /// ∂T/∂x at the station, s/m.
    member val Slope: float32[] = column ()

    /// The cosine of the ray's angle from the vertical at the image point.
    member val Cosine: float32[] = column ()

    /// cos θ / (v √T) for the straight ray, tapered by angle.
    member val Obliquity: float32[] = column ()

    /// √T, tapered by angle.
    member val Spreading: float32[] = column ()

    /// The first sample with any weight, rounded down to a whole vector.
    member val First: int = 0 with get, set

/// Gives the legs of one image column at a time. An instance holds buffers, so each thread needs its own.
type internal ILegMaker =
    /// Turns to the column at this x, and writes the depth of each of its samples.
    abstract MoveTo: x: float * depths: float32[] -> unit

    /// Writes the time, slope and cosine of the leg from a station.
    abstract Trace: station: float * depths: float32[] * leg: Leg -> unit

/// Straight legs at the image point's RMS velocity: the double square root (Valente, 2013, eq. 2.2). With η, a leg
/// is shortened by the quartic term of Alkhalifah and Tsvankin (1995).
[<Sealed>]
type internal TimeLegs(velocity: RmsVelocity, anisotropy: Anisotropy option, times: Axis) =
    let slowness = Array.create (Wide.padded times.Count) 1e-3f
    let twiceEta = Array.zeroCreate<float32> slowness.Length
    let mutable here = 0.0

    interface ILegMaker with
        member _.MoveTo(x, depths) =
            here <- x
            let grid = velocity.Grid
            for i in 0 .. times.Count - 1 do
                let v = if grid.Data.Length = 1 then float grid.Data[0] else grid.At(times[i], x)
                slowness[i] <- float32 (1.0 / v)
                depths[i] <- float32 (0.5 * v * times[i])
                if anisotropy.IsSome then
                    twiceEta[i] <- float32 (2.0 * anisotropy.Value.EtaAt(times[i], x))

        member _.Trace(station, depths, leg) =
            let lag = Lanes.all (float32 (station - here))
            for block in 0 .. slowness.Length / Vector<float32>.Count - 1 do
                let i = block * Vector<float32>.Count
                let z, local = Lanes.load depths i, Lanes.load slowness i
                let distance = Vector.SquareRoot(z * z + lag * lag + Lanes.all 1e-12f)
                let inverse = Vector<float32>.One / distance
                Lanes.store leg.Time i (distance * local)
                Lanes.store leg.Slope i (lag * inverse * local)
                Lanes.store leg.Cosine i (z * inverse)
                if anisotropy.IsSome then
                    let square, wide = distance * distance, Lanes.load twiceEta i * lag * lag
                    Lanes.store leg.Time i (local * Vector.SquareRoot(square - wide * lag * lag / (square + wide)))

/// Legs from first-arrival tables, interpolated to the image's depths.
[<Sealed>]
type internal DepthLegs(tables: TraveltimeTables, z: Axis) =
    let coarse = tables.Depths
    let node () = Array.zeroCreate<float32>(Wide.padded coarse.Count + Wide.Count)
    let mean, byX, bySource, byDepth, slope, cosine = node (), node (), node (), node (), node (), node ()
    let coarseDepths = node () |> Array.mapi (fun k _ -> float32 coarse[k])

    /// The first image sample at or below each coarse node.
    let starts =
        Array.init coarse.Count (fun k -> if k = 0 then 0 else Math.Clamp(int (ceil (z.IndexOf coarse[k])), 0, z.Count))

    /// How far each image sample lies from the coarse node above it toward the next.
    let fractions =
        Array.init (Wide.padded z.Count + Wide.Count) (fun i ->
            let struct (_, _, fraction) = coarse.Bracket z[i]
            float32 fraction)

    do
        for k in 0 .. coarse.Count - 2 do
            for i in starts[k] .. starts[k + 1] - 1 do
                fractions[i] <- float32 (max 0.0 (coarse.IndexOf z[i] - float k))

    /// Whole vectors that cover the intervals between coarse nodes: the first sample of each, and the node above it.
    /// A vector may run past the end of its interval, and the next one then overwrites the excess.
    let runs = [|
        for k in 0 .. coarse.Count - 2 do
            for i in starts[k] .. Vector<float32>.Count .. starts[k + 1] - 1 -> struct (i, k)
    |]

    let mutable here = 0.0

    /// Interpolates the mean slowness, the slope and the cosine, and turns the first into time.
    member private _.Refine(depths: float32[], lag: Vector<float32>, leg: Leg) : unit =
        let weights, means, slopes, cosines = fractions, mean, slope, cosine
        let legTime, legSlope, legCosine, squaredLag = leg.Time, leg.Slope, leg.Cosine, lag * lag
        for struct (i, k) in runs do
            let weight = Lanes.load weights i
            let inline between (nodes: float32[]) =
                Vector.MultiplyAddEstimate(weight, Lanes.all (nodes[k + 1] - nodes[k]), Lanes.all nodes[k])
            Lanes.store legTime i (between means)
            Lanes.store legSlope i (between slopes)
            Lanes.store legCosine i (between cosines)
        for block in 0 .. depths.Length / Vector<float32>.Count - 1 do
            let i = block * Vector<float32>.Count
            let depth = Lanes.load depths i
            Lanes.store legTime i (Lanes.load legTime i * Vector.SquareRoot(depth * depth + squaredLag))

    interface ILegMaker with
        member _.MoveTo(x, depths) =
            here <- x
            for i in 0 .. z.Count - 1 do
                depths[i] <- float32 z[i]

        member this.Trace(station, depths, leg) =
            let lanes, lag = Vector<float32>.Count, Lanes.all (float32 (here - station))
            tables.Column(station, here, mean, byX, bySource)
            let perStep = float32 (1.0 / coarse.Step)
            byDepth[0] <- (mean[1] - mean[0]) * perStep
            for block in 0 .. (coarse.Count - 1) / lanes do
                let k = block * lanes
                Lanes.store byDepth (k + 1) ((Lanes.load mean (k + 2) - Lanes.load mean k) * (0.5f * perStep))
            byDepth[coarse.Count - 1] <- byDepth[coarse.Count - 2]
            // With T = τ r, each derivative of T has a part from τ and a part from r.
            for block in 0 .. (coarse.Count - 1) / lanes do
                let k = block * lanes
                let depth = Lanes.load coarseDepths k + Lanes.all 1e-3f
                let distance = Vector.SquareRoot(depth * depth + lag * lag)
                let radial = Lanes.load mean k / distance
                let across = radial * lag + distance * Lanes.load byX k
                let down = radial * depth + distance * Lanes.load byDepth k
                Lanes.store slope k (distance * Lanes.load bySource k - radial * lag)
                Lanes.store cosine k (down / Vector.SquareRoot(across * across + down * down + Lanes.all 1e-30f))
            this.Refine(depths, lag, leg)

[<RequireQualifiedAccess>]
module internal Leg =
    /// The cosines between which weights fade in: those of the last quarter of the angles up to `maxAngle`.
    let fade (maxAngle: float) : struct (float * float) = struct (cos maxAngle, cos (0.75 * maxAngle))

    /// Fills in the weights of a traced leg, multiplied by `gains`.
    let weigh
        (struct (zeroAt: float, oneAt: float))
        (lag: float)
        (depths: float32[])
        (gains: float32[])
        (leg: Leg)
        : unit =
        let limit, rate = Lanes.all (float32 zeroAt), Lanes.all (float32 (1.0 / (oneAt - zeroAt)))
        let squaredLag, zero = Lanes.all (float32 (lag * lag + 1e-6)), Vector<float32>.Zero
        let cosines, times, spreadings, obliquities = leg.Cosine, leg.Time, leg.Spreading, leg.Obliquity
        let mutable first = depths.Length
        for block in depths.Length / Vector<float32>.Count - 1 .. -1 .. 0 do
            let i = block * Vector<float32>.Count
            let z = Vector.MaxNative(Lanes.load depths i, zero)
            let ramp = Lanes.unitClamp ((Lanes.load cosines i - limit) * rate)
            let taper = ramp * ramp * (Lanes.all 3.0f - ramp - ramp)
            let spreading = taper * Vector.SquareRoot(Vector.MaxNative(Lanes.load times i, zero))
            Lanes.store spreadings i spreading
            Lanes.store obliquities i (spreading * z * Lanes.load gains i / (z * z + squaredLag))
            if Vector.GreaterThanAny(ramp, zero) then first <- i
        leg.First <- first / Wide.Count * Wide.Count
