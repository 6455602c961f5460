namespace Seismic.Core.Quality

open Seismic.Core
open Seismic.Core.Migration
open Seismic.Core.Tomography

/// Beyond the critical angle the top of a fast body turns the phase of its reflection, and sends back head waves and converted waves in
/// place of the reflections below. No velocity flattens those, so they say nothing against a model.
[<RequireQualifiedAccess>]
module internal CriticalMute =
    /// The longest offset at each depth of a column, for rays that stay within `Route.WidestSine` in the fastest rock down to a
    /// distance below it, which covers the wavelet.
    let private longest (z: Axis) (velocities: float[]) (ahead: float) : float[] =
        let fastest = Array.scan max 0.0 velocities
        Array.init z.Count (fun row ->
            let slowness = Route.WidestSine / fastest[min z.Count (row + 1 + int (ahead / z.Step))]
            let tangent (velocity: float) = slowness * velocity / sqrt (1.0 - pown (slowness * velocity) 2)
            2.0 * (max 0.0 z.First * tangent velocities[0] + z.Step * Array.sumBy tangent velocities[..row]))

    /// Gathers on (depth, absolute offset, x) without those offsets, from half a wavelength above any body downward.
    let apply (period: float) (bodies: Body[]) (model: DepthVelocity) (gathers: Grid) : Grid =
        let z, offsets, x = gathers.Vertical, gathers.Axes[1], gathers.X
        let data = if bodies.Length = 0 then gathers.Data else Array.copy gathers.Data
        for column in 0 .. x.Count - 1 do
            match bodies |> Array.filter (fun body -> body.Thickness x[column] > 0.0) with
            | [||] -> ()
            | present ->
                let top = present |> Array.map (fun body -> body.Top.Depth x[column]) |> Array.min
                let ahead = 0.5 * period * model.Grid.At(top - z.Step, x[column])
                let limits = longest z (Array.init z.Count (fun row -> model.Grid.At(z[row], x[column]))) ahead
                for k in 0 .. offsets.Count - 1 do
                    for row in 0 .. z.Count - 1 do
                        if z[row] > top - ahead && offsets[k] > limits[row] then
                            data[(column * offsets.Count + k) * z.Count + row] <- 0.0f
        Grid.Own(gathers.Quantity, gathers.Axes, data)

    /// The image without those offsets under layers. Wide rays may pass beside any other body, so its gathers are stacked whole.
    let image (period: float) (bodies: Body[]) (model: DepthVelocity) (migrated: MigratedImage) : MigratedImage =
        match bodies |> Array.filter _.IsLayer, migrated.Gathers with
        | layers, Some gathers when layers.Length > 0 ->
            let muted, rows, offsets = apply period layers model gathers, gathers.Vertical.Count, gathers.Axes[1].Count
            let sums = Array.zeroCreate migrated.Image.Data.Length
            for trace in 0 .. muted.ColumnCount - 1 do
                Numerics.Vectors.accumulate sums (trace / offsets * rows) 1.0f muted.Data (trace * rows) rows
            {
                migrated with
                    Image = Grid.Own(migrated.Image.Quantity, migrated.Image.Axes, sums)
            }
        | _ -> migrated
