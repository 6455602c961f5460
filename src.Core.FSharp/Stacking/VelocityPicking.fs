namespace Seismic.Core.Stacking

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// The outcome of automatic velocity analysis.
type PickedVelocity = {
    /// The smooth RMS velocity, at every CMP and the data's times. If those start late, it continues up to time 0.
    Velocity: RmsVelocity
    /// The interval velocity whose RMS it is, on the same grid, with the smoothing under which it was fitted.
    Interval: DixResult
    /// The picks that it was fitted to.
    Picks: ImmutableArray<VelocityPick>
    /// The spectra that were picked, on (time, velocity, x).
    Spectra: Grid
}

/// Automatic velocity analysis, in three steps. A trend for the whole line is found first, and then a path near it at
/// each analysis point. The peaks along those paths are picked between samples. Last, one smooth interval velocity is
/// fitted to all the picks, so the result is smooth along the line and always has a Dix inverse. At sea, all three
/// are done on the rock below the floor.
[<RequireQualifiedAccess>]
module VelocityPicking =
    /// The second scan reaches this far in ln v to each side of what the first found.
    let private margin = 0.35

    /// The first scan measures so many gathers.
    let private scanned = 32

    /// A trend is found for each stretch of so many analysis points, from three times as many to each side.
    let private stretch = 16

    /// An overview has so many places.
    let private viewed = 3

    let internal nothingLinesUp = "No reflections line up in the CMP gathers, so no velocity can be picked."

    /// Neighbouring CMPs are merged until a gather has about this many traces.
    let private leastFold = 16

    /// The x and the traces of each gather that is analysed.
    let internal gathersOf (geometry: Geometry) : (float * int[])[] =
        let merge = Math.Clamp((leastFold + geometry.NominalFold - 1) / geometry.NominalFold, 1, 8)
        [| 0 .. geometry.Bins.Count - 1 |]
        |> Sweep.parts (geometry.Bins.Count / merge)
        |> Array.map (fun bins ->
            bins |> Array.averageBy (fun bin -> geometry.Bins[bin]), Array.collect geometry.Cmp bins)
        |> Array.filter (fun (_, traces) -> traces.Length > 1)

    let private contrastOf (axes: SpectrumAxes) (parts: seq<float * VelocitySpectrum>) : float[][] =
        VelocitySpectrum.blend axes parts |> VelocitySpectrum.correlation axes |> VelocitySpectrum.contrast

    let private ofRock
        (sea: WaterLayer option)
        (axes: SpectrumAxes)
        (x: float)
        (whole: VelocitySpectrum)
        : VelocitySpectrum =
        sea |> Option.fold (fun spectrum water -> WaterStripping.spectrum water axes x spectrum) whole

    /// The data's times, continued up to 0 so that they hold the ground above a late record.
    let internal fromSurface (time: Axis) : Axis =
        let missing = max 0 (int (time.First / time.Step + 1e-6))
        Axis(Quantity.Time, time.First - float missing * time.Step, time.Step, time.Count + missing)

    /// Every velocity that a line's moveout could show.
    let private wideAxes (geometry: Geometry) (source: ITraceSource) : SpectrumAxes =
        let scales = Scales(geometry, source)
        let possible (velocity: float) =
            Math.Clamp(log velocity, log VelocityLimits.slowest + margin, log VelocityLimits.fastest - 2.0 * margin)
        let slowest, fastest = possible scales.Slowest, possible scales.Fastest
        {
            Times = VelocityFit.times scales.Period source.Time
            LogVelocities = Axis.Range(Quantity.Index, min slowest (fastest - margin), fastest, 0.015)
            Period = scales.Period
        }

    /// Scans a few gathers over all of those, to narrow the range for the rest.
    let private chooseAxes
        (job: Job)
        (sea: WaterLayer option)
        (geometry: Geometry)
        (source: ITraceSource)
        (gathers: (float * int[])[])
        : SpectrumAxes =
        let wide = wideAxes geometry source
        let usual = Statistics.median (gathers |> Array.map (snd >> Array.length >> float))
        let some = gathers |> Array.filter (fun (_, traces) -> float traces.Length >= 0.5 * usual) |> Sweep.some scanned
        let measure (x: float, traces: int[]) =
            ofRock sea wide x (VelocitySpectrum.measure job wide source [| traces |])
        let spectra = job.Init(some.Length, fun i -> 1.0, measure some[i])
        let water = sea |> Option.toArray |> Array.map (fun water -> log (float water.Velocity))
        let trend = Array.append water (VelocityTrend.find wide None (contrastOf wide spectra))
        // Where nothing holds the trend its ends are a toss-up, which must not move the velocities that are tried.
        let origin, step = wide.LogVelocities.First, 0.008
        let first = origin + step * float (Rounding.nearest ((Array.min trend - margin - origin) / step))
        {
            wide with
                LogVelocities = Axis.Range(Quantity.Index, first, Array.max trend + margin, step)
        }

    /// A peak this far from the path, in ln v, has half its weight.
    let private corridor = 0.08

    /// A peak has its whole weight once it stands this share above those within a period.
    let private clearLead = 0.05

    /// The events along a path. Each is a maximum, in time and in velocity, of the energy that the traces share:
    /// semblance itself stays high on the flanks of a wavelet, at velocities that trade off against the time. A weight
    /// fades toward each limit, since a pick that came or went with all of it would move the fit where picks are few.
    let internal peaks (axes: SpectrumAxes) (x: float) (path: float[]) (spectrum: VelocitySpectrum) : VelocityPick[] =
        let correlation = VelocitySpectrum.correlation axes spectrum
        let contrast = VelocitySpectrum.contrast correlation
        let rows, speeds = axes.Times.Count, axes.LogVelocities
        let crest =
            Array.init rows (fun i ->
                Math.Clamp(VelocitySpectrum.climb correlation[i] (speeds.Nearest path[i]), 1, speeds.Count - 2))
        let energy = Array.init rows (fun i -> float spectrum.Shared[crest[i] * rows + i])
        [|
            for i in 1 .. rows - 2 do
                let row, v = correlation[i], crest[i]
                let velocity = speeds[v] + speeds.Step * Interpolation.peak row[v - 1] row[v] row[v + 1]
                let rival = Array.append energy[max 0 (i - 3) .. i - 2] energy[i + 2 .. i + 3] |> Array.fold max 0.0
                let belief =
                    Taper.between (1.25 * corridor) (0.75 * corridor) (abs (velocity - path[i]))
                    * Taper.between 0.0 clearLead (1.0 - rival / energy[i])
                if
                    energy[i] >= max energy[i - 1] energy[i + 1]
                    && row[v] >= max row[v - 1] row[v + 1]
                    && belief > 0.0
                    && contrast[i][v] > 0.0
                then
                    let floor = row[v] - 0.3 * contrast[i][v]
                    let extent (side: int) =
                        Seq.initInfinite (fun k -> v + side * k)
                        |> Seq.takeWhile (fun u -> u >= 0 && u < row.Length && row[u] >= floor)
                        |> Seq.length
                    let width = float (extent 1 + extent -1 - 1) * speeds.Step
                    let shift = Interpolation.peak energy[i - 1] energy[i] energy[i + 1]
                    {
                        X = x * 1.0<m>
                        Time = (axes.Times[i] + shift * axes.Times.Step) * 1.0<s>
                        Velocity = exp velocity * 1.0<m / s>
                        // Lateral changes and anisotropy bias even a sharp peak, so its width counts only so far.
                        Weight = belief * contrast[i][v] ** 1.5 / (width + 0.1)
                    }
        |]

    let private pictures (axes: SpectrumAxes) (points: Axis) (spectra: VelocitySpectrum[]) : Grid =
        let low, high, count = exp axes.LogVelocities.First, exp axes.LogVelocities.Last, axes.LogVelocities.Count
        let speeds = Axis(Quantity.Velocity, low, (high - low) / float (count - 1), count)
        let panel (spectrum: VelocitySpectrum) =
            let correlation = VelocitySpectrum.correlation axes spectrum
            Array.init axes.Size (fun k ->
                let row = correlation[k % axes.Times.Count]
                let struct (below, above, fraction) = axes.LogVelocities.Bracket(log speeds[k / axes.Times.Count])
                float32 (Math.Clamp(Double.Lerp(row[below], row[above], fraction), 0.0, 1.0)))
        Grid.Own(Quantity.Coherence, [ axes.Times; speeds; points ], Array.collect panel spectra)

    /// Spectra at a few places, on (time, velocity, x), over every velocity that the moveout could show.
    let internal overview (job: Job) (geometry: Geometry) (source: ITraceSource) : Grid =
        let axes, bins, gathers = wideAxes geometry source, geometry.Bins, gathersOf geometry
        let step = float bins.Count * bins.Step / float (viewed + 1)
        let points = Axis(Quantity.Distance, bins.First - 0.5 * bins.Step + step, step, viewed)
        let measure (p: int) =
            let nearest = gathers |> Array.sortBy (fun (x, _) -> abs (x - points[p])) |> Array.truncate viewed
            VelocitySpectrum.measure job axes source (Array.map snd nearest)
        pictures axes points (job.Init(viewed, measure))

    /// As `pick`, under a sea that is known to be there or not. It gives nothing if no reflections line up.
    [<TailCall>]
    let rec internal tryPick
        (job: Job)
        (sea: WaterLayer option)
        (surface: float<m / s> option)
        (geometry: Geometry)
        (source: ITraceSource)
        : PickedVelocity option =
        geometry.RequirePrestack "Velocity analysis"
        surface |> Option.iter VelocityLimits.check
        let gathers = gathersOf geometry
        Require.that
            (gathers.Length > 0)
            "Velocity analysis needs CMPs of more than one trace, but these data are single fold."
        let axes = chooseAxes (job.Part(0.0, 0.15)) sea geometry source gathers
        let points = VelocityFit.points geometry (gathers.Length / 2 + 1)
        let count = points.Count
        // A gather halfway between two points counts at both.
        let near (p: int) =
            gathers
            |> Array.filter (fun (x, _) -> count = 1 || abs (points.IndexOf x - float p) <= 0.5 + Rounding.slack)
        let measure (p: int) =
            let spectrum = VelocitySpectrum.measure job axes source (Array.map snd (near p))
            Array.append spectrum.Shared spectrum.Possible
        let whole =
            job.Part(0.15, 0.75).Share(count, measure)
            |> Array.map (fun both -> { Shared = both[.. axes.Size - 1]; Possible = both[axes.Size ..] })
        let own = job.Silent.Init(count, fun p -> ofRock sea axes points[p] whole[p])
        let among (spectra: VelocitySpectrum[]) (radius: int) (at: float) =
            seq {
                for q in max 0 (int (ceil at) - radius) .. min (count - 1) (int at + radius) ->
                    float (radius + 1) - abs (float q - at), spectra[q]
            }
        let around = among own
        // A long line crosses different basins, so each stretch of some spreads has a trend of its own.
        let stretches = Sweep.parts ((count + stretch - 1) / stretch) [| 0 .. count - 1 |]
        let trendOf (k: int) =
            let trend =
                VelocityTrend.find
                    axes
                    None
                    (contrastOf axes (around (3 * stretch) (Array.averageBy float stretches[k])))
            Array.create stretches[k].Length trend
        let trends = job.Part(0.75, 0.8).Init(stretches.Length, trendOf) |> Array.concat
        let pathOf (p: int) = VelocityTrend.find axes (Some trends[p]) (contrastOf axes (around 4 (float p)))
        let paths = job.Part(0.8, 0.9).Init(count, pathOf)
        let local = job.Silent.Init(count, float >> around 1 >> VelocitySpectrum.blend axes)
        match job.Silent.Init(count, fun p -> peaks axes points[p] paths[p] local[p]) |> Array.concat with
        | [||] -> if sea.IsSome then tryPick job.Silent None surface geometry source else None
        | found ->
            let prior =
                Grid.Own(Quantity.Velocity, [ axes.Times; points ], paths |> Array.collect (Array.map (exp >> float32)))
            let top = if sea.IsSome then None else surface
            let fitted, picks = VelocityFit.robust job.Silent axes.Period geometry prior top found
            let times, rock = fromSurface source.Time, fitted.Velocity.Grid
            let interval, seen =
                match sea with
                | None -> DixVelocity(rock.Resample(times, geometry.Bins)), picks
                | Some water ->
                    DixVelocity(WaterStripping.interval water times geometry.Bins rock),
                    Array.map (WaterStripping.pick water) picks
            job.Report 1.0
            Some {
                Velocity = Dix.toRms interval
                Interval = { fitted with Velocity = interval }
                Picks = ImmutableArray.CreateRange seen
                Spectra =
                    pictures axes points (Array.init count (float >> among whole 1 >> VelocitySpectrum.blend axes))
            }

    /// Picks a survey. `surface`, if known, is the velocity just below the surface. The sea floor is looked for unless
    /// that velocity rules out water.
    let pick (job: Job) (surface: float<m / s> option) (geometry: Geometry) (source: ITraceSource) : PickedVelocity =
        tryPick job (SeaFloor.findUnder job.Silent surface geometry source) surface geometry source
        |> Option.defaultWith (fun () -> Require.fail $"{nothingLinesUp} Look at their semblance, and at the geometry.")
