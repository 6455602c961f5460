namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Quality
open Seismic.Core.Stacking

/// The result of a 3-D survey that is to be judged, before any tie.
[<NoEquality; NoComparison>]
type internal AssessedVolume = {
    Prepared: Prepared
    /// The velocity analysis of the whole, if reflections line up.
    Picked: PickedVolume option
    /// That of the row in its middle.
    OfRow: PickedVelocity option
    /// The last pass of the tomography, if the model is its.
    Pass: VolumePass option
    /// On (depth, y, x).
    Model: Grid
    /// On (depth, absolute offset, y, x).
    Gathers: Grid
    Tie: VolumeTie option
}

/// The verdict and the error bars of a volume. The tests are those of a line, with the gathers of several sections for its one.
[<RequireQualifiedAccess>]
module internal VolumeAssessor =
    /// At most so many sections are reviewed.
    let private mostSections = 32

    /// What a line gets and a volume does not.
    let private limits (prepared: Prepared) : string list = [
        "Predicting multiples and seeking anisotropy work only in 2-D, so neither was done."
        if prepared.Raw.Receivers <> Footing.Ground then
            "The sea is part of the smooth model, and the wavelet was taken to be zero-phase."
        if prepared.Raw.Receivers = Footing.SeaFloor then
            "Receivers on the sea floor were moved to the datum by vertical statics, which is right only in shallow water."
    ]

    let private sum (parts: Grid list) : Grid =
        Grid.Own(Quantity.Depth, parts.Head.Axes, parts |> List.map _.Data |> List.reduce (Array.map2 (+)))

    /// The review of each section, and the variance of depth that they imply, on (depth, y, x).
    let private reviewed (job: Job) (result: AssessedVolume) : GatherReview list * Grid =
        let line, gathers = result.Prepared.Current, result.Gathers
        let area, z, all = line.Geometry.Area.Value, gathers.Vertical, gathers.Axes[2]
        let every = Rounding.up (float all.Count / float mostSections)
        let y = Axis(Quantity.Distance, all.First, all.Step * float every, (all.Count - 1) / every + 1)
        let review (j: int) =
            let at = Axis(Quantity.Distance, y[j], 1.0, 1)
            let model = DepthVelocity(Surface.Inline(Surface(at, gathers.X).Resample(result.Model, z), 0))
            let isCovered (x: float) = area.IsWellCovered(area.ColumnAt(y[j], x))
            let own =
                GatherReview(
                    job.Silent,
                    Earth.smooth,
                    line.Scales,
                    isCovered,
                    model,
                    Surface.Inline(gathers, j * every)
                )
            let shown, unexplained = own.Variances z
            own, sum [ shown; unexplained ], Array.exists isCovered (gathers.X.Coordinates())
        let sections = job.Init(y.Count, review)
        let values = [|
            for i in 0 .. gathers.X.Count - 1 do
                for _, variance, _ in sections do
                    yield! variance.Column(i).ToArray()
        |]
        let anyCovered = sections |> Array.exists (fun (_, _, covered) -> covered)
        [
            for own, _, covered in sections do
                if covered || not anyCovered then own
        ],
        Grid.Own(Quantity.Depth, [ z; y; gathers.X ], values)

    /// The variance that the picks leave open. Without a tomography's, their scatter is the error of the mean velocity.
    let private leftOpen (result: AssessedVolume) (places: Surface) (z: Axis) : Grid =
        match result.Pass |> Option.bind _.Errors with
        | Some errors ->
            let larger = Array.map2 max errors.Variance.Data errors.Apart.Data
            places.Resample(Grid.Own(Quantity.Depth, errors.Variance.Axes, larger), z)
        | None ->
            let scatter = result.Picked |> Option.fold (fun _ own -> own.Scatter) Uncertainty.guessed
            let zero, speeds = (Priors.timing result.Prepared).Zero, places.Resample(result.Model, z)
            let variance (index: int) (speed: float32) =
                float32 (pown (scatter * z[index % z.Count]) 2 + pown (0.5 * zero * float speed) 2)
            Grid.Own(Quantity.Depth, speeds.Axes, Array.mapi variance speeds.Data)

    let private nearWells (farOffset: float) (depths: Axis) (variance: Grid) (tie: VolumeTie) : Grid =
        let places = Surface.Of variance
        let column (index: int) =
            let place = places.Position index
            let away (point: Vector3D) = Double.Hypot(point.X - place.X, point.Y - place.Y)
            let before (depth: float) = places.Sample(variance, depth, place)
            tie.Origins(place, depths)
            |> Array.mapi (fun i origin ->
                float32 (Uncertainty.tied farOffset tie.MisTies away before (depths[i], origin - depths[i])))
        Grid.Own(Quantity.Depth, places.Below depths, Array.concat (Array.init places.Count column))

    /// The assessment, with its grids on the image's depths and positions.
    let assess (job: Job) (result: AssessedVolume) (z: Axis, image: Surface) : Assessment =
        let line, gathers = result.Prepared.Current, result.Gathers
        let area, far = line.Geometry.Area.Value, line.Scales.Spread
        let places, before = Surface(gathers.Axes[2], gathers.X), gathers.Vertical
        let reviews, ofGathers = reviewed (job.Part(0.0, 0.8)) result
        let variance =
            result.Tie
            |> Option.fold (nearWells far z) (sum [ leftOpen result places before; places.Resample(ofGathers, before) ])
        let coarse = places.Resample(Grid.Own(Quantity.Depth, variance.Axes, Array.map sqrt variance.Data), z)
        let trustOf = Trust.map (fun _ -> line.Scales.UsableDepth)
        let covered =
            let isCovered (column: int) =
                area.IsWellCovered(area.ColumnAt((places.Position column).Y, (places.Position column).X))
            match Array.init places.Count id |> Array.filter isCovered with
            | [||] -> Array.init places.Count id
            | some -> some
        let trustedFrom, trusted = Trust.stretch covered (trustOf coarse)
        let errors, geometry = result.Pass |> Option.bind _.Errors, line.Geometry
        let disagreement (apart: Grid) =
            let squares = places.Resample(apart, z)
            Statistics.rms [|
                for column in covered do
                    for i in 0 .. z.Count - 1 do
                        if z[i] > 0.0 && z[i] < far then
                            sqrt (float squares[i, column]) / max z[i] (0.5 * far)
            |]
        let speeds = places.Resample(result.Model, z)
        let byColumn =
            DepthVelocity(
                Grid.Own(Quantity.Velocity, [ z; Axis(Quantity.Distance, 0.0, 1.0, places.Count) ], speeds.Data)
            )
        let mute = result.Prepared.Filters.Mute |> Option.filter (fun _ -> result.Prepared.Wishes.Mute.IsNone)
        let misTies = result.Tie |> Option.fold (fun _ tie -> [ for miss in tie.MisTies -> float miss.After ]) []
        let fromGathers = GatherReview.Evidence reviews
        let coherenceIn (row: PickedVelocity) =
            Coherence.measure
                (job.Part(0.8, 1.0))
                line.Scales.Period
                row.Velocity
                (VelocityPicking.gathersOf geometry)
                line.Traces
        let evidence = {
            fromGathers with
                IsOfLine = false
                Coherence =
                    result.OfRow
                    |> Option.fold (fun _ -> coherenceIn) {
                        Recorded = 0.0
                        Shuffled = 0.0
                        Significance = 0.0
                        Straight = 0.0
                    }
                Picked = result.Picked |> Option.fold (fun _ own -> own.Picked) 0.0
                PickScatter = result.Picked |> Option.fold (fun _ own -> own.Scatter) nan
                Fitted = result.Pass |> Option.fold (fun _ pass -> pass.Fitted) nan
                LeftOut = errors |> Option.fold (fun _ own -> own.LeftOut) nan
                Disagreement =
                    errors
                    |> Option.filter (_.LeftOut >> Double.IsFinite)
                    |> Option.fold (fun _ own -> disagreement own.Apart) nan
                Refracts = mute.IsSome
                BesideFirstArrivals =
                    defaultArg (Option.map2 (Assessor.besideFirstArrivals geometry) result.OfRow mute) nan
                Collapse = Assessor.collapse byColumn (Array.map float covered) trusted
                Calibrated = result.Tie.IsSome
                MisTie = if misTies.IsEmpty then nan else List.max misTies
                WellChange = result.Tie |> Option.fold (fun _ tie -> tie.Change) 0.0
                Rock = trusted
                TrustedFrom = if trustedFrom > z.Step then trustedFrom else nan
                TrustedDepth = trusted
                Reflections = min z.Last fromGathers.Reflections
                Bottom = z.Last
        }
        let uncertainty = image.Resample(coarse, z)
        Assessor.conclude evidence (limits result.Prepared) uncertainty (trustOf uncertainty)
