namespace Seismic.Core.Migration

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A survey's panels, and the layers through which they go down.
type internal TauPPlan = {
    Layout: TauPLayout
    Limits: TauPLimits
    Layers: Overburden
    /// The sources, and then each datum.
    Levels: Level[]
    /// The x of the stations on a datum.
    Stations: Axis
}

/// Time migration and redatuming of common-shot tau-p panels, layer by layer (Cunha et al., 2003).
[<RequireQualifiedAccess>]
module internal LayerDescent =
    /// Shots whose panels are held at one time.
    [<Literal>]
    let Batch = 256

    /// The share of a spread that is tapered at each end.
    [<Literal>]
    let private UsualFade = 0.1

    /// The end of a spread diffracts into every p. A total reflection is so strong there that it would leave a band
    /// under its datum, unless the taper is this long.
    [<Literal>]
    let private LongFade = 0.3

    let private levels (limit: AngleLimit) (layers: Overburden) (stations: Axis) (surface: Level) : Level[] =
        [| 0 .. layers.Datums - 1 |]
        |> Array.scan (fun top layer -> layers.LevelBelow(limit, layer, top, stations)) surface

    let angleLimit (angle: float<deg>) : AngleLimit =
        Require.within "largest angle, in degrees," 1.0 90.0 angle
        AngleLimit.Of angle

    /// The stations of a datum are spaced as the shots are, and reach half the far offset beyond them.
    let plan
        (layout: TauPLayout)
        (band: Band)
        (dominant: float<Hz>)
        (aperture: float<m>)
        (angle: float<deg>)
        (layers: Overburden)
        : TauPPlan =
        Require.that (layout.Shots.Length > 1) "Tau-p migration and redatuming sum over shots, and there is only one."
        Require.positive "aperture" aperture
        let sources = layout.Shots |> Array.map _.Source
        let spacing = sources |> Array.pairwise |> Array.map (fun (a, b) -> b - a) |> Statistics.median
        let beyond = spacing * ceil (0.5 * layout.FarOffset / spacing)
        let stations = Axis.Covering(Quantity.Distance, sources[0] - beyond, Array.last sources + beyond, spacing)
        let limit, given = angleLimit angle, layout.Tau
        // A datum's own reflection comes at τ = 0, and half of its wavelet would ring through the layer below.
        let lead =
            if layers.Datums = 0 then
                0
            else
                min given.Count (int (2.0 / (float dominant * given.Step)))
        let tau = Axis(Quantity.Time, given.First - float lead * given.Step, given.Step, given.Count + lead)
        let fade = if layers.ReflectsTotally(layout.FarOffset, stations) then LongFade else UsualFade
        {
            Layout = { layout with Tau = tau; Band = Some band; Fade = fade }
            Limits = {
                Tau = tau
                Top = float band.High
                Period = 1.0 / float dominant
                FarOffset = layout.FarOffset
                Coverage = layout.FarOffset * ((1.0 - fade) / (1.0 - UsualFade))
                Aperture = float aperture
                Angle = limit
                OverOffset = true
            }
            Layers = layers
            Levels = levels limit layers stations (PlaneArrivals.surface layout.P spacing sources)
            Stations = stations
        }

    /// Streams these shots down through every datum. `visitor` makes, for a layer, what is done with each batch of
    /// the panels at its top. Returns the panels of the last datum.
    let private descend
        (job: Job)
        (plan: TauPPlan)
        (source: ITraceSource)
        (shots: int[])
        (visitor: int -> Job -> int[] -> float32[][] -> unit)
        : float32[][] =
        let layout, limits, count = plan.Layout, plan.Limits, plan.Levels.Length
        let transformed (stations: int[]) =
            let panels = Array.zeroCreate stations.Length
            job.Silent.ForWith(
                stations.Length,
                (fun () -> TauPTransform(job, layout)),
                fun transform k ->
                    let shot = layout.Shots[stations[k]]
                    panels[k] <- transform.Forward(shot, (source.Read shot.Traces).Data)
            )
            panels
        let through (held: float32[][]) (layer: int) =
            let visit, top = visitor layer, plan.Levels[layer]
            let onward =
                Array.tryItem (layer + 1) plan.Levels
                |> Option.map (fun foot ->
                    let seen = foot.X |> Array.map (fun x -> plan.Layers.Foot(layer, x))
                    Redatuming(job, limits.Tau, 1.4 * limits.Top, limits.Angle, top, foot, seen))
            let batches =
                Array.chunkBySize Batch (job.Own(if layer = 0 then Array.sort shots else [| 0 .. held.Length - 1 |]))
            for index, stations in Array.indexed batches do
                let at (share: float) = (float layer + (float index + share) / float batches.Length) / float count
                let panels = if layer = 0 then transformed stations else stations |> Array.map (fun k -> held[k])
                let middle = if onward.IsSome then 0.5 else 1.0
                visit (job.Part(at 0.0, at middle)) stations panels
                onward |> Option.iter (fun redatuming -> redatuming.Add(job.Part(at middle, at 1.0), stations, panels))
            match onward with
            | Some redatuming ->
                let moved = redatuming.Finish()
                Array.iter job.Sum moved
                moved
            | None -> held
        [ 0 .. count - 1 ] |> List.fold through [||]

    /// The panels on the last datum, on (τ, p, x).
    let redatum (job: Job) (plan: TauPPlan) (source: ITraceSource) : Grid =
        let panels = descend job plan source [| 0 .. plan.Layout.Shots.Length - 1 |] (fun _ part _ _ -> part.Report 1.0)
        Grid.Own(Quantity.Amplitude, [ plan.Layout.Tau; plan.Layout.P; plan.Stations ], Array.concat panels)

    /// An image, and if asked its gathers on (vertical, p, x). `feed` is given what images a batch of a layer's panels.
    let private imaged
        (job: Job)
        (limits: TauPLimits)
        (layers: Overburden)
        (tops: Level[])
        (vertical: Axis, x: Axis, gathers: bool)
        (feed: (int -> Job -> int[] -> float32[][] -> unit) -> unit)
        : MigratedImage =
        Require.that
            (vertical.Quantity = Quantity.Time || vertical.Quantity = Quantity.Depth)
            "An image runs in time or in depth."
        x.Expect(Quantity.Distance, "horizontal axis of the image")
        Require.that (vertical.Last > 0.0) $"The image ({vertical}) lies wholly above the surface."
        let sources, p = tops[0].X, tops[0].P
        Require.that
            (x.First < Array.last sources + limits.Aperture && x.Last > sources[0] - limits.Aperture)
            $"The image's x range ({x}) lies beyond the aperture of the line, whose sources cover {sources[0]:G6} to {Array.last sources:G6} m."
        let image = Pages.zeros (Grid.SizeOf [ vertical; x ])
        let kept = Array.zeroCreate (if gathers then Grid.SizeOf [ vertical; p; x ] else 0)
        let visitor (layer: int) =
            let column (c: int) =
                layers.Samples(layer, vertical, x[c], limits.Period)
                |> TauPColumns.create limits x[c] (layers.Depth(layer, x[c])) (fun time ->
                    layers.Velocity(layer, time, x[c]))
            let columns = job.Silent.Init(x.Count, column)
            let imager = LayerImager(limits, tops[layer], columns)
            let add (c: int) (k: int) (samples: float32[]) =
                let into (target: float32[]) (run: int) =
                    let rows = target.AsSpan(run * vertical.Count + columns[c].FirstRow, columns[c].Rows)
                    for i in 0 .. rows.Length - 1 do
                        rows[i] <- rows[i] + samples[i]
                into image c
                if gathers then into kept (c * p.Count + k)
            fun (part: Job) (stations: int[]) (panels: float32[][]) ->
                imager.Add(part, stations, panels, Action<int, int, float32[]> add)
        feed visitor
        job.Sum image
        if gathers then job.Sum kept
        {
            Image = Grid.Own(Quantity.Amplitude, [ vertical; x ], image)
            Gathers = if gathers then Some(Grid.Own(Quantity.Amplitude, [ vertical; p; x ], kept)) else None
        }

    /// The image of the shots with these indices in the layout, and if asked its gathers on (vertical, p, x). It is a
    /// plain sum: the images of different shots add up to that of all.
    let migrate
        (job: Job)
        (plan: TauPPlan)
        (source: ITraceSource)
        (shots: int[])
        (vertical: Axis)
        (x: Axis)
        (gathers: bool)
        : MigratedImage =
        imaged job plan.Limits plan.Layers plan.Levels (vertical, x, gathers) (fun visitor ->
            descend job plan source shots visitor |> ignore<float32[][]>)

    /// The limits and the levels of stored panels. They do not tell their offsets, so any up to the line's length count.
    let private stored
        (layers: Overburden)
        (band: Band, dominant: float<Hz>, angle: float<deg>)
        (panels: Grid)
        : TauPLimits * Level[] =
        let stations, limit = panels.X, angleLimit angle
        let length = stations.Last - stations.First
        {
            Tau = panels.Vertical
            Top = float band.High
            Period = 1.0 / float dominant
            FarOffset = length
            Coverage = length
            Aperture = length
            Angle = limit
            OverOffset = true
        },
        PlaneArrivals.surface panels.Axes[1] stations.Step (stations.Coordinates()) |> levels limit layers stations

    /// The image of the layer under stored panels, which lie on the last datum. It is zero above that.
    let migratePanels
        (job: Job)
        (layers: Overburden)
        (band: Band, dominant: float<Hz>, angle: float<deg>, aperture: float<m> option)
        (panels: Grid)
        (vertical: Axis, x: Axis, gathers: bool)
        : MigratedImage =
        aperture |> Option.iter (Require.positive "aperture")
        let usual, tops = stored layers (band, dominant, angle) panels
        let limits = {
            usual with
                Aperture = aperture |> Option.fold (fun _ -> float) usual.Aperture
        }
        imaged job limits layers tops (vertical, x, gathers) (fun visitor ->
            let visit, batches = visitor layers.Datums, Array.chunkBySize Batch (job.Own [| 0 .. panels.X.Count - 1 |])
            for index, stations in Array.indexed batches do
                let part = job.Part(float index / float batches.Length, float (index + 1) / float batches.Length)
                visit part stations (stations |> Array.map (fun k -> (panels.Slice k).Data)))

    /// Velocity analysis of panels that lie under these layers: they are migrated at each trial velocity, and the
    /// result on (time below the datum, velocity, x) is the power ⟨(Σₚ a)²⟩ over one period, divided by the largest
    /// ⟨(Σₚ |a|)²⟩ of any trial. It nears 1 where every p that reaches the point gives the same wavelet.
    let scan
        (job: Job)
        (layers: Overburden)
        (band: Band)
        (dominant: float<Hz>)
        (angle: float<deg>)
        (panels: Grid)
        (velocities: Axis)
        (x: Axis)
        : Grid =
        let tau, stations = panels.Vertical, panels.X
        velocities.Expect(Quantity.Velocity, "axis of trial velocities")
        x.Expect(Quantity.Distance, "horizontal axis of the analysis")
        [ velocities.First; velocities.Last ] |> List.iter (fun v -> VelocityLimits.check (v * 1.0<m / s>))
        let usual, tops = stored layers (band, dominant, angle) panels
        let limits, level = { usual with OverOffset = false }, Array.last tops
        let samples = Array.init tau.Count (fun i -> struct (tau[i], (if tau[i] > 0.0 then 1.0 else 0.0)))
        let size = Grid.SizeOf [ tau; velocities; x ]
        let column (c: int) =
            let at = x[c / velocities.Count]
            TauPColumns.create
                limits
                at
                (layers.Depth(layers.Datums, at))
                (fun _ -> velocities[c % velocities.Count])
                samples
        let columns = Array.init (size / tau.Count) column
        let sums, sizes = Array.zeroCreate<float32> size, Array.zeroCreate<float32> size
        let add (c: int) (_: int) (values: float32[]) =
            for i in 0 .. columns[c].Rows - 1 do
                let at = c * tau.Count + columns[c].FirstRow + i
                sums[at] <- sums[at] + values[i]
                sizes[at] <- sizes[at] + abs values[i]
        let all = Array.init stations.Count (fun k -> (panels.Slice k).Data)
        LayerImager(limits, level, columns)
            .Add(job, [| 0 .. stations.Count - 1 |], all, Action<int, int, float32[]> add)
        let radius = max 1 (int (0.5 * limits.Period / tau.Step))
        let power (values: float32[]) (c: int) =
            Array.init tau.Count (fun i -> float values[c * tau.Count + i] ** 2.0) |> Smoothing.box radius
        let coherence (place: int) =
            let trials = Array.init velocities.Count (fun k -> place * velocities.Count + k)
            let most = trials |> Array.map (power sizes) |> Array.reduce (Array.map2 max)
            // The floor keeps the faint tails between events from looking coherent.
            let floor = 0.1 * Statistics.quantile 0.9 most + 1e-300
            trials
            |> Array.collect (fun c ->
                Array.map2
                    (fun stacked whole -> float32 (max stacked 0.0 / (max whole 0.0 + floor)))
                    (power sums c)
                    most)
        Grid.Own(Quantity.Coherence, [ tau; velocities; x ], Array.init x.Count coherence |> Array.concat)
