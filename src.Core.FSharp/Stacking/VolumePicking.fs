namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Conversion
open Seismic.Core.Signal

/// The outcome of automatic velocity analysis in 3-D. The grids are on (time, y, x), at points an eighth of the longest offset apart.
[<NoEquality; NoComparison>]
type PickedVolume = internal {
    Dix: Grid
    /// The robust deviation of the picks from the fitted velocity, as a share.
    Scatter: float
    /// The share of the rows that were analysed in which reflections line up.
    Picked: float
} with

    /// The smooth interval velocity.
    member this.Interval: Grid = this.Dix

    /// Its RMS velocity.
    member this.Velocity: Grid = Dix.rmsOf this.Dix

/// Automatic velocity analysis of a 3-D survey. Rows of bins, a quarter of the longest offset apart, are each picked as a line is, with
/// the true offsets of all azimuths. One smooth interval velocity is then fitted to the picks of all.
[<RequireQualifiedAccess>]
module internal VolumePicking =
    /// The longest offset over the distance between rows, and over that between the points of the fit.
    let private rowsPerOffset, private pointsPerOffset = 4.0, 8.0

    /// The points of a survey's velocity, as their y and their x.
    let points (area: Area) : Surface =
        let along (bins: Axis) =
            Axis.Around(Quantity.Distance, bins.First, bins.Last, max bins.Step (area.FarOffset / pointsPerOffset))
        let y, x = area.Covered
        Surface(along y, along x)

    /// The analysis of the bins of a row that are well covered.
    let ofRow
        (job: Job)
        (surface: float<m / s> option)
        (area: Area)
        (source: ITraceSource)
        (row: int)
        : PickedVelocity option =
        let columns = area.Row row |> Array.filter area.IsWellCovered
        let line = Traces.select (columns |> Array.collect (Array.get area.Cmps)) source
        let geometry = Geometry(line.Positions, Nullable(area.Along.Step * 1.0<m>))
        if
            geometry.FarOffset - geometry.NearOffset > area.Along.Step * 1.0<m>
            && (VelocityPicking.gathersOf geometry).Length > 0
        then
            VelocityPicking.tryPick job None surface geometry line
        else
            None

    /// Nothing if no reflections line up. `source` is placed along the rows. Collective.
    let tryPick (job: Job) (surface: float<m / s> option) (area: Area) (source: ITraceSource) : PickedVolume option =
        let period, full, nodes = Spectrum.period (Spectrum.ofSurvey source), area.FullRows, points area
        let rows = Sweep.some (Rounding.up (float full.Length * area.Across.Step * rowsPerOffset / area.FarOffset)) full
        let times = VelocityFit.times period source.Time
        let along = if area.RunsAlongX then nodes.X else nodes.Y
        let own = job.Own rows
        let analysed =
            job.Part(0.0, 0.9).Init(own.Length, fun k -> ofRow (job.Silent.Among null) surface area source own[k])
        let joined (part: PickedVelocity -> 'T[]) = job.Joined(analysed |> Array.map (Option.fold (fun _ -> part) [||]))
        let found =
            Array.zip3
                rows
                (joined (fun row -> Seq.toArray row.Picks))
                (joined (fun row -> row.Velocity.Grid.Resample(times, along).Data))
            |> Array.filter (fun (_, picks, _) -> picks.Length > 0)
        if found.Length = 0 then
            None
        else
            let ofNearestRow (column: int) =
                let at = nodes.Position column
                let place = area.Turned(SurfacePoint(at.X * 1.0<m>, at.Y * 1.0<m>))
                let _, _, velocity = found |> Array.minBy (fun (row, _, _) -> abs (area.Across[row] - float place.Y))
                Array.sub velocity (along.Nearest(float place.X) * times.Count) times.Count
            let prior =
                Grid.Own(Quantity.Velocity, nodes.Below times, Array.concat (Array.init nodes.Count ofNearestRow))
            let columns, picks =
                Array.unzip [|
                    for row, picks, _ in found do
                        for pick in picks do
                            let at = area.Turned(SurfacePoint(pick.X, area.Across[row] * 1.0<m>))
                            nodes.X.Nearest(float at.X) * nodes.Y.Count + nodes.Y.Nearest(float at.Y), pick
                |]
            let fit (weighted: VelocityPick[]) =
                let rms, weights = VelocityFit.gridded prior (Array.zip columns weighted)
                let smoothing = VelocityFit.smoothingOf period (0.5<m> * area.FarOffset) times
                (Dix.volume job.Silent { smoothing with Weights = Some weights } rms).Velocity
            let misfits (dix: Grid) =
                let rms = Dix.rmsOf dix
                (columns, picks)
                ||> Array.map2 (fun column pick ->
                    abs (log (float pick.Velocity / nodes.Sample(rms, float pick.Time, nodes.Position column))))
            let dix = fit (VelocityFit.doubted (misfits (fit picks)) picks)
            job.Report 1.0
            Some {
                Dix = dix
                Scatter = Statistics.spreadAboutZero (misfits dix)
                Picked = float found.Length / float rows.Length
            }
