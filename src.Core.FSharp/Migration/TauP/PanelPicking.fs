namespace Seismic.Core.Migration

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Stacking

/// The RMS velocity under a datum, from the scan of its panels.
[<RequireQualifiedAccess>]
module internal PanelPicking =
    /// An event must reach this coherence. Artefacts of the spread's ends stay below it.
    [<Literal>]
    let private LeastCoherence = 0.4

    /// The coherence must fall to this share of its peak at both ends of the trials. With too little moveout it levels
    /// off toward the fast end, and its highest point means nothing.
    [<Literal>]
    let private Resolved = 0.8

    /// The first periods belong to the datum's own reflection.
    [<Literal>]
    let private SkippedPeriods = 2.0

    /// The velocity may change over this many points of the analysis.
    [<Literal>]
    let private LateralPoints = 2.0

    /// The maxima of one spectrum, a period apart or more. One that the trials do not resolve gives nothing.
    let private maxima (period: float) (x: float) (spectrum: Grid) : VelocityPick option[] =
        let time, trials, reach = spectrum.Vertical, spectrum.X, int (period / spectrum.Vertical.Step)
        // The flanks of a wavelet are as coherent as its middle, but at other velocities.
        let rows =
            Array.init trials.Count (fun k ->
                spectrum.Column(k).ToArray() |> Array.map float |> Smoothing.triangle reach)
            |> Array.transpose
        let heights = Array.map Array.max rows
        [|
            for i, row in Array.indexed rows do
                if
                    time[i] > SkippedPeriods * period
                    && heights[i] >= max LeastCoherence (Array.max heights[max 0 (i - reach) .. i + reach])
                then
                    if max row[0] (Array.last row) >= Resolved * heights[i] then
                        None
                    else
                        let k = Array.IndexOf(row, heights[i])
                        let shift = Interpolation.peak row[k - 1] row[k] row[k + 1]
                        Some {
                            X = x * 1.0<m>
                            Time = time[i] * 1.0<s>
                            Velocity = (trials[k] + trials.Step * shift) * 1.0<m / s>
                            Weight = row[k] * row[k]
                        }
        |]

    /// A smooth velocity on (time below the datum, x), from a scan on (time, velocity, x).
    let pick (job: Job) (dominant: float<Hz>) (scan: Grid) : RmsVelocity =
        let period, x = 1.0 / float dominant, scan.X
        let events = Array.init x.Count (fun i -> maxima period x[i] (scan.Slice i)) |> Array.concat
        let picks = Array.choose id events
        // Where nearly all events lie beyond the trials, the few within them are artefacts of the line's ends.
        Require.that
            (3 * picks.Length > events.Length)
            $"No reflection under the panels fixes a velocity within {scan.Axes[1]} m/s. Widen that range, and check the layers above. If the offsets are too short, `taup semblance` still shows a lower bound."
        let typical = Statistics.median (picks |> Array.map (fun pick -> float pick.Velocity))
        let prior = Grid.Tabulate(Quantity.Velocity, VelocityFit.times period scan.Vertical, x, fun _ _ -> typical)
        let fitted, _ = VelocityFit.robustOver job period (LateralPoints * x.Step * 1.0<m>) prior None picks
        Conversion.Dix.toRms fitted.Velocity
