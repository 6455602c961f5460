namespace Seismic.Core.Migration

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Numerics
open Seismic.Core.Wavefronts

/// The classes into which the traces of a survey are migrated apart.
[<NoEquality; NoComparison>]
type internal TraceClasses = {
    Count: int
    /// The class of a trace.
    Of: int -> int
    /// The area that a trace stands for, in place of its share of the image.
    Measure: (int -> float) option
}

/// The part that a class has in one trace of a gather.
[<Struct>]
type internal GatherShare = { From: int; Slot: int; Gain: float32 }

/// The gathers that a migration keeps.
[<NoEquality; NoComparison>]
type internal Gathering = {
    Classes: TraceClasses
    Offsets: Axis
    /// How the classes make the gather below a place.
    Shares: Vector3D -> GatherShare[]
    /// They are kept at every so many columns.
    EveryY: int
    EveryX: int
}

/// A part of an image, by the indices of its columns along y and along x.
type internal ImageTile = { Ys: int[]; Xs: int[] }

/// Kirchhoff depth migration of a 3-D survey onto (depth, `y`, x), a tile of the image at a time. A tile has its own traveltime
/// tables and gathers, and reads the traces within its aperture. So memory follows neither the survey nor the whole image.
[<Sealed>]
type internal VolumeMigration(settings: KirchhoffSettings, y: Axis, velocity: Grid, area: Area, traces: ITraceSource) =
    /// The tables have so many cells in depth, as those of a line in smooth rock do.
    static let cells = 40.0

    /// Their cells are so many times as wide as they are high. Rock changes more slowly along its beds.
    static let aspect = 2.0

    /// The most samples in the gathers of a tile.
    static let mostSamples = 6e7

    /// A tile is at most so many depths wide, since its tables grow with the fourth power of that.
    static let widest = 1.25

    /// Gathers have at most so many offsets.
    static let mostOffsets = 16

    do
        Kirchhoff3D.validate Quantity.Depth settings y area.Y area.X traces.Time
        VelocityLimits.volume Quantity.Depth "depth velocity" velocity |> ignore<Grid>

    let z, x = settings.Vertical, settings.X
    let survey = TiledSurvey.ofArea area

    /// Longer offsets than twice this are muted at every depth of the image, and need no tables.
    let half = 0.5 * min area.FarOffset (float KirchhoffSum.MuteRatio * z.Last)

    let reach = float settings.Aperture + half

    /// A shallow image would have tiny cells and tiles. No cell is narrower than a bin.
    let scale = List.max [ z.Last; 0.5 * reach; min area.X.Step area.Y.Step * cells / aspect ]

    let lattice = {
        Anchor = SurfacePoint(0.5<m> * (area.X.First + area.X.Last), 0.5<m> * (area.Y.First + area.Y.Last))
        Cell = aspect * scale / cells
        Depths = Axis.Covering(Quantity.Depth, 0.0, z.Last * (1.0 + 1.0 / cells), z.Last / cells)
    }

    let stations =
        let points = area.Places |> Seq.collect (fun place -> [| place.Source; place.Receiver |])
        let across, along = points |> Seq.map _.Y, points |> Seq.map _.X
        {
            Least = SurfacePoint(Seq.min along, Seq.min across)
            Most = SurfacePoint(Seq.max along, Seq.max across)
        }

    let plan =
        let slowest = float (Linq.Enumerable.Min velocity.Data)
        (Kirchhoff.operator settings (Some y) traces.Time traces.Positions survey slowest (fun _ -> null)).Plan

    static member private Part(axis: Axis, indices: int[]) : Axis =
        Axis(axis.Quantity, axis[indices[0]], axis.Step, indices.Length)

    /// Gathers at every column that add up to the image, in classes of offset that each hold about a trace of every bin.
    static member ByOffset(area: Area) : Gathering =
        let count = if area.FarOffset > 0.0 then Math.Clamp(area.NominalFold, 1, mostOffsets) else 1
        let width = max area.FarOffset 1.0 / float count
        let axis, shares =
            Axis(Quantity.Offset, 0.5 * width, width, count),
            Array.init count (fun k -> { From = k; Slot = k; Gain = 1.0f })
        {
            Classes = {
                Count = count
                Of = fun trace -> axis.Nearest(float area.Places[trace].Offset + Rounding.slack * width)
                Measure = None
            }
            Offsets = axis
            Shares = fun _ -> shares
            EveryY = 1
            EveryX = 1
        }

    /// The tiles of an image with so many classes. They depend on nothing but the image, so every machine has the same.
    member _.Tiles(classes: int) : ImageTile[] =
        let most = sqrt (mostSamples / float (classes * Lanes.padded z.Count))
        let cut (axis: Axis) =
            let columns = max 1.0 (min most (widest * scale / axis.Step + 1.0))
            Array.splitInto (Rounding.up (float axis.Count / floor columns)) [| 0 .. axis.Count - 1 |]
        [| for xs, ys in Array.allPairs (cut x) (cut y) -> { Ys = ys; Xs = xs } |]

    /// The gathers of a tile, on (depth, class, y, x). Collective.
    member _.Gathers(job: Job, classes: TraceClasses, tile: ImageTile) : Grid =
        let ownY, ownX = VolumeMigration.Part(y, tile.Ys), VolumeMigration.Part(x, tile.Xs)
        let image = Rectangle.Of(ownY, ownX)
        let tables =
            VolumeTables.Compute(job.Part(0.0, 0.1), velocity, lattice, image.Widened(reach).Within stations, image)
        let operator =
            KirchhoffOperator {
                plan with
                    X = ownX
                    Y = Some ownY
                    Survey = { survey with Measure = defaultArg classes.Measure survey.Measure }
                    Green = fun column -> VolumeGreen(tables, column)
            }
        operator.Classes(job.Part(0.1, 1.0), traces, Axis(Quantity.Offset, 0.0, 1.0, classes.Count), classes.Of)

    /// What `reduce` makes of this member's tiles, and the job that joins those of all. A cluster divides the tiles if each member gets
    /// several, and otherwise the traces of each. Collective.
    static member Own(job: Job, tiles: ImageTile[], reduce: Job -> ImageTile -> 'T) : 'T[] * Job =
        let each, joining = if tiles.Length >= 2 * job.Members then job.Among null, job else job, job.Among null
        let own = joining.Own tiles
        own |> Array.mapi (fun k -> reduce (each.Part(float k / float own.Length, float (k + 1) / float own.Length))),
        joining

    /// The image, and any gathers. Collective.
    member this.Migrate(job: Job, gathering: Gathering option) : MigratedImage =
        let classes =
            gathering |> Option.fold (fun _ own -> own.Classes) { Count = 1; Of = (fun _ -> 0); Measure = None }
        let everyY, everyX = gathering |> Option.fold (fun _ own -> own.EveryY, own.EveryX) (1, 1)
        let rows, tiles = z.Count, this.Tiles classes.Count
        let size = gathering |> Option.fold (fun _ own -> rows * own.Offsets.Count) 0
        let thinned (axis: Axis) (step: int) =
            let first = (axis.Count - 1) % step / 2
            Axis(axis.Quantity, axis[first], axis.Step * float step, (axis.Count - 1 - first) / step + 1), first
        let (keptY, firstY), (keptX, firstX) = thinned y everyY, thinned x everyX
        let keptAt (i: int, j: int) = if i % everyX = firstX && j % everyY = firstY then size else 0
        // Each column of the image, followed by its gather if that is kept.
        let reduce (part: Job) (tile: ImageTile) =
            let partial, places = this.Gathers(part, classes, tile).Data, Array.allPairs tile.Xs tile.Ys
            let starts = places |> Array.scan (fun start place -> start + rows + keptAt place) 0
            let packed = Array.zeroCreate<float32>(Array.last starts)
            for column, (i, j) in Array.indexed places do
                let add (at: int) (gain: float32) (k: int) =
                    Vectors.accumulate
                        packed
                        (starts[column] + at)
                        gain
                        partial
                        ((column * classes.Count + k) * rows)
                        rows
                for k in 0 .. classes.Count - 1 do
                    add 0 1.0f k
                if keptAt (i, j) > 0 then
                    for share in gathering.Value.Shares(Vector3D(x[i], y[j], 0.0)) do
                        add (rows * (1 + share.Slot)) share.Gain share.From
            packed
        let axes = gathering |> Option.map (fun own -> [ z; own.Offsets; keptY; keptX ])
        let image, gathers =
            Pages.zeros (Grid.SizeOf [ z; y; x ]), Pages.zeros (Option.fold (fun _ -> Grid.SizeOf) 0 axes)
        let own, joining = VolumeMigration.Own(job, tiles, reduce)
        for tile, packed in Array.zip tiles (joining.Joined own) do
            let mutable at = 0
            for i, j in Array.allPairs tile.Xs tile.Ys do
                Array.Copy(packed, at, image, (i * y.Count + j) * rows, rows)
                if keptAt (i, j) > 0 then
                    Array.Copy(packed, at + rows, gathers, (i / everyX * keptY.Count + j / everyY) * size, size)
                at <- at + rows + keptAt (i, j)
        {
            Image = Grid.Own(Quantity.Amplitude, [ z; y; x ], image)
            Gathers = axes |> Option.map (fun own -> Grid.Own(Quantity.Amplitude, own, gathers))
        }
