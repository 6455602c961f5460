namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A reflection at one offset of a migrated gather.
[<Struct>]
type internal ImageEvent = {
    X: float
    Z: float
    HalfOffset: float
    /// ∂z/∂x.
    Tilt: float
    /// ∂z/∂h for the half-offset h: the residual moveout, and its standard error.
    Moveout: float
    MoveoutError: float
    /// The mean correlation between its offsets.
    Coherence: float
}

/// Picks dip and residual moveout in common-image gathers (Chauris, Noble, Lambaré and Podvin, 2002). Migration has summed
/// thousands of traces there, so reflections show that no shot does. Neighbouring gathers are first stacked along the local dip.
[<RequireQualifiedAccess>]
module internal GatherPicking =
    /// Dips are tried up to 45°, in so many steps to each side. Each moves the edge of a stack by a quarter of the image's
    /// wavelength.
    let private tilts = 8

    /// Some offsets of the gathers within `reach` columns of one, stacked along a dip.
    let private steered (gathers: Grid) (classes: int[]) (centre: int) (reach: int) (tilt: float) : float32[] =
        let rows, offsets = gathers.Vertical.Count, gathers.Axes[1].Count
        let panel = Array.zeroCreate<float32>(rows * classes.Length)
        for column in max 0 (centre - reach) .. min (gathers.X.Count - 1) (centre + reach) do
            let shift = tilt * float (column - centre) * gathers.X.Step / gathers.Vertical.Step
            let weight, below = float (reach + 1 - abs (column - centre)), int (floor shift)
            for lag, share in [ below, 1.0 - shift + float below; below + 1, shift - float below ] do
                for k in 0 .. classes.Length - 1 do
                    let from = (column * offsets + classes[k]) * rows + max 0 lag
                    Vectors.accumulate
                        panel
                        (k * rows + max 0 -lag)
                        (float32 (weight * share))
                        gathers.Data
                        from
                        (rows - abs lag)
        panel

    /// The index of the dip, between the steps, along which the offsets hold most energy at each depth.
    let private dipsOf (wavelengths: float[]) (panels: float32[][]) : float[] =
        let rows = wavelengths.Length
        let energy (panel: float32[]) =
            Array.init rows (fun i -> PairSums.Across(panel, i, rows, panel.Length / rows).Squares)
            |> GatherEvents.windowed 1.0 wavelengths
        panels |> Array.map energy |> Array.transpose |> Array.map Interpolation.summit

    let private atSite (site: GatherSite) (dips: float[]) (x: float) (top: float) : ImageEvent[] = [|
        for event in GatherEvents.find site top do
            for line, _ in GatherEvents.lines GatherEvents.fewest event.Offsets do
                let half = sqrt line.Square
                {
                    X = x
                    Z = line.Depth
                    HalfOffset = half
                    Tilt = dips[event.Row] / float tilts - 1.0
                    Moveout = 2.0 * half * line.Slope
                    MoveoutError = 2.0 * half * line.SlopeError
                    Coherence = event.Coherence
                }
    |]

    /// The events of gathers on (depth, absolute offset, x) that were migrated in a model, below the depth `top` of each x.
    /// They are picked a wavelength of the shallow rock apart, in the offsets that were recorded there: the others hold only
    /// the swings of traces elsewhere. Collective.
    let events
        (job: Job)
        (period: float)
        (recorded: seq<TracePosition>)
        (model: DepthVelocity)
        (top: float -> float)
        (gathers: Grid)
        : ImageEvent[] =
        let z, offsets, x = gathers.Vertical, gathers.Axes[1], gathers.X
        let shallow = Statistics.quantile 0.25 (Array.map float model.Grid.Data)
        let reach = max 1 (Rounding.nearest (shallow * period / x.Step))
        let columns = Sweep.some ((x.Count + reach - 1) / reach) [| 0 .. x.Count - 1 |]
        let pick (k: int) =
            let at = x[columns[k]]
            let here = [|
                for own in recorded do
                    if abs (float own.Midpoint - at) <= (1.0 + Rounding.slack) * x.Step then
                        offsets.Nearest(abs (float own.Offset))
            |]
            let classes = if here.Length = 0 then [||] else [| Array.min here .. Array.max here |]
            if classes.Length < GatherEvents.fewest then
                [||]
            else
                let panels =
                    Array.init (2 * tilts + 1) (fun j ->
                        steered gathers classes columns[k] reach (float j / float tilts - 1.0))
                let wavelengths =
                    z.Coordinates() |> Array.map (fun depth -> 0.5 * period * model.Grid.At(depth, at) / z.Step)
                let dips = dipsOf wavelengths panels
                let site = {
                    Z = z
                    Halves = classes |> Array.map (fun own -> 0.5 * offsets[own])
                    PanelAt = fun row -> panels[Rounding.nearest dips[row]]
                    Wavelengths = wavelengths
                }
                atSite site dips at (max z.First (top at))
        job.Share(columns.Length, pick) |> Array.concat
