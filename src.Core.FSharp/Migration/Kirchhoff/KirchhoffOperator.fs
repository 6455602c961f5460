namespace Seismic.Core.Migration

open System
open System.Threading
open Seismic.Core
open Seismic.Core.Numerics

/// A migrated image and, if they were asked for, the common-image gathers that add up to it.
type MigratedImage = {
    /// On (time or depth, x).
    Image: Grid
    /// On (time or depth, absolute offset, x).
    Gathers: Grid option
}

[<RequireQualifiedAccess>]
module internal PartialImages =
    /// The image and the gathers from partial images on (padded vertical, offset class, the surface's axes).
    let collect (vertical: Axis) (offsets: Axis option) (surface: Axis list) (partial: float32[]) : MigratedImage =
        let rows, length = vertical.Count, Lanes.padded vertical.Count
        let classes, runs = offsets |> Option.fold (fun _ axis -> axis.Count) 1, partial.Length / length
        let image = Array.zeroCreate (rows * (runs / classes))
        let gathers = Array.zeroCreate (if offsets.IsSome then rows * runs else 0)
        for run in 0 .. runs - 1 do
            let target = run / classes * rows
            for i in 0 .. rows - 1 do
                image[target + i] <- image[target + i] + partial[run * length + i]
            if offsets.IsSome then
                Array.Copy(partial, run * length, gathers, run * rows, rows)
        {
            Image = Grid.Own(Quantity.Amplitude, vertical :: surface, image)
            Gathers =
                offsets |> Option.map (fun axis -> Grid.Own(Quantity.Amplitude, vertical :: axis :: surface, gathers))
        }

/// Kirchhoff migration of one survey layout onto one image grid, and its exact adjoint, which models data.
[<Sealed>]
type KirchhoffOperator internal (plan: KirchhoffPlan) =
    /// Threads take columns that are this far apart, for the same reason that they keep their legs apart.
    static let apart = 8

    let survey, time = plan.Survey, plan.Layout.Input
    let rows, length = plan.Vertical.Count, Lanes.padded plan.Vertical.Count
    let x, y = plan.X, defaultArg plan.Y (Axis(Quantity.Distance, 0.0, 1.0, 1))
    let surface = Option.toList plan.Y @ [ x ]
    let pointOf (column: int) = SurfacePoint(x[column / y.Count] * 1.0<m>, y[column % y.Count] * 1.0<m>)
    let newBank () = Array.zeroCreate<float32>(TiledSurvey.TileSize * plan.Layout.Size)

    let isNear (trace: int) =
        let reaches (axis: Axis) (at: float<m>) =
            float at > axis.First - plan.Aperture && float at < axis.Last + plan.Aperture
        let midpoint = (survey.Stations trace).Midpoint
        reaches x midpoint.X && reaches y midpoint.Y

    /// The columns in the rectangle that a tile's aperture reaches.
    let columnsOf (tile: Tile) : int[] =
        let reached (axis: Axis) (coordinate: TileTrace -> float<m>) =
            let values = Array.map (coordinate >> float) tile.Members
            [|
                axis.Nearest(Array.min values - plan.Aperture) .. axis.Nearest(Array.max values + plan.Aperture)
            |]
        let across = reached y _.Centre.Y
        reached x _.Centre.X |> Array.collect (fun line -> across |> Array.map ((+) (line * y.Count)))

    member internal _.Plan: KirchhoffPlan = plan

    /// Partial images on (padded vertical, class, y, x). `classify` gives the class of a trace, unless `byAngle` deals them.
    member private _.Accumulate
        (
            job: Job,
            kernel: KernelChoice,
            source: ITraceSource,
            classes: Axis,
            classify: int -> int,
            byAngle: AngleClasses option
        ) : float32[] =
        Require.that
            (source.Time = time && source.Positions.Length = plan.Positions.Length)
            "The traces are not those for which the operator was made."
        let partial = Pages.zeros (Grid.SizeOf [ Axis(Quantity.Index, 0.0, 1.0, length); classes; y; x ])
        let bank = newBank ()
        use filters = new ThreadLocal<FilterBank>(fun () -> FilterBank plan.Layout)
        let newWorker () =
            if byAngle.IsSome then
                ColumnWorker({ plan with ByAngle = true; FoldGain = (fun _ -> 1.0) }, bank, Array.zeroCreate length)
            else
                ColumnWorker(plan, bank, partial)
        use workers = new ThreadLocal<ColumnWorker>(newWorker)
        let own = survey.Tiles |> Array.filter (Array.exists isNear) |> job.Own
        for finished, traces in Array.indexed own do
            let tile = Tile.create survey traces
            Tile.fill job.Silent filters (TiledSurvey.read survey source) tile bank
            let classOf = Array.map classify traces
            let columns = columnsOf tile
            let order = [|
                for phase in 0 .. apart - 1 do
                    for k in phase..apart .. columns.Length - 1 -> columns[k]
            |]
            let sumColumn (worker: ColumnWorker) (k: int) =
                let add (trace: int) =
                    match byAngle with
                    | None ->
                        worker.Sum.Column <- (order[k] * classes.Count + classOf[trace]) * length
                        KirchhoffKernel.run kernel worker.Sum
                    | Some angles ->
                        KirchhoffKernel.run kernel worker.Sum
                        angles.Deal(worker.Sum, tile.Indices[trace], partial, order[k] * classes.Count * length)
                worker.Pair(tile, pointOf order[k], Action<int> add)
            let part = job.Part(float finished / float own.Length, float (finished + 1) / float own.Length)
            part.ForWith(order.Length, (fun () -> workers.Value), sumColumn)
        job.Sum partial
        partial

    member internal this.Migrate
        (job: Job, kernel: KernelChoice, source: ITraceSource, offsets: Axis option)
        : MigratedImage =
        let classes = defaultArg offsets (Axis(Quantity.Offset, 0.0, 1.0, 1))
        classes.Expect(Quantity.Offset, "second axis of the gathers")
        // An offset on the boundary of two classes goes to the farther, however it was rounded.
        let classify (trace: int) =
            classes.Nearest(float (survey.Stations trace).Offset + Rounding.slack * classes.Step)
        this.Accumulate(job, kernel, source, classes, classify, None)
        |> PartialImages.collect plan.Vertical offsets surface

    /// The partial images of some classes of traces, on (vertical, class, the surface's axes).
    member internal this.Classes(job: Job, source: ITraceSource, classes: Axis, classify: int -> int) : Grid =
        let partial = this.Accumulate(job, KirchhoffKernel.fastest, source, classes, classify, None)
        (PartialImages.collect plan.Vertical (Some classes) surface partial).Gathers.Value

    /// Migrates the traces. With `offsets`, each trace also goes to the gather trace of the nearest absolute offset.
    member this.Migrate(job: Job, source: ITraceSource, offsets: Axis option) : MigratedImage =
        this.Migrate(job, KirchhoffKernel.fastest, source, offsets)

    /// Common-image gathers on (depth, angle of reflection in degrees, x), from a depth migration. At each angle that the
    /// spread lights, a reflector has the amplitude that it has in the data.
    member this.AngleGathers(job: Job, source: ITraceSource, angles: Axis) : Grid =
        angles.Expect(Quantity.Angle, "second axis of the gathers")
        Require.that
            (angles.First >= 0.0 && angles.Last < 90.0)
            $"Angles of reflection lie from 0 to 90 degrees, not at {angles}."
        let offsets =
            plan.Offsets |> Option.defaultWith (fun () -> Require.fail "Only depth migration gives gathers by angle.")
        Require.that (offsets.Count > 1) "Gathers by angle need traces at several offsets."
        let partial =
            this.Accumulate(
                job,
                KirchhoffKernel.fastest,
                source,
                angles,
                (fun _ -> 0),
                Some(AngleClasses(angles, offsets, survey, plan.Positions.Length))
            )
        (PartialImages.collect plan.Vertical (Some angles) surface partial).Gathers.Value

    /// The adjoint of migration: the traces that an image of reflectivity scatters.
    member _.Model(job: Job, image: Grid) : Gather =
        Require.that (Seq.toList image.Axes = plan.Vertical :: surface) "The image is not on the operator's grid."
        let samples = Pages.zeros (Grid.SizeOf [ time; Axis(Quantity.Index, 0.0, 1.0, plan.Positions.Length) ])
        let live =
            Array.init image.ColumnCount (fun column ->
                [| 0 .. rows - 1 |] |> Array.filter (fun i -> image[i, column] <> 0.0f))
        let scatter (worker: ColumnWorker, filter: FilterBank) (index: int) =
            let tile = Tile.create survey survey.Tiles[index]
            let bank = worker.Sum.Bank
            Array.Clear bank
            for column in columnsOf tile do
                if live[column].Length > 0 then
                    worker.Sum.Column <- column * rows
                    worker.Pair(tile, pointOf column, fun _ -> KirchhoffSum.spread worker.Sum live[column])
            for i, trace in Array.indexed tile.Indices do
                let own = samples.AsSpan(trace * time.Count, time.Count)
                filter.Collapse(bank, i * plan.Layout.Size, own)
                if survey.Twins[trace] >= 0 then
                    own.CopyTo(samples.AsSpan(survey.Twins[trace] * time.Count))
        job.ForWith(
            survey.Tiles.Length,
            (fun () -> ColumnWorker(plan, newBank (), image.Data), FilterBank plan.Layout),
            scatter
        )
        Gather.Own(time, plan.Positions, samples)

    /// Modelling as the forward, and migration as the adjoint, of a linear operator.
    member this.AsLinearOperator(job: Job) : ILinearOperator =
        let forward (model: float[]) =
            this.Model(job, Grid.Own(Quantity.Amplitude, plan.Vertical :: surface, Array.map float32 model)).Data
            |> Array.map float
        let adjoint (data: float[]) =
            this.Migrate(job, Gather.Own(time, plan.Positions, Array.map float32 data), None).Image.Data
            |> Array.map float
        LinearOperator.create (rows * y.Count * x.Count) (time.Count * plan.Positions.Length) forward adjoint
