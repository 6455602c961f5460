namespace Seismic.Core.Crs

open System
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Stacking

/// The outcome of the CRS stack.
type CrsResult = {
    /// The stack, the attributes and the coherence.
    Sections: CrsSections
    /// The RMS velocity that the attributes imply. Unlike a stacking velocity it is free of dip, and so suits time
    /// migration.
    Velocity: RmsVelocity
}

/// The common-reflection-surface stack (Jäger et al., 2001; Rosário, 2015), given only the velocity at the surface.
[<RequireQualifiedAccess>]
module CrsStack =
    /// The CMPs whose apertures are read at once.
    let private blockSize = 32

    /// The samples that share one choice of traces.
    let private apertureRun = 8

    /// The non-hyperbolic operator, a Fresnel zone of midpoints, offsets up to twice the depth, and smoothing.
    let defaults (surfaceVelocity: float<m / s>) : CrsSettings = {
        Operator = Moveouts.NonHyperbolic
        SurfaceVelocity = surfaceVelocity
        MidpointAperture = 1.0
        OffsetAperture = 2.0
        Smooth = true
    }

    /// The traces as they are searched: balanced, so that no loud trace rules the semblance, and on the plan's times.
    let private forSearch (plan: CrsPlan) (gather: Gather) : Gather =
        let balanced, every =
            Filters.agc (24.0<s> * plan.Period) gather, int (round (plan.Times.Step / gather.Time.Step))
        if every = 1 then
            balanced
        else
            let smooth, count = Filters.bandPass (Band(0.0<Hz>, 0.35<Hz> / plan.Times.Step)) balanced, plan.Times.Count
            let sample k =
                if balanced.Data[k / count * gather.Time.Count + k % count * every] = 0.0f then
                    0.0f
                else
                    smooth.Data[k / count * gather.Time.Count + k % count * every]
            Gather.Own(plan.Times, gather.Positions, Array.init (gather.Count * count) sample)

    /// Calls `work` for each block of bins, with the CMP gathers that their apertures reach, the first of those bins,
    /// and the widest aperture. So memory follows the aperture and not the line.
    let private byBlocks
        (job: Job)
        (plan: CrsPlan)
        (source: ITraceSource)
        (work: int[] -> Gather[] -> int -> float -> 'T[][])
        : 'T[][] =
        let bins = plan.Geometry.Bins
        let blocks = job.Own(Array.chunkBySize blockSize [| 0 .. bins.Count - 1 |])
        blocks
        |> Array.mapi (fun index block ->
            let widest =
                Array.max [|
                    for bin in block do
                        for i in 0..apertureRun .. plan.Times.Count + apertureRun ->
                            plan.HalfWidth(plan.Times[i], bins[bin])
                |]
                * 1.05
            let first, last = bins.Nearest(bins[block[0]] - widest), bins.Nearest(bins[Array.last block] + widest)
            let found =
                work
                    block
                    (job.Silent.Init(last - first + 1, fun k -> source.Read(plan.Geometry.Cmp(first + k))))
                    first
                    widest
            job.Report(float (index + 1) / float blocks.Length)
            found)
        |> Array.concat
        |> job.Joined

    let private joined (gathers: Gather[]) : TraceBlock =
        TraceBlock(Gather.Own(gathers[0].Time, gathers |> Seq.collect _.Positions, gathers |> Array.collect _.Data))

    /// Three periods, in samples of the search.
    let private neighbourhood (plan: CrsPlan) : int = int (3.0 * plan.Period / plan.Times.Step)

    /// Operators that merely graze a clear event are coherent in part, at times around it. They are told from events by
    /// having under a third of its coherence.
    let private withoutEchoes (plan: CrsPlan) (events: (LocalEvent * LocalEvent)[]) : (LocalEvent * LocalEvent)[] =
        let reach, coherence = neighbourhood plan, events |> Array.map (fun (main, _) -> main.Coherence)
        let nothing = Unchecked.defaultof<LocalEvent>
        events
        |> Array.mapi (fun i pair ->
            if 3.0 * coherence[i] < Array.max coherence[max 0 (i - reach) .. i + reach] then
                nothing, nothing
            else
                pair)

    /// The stronger and the weaker events, by CMP and then by sample.
    let private search (job: Job) (plan: CrsPlan) (source: ITraceSource) : LocalEvent[][] * LocalEvent[][] =
        let times, slownesses = plan.Times, PlaneScan.slownessesFor plan
        let pool = Buffers.ArrayPool<float32>.Create(1 <<< 26, 4096)
        byBlocks job plan source (fun bins raw firstBin widest ->
            let gathers = job.Silent.Init(raw.Length, fun k -> forSearch plan raw[k])
            use stacks =
                new VelocityStacks(
                    job.Silent,
                    plan,
                    gathers,
                    firstBin,
                    slownesses,
                    PlaneScan.marginFor plan widest,
                    pool
                )
            let block = joined gathers
            job.Silent.Init(
                bins.Length,
                fun k ->
                    let searcher = CrsSearch(job, plan, block)
                    [|
                        for first in 0 .. PlaneScan.Zone .. times.Count - 1 do
                            yield! PlaneScan.candidates plan stacks bins[k] first
                    |]
                    |> Array.mapi (fun i planes ->
                        if i % apertureRun = 0 then
                            searcher.Open(times[i + apertureRun / 2], plan.Geometry.Bins[bins[k]])
                        let struct (main, other) = searcher.Events(times[i], planes)
                        main, other)
                    |> withoutEchoes plan
                    |> Array.map (fun (main, other) -> struct (main, other))
            ))
        |> Array.map (Array.map (fun pair -> pair.ToTuple()) >> Array.unzip)
        |> Array.unzip

    /// The operator for each sample of a CMP. Where there is no event it follows the nearest one, and turns flat and
    /// takes the guide velocity over a few periods. Following the best that noise offers would turn it into false
    /// events.
    let private operators (plan: CrsPlan) (time: Axis) (x: float) (events: LocalEvent[]) : LocalEvent[] =
        let reach = neighbourhood plan
        Array.init time.Count (fun i ->
            let row, flat = plan.Times.Nearest time[i], plan.Flat(time[i], plan.Guide.Grid.At(time[i], x))
            seq {
                for lag in 0..reach do
                    yield! [ row - lag; row + lag ]
            }
            |> Seq.tryFind (fun j -> j >= 0 && j < events.Length && events[j].Coherence > 0.0)
            |> Option.fold
                (fun _ j ->
                    let share, event =
                        Numerics.Taper.between (float reach) (0.3 * float reach) (abs (float (j - row))), events[j]
                    {
                        Slope = share * event.Slope
                        Normal = share * event.Normal
                        Nip = Double.Lerp(flat.Nip, event.Nip, share)
                        Coherence = if j = row then event.Coherence else 0.0
                    })
                flat)

    /// The second event to stack at a row, whose slope differs from that of `first`. A strong event hides the side
    /// lobes of a weak one from the search, so the clearest operator within a wavelet's length is carried over. Its
    /// slope must differ by enough for the aperture to tell the two apart, or one event would be counted twice.
    let private conflicting
        (plan: CrsPlan)
        (halfWidth: float)
        (main: LocalEvent[])
        (other: LocalEvent[])
        (row: int)
        (first: LocalEvent)
        : LocalEvent voption =
        let mutable found = Unchecked.defaultof<LocalEvent>
        let reach = neighbourhood plan / 2
        for j in max 0 (row - reach) .. min (main.Length - 1) (row + reach) do
            for event in [| main[j]; other[j] |] do
                if
                    event.Coherence > found.Coherence && abs (event.Slope - first.Slope) * halfWidth > 2.0 * plan.Period
                then
                    found <- event
        if found.Coherence > 0.0 then
            ValueSome found
        elif other[row].Coherence > 0.0 && abs (other[row].Slope - first.Slope) * halfWidth > plan.Period then
            ValueSome other[row]
        else
            ValueNone

    /// Stacks both events of every sample.
    let private stack
        (job: Job)
        (plan: CrsPlan)
        (main: LocalEvent[][])
        (other: LocalEvent[][])
        (source: ITraceSource)
        : CrsSections =
        let time, bins = source.Time, plan.Geometry.Bins
        let columns =
            byBlocks job plan source (fun block gathers _ _ ->
                let traces = joined gathers
                job.Silent.Init(
                    block.Length,
                    fun k ->
                        let bin, aperture = block[k], Aperture traces
                        let along (t: float) (event: LocalEvent) =
                            aperture.Locate(plan.Settings.Operator, plan.Surface(t, event))
                            CrsKernel.stack aperture
                        operators plan time bins[bin] main[bin]
                        |> Array.mapi (fun i event ->
                            if i % apertureRun = 0 then
                                let middle = time[i + apertureRun / 2]
                                aperture.Select(
                                    bins[bin],
                                    plan.HalfWidth(middle, bins[bin]),
                                    plan.MaxOffset(middle, bins[bin]),
                                    traces.Count
                                )
                            let surface, halfWidth = plan.Surface(time[i], event), plan.HalfWidth(time[i], bins[bin])
                            let amplitude =
                                conflicting plan halfWidth main[bin] other[bin] (plan.Times.Nearest time[i]) event
                                |> ValueOption.fold
                                    (fun sum second -> sum + along time[i] second)
                                    (along time[i] event)
                            struct (float32 amplitude,
                                    float32 surface.Angle,
                                    float32 surface.KNip,
                                    float32 surface.KN,
                                    float32 event.Coherence))
                ))
        let grid (quantity: Quantity) part =
            Grid.Own(quantity, [ time; bins ], columns |> Array.collect (Array.map part))
        CrsSections(
            plan.Settings.SurfaceVelocity,
            grid Quantity.Amplitude (fun (struct (value, _, _, _, _)) -> value),
            grid Quantity.Angle (fun (struct (_, value, _, _, _)) -> value),
            grid Quantity.Curvature (fun (struct (_, _, value, _, _)) -> value),
            grid Quantity.Curvature (fun (struct (_, _, _, value, _)) -> value),
            grid Quantity.Coherence (fun (struct (_, _, _, _, value)) -> value)
        )

    /// An event's pick of time-migration velocity, placed at the apex of its diffraction curve. With the slope p and
    /// the stacking velocity v, 1/v²ₘ = 1/v² + p²/4.
    let private migrationPick (event: CrsEvent) : VelocityPick =
        let terms, t0 = SecondOrder event.Surface, float event.Surface.Time
        let squared = 4.0 / (terms.B2 + terms.A1 * terms.A1)
        {
            X = event.X - 0.25<m> * terms.A1 * t0 * squared
            Time = event.Surface.Time * sqrt (0.25 * terms.B2 * squared)
            Velocity = sqrt squared * 1.0<m / s>
            Weight = event.Coherence * event.Coherence
        }

    let private impliedVelocity (job: Job) (plan: CrsPlan) (sections: CrsSections) : RmsVelocity =
        let time, bins = sections.Stack.Vertical, plan.Geometry.Bins
        let picks =
            sections.Events 1e-6
            |> Seq.map migrationPick
            |> Seq.filter (fun pick -> VelocityLimits.possible (float pick.Velocity))
            |> Seq.toArray
        if picks.Length = 0 then
            RmsVelocity(plan.Guide.Grid.Resample(time, bins))
        else
            let prior =
                plan.Guide.Grid.Resample(
                    VelocityFit.times plan.Period time,
                    VelocityFit.points plan.Geometry bins.Count
                )
            let fitted, _ =
                VelocityFit.robust job plan.Period plan.Geometry prior (Some plan.Settings.SurfaceVelocity) picks
            Conversion.Dix.toRms (DixVelocity(fitted.Velocity.Grid.Resample(time, bins)))

    /// As `run`, with a rough RMS velocity that is already known.
    let internal guided
        (job: Job)
        (settings: CrsSettings)
        (guide: RmsVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : CrsResult =
        let time, period = source.Time, Spectrum.period (Spectrum.ofSurvey source)
        let step = time.Step * max 1.0 (floor (period / time.Step / 10.0))
        let plan = {
            Settings = settings
            Geometry = geometry
            Guide = guide
            Period = period
            Times = Axis.Range(Quantity.Time, time.First, time.Last, step)
        }
        let main, other = search (job.Part(0.0, 0.85)) plan source
        let smoothed =
            if settings.Smooth then
                AttributeSmoothing.smooth (job.Part(0.85, 0.88)) plan main
            else
                main
        let sections = stack (job.Part(0.88, 0.99)) plan smoothed other source
        { Sections = sections; Velocity = impliedVelocity job.Silent plan sections }

    /// Searches the attributes at every sample of every CMP, and stacks along them.
    let run (job: Job) (settings: CrsSettings) (geometry: Geometry) (source: ITraceSource) : CrsResult =
        VelocityLimits.check settings.SurfaceVelocity
        Require.within "midpoint aperture" 0.05 10.0 settings.MidpointAperture
        Require.within "offset aperture" 0.1 20.0 settings.OffsetAperture
        geometry.RequirePrestack "The CRS stack"
        let guide =
            match VelocityPicking.tryPick (job.Part(0.0, 0.08)) None None geometry source with
            | Some picked -> picked.Velocity
            | None -> RmsVelocity.Constant settings.SurfaceVelocity
        let shallow = Statistics.median (Array.init guide.Grid.X.Count (fun i -> float guide.Grid[0, i]))
        let ratio = float settings.SurfaceVelocity / shallow
        Require.that
            (ratio < 2.5 && ratio > 0.1)
            $"A surface velocity of {float settings.SurfaceVelocity:G6} m/s is impossible here: the shallowest reflections show about {shallow:F0} m/s."
        guided (job.Part(0.08, 1.0)) settings guide geometry source
