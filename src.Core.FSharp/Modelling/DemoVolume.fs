namespace Seismic.Core.Modelling

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics

/// A small 3-D land survey whose answer is known in closed form: five reflectors over a dome, in a velocity that grows linearly with depth
/// and toward one side. Source lines cross receiver lines, on a square of a given side.
[<Sealed>]
type internal DemoVolume(side: float) =
    static let surfaceVelocity, gradient = 1900.0, Vector3D(0.12, -0.06, 0.6)
    static let levels = [| 270.0; 410.0; 560.0; 700.0; 850.0 |]
    static let stationInterval, lineInterval, longestLag = 50.0, 200.0, 800.0
    static let frequency = 25.0<Hz>

    let centre = Vector3D(0.5 * side, 0.5 * side, 0.0)
    let time = Axis.Time(0.0<s>, 0.004<s>, 251)

    let speed (point: Vector3D) = surfaceVelocity + gradient.Dot(point - centre)

    /// Rays are arcs of circles.
    let traveltime (from: Vector3D) (upTo: Vector3D) =
        let square = (upTo - from).Dot(upTo - from) * gradient.Dot gradient
        Math.Acosh(1.0 + square / (2.0 * speed from * speed upTo)) / gradient.Length

    let depthOf (level: float) (x: float) (y: float) =
        let u, w = (x - centre.X - 100.0) / 600.0, (y - centre.Y) / 450.0
        level * (1.0 - 0.09 * exp (-u * u - w * w) + 0.02 * w)

    /// The least time by way of a reflector (Fermat's principle), by Newton's method along each axis in turn.
    let reflection (level: float) (place: TracePosition3D) =
        let source, receiver =
            Spreads.between (SurfacePoint()) place.Source, Spreads.between (SurfacePoint()) place.Receiver
        let through (at: Vector3D) =
            let point = Vector3D(at.X, at.Y, depthOf level at.X at.Y)
            traveltime source point + traveltime point receiver
        let closer (at: Vector3D) (step: Vector3D) =
            let before, here, after = through (at - step), through at, through (at + step)
            at + (0.5 * (before - after) / (before - 2.0 * here + after)) * step
        let steps = List.replicate 3 [ Vector3D(1.0, 0.0, 0.0); Vector3D(0.0, 1.0, 0.0) ] |> List.concat
        through (List.fold closer (0.5 * (source + receiver)) steps)

    let places = [|
        let lines, stations = [| 0.0 .. lineInterval .. side |], [| 0.5 * stationInterval .. stationInterval .. side |]
        let at (x: float) (y: float) = SurfacePoint(x * 1.0<m>, y * 1.0<m>)
        for sourceX, sourceY in Array.allPairs lines stations do
            for receiverY, receiverX in Array.allPairs lines stations do
                if max (abs (receiverX - sourceX)) (abs (receiverY - sourceY)) < longestLag then
                    { Source = at sourceX sourceY; Receiver = at receiverX receiverY }
    |]

    member _.Places: TracePosition3D[] = places

    /// The bins, along y and along x alike.
    member _.Bins: Axis = Axis.Range(Quantity.Distance, 0.25 * stationInterval, side, 0.5 * stationInterval)

    /// The traces: Ricker wavelets that fade with time and at wide angles, with noise of this share of their RMS.
    member _.Traces(job: Job, noise: float) : Gather =
        let samples = Array.zeroCreate<float32>(places.Length * time.Count)
        let record (trace: int) =
            for k, level in Array.indexed levels do
                let arrival = reflection level places[trace]
                let size =
                    (if k % 3 = 1 then -1.0 else 1.0) * Taper.between 2.6 1.8 (float places[trace].Offset / level)
                    / arrival
                for i in time.Nearest(arrival - 0.06) .. time.Nearest(arrival + 0.06) do
                    let phase = pown (Math.PI * float frequency * (time[i] - arrival)) 2
                    let at = trace * time.Count + i
                    samples[at] <- samples[at] + float32 (size * (1.0 - 2.0 * phase) * exp -phase)
        job.For(places.Length, record)
        Gather.Own(time, places |> Array.map _.AlongX, samples) |> Wavelet.addNoise 1 noise frequency

    /// The true velocity on (depth, y, x).
    member _.Velocity: Grid =
        let z, along = Axis.Depth(0.0<m>, 50.0<m>, 29), Axis.Range(Quantity.Distance, -200.0, side + 200.0, 100.0)
        let surface = Surface(along, along)
        let sample (k: int) =
            float32 (speed (surface.Position(k / z.Count) + Vector3D(0.0, 0.0, z[k % z.Count])))
        Grid.Own(Quantity.Velocity, surface.Below z, Array.init (z.Count * surface.Count) sample)

    /// The columns of a volume under the middle half of each side, where the fold is high.
    member private _.Scored(volume: Grid) : (int * Vector3D)[] =
        let surface = Surface.Of volume
        Array.init surface.Count (fun column -> column, surface.Position column)
        |> Array.filter (fun (_, at) -> max (abs (at.X - centre.X)) (abs (at.Y - centre.Y)) <= 0.25 * side)

    /// For each reflector in those columns of an image, its true place, and how far below that its strongest sample within 30 m lies.
    member this.Misses(image: Grid) : (Vector3D * float)[] = [|
        let z = image.Vertical
        for column, at in this.Scored image do
            for level in levels do
                let depth = depthOf level at.X at.Y
                let first = z.Nearest(depth - 30.0)
                let sizes = [| for i in first .. z.Nearest(depth + 30.0) -> abs (float image[i, column]) |]
                Vector3D(at.X, at.Y, depth), z[first] + z.Step * Interpolation.summit sizes - depth
    |]

    /// The RMS relative error of a velocity in those columns, between the first reflector and the last.
    member this.VelocityError(velocity: Grid) : float =
        let z = velocity.Vertical
        Statistics.rms [|
            for column, at in this.Scored velocity do
                for i in z.Nearest levels[0] .. z.Nearest(0.9 * Array.last levels) ->
                    float velocity[i, column] / speed (Vector3D(at.X, at.Y, z[i])) - 1.0
        |]
