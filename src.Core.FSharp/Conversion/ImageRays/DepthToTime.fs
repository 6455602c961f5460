namespace Seismic.Core.Conversion

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Rays

/// Settings of a conversion to time.
type TimeSettings = {
    /// Whether to go straight down instead of along image rays.
    Vertical: bool
    /// The rays see a quartic spline fitted to the model, with knots this far apart, or two samples if that is more.
    Smoothing: float<m>
    /// The x of the result, if not that of the model.
    X: Axis option
    /// The y of the result, if not that of the model.
    Y: Axis option
}

/// The velocities in time of a model. After the rays end, the last Dix velocity continues.
type TimeConversion<'Dix, 'Rms> = {
    /// The interval velocity in time, v/Q in a section.
    Dix: 'Dix
    /// The time-migration velocity, which is the RMS of the Dix velocity.
    Migration: 'Rms
    /// The rays, which say why and where they end.
    Rays: ImageRays
}

/// From velocity in depth to the Dix and time-migration velocities that it gives (Valente, 2013, section 3.3).
[<RequireQualifiedAccess>]
module DepthToTime =
    /// Along image rays, with the least smoothing, at the model's traces.
    let defaults: TimeSettings = { Vertical = false; Smoothing = 0.0<m>; X = None; Y = None }

    /// Two-way time and ∫v² dt down a column, at zero and at each depth below it. The velocity is linear between
    /// samples.
    let private descend (z: Axis) (velocities: float[]) : float[] * float[] * float[] * float[] =
        let depths = Array.append [| 0.0 |] (z.Coordinates() |> Array.filter (fun depth -> depth > 0.0))
        let v = depths |> Array.map (Interpolation.linear (z.Coordinates()) velocities)
        let times, integrals = Array.zeroCreate depths.Length, Array.zeroCreate depths.Length
        for j in 1 .. depths.Length - 1 do
            let thickness, mean = depths[j] - depths[j - 1], 0.5 * (v[j] + v[j - 1])
            let slowness =
                if abs (v[j] - v[j - 1]) < 1e-6 * mean then
                    1.0 / mean
                else
                    log (v[j] / v[j - 1]) / (v[j] - v[j - 1])
            times[j] <- times[j - 1] + 2.0 * thickness * slowness
            integrals[j] <- integrals[j - 1] + 2.0 * thickness * mean
        depths, v, times, integrals

    /// The two-way time straight down to the last depth, at the median of up to 256 columns.
    let internal lastTime (velocity: Grid) : float =
        let count = min 256 velocity.ColumnCount
        Array.init count (fun i ->
            let column = velocity.Column(int (int64 i * int64 velocity.ColumnCount / int64 count)).ToArray()
            let _, _, times, _ = descend velocity.Vertical (Array.map float column)
            Array.last times)
        |> Statistics.median

    let private straight (velocity: Grid) (table: RayTable) (dix: float32[][]) (rms: float32[][]) (ray: int) : Failure =
        let z, time, origin = velocity.Vertical, table.Time, table.Surface.Position ray
        let cell = (Surface.Of velocity).Around(origin.Y, origin.X)
        let depths, v, times, integrals =
            descend z (Array.init z.Count (fun row -> cell.Blend(velocity.Data, z.Count, row)))
        for row in 0 .. time.Count - 1 do
            let on (values: float[]) = Interpolation.linear times values time[row]
            let own, below = on v, max 0.0 (time[row] - Array.last times)
            table.Set(row, ray, Vector3D(0.0, 0.0, on depths + 0.5 * own * below), own, 1.0)
            for i in 0 .. dix.Length - 1 do
                dix[i][ray * time.Count + row] <- float32 own
                rms[i][ray * time.Count + row] <-
                    float32 (if row = 0 then own else sqrt ((on integrals + own * own * below) / time[row]))
        Failure.none

    /// Traces one ray by fourth-order Runge–Kutta steps no longer than half the medium's finest detail.
    let private bent
        (medium: GridMedium)
        (azimuths: struct (float * float)[])
        (table: RayTable)
        (dix: float32[][])
        (rms: float32[][])
        (ray: int)
        =
        let time, origin, detail = table.Time, table.Surface.Position ray, medium.Detail
        let mutable tube = ImageRay.launch medium origin
        let mutable first = ImageRay.rate medium tube
        let mutable k = Matrix2()
        let mutable failure = Failure.none
        let mutable row = 0
        let mutable integral = 0.0
        while row < time.Count && failure.Row > row do
            let v = first.Ray.Position.Length
            let inverse = (ImageRay.metric tube).Inverse
            table.Set(row, ray, tube.Ray.Position - origin, v, ImageRay.spreading tube)
            for i in 0 .. dix.Length - 1 do
                let at = ray * time.Count + row
                if azimuths.Length = 0 then
                    let f = v * sqrt (sqrt inverse.Determinant)
                    if row > 0 then
                        integral <- integral + 0.5 * time.Step * (f * f + pown (float (dix[i][at - 1])) 2)
                    dix[i][at] <- float32 f
                else
                    integral <- 2.0 / k.Inverse.Form(azimuths[i], azimuths[i])
                    dix[i][at] <- float32 (v / Azimuths.spreadingFactor azimuths[i] inverse k)
                rms[i][at] <- float32 (if row = 0 then v else sqrt (integral / time[row]))
                if not (VelocityLimits.possible (float (dix[i][at]))) then
                    failure <- { Row = row; Ray = ray; Reason = ConversionStop.RaysCrossed }
            let count = Math.Clamp(int (ceil (v * time.Step / detail)), 1, 1000)
            let step = 0.5 * time.Step / float count
            for _ in 1..count do
                let struct (next, integrated) = ImageRay.step medium step tube first k
                tube <- next
                k <- integrated
                first <- ImageRay.rate medium tube
            row <- row + 1
        failure

    let private convert (job: Job) (settings: TimeSettings) (time: Axis) (azimuths: float<deg> list) (velocity: Grid) =
        time.Expect(Quantity.Time, "output axis")
        Require.that (time.First = 0.0) $"The times must start at 0, not at {time.First:G6} s."
        Require.within "smoothing length" 0.0 1e6 settings.Smoothing
        Require.that (not settings.Vertical || settings.Smoothing = 0.0<m>) "The vertical conversion does not smooth."
        let surface = (Surface.Of velocity).With(Option.toObj settings.Y, Option.toObj settings.X)
        let table, directions = RayTable(time, surface), azimuths |> List.map Azimuths.direction |> List.toArray
        let fields () =
            Array.init (max 1 directions.Length) (fun _ -> Array.zeroCreate<float32> table.Depth.Length)
        let dix, rms = fields (), fields ()
        let trace =
            if settings.Vertical then
                straight velocity
            else
                bent (GridMedium(velocity, float settings.Smoothing)) directions
        let failure = job.Init(surface.Count, trace table dix rms) |> Array.reduce Failure.earlier
        Require.that (failure.Row > 0) "The model is too rough for a smooth fit. Convert it vertically, or smooth it."
        let rays = ImageRays(table, table.Inspect(job, 10.0, failure))
        let last = rays.Time.Count - 1
        for interval, mean in Array.zip dix rms do
            for start in 0 .. time.Count .. interval.Length - 1 do
                let f, integral = interval[start + last], time[last] * pown (float mean[start + last]) 2
                for row in last + 1 .. time.Count - 1 do
                    interval[start + row] <- f
                    mean[start + row] <-
                        float32 (sqrt ((integral + float (f * f) * (time[row] - time[last])) / time[row]))
        let grids = Array.map (fun values -> Grid.Own(Quantity.Velocity, surface.Below time, values))
        grids dix, grids rms, rays

    /// Converts a section to these times, which start at zero.
    let section
        (job: Job)
        (settings: TimeSettings)
        (time: Axis)
        (velocity: DepthVelocity)
        : TimeConversion<DixVelocity, RmsVelocity> =
        let dix, rms, rays = convert job settings time [ 0.0<deg> ] velocity.Grid
        { Dix = DixVelocity dix[0]; Migration = RmsVelocity rms[0]; Rays = rays }

    /// Converts a volume on (depth, y, x) to one volume for each azimuth, measured from +x toward +y. With no azimuths
    /// there is one volume, the mean over all of them: v/√det Q.
    let volume
        (job: Job)
        (settings: TimeSettings)
        (time: Axis)
        (azimuths: float<deg> list)
        (velocity: Grid)
        : TimeConversion<ImmutableArray<Grid>, ImmutableArray<Grid>> =
        let dix, rms, rays =
            convert job settings time azimuths (VelocityLimits.volume Quantity.Depth "depth velocity" velocity)
        {
            Dix = ImmutableArray.CreateRange dix
            Migration = ImmutableArray.CreateRange rms
            Rays = rays
        }
