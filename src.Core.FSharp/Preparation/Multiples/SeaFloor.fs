namespace Seismic.Core.Signal

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Neighbouring CMPs, whose traces are searched together.
type private Site = { X: float; Traces: int[] }

/// The floor's reflection at one site.
type private FloorPick = { X: float; Time: float; Wavelet: float[] }

/// Finds the sea floor of a line: the first strong reflection, if it has the velocity of water everywhere. Its
/// zero-offset times give the distance R = w t₀ / 2 to the floor, whose dip has the sine dR/dx. The point that reflects is
/// then R sin(dip) up the dip, at the depth R cos(dip).
[<RequireQualifiedAccess>]
module SeaFloor =
    /// Sea water has 1450 to 1550 m/s.
    let private waterRange = 50.0

    /// The delay of a causal wavelet makes it seem slower, and a dip faster.
    let private slowest, private fastest = 1400.0, 1570.0

    /// The trial velocities reach well beyond those, so that rock is seen to be rock.
    let private trials = Axis.Range(Quantity.Velocity, 1300.0, 1700.0, 10.0)

    /// The sites that give the velocity.
    let private sampled = 24

    /// Over a rough floor some sites mislead, but rock would not give most of them one velocity to this share.
    let private agreement = 0.02

    /// A site has its so many nearest traces, and as many from the rest.
    let private nearTraces = 16

    /// The most bins in a site.
    let private widest = 8

    /// The sites to each side whose median replaces a pick, and the nodes to each side that a dip is measured over.
    let private outvoting, private dipReach = 3, 2

    /// A floor steeper than this sine does not give the first strong reflection.
    let private steepest = 0.5

    /// No rock is more than so many times as fast as water.
    let private fastestRock = 4.0

    /// Whether the receivers of nine shots in ten lie to one side, as those of a streamer do.
    let private isOneSided (geometry: Geometry) (source: ITraceSource) : bool =
        let oneSided (shot: int[]) =
            let offsets = shot |> Array.map (fun i -> float source.Positions[i].Offset)
            if Array.min offsets * Array.max offsets >= 0.0 then 1.0 else 0.0
        geometry.Gathers GatherKind.CommonShot |> Array.averageBy oneSided > 0.9

    /// The sites that have near offsets, about a shot interval apart.
    let private sitesOf (geometry: Geometry) (source: ITraceSource) : Site[] =
        let bins = geometry.Bins
        let interval = float (max geometry.ShotSpacing geometry.ReceiverSpacing)
        let merged = Math.Clamp(Rounding.nearest (interval / bins.Step), 1, widest)
        let near = float geometry.NearOffset + 2.0 * interval + 1.25 * bins.Step
        let offset (i: int) = abs (float source.Positions[i].Offset)
        let siteOf (group: int[]) =
            let x = group |> Array.averageBy (fun bin -> bins[bin])
            let order (i: int) =
                struct (Rounding.level (float geometry.FarOffset) (offset i),
                        abs (float source.Positions[i].Midpoint - x))
            let traces = group |> Array.collect geometry.Cmp |> Array.sortBy order
            {
                X = x
                Traces = Array.append traces[.. nearTraces - 1] (Sweep.some nearTraces traces[nearTraces..])
            }
        Sweep.parts (bins.Count / merged) [| 0 .. bins.Count - 1 |]
        |> Array.map siteOf
        |> Array.filter (fun site -> site.Traces.Length >= FloorEcho.Fewest && offset site.Traces[0] <= near)

    /// The velocity on which most sites agree, if it is that of water. Spreads that are not `towed` mostly lie on land, where
    /// a layer can have that velocity by chance. Their echo must stand alone, as only that of a hard floor under a liquid does.
    let private waterVelocity (job: Job) (towed: bool) (echoAt: Site -> FloorEcho) (sites: Site[]) : float option =
        let sample = Sweep.some sampled sites
        let measure (k: int) =
            let echo = echoAt sample[k]
            echo.Time WaterLayer.Usual
            |> Option.filter (fun t0 -> towed || echo.StandsAlone(WaterLayer.Usual, t0))
            |> Option.map (fun t0 -> echo.Velocity(trials, t0))
        let velocities = job.Silent.Init(sample.Length, measure) |> Array.choose id
        let velocity = Statistics.median velocities
        let agreeing = velocities |> Array.filter (fun v -> abs (v / velocity - 1.0) < agreement)
        Some velocity |> Option.filter (fun v -> v >= slowest && v <= fastest && 2 * agreeing.Length > sample.Length)

    /// The picks of the sites that have one. Collective.
    let private picksOf
        (job: Job)
        (echoAt: Site -> FloorEcho)
        (timeOf: Site -> FloorEcho -> float option)
        (velocity: float)
        (sites: Site[])
        : FloorPick[] =
        // Members of a cluster exchange plain numbers: the time, and then the wavelet.
        let packed (k: int) =
            let echo = echoAt sites[k]
            timeOf sites[k] echo |> Option.fold (fun _ t0 -> Array.append [| t0 |] (echo.Wavelet(velocity, t0))) [||]
        [|
            for site, values in Array.zip sites (job.Share(sites.Length, packed)) do
                if values.Length > 0 then
                    { X = site.X; Time = values[0]; Wavelet = values[1..] }
        |]

    /// The time of each pick's largest lobe of the sign that most have.
    let private lobeTimes (period: float) (picks: FloorPick[]) : float[] =
        let votes = picks |> Array.sumBy (fun pick -> sign (Array.maxBy abs pick.Wavelet))
        let polarity = if votes < 0 then -1.0 else 1.0
        picks |> Array.map (fun pick -> pick.Time + period * FloorEcho.Lag(Vectors.scale polarity pick.Wavelet))

    /// The floor under zero-offset times at increasing x, moved up dip to where it reflects.
    let private migrated (velocity: float) (finest: float) (xs: float[]) (times: float[]) : WaterLayer =
        let steps = max 1 (xs.Length - 1)
        let x = Axis(Quantity.Distance, xs[0], max finest ((Array.last xs - xs[0]) / float steps), steps + 1)
        let steady = times |> Array.mapi (fun k _ -> Statistics.median times[max 0 (k - outvoting) .. k + outvoting])
        let ranges =
            x.Coordinates()
            |> Array.map (fun at -> 0.5 * velocity * Interpolation.linear xs steady at)
            |> Smoothing.triangle dipReach
        let reflector (k: int) (range: float) =
            let left, right = max 0 (k - dipReach), min (x.Count - 1) (k + dipReach)
            let sine = Math.Clamp((ranges[right] - ranges[left]) / (x[right] - x[left]), -steepest, steepest)
            x[k] - range * sine, range * sqrt (1.0 - sine * sine)
        let moved, depths = ranges |> Array.mapi reflector |> Array.sort |> Array.distinctBy fst |> Array.unzip
        let floor = x.Coordinates() |> Array.map (Interpolation.linear moved depths) |> Smoothing.triangle dipReach
        WaterLayer(velocity * 1.0<m / s>, x, floor |> Array.map (fun depth -> depth * 1.0<m>))

    /// The floor under water of the velocity that `measure` gives for the sites, around the times that `timeOf` gives in it.
    let private pickBy
        (job: Job)
        (measure: (Site -> FloorEcho) -> Site[] -> float option)
        (timeOf: float -> Site -> FloorEcho -> float option)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaterLayer option =
        let sites = if geometry.IsStacked then [||] else sitesOf geometry source
        if sites.Length = 0 then
            None
        else
            let period = Scales(geometry, source).Period
            let aboveSwell = Band(0.5<Hz> / period, 4.0<Hz> / period)
            let echoAt (site: Site) = FloorEcho(Filters.bandPass aboveSwell (source.Read site.Traces), period)
            measure echoAt sites
            |> Option.bind (fun velocity ->
                let picks = picksOf job echoAt (timeOf velocity) velocity sites
                if 2 * picks.Length > sites.Length then
                    Some(migrated velocity geometry.Bins.Step (picks |> Array.map _.X) (lobeTimes period picks))
                else
                    None)

    /// The water of a line, or nothing if there is none or its floor cannot be told from the
    /// direct wave. The floor is put at the wavelet's largest lobe, which is right for zero-phase data. Collective.
    let find (job: Job) (geometry: Geometry) (source: ITraceSource) : WaterLayer option =
        pickBy
            job
            (fun echoAt -> waterVelocity job (isOneSided geometry source) echoAt)
            (fun velocity _ echo -> echo.Time velocity)
            geometry
            source

    /// The floor under water of a given velocity, in traces that have been made earlier by `delay` since a `known` one was
    /// picked. It finds a floor that now lies too close behind the direct wave for `find`. Collective.
    let internal follow
        (job: Job)
        (known: WaterLayer, delay: float<s>)
        (water: float<m / s>)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaterLayer option =
        let expected (velocity: float) (site: Site) (_: FloorEcho) =
            let near = float source.Positions[site.Traces[0]].Offset
            let time = Double.Hypot(known.TimeAt site.X, near / float known.Velocity) - float delay
            Some(sqrt (time * time - pown (near / velocity) 2)) |> Option.filter (fun vertical -> vertical > 0.0)
        pickBy job (fun _ _ -> Some(float water)) expected geometry source

    /// `find`, unless the velocity just below the surface is known, and is not that of water.
    let internal findUnder
        (job: Job)
        (surface: float<m / s> option)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaterLayer option =
        let mayBeWater (velocity: float<m / s>) = abs (float velocity - WaterLayer.Usual) <= waterRange
        if Option.forall mayBeWater surface then find job geometry source else None

    /// Silences what comes over two periods too early for any reflection from the floor or below it, such as the near
    /// direct wave.
    let internal muteWater (sea: WaterLayer) (period: float) (gather: Gather) : Gather =
        gather.MapTraces(fun index trace ->
            let position = gather.Positions[index]
            let floor = [ position.SourceX; position.Midpoint; position.ReceiverX ] |> List.map (float >> sea.TimeAt)
            let first = Double.Hypot(List.min floor, float (position.Offset / (fastestRock * sea.Velocity)))
            for i in 0 .. gather.Time.Nearest first do
                let kept = Taper.between (first - 3.0 * period) (first - 2.0 * period) gather.Time[i]
                trace[i] <- trace[i] * float32 kept)
