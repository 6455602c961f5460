namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Tomography
open Seismic.Core.Wavefronts

/// One pass of a volume's tomography: a migration, its picks, and the model that explains them.
[<NoEquality; NoComparison>]
type internal VolumePass = {
    /// ln v on (z, y, x).
    Model: Spline
    /// A sample of the gathers in the model before, on (depth, class, place).
    Gathers: Grid
    Picks: int
    /// The share of them that the model explains.
    Fitted: float
    /// The robust deviation of the moveout that it leaves, s.
    Misfit: float
    /// Only the last pass has these.
    Errors: VolumeErrors option
}

/// Refines the model of a 3-D survey by stereotomography. Shots are too sparse to give slopes, so picks come from migrated gathers.
/// Each model focuses the reflections better, so they are picked again in it.
[<RequireQualifiedAccess>]
module internal VolumeRefining =
    let private mostPasses = 4

    /// A pass is the last if the model that it started from leaves less than this factor more moveout than its own does.
    let private settled = 1.1

    /// The gathers that are picked have so many columns to a wavelength of the median rock, and so many depths to one of the slow rock.
    let private columns, private depths = 2.0, 12.0

    /// Sites lie so many columns apart, so that neighbours share few.
    let private siteStep = 3

    /// Their aperture is this share of the depth, which holds dips of 25° at the bottom and steeper ones above.
    let private aperture = 0.5

    /// The start is smoothed to knots so many wavelengths apart in depth, and a spread apart sideways. Rays would see finer detail that the
    /// gathers do not, and the picks would inherit it.
    let private knots = 2.0

    /// The gathers of about so many sites stand for a model.
    let private shown = 144

    /// The ground whose reflections have rays that pass through an image's: half a spread around it, as far as the fold is at least half.
    let region (area: Area) (image: Rectangle) : Rectangle =
        image.Widened(0.5 * area.FarOffset).Within(Rectangle.Of area.Covered)

    /// The picks under a region in a model, and a sample of their gathers.
    let private pick
        (job: Job)
        (line: Acquisition)
        (ranks: RankClasses)
        (z: Axis, y: Axis, x: Axis)
        (model: LogVolume)
        =
        let area, classes = line.Geometry.Area.Value, ranks.Classes
        let usual = Kirchhoff.usual z (aperture * z.Last) x line.Traces
        let migration =
            VolumeMigration(
                { usual with Aperture = max usual.Aperture (area.Y.Step * 1.0<m>) },
                y,
                model.ToGrid(),
                area,
                line.Traces
            )
        let isSite (axis: Axis) (index: int) =
            index >= VolumeEvents.Reach
            && index < axis.Count - VolumeEvents.Reach
            && (index - axis.Count / 2) % siteStep = 0
        let every = max 1 (int (sqrt (float (y.Count * x.Count) / float (shown * siteStep * siteStep)))) * siteStep
        let widened (axis: Axis) (indices: int[]) = [|
            max 0 (indices[0] - VolumeEvents.Reach) .. min (axis.Count - 1) (Array.last indices + VolumeEvents.Reach)
        |]
        let size, period = z.Count * classes.Count, line.Scales.Period
        let ofTile (part: Job) (tile: ImageTile) =
            let whole = { Ys = widened y tile.Ys; Xs = widened x tile.Xs }
            let gathers = migration.Gathers(part.Part(0.0, 0.9), classes, whole)
            let sites = Array.allPairs (Array.filter (isSite x) tile.Xs) (Array.filter (isSite y) tile.Ys)
            let local (i: int, j: int) = i - whole.Xs[0], j - whole.Ys[0]
            let picks =
                part
                    .Part(0.9, 1.0)
                    .Share(sites.Length, fun k -> VolumeEvents.atColumn period model ranks gathers (local sites[k]))
            let sample =
                sites
                |> Array.filter (fun (i, j) -> (i - x.Count / 2) % every = 0 && (j - y.Count / 2) % every = 0)
                |> Array.collect (local >> fun (i, j) -> Array.sub gathers.Data ((i * whole.Ys.Length + j) * size) size)
            Array.concat picks, sample
        let own, joining = VolumeMigration.Own(job, migration.Tiles classes.Count, ofTile)
        let sample = Array.concat (joining.Joined(Array.map snd own))
        let places = Axis(Quantity.Index, 0.0, 1.0, max 1 (sample.Length / size))
        Array.concat (joining.Joined(Array.map fst own)),
        Grid.Own(
            Quantity.Amplitude,
            [ z; Axis(Quantity.Index, 0.0, 1.0, classes.Count); places ],
            (if sample.Length = 0 then Array.zeroCreate size else sample)
        )

    /// What a pick at a depth is worth at most, for columns this far apart. Its site sums the traces of a Fresnel zone, of radius √(λz/2),
    /// around each column that it stacks. However small their residuals are, the sites on that ground make one measurement together, and so do
    /// the near and the far pick of each, which share most of their offsets.
    let private mostWorth (spacing: float) (wavelength: float) (depth: float) : float =
        let radius = sqrt (0.5 * wavelength * depth) + float VolumeEvents.Reach * spacing
        0.5 * pown (float siteStep * spacing / radius) 2 / System.Math.PI

    let private settingsOf (prepared: Prepared) (worth: float -> float) : VolumeSettings = {
        MostWorth = worth
        Smoothing = defaultArg prepared.Wishes.Smoothing 1.0
        Priors =
            fun bounces -> [
                VolumePriors.trend prepared.Current.Geometry.FarOffset (1.0 / Priors.offTrend) bounces
                for velocity in Option.toList prepared.Wishes.SurfaceVelocity do
                    VolumePriors.surface velocity
            ]
        TimeZero =
            let timing = Priors.timing prepared
            System.Double.Hypot(timing.Zero, timing.Statics)
    }

    /// The passes under a region, from a model on (depth, y, x) and down to a depth, or what prevented the first.
    let run
        (host: IHost)
        (prepared: Prepared)
        (region: Rectangle, bottom: float)
        (start: Grid)
        : Result<VolumePass list, string> =
        let line, wishes = prepared.Current, prepared.Wishes
        let area, from = line.Geometry.Area.Value, Conversion.Surface.Of start
        let wavelengthAt (share: float) =
            let speeds = from.Resample(start, Axis(Quantity.Depth, 0.0, bottom / 20.0, 21)).Data
            line.Scales.Wavelength(Statistics.quantile share (Array.map float speeds))
        let wavelength = wavelengthAt 0.1
        let z = Axis.Covering(Quantity.Depth, 0.0, bottom, wavelength / depths)
        let y, x = region.Nodes(max (min area.X.Step area.Y.Step) (wavelengthAt 0.5 / columns))
        let settings = settingsOf prepared (mostWorth x.Step (wavelengthAt 0.5))
        let ranks = lazy (RankClasses(area, true))
        let pass (index: int) (model: LogVolume) : Result<VolumePass, string> =
            let compute () =
                let picks, gathers = pick (host.Begin $"Picking gathers, pass {index}") line ranks.Value (z, y, x) model
                let job = host.Begin $"Tomography, pass {index}"
                let describe (fit: VolumeFit) =
                    let before = VolumeInversion.scatter job.Silent fit.Problem model
                    let isLast = index = mostPasses || before < settled * fit.Loss.Scale
                    {
                        Model = fit.Model.Spline
                        Gathers = gathers
                        Picks = picks.Length
                        Fitted = fit.Residuals |> Statistics.share (fun own -> fit.Loss.Weight own >= Loss.LeastWeight)
                        Misfit =
                            Statistics.spreadAboutZero (
                                (fit.Residuals, picks) ||> Array.map2 (fun own pick -> own * pick.Error)
                            )
                        Errors =
                            if isLast then
                                Some(VolumeInversion.appraise (host.Begin "Error bars") settings fit)
                            else
                                None
                    }
                VolumeInversion.invert job settings model picks |> Result.mapError _.Reason |> Result.map describe
            let inputs: obj[] = [|
                model.ToGrid()
                z
                y
                x
                wishes.Smoothing
                wishes.SurfaceVelocity
                settings.TimeZero
            |]
            host.Keep($"tomography pass {index}", inputs, compute)
        let smooth =
            let across, along = (region.Widened(0.5 * area.FarOffset)).Nodes area.FarOffset
            let down = Axis.Covering(Quantity.Depth, 0.0, bottom, knots * wavelength)
            LogVolume.Fit(down, across, along, fun at -> from.Sample(start, at.Z, at))
        // A later pass that fails leaves those before it.
        let again (found: VolumePass list) (index: int) =
            let last = List.last found
            if found.Length < index - 1 || last.Errors.IsSome then
                found
            else
                found @ Result.toList (pass index (LogVolume last.Model))
        pass 1 smooth |> Result.map (fun first -> List.fold again [ first ] [ 2..mostPasses ])
